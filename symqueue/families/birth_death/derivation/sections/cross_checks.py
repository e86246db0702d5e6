"""Second roads to results that are already derived."""

from collections.abc import Collection, Iterator

import sympy
from sympy import Expr, S, Sum, oo

from symqueue.algebra.series import summed
from symqueue.algebra.terms import term_ratio
from symqueue.algebra.tidy import merged, tidy
from symqueue.derivation.moves import L_Q, L, p, states, throughput
from symqueue.derivation.shortening import LONG, shortened
from symqueue.derivation.steps import Equation, Link, Step, because, by, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.notation.forms import Form, Minus, Over, Plus, Times
from symqueue.notation.names import quantity


def cross_checks(queue: Queue, derived: Collection[str]) -> Iterator[Step]:
    if ("L" if queue.servers == 1 else "L_q") in derived and (step := _tail_sum(queue)):
        yield step
    if {"W", "W_q"} <= set(derived) and queue.has_plain_service and queue.has_queue:
        yield _less_one_service(queue)
    if {"L", "L_q"} <= set(derived) and (step := _in_proportion(queue)):
        yield step
    if lines := tuple(_in_the_rates(queue, derived)):
        yield Step("in_the_rates", lines)


def by_waiting_share(queue: Queue, derived: Collection[str]) -> Iterator[Step]:
    """L_q and W_q from the Erlang C formula, which is how they are computed in practice."""
    if {"P_wait", "L_q", "W_q"} <= set(derived) and queue.known_as("P_wait") == "erlang_c":
        share, multiple = quantity("P_wait"), tidy(queue.result("L_q").plain / queue.result("P_wait").plain)
        time = tidy(queue.letters.in_rates(multiple) / throughput(queue))
        yield Step("by_waiting_share", (equation(L_Q, Times(multiple, share)), equation(quantity("W_q"), time * share)))


def _in_proportion(queue: Queue) -> Step | None:
    """L_q = L - rho = rho L, where both are multiples of one ratio."""
    number, waiting = queue.result("L").plain, queue.result("L_q").plain
    ratio = tidy(waiting / number)
    if not ratio.is_Symbol or tidy(number - waiting) != ratio:
        return None
    return Step("in_proportion", (equation(L_Q, Plus(L, Minus(ratio)), Times(ratio, L)),))


def _in_the_rates(queue: Queue, derived: Collection[str]) -> Iterator[Equation]:
    """The main results with the named ratios written out."""

    def written_out(expr: Expr) -> Expr:
        if isinstance(expr, Form | sympy.Tuple):
            return expr.func(*map(written_out, expr.args))
        if not expr.free_symbols & queue.letters.meanings.keys():
            return expr
        return merged(sympy.expand_power_base(tidy(queue.letters.in_rates(expr))))

    if not queue.poles and queue.model.arrival_rate is not None:
        for result in (queue.result(name) for name in ("p_0", "p_n", "L") if name in derived):
            if (right := written_out(result.right)) != result.right and not right.has(sympy.hyper):
                yield equation(result.left, right, condition=result.condition)


def _tail_sum(queue: Queue) -> Step | None:
    """The mean of a count is the sum of its tail probabilities, which are neat where the weights are geometric."""
    n, i, weight = queue.n, queue.letters.index("i j l"), queue.weights[-1]
    start = S.Zero if queue.servers == 1 else queue.servers
    if weight.regime.low != start or weight.whole.has(sympy.Product) or term_ratio(weight.whole, n).has(n):
        return None
    tail = summed(S.One, weight.whole, n, start + i, queue.capacity, queue.not_one)
    if tail.rule not in ("geometric", "finite_geometric"):
        return None
    last = queue.capacity - start
    # The tail is a geometric term, less a constant if the states end.
    terms = [tail.first, -tail.first * tail.x ** (queue.capacity - start - i + 1)][: 1 + (last is not oo)]
    scale = Over(p(0), 1 - tail.x)
    sums = [summed(S.One, merged(term), i, S.One, last, queue.not_one).value for term in terms]
    at_least = quantity("Pr", sympy.Ge(quantity("N"), start + i, evaluate=False))
    measure, left = ("L", L) if queue.servers == 1 else ("L_q", L_Q)
    tail_sum = Times(scale, Plus(*map(merged, terms)))
    # With p_0 put in, the tail of M/M/1 is a plain power.
    plain = shortened(queue, tail_sum) if last is oo and not queue.weights[1:] else []
    links = [Link(tail_sum, because(tail.rule, weight.label)), *plain]
    probability = equation(at_least, Sum(p(n), (n, start + i, queue.capacity)), *links, condition=states(i, 1, last))
    if plain:
        total = summed(S.One, probability.right, i, S.One, oo).value
        links = [Link(Sum(probability.right, (i, 1, oo))), Link(total, because(tail.rule))]
    else:
        named = Times(scale, Plus(*sums))
        ending = shortened(queue, named, LONG) or [Link(tidy(sum(sums) / (1 - tail.x)) * p(0))]
        links = [Link(named, because(tail.rule)), *ending]
    mean = equation(left, Sum(at_least, (i, 1, last)), *links)
    return Step("tail_sum", (probability, mean), {"measure": measure, "start": start, "count": i})


def _less_one_service(queue: Queue) -> Step:
    service, rate = Over(1, queue.service_rate), throughput(queue)
    named = Plus(quantity("W"), Minus(service))
    links = shortened(queue, named)
    if not links or links[-1].right != queue.result("W_q").right:
        busy = Link(Over(Plus(L, Minus(Over(rate, queue.service_rate))), rate), by("W"))
        links = [busy, Link(Over(L_Q, rate), because("in_service"))]
    return Step("less_one_service", (equation(quantity("W_q"), named, *links),), {"service_time": service})
