"""Markdown as the tokens that the scanner reads, each at its place in the author's file.

markdown-it finds the blocks, but gives only their lines. So the markup is overwritten with spaces in a copy of the
text, and a mark is put where it stood. Mathematics is masked while the blocks are found, since a row of a display may
look like an item or an underline.
"""

import re
from collections.abc import Iterator
from heapq import merge
from itertools import pairwise

from markdown_it.token import Token as Block

from symqueue.checker.parse import markup
from symqueue.checker.parse.fences import BLOCKS, mark_divs, mark_fences
from symqueue.checker.parse.markup import Draft
from symqueue.checker.parse.plain import is_bare_formula
from symqueue.checker.parse.tokens import CELL, HEADING, ITEM, PLAIN, UNSEEN, Source, Token, tokenize

_FRONT_MATTER = re.compile(r"---[ \t]*\n(?=[\w-]+:)(.*?\n)(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.MULTILINE)

_MASK = "\ue000"
# Each kind stops at the next opener of its kind, so that those left open cost no more than one pass.
_MATHEMATICS = re.compile(
    r"\$\$(?:(?!\$\$|\n#+ ).)*+\$\$"
    r"|\\\[(?:\\[^\[\]]|[^\\])*+\\\]|\\\((?:\\[^()]|[^\\])*+\\\)"
    r"|\\begin\{(?:align|equation|eqnarray|gather|multline|flalign)[a-z*]*\}"
    r"(?:(?!\\(?:begin|end)\{(?:align\*?\}|alignat|equation|eqnarray|gather\*?\}|multline|flalign)|\n\n).)*+"
    r"|\$(?!\)|\d[^$\n]*\s\$)[^$\n]++\$(?!\d)|(?P<escape>\\.)",
    re.DOTALL,
)
_QUOTE_MARKER = re.compile(r"[ \t]*>")
_HEADING_MARKER = re.compile(r"[ \t]*#+")
_TIGHT_HEADING = re.compile(r"#{1,6}(?=\w)")  # older dialects need no space
_LIST_MARKER = re.compile(r"[ \t]*(?:[-*+]|\d{1,9}[.)])")
_LABEL = re.compile(r"\s*(?:\(?[a-z][.)] )?(?:[\w ]{1,40}: )?\s*")
_SCRIPTED = re.compile(r"<su[bp]>", re.IGNORECASE)
_AROUND_DOLLARS = re.compile(rf"[^={_MASK}]+=[\d\s.()+*/{_MASK}-]+")
_BARE_LENGTH = 300


def markdown_tokens(source: Source, start: int, end: int) -> list[Token]:
    """The tokens of a file, or of the notebook cell that lies between two offsets."""
    draft = Draft(source.text[start:end])
    _front_matter(draft)
    mark_fences(draft, 0, len(draft.lines))
    markup.clear_inline(draft)
    mark_divs(draft)
    _Outline(draft).mark()
    places = sorted(draft.marks.items())
    marks = (Token(text, source, start + at, start + at + 1) for at, texts in places for text in texts)
    words = tokenize(source, draft.text(), latex=False, offset=start)
    return list(merge(marks, words, key=lambda token: token.start))


def _front_matter(draft: Draft) -> None:
    """Keep the title, and the lines that define macros."""
    found = _FRONT_MATTER.match(draft.original)
    for start, end in draft.lines[: found[0].count("\n") + 1] if found else ():
        line = draft.text(start, end)
        if line.startswith("title:"):
            draft.write(start, start + len("title:"), "#")
        elif "\\" not in line:
            draft.erase(start, end)


class _Outline:
    """Marks the headings, items and cells of a draft that has no code left in it."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.masked = Draft(_MATHEMATICS.sub(_masked, draft.text()))
        self._has_dollars = _MASK in self.masked.original
        self._depth = 0  # of lists

    def mark(self) -> None:
        for before, block in pairwise([Block("", "", 0), *BLOCKS.parse(self.masked.original)]):
            if block.type in ("list_item_open", "list_item_close"):
                self._depth += block.nesting
            if block.map:
                self._block(block, self.draft.lines[block.map[0] : block.map[1]], before)

    def _block(self, block: Block, lines: list[tuple[int, int]], before: Block) -> None:
        if block.type == "blockquote_open":
            for line in lines:
                self._erase(_QUOTE_MARKER, *line)
        elif block.type == "list_item_open":
            self._erase(_LIST_MARKER, *lines[0])
            self.draft.mark(lines[0][0], f"{ITEM}{self._depth}")
        elif block.type == "hr":
            self.draft.erase(*lines[0])
        elif block.type == "heading_open":
            self._heading(block, lines)
        elif block.type == "table_open":
            for line in (lines[0], *lines[2:]):
                self._row(*line)
            # A blank line would end the table.
            self.draft.write(*lines[1], UNSEEN)
            self.draft.mark(lines[-1][1], f"{CELL}0")
        elif before.type == "paragraph_open":
            for line in lines:
                self._text_line(*line)

    def _text_line(self, start: int, end: int) -> None:
        if tight := _TIGHT_HEADING.match(self.masked.text(start, end)):
            self._erase(_HEADING_MARKER, start, end)
            self._mark_heading(start, end, tight.end())
        else:
            self._bare_formulas(start, end)

    def _erase(self, pattern: re.Pattern[str], start: int, end: int) -> None:
        """Erase the markup that begins a line."""
        if found := pattern.match(self.masked.text(start, end)):
            self.masked.erase(start, start + found.end())
            self.draft.erase(start, start + found.end())

    def _heading(self, block: Block, lines: list[tuple[int, int]]) -> None:
        if "#" in block.markup:
            self._erase(_HEADING_MARKER, *lines[0])
        else:
            self.draft.erase(*lines[-1])
            lines = lines[:-1]
            if lines[1:] or re.search(f"=|^\\s*{_MASK}+\\s*$", self.masked.text(*lines[0])):
                for line in lines:  # the author meant a rule under a paragraph
                    self._bare_formulas(*line)
                return
        self._mark_heading(*lines[0], int(block.tag[1]))

    def _mark_heading(self, start: int, end: int, level: int) -> None:
        self.draft.mark(start, f"{HEADING}{level}", "{")
        self.draft.mark(end, "}")

    def _row(self, start: int, end: int) -> None:
        line = self.masked.text(start, end)
        bars = [found.start() for found in re.finditer(r"(?<!\\)\|", line)]
        cells = list(pairwise([-1, *bars, len(line)]))
        if bars and not line[: bars[0]].strip():
            del cells[0]
        if bars and cells and not line[bars[-1] + 1 :].strip():
            del cells[-1]
        for bar in bars:
            self.draft.write(start + bar, start + bar + 1, UNSEEN)
        for column, (left, right) in enumerate(cells, 1):
            self.draft.mark(start + max(left, 0), f"{CELL}{column}")
            self._bare_formulas(start + left + 1, start + right)

    def _bare_formulas(self, start: int, end: int) -> None:
        """Mark the formulas of a line or a cell that are typed without their dollars."""
        draft, line = self.draft, self.masked.text(start, end)
        if end - start > _BARE_LENGTH and not _SCRIPTED.search(draft.original, start, end):
            return
        label = _LABEL.match(line)
        first = start + (label.end() if label else 0)
        formula = line[first - start :].rstrip()
        is_set_off = not self._has_dollars and not self._depth and draft.original.startswith(("    ", "\t"), start)
        if _MASK not in formula and is_bare_formula(formula, is_set_off):
            self._plain(first, end)
        elif _AROUND_DOLLARS.fullmatch(formula) and is_bare_formula(formula.replace(_MASK, "1"), False):
            # E[L] = $\rho$ / (1 - $\rho$)
            draft.write(first, end, re.sub(r"\$|\\[()]", markup.blanked, draft.text(first, end)))
            draft.mark(first, "\\(")
            draft.mark(first + len(formula), "\\)")
        else:
            for left, right in _scripted_texts(draft, line, start):
                self._plain(left, right)

    def _plain(self, start: int, end: int) -> None:
        text = re.sub(r"(?<!\S)\*\*(?=\S)|\*\*(?![\w(-])", markup.blanked, self.draft.text(start, end))
        # Code that was erased must not read as a blank in a formula.
        text = text.replace(UNSEEN, "□" if "`" in self.draft.original[start:end] else " ")
        self.draft.write(start, end, UNSEEN)
        self.draft.mark(start, PLAIN + text)


def _scripted_texts(draft: Draft, line: str, start: int) -> Iterator[tuple[int, int]]:
    """The stretches between the dollars of a masked line that have a sign and a <sub> or a <sup>."""
    for found in re.finditer(f"[^{_MASK}]+", line):
        left, right = start + found.start(), start + found.end()
        if _SCRIPTED.search(draft.original, left, right) and re.search("[=≈<>≤≥]", found[0]):
            yield left, right


def _masked(found: re.Match[str]) -> str:
    """Mathematics as a word that means nothing to Markdown. It stays in the quotation that it began in."""
    if found["escape"]:
        return found[0]
    first, *others = found[0].split("\n")
    rows = [_MASK * len(first)]
    if others:
        before = found.string[max(0, found.start() - _BARE_LENGTH) : found.start()].rpartition("\n")[2]
        margin = " \t>" if before.lstrip().startswith(">") else " \t"
        rows += [row[: len(row) - len(row.lstrip(margin))].ljust(len(row), _MASK) for row in others]
    return "\n".join(rows)
