"""Words and signs that remember where they stand in the author's file."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

PARAGRAPH = "\\par"
DIRECTIVE = "\0"  # begins a token that holds a `symqueue:` comment; no text file has this character
WORDS = '"'  # begins a token that holds words set as text inside a formula
COMPUTED = "\\Sexpr"  # a value that a program fills in
UNSEEN = "\3"  # white space that keeps its line from being a blank one

# Markdown's structure. A number follows: the level, the list's depth, or the column, which is 0 after a table.
HEADING, ITEM, CELL = "\4", "\5", "\6"
PLAIN, FENCED = "\7", "\10"  # a line of plain-text formulas follows, from the text or from a code fence
CELL_END = "\\clearpage"  # of a notebook's cell

_IDEOGRAPH = "[ぁ-ゖァ-ヺー㐀-鿿가-힣]"  # Chinese, Japanese and Korean, which are words and never letters of a formula
WORD = f"[A-Za-zÀ-ÖØ-öø-ɏЀ-ӿ]+|{_IDEOGRAPH}+"
_TOKEN = rf"(?P<space>[\s\0-\x1f]+)|\\[A-Za-z]+|\\.|\$\$|{WORD}|."
_PATTERNS = {
    True: re.compile(rf"(?P<comment>%[^\n]*(?:\n(?![ \t]*\n))?)|{_TOKEN}", re.DOTALL),
    False: re.compile(_TOKEN, re.DOTALL),
}
_BLANK_LINE = re.compile(rf"\n[^\n{UNSEEN}]*\n")
_DIRECTIVE = re.compile(r"(?:%+|<!--|#+)\s*symqueue\s*:\s*(.*?)(?:-->)?$", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True, eq=False)
class Source:
    """One file's text. For a notebook, `rows` gives the line of the file that holds each line of the text."""

    name: str
    text: str
    rows: Sequence[int] = ()

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column, from 1."""
        row = bisect_right(self._starts, offset) - 1
        return self.rows[row] if self.rows else row + 1, offset - self._starts[row] + 1

    def line_around(self, offset: int) -> tuple[int, int]:
        """The offsets at which the line begins and ends."""
        row = bisect_right(self._starts, offset)
        return self._starts[row - 1], self._starts[row] - 1 if row < len(self._starts) else len(self.text)


class Token(NamedTuple):
    text: str
    source: Source
    start: int
    end: int
    spaced: bool = False  # whether white space comes before it
    is_bold: bool = False

    def reading(self, text: str) -> "Token":
        """A token with other text in the same place."""
        return Token(text, self.source, self.start, self.end, self.spaced, self.is_bold)

    @property
    def line(self) -> int:
        return self.source.locate(self.start)[0]

    @property
    def place(self) -> str:
        return f"{self.source.name}:{self.line}"

    @property
    def is_words(self) -> bool:
        return self.text.startswith(WORDS)


def tokenize(source: Source, text: str, latex: bool, offset: int = 0) -> Iterator[Token]:
    """The tokens of `text`, which is the source's from `offset` on, with what holds no mathematics blanked."""
    spaced = False
    for found in _PATTERNS[latex].finditer(text):
        word, start, end = found[0], found.start() + offset, found.end() + offset
        if found.lastgroup is None:
            yield Token(word, source, start, end, spaced)
        elif found.lastgroup == "comment" and (said := directive(word)) is not None:
            yield Token(said, source, start, end)
        elif found.lastgroup == "space" and (gap := _BLANK_LINE.search(word)):
            yield Token(PARAGRAPH, source, start + gap.start(), end)
        spaced = found.lastgroup is not None


def blank(text: str) -> str:
    """Spaces in place of the text, so that what follows keeps its line and column."""
    return re.sub(r"[^\n]", " ", text)


def directive(comment: str) -> str | None:
    """The token text for a comment that is addressed to symqueue."""
    found = _DIRECTIVE.match(comment.strip())
    return DIRECTIVE + found[1].strip() if found else None


def is_boundary(text: str) -> bool:
    """Whether no formula and no argument can go on past this token."""
    return text == CELL_END or text.startswith((HEADING, ITEM, CELL, PLAIN, FENCED))


def is_ideographic(text: str) -> bool:
    return not text.isascii() and bool(re.match(_IDEOGRAPH, text))


def letters(token: Token) -> list[Token]:
    """A word as single letters."""
    whole = token.end - token.start == len(token.text)  # not so for a word that a macro wrote
    return [
        Token(letter, token.source, token.start + at * whole, token.start + at + 1 if whole else token.end,
              token.spaced and not at, token.is_bold)
        for at, letter in enumerate(token.text)
    ]  # fmt: skip


def spelt(tokens: Iterable[Token]) -> str:
    """The tokens as LaTeX."""
    parts: list[str] = []
    for token in tokens:
        text = f"\\text{{{token.text[1:]}}}" if token.is_words else token.text
        after_command = bool(parts) and parts[-1][0] == "\\" and parts[-1][-1].isalpha() and text[0].isalpha()
        parts += [" ", text] if parts and (token.spaced or after_command) else [text]
    return "".join(parts)


class Stream:
    """Tokens to be read one by one, in front of which more can be put."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self._stack = list(tokens)[::-1]

    def __len__(self) -> int:
        return len(self._stack)

    def peek(self, ahead: int = 0) -> str:
        return self._stack[-1 - ahead].text if ahead < len(self._stack) else ""

    def token(self, ahead: int = 0) -> Token:
        return self._stack[-1 - ahead]

    def next(self) -> Token:
        return self._stack.pop()

    def skip(self, *texts: str) -> bool:
        """Pass over the next token if it is one of these."""
        if found := self.peek() in texts:
            self._stack.pop()
        return found

    def push(self, tokens: Sequence[Token]) -> None:
        self._stack.extend(reversed(tokens))

    def argument(self) -> list[Token]:
        """What TeX takes as an argument: a group without its braces, or one character or command."""
        if not self._stack or is_boundary(self.peek()):
            return []
        token = self.next()
        if token.text == "{":
            return self.until("}")
        if token.text.isalpha():
            token, *rest = letters(token)
            self.push(rest)
        return [token]

    def optional(self) -> list[Token] | None:
        """An argument in square brackets."""
        return self.until("]") if self.skip("[") else None

    def until(self, closer: str) -> list[Token]:
        """The tokens before `closer`, which is dropped. A brace left open does not swallow the next paragraph."""
        taken: list[Token] = []
        depth = 0
        while self._stack and self.peek() != PARAGRAPH and not is_boundary(self.peek()):
            token = self.next()
            if token.text == closer and depth <= 0:
                break
            depth += (token.text == "{") - (token.text == "}")
            taken.append(token)
        return taken

    def word(self) -> str:
        """An argument as plain text, such as the name of an environment."""
        return "".join(token.text for token in self.argument())
