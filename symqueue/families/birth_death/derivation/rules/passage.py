"""Mean first-passage times between states, and the mean busy period."""

import sympy
from sympy import Expr, S, Sum, oo

from symqueue.algebra.series import summed
from symqueue.algebra.tidy import size, tidy
from symqueue.derivation.analysis import Result, concluded
from symqueue.derivation.first_step import first_step_equation
from symqueue.derivation.moves import p, states
from symqueue.derivation.shortening import LONG, shortened
from symqueue.derivation.steps import Link, because, by, equation
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.notation.forms import Minus, Over, Plus, Times
from symqueue.notation.names import quantity


def up(state: Expr) -> Expr:
    return quantity("T_up", state, state + 1)


def down(state: Expr) -> Expr:
    return quantity("T_down", state, state - 1)


def _one_step(queue: Queue, upward: bool) -> Result:
    """The time to the next state up, or down. A step the wrong way costs the way back and then the same again."""
    n, k, last = queue.n, queue.letters.start(queue.n), queue.capacity
    time, measure, step = (up, "T_up", 1) if upward else (down, "T_down", -1)
    toward, away = (quantity(kind, k) for kind in ("lambda", "mu")[::step])
    inner = states(k, 1, last - 1)
    moves = [(toward, S.Zero), (away, Plus(time(k - step), time(k)))]
    first_step = first_step_equation(time(k), moves, condition=inner)
    behind = quantity("lambda" if upward else "mu", k - step)
    telescoping = equation(
        Times(toward, p(k), time(k)),
        Plus(p(k), Times(away, p(k), time(k - step))),
        Link(Plus(p(k), Times(behind, p(k - step), time(k - step))), by("cut")),
        condition=inner,
    )
    low, high = (S.Zero, k) if upward else (k, last)
    rate = queue.rate_in("lambda" if upward else "mu", k)
    links = [Link(Times(Over(1, Times(rate, p(k))), Sum(p(n), (n, low, high))))]
    if closed := _summed(queue, low, high, rate):
        links.append(Link(closed, by(queue.weights[0].label)))
    elif high is oo:
        links.append(Link(Over(Plus(1, Minus(Sum(p(n), (n, 0, k - 1)))), Times(rate, p(k))), by("normalisation")))
    chain = equation(time(k), *links, condition=states(k, 0, last - 1) if upward else states(k, 1, last), label=measure)
    whole = equation(Times(toward, p(k), time(k)), Sum(p(n), (n, low, high)), condition=chain.condition)
    facts = {"first_step": first_step, "telescoping": telescoping, "summed": whole, "upward": upward, "state": k}
    return concluded("passage_step", chain, **facts, is_finite=last is not oo, after=("p_n",))


def _summed(queue: Queue, low: Expr, high: Expr, rate: Expr) -> Expr | None:
    """The closed form, where one geometric series with no special case gives it."""
    weight, k = queue.weights[0].whole, queue.letters.start(queue.n)
    if queue.weights[1:] or queue.poles:
        return None
    below_one = [queue.stability.lhs] if isinstance(queue.stability, sympy.Lt) else []
    series = summed(S.One, weight, queue.n, low, high, [*queue.not_one, *below_one])
    if series.rule not in ("geometric", "finite_geometric"):
        return None
    value = tidy(series.value / (rate * weight.xreplace({queue.n: k})))
    in_rates = tidy(queue.letters.in_rates(value))
    return in_rates if size(in_rates) < size(value) else value


def passage_up(queue: Queue) -> Result:
    return _one_step(queue, upward=True)


def passage_down(queue: Queue) -> Result:
    return _one_step(queue, upward=False)


def passage(queue: Queue, start: Expr, end: Expr) -> Result:
    """The way from one state to another leads through each state between."""
    k = queue.letters.start(queue.n)
    total = Sum(up(k), (k, start, end - 1)) if start < end else Sum(down(k), (k, end + 1, start))
    highest = max(start, end)
    exists = None if queue.order.proves(highest, queue.capacity) else queue.capacity >= highest
    if exists is sympy.false:
        raise InputError(
            f"{queue.model.name}: T[{start},{end}] needs state {highest}, and the last is {queue.capacity}."
        )
    chain = equation(quantity("T", start, end), total, condition=exists, label=f"T[{start},{end}]")
    return concluded("passage", chain, start=start, end=end)


def busy_period(queue: Queue) -> Result:
    step_down = queue.result("T_down")
    if not step_down.right.has(Sum):
        closed = Link(step_down.right.subs(step_down.indices[0], 1), by("T_down"))
        return concluded("busy_period", equation(quantity("busy_period"), down(S.One), closed, label="busy_period"))
    first = queue.rate_in("mu", S.One)
    tail = Over(Plus(1, Minus(p(0))), Times(first, p(1)))
    named = Over(Plus(1, Minus(p(0))), Times(queue.rate_in("lambda", S.Zero), p(0)))
    links = [Link(down(S.One), because("definition")), Link(tail, by("T_down")), Link(named, by("cut"))]
    chain = equation(quantity("busy_period"), *links, *shortened(queue, named, LONG // 2), label="busy_period")
    return concluded("busy_period", chain)
