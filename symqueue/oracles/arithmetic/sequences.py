"""The terms of an infinite sum from some index on, in a form whose tail has an exact sum or a rigorous bound.

With the index written as start + x for x = 0, 1, 2, ..., a sequence is a sum of terms

    scale * top(x) / bottom(x) * H(x),   where H(0) = 1 and H(x + 1) / H(x) = base * rise(x) / fall(x).

That holds polynomials, powers, factorials and the product form of any chain with rational rates.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq, fmpq_poly

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.numbers import Diverges, Number, Symbolic, Value, is_exact, is_zero
from symqueue.oracles.tree import Undecided

_ONE, _NEXT = fmpq_poly([1]), fmpq_poly([1, 1])
_MOST_TERMS, _MOST_DEGREE = 60, 60
_TAIL = arb(2) ** -110  # of the sum so far


class TooEarly(Exception):
    """A comparison comes out differently for later indices, so the tail must start that much further on."""

    def __init__(self, steps: int) -> None:
        self.steps = steps


class Term(NamedTuple):
    scale: Number
    top: fmpq_poly = _ONE
    bottom: fmpq_poly = _ONE
    base: Number = fmpq(1)
    rise: fmpq_poly = _ONE
    fall: fmpq_poly = _ONE

    @property
    def is_geometric(self) -> bool:
        return self.rise == self.fall

    @property
    def is_rational(self) -> bool:
        return self.is_geometric and is_exact(self.base) and self.base == 1

    def times(self, other: "Term") -> "Term":
        return _reduced(*(a * b for a, b in zip(self, other, strict=True)))

    def at_start(self) -> Number:
        return self.scale * self.top(0) * numbers.reciprocal(self.bottom(0))


def _reduced(scale: Number, top: fmpq_poly, bottom: fmpq_poly, base: Number, rise: fmpq_poly, fall: fmpq_poly) -> Term:
    """The term with monic polynomials that share no factor."""
    parts = []
    for factor, above, below in ((scale, top, bottom), (base, rise, fall)):
        if above == 0:
            return Term(fmpq(0))
        if max(above.degree(), below.degree()) > _MOST_DEGREE:
            raise Undecided(Sequence.beyond)
        common = above.gcd(below)
        lead, under = above.leading_coefficient(), below.leading_coefficient()
        parts += [numbers.held(factor * lead / under), above // common / lead, below // common / under]
    return Term(*parts)


def _settled(polynomial: fmpq_poly) -> fmpq_poly:
    """The monic polynomial, once it is known to be positive for all x >= 0."""
    coefficients = polynomial.coeffs()
    if coefficients[0] <= 0 or min(coefficients) < 0:
        raise TooEarly(int((-coefficients[0]).floor()) + 1 if len(coefficients) == 2 else 0)
    return polynomial


class Sequence(Symbolic):
    beyond = "cannot bound the tail of this infinite sum"

    def __init__(self, index: object, terms: list[Term]) -> None:
        self.index = index  # tells the sequences of one sum from those of another
        self.terms: list[Term] = []
        for term in terms:
            self._add(term)
        if len(self.terms) > _MOST_TERMS:
            raise Undecided(self.beyond)

    @classmethod
    def counting(cls, start: int) -> "Sequence":
        return cls(object(), [Term(fmpq(1), fmpq_poly([start, 1]))])

    def _add(self, new: Term) -> None:
        for at, old in enumerate(self.terms):
            if all(map(is_exact, (old.scale, new.scale, old.base, new.base))) and old[3:] == new[3:]:
                top = old.top * new.bottom * old.scale + new.top * old.bottom * new.scale
                new = _reduced(fmpq(1), top, old.bottom * new.bottom, *old[3:])
                del self.terms[at]
                break
        if not is_zero(new.scale):
            self.terms.append(new)

    def _of(self, terms: list[Term]) -> Value:
        result = Sequence(self.index, terms)
        if len(result.terms) == 1 and result.terms[0].is_rational and result.terms[0].top == result.terms[0].bottom:
            return result.terms[0].scale
        return result if result.terms else fmpq(0)

    def terms_of(self, other: Value) -> list[Term]:
        if not isinstance(other, Symbolic):
            return [] if is_zero(scale := fmpq(1) * other) else [Term(scale)]
        if not isinstance(other, Sequence) or other.index is not self.index:
            raise Undecided(self.beyond)
        return other.terms

    def __len__(self) -> int:
        return len(self.terms)

    def __add__(self, other: Value) -> Value:
        return self._of(self.terms + self.terms_of(other))

    def __mul__(self, other: Value) -> Value:
        return self._of([a.times(b) for a in self.terms for b in self.terms_of(other)])

    def _only(self) -> Term:
        if len(self.terms) != 1:
            raise Undecided(self.beyond)
        return self.terms[0]

    def reciprocal(self) -> Value:
        scale, top, bottom, base, rise, fall = self._only()
        return self._of([Term(numbers.reciprocal(scale), bottom, _settled(top), numbers.reciprocal(base), fall, rise)])

    def sign(self) -> int:
        term = self._only()
        _settled(term.top)
        if not term.base > 0:
            raise Undecided(self.beyond)
        return numbers.sign(term.scale)

    def line(self) -> tuple[Number, Number]:
        """The value at the start and the slope, if this is a straight line."""
        if not all(term.is_rational and term.bottom == 1 and term.top.degree() <= 1 for term in self.terms):
            raise Undecided(self.beyond)
        return tuple(sum((term.scale * term.top[degree] for term in self.terms), fmpq(0)) for degree in (0, 1))

    def start(self) -> int:
        return numbers.whole(self.first())

    def first(self) -> Number:
        """The first value of a sequence that goes up in ones."""
        start, slope = self.line()
        if not (is_exact(slope) and slope == 1):
            raise Undecided(self.beyond)
        return start

    def above(self, base: Number) -> Value:
        start, slope = self.line()
        if is_zero(base) and not start > 0:
            raise TooEarly(0)
        return self._of([Term(numbers.power(base, start), base=numbers.power(base, slope))])

    def exp(self) -> Value:
        start, slope = self.line()
        return self._of([Term(numbers.exp(start), base=numbers.exp(slope))])

    def factorial(self) -> Value:
        if self.sign() < 0:
            raise numbers.Undefined
        return self.growing(numbers.factorial(self.first()), self + 1)

    def growing(self, first: Number, ratio: Value) -> Value:
        """The sequence that begins with `first`, and whose next term is this one times `ratio`."""
        terms = self.terms_of(ratio)
        if not terms:
            raise TooEarly(1)
        if terms[1:] or not terms[0].is_rational:
            raise Undecided(self.beyond)
        scale, top, bottom, *_ = terms[0]
        return self._of([Term(first, base=scale, rise=_settled(top), fall=_settled(bottom))])

    def running_sum(self, values: Value, spend: Callable[[int], None]) -> Value:
        """The sequence whose x-th term is the sum of the first x of `values`."""
        terms = []
        for term in self.terms_of(values):
            if term.is_geometric and term.bottom == 1 and is_exact(term.base):
                top = _antidifference(term.top, term.base)
                terms += [_reduced(term.scale, top, _ONE, term.base, _ONE, _ONE), Term(-term.scale * top(0))]
            else:
                if not term.base > 0:
                    raise Undecided(self.beyond)
                terms.append(Term(arb(0).union(arb(_bounded_sum(term, spend)))))
        return self._of(terms)

    def total(self, values: Value, spend: Callable[[int], None]) -> Number:
        """The sum of all terms of `values`."""
        terms = self.terms_of(values)
        if growing := [term for term in terms if not _is_summable(term)]:
            signs = {numbers.sign(term.scale) if term.base > 0 else 0 for term in growing}
            is_merged = all(term.is_geometric and is_exact(term.base) and is_exact(term.scale) for term in growing)
            if signs not in ({1}, {-1}) and growing[1:] and not is_merged:
                raise Undecided(self.beyond)
            raise Diverges(signs.pop() if len(signs) == 1 else 0)
        is_plain = [term.is_geometric and term.bottom == 1 for term in terms]
        parts = (
            _geometric_sum(term) if plain else _bounded_sum(term, spend)
            for term, plain in zip(terms, is_plain, strict=True)
        )
        return sum(parts, fmpq(0))

    def leading(self) -> Value:
        """The term that outgrows all others."""

        def outgrows(a: Term, b: Term) -> bool:
            ratio = a.times(Term(fmpq(1), b.bottom, b.top, numbers.reciprocal(b.base), b.fall, b.rise))
            return _growth(ratio) > 0

        for term in self.terms:
            if all(other is term or outgrows(term, other) for other in self.terms):
                return self._of([term])
        raise Undecided("cannot find this limit")

    def limit(self) -> Number:
        staying = self._of([_telescoped(term) for term in self.terms if _growth(term) >= 0])
        if not isinstance(staying, Sequence):
            return staying
        if all(_growth(term) == 0 and term.is_rational for term in staying.terms):
            return sum((term.scale for term in staying.terms), fmpq(0))
        [term] = self.terms_of(staying.leading())
        if not _growth(term):
            raise Undecided("cannot find this limit")
        raise Diverges(numbers.sign(term.scale) if term.base > 0 else 0)


def _telescoped(term: Term) -> Term:
    """The term with factorials that differ by a few steps cancelled: n!/(n - 2)! is n(n - 1)."""
    for _ in range(term.rise.degree()):
        for shift in (1, -1, 2, -2, 3, -3):
            common = term.rise.gcd(term.fall(fmpq_poly([shift, 1])))
            if common.degree() > 0:
                steps = range(-shift, 0) if shift > 0 else range(-shift)
                product = math.prod(common(fmpq_poly([step, 1])) / common(step) for step in steps)
                top, bottom = (product, _ONE) if shift > 0 else (_ONE, product)
                term = term.times(Term(fmpq(1), top, bottom, fmpq(1), common(fmpq_poly([-shift, 1])), common))
                break
    return term


def _power_law(term: Term) -> fmpq | None:
    """The e for which the term is of the size of x^e; None if it grows or falls at least geometrically."""
    degree = term.rise.degree()
    if degree != term.fall.degree() or numbers.sign(abs(term.base) - 1):
        return None
    drift = term.rise[degree - 1] - term.fall[degree - 1] if degree else fmpq(0)
    return drift + term.top.degree() - term.bottom.degree()


def _growth(term: Term) -> int:
    """1 if the term grows without bound, -1 if it goes to zero, 0 if it does neither."""
    law = _power_law(term)
    return numbers.sign(term.rise.degree() - term.fall.degree() or abs(term.base) - 1 if law is None else law)


def _is_summable(term: Term) -> bool:
    law = _power_law(term)
    if law is not None and law < (-1 if term.base > 0 else 0):
        raise Undecided(Sequence.beyond)  # it converges, but too slowly to bound
    return law is None and _growth(term) < 0


def _antidifference(top: fmpq_poly, base: fmpq) -> fmpq_poly:
    """The polynomial F with base F(x + 1) - F(x) = top(x)."""
    result = fmpq_poly([0])
    while top != 0:
        degree, lead = top.degree(), top.leading_coefficient()
        piece = fmpq_poly(
            [0] * (degree + 1) + [lead / (degree + 1)] if base == 1 else [0] * degree + [lead / (base - 1)]
        )
        result, top = result + piece, top - (piece(_NEXT) * base - piece)
    return result


def _geometric_sum(term: Term) -> Number:
    """By Newton's differences: the sum of C(x, k) r^x is r^k / (1 - r)^(k + 1)."""
    share = 1 / (1 - term.base)
    total, factor, top = fmpq(0), share, term.top
    while top != 0:
        total, factor, top = total + top(0) * factor, factor * term.base * share, top(_NEXT) - top
    return term.scale * total


def _bounded_sum(term: Term, spend: Callable[[int], None]) -> arb:
    """Term by term, until a geometric series that dominates the rest is too small to matter."""
    if not _is_summable(term):
        raise Undecided(Sequence.beyond)
    scale, top, bottom, base, rise, fall = term
    _settled(top)
    total, height, x = arb(0), arb(1), 0
    while True:
        spend(4)
        value = height * (top(x) / bottom(x))
        if x and not x % 8:
            # No coefficient is negative, so for all later x: rise/fall <= rise/x^d, which falls, and bottom rises.
            ratio = abs(arb(base)) * (rise(x) / fmpq(x) ** fall.degree() * fmpq(x + 1, x) ** top.degree())
            if ratio < 1 and (rest := (abs(value) / (1 - ratio)).upper()) <= abs(total).upper() * _TAIL:
                return scale * (total + arb(0, rest))
        total, height, x = total + value, height * base * (rise(x) / fall(x)), x + 1
