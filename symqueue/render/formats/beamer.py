"""Beamer slides. Each heading starts a frame."""

import math
from collections.abc import Iterator
from typing import Any

from symqueue.render import blocks as b
from symqueue.render.formats.frames import FIGURE, HEIGHT, ROOM, filled, frames
from symqueue.render.formats.latex import LatexWriter, laid_out, spans
from symqueue.render.templates import Templates


def beamer(page: b.Page, templates: Templates) -> str:
    """A whole presentation."""
    writer = LatexWriter(templates, ROOM, height=FIGURE, whole_table=math.inf)
    slides: list[dict[str, Any]] = []
    for titles, blocks in _topics((*page.blocks, *page.closing), page.title):
        for place, frame in enumerate(frames(blocks)):
            shrink = filled(frame) > HEIGHT
            slides.append({"title": titles, "body": writer.body(frame), "continued": place > 0, "shrink": shrink})
    return laid_out("beamer", page, templates, frames=slides)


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
