"""Plain Unicode text, for the terminal."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, zip_longest

from symqueue.render import blocks as b
from symqueue.render.maths.plain import plain
from symqueue.render.maths.tree import joined, parse
from symqueue.render.tables import is_numeric, transitions
from symqueue.render.templates import Templates

COLUMNS = 80
_INDENT = "    "
_BAR = 40


def text(page: b.Page, templates: Templates) -> str:
    """A whole document."""
    title = _spans(page.title)
    head = "\n".join(filter(None, [title, "═" * min(_length(title), COLUMNS), page.course, page.author]))
    parts = ("\n".join(map(str.rstrip, _block(block, templates))) for block in (*page.blocks, *page.closing))
    return "\n\n".join([head, *filter(None, parts)]) + "\n"


def table(grid: b.Grid) -> list[str]:
    """The lines of a table."""
    cells = [[_spans(cell) for cell in row] for row in (grid.header, *grid.rows)]
    for place, column in enumerate(zip_longest(*cells, fillvalue="")):
        if is_numeric(row[place] for row in grid.rows if row[place:]):
            for row in (row for row in cells if row[place:]):
                row[place] = " " * (max(map(_length, column)) - _length(row[place])) + row[place]
    header, *rows = _columns(cells)
    return [header, "─" * max(map(_length, (header, *rows))), *rows] if header else rows


def _block(block: b.Block, templates: Templates) -> Iterator[str]:
    match block:
        case b.Heading():
            heading = _spans(block.spans)
            yield from (heading, "═─·"[block.level] * min(_length(heading), COLUMNS))
        case b.Paragraph():
            yield from _wrapped(block.spans, "", "")
        case b.Items():
            yield from (line for item in block.items for line in _wrapped(item, "  • ", _INDENT))
        case b.Legend():
            yield from (_INDENT + line for line in _columns([list(map(_spans, entry)) for entry in block.entries]))
        case b.Display():
            yield from _display(block)
        case b.StationPicture():
            yield from (_INDENT + line for line in _station(block))
        case b.Diagram() if block.in_a_row and max(map(_length, ladder := _ladder(block))) < COLUMNS:
            yield from (_INDENT + line for line in ladder)
        case b.Diagram():
            yield from _block(transitions(block, templates.words["document"]), templates)
        case b.Matrix():
            rows = ([plain(side), "│", *map(plain, row)] for side, row in zip(block.sides, block.rows, strict=True))
            yield from (
                _INDENT + line for line in _columns([[plain(block.name), "", *map(plain, block.states)], *rows])
            )
        case b.Grid():
            yield from (_INDENT + line for line in table(block))
        case b.Plot() if block.table and not block.bars:
            yield from _block(block.table, templates)
        case b.Plot() if block.table:
            heights = [y or 0 for _, y in block.curves[0].points]
            bars = ["", "", *("█" * round(_BAR * y / (max(heights) or 1)) for y in heights)]
            yield from (_INDENT + line for line in _columns(list(zip(table(block.table), bars, strict=True))))
        case b.Space():
            yield from [""] * round(block.ems)


def _spans(runs: b.Spans, space: str = " ") -> str:
    def span(run: b.Span) -> str:
        match run:
            case b.Maths():
                return plain(run.latex).replace(" ", space)
            case b.Emphasis():
                return _spans(run.spans, space)
            case b.Code():
                return f"`{run.text}`".replace(" ", space)
            case b.Number():
                return f"({run.count})"
        return run.replace("\N{NO-BREAK SPACE}", space)

    return "".join(map(span, runs))


def _wrapped(runs: b.Spans, first: str, others: str) -> list[str]:
    lines = textwrap.wrap(
        _spans(runs, "\0"),
        COLUMNS,
        initial_indent=first,
        subsequent_indent=others,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _display(display: b.Display) -> Iterator[str]:
    margin = min(24, max(_length(plain(statement.left)) for statement in display.statements))
    rows = [row for statement in display.statements for row in _statement(statement, margin)]
    noted = [(formula, note) for formula, note, _ in rows if note]
    column = min(
        max((_length(formula) for formula, _ in noted), default=0),
        COLUMNS - 3 - max((_length(note) for _, note in noted), default=0),
    )
    for formula, note, number in rows:
        line = f"{_padded(formula, column)}   {note}" if note else formula
        if note and _length(line) > COLUMNS:
            yield formula
            line = f"{' ' * max(column, 8)}   {note}"
        if number and _length(line) + len(number) >= COLUMNS:
            yield line
            line = ""
        yield f"{_padded(line, COLUMNS - 1 - len(number))} {number}"


def _statement(statement: b.Statement, margin: int) -> Iterator[tuple[str, str, str]]:
    """The rows of a chain: formula, reason, number."""
    left = plain(statement.left)
    if _length(left) > margin:
        yield from ((line, "", "") for line in _folded(left, _INDENT))
        left = ""
    lead = _INDENT + " " * (margin - _length(left)) + left
    for place, move in enumerate(statement.moves, 1):
        last = place == len(statement.moves)
        lines = _right(move.right, f"{lead} {plain(move.sign)} ")
        if last:
            lines[-1] += (f",   {plain(statement.condition)}" if statement.condition else "") + statement.end
        yield from ((line, "", "") for line in lines[:-1])
        number = f"({statement.number.count})" if last and statement.number else ""
        yield lines[-1], f"[{_spans(move.reason)}]" if move.reason else "", number
        lead = _INDENT + " " * margin


def _right(latex: str | None, lead: str) -> list[str]:
    if latex is None:
        return [lead + "_" * 30]
    *before, last = parse(latex)
    if last.name != "cases":
        return _folded(plain(latex), lead)
    lead += f"{plain(joined(tuple(before)))} " * bool(before)
    braces = ["⎧", *["⎨"] * (len(last.rows) - 2), "⎩"]
    rows = []
    for brace, (value, *condition) in zip(braces, last.rows, strict=False):
        *lines, end = _folded(plain(value.source), f"{lead}{brace} ", COLUMNS - 12)
        rows += [*([line] for line in lines), [end, *(plain(cell.source) for cell in condition)]]
        lead = " " * _length(lead)
    return _columns(rows)


def _folded(formula: str, lead: str, columns: int = COLUMNS) -> list[str]:
    """A formula on lines that break at a space: in as few brackets as may be, and before a plus or a minus."""
    lines = []
    depths = list(accumulate((letter in "([") - (letter in ")]") for letter in formula))
    start = 0
    while len(formula) - start > (room := max(20, columns - 1 - _length(lead))):
        spaces = [i for i in range(start + room // 3, start + room) if formula[i] == " " and formula[i - 1] not in "+−"]
        if not spaces:
            break
        stop = min(spaces, key=lambda i: (depths[i] + 0.5 * (formula[i + 1] not in "+−"), -i))
        lines.append(lead + formula[start:stop])
        lead, start = " " * (_length(lead) + 2 * (len(lines) == 1)), stop + 1
    return [*lines, lead + formula[start:]]


def _station(station: b.StationPicture) -> list[str]:
    def way_out(label: b.Spans) -> list[str]:
        return ["↓", _spans(label)] if label else []

    servers = [f"({plain(station.service_rate)})" if is_drawn else "⋮" for is_drawn in station.servers]
    middle = (len(servers) - 1) // 2
    # Each column is given with the row of it along which the customers travel.
    columns = [([plain(station.arrival_rate), "───→", *way_out(station.lost)], 1)]
    if station.places:
        room = " ".join("□" if is_drawn else "⋯" for is_drawn in station.places)
        columns += [([_spans(station.places_name), room, *way_out(station.abandoning)], 1), (["───→"], 0)]
    columns += [([*servers, _spans(station.servers_name)], middle), (["───→"], 0)]
    level = max(1, middle)
    return _centred([[""] * (level - row) + cells for cells, row in columns], "  ")


def _ladder(diagram: b.Diagram) -> list[str]:
    rates = {(source, target): plain(rate) for source, target, rate in diagram.arrows}
    labels = ["⋯" if label is None else f"({plain(label)})" for label, _, _ in diagram.states]
    columns = [("", labels[0], "")]
    for here, there in pairwise(range(len(labels))):
        up, down = rates.get((here, there), ""), rates.get((there, here), "")
        arrow = "⇄" if up and down else "→" if up else "←" if down else ""
        columns += [(up, f"┊{arrow}┊" if here == diagram.cut else arrow, down), ("", labels[there], "")]
    return _centred(columns, " ")


def _centred(columns: Sequence[Sequence[str]], gap: str) -> list[str]:
    widths = [max(map(len, column)) for column in columns]
    return [gap.join(map(str.center, row, widths)) for row in zip_longest(*columns, fillvalue="")]


def _columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(_length, column)) for column in zip_longest(*rows, fillvalue="")]
    return ["  ".join(map(_padded, row, widths)).rstrip() for row in rows]


def _padded(words: str, width: int) -> str:
    return words + " " * (width - _length(words))


def _length(words: str) -> int:
    """The columns that a terminal gives the text."""
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in words)
