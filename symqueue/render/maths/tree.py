"""The structure of a LaTeX formula, as far as layout needs it. What it means is no concern here."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac")
BINOMIALS = (r"\binom", r"\dbinom", r"\tbinom")
TEXTS = (r"\text", r"\textrm", r"\textit", r"\mathrm", r"\mathit", r"\operatorname")
_WRAPPERS = "sqrt boxed hat bar tilde vec dot overline underline mathbf mathbb mathcal mathsf boldsymbol hspace"
_ARGUMENTS = dict.fromkeys((*FRACTIONS, *BINOMIALS, r"\overset", r"\underset"), 2) | {
    "\\" + name: 1 for name in _WRAPPERS.split()
}
_TOKEN = re.compile(r"\\(?:begin|end)\{[A-Za-z*]+\}|\\\\(?:\[[\d.]+[a-z]{2}\])?|\\[A-Za-z]+|\\.|\S", re.DOTALL)
TEXT_CALL = re.compile(r"(\\text|\\mathit)\{((?:\\.|\{\}|[^{}\\])*)\}")
_SIZES = frozenset(rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m"))
_OPENERS, _CLOSERS = ("(", "[", r"\{"), (")", "]", r"\}")

RELATIONS = frozenset(
    ["=", "<", ">", *("\\" + name for name in ["le", "leq", "ge", "geq", "ne", "neq", "approx", "to", "in", "mid"])]
)
OPERATORS = frozenset(["+", "-", r"\pm", r"\times", r"\cdot"])
LARGE = frozenset([r"\sum", r"\prod", r"\int", r"\lim"])


class MathNode(NamedTuple):
    """One item of a formula.

    kind     name               rows
    atom     its token
    text     its braced content
    group                       the content
    call     the command        the arguments
    scripts                     the base, the subscript, the superscript
    fence    both delimiters    the content
    grid     the environment    its lines, each a row of groups
    """

    kind: str
    name: str
    rows: tuple[tuple["MathNode", ...], ...]
    source: str


Row = tuple[MathNode, ...]


@lru_cache(maxsize=4096)
def parse(latex: str) -> Row:
    """The items of a formula. Anything unknown or unbalanced is kept as an atom."""
    return _Reader(latex).row(lambda token: False)


def joined(row: Row) -> str:
    """The LaTeX of a row."""
    return "".join(node.source for node in row).strip()


def is_derivative(node: MathNode) -> bool:
    """Whether the item is an operator such as d/dt, which acts on what follows it."""
    return node.name in FRACTIONS and bool(re.fullmatch(r"d(\^\d)?/d\S+", "/".join(map(joined, node.rows))))


class _Reader:
    def __init__(self, latex: str) -> None:
        found = list(_TOKEN.finditer(latex))
        self.latex = latex
        self.tokens = [*(token[0] for token in found), ""]
        self.starts = [*(token.start() for token in found), len(latex)]
        self.at = 0

    def peek(self) -> str:
        return self.tokens[self.at]

    def take(self) -> str:
        token = self.tokens[self.at]
        self.at += token != ""
        return token

    def since(self, start: int) -> str:
        return self.latex[self.starts[start] : self.starts[self.at]]

    def row(self, ends: Callable[[str], bool]) -> Row:
        nodes = []
        while (token := self.tokens[self.at]) and not ends(token):
            nodes.append(self.scripted())
        return tuple(nodes)

    def scripted(self) -> MathNode:
        start = self.at
        base: Row = () if self.peek() in ("_", "^") else (self.item(),)
        scripts = {}
        while self.peek() in ("_", "^"):
            mark = self.take()
            scripts[mark] = self.argument()
        if not scripts:
            return base[0]
        return MathNode("scripts", "", (base, scripts.get("_", ()), scripts.get("^", ())), self.since(start))

    def argument(self) -> Row:
        node = self.item()
        return node.rows[0] if node.kind == "group" else (node,)

    def item(self) -> MathNode:
        start = self.at
        kind, name, rows = self.parts(self.take())
        return MathNode(kind, name, rows, self.since(start))

    def parts(self, token: str) -> tuple[str, str, tuple[Row, ...]]:
        if token == "{":
            content = self.row("}".__eq__)
            self.take()
            return "group", "", (content,)
        if token in TEXTS:
            source = self.item().source.strip()
            return "text", source if source.startswith("{") else f"{{{source}}}", ()
        if token in _ARGUMENTS:
            return "call", token, tuple(self.argument() for _ in range(_ARGUMENTS[token]))
        if token == r"\left":
            opener, content = self.take(), self.row(r"\right".__eq__)
            self.take()
            return "fence", f"{opener} {self.take()}", (content,)
        if token in _OPENERS:
            content = self.row(lambda ahead: ahead in (*_CLOSERS, "}", r"\right") or _ends_cell(ahead))
            return "fence", f"{token} {self.take() if self.peek() in _CLOSERS else '.'}", (content,)
        if token.startswith(r"\begin{"):
            return "grid", token[7:-1], self.lines(token[7:-1])
        return "atom", "" if token in _SIZES else token, ()

    def lines(self, environment: str) -> tuple[Row, ...]:
        if environment == "array":
            self.item()
        lines: list[list[MathNode]] = [[]]
        while True:
            cell = self.row(_ends_cell)
            lines[-1].append(MathNode("group", "", (cell,), joined(cell)))
            mark = self.take()
            if mark.startswith("\\\\"):
                lines.append([])
            elif mark != "&":
                return tuple(map(tuple, lines))


def _ends_cell(token: str) -> bool:
    return token == "&" or token.startswith(("\\\\", r"\end{"))
