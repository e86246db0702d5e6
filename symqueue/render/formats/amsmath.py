"""The rows of a display in amsmath's syntax, which LaTeX and Markdown share."""

from collections.abc import Callable

from symqueue.render.alignment import Alignment, Line
from symqueue.render.blocks import Spans


def rows(alignment: Alignment, text: Callable[[Spans], str], tag: Callable[[Line], str] = lambda line: "") -> str:
    """The body of an `align`. `text` writes a reason as mathematics, and `tag` what ends a row."""
    written = []
    for place, line in enumerate(alignment.lines, 1):
        note = line.condition or (text(line.note) if line.note else "")
        gap = ("&&" if alignment.in_column else r"\qquad") if note else ""
        end = r"\\" + (f"[{line.space:g}em]" if line.space else "") if place < len(alignment.lines) else ""
        written.append("  " + " ".join(filter(None, [line.left, f"&{line.right}", gap, note, tag(line), end])))
    return "\n".join(written)
