"""The rows of a display in amsmath's syntax, which LaTeX and Markdown share."""

from collections.abc import Callable, Collection

from symqueue.render.alignment import Alignment, Line
from symqueue.render.blocks import Spans


def rows(
    alignment: Alignment,
    text: Callable[[Spans], str],
    column: str = "&&",
    tag: Callable[[Line], str] = lambda line: "",
    tied: Collection[int] = (),
) -> str:
    """The body of an alignment.

    `text` writes a reason as mathematics, `column` leads to the column of reasons, and `tag` gives what ends a row.
    No page may begin with one of the `tied` rows.
    """
    written = []
    for below, line in enumerate(alignment.lines, 1):
        note = line.condition or (text(line.note) if line.note else "")
        gap = (column if alignment.in_column else r"\qquad") if note else ""
        end = "\\\\" + "*" * (below in tied) + (f"[{line.space:g}em]" if line.space else "")
        parts = [line.left, f"&{line.right}", gap, note, tag(line), end * (below < len(alignment.lines))]
        written.append("  " + " ".join(filter(None, parts)))
    return "\n".join(written)
