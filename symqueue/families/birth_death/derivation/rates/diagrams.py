"""The transition diagram and the generator of a birth-death queue, with dots for the states left out."""

from itertools import pairwise

from sympy import Expr, Matrix, S, oo

from symqueue import limits
from symqueue.algebra.tidy import size
from symqueue.derivation.figures import BorderedMatrix, Ladder
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.rates.regimes import Rates, Regime
from symqueue.families.birth_death.model import BirthDeath
from symqueue.models.values import Values
from symqueue.notation.forms import DOTS, Minus
from symqueue.notation.names import quantity

_ALL_STATES = 8  # a queue of no larger capacity is shown whole
_WIDEST = 40  # signs along the diagonal; past this the rates go by their names


def generator(births: list[Expr], deaths: list[Expr]) -> Matrix:
    """The block of Q for neighbouring states that are left at those rates."""

    def entry(row: int, column: int) -> Expr:
        return {1: births[row], 0: -(births[row] + deaths[row]), -1: deaths[row]}.get(column - row, S.Zero)

    return Matrix(len(births), len(births), entry)


def whole_generator(model: BirthDeath, values: Values, states: int | None) -> Matrix:
    """Q straight from the model's rates, or its first rows and columns."""
    capacity = model.capacity.xreplace(values)
    if states is None and not capacity.is_Integer:
        raise InputError(f"{model.name} has no fixed number of states. Say how many you want, as in generator(5).")
    count = min(capacity + 1 if capacity.is_Integer else oo, oo if states is None else states)
    if not 1 <= count <= limits.GENERATOR_STATES:
        raise InputError(f"A generator of {count} states is not between 1 and the limit of {limits.GENERATOR_STATES}.")
    birth, death = (rate.xreplace(values) for rate in (model.birth, model.death))
    # With a letter for the capacity, the block is taken to end before the last state.
    births = [birth.subs(model.state, state) if state != capacity else S.Zero for state in range(count)]
    return generator(births, [death.subs(model.state, state) if state else S.Zero for state in range(count)])


def _shown_states(rates: Rates, regime: Regime, with_n: bool) -> list[Expr]:
    """The states after the regime's first."""
    low, high, length = regime.low, regime.high, regime.high - regime.low
    if length.is_Integer and (length <= 3 or (rates.capacity.is_Integer and rates.capacity <= _ALL_STATES)):
        return [low + step for step in range(1, length + 1)]
    is_only, is_first, count = not rates.regimes[1:], regime is rates.regimes[0], len(rates.regimes)
    head = [low + 1, low + 2] if is_only else [low + 1] if is_first or count == 2 or high is oo else []
    if high is oo:
        return [*head, DOTS, *([rates.n - 1, rates.n, rates.n + 1, DOTS] if is_only and with_n else [])]
    return [*head, DOTS, *([high - 1] if is_first and count <= 2 else []), high]


def _row(rates: Rates, with_n: bool) -> list[tuple[Expr, Regime]]:
    """The states after 0, each with the regime that leads to it."""
    return [(state, regime) for regime in rates.regimes for state in _shown_states(rates, regime, with_n)]


def ladder(rates: Rates, with_cut: bool = False) -> Ladder:
    n, row = rates.n, _row(rates, with_n=True)
    shown = [S.Zero, *(state for state, _ in row)]
    lower = [
        (state - 1 if below == DOTS else below, regime) for below, (state, regime) in zip(shown, row, strict=False)
    ]
    births = tuple(_at(regime.birth, n, state) for state, regime in lower)
    deaths = tuple(_at(regime.death, n, state + 1) for state, regime in lower)
    cut = next((place for place, pair in enumerate(pairwise(shown)) if pair == (n - 1, n)), _middle_gap(shown))
    return Ladder(tuple(shown), births, deaths, cut if with_cut else None)


def _middle_gap(shown: list[Expr]) -> int:
    gaps = [place for place, pair in enumerate(pairwise(shown)) if DOTS not in pair]
    return gaps[len(gaps) // 2]


def _at(rate: Expr, n: Expr, state: Expr) -> Expr:
    return rate.xreplace({n: state})


def bordered_generator(rates: Rates) -> BorderedMatrix:
    row = _row(rates, with_n=False)
    if rates.capacity is oo and not rates.regimes[1:]:
        row.insert(-1, (S(3), rates.regimes[0]))
    shown = [S.Zero, *(state for state, _ in row)]
    births = [_at(regime.birth, rates.n, state) for state, (_, regime) in zip(shown, row, strict=False)]
    deaths = [_at(regime.death, rates.n, state) for state, regime in row]
    if sum(size(birth + death) for birth, death in zip(births[1:], deaths, strict=False)) > _WIDEST:
        births, deaths = (
            [quantity("lambda", state) for state in shown[:-1]],
            [quantity("mu", state) for state in shown[1:]],
        )
    block = generator([*births, S.Zero], [S.Zero, *deaths])

    def entry(i: int, j: int) -> Expr | None:
        if abs(i - j) > 1 or shown[i] == DOTS:
            return DOTS if abs(i - j) <= 1 else None
        return Minus(-block[i, j]) if i == j else block[i, j]

    places = range(len(shown))
    return BorderedMatrix(quantity("Q"), tuple(shown), tuple(tuple(entry(i, j) for j in places) for i in places))
