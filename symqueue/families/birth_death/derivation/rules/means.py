"""Mean numbers, rates and times."""

import sympy
from sympy import Expr, S, Sum, oo

from symqueue.algebra.tidy import merged, shortest, tidy
from symqueue.derivation.analysis import Result, concluded
from symqueue.derivation.moves import L_Q, LAMBDA_EFF, L, defined, little, p, throughput
from symqueue.derivation.shortening import LONG, SHORT, shortened
from symqueue.derivation.steps import Link, because, by, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rules.sums import Part, Total
from symqueue.notation.forms import Minus, Over, Plus, Power, Times, evaluated
from symqueue.notation.names import quantity

BUSY = Plus(1, Minus(p(0)))  # the mean number in service, when there is one server


def by_summing(
    queue: Queue,
    measure: str,
    kind: str,
    opening: list[Link],
    parts: list[Part],
    divisor: Expr = S.One,
    **facts: object,
) -> Result:
    """The measure as p_0 * (sum of the parts) / divisor."""
    condition = queue.finiteness(parts[-1], measure)
    total = queue.total(parts, measure, Over(p(0), divisor))
    links = [*opening, *_closed(queue, total)]
    chain = equation(quantity(measure), *links, condition=condition, label=measure)
    facts |= {"after": ("p_0",), "rules": () if queue.model.is_general else total.rules}
    return concluded(kind, chain, *total.lemmas, **facts)


def _closed(queue: Queue, total: Total) -> list[Link]:
    """The links of the sum. Then p_0 is put in if it is a plain fraction, and moves to the end if not."""
    *working, last = total.links
    closed = shortened(queue, last.right, SHORT if queue.weights[1:] else LONG) if total.is_elementary else []
    if closed or isinstance(total.value, Plus) or total.rules & {"kept", "no_rule"}:
        return [*total.links, *closed]
    return [*working, Link(merged(evaluated(last.right)), last.reason)]


def number_in_system(queue: Queue) -> Result:
    n = queue.n
    if queue.has_queue and queue.servers != 1 and (balanced := _by_flow_balance(queue)):
        return balanced
    direct = by_summing(
        queue, "L", "mean_number", [defined(Sum(Times(n, p(n)), (n, 0, queue.capacity)))], queue.parts(lambda _: n)
    )
    is_elementary = not direct.right.has(Sum, sympy.hyper)
    return direct if is_elementary or direct.condition is not None else _by_flow_balance(queue) or direct


def inflow(queue: Queue) -> Expr | None:
    """The sum of lambda_n p_n over the states with room, if the birth rate is linear."""
    if (birth := queue.linear_birth) is None:
        return None
    if not birth.has(queue.n):
        return birth if queue.capacity is oo else birth * (1 - p(queue.capacity))
    lost = 0 if queue.capacity is oo else birth.subs(queue.n, queue.capacity) * p(queue.capacity)
    return sympy.factor_terms(birth.subs(queue.n, L) - lost)


def _inflow_lines(queue: Queue) -> list[Expr]:
    """The lines that lead to `inflow`: the sum over the states with room is that over all, less the last."""
    n, birth, last = queue.n, queue.linear_birth, queue.capacity
    assert birth is not None
    lines = [Sum(Times(birth, p(n)), (n, 0, last - 1))]
    if birth.has(n) and last is not oo:
        lost = Times(birth.subs(n, last), p(last))
        lines.append(Plus(Sum(Times(birth, p(n)), (n, 0, last)), Minus(lost) if birth.subs(n, last) != 0 else 0))
    return lines


def outflow(queue: Queue) -> Expr | None:
    """The sum of mu_n p_n, if each customer in service leaves at one rate and each in the queue at another."""
    if queue.linear_death is None:
        return None
    serving, waiting = queue.linear_death
    if not queue.has_queue:
        return Times(serving, L)
    busy, queued = (BUSY, Plus(L, Minus(BUSY))) if queue.servers == 1 else (Plus(L, Minus(L_Q)), L_Q)
    return Plus(Times(serving, busy), Times(waiting, queued) if waiting else 0)


def _by_flow_balance(queue: Queue) -> Result | None:
    """L from rate in = rate out, which is linear in it."""
    entering, leaving = inflow(queue), outflow(queue)
    if entering is None or leaving is None or (queue.tail and queue.tail.limit == 1):
        return None
    slope = sympy.expand((evaluated(leaving) - entering).diff(L))
    if not (slope.is_positive or slope.is_negative):
        return None
    pieces = [side.xreplace({L: S.Zero}) / slope for side in (entering, -evaluated(leaving))]
    forms = [[queue.letters.in_names(tidy(part)) for part in parts] for parts in (pieces, [sum(pieces)])]
    solved = shortest(*(sympy.Add(*form) for form in forms))
    chain = equation(L, solved, *shortened(queue, solved), label="L")
    lost = None if queue.capacity is oo or not entering.has(p(queue.capacity)) else p(queue.capacity)
    balance = equation(entering, leaving, label="flow")
    first, *others = _inflow_lines(queue)
    inflow_chain = equation(first, *others, Link(entering, because("moments"))) if entering.has(L) else None
    facts = {"lost": lost, "has_queue": queue.has_queue, "one_server": queue.servers == 1, "inflow": inflow_chain}
    return concluded("flow_balance", chain, balance, **facts)


def number_in_queue(queue: Queue) -> Result:
    n, c = queue.n, queue.servers
    if not queue.has_queue:
        return concluded("no_queue", equation(L_Q, 0, label="L_q"))
    definition = Sum(Times(n - c, p(n)), (n, c, queue.capacity))
    if c != 1:
        return by_summing(
            queue, "L_q", "queue_length", [defined(definition)], queue.parts(lambda _: n - c, waiting=True), servers=c
        )
    split = Plus(Sum(Times(n, p(n)), (n, 1, queue.capacity)), Minus(Sum(p(n), (n, 1, queue.capacity))))
    named = Plus(L, Minus(BUSY))
    chain = equation(L_Q, defined(definition), split, named, *shortened(queue, named), label="L_q")
    return concluded("queue_length_single", chain)


def variance(queue: Queue) -> Result:
    n = queue.n
    parts = queue.parts(lambda _: n**2)
    condition = queue.finiteness(parts[-1], "Var_N")
    total = queue.total(parts, "Var_N", p(0))
    square = quantity("E", Power(quantity("N"), 2))
    moment = equation(square, Sum(Times(n**2, p(n)), (n, 0, queue.capacity)), *total.links, label="second_moment")
    named = Plus(moment.right, Minus(Power(L, 2)))
    links = [Plus(square, Minus(Power(L, 2))), Link(named, by("second_moment"))]
    chain = equation(quantity("Var_N"), *links, *shortened(queue, named), condition=condition, label="Var_N")
    return concluded("variance", chain, *total.lemmas, moment, after=("p_0",))


def admitted_rate(queue: Queue) -> Result:
    """From the births or from the deaths, whichever have the simpler rate."""
    n, births = queue.n, (queue.n, 0, queue.capacity - 1)
    links = [defined(Sum(Times(quantity("lambda", n), p(n)), births))]
    by_deaths = Link(Sum(Times(quantity("mu", n), p(n)), (n, 1, queue.capacity)), because("flow"))
    facts = {"is_offered": queue.is_poisson and queue.capacity is oo}
    if (named := inflow(queue)) is not None:
        links += [*map(Link, _inflow_lines(queue)), Link(named, because("moments") if named.has(L) else None)]
    elif (named := outflow(queue)) is not None:
        links.append(by_deaths)
    elif all(regime.birth.is_polynomial(n) for regime in queue.rates.regimes) or queue.model.is_general:
        parts = queue.parts(lambda regime: regime.birth, admitted=True)
        return by_summing(queue, "lambda_eff", "admitted_rate", links, parts, **facts)
    else:
        parts = [Part(w.regime.death, w, w.regime.low + 1, w.regime.high) for w in queue.weights]
        return by_summing(queue, "lambda_eff", "admitted_rate", [*links, by_deaths], parts, **facts)
    chain = equation(LAMBDA_EFF, *links, named, *shortened(queue, named), label="lambda_eff")
    return concluded("admitted_rate", chain, **facts)


def mean_time(queue: Queue, measure: str) -> Result:
    """W or W_q."""
    is_one_service = measure == "W" and not queue.has_queue and queue.has_plain_service
    service_time = 1 / queue.service_rate if is_one_service else None
    return little(queue, measure, service_time, some_give_up=queue.model.abandonment_rate is not None)


def utilization(queue: Queue) -> Result:
    c, rate = queue.servers, queue.service_rate
    by_rate = c != 1 and queue.has_queue and queue.has_plain_service
    busy = L if not queue.has_queue else Plus(L, Minus(L_Q))
    named = BUSY if c == 1 else Over(throughput(queue), c * rate) if by_rate else Over(busy, c)
    chain = equation(quantity("utilization"), named, *shortened(queue, named, 2 * SHORT), label="utilization")
    return concluded("utilization", chain, servers=c, service_rate=rate if by_rate else None)
