"""First-step analysis: a mean, found by conditioning on the first transition."""

from collections.abc import Iterable, Sequence

import sympy
from sympy import Basic, Expr

from symqueue.derivation.steps import Equation, equation
from symqueue.notation.forms import Over, Plus, Times, evaluated

_EXPAND_UP_TO = 30  # operations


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
    total = total_rate(rate for rate, _ in moves)

    def share(part: Expr) -> Expr:
        return Over(part, total) if total.is_Add and moves[1:] else evaluated(part) / total

    onward = [Times(share(rate), after) for rate, after in moves if after != 0]
    return equation(unknown, Plus(share(sympy.S.One) if timed else 0, *onward), condition=condition, label=label)


def total_rate(rates: Iterable[Expr]) -> Expr:
    """The sum of the rates, multiplied out where that shortens it, as it does q mu + (1 - q) mu."""
    total = sympy.Add(*map(evaluated, rates))
    if not total.is_Add or sympy.count_ops(total) > _EXPAND_UP_TO:
        return total
    return min(total, sympy.expand_mul(total), key=sympy.count_ops)
