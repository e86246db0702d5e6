"""Beamer slides. Each heading starts a frame, and a frame ends before its estimated height would overflow."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from symqueue.render import blocks as b
from symqueue.render.alignment import aligned, spans_width
from symqueue.render.drawing import drawing
from symqueue.render.formats.latex import Writer, laid_out, matrix_size, spans
from symqueue.render.formats.pictures import diagram_scale
from symqueue.render.maths.sizes import INLINE, size
from symqueue.render.tables import fitted
from symqueue.render.templates import Templates

# The frame of templates/latex/beamer.j2, in ems.
ROOM, HEIGHT = 39.5, 21.5
_FIGURE = 15.0  # leaves room for the sentence that leads to it
_PLOT = 16.5
_WIDOW = 4.0  # less than this is not left alone on the next frame


def beamer(page: b.Page, templates: Templates) -> str:
    """A whole presentation."""
    writer = Writer(templates, ROOM, height=_FIGURE, whole_table=math.inf)
    frames: list[dict[str, Any]] = []
    for titles, blocks in _topics((*page.blocks, *page.closing), page.title):
        for place, frame in enumerate(_frames(blocks)):
            shrink = _filled(frame) > HEIGHT
            frames.append({"title": titles, "body": writer.body(frame), "continued": place > 0, "shrink": shrink})
    return laid_out("beamer", page, templates, frames=frames)


def _topics(blocks: tuple[b.Block, ...], title: b.Spans) -> Iterator[tuple[str, list[b.Block]]]:
    """The blocks under each heading, with its title. A note of the model waits for the first block that shows."""
    model: b.Spans = ()
    under: list[b.Block] = []
    for block in (*blocks, b.Heading(1, ())):
        if not isinstance(block, b.Heading):
            under.append(block)
            continue
        if any(not isinstance(each, b.ModelNote) for each in under):
            yield spans(title), under
            under = []
        model = block.spans if block.level == 0 else model
        title = (*model, ": ", *block.spans) if model and block.level else block.spans


def _frames(blocks: list[b.Block]) -> list[list[b.Block]]:
    frames: list[list[b.Block]] = [[]]
    for idea in _ideas(blocks):
        if _shows(frames[-1]) and _filled([*frames[-1], *idea]) > HEIGHT:
            frames.append([])
        for block in idea:
            rest: b.Block | None = block
            while rest is not None:
                head, tail = _split(rest, HEIGHT - _filled([*frames[-1], rest]) + _height(rest))
                if _shows(frames[-1]) and _filled([*frames[-1], head]) > HEIGHT:
                    frames.append([])
                    continue
                frames[-1].append(head)
                rest = tail
                frames += [[]] * (tail is not None)
    return frames


def _filled(frame: list[b.Block]) -> float:
    """The height of a frame's content. TeX sets an empty line before a display that no text leads to."""
    return sum(map(_height, frame)) + 1.2 * sum(
        isinstance(block, b.Display) and not isinstance(before, b.Paragraph)
        for before, block in pairwise([None, *frame])
    )


def _shows(frame: list[b.Block]) -> bool:
    return any(map(_height, frame))


def _ideas(blocks: list[b.Block]) -> list[list[b.Block]]:
    """The blocks in runs that belong on one frame: a paragraph, what it leads to, and any words that close it."""
    ideas: list[list[b.Block]] = [[]]
    for before, block, after in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, b.Paragraph):
            # A sentence that runs through several displays stays whole if it can.
            in_sentence = str(block.spans[0])[:1].islower() and _filled([*ideas[-1], block, after or block]) <= HEIGHT
            joins = block.continues and (in_sentence or not isinstance(after, b.Display))
        else:
            joins = isinstance(before, b.Paragraph)
        if not joins:
            ideas.append([])
        if isinstance(block, b.Grid):
            ideas[-1] += [b.Grid(table.header, table.rows) for table in fitted(block, ROOM)]
        else:
            ideas[-1].append(block)
    return ideas


def _split(block: b.Block, height: float) -> tuple[b.Block, b.Block | None]:
    """As much of the block as fits, or else its smallest part; and the rest."""
    if _height(block) <= height:
        return block, None
    best: tuple[b.Block, b.Block | None] = (block, None)
    for head, tail in _cuts(block):
        if best[1] is not None and (_height(head) > height or _height(tail) < _WIDOW):
            break
        best = head, tail
    return best


def _cuts(block: b.Block) -> Iterator[tuple[b.Block, b.Block]]:
    """The ways to cut a block in two, with the first part growing."""
    match block:
        case b.Items():
            yield from ((b.Items(block.items[:i]), b.Items(block.items[i:])) for i in range(1, len(block.items)))
        case b.Legend():
            yield from (
                (b.Legend(block.entries[:i]), b.Legend(block.entries[i:])) for i in range(1, len(block.entries))
            )
        case b.Grid():
            for i in range(1, len(block.rows)):
                yield replace(block, rows=block.rows[:i]), replace(block, rows=block.rows[i:])
        case b.Display():
            for i, statement in enumerate(block.statements):
                before, after = block.statements[:i], block.statements[i + 1 :]
                if before:
                    yield replace(block, statements=before), replace(block, statements=(statement, *after))
                # A chain goes on from its left side again, which is right as long as it has only equalities behind it.
                for j in range(1, len(statement.moves)):
                    if all(move.sign == "=" for move in statement.moves[:j]):
                        head = replace(statement, moves=statement.moves[:j], number=None, boxed=False, end="")
                        tail = replace(statement, moves=statement.moves[j:])
                        yield replace(block, statements=(*before, head)), replace(block, statements=(tail, *after))


def _height(block: b.Block) -> float:
    match block:
        case b.Paragraph():
            return _text_height(block.spans, ROOM) + 0.5
        case b.Items():
            return sum(_text_height(item, ROOM - 2.2) + 0.35 for item in block.items) + 0.9
        case b.Legend():
            return sum(_text_height(meaning, ROOM - 8) + 0.15 for _, meaning in block.entries) + 1
        case b.Display():
            return 0.95 * aligned(block, ROOM).height + 1.3
        case b.Diagram():
            layout = drawing(block, ROOM - 1)
            return (layout.size.imag + 1) * diagram_scale(layout, ROOM, _FIGURE) + 2
        case b.Matrix():
            wide, tall = matrix_size(block)
            return min(_FIGURE, tall * min(1, 1.05 * ROOM / wide)) + 2
        case b.Grid():
            tables = fitted(block, ROOM)
            return sum(4.7 + sum(map(table.row_height, table.rows)) for table in tables)
        case b.Plot():
            return _PLOT
        case b.Space():
            return block.ems
    return 0


def _text_height(runs: b.Spans, room: float) -> float:
    lines = math.ceil(spans_width(runs) / (0.95 * room))
    tallest = max((size(run.latex, INLINE).height for run in runs if isinstance(run, b.Maths)), default=0)
    return 1.2 * lines + max(0, tallest - 1.2) * min(lines, 2)
