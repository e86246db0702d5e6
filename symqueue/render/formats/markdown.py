"""Markdown whose mathematics shows on GitHub, in Jupyter and in Quarto."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from symqueue.render import blocks as b
from symqueue.render.alignment import aligned
from symqueue.render.escaping import markdown_text
from symqueue.render.formats import amsmath
from symqueue.render.maths.plain import unescaped
from symqueue.render.maths.tree import TEXT_CALL
from symqueue.render.tables import transitions
from symqueue.render.templates import Templates

ROOM = 40.0
# GitHub reads a formula as Markdown first, which eats the backslash before punctuation and pairs stars into emphasis.
_SAFE = {r"\{": r"\lbrace ", r"\}": r"\rbrace ", r"\,": " ", r"\;": "\\ ", r"\:": "\\ ", r"\!": ""}
_SAFE |= {"<": r"\lt ", ">": r"\gt ", "*": r"\ast ", r"\operatorname": r"\mathrm"}
# MathJax and KaTeX disagree on escapes inside \text, and agree on these look-alikes.
_LOOK_ALIKES = str.maketrans("&%_#$\\{}<>|*~^`", "＆％＿＃＄＼｛｝＜＞｜＊～＾｀")


def markdown(page: b.Page, templates: Templates) -> str:
    """A whole page."""
    blocks = (*page.blocks, *page.closing)
    body = "\n\n".join(text for block in blocks for text in _block(block, page.top_level, templates))
    facts = {"title": _spans(page.title), "course": markdown_text(page.course), "author": markdown_text(page.author)}
    return templates.layout("markdown/page.j2", facts | {"body": body}) + "\n"


def _block(block: b.Block, top: int, templates: Templates) -> Iterator[str]:
    match block:
        case b.Heading():
            yield f"{'#' * (2 + block.level - top)} {_spans(block.spans)}"
        case b.Paragraph():
            yield _line(block.spans)
        case b.Items():
            yield "\n".join(f"- {_line(item)}" for item in block.items)
        case b.Legend():
            yield "\n".join(f"- {_line(symbol)}: {_spans(meaning)}" for symbol, meaning in block.entries)
        case b.Display():
            # A display can have only one number.
            several = sum(statement.number is not None for statement in block.statements) > 1
            parts = [replace(block, statements=(each,)) for each in block.statements] if several else [block]
            yield from map(_display, parts)
        case b.StationPicture():
            yield _formula(_station(block))
        case b.Diagram() if block.in_a_row:
            yield _formula(_ladder(block))
        case b.Diagram():
            yield _table(transitions(block, templates.words["document"]))
        case b.Matrix():
            lines = [(block.name, *block.states), *((s, *row) for s, row in zip(block.sides, block.rows, strict=True))]
            head, *rows = (" & ".join(line) for line in lines)
            body = " \\\\\n".join(rows)
            yield _formula(
                f"\\begin{{array}}{{c|{'c' * len(block.states)}}}\n{head} \\\\\n\\hline\n{body}\n\\end{{array}}"
            )
        case b.Grid():
            yield _table(block)
        case b.Plot() if block.table:
            yield _table(block.table)
        case b.Space():
            yield "<br>" * round(block.ems / 1.5)
        case b.ModelNote():
            yield f"<!-- symqueue: model {block.source} -->"


def _line(runs: b.Spans) -> str:
    """Text that does not begin like a list."""
    return re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", _spans(runs))


def _spans(runs: b.Spans) -> str:
    return "".join(map(_span, runs))


def _span(span: b.Span) -> str:
    match span:
        case b.Maths():
            return f"${_inline(span.latex)}$"
        case b.Emphasis():
            return f"*{_spans(span.spans)}*"
        case b.Code():
            return f"`` {span.text} ``" if "`" in span.text else f"`{span.text}`"
        case b.Number():
            return f"({span.count})"
    return markdown_text(span)


def _display(display: b.Display) -> str:
    alignment = aligned(display, ROOM)
    tag = "".join(f"\n\\tag{{{line.number.count}}}" for line in alignment.lines if line.number)
    if alignment.is_one_formula:
        return _formula(alignment.lines[0].right + tag)
    return _formula(f"\\begin{{aligned}}\n{amsmath.rows(alignment, _reason)}\n\\end{{aligned}}{tag}")


def _reason(runs: b.Spans) -> str:
    """A reason with no dollar signs, which would end the display."""
    return "".join(
        "".join(f"{{{run.latex}}}" for run in group if isinstance(run, b.Maths))
        if is_maths
        else rf"\text{{{''.join(map(_words, group))}}}"
        for is_maths, group in groupby(runs, lambda run: isinstance(run, b.Maths))
    )


def _words(span: b.Span) -> str:
    if isinstance(span, b.Emphasis):
        return "".join(map(_words, span.spans))
    return span.translate(_LOOK_ALIKES) if isinstance(span, str) else _span(span)


def _formula(latex: str) -> str:
    # GitHub keeps a double backslash only at the end of a line; a line that began with a sign would be a list.
    lines = re.sub(r"(\\\\(?:\[[^\]]*\])?) (?=(\S))", lambda end: end[1] + "\n" + "{}" * (end[2] in "+-"), _safe(latex))
    return f"$$\n{lines}\n$$"


def _inline(latex: str) -> str:
    return re.sub(r"\\\\(\[[^\]]*\])?", r"\\cr", _safe(latex)).replace("|", r"\vert ").strip()


def _safe(latex: str) -> str:
    """The formula in a spelling that no Markdown reader alters."""
    latex = TEXT_CALL.sub(lambda found: f"{found[1]}{{{unescaped(found[2]).translate(_LOOK_ALIKES)}}}", latex)
    latex = re.sub(r"\\[A-Za-z]+|\\.|[<>*]", lambda found: _SAFE.get(found[0], found[0]), latex)
    # An underscore after a brace or bracket could open emphasis, and "](" a link.
    latex = re.sub(r"(?<=\W)_", " _ ", latex).replace("](", "] (")
    return re.sub(r"(?<=\S) {2,}", " ", latex).strip()


def _station(station: b.StationPicture) -> str:
    def named(part: str, name: b.Spans, way_out: b.Spans = ()) -> str:
        below = [_reason(name)] * bool(name) + [rf"\downarrow {_reason((' ', *way_out))}"] * bool(way_out)
        lines = r" \\ ".join(below)
        return rf"\underset{{\substack{{{lines}}}}}{{{part}}}" if below else part

    server = rf"\bigcirc\ {station.service_rate}"
    servers = r" \\ ".join(server if is_drawn else r"\vdots" for is_drawn in station.servers)
    parts = [named(rf"\overset{{{station.arrival_rate}}}{{\longrightarrow}}", (), station.lost)]
    if station.places:
        room = " ".join(r"\square" if is_drawn else r"\cdots" for is_drawn in station.places)
        parts += [named(room, station.places_name, station.abandoning), r"\longrightarrow"]
    parts += [named(rf"\begin{{matrix}} {servers} \end{{matrix}}", station.servers_name), r"\longrightarrow"]
    return r" \quad ".join(parts)


def _ladder(diagram: b.Diagram) -> str:
    rates = {(source, target): rate for source, target, rate in diagram.arrows}
    labels = [r"\cdots" if label is None else rf"\boxed{{{label}}}" for label, _, _ in diagram.states]
    pieces = [labels[0]]
    for here, there in pairwise(range(len(labels))):
        up, down = rates.get((here, there)), rates.get((there, here))
        arrow = r"\rightleftarrows" if up and down else r"\rightarrow" if up else r"\leftarrow" if down else r"\quad"
        arrow = rf"\overset{{{up}}}{{{arrow}}}" if up else arrow
        pieces += [rf"\underset{{{down}}}{{{arrow}}}" if down else arrow, labels[there]]
    return " ".join(pieces)


def _table(grid: b.Grid) -> str:
    count = max(map(len, (grid.header, *grid.rows)))

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join([*cells, *[''] * count][:count])} |"

    return "\n".join(
        [line(map(_spans, grid.header)), line(["---"] * count), *(line(map(_spans, r)) for r in grid.rows)]
    )
