"""The time by which a given share of the customers is done."""

from collections.abc import Callable
from decimal import Context, Decimal
from functools import cache

from sympy import Rational

_WIDTH = Rational(1, 10**22)
_ROUNDING = Context(prec=26)


def percentile(excess: Callable[[Rational], Rational], digits: int) -> Decimal:
    """The least t at which the rising function is not negative. Its signs are certain, so the digits are too."""
    excess = cache(excess)
    if excess(Rational(0)) >= 0:
        return Decimal(0)
    low, high = _bracket(excess)
    below, above, last_moved = excess(low), excess(high), ""
    # False position, Illinois' way: an end that stays put counts half as much each time.
    while high - low > low * _WIDTH:
        margin = low * _WIDTH / 3
        guess = min(max((low * above - high * below) / (above - below), low + margin), high - margin)
        guess = Rational(str(_ROUNDING.divide(guess.p, guess.q)))
        if excess(guess) >= 0:
            high, above, below, last_moved = guess, excess(guess), below / (2 if last_moved == "high" else 1), "high"
        else:
            low, below, above, last_moved = guess, excess(guess), above / (2 if last_moved == "low" else 1), "low"
    return Context(prec=digits).divide(high.p, high.q)


def _bracket(excess: Callable[[Rational], Rational]) -> tuple[Rational, Rational]:
    """Neighbouring powers of two around the root, which may be at any order of magnitude."""
    low, high = -1, 1
    while excess(Rational(2) ** high) < 0:
        low, high = high, 2 * high
    while excess(Rational(2) ** low) >= 0:
        low, high = 2 * low, low
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if excess(Rational(2) ** middle) >= 0 else (middle, high)
    return Rational(2) ** low, Rational(2) ** high
