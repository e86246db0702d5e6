"""Rational functions on FLINT, and the way to them from SymPy and back."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cmp_to_key, reduce
from operator import add, mul

import sympy
from flint import fmpz_mpoly_ctx

from symqueue import limits
from symqueue.algebra.elimination.polynomials import (
    FACTOR_UP_TO,
    Polynomial,
    Row,
    TooLarge,
    bulk,
    cancel,
    check_total,
    factors,
    lcm,
    product,
    quotient,
)
from symqueue.algebra.elimination.progress import tracked

_SYMPY_ORDER = cmp_to_key(sympy.Basic.compare)


@dataclass(frozen=True)
class Ratio:
    """A rational function in lowest terms. `Ratio.of` brings it to them."""

    numerator: Polynomial
    denominator: Polynomial

    @staticmethod
    def of(numerator: Polynomial, denominator: Polynomial) -> "Ratio":
        numerator, denominator = cancel(numerator, denominator)
        if denominator.leading_coefficient() < 0:
            return Ratio(-numerator, -denominator)
        return Ratio(numerator, denominator)

    @staticmethod
    def whole(polynomial: Polynomial) -> "Ratio":
        return Ratio(polynomial, polynomial.context().constant(1))

    def __add__(self, other: "Ratio") -> "Ratio":
        mine, theirs = cancel(self.denominator, other.denominator)
        numerator = product(self.numerator, theirs) + product(other.numerator, mine)
        return Ratio.of(numerator, product(self.denominator, theirs))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.numerator, self.denominator)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(product(self.numerator, other.numerator), product(self.denominator, other.denominator))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        if not other:
            raise ZeroDivisionError
        return self * Ratio(other.denominator, other.numerator)

    def __pow__(self, exponent: int) -> "Ratio":
        return Ratio(self.numerator**exponent, self.denominator**exponent)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    @property
    def terms(self) -> int:
        return len(self.numerator) + len(self.denominator)

    @property
    def bits(self) -> int:
        """The length of the longest number in it."""
        return max(int(number.bit_length()) for part in (self.numerator, self.denominator) for number in part.coeffs())


_Operation = Callable[[Ratio, Ratio], Ratio]


def over_one_denominator(ratios: Mapping[int, Ratio]) -> tuple[Row, Polynomial]:
    """The numerators of one or more ratios over their least common denominator, and that denominator."""
    common = lcm(ratio.denominator for ratio in tracked(ratios.values(), "Finding the denominator", least=100))
    numerators, held = {}, 0
    for key, ratio in tracked(ratios.items(), "Multiplying out", least=100):
        numerators[key] = product(ratio.numerator, quotient(common, ratio.denominator))
        check_total(held := held + bulk(numerators[key]))
    return numerators, common


class Field:
    """The rational functions in which some expressions lie.

    A part that is not rational, such as a root or a minimum, counts as one more variable.
    """

    def __init__(self, expressions: Iterable[sympy.Expr]) -> None:
        found = {variable for expression in set(expressions) for variable in _variables(expression)}
        self.variables = sorted(found, key=sympy.default_sort_key)
        if len(found) > limits.POLYNOMIAL_VARIABLES:
            raise TooLarge(f"{len(found):,} symbols and roots are past the limit of {limits.POLYNOMIAL_VARIABLES}")
        self.is_plain = all(variable.is_Symbol for variable in found)  # with no root or minimum among the variables
        self.ring = fmpz_mpoly_ctx.get(("x", len(self.variables)), "lex")
        one = self.ring.constant(1)
        self.zero, self.one = Ratio(self.ring.constant(0), one), Ratio(one, one)
        self._ratios = {variable: Ratio(x, one) for variable, x in zip(self.variables, self.ring.gens(), strict=True)}

    def ratio(self, expression: sympy.Expr) -> Ratio:
        """The expression as a member of the field. Raises ZeroDivisionError if it divides by a hidden zero."""
        if expression not in self._ratios:
            self._ratios[expression] = self._convert(expression)
        return self._ratios[expression]

    def evaluate(self, formula: sympy.Expr, known: Mapping[sympy.Expr, Ratio]) -> Ratio:
        """A rational formula with members of the field, however long, put in for some of its symbols."""
        if formula in known:
            return known[formula]
        if not formula.has(*known):
            return self.ratio(formula)
        return self._apply(formula, lambda part: self.evaluate(part, known), add, mul)

    def adopt(self, ratio: Ratio, home: "Field") -> Ratio:
        """A member of a field with fewer variables, as a member of this one."""
        if home.variables == self.variables:
            return ratio
        places = {index: self.variables.index(variable) for index, variable in enumerate(home.variables)}
        return Ratio(*(part.project_to_context(self.ring, places) for part in (ratio.numerator, ratio.denominator)))

    def _convert(self, expression: sympy.Expr) -> Ratio:
        if expression.is_Rational:
            return Ratio(self.ring.constant(expression.p), self.ring.constant(expression.q))
        return self._apply(expression, self.ratio, _small_sum, _small_product)

    def _apply(
        self, node: sympy.Expr, convert: Callable[[sympy.Expr], Ratio], plus: _Operation, times: _Operation
    ) -> Ratio:
        if not node.is_Pow:
            return reduce(plus if node.is_Add else times, map(convert, node.args))
        if abs(node.exp) > limits.EXPONENT:
            raise TooLarge(f"a power would pass the limit of {limits.EXPONENT:,}")
        base = convert(node.base) if node.exp > 0 else self.one / convert(node.base)
        return reduce(times, [base] * abs(int(node.exp)))

    def expression(self, ratio: Ratio) -> sympy.Expr:
        """The ratio as a SymPy fraction, factored where it is short."""
        above, top = self._factors(ratio.numerator)
        below, bottom = self._factors(ratio.denominator)
        number = sympy.Rational(above, below)
        if ratio.terms <= FACTOR_UP_TO or not self.is_plain:
            rest = sympy.Mul(*(base**power for base, power in top), *(base**-power for base, power in bottom))
            # SymPy would multiply a number into a lone sum.
            return sympy.Mul(number, rest, evaluate=False) if rest.is_Add and number != 1 else number * rest
        powers = [*top, *((base, -power) for base, power in bottom)]
        parts = [base if power == 1 else sympy.Pow(base, power, evaluate=False) for base, power in powers]
        return sympy.Mul(*[number] * (number != 1), *sorted(parts, key=_SYMPY_ORDER), evaluate=False)

    def _factors(self, polynomial: Polynomial) -> tuple[int, list[tuple[sympy.Expr, int]]]:
        number, powers = factors(polynomial)
        return number, [(self.expanded(base), exponent) for base, exponent in powers]

    def expanded(self, polynomial: Polynomial) -> sympy.Expr:
        """The polynomial in SymPy, multiplied out.

        It equals what SymPy's own arithmetic gives, which takes ten times as long to find that nothing simplifies.
        """
        degrees = zip(self.variables, polynomial.degrees(), strict=True)
        powers = [[variable**power for power in range(degree + 1)] for variable, degree in degrees]
        terms = [
            (int(coefficient), [powers[index][power] for index, power in enumerate(monomial) if power])
            for monomial, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
        ]
        if not self.is_plain:
            return sympy.Add(*(sympy.Mul(coefficient, *parts) for coefficient, parts in terms))
        in_order = sorted((power for row in powers for power in row[1:]), key=_SYMPY_ORDER)
        rank = {id(power): place for place, power in enumerate(in_order)}
        constant, products = [], []
        # Nearly SymPy's order already, so that the last sort needs few of its slow comparisons.
        for coefficient, parts in sorted(terms, key=lambda term: (len(term[1]) + (term[0] != 1), term[0])):
            if parts:
                number = [sympy.Integer(coefficient)] * (coefficient != 1)
                products.append(sympy.Mul._from_args((*number, *sorted(parts, key=lambda f: rank[id(f)])), True))
            else:
                constant.append(sympy.Integer(coefficient))
        return sympy.Add._from_args((*constant, *sorted(products, key=_SYMPY_ORDER)), True)


def _variables(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    if expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer):
        for part in expression.args:
            yield from _variables(part)
    elif not expression.is_Rational:
        yield expression


def _small_product(a: Ratio, b: Ratio) -> Ratio:
    return Ratio.of(
        product(a.numerator, b.numerator, limits.CHAIN_RATE_TERMS),
        product(a.denominator, b.denominator, limits.CHAIN_RATE_TERMS),
    )


def _small_sum(a: Ratio, b: Ratio) -> Ratio:
    total = a + b
    if total.terms > limits.CHAIN_RATE_TERMS:
        raise TooLarge(f"a polynomial would pass the limit of {limits.CHAIN_RATE_TERMS:,} terms")
    return total
