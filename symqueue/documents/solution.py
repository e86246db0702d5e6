"""A model's results without the steps."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import sympy
from sympy import Basic, Expr

from symqueue.derivation.solver import Solver, solver_for
from symqueue.derivation.steps import Equation, Link, equation
from symqueue.models import ModelLike, load_model
from symqueue.notation.forms import Numeral, rounded
from symqueue.notation.latex import latex
from symqueue.notation.names import read_notation

_SHOWN_DIGITS = 10
_SHORT_FRACTION = 10**6


def solve(
    model: ModelLike,
    values: Mapping[Any, Any] | None = None,
    *,
    measures: str | Sequence[str] = (),
    notation: Mapping[str, str] | str | Path | None = None,
) -> "Solution":
    """The formulas of a model, with any of its parameters given a value."""
    solver = solver_for(load_model(model), values, read_notation(notation))
    return Solution(solver, [measures] if isinstance(measures, str) else measures)


def _source(expr: Expr) -> str:
    # srepr names a private class in a hypergeometric function, which sympify cannot read back.
    return sympy.srepr(expr, order="none").replace("TupleArg(", "Tuple(")


class Solution(Mapping[str, Expr]):
    """SymPy expressions by measure, each worked out when it is first asked for. `solve` makes one."""

    def __init__(self, solver: Solver, measures: Sequence[str]) -> None:
        self._solver = solver
        self._measures = solver.measures(measures)

    def __getitem__(self, measure: str) -> Expr:
        """The exact result; a `Float` where all values are given and the exact form is huge."""
        (name,) = self._solver.measures([measure])
        exact = self._solver.expression(name)
        return sympy.Float(str(self._solver.number(name)), "") if exact is None else exact

    def __iter__(self) -> Iterator[str]:
        return iter(self._measures)

    def __len__(self) -> int:
        return len(self._measures)

    def __contains__(self, measure: object) -> bool:
        return measure in self._measures

    def value(self, measure: str) -> Decimal | None:
        """The result to 20 correct digits, or None while symbols remain."""
        (name,) = self._solver.measures([measure])
        return self._solver.number(name)

    @property
    def conditions(self) -> tuple[Basic, ...]:
        """What the remaining parameters must satisfy, such as lambda < mu."""
        return self._solver.conditions()

    def to_dict(self) -> dict[str, Any]:
        """What `symqueue solve --json` prints."""
        return {
            "results": {measure: self._entry(measure) for measure in self._measures},
            "conditions": [latex(condition, self._solver.notation) for condition in self.conditions],
        }

    def __repr__(self) -> str:
        from symqueue.render.terminal import text

        notation = self._solver.notation
        lines = [text(line, notation) for line in self._equations()]
        if self.conditions:
            lines.append("provided " + ", ".join(text(condition, notation) for condition in self.conditions))
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        notation = self._solver.notation
        rows = []
        for line in self._equations():
            links = (f"{link.sign} {latex(link.right, notation)}".replace("≈", r"\approx") for link in line.links)
            condition = "" if line.condition is None else rf", \quad {latex(line.condition, notation)}"
            rows.append(f"{latex(line.left, notation)} &{' '.join(links)}{condition}")
        rows += [rf"&\text{{provided }} {latex(condition, notation)}" for condition in self.conditions]
        return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"

    def _entry(self, measure: str) -> dict[str, str | None]:
        exact, number = self._solver.expression(measure), self._solver.number(measure)
        shown = Numeral(number) if exact is None else exact
        return {
            "latex": latex(shown, self._solver.notation),
            "sympy": None if exact is None else _source(exact),
            "value": None if number is None else str(number),
        }

    def _equations(self) -> list[Equation]:
        """Numbers where there are numbers, and textbook formulas for the rest."""
        numbers = {measure: self._solver.number(measure) for measure in self._measures}
        formulas = self._solver.formulas(self._measures)
        lines = {} if all(number is not None for number in numbers.values()) else dict(formulas.results)
        definitions = formulas.definitions if lines else ()
        for measure, number in numbers.items():
            if number is not None:
                lines[measure] = equation(formulas.results[measure].left, *self._links(measure, number))
        return [*definitions, *lines.values()]

    def _links(self, measure: str, number: Decimal) -> list[Link]:
        exact, shown = self._solver.expression(measure), rounded(number, _SHOWN_DIGITS)
        if exact is not None and exact.is_Rational and shown.value() == exact:
            return [Link(shown)]
        is_short = exact is not None and exact.is_Rational and max(exact.p, exact.q) < _SHORT_FRACTION
        return [*[Link(exact)] * is_short, Link(shown, sign="≈")]
