"""The stationary distribution: normalisation, with the stability condition that it needs."""

from dataclasses import replace

import sympy
from sympy import S, Sum, oo

from symqueue.algebra.tidy import merged, size, tidy
from symqueue.derivation.analysis import Result, concluded
from symqueue.derivation.cases import in_rates
from symqueue.derivation.moves import p, states
from symqueue.derivation.shortening import LONG, SHORT, shortened
from symqueue.derivation.steps import Step, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rates.weights import step_ratio
from symqueue.notation.forms import AllOf, Cases, Over, Power, evaluated


def empty_probability(queue: Queue) -> Result:
    n = queue.n
    parts = queue.parts(lambda _: S.One)
    if queue.model.is_general:
        parts = [replace(parts[0], high=S.Zero), replace(parts[0], low=S.One)]
    total = queue.total(parts, "p_0", p(0))
    open_poles = [
        sympy.Ne(name, value, evaluate=False) for name, value in queue.poles.items() if name not in queue.fixed
    ]
    normalising = equation(S.One, Sum(p(n), (n, 0, queue.capacity)), *total.links, label="normalisation")
    inverse = tidy(1 / evaluated(total.value))
    is_fraction = total.is_elementary and not queue.weights[1:]
    solved = inverse if is_fraction else Power(total.value, -1)
    ending = shortened(queue, solved) if total.is_elementary and not is_fraction else []
    is_short = ending and size(ending[-1].right) <= SHORT
    return concluded(
        "normalisation",
        equation(p(0), solved, *(ending if is_short else []), label="p_0"),
        *total.lemmas,
        normalising=normalising,
        stability=_stability(queue),
        assuming=AllOf(*open_poles) if open_poles else None,
        rules=() if queue.model.is_general else total.rules,
    )


def _stability(queue: Queue) -> Step:
    tail, n, last = queue.tail, queue.n, queue.rates.regimes[-1]
    if tail is None:
        return Step("stability_finite")
    facts = {"condition": queue.stability, "in_rates": _in_rates(queue)}
    ratio = step_ratio(last, n)
    if tail.converges() is None:
        return Step("stability_series", facts=facts)
    limit = queue.named(tail.limit)
    if not ratio.has(n):
        return Step("stability_geometric", facts={**facts, "ratio": limit, "start": last.low})
    approach = equation(sympy.Limit(Over(p(n), p(n - 1)), n, oo), sympy.Limit(ratio, n, oo), limit)
    # At a limit of 1 the terms behave like n^-decay.
    fails_at_one = tail.decay is not None and tidy(tail.decay - 1).is_nonpositive
    facts |= {"limit": limit, "decay": tail.decay, "state": n, "fails_at_one": bool(fails_at_one)}
    return Step("stability_ratio", (approach,), facts)


def _in_rates(queue: Queue) -> sympy.Basic | None:
    """lambda < c mu, where the condition is rho < 1."""
    if queue.stability is None or queue.stability.has(Sum):
        return None
    condition = in_rates(queue, queue.stability)
    return condition if condition != queue.stability and condition.free_symbols else None


def state_probability(queue: Queue) -> Result:
    n, empty = queue.n, queue.result("p_0").right
    pieces = [(weight.whole * p(0), states(n, weight.regime.low, weight.regime.high)) for weight in queue.weights]
    is_closed = not queue.weights[1:] and not isinstance(empty, Power) and size(empty) <= LONG
    closed = [merged(queue.weights[0].whole * empty)] if is_closed else []
    chain = equation(p(n), *(closed or [Cases(*pieces)]), condition=None if pieces[1:] else pieces[0][1], label="p_n")
    return concluded("distribution", chain, is_closed=is_closed, law=_law(queue), after=("p_0",))


def _law(queue: Queue) -> str | None:
    """The usual name of the distribution: that of the series which normalises it."""
    rules = queue.result("p_0").step.facts["rules"]
    if len(rules) != 1 or queue.weights[1:]:
        return None
    (rule,) = rules
    ratio = tidy(step_ratio(queue.rates.regimes[0], queue.n))
    is_constant, is_poisson = not ratio.has(queue.n), not (ratio * queue.n).has(queue.n)
    if is_constant or is_poisson:
        return ("" if queue.capacity is oo else "truncated_") + ("geometric" if is_constant else "poisson") + "_law"
    return f"{rule}_law" if rule in ("binomial", "negative_binomial") else None
