"""The shares of arrivals that wait, are turned away, or give up."""

import sympy
from sympy import Expr, S, Sum, oo

from symqueue.algebra.terms import at, term_ratio
from symqueue.algebra.tidy import tidy
from symqueue.derivation.analysis import Result, concluded
from symqueue.derivation.moves import L_Q, LAMBDA_EFF, L, defined, p, throughput
from symqueue.derivation.shortening import LONG, shortened
from symqueue.derivation.steps import Link, because, by, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rates.regimes import same
from symqueue.families.birth_death.derivation.rules.means import by_summing
from symqueue.notation.forms import Minus, Over, Plus, Power, Times, evaluated
from symqueue.notation.names import quantity


def waiting_share(queue: Queue) -> Result:
    n, c, left = queue.n, queue.servers, quantity("P_wait")
    if not queue.has_queue:
        return concluded("no_queue", equation(left, 0, label="P_wait"))
    facts = {"is_poisson": queue.is_poisson, "is_finite": queue.capacity is not oo, "servers": c}
    facts["known_as"] = queue.known_as("P_wait")
    if queue.is_poisson:
        admitted = S.One if queue.capacity is oo else 1 - p(queue.capacity)
        term = p(n)
    else:
        admitted, term = throughput(queue), Times(quantity("lambda", n), p(n))
    definition = Times(Over(1, admitted), Sum(term, (n, c, queue.capacity - 1)))
    if c != 1:
        parts = queue.parts(lambda regime: S.One if queue.is_poisson else regime.birth, waiting=True, admitted=True)
        return by_summing(queue, "P_wait", "waiting_share", [defined(definition)], parts, admitted, **facts)
    if queue.is_poisson:
        named = Plus(1, Minus(p(0) if queue.capacity is oo else Over(p(0), 1 - p(queue.capacity))))
    else:
        named = Plus(1, Minus(Over(Times(queue.rate_in("lambda", S.Zero), p(0)), throughput(queue))))
    chain = equation(left, defined(definition), named, *shortened(queue, named), label="P_wait")
    return concluded("waiting_share", chain, **facts)


def blocked_share(queue: Queue) -> Result:
    left, full, lost = quantity("P_block"), p(queue.capacity), queue.rates.turned_away
    facts = {"is_poisson": queue.is_poisson, "capacity": queue.capacity, "known_as": queue.known_as("P_block")}
    if lost == 0:
        return concluded("no_blocking", equation(left, 0, label="P_block"))
    if not queue.is_poisson:
        n, birth, named = queue.n, queue.linear_birth, Over(Times(lost, full), _offered_rate(queue))
        links = [Link(named)]
        if not named.has(LAMBDA_EFF):
            as_sum = Link(Over(Times(lost, full), Sum(Times(birth, p(n)), (n, 0, queue.capacity))))
            links = [
                as_sum,
                *(_one_source_fewer(queue) or [Link(named, because("moments")), Link(tidy(evaluated(named)))]),
            ]
        return concluded("blocked_share", equation(left, *links, label="P_block"), **facts)
    weight, empty = queue.weight_at_capacity(), queue.result("p_0").right
    links = [full, Link(weight * p(0), by(queue.weights[-1].label))]
    if isinstance(empty, Power) and not queue.weights[1:]:
        links.append(Link(Over(weight, empty.args[0]), by("p_0")))
    else:
        links += shortened(queue, weight * p(0), LONG)
    return concluded("blocked_share", equation(left, *links, label="P_block"), **facts)


def _offered_rate(queue: Queue) -> Expr:
    """The rate of all arrivals, admitted or not."""
    n, birth, lost = queue.n, queue.linear_birth, queue.rates.turned_away
    if birth is not None and (queue.capacity is oo or same(birth.subs(n, queue.capacity), lost)):
        return birth.subs(n, L)
    return LAMBDA_EFF if lost == 0 else Plus(LAMBDA_EFF, Times(lost, p(queue.capacity)))


def _one_source_fewer(queue: Queue) -> list[Link]:
    """Engset's form: lambda_n p_n is in proportion to the weights of the same queue with one source fewer."""
    n, sources, (weight, *others) = queue.n, queue.model.sources, queue.weights
    if sources is None or others or queue.has_queue:
        return []
    fewer = weight.whole.replace(lambda part: isinstance(part, sympy.binomial), lambda b: b.func(sources - 1, n))
    if tidy(term_ratio(fewer, n) / term_ratio((sources - n) * weight.whole, n)) != 1:
        return []
    offered, states = Times(sources - n, weight.whole), (n, 0, queue.capacity)
    last = Times(sources - queue.capacity, queue.weight_at_capacity())
    identity = equation(
        Times(sources - n, *weight.whole.atoms(sympy.binomial)), Times(sources, *fewer.atoms(sympy.binomial))
    )
    return [
        Link(Over(last, Sum(offered, states)), by(weight.label)),
        Link(Over(at(fewer, n, queue.capacity), Sum(fewer, states)), because("identity", identity=identity)),
    ]


def abandoning_share(queue: Queue) -> Result:
    patience = queue.model.abandonment_rate
    named = Over(Times(patience, L_Q), _offered_rate(queue))
    chain = equation(quantity("P_abandon"), named, *shortened(queue, named), label="P_abandon")
    return concluded("abandoning_share", chain, patience=patience)
