"""Cancel and factor, as one does by hand. `simplify` is slow, and takes rho^(K+1) and sums apart."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cmp_to_key, lru_cache
from itertools import combinations
from typing import Any

import flint
import sympy
from sympy import Expr, S

# Powers in between are kept whole if that is shorter, so that 1 - rho^9 is not split into its factors.
_LOW_POWER, _HIGH_POWER = 3, 12
_MOST_OPERATIONS = 250


# SymPy's usual sort key evaluates every number it meets, which for a long sum takes minutes.
in_order = cmp_to_key(sympy.Basic.compare)


def size(expr: sympy.Basic) -> int:
    """About how many signs and letters it takes to write."""
    return sum(map(size, expr.args)) + (not expr.is_Mul) if expr.args else int(expr is not S.NegativeOne)


def shortest(*forms: Expr) -> Expr:
    """The first of the shortest."""
    return min(forms, key=size)


def merged(product: Expr) -> Expr:
    """The product with each base written once: a^c a^(n-c) is a^n."""
    coefficient, rest = product.as_coeff_Mul()
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for factor in sympy.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        exponents[base] += exponent
    return sympy.Mul(coefficient, *(base**exponent for base, exponent in exponents.items()))


@lru_cache(maxsize=2048)
def tidy(expr: Expr) -> Expr:
    """The expression as one fraction in lowest terms, factored."""
    if expr.is_Atom or size(expr) > _MOST_OPERATIONS:
        return expr
    has_middling = any(
        _LOW_POWER < abs(power.exp) <= _HIGH_POWER for power in expr.atoms(sympy.Pow) if power.exp.is_Integer
    )
    return shortest(*(_Ring(expr, low).factored(expr) for low in [_LOW_POWER, _HIGH_POWER][: 1 + has_middling]))


def factored(expr: Expr) -> Expr:
    """The expression in irreducible factors, whether or not that is short."""
    return _Ring(expr, _HIGH_POWER, joins=False).factored(expr)


def termwise(expr: Expr) -> Expr:
    """The shorter of one tidy fraction and a sum of them."""
    terms = sympy.Add(*map(tidy, sympy.Add.make_args(expr)))
    return shortest(terms, tidy(expr))


class _Ring:
    """Polynomials in whatever the expression is built from: letters, sums, factorials, rho^K."""

    def __init__(self, expr: Expr, low: int, joins: bool = True) -> None:
        self.low = low  # higher powers are atoms
        self.joins = joins  # whether (1 - rho)(1 + rho) is multiplied out
        self.high: dict[Expr, int] = {}
        for power in expr.atoms(sympy.Pow):
            if power.exp.is_Integer and abs(power.exp) > low and not power.base.is_Add:
                self.high[power.base] = min(abs(int(power.exp)), self.high.get(power.base, abs(int(power.exp))))
        # rho^(K-1) and rho^(K+1) are written in one lower power.
        self.least: dict[Expr, Expr] = {}
        for power in expr.atoms(sympy.Pow):
            whole, symbolic = power.exp.as_coeff_Add()
            if symbolic != 0 and whole.is_Integer and abs(whole) <= _HIGH_POWER and not power.base.is_Number:
                sign = -1 if _is_negative(symbolic) else 1
                atom = power.base ** (sign * symbolic)
                self.least[atom] = min(sign * whole - _LOW_POWER, self.least.get(atom, _HIGH_POWER))
        self.atoms = sorted(self._atoms(expr), key=in_order)
        self.context = flint.fmpz_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self.variables = dict(zip(self.atoms, self.context.gens(), strict=False))

    def _split(self, expr: Expr) -> tuple[Expr | None, int, Expr, int]:
        """A power as atom^sign * base^rest. Anything else is an atom."""
        base, exponent = expr.as_base_exp()
        if exponent == 1:
            return expr, 1, S.One, 0
        if exponent.is_Integer:
            sign, rest = int(sympy.sign(exponent)), abs(int(exponent))
            if rest <= self.low or (base.is_Add and rest <= _HIGH_POWER):
                return None, 0, base, int(exponent)
            kept = self.high[base] if base in self.high and rest - self.high[base] <= _LOW_POWER else rest
            return base**kept, sign, base, sign * (rest - kept)
        whole, symbolic = exponent.as_coeff_Add()
        sign = -1 if _is_negative(symbolic) else 1
        least = self.least.get(base ** (sign * symbolic))
        if least is None or not whole.is_Integer or abs(whole) > _HIGH_POWER:
            return base ** (sign * exponent), sign, S.One, 0
        rest = int(whole - sign * least)
        return base ** (sign * symbolic + least), sign, base if rest else S.One, rest

    def _atoms(self, expr: Expr) -> set[Expr]:
        if expr.is_Rational:
            return set()
        if expr.is_Add or expr.is_Mul:
            return set().union(*map(self._atoms, expr.args))
        atom, _, base, _ = self._split(expr)
        return self._atoms(base) | ({atom} - {None})

    def _fraction(self, expr: Expr) -> tuple[Any, Any]:
        one = self.context.constant(1)
        if expr.is_Rational:
            return one * expr.p, one * expr.q
        if expr.is_Add or expr.is_Mul:
            top, bottom = one * int(expr.is_Mul), one
            for above, below in map(self._fraction, expr.args):
                top, bottom = top * above if expr.is_Mul else top * below + above * bottom, bottom * below
                common = top.gcd(bottom) or one
                top, bottom = top / common, bottom / common
            return top, bottom
        atom, sign, base, rest = self._split(expr)
        top, bottom = (part ** abs(rest) for part in self._fraction(base)[:: -1 if rest < 0 else 1])
        if atom is None:
            return top, bottom
        return (top * self.variables[atom], bottom) if sign > 0 else (top, bottom * self.variables[atom])

    def factored(self, expr: Expr) -> Expr:
        top, bottom = self._fraction(expr)
        return S.NaN if bottom == 0 else merged(sympy.Mul(*self._factors(top, 1), *self._factors(bottom, -1)))

    def _factors(self, polynomial: Any, sign: int) -> Iterator[Expr]:
        try:
            content, factors = polynomial.factor()
        except OverflowError:  # python-flint 0.9 cannot sort factors whose coefficients pass 64 bits
            content, factors = 1, [(polynomial, 1)]
        yield S(int(content)) ** sign
        bases = {atom.base for atom in self.atoms if atom.is_Pow}
        for factor, times in _conjugates_joined(list(factors)) if self.joins else factors:
            base = self._collected(factor)
            turn = -1 if -base in bases or _is_negative_count(base) else 1
            yield from (S(turn) ** int(times), (turn * base) ** (sign * int(times)))

    def _collected(self, polynomial: Any) -> Expr:
        """The polynomial with whole-number letters gathered into coefficients: (K + 1) rho^K."""
        groups: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for exponents, coefficient in polynomial.terms():
            powers = [atom ** int(k) for atom, k in zip(self.atoms, exponents, strict=False) if k]
            counts = [power for power in powers if power.as_base_exp()[0].is_Symbol and power.is_integer]
            others = merged(sympy.Mul(*(power for power in powers if power not in counts)))
            groups[others] += sympy.Mul(int(coefficient), *counts)
        if list(groups) == [1]:
            return groups[S.One]
        terms = (
            (-1, -count, rest) if _is_negative_count(count) else (1, count, rest) for rest, count in groups.items()
        )
        return sympy.Add(*(sympy.Mul(sign, tidy(count), rest) for sign, count, rest in terms))


def _conjugates_joined(factors: list[tuple[Any, int]]) -> list[tuple[Any, int]]:
    """1 - rho^2 is shorter than its factors."""
    for one, other in combinations(factors, 2):
        if one[1] == other[1] and len(one[0]) == len(other[0]) == len(one[0] * other[0]) == 2:
            rest = [factor for factor in factors if factor is not one and factor is not other]
            return _conjugates_joined([*rest, (one[0] * other[0], one[1])])
    return factors


def _is_negative(exponent: Expr) -> bool:
    return (
        _is_negative_count(exponent) if exponent.is_Add and exponent.is_integer else exponent.could_extract_minus_sign()
    )


def _is_negative_count(expr: Expr) -> bool:
    """Whether a sum of whole numbers such as c - K - 1 reads as negative. Capitals stand for the larger numbers."""
    terms = (term.as_coeff_Mul()[1] for term in expr.args)
    if not expr.is_Add or not all(term == 1 or (term.is_Symbol and term.is_integer) for term in terms):
        return False
    largest = max(expr.free_symbols, key=lambda symbol: (bool(symbol.is_positive), symbol.name.isupper(), symbol.name))
    return bool(expr.diff(largest).is_negative) and all(symbol.is_positive for symbol in expr.free_symbols)
