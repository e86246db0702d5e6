"""Integrands: sums of c x^k e^(ax) in any number of variables, as all waiting times here are."""

from flint import fmpq

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.numbers import Diverges, Number, Symbolic, Value, is_exact, is_zero
from symqueue.oracles.tree import Undecided

Shape = tuple[tuple[str, int, fmpq], ...]  # a variable, its power and its rate, for each variable in the term

_MOST_PRODUCTS = 5_000


class Exponential(Symbolic):
    beyond = "can integrate only polynomials times exponentials"

    def __init__(self, terms: dict[Shape, Number]) -> None:
        self.terms = terms

    @classmethod
    def variable(cls, letter: str) -> "Exponential":
        return cls({((letter, 1, fmpq(0)),): fmpq(1)})

    def __len__(self) -> int:
        return len(self.terms)

    def __add__(self, other: Value) -> Value:
        return _collected([*self.terms.items(), *_terms(other).items()])

    def __mul__(self, other: Value) -> Value:
        others = _terms(other)
        if len(self.terms) * len(others) > _MOST_PRODUCTS:
            raise Undecided("the integrand has too many terms")
        return _collected([(_product(a, b), x * y) for a, x in self.terms.items() for b, y in others.items()])

    def reciprocal(self) -> Value:
        (shape, scale), *others = self.terms.items()
        if others or any(power for _, power, _ in shape):
            raise Undecided(self.beyond)
        return Exponential({tuple((letter, 0, -rate) for letter, _, rate in shape): numbers.reciprocal(scale)})

    def exp(self) -> Value:
        slopes = {shape: scale for shape, scale in self.terms.items() if shape}
        if not all(len(shape) == 1 and shape[0][1:] == (1, 0) and is_exact(scale) for shape, scale in slopes.items()):
            raise Undecided(self.beyond)
        shape = tuple(sorted((shape[0][0], 0, scale) for shape, scale in slopes.items()))
        return Exponential({shape: numbers.exp(self.terms.get((), fmpq(0)))})


def integral(integrand: Value, letter: str, low: Value, high: Value | None) -> Value:
    """The integral over one variable; `high` is None for infinity."""
    primitive: dict[fmpq, dict[int, Value]] = {}  # by rate and power
    for shape, scale in _terms(integrand).items():
        power, rate = next((part[1:] for part in shape if part[0] == letter), (0, fmpq(0)))
        rest = _collected([(tuple(part for part in shape if part[0] != letter), scale)])
        powers = primitive.setdefault(rate, {})
        if rate == 0:
            powers[power + 1] = rest * fmpq(1, power + 1)
            continue
        for degree in range(power, -1, -1):  # by parts
            rest = rest * (1 / rate)
            powers[degree] = powers.get(degree, fmpq(0)) + rest
            rest = rest * fmpq(-degree)

    def at(bound: Value) -> Value:
        total = fmpq(0)
        for rate, powers in primitive.items():
            polynomial = fmpq(0)
            for degree in range(max(powers), -1, -1):
                polynomial = polynomial * bound + powers.get(degree, fmpq(0))
            total = total + polynomial * numbers.exp(bound * rate)
        return total

    if high is None and primitive and (fastest := max(primitive)) >= 0:
        lead = primitive[fastest][max(primitive[fastest])]
        raise Undecided(Exponential.beyond) if isinstance(lead, Symbolic) else Diverges(numbers.sign(lead))
    return (fmpq(0) if high is None else at(high)) - at(low)


def _terms(value: Value) -> dict[Shape, Number]:
    if isinstance(value, Exponential):
        return value.terms
    if isinstance(value, Symbolic):
        raise Undecided(Exponential.beyond)
    return {} if is_zero(value) else {(): value}


def _collected(terms: list[tuple[Shape, Number]]) -> Value:
    found: dict[Shape, Number] = {}
    for shape, scale in terms:
        found[shape] = numbers.held(found[shape] + scale if shape in found else scale)
    found = {shape: scale for shape, scale in found.items() if not is_zero(scale)}
    return Exponential(found) if any(found) else found.get((), fmpq(0))


def _product(a: Shape, b: Shape) -> Shape:
    found = {letter: (power, rate) for letter, power, rate in a}
    for letter, power, rate in b:
        old_power, old_rate = found.get(letter, (0, 0))
        found[letter] = old_power + power, old_rate + rate
        if old_power + power > 400:
            raise Undecided("the integrand has too high a power")
    return tuple((letter, *found[letter]) for letter in sorted(found) if any(found[letter]))
