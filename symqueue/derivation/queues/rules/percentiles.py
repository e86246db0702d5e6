"""The time by which a given share of the customers is done."""

from collections.abc import Callable
from decimal import Context, Decimal

from sympy import Rational

_WIDTH = Rational(1, 10**22)


def percentile(reaches: Callable[[Rational], bool], digits: int) -> Decimal:
    """The least t for which the rising condition holds, by bisection."""
    if reaches(Rational(0)):
        return Decimal(0)
    high = Rational(1)
    while not reaches(high):
        high *= high + 1
    low = high / 2
    while reaches(low):
        low, high = low * min(low, Rational(1, 2)), low
    while high - low > low * _WIDTH:
        # Halve the exponent first, since the ends may be many orders of magnitude apart.
        octaves = int(high / low).bit_length() // 2
        middle = low * 2**octaves if octaves > 1 else (low + high) / 2
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return Context(prec=digits).divide(Decimal(high.p), Decimal(high.q))
