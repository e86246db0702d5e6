"""Numbers that are right to every digit shown.

Arithmetic is exact while the fractions are short, and goes on in Arb's balls, which bound their own error.
The precision is raised until the ball is narrow enough.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import lru_cache, reduce
from itertools import count, islice
from typing import Any

import flint
import sympy
from flint import arb, fmpq, fmpq_poly
from sympy import Basic, Expr, Product, Sum, Symbol, oo
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symqueue import limits
from symqueue.algebra.tails import monotone_bound, rational_bound
from symqueue.algebra.terms import factor_ratio, polynomial_part, term_ratio

Number = Any  # fmpq or arb
Scope = Mapping[Symbol, Number]
# What a named quantity stands for: its formula, and the symbols that take its indices.
Definitions = Callable[[AppliedUndef], tuple[Expr, tuple[Symbol, ...]]]

_PRECISIONS = (128, 512, 2048, 8192, 32768)
_EXACT_BITS = 12_000  # Python declines to print a much longer number
_EXACT_FACTORIAL = 1_000
_EXACT_TERMS = 250
_FEW_TERMS = 20
_SLOW_TERMS = 50_000  # of a series whose terms are not found by a rational recurrence
_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
_COMPARISONS |= {">": operator.gt, ">=": operator.ge}


class UncertainDigits(ArithmeticError):
    """The digits could not be made certain. The message says why."""


class Calculator:
    """Evaluates expressions at the given values, and remembers its sums and named quantities."""

    def __init__(self, values: Mapping[Symbol, Expr], definitions: Definitions | None = None) -> None:
        """A value may be an expression in the ones before it."""
        self._values, self._definitions = values, definitions
        self._levels: dict[int, _Level] = {}

    def number(self, expr: Expr, good_bits: int = 85) -> Number:
        """A fraction, or a ball that is narrow enough."""
        for bits in _PRECISIONS:
            with flint.ctx.workprec(bits):
                if bits not in self._levels:
                    self._levels[bits] = _Level(self._values, self._definitions)
                value = self._levels[bits].value(expr, {})
            if isinstance(value, fmpq) or (value.is_finite() and value.rel_accuracy_bits() > good_bits):
                return value
        raise UncertainDigits("it cannot be told from 0 or from 0/0")

    def decimal(self, expr: Expr, digits: int) -> Decimal:
        """The value, rounded to at most 24 digits."""
        value = self.number(expr)
        with flint.ctx.workprec(_PRECISIONS[0]):
            return Decimal(0) if value == 0 else Decimal((arb(value) * 1).mid().str(digits, radius=False, more=True))

    def estimate(self, expr: Expr) -> sympy.Rational:
        """A number near the value whose sign is certain. It needs few digits, so it is quicker."""
        value = self.number(expr, good_bits=1)
        mantissa, exponent = arb(value).mid().man_exp()
        return sympy.Integer(int(mantissa)) * sympy.Integer(2) ** max(int(exponent), -_EXACT_BITS)

    def fraction(self, expr: Expr) -> sympy.Rational | None:
        """The exact value, if it is a fraction of a size that can be printed."""
        value = self.number(expr)
        return sympy.Rational(int(value.p), int(value.q)) if isinstance(value, fmpq) else None


def _settled(value: Number) -> Number:
    return arb(value) if isinstance(value, fmpq) and value.height_bits() > _EXACT_BITS else value


def _whole(value: Number) -> int | None:
    return int(value.p) if isinstance(value, fmpq) and value.q == 1 else None


def _product(factors: list[Number]) -> Number:
    is_zero = any(isinstance(factor, fmpq) and factor == 0 for factor in factors)
    return fmpq(0) if is_zero and all(arb(f).is_finite() for f in factors) else _settled(reduce(operator.mul, factors))


def _power(base: Number, exponent: Number) -> Number:
    whole = _whole(exponent)
    if isinstance(base, fmpq) and whole is not None:
        if base in (0, 1):
            return fmpq(1) if whole == 0 or base == 1 else base**whole
        if base.height_bits() * abs(whole) <= _EXACT_BITS:
            return base**whole
    return arb(base) ** (arb(exponent) if whole is None else whole)


def _factorial(value: Number) -> Number:
    whole = _whole(value)
    if whole is not None and 0 <= whole <= _EXACT_FACTORIAL:
        return fmpq(flint.fmpz.fac_ui(whole))
    return (arb(value) + 1).gamma()


def _binomial(top: Number, bottom: Number) -> Number:
    whole = _whole(bottom)
    if whole is not None and 0 <= whole <= _EXACT_FACTORIAL:
        return _product([fmpq(1), *((top - i) / (i + 1) for i in range(whole))])
    return _factorial(top) / (_factorial(bottom) * _factorial(top - bottom))


@lru_cache(maxsize=1024)
def _letters(expr: Basic) -> frozenset[Symbol]:
    return frozenset(expr.free_symbols)


class _Level:
    """All work at one precision."""

    def __init__(self, values: Mapping[Symbol, Expr], definitions: Definitions | None) -> None:
        self.definitions = definitions
        self.known: dict[Any, Any] = {}
        self.values: dict[Symbol, Number] = {}
        for symbol, value in values.items():
            self.values[symbol] = self.value(value, {})

    def value(self, expr: Basic, scope: Scope) -> Number:
        """`scope` holds the indices of the sums and quantities that the expression is inside."""
        if expr.is_Symbol:
            return scope[expr] if expr in scope else self.values[expr]
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if isinstance(expr, sympy.Piecewise):
            return self.value(next(value for value, condition in expr.args if self.holds(condition, scope)), scope)
        if isinstance(expr, Sum | Product):
            return self.accumulated(expr, scope)
        if isinstance(expr, sympy.hyper):
            return self.remembered(expr, scope, lambda: self.hypergeometric(expr, scope))
        parts = [self.value(part, scope) for part in expr.args]
        if isinstance(expr, AppliedUndef) and self.definitions:
            return self.quantity(*self.definitions(expr), parts)
        return _apply(expr, parts)

    def quantity(self, formula: Expr, symbols: tuple[Symbol, ...], indices: list[Number]) -> Number:
        scope = dict(zip(symbols, indices, strict=False))
        return self.remembered(formula, scope, lambda: self.value(formula, scope))

    def remembered(self, expr: Basic, scope: Scope, compute: Callable[[], Any], tag: Any = None) -> Any:
        key = (expr, tag, frozenset((name, str(scope[name])) for name in _letters(expr) if name in scope))
        if key not in self.known:
            self.known[key] = compute()
        return self.known[key]

    def holds(self, condition: Basic, scope: Scope) -> bool:
        if isinstance(condition, Relational):
            gap = self.value(condition.lhs, scope) - self.value(condition.rhs, scope)
            if isinstance(gap, arb) and 0 in gap:
                raise UncertainDigits("it lies too near to the border between two cases")
            return bool(_COMPARISONS[condition.rel_op](gap, 0))
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(self.holds(c, scope) for c in condition.args)
        return bool(condition)

    def accumulated(self, expr: Sum | Product, scope: Scope) -> Number:
        *inner, (n, low, high) = expr.limits
        term = expr.func(expr.function, *inner) if inner else expr.function
        outside = {symbol: value for symbol, value in scope.items() if symbol != n}
        first = int(self.value(low, scope).p)
        if high is oo:
            return self.remembered(expr, scope, lambda: self.infinite(term, n, first, outside))
        length = int(self.value(high, scope).p) - first + 1
        if length > limits.SUM_TERMS:
            raise UncertainDigits(
                f"it has a sum of {length:,} terms, past the limit of {limits.SUM_TERMS:,}. Make the model smaller"
            )
        if isinstance(expr, Sum) and length > _FEW_TERMS and not _letters(high) & scope.keys():
            terms = self.terms(term, n, first, outside, exact=length <= _EXACT_TERMS)
            return self.remembered(expr, scope, lambda: _total(islice(terms, length)))
        # An inner sum is asked for again with each longer range, so its running totals are kept.
        totals = self.remembered(term, outside, lambda: [fmpq(isinstance(expr, Product))], (type(expr), n, first))
        combine = operator.add if isinstance(expr, Sum) else operator.mul
        while len(totals) <= length:
            value = self.value(term, {**outside, n: fmpq(first + len(totals) - 1)})
            totals.append(_settled(combine(totals[-1], value)))
        return totals[max(length, 0)]

    def terms(self, term: Expr, n: Symbol, first: int, scope: Scope, exact: bool) -> Iterator[Number]:
        """The terms from `first` on: each from the one before, if their ratio is rational."""
        factor, core = polynomial_part(term, n)
        ratio = None if core.has(Sum, AppliedUndef, sympy.Piecewise) else self.rational(term_ratio(core, n), n, scope)
        weight = self.rational(factor, n, scope)
        if ratio is None or weight is None:
            yield from (self.value(term, {**scope, n: fmpq(index)}) for index in count(first))
            return
        top, bottom = ratio[0].numer() * ratio[1].denom(), ratio[1].numer() * ratio[0].denom()
        value = self.value(core, {**scope, n: fmpq(first)}) / (weight[1][0] * weight[0].denom())
        polynomial = weight[0].numer()
        value = value if exact else arb(value)
        for index in count(first):
            yield value * polynomial(index)
            value = value * top(index) / bottom(index)
            if exact:
                value = _settled(value)

    def rational(self, expr: Expr, n: Symbol, scope: Scope) -> tuple[fmpq_poly, fmpq_poly] | None:
        """The numerator and denominator, if they are polynomials in n with exact coefficients."""
        parts = expr.as_numer_denom()
        if not all(part.is_polynomial(n) for part in parts):
            return None
        rows = [[self.value(c, scope) for c in reversed(sympy.Poly(part, n).all_coeffs())] for part in parts]
        exact = all(isinstance(coefficient, fmpq) for row in rows for coefficient in row)
        return (fmpq_poly(rows[0]), fmpq_poly(rows[1])) if exact else None

    def infinite(self, term: Expr, n: Symbol, first: int, scope: Scope) -> arb:
        """Terms are added until a geometric series that bounds the rest is too small to matter."""
        ratios = (sympy.Mul.make_args(factor_ratio(part, n)) for part in sympy.Mul.make_args(term))
        factors = [(part, self.rational(part, n, scope)) for ratio in ratios for part in ratio]
        top, bottom = (reduce(operator.mul, (r[side] for _, r in factors if r), fmpq_poly([1])) for side in (0, 1))
        others = sympy.Mul(*(part for part, rational in factors if rational is None))
        most = limits.SUM_TERMS if others == 1 else _SLOW_TERMS
        terms, total = self.terms(term, n, first, scope, exact=False), arb(0)
        done, batch = 0, _FEW_TERMS
        while done < most:
            *head, last = islice(terms, batch)
            total += _total(iter([*head, last]))
            done, batch = done + batch, min(batch + batch // 2, _SLOW_TERMS)
            start = first + done - 1
            bounds = rational_bound(top, bottom, start), monotone_bound(others, n, start, self.ball_in(scope))
            if bounds[0] is not None and bounds[1] is not None and (ratio := bounds[0] * bounds[1]) < 1:
                tail = abs(last * ratio / (1 - ratio)).upper()
                if tail <= abs(total).upper() * arb(2) ** -flint.ctx.prec:
                    return total + arb(0, tail)
        raise UncertainDigits(f"its series has not settled after {most:,} terms")

    def ball_in(self, scope: Scope) -> Callable[[Expr], arb]:
        return lambda constant: arb(self.value(constant, scope))

    def hypergeometric(self, expr: sympy.hyper, scope: Scope) -> arb:
        if len(expr.ap) <= len(expr.bq):
            # Arb's own method needs a precision as large as the argument.
            i, j = sympy.Dummy(integer=True), sympy.Dummy(integer=True)
            above, below = (sympy.Mul(*(shift + i for shift in shifts)) for shifts in (expr.ap, [*expr.bq, 1]))
            return self.infinite(Product(expr.argument * above / below, (i, 0, j - 1)), j, 0, scope)
        ball = self.ball_in(scope)
        a, b, x = [*map(ball, expr.ap)], [*map(ball, expr.bq)], ball(expr.argument)
        if x == 1 and len(b) == 1:  # Gauss's sum
            return b[0].gamma() * (b[0] - a[0] - a[1]).gamma() * (b[0] - a[0]).rgamma() * (b[0] - a[1]).rgamma()
        if x == 1:
            raise UncertainDigits("its series converges too slowly")
        return x.hypgeom(a, b)


def _total(terms: Iterator[Number]) -> Number:
    total = fmpq(0)
    for term in terms:
        total = _settled(total + term)
        if isinstance(total, arb):
            return sum(terms, total)
    return total


def _apply(expr: Basic, parts: list[Number]) -> Number:
    if expr.is_Add:
        return _settled(reduce(operator.add, parts))
    if expr.is_Mul:
        return _product(parts)
    if expr.is_Pow:
        return _power(*parts)
    if isinstance(expr, sympy.UnevaluatedExpr):
        return parts[0]
    match expr:
        case sympy.factorial():
            return _factorial(*parts)
        case sympy.binomial():
            return _binomial(*parts)
        case sympy.exp():
            return fmpq(1) if parts[0] == 0 else arb(parts[0]).exp()
        case sympy.log():
            return arb(parts[0]).log()
        case sympy.Min() | sympy.Max() if all(isinstance(part, fmpq) for part in parts):
            return (min if isinstance(expr, sympy.Min) else max)(parts)
        case sympy.floor() | sympy.ceiling() if isinstance(parts[0], fmpq):
            return fmpq(parts[0].floor() if isinstance(expr, sympy.floor) else parts[0].ceil())
    if expr is sympy.E:
        return arb(1).exp()
    raise UncertainDigits(f"{expr} cannot be evaluated")
