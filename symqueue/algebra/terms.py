"""The term of a series: its value at one index, and the ratio of one term to the one before."""

from dataclasses import dataclass
from functools import lru_cache

import sympy
from sympy import Expr, Product, S, Symbol

from symqueue.algebra.factorials import with_binomials
from symqueue.algebra.tidy import factored, merged, tidy

WRITTEN_OUT = 4  # a sum or product of no more terms is shorter without its sign


def at(term: Expr, n: Symbol, index: Expr | int) -> Expr:
    """The term at that index, with short products written out."""
    value = term.xreplace({n: S(index)})
    for product in value.atoms(Product):
        ((i, low, high),) = product.limits
        if (high - low).is_Integer and high - low < WRITTEN_OUT:
            factors = (product.function.xreplace({i: low + step}) for step in range(high - low + 1))
            value = value.xreplace({product: sympy.Mul(*factors)})
    return merged(with_binomials(value))


def polynomial_part(term: Expr, n: Symbol) -> tuple[Expr, Expr]:
    """The factors that are polynomials in n, and the others."""
    parts = sympy.sift(sympy.Mul.make_args(term), lambda part: bool(part.has(n) and part.is_polynomial(n)), binary=True)
    return sympy.Mul(*parts[0]), sympy.Mul(*parts[1])


@lru_cache(maxsize=512)
def term_ratio(term: Expr, n: Symbol) -> Expr:
    """t(n+1) / t(n)."""
    return tidy(sympy.Mul(*(factor_ratio(factor, n) for factor in sympy.Mul.make_args(term))))


def factor_ratio(factor: Expr, n: Symbol) -> Expr:
    """The same for one factor of a term, as it comes."""
    if n not in factor.free_symbols:
        return S.One
    base, exponent = factor.as_base_exp()
    if n not in base.free_symbols:
        return base ** sympy.expand(exponent.xreplace({n: n + 1}) - exponent)
    if exponent != 1 and n not in exponent.free_symbols:
        return term_ratio(base, n) ** exponent
    if isinstance(factor, sympy.factorial) and factor.args[0].diff(n) in (1, -1):
        return _factorial_ratio(factor.args[0], n)
    if isinstance(factor, sympy.binomial):
        top, bottom = factor.args
        return _factorial_ratio(top, n) / (_factorial_ratio(bottom, n) * _factorial_ratio(top - bottom, n))
    if isinstance(factor, Product) and not factor.function.has(n) and factor.limits[0][2].diff(n) == 1:
        ((i, _, high),) = factor.limits
        return factor.function.xreplace({i: high + 1})
    return factor.xreplace({n: n + 1}) / factor


def _factorial_ratio(argument: Expr, n: Symbol) -> Expr:
    return {0: S.One, 1: argument + 1, -1: 1 / argument}[int(argument.diff(n))]


@dataclass(frozen=True)
class LinearFactors:
    """constant * prod(n + a for a in above) / prod(n + b for b in below) * rest"""

    constant: Expr
    above: tuple[Expr, ...]
    below: tuple[Expr, ...]
    rest: Expr


def linear_factors(ratio: Expr, n: Symbol) -> LinearFactors:
    """The ratio split into its factors of degree one in n, and the others."""
    constant, rest = S.One, S.One
    above: list[Expr] = []
    below: list[Expr] = []
    for factor in sympy.Mul.make_args(factored(ratio)):
        base, exponent = factor.as_base_exp()
        if not factor.has(n):
            constant *= factor
        elif exponent.is_Integer and base.is_polynomial(n) and not (slope := base.diff(n)).has(n):
            constant *= slope**exponent
            (above if exponent > 0 else below).extend([sympy.expand(base.xreplace({n: 0}) / slope)] * abs(exponent))
        else:
            rest *= factor
    return LinearFactors(tidy(constant), tuple(above), tuple(below), rest)
