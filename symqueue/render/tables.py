"""Fitting a table to the line: its text wraps, its formulas break, and its columns go on in another table."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest
from typing import TypeGuard

from symqueue.render.alignment import spans_width
from symqueue.render.blocks import Diagram, Grid, Maths, Spans
from symqueue.render.maths.breaking import CASES_END, broken, restyled_cases, stacked
from symqueue.render.maths.sizes import TALL, size

_PADDING = 1.3
_NARROWEST = 9.0  # to which a column is squeezed


@dataclass(frozen=True)
class TableColumn:
    width: float
    wraps: bool
    numeric: bool


@dataclass(frozen=True)
class FittedGrid:
    header: tuple[Spans, ...]
    rows: tuple[tuple[Spans, ...], ...]
    columns: tuple[TableColumn, ...]

    @property
    def width(self) -> float:
        return math.fsum(column.width + _PADDING for column in self.columns)

    @cached_property
    def airy(self) -> bool:
        """Whether its rows are set apart, as fractions need."""
        return any(map(is_tall, self.rows))

    def row_height(self, row: tuple[Spans, ...]) -> float:
        heights = [1.25]
        for cell, column in zip(row, self.columns, strict=True):
            lines = -(-spans_width(cell) * 1.15 // column.width) if column.wraps else 1
            heights += [1.25 * lines, *(size(span.latex).height + 0.1 for span in cell if _is_tall(span))]
        return max(heights) + 0.5 * self.airy


def fitted(grid: Grid, room: float) -> list[FittedGrid]:
    """The table as one or more that fit in `room`; each repeats the first column."""
    columns = _columns(grid)
    count, widths = len(columns), [max(map(_cell_width, column)) for column in columns]
    groups = [[0]]
    for place in range(1, count):
        if count > 3 and groups[-1][1:] and math.fsum(widths[i] + _PADDING for i in (*groups[-1], place)) > room:
            groups.append([0])
        groups[-1].append(place)
    return [_squeezed([columns[i] for i in group], [widths[i] for i in group], room) for group in groups]


def paged(grid: Grid, room: float, depth: int) -> list[FittedGrid]:
    """The table fitted to the line, and folded to `depth` rows if it can be."""
    return [table for part in _folded(grid, room, depth) for table in fitted(part, room)]


def _folded(grid: Grid, room: float, depth: int) -> list[Grid]:
    """A long and narrow table of numbers in strips side by side, as tables of at most `depth` rows."""
    columns = _columns(grid)
    wide = math.fsum(max(map(_cell_width, column)) + _PADDING for column in columns) + _PADDING
    strips = min(int(0.95 * room // wide), math.ceil(len(grid.rows) / depth))
    if strips < 2 or not is_numeric(columns[0][1:]):
        return [grid]
    header, *rows = [(*line, ()) for line in zip(*columns, strict=True)]  # an empty column parts the strips
    tables = []
    for part in _shared(rows, math.ceil(len(rows) / (strips * depth))):
        pieces = _shared(part, math.ceil(len(part) / depth))
        lines = (tuple(chain(*line))[:-1] for line in zip_longest(*pieces, fillvalue=()))
        tables.append(Grid((header * len(pieces))[:-1], tuple(lines)))
    return tables


def transitions(diagram: Diagram, words: Mapping[str, str]) -> Grid:
    """A diagram as a table of its arrows, for the formats that cannot draw."""
    labels = [(Maths(label or r"\cdots"),) for label, _, _ in diagram.states]
    rows = tuple((labels[source], labels[target], (Maths(rate),)) for source, target, rate in sorted(diagram.arrows))
    return Grid(tuple((words[key],) for key in ("from", "to", "rate")), rows)


def is_numeric(cells: Iterable[Spans]) -> bool:
    """Whether the formulas of a column are all numbers."""
    formulas = list(filter(None, map(_formula, cells)))
    return bool(formulas) and all(re.fullmatch(r"-?[\d.]+( \\times 10\^\S+)?", each) for each in formulas)


def is_tall(row: tuple[Spans, ...]) -> bool:
    """Whether the row holds fractions or sums, and so needs air."""
    return any(_is_tall(span) for cell in row for span in cell)


def _shared(rows: list[tuple[Spans, ...]], count: int) -> list[list[tuple[Spans, ...]]]:
    """The rows in that many runs of like length."""
    length = math.ceil(len(rows) / count)
    return [rows[start : start + length] for start in range(0, len(rows), length)]


def _columns(grid: Grid) -> list[tuple[Spans, ...]]:
    return list(zip_longest(grid.header, *grid.rows, fillvalue=()))


def _is_tall(span: object) -> TypeGuard[Maths]:
    return isinstance(span, Maths) and size(span.latex).height > TALL


def _formula(cell: Spans) -> str | None:
    return cell[0].latex if len(cell) == 1 and isinstance(cell[0], Maths) else None


def _cell_width(cell: Spans) -> float:
    formula = _formula(cell)
    return spans_width(cell) if formula is None else size(restyled_cases(formula)).width


def _squeezed(columns: list[tuple[Spans, ...]], widths: list[float], room: float) -> FittedGrid:
    room = 0.97 * room - _PADDING * len(columns)
    textual = [not any(map(_formula, column[1:])) for column in columns]
    allowed = list(widths)
    for place in sorted(range(len(columns)), key=lambda i: (not textual[i], -widths[i])):
        allowed[place] = max(min(widths[place], _NARROWEST), widths[place] - max(0, math.fsum(allowed) - room))
    cells = [[_broken(cell, limit) for cell in column] for column, limit in zip(columns, allowed, strict=True)]
    shapes = []
    for column, limit, natural, text in zip(cells, allowed, widths, textual, strict=True):
        wraps = text and limit < natural
        shapes.append(TableColumn(limit if wraps else max(map(_cell_width, column)), wraps, is_numeric(column[1:])))
    header, *rows = zip(*cells, strict=True)
    rows = [row for row in rows if any(row[1:]) or not row[1:]]
    return FittedGrid(header if any(header) else (), tuple(rows), tuple(shapes))


def _broken(cell: Spans, room: float) -> Spans:
    formula = _formula(cell)
    if formula is None:
        return cell
    cases, closer, rest = formula.rpartition(CASES_END)
    if closer:
        return (Maths(restyled_cases(cases + closer, "", room + 0.5 - size(rest).width) + rest),)
    return (Maths(stacked(broken(formula, room + 0.01))),)
