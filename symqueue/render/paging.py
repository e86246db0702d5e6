"""Where a page may end inside a display."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import fsum

from symqueue.render.alignment import Begins, Line, line_height

# The heights, in ems, up to which a group, an equation and one link of it stay whole. A page has about 64.
_WHOLE = {Begins.EQUATION: 32.0, Begins.LINK: 20.0, Begins.NOTHING: 20.0}
_FEWEST_ROWS = 2


def page_breaks(lines: Sequence[Line]) -> set[int]:
    """The rows with which a page may begin: none if the display is short, and none that would leave one row alone."""
    one_chain = all(line.begins != Begins.EQUATION for line in lines[1:])
    found = _breaks(lines, 0, len(lines), Begins.LINK if one_chain else Begins.EQUATION)
    return {row for row in found if _FEWEST_ROWS <= row <= len(lines) - _FEWEST_ROWS}


def _breaks(lines: Sequence[Line], start: int, stop: int, level: Begins) -> Iterator[int]:
    if fsum(map(line_height, lines[start:stop])) <= _WHOLE[level]:
        return
    cuts = [row for row in range(start + 1, stop) if lines[row].begins == level]
    margin = 0 if level == Begins.EQUATION else _FEWEST_ROWS
    yield from (row for row in cuts if start + margin <= row <= stop - margin)
    if level != Begins.NOTHING:
        for first, last in pairwise([start, *cuts, stop]):
            yield from _breaks(lines, first, last, Begins(level + 1))
