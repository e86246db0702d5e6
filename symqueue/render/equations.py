"""From a derivation's equations and figures to blocks, whose mathematics is LaTeX."""

from collections.abc import Callable

from sympy import Basic, Integer

from symqueue.derivation import figures
from symqueue.derivation.steps import Equation
from symqueue.notation.forms import DOTS
from symqueue.notation.latex import latex
from symqueue.notation.names import Notation
from symqueue.render.blocks import Diagram, Grid, Maths, Matrix, Spans, StationPicture

SIGNS = {"=": "=", "≈": r"\approx", "<": "<", "≤": r"\le", ">": ">", "≥": r"\ge"}
_MOST_PLACES, _MOST_SERVERS = 8, 4  # that are drawn one by one


def inline_latex(formula: Basic | Equation, notation: Notation) -> str:
    """An expression, or a whole chain with its condition."""
    if not isinstance(formula, Equation):
        return latex(formula, notation)
    links = "".join(f" {SIGNS[link.sign]} {latex(link.right, notation)}" for link in formula.links)
    condition = "" if formula.condition is None else rf",\ {latex(formula.condition, notation)}"
    return latex(formula.left, notation) + links + condition


def station(figure: figures.Station, notation: Notation, phrase: Callable[..., Spans]) -> StationPicture:
    """The block of a queue's picture. `phrase` words its labels."""

    def drawn(count: Basic, most: int, shortened: tuple[bool, ...]) -> tuple[bool, ...]:
        return (True,) * int(count) if isinstance(count, Integer) and count <= most else shortened

    places, servers, patience = figure.places, figure.servers, figure.abandonment_rate
    return StationPicture(
        latex(figure.arrival_rate, notation),
        latex(figure.service_rate, notation),
        (False, *[True] * 4) if places is None else drawn(places, _MOST_PLACES, (True, False, True, True, True)),
        (True, True, False) if servers is None else drawn(servers, _MOST_SERVERS, (True, True, False, True)),
        phrase("places", count=places) if places != 0 else (),
        phrase("servers", count=servers),
        phrase("lost") if figure.loses else (),
        () if patience is None else phrase("abandoning", rate=patience),
    )


def diagram(figure: figures.Ladder | figures.Graph, notation: Notation) -> Diagram:
    """The block of a transition diagram."""

    def label(state: Basic) -> str | None:
        return None if state == DOTS else latex(state, notation)

    if isinstance(figure, figures.Graph):
        return Diagram(
            tuple((label(state), x, y) for state, x, y in figure.nodes),
            tuple((source, target, latex(rate, notation)) for source, target, rate in figure.arrows),
        )
    arrows = [(i, i + 1, rate) for i, rate in enumerate(figure.births)]
    arrows += [(i + 1, i, rate) for i, rate in enumerate(figure.deaths)]
    return Diagram(
        tuple((label(state), place, 0) for place, state in enumerate(figure.states)),
        tuple((source, target, latex(rate, notation)) for source, target, rate in arrows if rate is not None),
        figure.cut,
        in_a_row=True,
    )


def matrix(figure: figures.BorderedMatrix, notation: Notation) -> Matrix:
    """The block of a matrix. Its dots run along the diagonal, except in a row or column that is all dots."""
    rows = figure.rows
    dotted_rows = [all(value == DOTS for value in row) for row in rows]
    dotted_columns = [all(value == DOTS for value in column) for column in zip(*rows, strict=True)]

    def entry(value: Basic | None, in_row: bool, in_column: bool) -> str:
        if value == DOTS:
            return r"\ddots" if in_row == in_column else r"\vdots" if in_row else r"\cdots"
        return "" if value is None else latex(value, notation)

    return Matrix(
        latex(figure.name, notation),
        tuple(entry(state, False, True) for state in figure.states),
        tuple(entry(state, True, False) for state in figure.states),
        tuple(
            tuple(entry(value, in_row, in_column) for value, in_column in zip(row, dotted_columns, strict=True))
            for row, in_row in zip(rows, dotted_rows, strict=True)
        ),
    )


def grid(figure: figures.Table, notation: Notation, label: Callable[[str], Spans]) -> Grid:
    """The block of a table. `label` words the cells that are keys."""

    def cell(value: Basic | Equation | str | None) -> Spans:
        if value is None:
            return ()
        return label(value) if isinstance(value, str) else (Maths(inline_latex(value, notation)),)

    return Grid(tuple(map(cell, figure.header)), tuple(tuple(map(cell, row)) for row in figure.rows))
