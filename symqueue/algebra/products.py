"""Products of ratios, as powers and factorials where they have such a form."""

import sympy
from sympy import Expr, S, Symbol, oo

from symqueue.algebra.factorials import Binomial, Factorial
from symqueue.algebra.order import Order
from symqueue.algebra.terms import linear_factors


def running_product(ratio: Expr, n: Symbol, start: Expr, end: Expr, order: Order) -> tuple[Expr, Expr] | None:
    """(x, f) such that ratio(start + 1) ... ratio(n) = x^(n - start) f, up to n = end; None if there is no such f.

    The ratio is taken to be positive there.
    """
    factors = linear_factors(ratio, n)
    if len(factors.above) == 1 and factors.below == (-start,) and factors.rest == 1:
        (shift,) = factors.above
        if not shift.is_integer and factors.constant.is_positive:
            return factors.constant, Binomial(n + shift, n - start)
    constant, product = factors.constant, S.One
    for shifts, sign in ((factors.above, 1), (factors.below, -1)):
        for shift in shifts:
            falls = _falls(shift, start, end, order) if shift.is_integer else None
            if falls is None:
                return None
            constant *= (-1) ** falls
            product *= _linear_product(shift, n, start, falls) ** sign
    for factor in sympy.Mul.make_args(factors.rest):
        if (other := _power_product(factor, n, start)) is None:
            return None
        product *= other
    return (constant, product) if not constant.is_nonpositive else None


def _falls(shift: Expr, start: Expr, end: Expr, order: Order) -> bool | None:
    """Whether n + shift is negative from start + 1 to end, as n - N - 1 is; None if its sign is not known."""
    if order.proves(S.Zero, shift + start):
        return False
    return True if end is not oo and order.proves(shift + end, S.NegativeOne) else None


def _linear_product(shift: Expr, n: Symbol, start: Expr, falls: bool) -> Expr:
    if falls:
        return Factorial(-shift - start - 1) / Factorial(-shift - n - 1)
    return Factorial(n + shift) / Factorial(start + shift)


def _power_product(factor: Expr, n: Symbol, start: Expr) -> Expr | None:
    """The running product of p^n, or of n^alpha."""
    base, exponent = factor.as_base_exp()
    if not base.has(n) and not (slope := exponent.diff(n)).has(n):
        steps, middle = n - start, exponent + slope * (start + 1 - n) / 2
        return base ** sympy.factor(steps * middle)
    if not exponent.has(n) and (base - n).is_Integer and (base - n + start).is_nonnegative:
        return _linear_product(base - n, n, start, falls=False) ** exponent
    return None
