"""Single formulas as readable lines of Unicode."""

from sympy import Basic

from symqueue.derivation.steps import Equation
from symqueue.notation.names import Notation
from symqueue.render.equations import inline_latex
from symqueue.render.maths.plain import plain


def text(formula: Basic | Equation, notation: Notation) -> str:
    """An expression, or an equation with its condition, on one line."""
    return plain(inline_latex(formula, notation))
