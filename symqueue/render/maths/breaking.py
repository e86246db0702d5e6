"""Breaking a formula that is wider than its line, where a typesetter would: before a plus, then before a factor."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from symqueue.render.maths.sizes import TALL, node_size, row_size, size, width
from symqueue.render.maths.tree import FRACTIONS, LARGE, RELATIONS, MathNode, Row, is_derivative, joined, parse

CASES_END = r"\end{cases}"
INDENT = 2.0  # of every line but the first
_LINE_COST, _DEPTH_COST, _FACTOR_COST = 10.0, 4.0, 3.0
_SPACES = (r"\,", r"\;", r"\!", "\\ ", r"\quad", r"\qquad", r"\displaystyle")


class _Unbroken(NamedTuple):
    latex: str
    width: float
    cost: float = math.inf  # of a break before it
    lead: str = ""  # the sign that a break before it makes necessary


def broken(latex: str, room: float) -> list[str]:
    """The formula as lines of at most `room` ems, as far as it can be broken."""
    if width(latex) <= room:
        return [latex]
    return _fill(list(_pieces(parse(latex), room, 0)), room)


def restyled_cases(latex: str, end: str = "", room: float = math.inf) -> str:
    """A formula that ends in cases, with full-size rows and `end` inside the brace; any other with `end` after it."""
    row = parse(latex) if r"\begin{cases}" in latex else ()
    if not row or row[-1].name != "cases":
        return latex + end
    lines = [[cell.source.removeprefix(r"\displaystyle").strip() for cell in line] for line in row[-1].rows]
    lines[-1][-1] += end
    for line in lines:
        line[0] = line[0].replace(r"\dfrac", r"\frac")
    room -= row_size(row[:-1]).width + max(width(line[-1]) for line in lines) + 2.2
    tall = any(row_size(parse(line[0])).height > TALL for line in lines)
    values = [r"\displaystyle " * tall + stacked(broken(line[0], room)) for line in lines]
    ends = [rf" \\[{size(value).below - 0.1:.1f}em] " if tall else r" \\ " for value in values[:-1]]
    body = "".join(
        " & ".join([value, *line[1:]]) + end for value, line, end in zip(values, lines, [*ends, ""], strict=True)
    )
    return rf"{joined(row[:-1])} \begin{{cases}} {body} \end{{cases}}".strip()


def cases_of(latex: str) -> list[tuple[str, str]]:
    """The values and conditions of a formula that is nothing but cases."""
    row = parse(latex) if latex.startswith(r"\begin{cases}") else ()
    lines = row[0].rows if len(row) == 1 else ()
    return [(line[0].source.replace(r"\dfrac", r"\frac").rstrip(", "), line[-1].source) for line in lines]


def stacked(lines: list[str]) -> str:
    """Broken lines as one formula."""
    return r"\begin{aligned} &" + r" \\ &\qquad ".join(lines) + r" \end{aligned}" if lines[1:] else lines[0]


def stroked(latex: str) -> str:
    """The formula for running text: a simple fraction that is a whole side of it is written with a stroke."""
    row = parse(latex) if r"\frac" in latex else ()
    sources = [node.source for node in row]
    for place, node in enumerate(row):
        alone = all(other.name in RELATIONS for other in (*row[max(0, place - 1) : place], *row[place + 1 : place + 2]))
        simple = "/" not in node.source and size(node.source).height < 2.7 and width(node.source) < 6
        if node.name in FRACTIONS and alone and simple:
            top, bottom = map(joined, node.rows)
            top = f"({top})" if any(part.name in ("+", "-") for part in node.rows[0]) else top
            bottom = bottom if len(node.rows[1]) == 1 or bottom.isdigit() else f"({bottom})"
            sources[place] = f"{top}/{bottom} "
    return "".join(sources).strip() or latex


def _pieces(row: Row, room: float, depth: int) -> Iterator[_Unbroken]:
    before: MathNode | None = None
    for node in row:
        cost, lead = _break_between(before, node)
        first, *rest = _opened(node, room, depth + 1)
        yield first._replace(cost=cost + depth * _DEPTH_COST, lead=lead)
        yield from rest
        before = before if node.name in _SPACES else node


def _break_between(before: MathNode | None, node: MathNode) -> tuple[float, str]:
    if before is None or node.name in _SPACES or not (_is_factor(before) or before.name in (",", "!")):
        return math.inf, ""
    if node.name in ("+", "-") or node.name in RELATIONS or before.name == ",":
        return 0.0, ""
    if node.name == "/":
        return 2 * _FACTOR_COST, ""
    if node.name in (r"\times", r"\cdot"):
        return _FACTOR_COST, ""
    base = _base(node)
    # The bracket after a name may hold its argument, as in p_n(t), and is not parted from it.
    argument = base.kind == "fence" and _base(before).kind in ("atom", "text") and node_size(base).width < 6
    if argument or is_derivative(before):
        return math.inf, ""
    if base.kind in ("fence", "call") or base.name in LARGE:
        return _FACTOR_COST, r"\times "
    # A parameter with a long name, as a last resort.
    return (3 * _FACTOR_COST, r"\times ") if base.source.startswith(r"\mathit") else (math.inf, "")


def _base(node: MathNode) -> MathNode:
    return node.rows[0][0] if node.kind == "scripts" and node.rows[0] else node


def _is_factor(node: MathNode) -> bool:
    base = _base(node)
    signs = ("+", "-", "/", ",", r"\times", r"\cdot", r"\ln", r"\log", r"\exp", r"\min", r"\max")
    return base.kind != "atom" or not (base.name in signs or base.name in RELATIONS or base.name in LARGE)


def _opened(node: MathNode, room: float, depth: int) -> Iterator[_Unbroken]:
    """The item whole if it fits on a line; otherwise its parts, between brackets that may stand on different lines."""
    base, wide = _base(node), node_size(node).width
    if wide > room - INDENT - 1.5 and base.kind == "fence":
        yield from _bracketed(base.rows[0], base.name, node.source[len(base.source) :], room, depth)
    elif wide > room - INDENT - 1.5 and node.name in FRACTIONS:
        yield from _quotient(node.rows[0], node.rows[1], room, depth)
    else:
        yield _Unbroken(node.source, wide)


def _quotient(top: Row, bottom: Row, room: float, depth: int) -> Iterator[_Unbroken]:
    if row_size(bottom).width < room - INDENT - 2:
        reciprocal = rf"\frac{{1}}{{{joined(bottom)}}} "
        yield _Unbroken(reciprocal, width(reciprocal))
        first, *rest = _factor(top, room, depth)
    else:
        if joined(top) != "1":
            yield from _factor(top, room, depth)
        first, *rest = _bracketed(bottom, "[ ]", "^{-1} ", room, depth)
    leading_digit = first.latex[:1].isdigit()
    times = _Unbroken(r"\times " * leading_digit + first.latex, first.width + 1.2 * leading_digit)
    yield times._replace(cost=_FACTOR_COST + (depth - 1) * _DEPTH_COST, lead=r"\times " * (not leading_digit))
    yield from rest


def _factor(row: Row, room: float, depth: int) -> Iterator[_Unbroken]:
    if any(_base(node).name in ("+", "-", "/", *LARGE) for node in row):
        return _bracketed(row, "[ ]", " ", room, depth)
    return _pieces(row, room, depth)


def _bracketed(row: Row, delimiters: str, scripts: str, room: float, depth: int) -> Iterator[_Unbroken]:
    height = row_size(row).height
    big, wide = (r"\Bigg", 0.8) if height > 2.8 else (r"\bigg", 0.75) if height > TALL else (r"\big", 0.46)
    opener, closer = delimiters.split(" ")
    yield _Unbroken(f"{big}l{opener} ", wide)
    yield from _pieces(row, room - wide - width(scripts), depth)
    yield _Unbroken(f" {big}r{closer}{scripts} ", wide + width(scripts))


def _fill(pieces: list[_Unbroken], room: float) -> list[str]:
    """The cheapest breaks: few lines of like length, broken outside brackets, and none too long."""
    stops = [0, *(i for i, piece in enumerate(pieces) if i and piece.cost < math.inf), len(pieces)]
    edges = [0.0]
    for piece in pieces:
        edges.append(edges[-1] + piece.width)
    best = {0: (0.0, 0)}
    for place, stop in enumerate(stops[1:], 1):
        options = []
        for start in reversed(stops[:place]):
            used = edges[stop] - edges[start] + (INDENT + 1.2 * bool(pieces[start].lead) if start else 0)
            cost = _LINE_COST + (pieces[start].cost if start else 0) + 3 * (1 - used / max(room, 1)) ** 2
            options.append((best[start][0] + cost + 1000 * max(0, used - room), start))
            if used > room:
                break
        best[stop] = min(options)
    lines, stop = [], len(pieces)
    while stop:
        start = best[stop][1]
        line = pieces[start].lead * bool(start) + "".join(piece.latex for piece in pieces[start:stop])
        lines.append(" ".join(line.split()))
        stop = start
    return lines[::-1]
