"""T_k: the mean number of busy servers that the next arrival finds, when k are busy now and nobody queues."""

from sympy import Expr, Product, S, Sum

from symqueue.algebra.tidy import tidy
from symqueue.derivation.analysis import Result, concluded
from symqueue.derivation.first_step import first_step_equation
from symqueue.derivation.moves import states
from symqueue.derivation.steps import Equation, Link, because, by, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.sections.clocks import earliest_clock, race
from symqueue.notation.forms import Over, Plus, Times, evaluated
from symqueue.notation.names import quantity

_FIRST_FEW = 3


def has_next_arrival(queue: Queue) -> bool:
    return queue.is_poisson and not queue.has_queue and queue.has_plain_service


def next_arrival(queue: Queue) -> Result:
    k, i, j = queue.letters.start(queue.n), queue.letters.index("i r"), queue.letters.index("j l")
    arrival, service = queue.rate_in("lambda", S.Zero), queue.service_rate

    def found(busy: Expr) -> Expr:
        return Over(busy * arrival, arrival + busy * service)

    def falls(busy: Expr) -> Expr:
        return Over(busy * service, arrival + busy * service)

    moves = [(arrival, k), (k * service, quantity("T", k - 1))]
    busy = states(k, 1, queue.capacity)
    recurrence = first_step_equation(quantity("T", k), moves, timed=False, condition=busy, label="T_k_recurrence")
    few: list[Equation] = []
    for count in map(S, range(1, _FIRST_FEW + 1)):
        if not queue.order.proves(queue.capacity, count - 1):
            exists = None if queue.order.proves(count, queue.capacity) else queue.capacity >= count
            one_step = Plus(found(count), Times(falls(count), quantity("T", count - 1)))
            # The arrival finds m busy if it loses the races from count down to m + 1, and wins the next.
            paths = (Times(*map(falls, range(count, m, -1)), found(S(m))) for m in range(count, 0, -1))
            written = Plus(*paths)
            few.append(equation(quantity("T", count), one_step, written, tidy(evaluated(written)), condition=exists))
    unrolled = Sum(Times(found(i), Product(falls(j), (j, i + 1, k))), (i, 1, k))
    each = few[0].right
    hypothesis = Plus(found(k), Times(falls(k), Over((k - 1) * arrival, arrival + service)))
    gathered = Times(found(k), Over(Plus(arrival + service, (k - 1) * service), arrival + service))
    closed = tidy(evaluated(hypothesis))
    links = [Link(hypothesis, because("hypothesis", "T_k_recurrence")), gathered, closed]
    return concluded(
        "next_arrival",
        equation(quantity("T", k), closed, condition=states(k, 0, queue.capacity), label="T_k"),
        *few,
        race=race(queue.letters, arrival, service),
        earliest=earliest_clock(queue.letters, k, service),
        recurrence=recurrence,
        unrolled=equation(quantity("T", k), Link(unrolled, by("T_k_recurrence")), condition=busy),
        induction=equation(quantity("T", k), *links, condition=busy),
        each=each,
        busy=k,
        arrival_rate=arrival,
        service_rate=service,
    )
