"""How much room mathematics takes on a page, roughly, so that an argument can leave out what is too long to read."""

from collections.abc import Iterable
from math import ceil, fsum

import sympy
from sympy import Basic
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

from symqueue.notation.forms import Over, Plus, Power
from symqueue.notation.letters import GREEK

LINE = 56  # characters that fit to the right of an equals sign

_SIGN = 2.3  # a plus or minus, with its spaces
_SMALL = 0.75  # a character above or below the line


def width(expr: Basic) -> float:
    """In characters."""
    if expr.is_Rational:
        return max(expr.p.bit_length(), expr.q.bit_length()) * 0.31 + 0.7
    if isinstance(expr, sympy.Symbol | Str):
        letter, _, index = expr.name.partition("_")
        return (1.15 if letter in GREEK else 1.15 * len(letter)) + _SMALL * len(index)
    if isinstance(expr, AppliedUndef):
        return 1 + _SMALL * fsum(width(index) + 0.5 for index in expr.args)
    if isinstance(expr, sympy.Add | Plus):
        return fsum(map(width, expr.args)) + _SIGN * (len(expr.args) - 1)
    if isinstance(expr, Over):
        return max(map(width, expr.args))
    if isinstance(expr, sympy.Mul | sympy.Pow):
        above, below = sympy.fraction(expr, exact=True)
        if below != 1 and not below.is_Rational:
            return max(width(above), width(below))
    if isinstance(expr, sympy.Pow | Power):
        return _bracketed(expr.args[0]) + _SMALL * width(expr.args[1])
    return fsum(map(_bracketed, expr.args))


def lines(expressions: Iterable[Basic]) -> int:
    """The lines that the expressions take, each starting a new one."""
    return sum(ceil(width(expr) / LINE) for expr in expressions)


def _bracketed(expr: Basic) -> float:
    return width(expr) + 1.6 * isinstance(expr, sympy.Add | Plus)
