"""Power series in a small quantity, known up to some order. They give limits, and a meaning to o(Δt)."""

from flint import fmpq

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.numbers import Diverges, Number, Symbolic, Value, is_zero
from symqueue.oracles.tree import Undecided

_TERMS = 8
_ZERO = fmpq(0)


class Expansion(Symbolic):
    """`coefficients` belong to the powers from `lowest` on; nothing is known of the powers from `order` on."""

    beyond = "cannot find this limit"

    def __init__(self, lowest: int, coefficients: list[Number]) -> None:
        zeros = next((at for at, value in enumerate(coefficients) if not is_zero(value)), len(coefficients))
        self.lowest, self.coefficients = (
            lowest + zeros,
            [numbers.held(value) for value in coefficients[zeros:][:_TERMS]],
        )
        self.order = self.lowest + len(self.coefficients)
        if abs(self.lowest) > 2_000:
            raise Undecided(self.beyond)

    @classmethod
    def small(cls) -> "Expansion":
        return cls(1, [fmpq(1), *[_ZERO] * _TERMS])

    def __len__(self) -> int:
        return len(self.coefficients)

    def __getitem__(self, degree: int) -> Number:
        return self.coefficients[degree - self.lowest] if self.lowest <= degree < self.order else _ZERO

    def _lifted(self, other: Value) -> "Expansion":
        if isinstance(other, Expansion):
            return other
        if isinstance(other, Symbolic):
            raise Undecided(self.beyond)
        return Expansion(0, [fmpq(1) * other, *[_ZERO] * _TERMS])

    def __add__(self, other: Value) -> Value:
        other = self._lifted(other)
        order = min(self.order, other.order)
        lowest = min(self.lowest, other.lowest, order)
        return Expansion(lowest, [self[degree] + other[degree] for degree in range(lowest, order)])

    def __mul__(self, other: Value) -> Value:
        if is_zero(other):
            return other
        if not isinstance(other, Symbolic):
            return Expansion(self.lowest, [value if is_zero(value) else value * other for value in self.coefficients])
        other = self._lifted(other)
        a, b = self.coefficients, other.coefficients
        terms = [_dot(a[: at + 1], b[at::-1]) for at in range(min(len(a), len(b)))]
        return Expansion(self.lowest + other.lowest, terms)

    def reciprocal(self) -> "Expansion":
        if not self.coefficients or not self.sign():
            raise Undecided(self.beyond)
        first, *rest = self.coefficients
        terms = [1 / first]
        for _ in rest:
            terms.append(-_dot(rest, terms[::-1]) / first)
        return Expansion(-self.lowest, terms)

    def sign(self) -> int:
        if not self.coefficients:
            raise Undecided(self.beyond)
        return numbers.sign(self.coefficients[0])

    def exp(self) -> "Expansion":
        if self.lowest < 0 or self.order < 1:
            raise Undecided(self.beyond)
        slopes = [self[degree] * degree for degree in range(1, min(self.order, _TERMS))]
        terms = [numbers.exp(self[0])]
        for degree in range(1, len(slopes) + 1):
            terms.append(_dot(slopes, terms[::-1]) / degree)
        return Expansion(0, terms)

    def log(self) -> "Expansion":
        if self.lowest or not self.coefficients:
            raise Undecided(self.beyond)
        slope = Expansion(0, [self[degree] * degree for degree in range(1, self.order)]) * self.reciprocal()
        return Expansion(0, [numbers.log(self[0]), *(slope[degree] / (degree + 1) for degree in range(slope.order))])

    def above(self, base: Number) -> Value:
        return numbers.exp(self * numbers.log(base))

    def o(self) -> "Expansion":
        return Expansion(self.lowest + 1, [])

    def big_o(self) -> "Expansion":
        return Expansion(self.lowest, [])

    def limit(self) -> Number:
        if self.lowest < 0 and self.coefficients:
            raise Diverges(self.sign())
        if self.order < 1:
            raise Undecided(self.beyond)
        return self[0]


def _dot(a: list[Number], b: list[Number]) -> Number:
    """Exact zeros are left out, so that a ball times zero stays exactly zero."""
    return sum((x * y for x, y in zip(a, b, strict=False) if not (is_zero(x) or is_zero(y))), _ZERO)
