"""A model's results without the steps."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import sympy
from sympy import Basic, Expr

from symqueue.derivation.solver import Solver
from symqueue.derivation.steps import Equation, Link, equation
from symqueue.documents.document import names
from symqueue.errors import InputError, quoted
from symqueue.families.registry import ModelLike, load_model, solver_for
from symqueue.isolation import isolated
from symqueue.notation.forms import Numeral, rounded
from symqueue.notation.latex import latex
from symqueue.notation.names import read_notation

_SHOWN_DIGITS = 10
_SHORT_FRACTION = 10**6
_LONG_FRACTION = 10**20


@isolated
def solve(
    model: ModelLike,
    values: Mapping[Any, Any] | None = None,
    *,
    measures: str | Sequence[str] = (),
    notation: Mapping[str, str] | str | Path | None = None,
) -> "Solution":
    """The formulas of a model, with any of its parameters given a value."""
    solver = solver_for(load_model(model), values, read_notation(notation))
    return Solution(solver, names(measures))


def _source(expr: Expr) -> str:
    # srepr names a private class in a hypergeometric function, which sympify cannot read back.
    return sympy.srepr(expr, order="none").replace("TupleArg(", "Tuple(")


class Solution(Mapping[str, Expr]):
    """SymPy expressions by measure, each worked out when it is first asked for. `solve` makes one."""

    def __init__(self, solver: Solver, measures: Sequence[str]) -> None:
        self._solver = solver
        self._measures = solver.measures(measures)

    @isolated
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

    def get(self, measure: str, default: Any = None) -> Any:
        """The result, or the default if the measure was not asked for."""
        return self[measure] if measure in self._measures else default

    @isolated
    def value(self, measure: str) -> Decimal | None:
        """The result to 20 correct digits, or None while symbols remain."""
        (name,) = self._solver.measures([measure])
        return self._solver.number(name)

    @property
    @isolated
    def conditions(self) -> tuple[Basic, ...]:
        """What the remaining parameters must satisfy, such as lambda < mu."""
        return self._solver.conditions()

    @isolated
    def to_dict(self) -> dict[str, Any]:
        """What `symqueue solve --json` prints."""
        return {
            "results": {measure: self._entry(measure) for measure in self._measures},
            "conditions": [latex(condition, self._solver.notation) for condition in self.conditions],
        }

    @isolated
    def generator(self, states: int | None = None) -> sympy.Matrix:
        """The generator matrix Q, or its first rows and columns. `states` is needed if their number is not fixed."""
        if not isinstance(states, int | None):
            raise InputError(f"The number of states should be a whole number, not {quoted(states)}.")
        return self._solver.generator(states)

    @isolated
    def __repr__(self) -> str:
        from symqueue.render.terminal import text

        show = partial(text, notation=self._solver.notation)
        if self._solver.has_long_formulas:
            lines, conditions = [self._whole_line(measure, show) for measure in self._measures], self.conditions
        else:
            equations, conditions = self._equations()
            lines = [show(line) for line in equations]
        return "\n".join([*lines, *["provided " + ", ".join(map(show, conditions))] * bool(conditions)])

    @isolated
    def _repr_latex_(self) -> str:
        show = partial(latex, notation=self._solver.notation)
        equations, conditions = self._equations()
        rows = []
        for line in equations:
            links = (f"{link.sign} {show(link.right)}".replace("≈", r"\approx") for link in line.links)
            condition = "" if line.condition is None else rf", \quad {show(line.condition)}"
            rows.append(f"{show(line.left)} &{' '.join(links)}{condition}")
        shown = {line.left for line in equations}
        omitted = [left for left in self._solver.formulas(self._measures).omitted if left not in shown]
        rows += [rf"{show(left)} &\text{{ is too long to typeset; print shows it}}" for left in omitted]
        rows += [rf"&\text{{provided }} {show(condition)}" for condition in conditions]
        return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"

    def _entry(self, measure: str) -> dict[str, str | None]:
        exact, number = self._solver.expression(measure), self._solver.number(measure)
        show = partial(latex, notation=self._solver.notation)
        if number is None:
            shown = self._solver.printed(measure, show)
        else:
            is_long = exact is None or any(max(part.p, part.q) > _LONG_FRACTION for part in exact.atoms(sympy.Rational))
            shown = show(Numeral(number) if is_long else exact)
        return {
            "latex": shown,
            "sympy": None if exact is None else _source(exact),
            "value": None if number is None else str(number),
        }

    def _whole_line(self, measure: str, show: Callable[[Basic | Equation], str]) -> str:
        """A chain's result, whose formula may have tens of thousands of terms."""
        if (number := self._solver.number(measure)) is not None:
            return show(self._numeric_line(measure, number))
        return f"{show(self._solver.quantity(measure))} = {self._solver.printed(measure, show)}"

    def _equations(self) -> tuple[list[Equation], tuple[Basic, ...]]:
        """Numbers where there are numbers, and textbook formulas for the rest, with the conditions for those."""
        numbers = {measure: self._solver.number(measure) for measure in self._measures}
        symbolic = [measure for measure, number in numbers.items() if number is None]
        lines = {
            measure: self._numeric_line(measure, number) for measure, number in numbers.items() if number is not None
        }
        if not symbolic:
            return list(lines.values()), ()
        formulas = self._solver.formulas(symbolic)
        lines = {**formulas.results, **lines}
        order = dict.fromkeys([*(name for name in formulas.results if name not in numbers), *numbers])
        conditions = tuple(dict.fromkeys([*self.conditions, *formulas.constraints]))
        return [*formulas.definitions, *(lines[name] for name in order if name in lines)], conditions

    def _numeric_line(self, measure: str, number: Decimal) -> Equation:
        exact, shown = self._solver.expression(measure), rounded(number, _SHOWN_DIGITS)
        is_fraction = exact is not None and exact.is_Rational
        if is_fraction and shown.value() == exact:
            return equation(self._solver.quantity(measure), shown)
        fraction = [exact] if exact is not None and is_fraction and max(exact.p, exact.q) < _SHORT_FRACTION else []
        return equation(self._solver.quantity(measure), *fraction, Link(shown, sign="≈"))
