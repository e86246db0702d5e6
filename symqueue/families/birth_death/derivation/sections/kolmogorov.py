"""From what can happen in a short time to the Kolmogorov equations, and from a guess to a proof by induction."""

from collections.abc import Callable

from sympy import Derivative, Expr, S, Symbol, oo

from symqueue.algebra.order import inequality
from symqueue.algebra.terms import at
from symqueue.algebra.tidy import merged, tidy
from symqueue.derivation.figures import Table
from symqueue.derivation.moves import p, states
from symqueue.derivation.steps import Equation, Link, Step, because, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.sections.balance import Column, balance_equations, columns, cut_equation
from symqueue.notation.forms import Minus, Over, Plus, Times, evaluated
from symqueue.notation.names import quantity

_DELTA = Symbol("Delta_t", positive=True)
_SMALL = quantity("o", _DELTA)
_FIRST_FEW = 3


def by_kolmogorov(queue: Queue) -> tuple[Step, ...]:
    balance = Step(
        "steady_state", balance_equations(queue), {"time": queue.letters.time, "state": queue.n}, name="balance"
    )
    return _short_interval(queue), balance, _induction(queue)


def _short_interval(queue: Queue) -> Step:
    n, t = queue.n, queue.letters.time

    def now(state: Expr) -> Expr:
        return quantity("p_t", state, t)

    # One regime is argued with its own rates; several at once with lambda_n and mu_n.
    regime = queue.rates.regimes[0]
    is_plain = not queue.weights[1:] and queue.capacity != 1
    birth, death = (regime.birth, regime.death) if is_plain else (quantity("lambda", n), quantity("mu", n))
    from_below, from_above, out = birth.xreplace({n: n - 1}), death.xreplace({n: n + 1}), birth + death

    def chance(rate: Expr) -> Expr:
        return Plus(Times(rate, _DELTA), _SMALL)

    still = Plus(1, Minus(Times(out, _DELTA)), _SMALL)
    events = (("one_birth", chance(birth)), ("one_death", chance(death)), ("no_event", still), ("more_events", _SMALL))
    later = quantity("p_t", n, Plus(t, _DELTA))
    ways = Plus(
        Times(now(n), Plus(1, Minus(Times(out, _DELTA)))),
        Times(now(n - 1), from_below, _DELTA),
        Times(now(n + 1), from_above, _DELTA),
        _SMALL,
    )
    flows = [Times(from_below, now(n - 1)), Minus(Times(out, now(n))), Times(from_above, now(n + 1))]
    inner = states(n, 1, queue.capacity - 1) if queue.capacity != 1 else None
    derivatives = tuple(
        equation(
            Derivative(now(column.state), t),
            Plus(Minus(Times(column.out, now(column.state))), *_terms(column.inflow(now))),
            condition=column.condition,
            label=f"kolmogorov_{place}",
        )
        for place, column in enumerate(columns(queue))
    )
    facts = {
        "arrival": chance(birth),
        "departure": chance(death),
        "neither": equation(Times(*(Plus(1, Minus(Times(rate, _DELTA)), _SMALL) for rate in (birth, death))), still),
        "empty": _empty_state(queue, now),
        "events": Table(("event", "probability"), events),
        "total_probability": equation(later, ways, condition=inner),
        "quotient": equation(
            Over(Plus(later, Minus(now(n))), _DELTA),
            Plus(flows[1], flows[0], flows[2], Over(_SMALL, _DELTA)),
            condition=inner,
        ),
        "state": n,
        "time": t,
        "capacity": None if queue.capacity is oo else queue.capacity,
    }
    return Step("short_interval", derivatives, facts, name="kolmogorov")


def _empty_state(queue: Queue, now: Callable[[Expr], Expr]) -> Equation:
    """The law of total probability for state 0."""
    column, t = next(columns(queue)), queue.letters.time
    stays = Times(now(S.Zero), Plus(1, Minus(Times(column.out, _DELTA))))
    ways = Plus(stays, Times(now(S.One), column.from_above, _DELTA), _SMALL)
    return equation(quantity("p_t", 0, Plus(t, _DELTA)), ways, condition=column.condition)


def _terms(total: Expr) -> tuple[Expr, ...]:
    return total.args if isinstance(total, Plus) else (total,)


def _induction(queue: Queue) -> Step:
    n = queue.n
    steps = [column for column in columns(queue) if column.above is not None and column.state != 0]
    recurrences = tuple(
        equation(
            p(column.state + 1),
            _solved(column, p(column.state), p(column.state - 1)),
            condition=column.condition,
            label=f"recurrence_{place}",
        )
        for place, column in enumerate(steps)
    )
    guess = tuple(
        equation(
            p(n), weight.whole * p(0), condition=states(n, weight.regime.low, weight.regime.high), label=weight.label
        )
        for weight in queue.weights
    )
    facts = {
        "recurrences": recurrences,
        "definitions": tuple(queue.letters.definitions),
        "first_few": _first_few(queue),
        "guess": guess,
        "guess_labels": tuple(line.label for line in guess),
        "cut": cut_equation(queue),
        "state": n,
        "is_piecewise": bool(queue.weights[1:]),
    }
    return Step(
        "induction",
        tuple(_inductive_step(queue, column, place) for place, column in enumerate(steps)),
        facts,
        name="p_n",
    )


def _solved(column: Column, here: Expr, below: Expr) -> Expr:
    """The balance equation, solved for the probability of the next state up."""
    return Plus(
        Times(Over(column.out, column.from_above), here),
        Minus(Times(Over(column.from_below, column.from_above), below)),
    )


def _first_few(queue: Queue) -> tuple[Equation, ...]:
    """p_1, p_2 and p_3, in the regimes that they usually fall in."""
    n, order = queue.n, queue.order
    lines: list[Equation] = []
    known, below = [p(0)], None
    for state in map(S, range(_FIRST_FEW)):
        weight = next((w for w in queue.weights if not order.proves(w.regime.high, state)), None)
        if weight is None or not weight.regime.low.is_number:
            break
        regime = weight.regime
        birth, death = regime.birth.subs(n, state), regime.death.subs(n, state + 1)
        written = Times(Over(birth, death), p(0))
        factored: list[Expr] = []
        if below is not None:
            down = below.death.subs(n, state)
            column = Column(state, below.birth.subs(n, state - 1), birth + down, death, None, weight)
            written = _solved(column, known[-1], known[-2])
            factored = [Times(Plus(Over(column.out, death), Minus(tidy(down / death))), known[-1])]
        exists = None if order.proves(state + 1, regime.high) else inequality(state + 1, regime.high)
        in_rates = tidy(queue.letters.in_rates(evaluated(written)))
        known.append(in_rates)
        lines.append(
            equation(
                p(state + 1), written, *factored, in_rates, at(weight.whole, n, state + 1) * p(0), condition=exists
            )
        )
        below = regime
    return tuple(lines)


def _inductive_step(queue: Queue, column: Column, place: int) -> Equation:
    """By the hypothesis the flow up from the state below equals the flow down to it, and the two cancel."""
    n, state, weight = queue.n, column.state, column.above
    assert weight is not None
    birth = weight.regime.birth.xreplace({n: state})
    here = at(weight.whole, n, state) * p(0)
    links = [
        Link(
            _solved(column, p(state), Times(Over(column.out - birth, column.from_below), p(state))),
            because("hypothesis", f"recurrence_{place}"),
        ),
        Link(Times(Over(birth, column.from_above), p(state))),
        Link(Times(Over(birth, column.from_above), here), because("hypothesis")),
        Link(merged(at(weight.whole, n, state + 1) * p(0))),
    ]
    return equation(p(state + 1), *links, condition=column.condition)
