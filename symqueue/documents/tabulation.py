"""A model's numbers over a range of values, without the steps."""

import csv
import io
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from symqueue.documents.charts import Charts
from symqueue.documents.derivation import NotationLike, input_files, model_title
from symqueue.documents.document import Cover, Document, names
from symqueue.documents.ranges import Sweep, split_ranges, sweep
from symqueue.errors import InputError
from symqueue.families.registry import ModelLike, load_model, solver_for
from symqueue.isolation import isolated
from symqueue.notation.forms import rounded
from symqueue.notation.names import read_notation
from symqueue.render.blocks import Grid, ModelNote, Page
from symqueue.render.formats import text
from symqueue.render.markup import BlockReader
from symqueue.render.templates import Templates, shipped_templates
from symqueue.render.wording import Wording

_TERMINAL_DIGITS, _CSV_DIGITS = 6, 15


@isolated
def tabulate(
    model: ModelLike, values: Mapping[Any, Any], *, measures: str | Sequence[str] = (), notation: NotationLike = None
) -> "Tabulation":
    """The measures at every point of one or two ranges, such as `{"c": "10..20"}` or `{"c": [1, 2, 5]}`."""
    loaded = load_model(model)
    fixed, ranges = split_ranges(loaded, values)
    if not ranges:
        raise InputError("A table needs a range among its values. Give one, as in c=10..20.")
    solver = solver_for(loaded, fixed, read_notation(notation))
    table = sweep(solver, fixed, ranges, names(measures))
    wording = Wording(shipped_templates(), solver.notation)
    charts, reading = Charts(solver, fixed, wording), BlockReader(wording)
    plots = charts.plots(table, table.measures if measures else ())
    blocks = (ModelNote(loaded.source), *reading.blocks(charts.range_text(table, plots, headed=False)))
    page = Cover().page(reading.spans(model_title(loaded, wording)), blocks, loaded.name, values)
    return Tabulation(
        page, shipped_templates(), input_files([model], notation), table, charts.grid(table, _TERMINAL_DIGITS)
    )


class Tabulation(Document):
    """A table with its plots. Besides the formats of every document it has `csv`."""

    def __init__(self, page: Page, templates: Templates, inputs: list[Path], table: Sweep, grid: Grid) -> None:
        super().__init__(page, templates, inputs)
        self._table, self._grid = table, grid

    @property
    @isolated
    def rows(self) -> list[dict[str, Decimal | None]]:
        """For each point, its values and its measures by name; the measures are None where it is unstable."""
        table = self._table
        keys = [*(symbol.name for symbol in table.symbols), *table.measures]
        return [
            dict(
                zip(
                    keys,
                    [*(Decimal(x.p) / x.q for x in point), *(numbers or [None] * len(table.measures))],
                    strict=True,
                )
            )
            for point, numbers in table.rows
        ]

    @isolated
    def render(self, format: str = "article") -> str:
        """As for any document, or as CSV."""
        if format.lower() == "csv":
            return self._csv()
        return "\n".join(text.table(self._grid)) + "\n" if format.lower() == "text" else super().render(format)

    def _source(self, target: Path, format: str | None) -> str:
        is_csv = (format or target.suffix).lower().removeprefix(".") == "csv" and target.suffix.lower() != ".pdf"
        if not is_csv:
            return super()._source(target, format)
        table = self._csv()
        return table if table.isascii() else f"\N{BYTE ORDER MARK}{table}"  # without it, Excel garbles the names

    @isolated
    def _csv(self) -> str:
        rows, file = self.rows, io.StringIO()
        writer = csv.writer(file, lineterminator="\n")
        # A spreadsheet would run a name that begins like a formula.
        writer.writerow([*("'" * name.startswith(tuple("=+-@")) + name for name in rows[0]), "stable"])
        for row in rows:
            cells = ["" if value is None else _number(value) for value in row.values()]
            writer.writerow([*cells, "no" if "" in cells else "yes"])
        return file.getvalue()


def _number(value: Decimal) -> str:
    short = rounded(value, _CSV_DIGITS).decimal
    return f"{short:f}" if abs(short.adjusted()) < _CSV_DIGITS else f"{short:e}"
