"""First-step analysis: a mean, found by conditioning on the first transition."""

from collections.abc import Sequence

import sympy
from sympy import Basic, Expr

from symqueue.derivation.steps import Equation, equation
from symqueue.notation.forms import Over, Plus, Times, evaluated


def first_step_equation(
    unknown: Expr,
    moves: Sequence[tuple[Expr, Expr]],
    *,
    timed: bool = True,
    condition: Basic | None = None,
    label: str = "",
) -> Equation:
    """The equation of one state, from the rate of each move out of it and the mean that holds after that move.

    The move is made with probability rate / total. If the mean is `timed`, the stay of 1 / total is added.
    """
    total = sympy.Add(*(evaluated(rate) for rate, _ in moves))
    onward = [Times(Over(rate, total) if moves[1:] else 1, after) for rate, after in moves if after != 0]
    return equation(unknown, Plus(Over(1, total) if timed else 0, *onward), condition=condition, label=label)
