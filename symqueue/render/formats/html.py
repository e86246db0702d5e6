"""One HTML page with MathML and SVG, which needs no script and no network."""

import re
from collections.abc import Iterable
from html import escape

from symqueue.render import blocks as b
from symqueue.render.alignment import Line, aligned
from symqueue.render.formats import pictures
from symqueue.render.maths.mathml import mathml
from symqueue.render.maths.plain import plain
from symqueue.render.tables import fitted, is_tall
from symqueue.render.templates import Templates

# The line of templates/html/style.j2, in ems.
ROOM, SHEET_COLUMN, SHEET = 44.0, 27.6, 56.0


def html(page: b.Page, templates: Templates) -> str:
    """A whole page."""
    name = "".join(plain(run.latex) if isinstance(run, b.Maths) else str(run) for run in page.title)
    return (
        templates.layout(
            "html/page.j2", {"name": escape(name), "paper": page.paper, "content": content(page, templates)}
        )
        + "\n"
    )


def content(page: b.Page, templates: Templates) -> str:
    """The document as one element with its own styles, which a notebook can show."""
    room = SHEET_COLUMN if page.columns > 1 else ROOM
    facts = {
        "title": _spans(page.title),
        "course": escape(page.course),
        "author": escape(page.author),
        "columns": page.columns,
        "sections": [_body(section, room, page.top_level, templates) for section in b.sections(page.blocks)],
        "closing": _body(page.closing, SHEET, page.top_level, templates),
    }
    return templates.layout("html/content.j2", facts)


def _body(blocks: Iterable[b.Block], room: float, top: int, templates: Templates) -> str:
    return "\n".join(_block(block, room, top, templates) for block in blocks)


def _block(block: b.Block, room: float, top: int, templates: Templates) -> str:
    match block:
        case b.Heading():
            return f"<h{2 + block.level - top}>{_spans(block.spans)}</h{2 + block.level - top}>"
        case b.Paragraph():
            return f"<p>{_spans(block.spans)}</p>"
        case b.Items():
            return "<ul>" + "".join(f"<li>{_spans(item)}</li>" for item in block.items) + "</ul>"
        case b.Legend():
            return "<dl>" + "".join(f"<dt>{_spans(a)}</dt><dd>{_spans(z)}</dd>" for a, z in block.entries) + "</dl>"
        case b.Display():
            alignment = aligned(block, room)
            rows = "\n".join(_row(line, alignment.in_column) for line in alignment.lines)
            return f'<div class="display{" answer" * block.answer}"><table role="presentation">\n{rows}\n</table></div>'
        case b.Diagram():
            return templates.layout("html/diagram.j2", pictures.diagram_facts(block, room, 2 * room, mathml))
        case b.StationPicture():
            return templates.layout("html/station.j2", pictures.station_facts(block, room, _spans))
        case b.Plot():
            return templates.layout("html/plot.j2", pictures.plot_facts(block, _spans))
        case b.Matrix():
            facts = {"states": list(map(mathml, block.states)), "sides": list(map(mathml, block.sides))}
            entries = [list(map(mathml, row)) for row in block.rows]
            return templates.layout(
                "html/matrix.j2", {**facts, "name": mathml(f"{block.name} = {{}}"), "rows": entries}
            )
        case b.Grid():
            tables = (
                {
                    "header": list(map(_cell, table.header)),
                    "rows": [list(map(_cell, row)) for row in table.rows],
                    "numeric": [column.numeric for column in table.columns],
                }
                for table in fitted(block, room)
            )
            return "\n".join(templates.layout("html/table.j2", table) for table in tables)
        case b.Space():
            return f'<div style="height: {block.ems:g}em"></div>'
    return f"<!-- symqueue: model {block.source} -->"


def _row(line: Line, in_column: bool) -> str:
    # The empty group makes a leading sign a relation or an operation, with its space.
    right = mathml(f"{{}}{line.right}", display=True) if line.right else ""
    note = (
        mathml(line.condition)
        if line.condition
        else f'<span class="reason">{_spans(line.note)}</span>' * bool(line.note)
    )
    cells = [mathml(line.left, display=True), *((right, note) if in_column else (right + note, ""))]
    number = f'<td id="{line.number.key}"><span>({line.number.count})</span></td>' if line.number else "<td></td>"
    opening = f'<tr style="--space: {line.space:g}em">' if line.space else "<tr>"
    return opening + "".join(f"<td>{cell}</td>" for cell in cells) + number + "</tr>"


def _cell(cell: b.Spans) -> str:
    return _spans(cell, display=is_tall((cell,)))


def _spans(runs: b.Spans, display: bool = False) -> str:
    def span(run: b.Span) -> str:
        match run:
            case b.Maths():
                return mathml(run.latex, display)
            case b.Emphasis():
                return f"<em>{_spans(run.spans)}</em>"
            case b.Code():
                return f"<code>{escape(run.text)}</code>"
            case b.Number():
                return f'<a href="#{run.key}">({run.count})</a>'
        return escape(run).replace("\N{NO-BREAK SPACE}", " ")  # it would tie nothing to a formula

    # A browser would break the line between a formula and the punctuation after it.
    return re.sub(r"<math(?:(?!<math).)*?</math>[.,;:)]+", r'<span class="tied">\g<0></span>', "".join(map(span, runs)))
