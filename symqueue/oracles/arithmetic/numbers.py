"""Arithmetic that is never silently off: exact rationals where they exist, and otherwise balls that hold the value."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, fmpq, fmpz

from symqueue import limits
from symqueue.oracles.tree import Undecided

Number = Any  # fmpq or arb
Value = Any  # a Number, or a Symbolic function of a bound variable
Point = Mapping[str, Value]

PRECISION = 320  # bits


class Undefined(Exception):
    """The formula has no value at this point, as 0/0 has none."""


class Diverges(Exception):
    """A sum, integral or limit is not finite. `sign` is 0 if it is not known to go to one side."""

    def __init__(self, sign: int) -> None:
        self.sign = sign


class OutOfWork(Undecided):
    def __init__(self) -> None:
        super().__init__("deciding it would pass the limit on the work for one claim", "too-long")


class Symbolic:
    """A function of a bound variable, in a form that can be summed, integrated or expanded."""

    beyond = ""  # the reason given for an operation that leads out of the form

    def __add__(self, other: Value) -> Value:
        raise NotImplementedError

    def __mul__(self, other: Value) -> Value:
        raise NotImplementedError

    def __radd__(self, other: Value) -> Value:
        return self + other

    def __rmul__(self, other: Value) -> Value:
        return self * other

    def __neg__(self) -> Value:
        return self * fmpq(-1)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __len__(self) -> int:
        """The number of terms, as a measure of the work of using it."""
        raise NotImplementedError

    def apply(self, operation: str, *others: Number) -> Value:
        """reciprocal, sign, exp, log, factorial, or `above` a base."""
        method = getattr(self, operation, None)
        if method is None:
            raise Undecided(self.beyond)
        return method(*others)


@lru_cache(maxsize=4096)
def literal(digits: str) -> fmpq:
    return fmpq(*Fraction(digits).as_integer_ratio())


def is_exact(value: Value) -> bool:
    return type(value) is fmpq


def is_zero(value: Value) -> bool:
    return type(value) is fmpq and not value


def is_whole(value: Value) -> bool:
    return type(value) is fmpq and value.q == 1


def whole(value: Value) -> int:
    if not is_whole(value):
        raise Undefined if is_exact(value) else Undecided("a bound or an index is not a plain whole number")
    return int(value.p)


def held(value: Value) -> Value:
    """The value, as a ball if it has grown too long to keep exactly."""
    return arb(value) if type(value) is fmpq and value.height_bits() > limits.CLAIM_BITS else value


def sign(value: Value) -> int:
    if isinstance(value, Symbolic):
        return value.apply("sign")
    if value > 0 or value < 0 or value == 0:
        return (value > 0) - (value < 0)
    raise Undecided("two sides of a comparison are too close to tell apart")


def reciprocal(value: Value) -> Value:
    if isinstance(value, Symbolic):
        return value.apply("reciprocal")
    if not (value > 0 or value < 0):
        raise Undefined
    return 1 / value


def power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Symbolic):
        return exp(exponent * log(base)) if isinstance(base, Symbolic) else exponent.apply("above", base)
    if is_whole(exponent):
        return _whole_power(base, int(exponent.p))
    if isinstance(base, Symbolic):
        return exp(log(base) * exponent)
    if is_zero(base) and exponent > 0:
        return base
    if not base > 0:
        raise Undefined
    if is_exact(base) and is_exact(exponent) and exponent.q < 10:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return _whole_power(root, int(exponent.p))
    return exp(log(base) * exponent)


def _whole_power(base: Value, count: int) -> Value:
    if count < 0:
        return _whole_power(reciprocal(base), -count)
    if is_exact(base):
        if base.height_bits() * count <= limits.CLAIM_BITS or base in (0, 1, -1):
            return base ** (count if base.height_bits() > 1 else min(count, 2 + count % 2))
        base = arb(base)
    if count > (limits.EXPONENT if isinstance(base, Symbolic) else 2**64):
        raise Undecided("an exponent is past the limit")
    # By squaring, since arb's own power of a ball around zero is no number.
    result = fmpq(1)
    for bit in bin(count)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def exp(value: Value) -> Value:
    if isinstance(value, Symbolic):
        return value.apply("exp")
    return fmpq(1) if is_zero(value) else _finite(arb(value).exp())


def log(value: Value) -> Value:
    if isinstance(value, Symbolic):
        return value.apply("log")
    if not value > 0:
        raise Undefined
    return fmpq(0) if is_exact(value) and value == 1 else _finite(arb(value).log())


def factorial(value: Value) -> Value:
    if isinstance(value, Symbolic):
        return value.apply("factorial")
    if is_whole(value) and value < 0:
        raise Undefined
    if is_whole(value) and value * value.height_bits() <= limits.CLAIM_BITS:
        return fmpq(fmpz.fac_ui(int(value.p)))
    return _finite(arb(value + 1).gamma())


def binomial(top: Value, bottom: Value) -> Value:
    if is_whole(bottom) and bottom <= 100:
        result = fmpq(int(bottom >= 0))
        for step in range(int(bottom.p)):
            result = held(result * (top - step) * fmpq(1, step + 1))
        return result
    rest = top - bottom
    if is_whole(top) and top >= 0 and sign(rest) < 0:
        return fmpq(0)
    return factorial(top) * reciprocal(factorial(bottom)) * reciprocal(factorial(rest))


def floor(value: Value) -> Value:
    found = (
        value.floor()
        if is_exact(value)
        else None
        if isinstance(value, Symbolic) or not abs(value) < 2**200
        else value.floor().unique_fmpz()
    )
    if found is None:
        raise Undecided("cannot round this to a whole number")
    return fmpq(found)


def _finite(ball: arb) -> arb:
    if not (ball.is_finite() and abs(ball).upper() < arb(2) ** (2**64)):
        raise Undecided("a number is past the limit of what can be computed")
    return ball


def is_sharp(value: Number, scale: Number) -> bool:
    """Whether the ball is narrow enough, beside `scale`, for an overlap to count as equality."""
    return is_exact(value) or bool(value.rad() <= abs(arb(scale)).upper() * 1e-20)


def shown(value: Number) -> str:
    """A short exact fraction, or else enough digits."""
    return str(value) if is_exact(value) and value.height_bits() < 24 else digits(value)


def digits(value: Number, count: int = 8) -> str:
    text, mark, exponent = arb(value).mid().str(count, radius=False).partition("e")
    return (text.rstrip("0").rstrip(".") if "." in text else text) + mark + exponent
