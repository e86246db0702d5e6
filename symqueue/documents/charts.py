"""The tables and plots that end a derivation: over a range, against the load, and the bar chart of p_n."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from markupsafe import Markup
from sympy import Basic, Rational, Symbol, Tuple, oo

from symqueue.derivation.givens import as_given, given_equations
from symqueue.derivation.solver import Solver
from symqueue.derivation.steps import equation
from symqueue.documents.loads import load_curve
from symqueue.documents.ranges import Ranges, Sweep, needs_values, sweep
from symqueue.errors import InputError
from symqueue.notation.forms import Numeral, Over, Times, digits_apart_from_one, evaluated, rounded
from symqueue.notation.names import quantity
from symqueue.render.blocks import Curve, Grid, Maths, Plot, Spans
from symqueue.render.equations import inline_latex
from symqueue.render.markup import BlockReader
from symqueue.render.maths.breaking import stroked
from symqueue.render.wording import Wording

_MOST_BARS = 60
_MOST_CURVES = 8
_LISTED_LOADS = Rational(1, 10)  # the step of the table that stands in for a plot

Points = list[tuple[Rational, Decimal]]


class Charts:
    """Works out and words the tables and plots of one model at the user's single values."""

    def __init__(self, solver: Solver, fixed: Mapping[Any, Any], wording: Wording) -> None:
        self.solver, self.fixed, self.wording = solver, fixed, wording
        self.name, self.model = solver.model.name, solver.model.description

    def text(self, ranges: Ranges, measures: Sequence[str], plots: Sequence[str]) -> Markup:
        """The table of the ranges, if there are any, and the plots."""
        if self.model.lists_states and not ranges and set(plots) <= {"p", "p_n"}:
            return self._listed_distribution()
        drawn = self.solver.measures(plots) if plots else ()
        if ranges:
            return self._over_ranges(ranges, measures, drawn)
        return Markup().join(self._distribution() if name == "p_n" else self._against_load(name) for name in drawn)

    def grid(self, table: Sweep, digits: int = 4) -> Grid:
        """The table of a sweep, with its unstable points marked."""
        points = [point for point, _ in table.rows]
        values = [_decimals([point[i] for point in points]) for i in range(len(table.symbols))]
        numbers = [
            _rounded([row[i] if row else None for _, row in table.rows], digits) for i in range(len(table.measures))
        ]
        cells = [[self._unstable() if x is None else self._maths(x) for x in column] for column in (*values, *numbers)]
        if len(cells) == 3 and len(values) == 2:
            # One measure over two ranges is a table of the kind that Erlang's are.
            count = len({point[1] for point in points})
            tops = [self._maths(equation(table.symbols[1], as_given(point[1]))) for point in points[:count]]
            rows = tuple((cells[0][i], *cells[2][i : i + count]) for i in range(0, len(points), count))
            return Grid((self._maths(table.symbols[0]), *tops), rows)
        lines = zip(zip(*cells, strict=True), table.rows, strict=True)
        rows = tuple(line if row else line[: len(values) + 1] for line, (_, row) in lines)
        return Grid(tuple(map(self._maths, (*table.symbols, *table.quantities))), rows)

    def plots(self, table: Sweep, drawn: Sequence[str]) -> list[Plot]:
        """A plot of each measure that is to be drawn; if none is named, of L or else of the first."""
        usual = ("L",) if "L" in table.measures else table.measures[:1]
        return [self._plot(table, table.measures.index(name)) for name in drawn or usual]

    def _over_ranges(self, ranges: Ranges, measures: Sequence[str], drawn: Sequence[str]) -> Markup:
        table = sweep(self.solver, self.fixed, ranges, measures)
        if not set(drawn) <= set(table.measures):
            table = sweep(self.solver, self.fixed, ranges, tuple(dict.fromkeys((*table.measures, *drawn))))
        plots = self.plots(table, drawn or (table.measures if measures else ()))
        return self.range_text(table, plots, headed=True)

    def range_text(self, table: Sweep, plots: list[Plot], headed: bool) -> Markup:
        """The table and plots of a sweep, with the sentences that lead to them."""
        unstable = any(numbers is None for _, numbers in table.rows)
        facts = {"symbols": table.symbols, "quantities": table.quantities, "given": given_equations(self.solver.values)}
        return self.wording.part(
            "parts/range.j2", **facts, unstable=unstable, headed=headed, table=self.grid(table), plots=plots
        )

    def _plot(self, table: Sweep, column: int) -> Plot:
        """One measure against the range with the most points, with a curve for each of a few values of the other."""
        values = [sorted({point[i] for point, _ in table.rows}) for i in range(len(table.symbols))]
        across = max(range(len(values)), key=lambda i: len(values[i]))
        other = len(values) - 1 - across
        levels = values[other][:: math.ceil(len(values[other]) / _MOST_CURVES)] if values[1:] else [None]
        curves, unstable = [], set()
        for level in levels:
            rows = [(point[across], row) for point, row in table.rows if level is None or point[other] == level]
            name = () if level is None else self._maths(equation(table.symbols[other], as_given(level)))
            curves.append(Curve(name, tuple((_abscissa(x), _height(row[column]) if row else None) for x, row in rows)))
            unstable |= {float(x) for x, row in rows if row is None}
        names = self._maths(table.symbols[across]), self._maths(table.quantities[column])
        is_distribution = table.measures[column] == "p_n" and table.symbols[0] not in self.solver.model.parameters
        bars = is_distribution and not values[1:]
        return Plot(*names, tuple(curves), None, bars, tuple(sorted(unstable)), self._unstable())

    def _against_load(self, measure: str) -> Markup:
        model, values = self.model, dict(self.solver.values)
        if model.arrival_rate is None or model.service_rate is None:
            raise InputError(f"{self.name} has no load to plot {measure} against. Give a range, as in lambda=0.1..0.9.")
        values.pop(model.arrival_rate, None)
        values.setdefault(model.service_rate, Rational(1))
        load = Over(Times(model.sources or 1, model.arrival_rate), Times(model.servers or 1, model.service_rate))
        unit = (model.arrival_rate / evaluated(load)).subs(values)
        if not unit.is_number:
            raise InputError(needs_values(self.solver.at({**values, model.arrival_rate: 1}), f"A plot of {measure}"))
        arrival_rate, name = model.arrival_rate, self.solver.quantity(measure)

        def at_loads(loads: Sequence[Rational]) -> dict[Rational, Decimal]:
            table = sweep(self.solver, values, {arrival_rate: tuple(unit * x for x in loads)}, [measure])
            return {x: row[0] for x, (_, row) in zip(loads, table.rows, strict=True) if row}

        curve = load_curve(at_loads)
        plot = self._single_curve(load, name, curve.points, [(x, y) for x, y in curve.points if x % _LISTED_LOADS == 0])
        plot = replace(plot, boundary=1 if curve.explodes else None, unbounded=curve.unbounded)
        facts = {"measure": name, "load": load, "given": given_equations(self.solver.at(values).values)}
        return self.wording.part("parts/load_plot.j2", **facts, explodes=curve.explodes, plot=plot)

    def _distribution(self) -> Markup:
        model = self.model
        if model.state is None:
            raise InputError(f"{self.name}: its distribution is not known, so it has no bar chart. Leave out the plot.")
        mean, variance = self.solver.number("L"), self.solver.number("Var_N")
        if mean is None or variance is None:
            raise InputError(needs_values(self.solver, "A bar chart"))
        capacity, spread = (model.capacity or oo).subs(self.solver.values), 4 * variance.sqrt()
        low, high = max(0, int(mean - spread)), min(capacity, int(mean + spread) + 2)
        low, high = 0 if high < _MOST_BARS else low, capacity if capacity < _MOST_BARS / 2 else high
        stride = math.ceil((high - low + 1) / _MOST_BARS)
        values = {symbol: value for symbol, value in self.solver.values.items() if symbol != model.state}
        table = sweep(self.solver, values, {model.state: tuple(map(Rational, range(low, high + 1, stride)))}, ["p_n"])
        points = [(point[0], row[0]) for point, row in table.rows if row]
        plot = replace(self._single_curve(model.state, quantity("p", model.state), points, points), bars=True)
        facts = {"state": model.state, "given": given_equations(self.solver.at(values).values), "stride": stride}
        return self.wording.part("parts/bar_chart.j2", **facts, whole=low == 0 and high == capacity, plot=plot)

    def _listed_distribution(self) -> Markup:
        measures = self.solver.measures(["p"])
        if len(measures) > _MOST_BARS:
            raise InputError(
                f"A bar chart has a limit of {_MOST_BARS} states, and this has {len(measures)}. Leave out the plot."
            )
        numbers = [number for name in measures if (number := self.solver.number(name)) is not None]
        if len(numbers) < len(measures):
            raise InputError(needs_values(self.solver, "A bar chart"))
        indices = (self.solver.quantity(name).args for name in measures)
        labels = tuple(inline_latex(Tuple(*each) if each[1:] else each[0], self.wording.notation) for each in indices)
        state = Symbol(self.wording.notation.letter("s x y"))
        names = self._maths(state), self._maths(quantity("p", state))
        rows = tuple(
            ((Maths(label),), self._maths(y)) for label, y in zip(labels, _rounded([*numbers], 4), strict=True)
        )
        curve = Curve((), tuple(enumerate(map(_height, numbers))))
        plot = Plot(*names, (curve,), Grid(names, rows), bars=True, categories=labels)
        given = given_equations(self.solver.values)
        return self.wording.part("parts/bar_chart.j2", state=state, given=given, stride=1, whole=True, plot=plot)

    def _single_curve(self, across: Basic, up: Basic, points: Points, listed: Points) -> Plot:
        names = (Maths(stroked(inline_latex(across, self.wording.notation))),), self._maths(up)
        columns = _decimals([x for x, _ in listed]), _rounded([y for _, y in listed], 4)
        rows = tuple((self._maths(x), self._maths(y)) for x, y in zip(*columns, strict=True))
        curve = Curve((), tuple((_abscissa(x), _height(y)) for x, y in points), marked=False)
        return Plot(*names, (curve,), Grid(names, rows), linear=True)

    def _maths(self, formula: Any) -> Spans:
        return (Maths(inline_latex(formula, self.wording.notation)),)

    def _unstable(self) -> Spans:
        return BlockReader(self.wording).phrase("document", "unstable")


def _decimals(values: list[Rational]) -> Sequence[Basic | None]:
    """Exact values, with as many decimals each, so that they line up."""
    shown = [as_given(value) for value in values]
    places = max(-int(each.decimal.as_tuple().exponent) if isinstance(each, Numeral) else 0 for each in shown)
    if not 0 < places < 6 or any(each.is_Rational and not each.is_Integer for each in shown) or max(values) > 10**9:
        return shown
    return [Numeral(round(Decimal(value.p) / value.q, places)) for value in values]


def _rounded(numbers: list[Decimal | None], digits: int) -> Sequence[Basic | None]:
    """Numbers to at least that many digits, with as many decimals each unless their sizes differ widely."""
    sizes = [number.adjusted() for number in numbers if number] or [0]
    if max(sizes) - min(sizes) > 3 or min(sizes) < -4 or max(sizes) > 8:
        return [None if number is None else rounded(number, digits) for number in numbers]
    needed = (number.adjusted() + 1 - digits_apart_from_one(number, digits) for number in numbers if number)
    unit = Decimal(1).scaleb(min(0, *needed, min(sizes) + 1 - digits))
    return [None if number is None else Numeral(number.quantize(unit, ROUND_HALF_UP)) for number in numbers]


def _abscissa(value: Rational) -> float:
    if value and not 1e-290 < value < 1e290:
        raise InputError("A plot's range must lie between 1e-290 and 1e290. Choose other units.")
    return float(value)


def _height(value: Decimal) -> float | None:
    """The value to draw; None if it is beyond a plot's reach."""
    return float(value) if value == 0 or abs(value.adjusted()) < 290 else None
