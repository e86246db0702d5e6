"""The value of a chain's expression in one state, and the sign of a rate.

SymPy's `subs` is a hundred times too slow for thousands of states, and would work out `i^j^k` whatever its size.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy import Basic, Expr, Rational, Symbol
from sympy.logic.boolalg import BooleanAtom

from symqueue import limits
from symqueue.errors import InputError
from symqueue.models.values import Values

State = tuple[int, ...]
# Gives a truth value, an int, a Fraction or, where parameters are left, a SymPy expression.
StateFunction = Callable[[State], Any]

_BITS = 4 * limits.NUMBER_DIGITS


class NoValue(ArithmeticError):
    """An expression has no value in some state. The message says why, as a clause."""


def evaluator(expr: Basic, variables: Sequence[Symbol], values: Values) -> StateFunction:
    """The expression as a function of the state, which raises `NoValue` where it has no value."""
    if expr in variables:
        return operator.itemgetter(variables.index(expr))
    if expr.is_Atom:
        constant = _native(values.get(expr, expr))
        return lambda _: constant
    if isinstance(expr, sympy.Piecewise):
        pieces = [[evaluator(part, variables, values) for part in piece.args] for piece in expr.args]
        return lambda state: next(value(state) for value, when in pieces if when(state))
    parts = [evaluator(part, variables, values) for part in expr.args]
    if isinstance(expr, sympy.And | sympy.Or):
        return _connective(parts, decisive=isinstance(expr, sympy.Or))
    if (apply := _OPERATIONS.get(type(expr))) is None:
        raise NoValue(f"{type(expr).__name__} is not supported")
    if len(parts) == 2:
        left, right = parts
        return lambda state: apply(left(state), right(state))
    return lambda state: apply(*[part(state) for part in parts])


def _connective(parts: list[StateFunction], decisive: bool) -> StateFunction:
    """`or` is decided by a true part and `and` by a false one, even where another part is undefined."""

    def decide(state: State) -> bool:
        failure = None
        for part in parts:
            try:
                if bool(part(state)) is decisive:
                    return decisive
            except NoValue as error:
                failure = error
        if failure:
            raise failure
        return not decisive

    return decide


def normal_form(expr: Expr, place: str) -> Expr:
    """The expression as one fraction, so that a hidden zero or sign shows."""
    if expr.is_Rational:
        return expr
    from symqueue.algebra.elimination.field import Field
    from symqueue.algebra.elimination.polynomials import TooLarge

    try:
        field = Field([expr])
        return field.expression(field.ratio(expr))
    except TooLarge as error:
        raise InputError(f"{place}: multiplied out, {error}. Give its constant parts a name.") from None
    except ZeroDivisionError:
        raise InputError(f"{place}: it divides by zero. Correct the denominator.") from None


def _native(value: Any) -> Any:
    if isinstance(value, BooleanAtom):
        return bool(value)
    if isinstance(value, Rational):
        return value.p if value.q == 1 else Fraction(value.p, value.q)
    return value


def _small(value: Any) -> Any:
    if isinstance(value, int | Fraction) and _bits(value) > _BITS:
        raise NoValue(f"a number in it is past the limit of {limits.NUMBER_DIGITS:,} digits")
    return value


def _bits(value: Any) -> int:
    if isinstance(value, Basic):
        return max(map(_bits, map(_native, value.atoms(Rational))), default=0)
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))


def _power(base: Any, exponent: Any) -> Any:
    base, exponent = _native(base), _native(exponent)
    size = 2 ** _bits(exponent) if isinstance(exponent, Basic) else max(abs(exponent.numerator), exponent.denominator)
    if base not in (0, 1, -1) and (size > limits.EXPONENT or (_bits(base) - 1) * size > _BITS):
        raise NoValue(f"a power is past the limit of {limits.NUMBER_DIGITS:,} digits or exponent {limits.EXPONENT:,}")
    if not isinstance(base, Basic) and isinstance(exponent, int):
        if base == 0 and exponent < 0:
            raise NoValue("it divides by zero")
        return base**exponent if exponent >= 0 else Fraction(base) ** exponent
    power = exact(base) ** exact(exponent)
    if power.has(sympy.zoo, sympy.nan) or not (power.is_real or exact(exponent).is_integer):
        raise NoValue("a power in it may not be a real number")
    return _native(power)


def _factorial(value: Any) -> Any:
    value = _native(value)
    if isinstance(value, Basic) and not value.is_number:
        return sympy.factorial(value)
    if isinstance(value, Basic) or value.denominator != 1 or not 0 <= value <= limits.FACTORIAL:
        raise NoValue(f"a factorial needs a whole number from 0 to the limit of {limits.FACTORIAL}")
    return math.factorial(int(value))


def _extreme(native: Callable[..., Any], symbolic: Callable[..., Expr]) -> Callable[..., Any]:
    return lambda *terms: (symbolic if any(isinstance(term, Basic) for term in terms) else native)(*terms)


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], bool]:
    def decide(left: Any, right: Any) -> bool:
        if not isinstance(left, Basic) and not isinstance(right, Basic):
            return bool(compare(left, right))
        gap = exact(left - right)
        if not (gap.is_zero or gap.is_positive or gap.is_negative):
            raise NoValue(f"the sign of {gap} cannot be decided")
        return bool(compare(0 if gap.is_zero else 1 if gap.is_positive else -1, 0))

    return decide


def exact(value: Any) -> Expr:
    """What an evaluator gave, in SymPy."""
    return value if isinstance(value, Basic) else Rational(value.numerator, value.denominator)


_OPERATIONS: dict[type, Callable[..., Any]] = {
    sympy.Add: lambda first, *others: _small(sum(others, first)),
    sympy.Mul: lambda first, *others: _small(math.prod(others, start=first)),
    sympy.Pow: _power,
    sympy.factorial: _factorial,
    sympy.Abs: abs,
    sympy.Min: _extreme(min, sympy.Min),
    sympy.Max: _extreme(max, sympy.Max),
    sympy.Not: operator.not_,
    sympy.ITE: lambda condition, yes, no: yes if condition else no,
    sympy.Lt: _comparison(operator.lt),
    sympy.Le: _comparison(operator.le),
    sympy.Gt: _comparison(operator.gt),
    sympy.Ge: _comparison(operator.ge),
    sympy.Eq: _comparison(operator.eq),
    sympy.Ne: _comparison(operator.ne),
}
