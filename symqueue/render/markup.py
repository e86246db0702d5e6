"""The step-template language, part two: reading what the templates printed as blocks, and numbering the equations."""

import html
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from sympy import Basic

from symqueue.derivation.figures import BorderedMatrix, Graph, Ladder, Station, Table
from symqueue.derivation.steps import Equation, Reason
from symqueue.errors import InputError, quoted
from symqueue.notation.latex import latex
from symqueue.render import equations
from symqueue.render.blocks import (
    Block,
    Code,
    Display,
    Emphasis,
    Heading,
    Items,
    Legend,
    Maths,
    Move,
    Number,
    Paragraph,
    Space,
    Span,
    Spans,
    Statement,
)
from symqueue.render.escaping import latex_text
from symqueue.render.maths.breaking import stroked
from symqueue.render.maths.plain import plain
from symqueue.render.wording import CLOSE, OPEN, Citation, Group, Meanings, Printed, Wording

_TOKEN = re.compile(f"{OPEN}(\\d+){CLOSE}")
_INLINE = re.compile(rf"\\([$*#`-])|`([^`]+)`|\$((?:\\.|[^$\\])+)\$|\*(\S(?:[^*]*\S)?)\*|{_TOKEN.pattern}|(\$)")


class BlockReader:
    """The blocks of one model's text.

    Its equations are numbered on from `count`, and their keys begin with `prefix`. Steps named in `blanks` are left
    for the student, or with `solution` are marked as the answers.
    """

    def __init__(
        self, wording: Wording, count: int = 0, prefix: str = "", blanks: Collection[str] = (), solution: bool = False
    ) -> None:
        self.wording, self.count, self.prefix, self.blanks, self.solution = wording, count, prefix, blanks, solution
        self._labelled: dict[str, list[Number]] = {}
        self._numbers: dict[tuple[int, int], Number] = {}  # by token and place in its group
        self._withheld: dict[Basic, list[Basic]] = {}  # the right sides of each left side

    def blocks(self, text: str) -> tuple[Block, ...]:
        """The headings, paragraphs, lists, displays and figures of a text."""
        text = str(text)
        self._number(text)
        return tuple(block for chunk in re.split(r"\n\s*\n", text) for block in self._chunk(chunk))

    def spans(self, text: str) -> Spans:
        """The runs of one paragraph."""
        merged: list[Span] = []
        for run in self._runs(" ".join(str(text).split())):
            if merged and isinstance(run, str) and isinstance(merged[-1], str):
                merged[-1] += run
            elif run != "":
                merged.append(run)
        return tuple(merged)

    def phrase(self, table: str, key: str, /, **facts: Any) -> Spans:
        """The runs of a phrase from the words."""
        return self.spans(self.wording.say(table, key, **facts))

    def _number(self, text: str) -> None:
        seen = set()
        keys: Counter[str] = Counter()
        for token in map(int, _TOKEN.findall(text)):
            printed = self.wording.printed[token]
            for place, equation in enumerate(printed.value.equations if isinstance(printed.value, Group) else ()):
                if self._is_blank(printed):
                    self._withheld.setdefault(equation.left, []).append(equation.right)
                statement = (equation.label, equation.left, equation.right, equation.condition)
                if equation.label and statement not in seen:
                    seen.add(statement)
                    self.count += 1
                    fellows = self._labelled.setdefault(equation.label, [])
                    stem = self.prefix + re.sub(r"[^A-Za-z0-9]+", "-", equation.label).strip("-")
                    keys[stem] += 1
                    fellows.append(Number(stem if keys[stem] == 1 else f"{stem}.{keys[stem]}", self.count))
                    self._numbers[token, place] = fellows[-1]

    def _is_blank(self, printed: Printed) -> bool:
        return any(name in self.blanks for name in printed.within)

    def _chunk(self, chunk: str) -> Iterator[Block]:
        items: list[Spans] = []
        for part in re.split(r"^[ \t]*(#{1,2} .*|- .*(?:\n[ \t]+[^-\s].*)*)$", chunk, flags=re.MULTILINE):
            if part.startswith("- ") and not any(map(self._is_block, _TOKEN.findall(part))):
                items.append(self.spans(part[2:]))
            elif part.strip():
                if items:
                    yield Items(tuple(items))
                    items = []
                if heading := re.match(r"(#{1,2}) (.*)", part):
                    yield Heading(len(heading[1]), self.spans(heading[2]))
                else:
                    yield from self._paragraph(part.removeprefix("- "))
        if items:
            yield Items(tuple(items))

    def _is_block(self, token: str) -> bool:
        return not isinstance(self.wording.printed[int(token)].value, str | Maths | Citation)

    def _paragraph(self, text: str) -> Iterator[Block]:
        start = 0
        for token in (*(token for token in _TOKEN.finditer(text) if self._is_block(token[1])), None):
            if spans := self.spans(text[start : token.start() if token else None]):
                yield Paragraph(spans, continues=start > 0)
            if token:
                yield self._block(int(token[1]))
                start = token.end()

    def _block(self, token: int) -> Block:
        printed, notation = self.wording.printed[token], self.wording.notation
        hidden = self._is_blank(printed) and not self.solution
        match figure := printed.value:
            case Group():
                return self._display(token, figure)
            case Station():
                return equations.station(figure, notation, partial(self.phrase, "station"))
            case Ladder() | Graph():
                return Space(9) if hidden else equations.diagram(figure, notation)
            case BorderedMatrix():
                return Space(3 + 1.5 * min(len(figure.rows), 8)) if hidden else equations.matrix(figure, notation)
            case Meanings():
                return Legend(tuple((self.spans(symbol), self.spans(meaning)) for symbol, meaning in figure.pairs))
            case Table():
                return equations.grid(figure, notation, partial(self.phrase, "labels"))
        return figure

    def _display(self, token: int, group: Group) -> Display:
        statements, answer = [], False
        for place, equation in enumerate(group.equations):
            statement = self._statement(equation)
            # A result that is left blank is not given away where it is stated again.
            if any(link.right.has(right) for right in self._withheld.get(equation.left, ()) for link in equation.links):
                answer = self.solution
                if not self.solution:
                    statement = replace(statement, moves=tuple(Move(move.sign, None) for move in statement.moves))
            end = group.end if place == len(group.equations) - 1 else group.between
            statements.append(replace(statement, end=end, number=self._numbers.get((token, place)), boxed=group.boxed))
        return Display(tuple(statements), answer, group.packed)

    def _statement(self, equation: Equation) -> Statement:
        notation = self.wording.notation
        moves: list[Move] = []
        for link in equation.links:
            move = Move(equations.SIGNS[link.sign], latex(link.right, notation), self._reason(link.reason))
            # Two expressions that SymPy tells apart may be the same line on paper.
            if moves and moves[-1].right == move.right:
                moves[-1] = replace(moves[-1], reason=moves[-1].reason or move.reason)
            else:
                moves.append(move)
        condition = "" if equation.condition is None else latex(equation.condition, notation)
        return Statement(latex(equation.left, notation), tuple(moves), condition)

    def _reason(self, reason: Reason | None) -> Spans:
        if reason is None or (reason.kind == "by" and not any(label in self._labelled for label in reason.cites)):
            return ()
        cites = self.wording.text(Citation(reason.cites)) if reason.cites else ""
        return self.phrase("reasons", reason.kind, **{**reason.facts, "cites": cites})

    def _runs(self, text: str) -> Iterator[Span]:
        start = 0
        for found in _INLINE.finditer(text):
            yield _prose(text[start : found.start()])
            start = found.end()
            escaped, code, maths, emphasis, token, stray = found.groups()
            if stray:
                shown = quoted(_TOKEN.sub("…", text[max(0, found.start() - 25) : found.end() + 25]))
                raise InputError(f"A template opens a formula and does not close it: {shown}. Write \\$ for a dollar.")
            if maths:
                yield Maths(stroked(_TOKEN.sub(self._bare, maths).strip()))
            elif code:
                yield Code(_TOKEN.sub(self._typed, code))
            elif emphasis:
                yield Emphasis(self.spans(emphasis))
            elif token:
                value = self.wording.printed[int(token)].value
                if self._is_block(token):
                    raise InputError("A template puts a display in a heading or a phrase. Print it with `| inline`.")
                if isinstance(value, Citation):
                    yield from self._cited(value)
                else:
                    yield Maths(stroked(value.latex)) if isinstance(value, Maths) else value
            else:
                yield escaped
        yield _prose(text[start:])

    def _bare(self, token: re.Match[str]) -> str:
        match value := self.wording.printed[int(token[1])].value:
            case Maths():
                # The spaces keep a command from running into a letter next to it.
                before, after = token.string[: token.start()], token.string[token.end() : token.end() + 1]
                lead = " " * bool(re.search(r"\\[A-Za-z]+$", before))
                return lead + value.latex + " " * (after.isalpha() or after == OPEN)
            case Group():
                return ", ".join(equations.inline_latex(each, self.wording.notation) for each in value.equations)
            case str():
                return rf"\text{{{latex_text(value)}}}"
        raise InputError("A template puts a reference or a figure between dollar signs. Move it outside them.")

    def _typed(self, token: re.Match[str]) -> str:
        value = self.wording.printed[int(token[1])].value
        return plain(value.latex) if isinstance(value, Maths) else str(value)

    def _cited(self, citation: Citation) -> Iterator[Span]:
        numbers = sorted({n for label in citation.labels for n in self._labelled.get(label, ())}, key=lambda n: n.count)
        if not numbers:
            yield from self.phrase("document", "not_shown")
        elif numbers[2:] and numbers[-1].count - numbers[0].count == len(numbers) - 1:
            yield from (numbers[0], "–", numbers[-1])
        else:
            for place, number in enumerate(numbers):
                if place:
                    yield ", " if numbers[place + 1 :] else f" {self.wording.say('document', 'and')} "
                yield number


def _prose(text: str) -> str:
    """A template's own text, with typographic quotes and dashes."""
    text = re.sub(r'(?<![^\s(])"(?=\S)', "“", html.unescape(text)).replace('"', "”")
    return text.replace("'", "’").replace("---", "—").replace("--", "–")
