"""Second roads to results that are already derived."""

from collections.abc import Collection, Iterator

import sympy
from sympy import S, Sum, oo

from symqueue.algebra.series import summed
from symqueue.algebra.tidy import merged, tidy
from symqueue.derivation.queues.birth_death import Queue, p
from symqueue.derivation.queues.means import L_Q, L, throughput
from symqueue.derivation.queues.regimes import states
from symqueue.derivation.queues.shortening import LONG, shortened
from symqueue.derivation.steps import Link, Step, because, by, equation
from symqueue.notation.forms import Minus, Over, Plus, Times
from symqueue.notation.names import quantity


def cross_checks(queue: Queue, derived: Collection[str]) -> Iterator[Step]:
    if ("L" if queue.servers == 1 else "L_q") in derived and (step := _tail_sum(queue)):
        yield step
    if {"W", "W_q"} <= set(derived) and queue.service_rate is not None and queue.has_queue:
        yield _less_one_service(queue)


def _tail_sum(queue: Queue) -> Step | None:
    """The mean of a count is the sum of its tail probabilities, which are neat where the weights are geometric."""
    n, i, weight = queue.n, queue.letters.index("i j l"), queue.weights[-1]
    start = S.Zero if queue.servers == 1 else queue.servers
    tail = summed(S.One, weight.whole, n, start + i, queue.capacity, queue.not_one)
    if weight.regime.low != start or tail.rule not in ("geometric", "finite_geometric"):
        return None
    last = queue.capacity - start
    # The tail is a geometric term, less a constant if the states end.
    terms = [tail.first, -tail.first * tail.x ** (queue.capacity - start - i + 1)][: 1 + (last is not oo)]
    scale = Over(p(0), 1 - tail.x)
    sums = [summed(S.One, merged(term), i, S.One, last, queue.not_one).value for term in terms]
    at_least = quantity("Pr", sympy.Ge(quantity("N"), start + i, evaluate=False))
    probability = equation(
        at_least,
        Sum(p(n), (n, start + i, queue.capacity)),
        Link(Times(scale, Plus(*map(merged, terms))), because(tail.rule, weight.label, x=tail.x, differentiated=False)),
        condition=states(i, 1, last),
    )
    named = Times(scale, Plus(*sums))
    total = Link(named, because(tail.rule, x=tail.x, differentiated=False))
    ending = shortened(queue, named, LONG) or [Link(tidy(sum(sums) / (1 - tail.x)) * p(0))]
    mean = equation(L if queue.servers == 1 else L_Q, Sum(at_least, (i, 1, last)), total, *ending)
    return Step("tail_sum", (probability, mean), {"measure": "L" if queue.servers == 1 else "L_q"})


def _less_one_service(queue: Queue) -> Step:
    service, rate = Over(1, queue.service_rate), throughput(queue)
    named = Plus(quantity("W"), Minus(service))
    links = shortened(queue, named)
    if not links or links[-1].right != queue.result("W_q").right:
        busy = Link(Over(Plus(L, Minus(Over(rate, queue.service_rate))), rate), by("W"))
        links = [busy, Link(Over(L_Q, rate), because("in_service"))]
    return Step("less_one_service", (equation(quantity("W_q"), named, *links),), {"service_time": service})
