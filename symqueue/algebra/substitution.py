"""Putting values into an expression without building numbers that nobody can read."""

from collections.abc import Mapping

import sympy
from sympy import Basic, Expr, Product, Sum

from symqueue.algebra.factorials import Binomial, Factorial

LARGE_COUNT = 200  # of servers or places
_WRITTEN_OUT = 12
_LARGEST_BITS = 1_000
_LARGEST_FACTORIAL = 100


class Unworked(sympy.UnevaluatedExpr):
    """The exponent of a power that is too large to work out. SymPy would still try to, if it took it for a number."""

    is_number = False
    is_commutative = True


def substituted(expr: Basic, values: Mapping[Basic, Expr], write_out: bool = False) -> Basic:
    """The expression at the values, with large powers left as powers. `write_out` turns short sums into their terms."""
    if expr in values:
        return values[expr]
    if not expr.args:
        return expr
    if isinstance(expr, Sum | Product):
        return _accumulated(expr, values, write_out)
    if isinstance(expr, sympy.Piecewise):
        # A case that does not apply may well be 0/0.
        cases = [
            (value, condition) for value, old in expr.args if (condition := substituted(old, values)) != sympy.false
        ]
        return sympy.Piecewise(*((substituted(value, values, write_out), condition) for value, condition in cases))
    parts = [substituted(part, values, write_out) for part in expr.args]
    if expr.is_Pow:
        return _power(*parts)
    return expr if parts == list(expr.args) else expr.func(*parts)


def _accumulated(expr: Sum | Product, values: Mapping[Basic, Expr], write_out: bool) -> Expr:
    *inner, (index, low, high) = expr.limits
    term = expr.func(expr.function, *inner) if inner else expr.function
    low, high = substituted(low, values), substituted(high, values)
    outside = {symbol: value for symbol, value in values.items() if symbol != index}
    if (high - low).is_Integer and high - low < (_WRITTEN_OUT if write_out else 1):
        terms = (substituted(term, {**outside, index: low + step}, write_out) for step in range(high - low + 1))
        return (sympy.Add if isinstance(expr, Sum) else sympy.Mul)(*terms)
    return expr.func(substituted(term, outside, write_out), (index, low, high))


def _power(base: Expr, exponent: Expr) -> Expr:
    number, _ = base.as_coeff_Mul()
    bits = (max(abs(number.p), number.q) - 1).bit_length() if number.is_Rational else 0
    if exponent.is_Rational and base != 1 and (abs(exponent) > LARGE_COUNT or bits * abs(exponent) > _LARGEST_BITS):
        return base ** (sympy.sign(exponent) * Unworked(abs(exponent)))
    return base**exponent


def in_plain_sympy(expr: Basic) -> Basic:
    """The expression with SymPy's own factorials and binomials, worked out unless they are huge."""

    def plain(call: Basic) -> Basic:
        if isinstance(call, Unworked):
            return sympy.UnevaluatedExpr(*call.args)
        function = sympy.factorial if isinstance(call, Factorial) else sympy.binomial
        return function(
            *call.args, evaluate=not any(part.is_Integer and part > _LARGEST_FACTORIAL for part in call.args)
        )

    return expr.replace(lambda part: isinstance(part, Factorial | Binomial | Unworked), plain)
