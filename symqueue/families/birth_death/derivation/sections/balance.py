"""The balance equations, read off pQ = 0 or across cuts, and their solution as a product."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sympy import Basic, Expr, Product, S, binomial, oo

from symqueue.algebra.order import inequality
from symqueue.derivation.moves import p, states
from symqueue.derivation.steps import Equation, Link, Step, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rates.diagrams import bordered_generator, generator, ladder
from symqueue.families.birth_death.derivation.rates.regimes import Regime, fits_cut
from symqueue.families.birth_death.derivation.rates.weights import Weight
from symqueue.notation.forms import AllOf, Minus, Over, Plus, Times
from symqueue.notation.names import quantity


@dataclass(frozen=True)
class Column:
    """A column of Q: the flows into and out of one state, or of each state n of a range."""

    state: Expr
    from_below: Expr
    out: Expr
    from_above: Expr
    condition: Basic | None
    above: Weight | None  # the regime of the next state up

    def inflow(self, probability: Callable[[Expr], Expr] = p) -> Expr:
        sides = ((self.from_below, self.state - 1), (self.from_above, self.state + 1))
        return Plus(*(Times(rate, probability(state)) for rate, state in sides if rate != 0))


def columns(queue: Queue) -> Iterator[Column]:
    """State 0, the inner states of each regime, the states where two regimes meet, and the last."""
    n, weights = queue.n, queue.weights
    yield _column(queue, S.Zero, None, weights[0], _not_empty(queue, weights[0].regime))
    for place, weight in enumerate(weights):
        regime, before = weight.regime, weights[place - 1].regime
        first = regime.low + 1
        if _carries_on(queue, place):
            first = regime.low
        elif place:
            yield _column(queue, regime.low, before, weight, _not_empty(queue, before) + _not_empty(queue, regime))
        if regime.high - first == 1:
            yield _column(queue, first, regime, weight, [])
        elif regime.high != first:
            yield _column(queue, n, regime, weight, [states(n, first, regime.high - 1)])
    last = weights[-1].regime
    if last.high is not oo:
        yield _column(
            queue, last.high, last, None, [] if _carries_on(queue, len(weights) - 1) else _not_empty(queue, last)
        )


def _carries_on(queue: Queue, place: int) -> bool:
    """Whether a regime's formulas also fit the last cut of the regime before it."""
    before, regime = queue.rates.regimes[place - 1], queue.rates.regimes[place]
    return place > 0 and fits_cut(before, regime, queue.n, regime.low) and not _not_empty(queue, before)


def _not_empty(queue: Queue, regime: Regime) -> list[Basic]:
    return [] if queue.order.proves(regime.low + 1, regime.high) else [inequality(regime.low + 1, regime.high)]


def _column(queue: Queue, state: Expr, below: Regime | None, above: Weight | None, conditions: list[Basic]) -> Column:
    def rate(formula: Expr, shift: int) -> Expr:
        return formula.xreplace({queue.n: state + shift})

    births = [rate(below.birth, -1) if below else S.Zero, rate(above.regime.birth, 0) if above else S.Zero, S.Zero]
    deaths = [S.Zero, rate(below.death, 0) if below else S.Zero, rate(above.regime.death, 1) if above else S.Zero]
    from_below, diagonal, from_above = generator(births, deaths)[:, 1]
    return Column(state, from_below, -diagonal, from_above, AllOf(*conditions) if conditions else None, above)


def balance_equations(queue: Queue) -> tuple[Equation, ...]:
    return tuple(
        equation(
            Times(column.out, p(column.state)), column.inflow(), condition=column.condition, label=f"balance_{place}"
        )
        for place, column in enumerate(columns(queue))
    )


def cut_equation(queue: Queue) -> Equation:
    n = queue.n
    up, down = Times(quantity("lambda", n - 1), p(n - 1)), Times(quantity("mu", n), p(n))
    return equation(up, down, condition=states(n, 1, queue.capacity), label="cut")


def by_generator(queue: Queue) -> tuple[Step, ...]:
    n = queue.n
    net = [Plus(Times(quantity("lambda", m - 1), p(m - 1)), Minus(Times(quantity("mu", m), p(m)))) for m in (n + 1, n)]
    has_inner = queue.capacity != 1
    facts = {"matrix": bordered_generator(queue.rates), "is_finite": queue.capacity is not oo}
    net_flow = equation(*net, condition=states(n, 1, queue.capacity - 1)) if has_inner else None
    rates = (quantity("lambda", n - 1), quantity("lambda", n) + quantity("mu", n), quantity("mu", n + 1))
    column = Column(n, *rates, None, None)
    general = equation(Times(column.out, p(n)), column.inflow(), condition=net_flow and net_flow.condition)
    shown = {"general": None if queue.model.is_general else general, "net_flow": net_flow, "cut": cut_equation(queue)}
    solving = Step("net_flow", facts={**shown, "state": n}, name="cut")
    return Step("generator", balance_equations(queue), facts, name="balance"), _product_form(queue, solving)


def by_cuts(queue: Queue) -> tuple[Step, ...]:
    n, i = queue.n, queue.letters.index("i j l")
    cuts = tuple(
        equation(
            Times(regime.birth.xreplace({n: n - 1}), p(n - 1)),
            Times(regime.death, p(n)),
            condition=states(n, regime.low + 1, regime.high),
        )
        for regime in queue.rates.regimes
        if not queue.model.is_general
    )
    facts = {"diagram": ladder(queue.rates, with_cut=True), "cut": cut_equation(queue), "state": n}
    has_numbered = any(name.name.startswith("rho_") for name in queue.letters.meanings)
    name = queue.letters.notation.letter("s u v" if has_numbered else "rho s u")

    def ratio(index: Expr) -> Expr:
        return quantity(name, index)

    definition = equation(ratio(i), Over(quantity("lambda", i), quantity("mu", i + 1)))
    unrolled = [Times(ratio(n - 1), p(n - 1)), Times(p(0), Product(ratio(i), (i, 0, n - 1)))]
    chain = equation(p(n), *unrolled, condition=states(n, 1, queue.capacity))
    solving = Step("cut_ratios", (chain,), {"definition": definition})
    return Step("cuts", cuts, facts, name="balance"), _product_form(queue, solving)


def _product_form(queue: Queue, solving: Step) -> Step:
    n, i = queue.n, queue.letters.index("i j l")
    product = Product(Over(quantity("lambda", i - 1), quantity("mu", i)), (i, 1, n))
    is_general = queue.model.is_general
    general = equation(
        p(n),
        Times(p(0), product),
        condition=states(n, 0, queue.capacity),
        label=queue.weights[0].label if is_general else "product",
    )
    lines = () if is_general else tuple(_weight_chain(queue, weight) for weight in queue.weights)
    facts = {
        "general": general,
        "definitions": tuple(queue.letters.definitions),
        "is_piecewise": bool(queue.weights[1:]),
        "has_real_binomial": any(not b.args[0].is_integer for w in queue.weights for b in w.whole.atoms(binomial)),
    }
    return Step("product_form", lines, facts, (solving,), name="p_n")


def _weight_chain(queue: Queue, weight: Weight) -> Equation:
    n, i, regime = queue.n, queue.letters.index("i j l"), weight.regime
    ratio = Over(regime.birth.xreplace({n: i - 1}), regime.death.xreplace({n: i}))
    links = [Link(Times(p(regime.low), Product(ratio, (i, regime.low + 1, n))))]
    if weight.local != weight.whole and not weight.local.has(Product):
        links.append(Link(weight.local * p(regime.low)))
    links.append(Link(weight.whole * p(0)))
    return equation(p(n), *links, condition=states(n, regime.low, regime.high), label=weight.label)
