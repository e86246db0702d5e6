"""Certain bounds on the ratio of a series' terms from some index on, and so on the tail of the series."""

from collections.abc import Callable

import sympy
from flint import arb, fmpq, fmpq_poly
from sympy import Expr, Symbol

_Range = tuple[arb, arb | None]  # lower and upper bounds on a positive function; None is no upper bound


def rational_bound(top: fmpq_poly, bottom: fmpq_poly, start: int) -> fmpq | None:
    """A bound on top/bottom >= 0 for all n >= start, or None if none can be shown yet."""
    if top.degree() > bottom.degree():
        return None
    sign = 1 if bottom[bottom.degree()] > 0 else -1
    top, bottom = (sign * part(fmpq_poly([start, 1])) for part in (top, bottom))
    if bottom[0] <= 0:
        return None
    bound = max(top[0] / bottom[0], top[bottom.degree()] / bottom[bottom.degree()])
    # A polynomial with no negative coefficient is not negative to the right of zero.
    return bound if all(c >= 0 for part in (top, bottom, bound * bottom - top) for c in part.coeffs()) else None


def monotone_bound(expr: Expr, n: Symbol, start: int, value: Callable[[Expr], arb]) -> arb | None:
    """A bound for all n >= start on sums, products and powers of positive parts; `value` gives the constants."""
    found = _range(expr, n, start, value)
    return found[1] if found else None


def _range(expr: Expr, n: Symbol, start: int, value: Callable[[Expr], arb]) -> _Range | None:
    if not expr.has(n):
        return value(expr), value(expr)
    if expr == n:
        return arb(start), None
    if expr.is_Pow and not expr.base.has(n):
        return _exponential_range(expr, n, start, value)
    parts = [part for arg in expr.args if (part := _range(arg, n, start, value))]
    if len(parts) < len(expr.args):
        return None
    if expr.is_Add:
        highs = [high for _, high in parts if high is not None]
        return sum((low for low, _ in parts), arb(0)), sum(highs, arb(0)) if len(highs) == len(parts) else None
    if expr.is_Mul:
        return _product_range(parts)
    if isinstance(expr, sympy.factorial):
        return parts[0][0], None
    if expr.is_Pow and not expr.exp.has(n) and parts[0][0] >= 0:
        return _power_range(parts[0], parts[1][0])
    return None


def _exponential_range(power: Expr, n: Symbol, start: int, value: Callable[[Expr], arb]) -> _Range | None:
    slope = power.exp.diff(n)
    if slope.has(n):
        return None
    step, first = value(power.base**slope), value(power.base) ** value(power.exp.xreplace({n: sympy.Integer(start)}))
    return (arb(0), first) if step <= 1 else (first, None) if step >= 1 else None


def _power_range(base: _Range, exponent: arb) -> _Range | None:
    low, high = base
    if exponent > 0:
        return low**exponent if low > 0 else arb(0), None if high is None else high**exponent
    if exponent < 0:
        return arb(0) if high is None else high**exponent, low**exponent if low > 0 else None
    return None


def _product_range(parts: list[_Range]) -> _Range | None:
    negative = [part for part in parts if not part[0] >= 0]
    low, high = arb(1), arb(1)
    bounded = True
    for below, above in parts:
        low, high, bounded = low * below, high if above is None else high * above, bounded and above is not None
    if not negative:
        return low, high if bounded else None
    # One negative constant, as in 1 - 2^(-n), turns the range round.
    is_constant = negative[0][1] is not None and negative[0][1] < 0 and negative[0][0].overlaps(negative[0][1])
    return (high, low) if len(negative) == 1 and is_constant and bounded else None
