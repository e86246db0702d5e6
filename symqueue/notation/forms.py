"""Expressions that stay as they are written.

SymPy reorders and cancels as it builds. A line on the board must not, so these nodes keep their parts in order.
`evaluated` turns them back into plain SymPy.
"""

from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import pairwise
from typing import Any

import sympy
from sympy import Basic, Expr, S
from sympy.core.symbol import Str

# Stands for the terms, states or rows left out.
DOTS = sympy.Dummy("dots")
_FINEST_GAP = 17  # decimal places; results have 20 digits


class Form(Expr):
    """An expression whose parts stay in the order given."""

    is_commutative = True
    is_number = False

    def __new__(cls, *parts: Any) -> Expr:
        return Expr.__new__(cls, *(sympy.Integer(part) if isinstance(part, int) else part for part in parts))

    def value(self, *parts: Basic) -> Basic:
        """The plain expression, given the plain parts."""
        raise NotImplementedError


class Plus(Form):
    """A sum. Zeros are left out, and a negative term is printed with a minus."""

    def __new__(cls, *terms: Any) -> Expr:
        kept = [term for term in terms if term != 0] or [S.Zero]
        return super().__new__(cls, *kept) if kept[1:] else S(kept[0])

    def value(self, *parts: Basic) -> Basic:
        return sympy.Add(*parts)


class Times(Form):
    """A product. Ones are left out."""

    def __new__(cls, *factors: Any) -> Expr:
        kept = [factor for factor in factors if factor != 1] or [S.One]
        return super().__new__(cls, *kept) if kept[1:] else S(kept[0])

    def value(self, *parts: Basic) -> Basic:
        return sympy.Mul(*parts)


class Over(Form):
    """A fraction. A denominator of one is left out."""

    def __new__(cls, numerator: Any, denominator: Any) -> Expr:
        return S(numerator) if denominator == 1 else super().__new__(cls, numerator, denominator)

    def value(self, *parts: Basic) -> Basic:
        return parts[0] / parts[1]


class Power(Form):
    """A power. An exponent of -1 is printed as one, not as a fraction."""

    def __new__(cls, base: Any, exponent: Any) -> Expr:
        return S(base) if exponent == 1 else super().__new__(cls, base, exponent)

    def value(self, *parts: Basic) -> Basic:
        return parts[0] ** parts[1]


class Minus(Form):
    """A term that is taken away."""

    def value(self, *parts: Basic) -> Basic:
        return -parts[0]


class Cases(Form):
    """Pairs of an expression and its condition, each condition written out. One pair alone is its expression."""

    def __new__(cls, *cases: Any) -> Expr:
        return super().__new__(cls, *(sympy.Tuple(*case) for case in cases)) if cases[1:] else cases[0][0]

    def value(self, *parts: Basic) -> Basic:
        return sympy.Piecewise(*parts)


class Ascending(Form):
    """The condition a <= b <= c."""

    def value(self, *parts: Basic) -> Basic:
        return sympy.And(*(sympy.Le(low, high) for low, high in pairwise(parts)))


class AllOf(Form):
    """Conditions that all hold. One alone is itself."""

    def __new__(cls, *conditions: Basic) -> Basic:
        return super().__new__(cls, *conditions) if conditions[1:] else conditions[0]

    def value(self, *parts: Basic) -> Basic:
        return sympy.And(*parts)


class Numeral(Form):
    """A number in decimal digits."""

    def __new__(cls, digits: Decimal | Str) -> Expr:
        return super().__new__(cls, Str(str(digits)))

    @property
    def decimal(self) -> Decimal:
        return Decimal(self.args[0].name)

    def value(self, *parts: Basic) -> Basic:
        return sympy.Rational(*self.decimal.as_integer_ratio())


class Label(Form):
    """The user's own text, such as the name of a state."""

    def __new__(cls, text: str | Str) -> Expr:
        return super().__new__(cls, Str(str(text)))

    def value(self, *parts: Basic) -> Basic:
        return self


def evaluated(expr: Basic) -> Basic:
    """The expression in plain SymPy."""
    if not expr.args:
        return expr
    parts = [evaluated(part) for part in expr.args]
    if isinstance(expr, Form):
        return expr.value(*parts)
    return expr if parts == list(expr.args) else expr.func(*parts)


def rounded(value: Decimal, digits: int = 4) -> Numeral:
    """The value to that many significant digits; the digits before the point are kept, up to nine."""
    kept = max(digits, value.adjusted() + 1) if value.adjusted() < 9 else digits
    context = Context(prec=digits_apart_from_one(value, kept), rounding=ROUND_HALF_UP, Emin=-(10**17), Emax=10**17)
    short = context.plus(value)
    return Numeral(context.normalize(short) if short == value else short)


def digits_apart_from_one(value: Decimal, digits: int) -> int:
    """Those digits, or more if they would round the value to 1: what matters in 0.999975 is the gap."""
    if not -1 <= value.adjusted() <= 0:
        return digits
    context = Context(prec=digits, rounding=ROUND_HALF_UP)
    gap = context.subtract(value, 1)
    if context.plus(value) != 1 or gap == 0 or gap.adjusted() < -_FINEST_GAP:
        return digits
    return value.adjusted() - gap.adjusted() + 2
