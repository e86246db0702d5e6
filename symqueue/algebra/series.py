"""Sums by named rules. A term is classified by the ratio t(j+1)/t(j).

A polynomial factor P(j) is met by differentiation: if G(x) is the sum of t(j) = u(j) x^j, then the sum of
j(j-1)...(j-k+1) t(j) is x^k times the kth derivative of G.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import product

import sympy
from sympy import Expr, S, Sum, Symbol, oo

from symqueue.algebra.terms import WRITTEN_OUT, at, linear_factors, term_ratio
from symqueue.algebra.tidy import merged, termwise, tidy

X = sympy.Dummy("x", positive=True)
_SKIPPED_TERMS = 6


@dataclass(frozen=True)
class Shape:
    """The sum over j = 0..last of t(j), where t(0) = 1 and t(j+1)/t(j) = x prod(j + above) / prod(j + below)."""

    x: Expr
    above: tuple[Expr, ...]
    below: tuple[Expr, ...]
    last: Expr


@dataclass(frozen=True)
class Series:
    """A sum, and how it was done."""

    rule: str  # a key of RULES, or written_out, powers, kept (finite, with no neat form) or no_rule
    value: Expr
    first: Expr = S.One  # the factor that is taken out
    x: Expr = S.One
    generating: Expr = S.One  # G, in X
    derivatives: tuple[Expr, ...] = ()  # the coefficient of x^k times the kth derivative
    hidden: Expr = S.One  # a polynomial factor of the term itself, which G leaves out

    @property
    def is_elementary(self) -> bool:
        return self.rule not in ("kept", "no_rule", "hypergeometric")


def _geometric(shape: Shape) -> Expr | None:
    return 1 / (1 - X) if not shape.above and not shape.below and shape.last is oo else None


def _finite_geometric(shape: Shape) -> Expr | None:
    return (1 - X ** (shape.last + 1)) / (1 - X) if not shape.above and not shape.below else None


def _exponential(shape: Shape) -> Expr | None:
    if shape.above or len(shape.below) != 1 or shape.last is not oo or shape.below[0] not in range(1, _SKIPPED_TERMS):
        return None
    skipped = int(shape.below[0]) - 1
    head = sum(X**i / sympy.factorial(i) for i in range(skipped))
    return sympy.factorial(skipped) / X**skipped * (sympy.exp(X) - head)


def _binomial(shape: Shape) -> Expr | None:
    return (1 + X) ** shape.last if shape.above == (-shape.last,) and shape.below == (1,) else None


def _negative_binomial(shape: Shape) -> Expr | None:
    fits = len(shape.above) == 1 and shape.below == (1,) and shape.last is oo
    return (1 - X) ** -shape.above[0] if fits else None


def _logarithmic(shape: Shape) -> Expr | None:
    if len(shape.above) != 1 or shape.below != (shape.above[0] + 1,) or shape.last is not oo:
        return None
    if (start := shape.above[0]) not in range(1, _SKIPPED_TERMS):
        return None
    return start / X**start * (-sympy.log(1 - X) - sum(X**i / i for i in range(1, start)))


def _hypergeometric(shape: Shape) -> Expr | None:
    if shape.last is not oo:
        return None
    above, below = list(shape.above), list(shape.below)
    if 1 in below:
        below.remove(1)
    else:
        above.insert(0, S.One)
    return sympy.hyper(above, below, X)


# The first rule that fits is used. Each gives G(X), or None.
RULES: dict[str, Callable[[Shape], Expr | None]] = {
    "geometric": _geometric,
    "finite_geometric": _finite_geometric,
    "exponential": _exponential,
    "binomial": _binomial,
    "negative_binomial": _negative_binomial,
    "logarithmic": _logarithmic,
    "hypergeometric": _hypergeometric,
}


def summed(factor: Expr, term: Expr, n: Symbol, low: Expr, high: Expr, not_one: Collection[Expr] = ()) -> Series:
    """The sum of factor * term over n = low..high. An infinite sum must be known to converge.

    A finite geometric series is summed only if its ratio is 1 or is among those known to be `not_one`.
    """
    if _is_short(low, high):
        terms = (at(factor, n, low + step) * at(term, n, low + step) for step in range(high - low + 1))
        return Series("written_out", sympy.Add(*map(merged, terms)))
    whole = Sum(merged(factor * term), (n, low, high))
    unsummed = Series("no_rule" if high is oo else "kept", whole)
    if not factor.is_polynomial(n):
        factor, term = S.One, merged(factor * term)
    first = at(term, n, low)
    if first == 0 or (found := _shape(term, n, low, high)) is None:
        return unsummed
    shape, hidden = found
    polynomial = sympy.expand(hidden * factor.xreplace({n: n + low}))
    coefficients = _falling_coefficients(polynomial, n)
    if shape == Shape(S.One, (), (), shape.last) and high is not oo:
        total = sum(c * sympy.ff(shape.last + 1, k + 1) / (k + 1) for k, c in enumerate(coefficients))
        return Series("powers", tidy(first * sympy.expand_func(total)), first)
    rule, generating = next(((name, g) for name, rule in RULES.items() if (g := rule(shape)) is not None), ("", None))
    if generating is None or (rule == "finite_geometric" and shape.x not in not_one):
        return unsummed
    x = -shape.x if rule == "binomial" else shape.x
    if x == 1 and high is oo and len(shape.above) == len(shape.below):
        rule, generating = "hypergeometric", _hypergeometric(shape) or generating  # the closed forms are 0/0 there
    parts = [c * X**k * generating.diff(X, k) for k, c in enumerate(coefficients) if c != 0]
    value = sympy.Add(*(tidy(first * tidy(part).xreplace({X: x})) for part in parts))
    return Series(rule, termwise(value), first, x, generating, coefficients, hidden)


def geometric_ratio(term: Expr, n: Symbol, low: Expr, high: Expr) -> Expr | None:
    """The ratio x, if the sum is a finite geometric series, whose closed form breaks at x = 1."""
    found = None if high is oo or _is_short(low, high) else _shape(term, n, low, high)
    return found[0].x if found and not found[0].above and not found[0].below and found[0].x != 1 else None


def _is_short(low: Expr, high: Expr) -> bool:
    return bool((high - low).is_Integer and high - low < WRITTEN_OUT)


def _shape(term: Expr, n: Symbol, low: Expr, high: Expr) -> tuple[Shape, Expr] | None:
    """The shape of the sum, and the polynomial factor of the term, which the shape leaves out."""
    factors = linear_factors(term_ratio(term, n), n)
    if factors.rest != 1:
        return None
    above, below = ([sympy.expand(shift + low) for shift in shifts] for shifts in (factors.above, factors.below))
    polynomial = S.One
    for a, b in product(tuple(above), tuple(below)):
        is_negative_binomial = above == [a] and below == [1] and high is oo
        if a in above and b in below and a - b in range(1, _SKIPPED_TERMS) and not is_negative_binomial:
            above.remove(a)
            below.remove(b)
            polynomial *= sympy.Mul(*((n + b + i) / (b + i) for i in range(a - b)))
    return Shape(factors.constant, tuple(above), tuple(below), high if high is oo else high - low), polynomial


def _falling_coefficients(polynomial: Expr, n: Symbol) -> tuple[Expr, ...]:
    """The c_k of polynomial = sum of c_k n(n-1)...(n-k+1), by Newton's forward differences."""
    coefficients: list[Expr] = []
    while polynomial != 0:
        coefficients.append(tidy(polynomial.xreplace({n: S.Zero}) / sympy.factorial(len(coefficients))))
        polynomial = sympy.expand(polynomial.xreplace({n: n + 1}) - polynomial)
    return tuple(coefficients)
