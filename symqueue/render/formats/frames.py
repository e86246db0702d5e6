"""Sharing the blocks under a heading among slides: none overflows, and each ends where the argument pauses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from symqueue.render import blocks as b
from symqueue.render.alignment import aligned, spans_width
from symqueue.render.drawing import drawing
from symqueue.render.floor_plan import floor_plan
from symqueue.render.formats.latex import matrix_size
from symqueue.render.formats.pictures import diagram_scale
from symqueue.render.maths.sizes import INLINE, size
from symqueue.render.tables import fitted, paged

# The frame of templates/latex/beamer.j2, in ems.
ROOM, HEIGHT = 39.5, 21.0
_SHRUNK = 25.0  # a frame is shrunk from this height at most, rather than cut at a bad place
FIGURE = 15.0  # leaves room for the sentence that leads to it
_PLOT = 17.0
_TABLE_ROWS = 10

# What a frame costs; what more if it is empty, or for each em that it is too high; and if it begins at such a place.
_FRAME, _EMPTY, _OVER = 3.0, 10.0, 2.0
_IN_PARAGRAPH, _IN_LIST, _BEFORE_FIGURE, _IN_SENTENCE = 1.0, 4.0, 8.0, 9.0
_IN_GROUP, _IN_CHAIN, _AFTER_LEAD_IN = 10.0, 14.0, 30.0


class _Portion(NamedTuple):
    """A block, or the least part of one that can stand on a frame."""

    whole: int  # which block it is of
    block: b.Block
    cost: float  # of a frame that begins with it

    @property
    def is_link(self) -> bool:
        """Whether it goes on with the chain of the piece before."""
        return self.cost == _IN_CHAIN


def frames(blocks: Sequence[b.Block]) -> list[list[b.Block]]:
    """The cheapest way to cut the blocks into frames."""
    pieces = list(_pieces(blocks))
    best = [(0.0, 0)]  # for the pieces before each place: the least cost, and where their last frame begins
    for stop in range(1, len(pieces) + 1):
        options: list[tuple[float, int]] = []
        for start in reversed(range(stop)):
            height = filled(_joined(pieces[start:stop]))
            if options and height > _SHRUNK:
                break
            misfit = _EMPTY * (1 - height / HEIGHT) ** 2 if height <= HEIGHT else _OVER * (1 + height - HEIGHT)
            options.append((best[start][0] + pieces[start].cost + _FRAME + misfit, start))
        best.append(min(options))
    cut, stop = [], len(pieces)
    while stop:
        start = best[stop][1]
        cut.append(_joined(pieces[start:stop]))
        stop = start
    return cut[::-1]


def filled(frame: Sequence[b.Block]) -> float:
    """The height of a frame's content. TeX sets an empty line before a display that no text leads to."""
    return math.fsum(map(_height, frame)) + 1.2 * sum(
        isinstance(block, b.Display) and not isinstance(before, b.Paragraph)
        for before, block in pairwise([None, *frame])
    )


def _pieces(blocks: Sequence[b.Block]) -> Iterator[_Portion]:
    narrow = [part for block in blocks for part in _narrow(block)]
    for whole, block in enumerate(narrow):
        opening = _cost_between(narrow[whole - 1], block) if whole else 0
        for place, (part, cost) in enumerate(_parts(block)):
            yield _Portion(whole, part, cost if place else opening)


def _narrow(block: b.Block) -> list[b.Block]:
    if isinstance(block, b.Grid):
        return [b.Grid(table.header, table.rows) for table in paged(block, ROOM, _TABLE_ROWS)]
    return [block]


def _cost_between(before: b.Block, block: b.Block) -> float:
    if isinstance(before, b.ModelNote):  # which does not show
        return _AFTER_LEAD_IN
    if not isinstance(block, b.Paragraph):
        return _AFTER_LEAD_IN if isinstance(before, b.Paragraph) else _BEFORE_FIGURE
    if isinstance(block.spans[0], str) and block.spans[0][:1].islower():
        return _IN_SENTENCE
    return _IN_PARAGRAPH if block.continues else 0


def _parts(block: b.Block) -> Iterator[tuple[b.Block, float]]:
    match block:
        case b.Items():
            yield from ((b.Items((item,)), _IN_LIST) for item in block.items)
        case b.Legend():
            yield from ((b.Legend((entry,)), _IN_LIST) for entry in block.entries)
        case b.Grid() if block.rows:
            yield from ((replace(block, rows=(row,)), _IN_LIST) for row in block.rows)
        case b.Display():
            for statement in block.statements:
                for place, part in enumerate(_links(statement)):
                    yield replace(block, statements=(part,)), _IN_CHAIN if place else _IN_GROUP
        case _:
            yield block, 0


def _links(statement: b.Statement) -> Iterator[b.Statement]:
    """A chain goes on from its left side again, which is right as long as it has only equalities behind it."""
    first, *others = statement.moves
    if not others or first.sign != "=":
        yield statement
        return
    yield replace(statement, moves=(first,), number=None, boxed=False, end="")
    yield from _links(replace(statement, moves=tuple(others)))


def _joined(pieces: Sequence[_Portion]) -> list[b.Block]:
    """The blocks, or the parts of them, that the pieces make up."""
    blocks = []
    for _, group in groupby(pieces, lambda piece: piece.whole):
        first, *others = group
        block = first.block
        for piece in others:
            block = _extended(block, piece)
        blocks.append(block)
    return blocks


def _extended(block: b.Block, piece: _Portion) -> b.Block:
    match block, piece.block:
        case b.Items() as head, b.Items() as tail:
            return b.Items(head.items + tail.items)
        case b.Legend() as head, b.Legend() as tail:
            return b.Legend(head.entries + tail.entries)
        case b.Grid() as head, b.Grid() as tail:
            return replace(head, rows=head.rows + tail.rows)
        case b.Display(statements=(*earlier, last)) as head, b.Display(statements=(new,)):
            if piece.is_link:
                return replace(head, statements=(*earlier, replace(new, moves=last.moves + new.moves)))
            return replace(head, statements=(*earlier, last, new))
    raise TypeError(f"{block} has no parts")


def _height(block: b.Block) -> float:
    match block:
        case b.Paragraph():
            return _text_height(block.spans, ROOM) + 0.5
        case b.Items():
            return math.fsum(_text_height(item, ROOM - 2.2) + 0.35 for item in block.items) + 0.9
        case b.Legend():
            return math.fsum(_text_height(meaning, ROOM - 8) + 0.15 for _, meaning in block.entries) + 1
        case b.Display():
            return aligned(block, ROOM).height + 1.2
        case b.Diagram():
            layout = drawing(block, ROOM - 1)
            return (layout.size.imag + 1) * diagram_scale(layout, ROOM, FIGURE) + 2
        case b.StationPicture():
            low, high = floor_plan(block).corners
            return (high - low).imag + 2
        case b.Matrix():
            wide, tall = matrix_size(block)
            return min(FIGURE, tall * min(1, 1.05 * ROOM / wide)) + 2
        case b.Grid():
            tables = fitted(block, ROOM)
            return math.fsum(4.7 + math.fsum(map(table.row_height, table.rows)) for table in tables)
        case b.Plot():
            return _PLOT
        case b.Space():
            return block.ems
    return 0


def _text_height(runs: b.Spans, room: float) -> float:
    lines = math.ceil(spans_width(runs) / (0.95 * room))
    tallest = max((size(run.latex, INLINE).height for run in runs if isinstance(run, b.Maths)), default=0)
    return 1.2 * lines + max(0, tallest - 1.2) * min(lines, 2)
