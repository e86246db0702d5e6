"""How much room a formula takes in Computer Modern, in ems, estimated without running TeX."""

import re
import unicodedata
from functools import lru_cache
from math import fsum
from typing import NamedTuple

from symqueue.render.maths.tree import BINOMIALS, FRACTIONS, LARGE, OPERATORS, RELATIONS, MathNode, Row, parse

DISPLAY, INLINE, SCRIPT, TINY = range(4)
TALL = 1.6  # past this height a formula has a fraction or a sum
_SCALES = (1.0, 1.0, 0.8, 0.68)  # small type is cut wider than its nominal 0.7 and 0.5
_BY_WIDTH = {
    -0.17: r"\!",
    0.0: r"\displaystyle \textstyle \limits \nolimits \hline",
    0.17: r"\,",
    0.28: r"\; \: . , ; ! | ' [ ] \lvert \rvert \vdots",
    0.36: r"i l t \iota",
    0.39: "( )",
    0.44: r"b c \epsilon",
    0.5: r"0 1 2 3 4 5 6 7 8 9 / e g j o p q r s z \theta \delta \xi \{ \}",
    0.53: r"a d v y I \rho \eta",
    0.68: r"J L S \alpha \omega \psi",
    0.78: r"w A B C E F G O P Q R T U V Y Z + - < > = \pm \times",
    0.91: r"m D H K N X \Delta",
    1.0: r"\infty \quad \to \ln",
    1.08: "M W",
    1.35: r"\cdots \ldots \dots \ddots",
    1.65: r"\lim \log \exp",
    2.0: r"\qquad \min \max",
}
_WIDTHS = {token: width for width, tokens in _BY_WIDTH.items() for token in tokens.split()} | {"\\ ": 0.33}
_REACHES = {r"\big": 0.6, r"\Big": 0.9, r"\bigg": 1.2, r"\Bigg": 1.5}
_TEXT_WIDTHS = {
    letter: width
    for width, letters in {0.3: "fijl.,;:!'’[] ", 0.4: "rstI()-", 0.45: "cez", 0.83: "mw", 1.0: "MW"}.items()
    for letter in letters
}


class Box(NamedTuple):
    """A width, and how far the ink reaches above and below the axis on which fraction bars lie."""

    width: float
    above: float = 0.45
    below: float = 0.45

    @property
    def height(self) -> float:
        return self.above + self.below


@lru_cache(maxsize=4096)
def size(latex: str, style: int = DISPLAY) -> Box:
    """The box of a formula."""
    return row_size(parse(latex), style)


def width(latex: str, style: int = DISPLAY) -> float:
    """The width of a formula."""
    return size(latex, style).width


def text_width(text: str) -> float:
    """The width of upright text."""
    return fsum(_TEXT_WIDTHS.get(letter) or _letter_width(letter) for letter in text)


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.53 if letter.isascii() and letter.isalnum() and not letter.isupper() else 0.76


def row_size(row: Row, style: int = DISPLAY) -> Box:
    """The box of items side by side."""
    wide = above = below = 0.0
    for node in row:
        box = _atom(node.name, style) if node.kind == "atom" and node.name else node_size(node, style)
        wide, above, below = wide + box.width, max(above, box.above), max(below, box.below)
    return Box(wide, above, below)


def node_size(node: MathNode, style: int = DISPLAY) -> Box:
    """The box of one item, with the space that TeX puts round it."""
    scale = _SCALES[style]
    match node.kind:
        case "atom" if not node.name:  # \bigl and its like, which size the bracket after them
            reach = _REACHES.get(node.source.strip().rstrip("lrm"), 0.5)
            return Box(0.3 * reach, reach, reach)
        case "atom":
            return _atom(node.name, style)
        case "text":
            return Box(text_width(re.sub(r"\\text[a-z]+\{\}|\\.", "x", node.name[1:-1])) * scale)
        case "scripts":
            return _scripts(node, style)
        case "fence":
            inner = row_size(node.rows[0], style)
            reach = max(inner.above, inner.below, 0.5 * scale)
            grown = node.source.startswith(r"\left")
            pair = 0.3 * (style < SCRIPT) + min(1.75, 0.3 + 1.05 * reach) if grown else 0.78 * scale
            return Box(inner.width + pair, reach, reach)
        case "grid":
            return _grid(node)
        case "call" if node.name in (*FRACTIONS, *BINOMIALS):
            return _fraction(node, style)
    inner = max((row_size(row, style) for row in node.rows), key=lambda box: box.width)
    if node.name == r"\boxed":
        return Box(inner.width + 0.9, inner.above + 0.45, inner.below + 0.45)
    return inner._replace(width=inner.width + (node.name == r"\sqrt"))


@lru_cache(maxsize=1024)
def _atom(token: str, style: int) -> Box:
    scale = _SCALES[style]
    if token in LARGE and token != r"\lim":
        return Box(1.62, 0.8, 0.8) if style == DISPLAY else Box(1.25 * scale, 0.5, 0.5)
    bare = _WIDTHS.get(token, 0.28 if token == r"\cdot" else 0.78 if token in RELATIONS else 0.6)
    space = 0.56 if token in RELATIONS else 0.45 if token in OPERATORS else 0.17 if token in (",", ";") else 0
    return Box(bare * scale + space * (style < SCRIPT), 0.45 * scale, 0.45 * scale)


def _scripts(node: MathNode, style: int) -> Box:
    base = row_size(node.rows[0], style)
    low, high = (row_size(row, max(SCRIPT, min(TINY, style + 1))) for row in node.rows[1:])
    if style == DISPLAY and node.rows[0] and node.rows[0][0].name in LARGE - {r"\int"}:
        wide = max(base.width, low.width + 0.17, high.width + 0.17)
        return Box(wide, base.above + high.height + 0.05, base.below + low.height + 0.1)
    wide = base.width + max(low.width, high.width) + 0.05
    return Box(wide, base.above + 0.3 * high.height, base.below + 0.15 * low.height)


def _fraction(node: MathNode, style: int) -> Box:
    style = {"d": DISPLAY, "t": INLINE}.get(node.name[1], style)
    top, bottom = (row_size(row, min(TINY, style + 1)) for row in node.rows)
    sides = 0.24 if node.name in FRACTIONS else 1.5 if style == DISPLAY else 0.95
    gap = 0.2 if style == DISPLAY else 0.0
    return Box(max(top.width, bottom.width) + sides, top.height + gap, bottom.height + gap)


def _grid(node: MathNode) -> Box:
    aligned = node.name == "aligned"
    lines = [[row_size(cell.rows[0], _cell_style(cell, aligned)) for cell in line] for line in node.rows]
    columns = [max(line[i].width for line in lines if line[i:]) for i in range(max(map(len, lines)))]
    gaps = 0 if aligned else len(columns) + 0.3 + 0.7 * (node.name != "cases")
    height = fsum(max(1.45, *(box.height + 0.4 for box in line)) for line in lines)
    return Box(fsum(columns) + gaps, height / 2, height / 2)


def _cell_style(cell: MathNode, aligned: bool) -> int:
    return DISPLAY if aligned or cell.source.startswith(r"\displaystyle") else INLINE
