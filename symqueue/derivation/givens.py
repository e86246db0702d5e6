"""The user's values, as they are shown."""

from decimal import Decimal, localcontext

from sympy import Expr

from symqueue.derivation.steps import Equation, equation
from symqueue.models.values import Values
from symqueue.notation.forms import rounded


def as_given(value: Expr, digits: int = 24) -> Expr:
    """The value in decimals if so many digits hold it exactly, and otherwise as the fraction or root that it is."""
    if not value.is_Rational or value.is_Integer:
        return value
    with localcontext(prec=2 * digits):
        decimals = rounded(Decimal(value.p) / value.q, digits)
    return decimals if decimals.value() == value else value


def given_equations(values: Values, digits: int = 24) -> tuple[Equation, ...]:
    return tuple(equation(symbol, as_given(value, digits)) for symbol, value in values.items())
