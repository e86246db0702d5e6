"""The exact number that a Python float stands for."""

from decimal import Decimal
from fractions import Fraction

_TYPED_DIGITS = 12  # a float with no more than these was typed as a decimal


def float_text(value: float) -> str:
    """The float as its author would write it: 0.1 as the decimal, and 1 / 3 as the fraction."""
    decimal = repr(float(value))
    digits = len(Decimal(decimal).as_tuple().digits)
    if digits <= _TYPED_DIGITS:
        return decimal
    for places in range(1, _TYPED_DIGITS):
        fraction = Fraction(value).limit_denominator(10**places)
        # A long fraction fits any float by chance.
        if float(fraction) == value and len(str(abs(fraction))) <= _TYPED_DIGITS:
            return f"({fraction})"
    return decimal
