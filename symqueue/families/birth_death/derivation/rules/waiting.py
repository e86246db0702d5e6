"""How long an admitted customer waits and stays, first come first served."""

import sympy
from sympy import Expr, Integral, S, Sum, Symbol, exp, oo

from symqueue.algebra.factorials import Factorial
from symqueue.algebra.series import summed
from symqueue.algebra.tidy import tidy
from symqueue.derivation.analysis import Result, concluded
from symqueue.derivation.moves import p, states, throughput
from symqueue.derivation.shortening import LONG, shortened
from symqueue.derivation.steps import Equation, Link, because, by, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rules.means import inflow
from symqueue.notation.forms import Cases, Minus, Over, Plus, Times
from symqueue.notation.names import quantity


def has_waiting_times(queue: Queue) -> bool:
    """Whether the servers work at one rate, and the queue is finite or grows at one rate."""
    if not queue.has_plain_service:
        return False
    last = queue.rates.regimes[-1]
    first_busy = S.Zero if queue.servers == 1 else queue.servers
    return not queue.has_queue or queue.capacity is not oo or (last.low == first_busy and not last.birth.has(queue.n))


def arrival_distribution(queue: Queue) -> Result:
    """What an admitted arrival finds."""
    n, birth = queue.n, queue.linear_birth
    named = Over(Times(queue.rate_in("lambda", n), p(n)), throughput(queue))
    links = []
    if birth is not None and queue.capacity is not oo:
        links = [Link(tidy(birth * p(n) / inflow(queue)), by("lambda_eff"))]
    chain = equation(quantity("q", n), named, *links, condition=states(n, 0, queue.capacity - 1), label="q")
    return concluded("arrival_distribution", chain, is_poisson=birth is not None and not birth.has(n))


def _found(queue: Queue) -> Expr:
    return p(queue.n) if queue.is_poisson and queue.capacity is oo else quantity("q", queue.n)


def _poisson(mean: Expr, i: Symbol) -> Expr:
    return Times(Over(sympy.Pow(mean, i), Factorial(i)), exp(-mean))


def _survival(queue: Queue, measure: str, start: Expr, busy: Expr) -> list[Equation]:
    """An arrival who finds n >= start is still there at t if at most n - start services have ended, at rate c mu.

    `busy` is the probability of finding at least `start`.
    """
    n, t, i = queue.n, queue.letters.time, queue.letters.index("i j l")
    rate, last = queue.servers * queue.service_rate, queue.rates.regimes[-1]
    left = quantity(measure, t)
    remaining = Sum(Times(_found(queue), Sum(_poisson(rate * t, i), (i, 0, n - start))), (n, start, queue.capacity - 1))
    if queue.capacity is not oo:
        return [equation(left, Plus(1, Minus(remaining)), label=measure)]
    ratio = queue.named(tidy(last.birth / last.death))
    exponential = summed(S.One, (ratio * rate * t) ** i / Factorial(i), i, S.Zero, oo).value
    exponent = tidy(queue.letters.in_rates(sympy.log(exponential).expand(force=True) - rate * t))
    links = [
        Link(remaining),
        Link(
            Sum(Times(_poisson(rate * t, i), Sum(_found(queue), (n, start + i, oo))), (i, 0, oo)), because("exchange")
        ),
        Link(Sum(Times(_poisson(rate * t, i), busy, ratio**i), (i, 0, oo)), because("geometric")),
        Link(Times(busy, exp(-rate * t), exponential), because("exponential")),
        Link(Times(busy, exp(exponent))),
    ]
    named = Plus(1, Minus(links[-1].right))
    return [
        equation(Plus(1, Minus(left)), *links),
        equation(left, named, *_closed(queue, busy, exp(exponent)), label=measure),
    ]


def _closed(queue: Queue, busy: Expr, decay: Expr) -> list[Link]:
    short = shortened(queue, busy, LONG) if queue.servers == 1 and busy != 1 else []
    return [Link(Plus(1, Minus(Times(short[-1].right, decay))), by("P_wait"))] if short else []


def _facts(queue: Queue) -> dict[str, object]:
    return {
        "servers": queue.servers,
        "service_rate": queue.service_rate,
        "state": queue.n,
        "time": queue.letters.time,
        "is_finite": queue.capacity is not oo,
        "decay": queue.rates.regimes[-1].death - queue.rates.regimes[-1].birth,
        "sees_averages": _found(queue) == p(queue.n),
        "after": ("p_n",) if _found(queue) == p(queue.n) else ("q",),
    }


def waiting_time(queue: Queue) -> Result:
    if not queue.has_queue:
        return concluded("no_queue", equation(quantity("F_Wq", queue.letters.time), 1, label="F_Wq"))
    *working, chain = _survival(queue, "F_Wq", queue.servers, quantity("P_wait"))
    return concluded("waiting_time", chain, *working, **_facts(queue))


def system_time(queue: Queue) -> Result:
    t, rate = queue.letters.time, queue.service_rate
    left = quantity("F_W", t)
    if not queue.has_queue:
        return concluded("service_time", equation(left, 1 - exp(-rate * t), label="F_W"))
    if queue.servers == 1:
        *working, chain = _survival(queue, "F_W", S.Zero, S.One)
        return concluded("system_time_single", chain, *working, **_facts(queue))
    # The stay is the wait and then one service, which ends within x of the wait's end with density mu e^(-mu x).
    x = queue.letters.real("x y z" if t.name != "x" else "y z")
    waits = Plus(1, Minus(quantity("F_Wq", x)))
    convolution = Plus(exp(-rate * t), Integral(Times(waits, rate, exp(-rate * (t - x))), (x, 0, t)))
    integrate = _exponential_wait if queue.capacity is oo else _erlang_wait
    working, remaining = integrate(queue, t, x)
    chain = equation(left, Cases(*((_complement(form), when) for form, when in remaining)), label="F_W")
    facts = _facts(queue) | {
        "after": ("F_Wq",),
        "wait": x,
        "convolution": equation(Plus(1, Minus(left)), convolution, label="convolution"),
    }
    return concluded("system_time", chain, *working, **facts)


def _complement(chance: Expr) -> Expr:
    return Plus(1, *map(Minus, chance.args if isinstance(chance, Plus) else [chance]))


def _exponential_wait(queue: Queue, t: Symbol, x: Symbol) -> tuple[list[Equation], list[tuple[Expr, sympy.Basic]]]:
    """The wait, if there is one, is exponential. Its rate may equal that of the service."""
    rate, last, busy = queue.service_rate, queue.rates.regimes[-1], quantity("P_wait")
    left, decay = Plus(1, Minus(quantity("F_W", t))), last.death - last.birth
    gap = decay - rate
    inside = Integral(exp(-gap * x), (x, 0, t))
    apart = Plus(exp(-rate * t), Times(Over(rate * busy, gap), Plus(exp(-rate * t), Minus(exp(-decay * t)))))
    equal = Times(exp(-rate * t), Plus(1, Times(busy, rate, t)))
    cases = [(apart, sympy.Ne(decay, rate)), (equal, sympy.Eq(decay, rate))]
    working = equation(left, Link(Times(exp(-rate * t), Plus(1, Times(rate, busy, inside))), by("F_Wq", "convolution")))
    return [working], [(form, when) for form, when in cases if when is not sympy.false]


def _erlang_wait(queue: Queue, t: Symbol, x: Symbol) -> tuple[list[Equation], list[tuple[Expr, sympy.Basic]]]:
    """Each term of the wait's distribution integrates to an Erlang distribution of rate (c - 1) mu."""
    n, c, rate = queue.n, queue.servers, queue.service_rate
    i, j = queue.letters.index("i j l"), queue.letters.index("m l r")

    def remaining(term: Expr) -> Expr:
        total = Sum(Times(_found(queue), Sum(term, (i, 0, n - c))), (n, c, queue.capacity - 1))
        return Times(exp(-rate * t), Plus(1, total))

    others = (c - 1) * rate
    integral = Integral(Times(rate, Over(sympy.Pow(c * rate * x, i), Factorial(i)), exp(-others * x)), (x, 0, t))
    erlang = Times(c**i / (c - 1) ** (i + 1), Plus(1, Minus(Sum(_poisson(others * t, j), (j, 0, i)))))
    cases = [
        (remaining(erlang), c > 1),
        (remaining(Over(sympy.Pow(rate * t, i + 1), Factorial(i + 1))), sympy.Eq(c, 1)),
    ]
    working = [
        equation(Plus(1, Minus(quantity("F_W", t))), Link(remaining(integral), by("F_Wq", "convolution"))),
        equation(integral, Link(erlang, because("parts")), condition=None if c.is_number else c > 1),
    ]
    return working, [(form, when) for form, when in cases if when is not sympy.false]
