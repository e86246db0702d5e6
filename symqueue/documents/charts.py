"""The tables and plots that end a derivation: over a range, against the load, and the bar chart of p_n."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from markupsafe import Markup
from sympy import Basic, Rational, oo

from symqueue.derivation.solver import Solver
from symqueue.derivation.steps import equation
from symqueue.documents.ranges import Ranges, Sweep, needs_values, sweep, written
from symqueue.errors import InputError
from symqueue.models import BirthDeath, Chain
from symqueue.notation.forms import Over, Times, evaluated, rounded
from symqueue.notation.names import quantity
from symqueue.render.blocks import Curve, Grid, Maths, Plot, Spans
from symqueue.render.equations import inline_latex
from symqueue.render.markup import Reading
from symqueue.render.wording import Wording

_MOST_BARS = 60
_MOST_CURVES = 8
_LOADS = tuple(Rational(step, 40) for step in range(1, 81))
_LAST_STABLE_LOAD = Rational(19, 20)


class Charts:
    """Works out and words the tables and plots of one model at the user's single values."""

    def __init__(self, solver: Solver, fixed: Mapping[Any, Any], wording: Wording) -> None:
        self.solver, self.fixed, self.wording = solver, fixed, wording

    def text(self, ranges: Ranges, measures: Sequence[str], plots: Sequence[str]) -> Markup:
        """The table of the ranges, if there are any, and the plots."""
        drawn = self.solver.measures(plots) if plots else ()
        if ranges:
            return self._over_ranges(ranges, measures, drawn)
        return Markup().join(self._distribution() if name == "p_n" else self._against_load(name) for name in drawn)

    def grid(self, table: Sweep, digits: int = 4) -> Grid:
        """The table of a sweep, with its unstable points marked."""
        rows = []
        for point, numbers in table.rows:
            cells = [self._maths(rounded(number, digits)) for number in numbers] if numbers else [self._unstable()]
            rows.append((*(self._maths(written(value)) for value in point), *cells))
        return Grid(tuple(map(self._maths, (*table.symbols, *table.quantities))), tuple(rows))

    def _over_ranges(self, ranges: Ranges, measures: Sequence[str], drawn: Sequence[str]) -> Markup:
        table = sweep(self.solver, self.fixed, ranges, measures)
        if not set(drawn) <= set(table.measures):
            table = sweep(self.solver, self.fixed, ranges, tuple(dict.fromkeys((*table.measures, *drawn))))
        usual = table.measures if measures else ("L",) if "L" in table.measures else table.measures[:1]
        plots = [self._plot(table, table.measures.index(name)) for name in drawn or usual]
        unstable = any(numbers is None for _, numbers in table.rows)
        facts = {"symbols": table.symbols, "given": self._given(self.solver), "unstable": unstable}
        return self.wording.part("parts/range.j2", **facts, table=self.grid(table), plots=plots)

    def _plot(self, table: Sweep, column: int) -> Plot:
        """One measure against the range with the most points, with a curve for each of a few values of the other."""
        values = [sorted({point[i] for point, _ in table.rows}) for i in range(len(table.symbols))]
        across = max(range(len(values)), key=lambda i: len(values[i]))
        other = len(values) - 1 - across
        levels = values[other][:: math.ceil(len(values[other]) / _MOST_CURVES)] if values[1:] else [None]
        curves, unstable = [], set()
        for level in levels:
            rows = [(point[across], row) for point, row in table.rows if level is None or point[other] == level]
            name = () if level is None else self._maths(equation(table.symbols[other], written(level)))
            curves.append(Curve(name, tuple((_abscissa(x), _height(row[column]) if row else None) for x, row in rows)))
            unstable |= {float(x) for x, row in rows if row is None}
        names = self._maths(table.symbols[across]), self._maths(table.quantities[column])
        is_distribution = table.measures[column] == "p_n" and table.symbols[0] not in self.solver.model.parameters
        bars = is_distribution and not values[1:]
        return Plot(*names, tuple(curves), None, bars, tuple(sorted(unstable)), self._unstable())

    def _against_load(self, measure: str) -> Markup:
        model, values = self.solver.model, dict(self.solver.values)
        if isinstance(model, Chain) or model.arrival_rate is None or model.service_rate is None:
            raise InputError(
                f"{model.name} has no load to plot {measure} against. Give a range, as in lambda=0.1..0.9."
            )
        values.pop(model.arrival_rate, None)
        values.setdefault(model.service_rate, Rational(1))
        sources = (model.sources if isinstance(model, BirthDeath) else None) or 1
        load = Over(
            Times(sources, model.arrival_rate), Times(1 if model.servers is oo else model.servers, model.service_rate)
        )
        unit = (model.arrival_rate / evaluated(load)).subs(values)
        if not unit.is_Rational:
            raise InputError(needs_values(self.solver.at({**values, model.arrival_rate: 1}), f"A plot of {measure}"))
        table = sweep(self.solver, values, {model.arrival_rate: tuple(unit * x for x in _LOADS)}, [measure])
        explodes = any(numbers is None for _, numbers in table.rows)
        points = [(x, row[0]) for x, (_, row) in zip(_LOADS, table.rows, strict=True) if row]
        points = [(x, y) for x, y in points if x <= _LAST_STABLE_LOAD or not explodes]
        plot = self._single_curve(load, table.quantities[0], points, every=4)
        facts = {"measure": table.quantities[0], "load": load, "given": self._given(self.solver.at(values))}
        return self.wording.part("parts/load_plot.j2", **facts, explodes=explodes, plot=plot)

    def _distribution(self) -> Markup:
        model = self.solver.model
        if not isinstance(model, BirthDeath):
            raise InputError(f"{model.name}: a bar chart of p_n is drawn for birth-death queues. Leave out the plot.")
        mean, variance = self.solver.number("L"), self.solver.number("Var_N")
        if mean is None or variance is None:
            raise InputError(needs_values(self.solver, "A bar chart"))
        capacity, spread = model.capacity.subs(self.solver.values), 4 * variance.sqrt()
        low, high = max(0, int(mean - spread)), min(capacity, int(mean + spread) + 2)
        low, high = 0 if high < _MOST_BARS else low, capacity if capacity < _MOST_BARS / 2 else high
        stride = math.ceil((high - low + 1) / _MOST_BARS)
        values = {symbol: value for symbol, value in self.solver.values.items() if symbol != model.state}
        table = sweep(self.solver, values, {model.state: tuple(map(Rational, range(low, high + 1, stride)))}, ["p_n"])
        points = [(point[0], row[0]) for point, row in table.rows if row]
        plot = self._single_curve(model.state, quantity("p", model.state), points, bars=True)
        facts = {"state": model.state, "given": self._given(self.solver.at(values)), "stride": stride}
        return self.wording.part("parts/bar_chart.j2", **facts, whole=low == 0 and high == capacity, plot=plot)

    def _single_curve(
        self, across: Basic, up: Basic, points: list[tuple[Rational, Decimal]], bars: bool = False, every: int = 1
    ) -> Plot:
        names = self._maths(across), self._maths(up)
        rows = tuple((self._maths(written(x)), self._maths(rounded(y))) for x, y in points[every - 1 :: every])
        curve = Curve((), tuple((_abscissa(x), _height(y)) for x, y in points), marked=False)
        return Plot(*names, (curve,), Grid(names, rows), bars)

    def _given(self, solver: Solver) -> tuple[Any, ...]:
        return tuple(equation(symbol, written(value)) for symbol, value in solver.values.items())

    def _maths(self, formula: Any) -> Spans:
        return (Maths(inline_latex(formula, self.wording.notation)),)

    def _unstable(self) -> Spans:
        return Reading(self.wording).spans(self.wording.say("document", "unstable"))


def _abscissa(value: Rational) -> float:
    if value and not 1e-290 < value < 1e290:
        raise InputError("A plot's range must lie between 1e-290 and 1e290. Choose other units.")
    return float(value)


def _height(value: Decimal) -> float | None:
    """The value to draw; None if it is beyond a plot's reach."""
    return float(value) if value == 0 or abs(value.adjusted()) < 290 else None
