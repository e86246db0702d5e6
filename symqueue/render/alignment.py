"""Setting a display in rows that fit the line: where to break it, and where its reasons go."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise
from math import fsum

from symqueue.render.blocks import Code, Display, Emphasis, Maths, Number, Spans, Statement
from symqueue.render.maths.breaking import CASES_END, INDENT, broken, cases_of, restyled_cases
from symqueue.render.maths.sizes import INLINE, TALL, size, text_width, width

BLANK = r"\underline{\hspace{%dem}}"
_SIGN, _GAP, _TAG = 1.4, 2.0, 3.0
_AIR = 0.4  # between two equations with fractions
_RAGGED = 7.0  # conditions line up only if their rows differ in width by less
_SAFE = 0.98  # of the line, since widths are estimates


class Begins(IntEnum):
    """What a row begins. The higher, the more closely it belongs to the row above."""

    EQUATION = 0
    LINK = 1
    NOTHING = 2


@dataclass(frozen=True)
class Line:
    """One row: `left & right`, then a condition or a reason."""

    left: str
    right: str
    note: Spans = ()
    condition: str = ""
    number: Number | None = None
    space: float = 0  # below it, besides the usual
    begins: Begins = Begins.NOTHING


@dataclass(frozen=True)
class Alignment:
    lines: tuple[Line, ...]
    in_column: bool  # the notes stand in a column of their own; if not, each follows its row
    room: float  # for what is right of the left sides

    @property
    def is_one_formula(self) -> bool:
        """Whether there is nothing to align."""
        return len(self.lines) == 1 and not self.lines[0].left and not self.lines[0].note

    @property
    def height(self) -> float:
        return fsum(map(line_height, self.lines))


def line_height(line: Line) -> float:
    """The height of a row, with the space to the next."""
    return _ink(line) + 0.45 + line.space


def _ink(line: Line) -> float:
    notes = (size(span.latex, INLINE).height for span in line.note if isinstance(span, Maths))
    return max(1.1, size(line.left).height, size(line.right).height, *notes)


def spans_width(spans: Spans) -> float:
    """The width of running text."""
    total = 0.0
    for span in spans:
        match span:
            case Maths():
                total += width(span.latex, INLINE)
            case Emphasis():
                total += spans_width(span.spans)
            case Code():
                total += 0.53 * len(span.text)
            case Number():
                total += 2.0
            case _:
                total += text_width(span)
    return total


def aligned(display: Display, room: float) -> Alignment:
    """The rows of a display on a line of `room` ems."""
    alignment = _aligned(display, room)
    lines = [
        replace(line, space=_AIR) if below.begins == Begins.EQUATION and _needs_air(line, below) else line
        for line, below in pairwise(alignment.lines)
    ]
    return replace(alignment, lines=(*lines, alignment.lines[-1]))


def _needs_air(line: Line, below: Line) -> bool:
    return not line.space and max(_ink(line), _ink(below)) > TALL


def _aligned(display: Display, room: float) -> Alignment:
    statements = display.statements
    whole, room = room, room * _SAFE - _TAG * any(statement.number for statement in statements)
    statements = tuple(part for statement in statements for part in _case_by_case(statement, room))
    if display.packed:
        return Alignment(_packed(statements, room), False, whole)
    if statements[1:]:
        statements = tuple(_run_together(statement, room) for statement in statements)
    if line := _side_by_side(statements, room) if statements[1:] else _on_one_line(statements[0], room):
        return Alignment((line,), False, whole)
    lefts = max(width(statement.left) for statement in statements)
    rights = max(width(move.right or "") for statement in statements for move in statement.moves)
    # A long left side takes a row of its own, so that it does not push every other row to the right.
    hanging = lefts + _SIGN + rights > room and lefts > 0.25 * room
    rest = room if hanging else room - lefts
    # The conditions of a group line up, unless reasons need the column or one would be far from its formula.
    ends = [width(statement.moves[-1].right or "") for statement in statements if statement.condition]
    has_reasons = any(move.reason for statement in statements for move in statement.moves)
    apart = len(ends) > 1 and rights - min(ends) < _RAGGED and not has_reasons
    lines = tuple(line for statement in statements for line in _lines(statement, rest, hanging, apart))
    notes = max(spans_width(line.note) + width(line.condition) for line in lines)
    if _width(lines) + _GAP + notes <= room or not notes:
        return Alignment(lines, bool(notes), whole - room + rest)
    if apart:
        lines = tuple(line for statement in statements for line in _lines(statement, rest, hanging, False))
    return Alignment(tuple(row for line in lines for row in _with_reason(line, rest)), False, whole - room + rest)


def _case_by_case(statement: Statement, room: float) -> Iterator[Statement]:
    """An unnumbered result whose cases are too wide for one brace, as an equation for each case."""
    (move, *others), cases = statement.moves, cases_of(statement.moves[0].right or "")
    simple = not (others or statement.number or statement.condition) and "otherwise" not in str(cases)
    if not (cases and simple) or width(f"{statement.left} = {restyled_cases(move.right or '')}") <= room:
        yield statement
        return
    for place, (value, condition) in enumerate(cases, 1):
        end = statement.end if place == len(cases) else "," * bool(statement.end)
        yield replace(statement, moves=(replace(move, right=value),), condition=condition, end=end, boxed=False)


def _run_together(statement: Statement, room: float) -> Statement:
    """A short chain with no reasons, as one move."""
    first, *others = statement.moves
    if statement.boxed or any(move.reason or move.right is None for move in statement.moves):
        return statement
    right = "".join([first.right or "", *(f" {move.sign} {move.right}" for move in others)])
    fits = width(statement.left + right + statement.condition) < 0.7 * room
    return replace(statement, moves=(replace(first, right=right),)) if fits else statement


def _packed(statements: tuple[Statement, ...], room: float) -> tuple[Line, ...]:
    """As few rows as may be, from the left margin, and of like length, so that no short equation is left alone."""
    fewest = tuple(_filled_rows(statements, room, room))
    evened = (tuple(_filled_rows(statements, room, share * room)) for share in (0.65, 0.75, 0.85))
    return next((lines for lines in evened if len(lines) == len(fewest)), fewest)


def _filled_rows(statements: tuple[Statement, ...], room: float, goal: float) -> Iterator[Line]:
    """Rows filled up to `goal`. Cases, a condition or a name end their row, so that it is plain whose they are."""
    row = ""
    for statement in statements:
        first, *others = _lines(statement, room - width(statement.left), False, False)
        whole = f"{first.left} {first.right}"
        if row and not others and width(row + whole) + spans_width(first.note) + 1.9 + 2.5 * bool(first.note) <= goal:
            whole = rf"{row}, \quad\ {whole}"
        elif row:
            yield Line("", row, begins=Begins.EQUATION)
        row = ""
        if others or statement.condition or first.note or whole.endswith(CASES_END):
            for line in (replace(first, left="", right=whole), *others):
                yield from _with_reason(line, room)
        else:
            row = whole
    if row:
        yield Line("", row, begins=Begins.EQUATION)


def _width(lines: tuple[Line, ...]) -> float:
    return max(width(line.left) for line in lines) + max(width(line.right) for line in lines)


def _side_by_side(statements: tuple[Statement, ...], room: float) -> Line | None:
    """Two or three short equations on one row, as when ratios are given names."""
    if statements[3:] or any(statement.number or statement.condition for statement in statements):
        return None
    lines = [line for statement in statements if (line := _on_one_line(statement, 0.3 * room))]
    return Line("", r" \qquad ".join(line.right for line in lines)) if len(lines) == len(statements) else None


def _on_one_line(statement: Statement, room: float) -> Line | None:
    if any(move.reason or move.right is None for move in statement.moves) or statement.moves[3:]:
        return None
    *earlier, last = statement.moves
    chain = statement.left + "".join(f" {move.sign} {move.right}" for move in earlier)
    tail = rf", \qquad {statement.condition}{statement.end}" if statement.condition else statement.end
    if not statement.boxed:
        text = f"{chain} {last.sign} {restyled_cases(last.right or '', tail)}"
    elif earlier:
        text = f"{chain} {last.sign} {_boxed(last.right or '', tail)}"
    else:
        text = _boxed(last.right or "", tail, f"{chain} {last.sign} ")
    return Line("", text, number=statement.number) if width(text) <= room else None


def _boxed(latex: str, tail: str, lead: str = "") -> str:
    if latex.endswith(CASES_END) and len(tail) < 2:
        return rf"\boxed{{{lead}{restyled_cases(latex, tail)}}}"
    return rf"\boxed{{{lead}{restyled_cases(latex)}}}" + (rf"\,{tail}" if tail else "")


def _lines(statement: Statement, room: float, hanging: bool, apart: bool) -> list[Line]:
    lines = [Line("", r"\qquad " * bool(i) + text) for i, text in enumerate(broken(statement.left, room))] * hanging
    indent = r"\quad " * hanging
    room -= _SIGN + hanging
    condition = statement.condition + statement.end if statement.condition else ""
    for place, move in enumerate(statement.moves, 1):
        last = place == len(statement.moves)
        if move.right is None:
            blank = BLANK % max(4, min(room - 8, 22))
            lines.append(Line("", f"{indent}{move.sign} {blank}", space=1.6, begins=Begins.LINK))
            continue
        # After cases, a comma would tie the condition to the last of them.
        tail = ("," * (not move.right.endswith(CASES_END)) if condition else statement.end) if last else ""
        first, *others = _rights(move.right, tail, room, statement.boxed and last)
        lines.append(Line("", f"{indent}{move.sign} {first}", begins=Begins.LINK))
        lines += [Line("", rf"{indent}\qquad {text}") for text in others]
        lines[-1] = replace(lines[-1], note=move.reason)
    if condition and apart:
        lines[-1] = replace(lines[-1], condition=condition)
    elif condition and width(lines[-1].right) + 1 + width(condition) <= room + _SIGN:
        lines[-1] = replace(lines[-1], right=rf"{lines[-1].right} \quad {condition}")
    elif condition:
        lines[-1:] = [replace(lines[-1], note=()), Line("", rf"\qquad {condition}", lines[-1].note)]
    lines[0] = replace(lines[0], left="" if hanging else statement.left, begins=Begins.EQUATION)
    lines[-1] = replace(lines[-1], number=statement.number)
    return lines


def _rights(latex: str, tail: str, room: float, boxed: bool) -> list[str]:
    if boxed and width(whole := _boxed(latex, tail)) <= room:
        return [whole]
    if latex.endswith(CASES_END):
        return [restyled_cases(latex, tail, room)]
    *lines, last = broken(latex, room - 0.3)
    return [*lines, last + tail]


def _with_reason(line: Line, room: float) -> Iterator[Line]:
    """The row with its reason in brackets after it or, failing that, on rows below it."""
    note = ("[", *line.note, "]") if line.note else ()
    if not note or width(line.right) + INDENT + spans_width(note) <= room:
        yield replace(line, note=note)
        return
    yield replace(line, note=())
    for row in _wrapped(note, room - INDENT):
        yield Line("", "", row)


def _wrapped(spans: Spans, room: float) -> Iterator[Spans]:
    row: Spans = ()
    for span in spans:
        for word in re.findall(r" ?[^ ]+| ", span) if isinstance(span, str) else [span]:
            breakable = isinstance(word, Maths) or (isinstance(word, str) and word.startswith(" "))
            if row[1:] and breakable and spans_width((*row, word)) > room - 1:
                yield row
                row = ()
            row += (word,)
    yield row
