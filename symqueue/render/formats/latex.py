"""LaTeX: a whole article, a formula sheet, or a fragment to input."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile, islice
from typing import Any

from symqueue.errors import InputError, quoted
from symqueue.render import blocks as b
from symqueue.render.alignment import Line, aligned, spans_width
from symqueue.render.escaping import beyond_pdflatex, for_pdflatex, latex_text
from symqueue.render.formats import amsmath, pictures
from symqueue.render.maths.sizes import INLINE, SCRIPT, size, width
from symqueue.render.paging import page_breaks
from symqueue.render.tables import FittedGrid, is_tall, paged
from symqueue.render.templates import Templates

# The line of each layout in templates/latex/, in ems. A fragment gets the narrowest line of LaTeX's own classes.
ARTICLE, FRAGMENT = 41.0, 32.5
_SHEET_COLUMNS = {1: 55.0, 2: 27.6, 3: 25.2}
_TABLE_ROWS = 20
_PREFIX = "\x01"  # stands for the start of every label until the page is put together
_WRAPPING = r">{\raggedright\arraybackslash}p{%.1fem}"
# longtable lets a page end just before it, whatever the penalties are.
_ROOM_FOR_A_TABLE = r"\vspace{16em}\penalty9999\vspace{-16em} % a new page, unless the table can begin on this one"
_PACKAGES = {
    "amsmath": "",
    "array": r"\arraybackslash",
    "booktabs": r"\toprule",
    "longtable": r"\begin{longtable}",
    "graphicx": r"\resizebox",
    "xcolor": r"\color",
    "tikz": r"\begin{tikzpicture}",
    "pgfplots": r"\begin{axis}",
}


def article(page: b.Page, templates: Templates) -> str:
    """A document that needs no other file."""
    if not page.columns:
        return laid_out("article", page, templates, body=LatexWriter(templates, ARTICLE).body(page.blocks))
    writer = LatexWriter(templates, _SHEET_COLUMNS[page.columns])
    boxes = [writer.body(section) for section in b.sections(page.blocks)]
    closing = LatexWriter(templates, _SHEET_COLUMNS[1], whole_table=72).body(page.closing)
    return laid_out("sheet", page, templates, boxes=boxes, closing=closing, columns=page.columns)


def fragment(page: b.Page, templates: Templates) -> str:
    """The body alone, after a comment that lists the packages it needs."""
    writer = LatexWriter(templates, FRAGMENT, ("subsection*", "subsubsection*", "paragraph*"))
    body = writer.body((*page.blocks, *page.closing))
    return laid_out(
        "fragment", replace(page, name=f"{page.name}-{page.fingerprint}"), templates, body=body, titled=page.titled
    )


def laid_out(layout: str, page: b.Page, templates: Templates, **content: Any) -> str:
    """The content in its page template, which is told what packages and engine the content needs."""
    facts = {"title": spans(page.title), "course": latex_text(page.course), "author": latex_text(page.author)}
    facts |= content
    everything = for_pdflatex(" ".join(_strings(facts)).replace(_PREFIX, ""))
    foreign = beyond_pdflatex(everything)
    if backwards := "".join(letter for letter in foreign if unicodedata.bidirectional(letter) in ("R", "AL")):
        raise InputError(
            f"The letters {quoted(backwards)} run from right to left, which our LaTeX cannot set. "
            "Write .html or .md, or use another name or title."
        )
    needs = {
        "packages": [package for package, sign in _PACKAGES.items() if sign in everything],
        "unicode": bool(foreign),
        "east_asian": any(unicodedata.east_asian_width(letter) == "W" for letter in foreign),
        "accents": not everything.isascii(),
    }
    text = templates.layout(f"latex/{layout}.j2", {**facts, **needs, "paper": page.paper})
    return for_pdflatex(text.replace(_PREFIX, f"{page.name}:")) + "\n"


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Iterable):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)


def spans(runs: b.Spans) -> str:
    """Running text."""
    return "".join(map(_span, runs))


def _span(span: b.Span) -> str:
    match span:
        case b.Maths():
            return f"${span.latex}$"
        case b.Emphasis():
            return rf"\emph{{{spans(span.spans)}}}"
        case b.Code():
            return rf"\texttt{{{latex_text(span.text)}}}"
        case b.Number():
            return rf"\eqref{{{_PREFIX}{span.key}}}"
    return latex_text(span)


@dataclass(frozen=True)
class LatexWriter:
    """Writes blocks for a line of `room` ems."""

    templates: Templates
    room: float
    headings: tuple[str, ...] = ("section", "subsection", "subsubsection")
    height: float = 42.0  # to which a diagram or a matrix is shrunk
    whole_table: float = 26.0  # the height past which a table may run on to the next page; infinite on slides

    def body(self, blocks: Iterable[b.Block]) -> str:
        """The blocks, with a blank line wherever a paragraph ends."""
        blocks = list(blocks)
        top = min([1, *(block.level for block in blocks if isinstance(block, b.Heading))])
        text, before = "", None
        for place, block in enumerate(blocks):
            if not isinstance(before, b.Heading) and self._leads_to_long_table(blocks[place:]):
                text += f"\n\n{_ROOM_FOR_A_TABLE}"
            joined = isinstance(block, b.Display | b.Matrix) and isinstance(before, b.Paragraph | b.Display)
            joined |= isinstance(block, b.Paragraph) and block.continues
            parts = list(self._block(block, top))
            if self.whole_table < math.inf and _leads_to_picture(blocks[place : place + 2]):
                parts[-1] = f"{{\\samepage%\n{parts[-1]}}}%"
            text += ("\n" if joined else "\n\n") + "\n\n".join(parts)
            before = block
        return text.strip()

    def _leads_to_long_table(self, blocks: list[b.Block]) -> bool:
        """Whether they begin with any headings, one paragraph, and a table that may run over pages."""
        match list(islice(dropwhile(lambda block: isinstance(block, b.Heading), blocks), 2)):
            case [b.Paragraph(continues=False), b.Grid() as grid]:
                return self._is_tall(paged(grid, self.room, _TABLE_ROWS)[0])
        return False

    def _is_tall(self, grid: FittedGrid) -> bool:
        return math.fsum(map(grid.row_height, grid.rows)) > self.whole_table

    def _block(self, block: b.Block, top: int) -> Iterator[str]:
        match block:
            case b.Heading():
                yield f"\\{self.headings[block.level - top]}{{{spans(block.spans)}}}"
            case b.Paragraph():
                yield _filled(spans(block.spans))
            case b.Items():
                items = (_filled(r"  \item " + _guarded(spans(item)), "    ") for item in block.items)
                yield "\n".join([r"\begin{itemize}", *items, r"\end{itemize}"])
            case b.Legend():
                entries = [(spans(symbol), spans(meaning)) for symbol, meaning in block.entries]
                margin = max(spans_width(symbol) for symbol, _ in block.entries) + 1.2
                yield self.templates.layout("latex/legend.j2", {"entries": entries, "margin": round(margin, 1)})
            case b.Display():
                yield self._display(block)
            case b.Diagram():
                facts = pictures.diagram_facts(block, self.room, self.height, lambda latex: f"${latex}$")
                yield self.templates.layout("latex/diagram.j2", facts)
            case b.StationPicture():
                yield self.templates.layout("latex/station.j2", pictures.station_facts(block, self.room, spans))
            case b.Plot():
                facts = pictures.plot_facts(block, spans) | {"width": min(self.room - 8, 28)}
                yield self.templates.layout("latex/plot.j2", facts)
            case b.Matrix():
                yield self._matrix(block)
            case b.Grid():
                tables = paged(block, self.room, _TABLE_ROWS)
                yield from (self._table(part) for table in tables for part in self._halved(table))
            case b.Space():
                yield rf"\vspace*{{{block.ems:g}em}}"
            case b.ModelNote():
                yield f"% symqueue: model {block.source}"

    def _display(self, display: b.Display) -> str:
        alignment = aligned(display, self.room)
        alignment = replace(alignment, lines=tuple(_squeezed(line, alignment.room) for line in alignment.lines))
        numbered = any(line.number for line in alignment.lines)

        def tag(line: Line) -> str:
            return rf"\label{{{_PREFIX}{line.number.key}}}" if line.number else r"\notag" * numbered

        breaks = page_breaks(alignment.lines)
        if alignment.is_one_formula:
            name, body = "equation", f"  {alignment.lines[0].right} {tag(alignment.lines[0])}".rstrip()
        else:
            # align would spread its columns over the line, far from the formulas that they speak of.
            name = "alignat" if alignment.in_column else "align"
            tied = set(range(len(alignment.lines))) - breaks if breaks else ()
            body = amsmath.rows(alignment, lambda note: rf"\text{{{spans(note)}}}", r"&\qquad&", tag, tied)
        name += "*" * (not numbered)
        text = f"\\begin{{{name}}}{'{2}' * alignment.in_column}\n{body}\n\\end{{{name}}}"
        settings = r"\color{blue!60!black}" * display.answer + r"\allowdisplaybreaks" * bool(breaks)
        return f"{{{settings}%\n{text}}}%" if settings else text

    def _matrix(self, matrix: b.Matrix) -> str:
        facts = {"name": matrix.name, "states": matrix.states, "sides": matrix.sides, "rows": matrix.rows}
        formula = self.templates.layout("latex/matrix.j2", facts | {"margin": round(_side_width(matrix), 1)})
        wide, tall = matrix_size(matrix)
        if wide <= 0.95 * self.room and tall <= self.height:
            return f"\\[\n{formula}\n\\]"
        return _centred(_shrunk(f"${formula}$", min(1, self.height / tall * wide / self.room)))

    def _halved(self, grid: FittedGrid) -> Iterator[FittedGrid]:
        """A table that must be shrunk cannot run over pages, so it is cut until each part is short."""
        if self._is_tall(grid) and grid.width > self.room and (middle := len(grid.rows) // 2):
            for rows in (grid.rows[:middle], grid.rows[middle:]):
                yield from self._halved(replace(grid, rows=rows))
        else:
            yield grid

    def _table(self, grid: FittedGrid) -> str:
        def cells(row: tuple[b.Spans, ...]) -> list[str]:
            full = (re.sub(r"^\$(?=.*\$$)", r"$\\displaystyle ", spans(c)) if is_tall((c,)) else spans(c) for c in row)
            return list(map(_guarded, full))

        long = self._is_tall(grid) and grid.width <= self.room
        columns = [_WRAPPING % c.width if c.wraps else "r" if c.numeric else "l" for c in grid.columns]
        facts = {"columns": columns, "header": cells(grid.header), "rows": list(map(cells, grid.rows)), "long": long}
        text = self.templates.layout("latex/table.j2", facts | {"airy": grid.airy})
        return text if long else _centred(_shrunk(text, 1) if grid.width > self.room else text)


def _leads_to_picture(pair: list[b.Block]) -> bool:
    """Whether a picture follows the rates or the table that it shows, with no sentence between them."""
    return isinstance(pair[0], b.Display | b.Grid) and isinstance(pair[-1], b.Diagram | b.Plot)


def matrix_size(matrix: b.Matrix) -> tuple[float, float]:
    """The width and height of a bordered matrix."""
    columns = zip(matrix.states, *matrix.rows, strict=True)
    entries = math.fsum(1 + max(width(entry, INLINE) for entry in column) for column in columns)
    wide = width(matrix.name) + 2.5 + entries + _side_width(matrix)
    rows = ((side, *row) for side, row in zip(matrix.sides, matrix.rows, strict=True))
    return wide, 2 + math.fsum(max(1.9 if "dots" in e else size(e, INLINE).height + 0.4 for e in row) for row in rows)


def _side_width(matrix: b.Matrix) -> float:
    return 0.5 + max(width(side, SCRIPT) for side in matrix.sides)


def _squeezed(line: Line, room: float) -> Line:
    """The row, in smaller type if it could not be broken to fit."""
    if width(line.right) <= room:
        return line
    return replace(line, right=rf"\resizebox{{{room - 0.5:.1f}em}}{{!}}{{$\displaystyle {{}}{line.right}$}}")


def _shrunk(box: str, share: float) -> str:
    limit = r"\linewidth" if share >= 1 else rf"{share:.2f}\linewidth"
    return f"\\resizebox{{\\ifdim\\width>{limit}{limit}\\else\\width\\fi}}{{!}}{{%\n{box}}}"


def _guarded(text: str) -> str:
    """Text whose first character LaTeX cannot take for an option of the command before it."""
    return "{}" * text.startswith(("[", "*")) + text


def _centred(box: str) -> str:
    return f"\\begin{{center}}\n{box}\n\\end{{center}}"


def _filled(text: str, indent: str = "") -> str:
    """The text on short source lines, with each formula whole and each reference tied to the word before it."""
    text = re.sub(r"(?<=\w) (?=\\eqref)", "~", text)
    whole = re.sub(r"\\.|\$(?:\\.|[^$\\])*\$", lambda found: found[0].replace(" ", "\0"), text)
    lines = textwrap.fill(whole, 100, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return lines.replace("\0", " ")
