"""A formula as the chains `a = b = c` in it, each with the word or sign that brings it in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from symqueue import limits
from symqueue.checker.parse.conditions import read_side
from symqueue.checker.parse.dots import fill_dots
from symqueue.checker.parse.parser import Parser
from symqueue.checker.parse.pieces import IMPLIES, LAYOUT, RUNNING, Piece, outer_signs, pieces_of
from symqueue.checker.parse.signs import FOR, INEQUALITIES, OPERATORS, SIGNS, WHERE, depth_change, is_letter
from symqueue.checker.parse.tidy import tidy
from symqueue.checker.parse.tokens import Source, Token, spelt, tokenize
from symqueue.oracles.tree import Node, Undecided

_TOO_DEEP = f"the formula is nested past the limit of {limits.NESTING} levels"
_GAPS = (["…"], ["\\blank"])  # sides that are left for the reader
_TAG = re.compile(r"[(\[][\w.*]{1,5}[)\]]|…")


@dataclass(frozen=True)
class Side:
    tokens: tuple[Token, ...]
    tree: Node | None
    problem: str = ""  # why there is no tree

    @property
    def is_bold(self) -> bool:
        """Whether a letter in it is bold or has an arrow, and so may be a vector or a matrix. E[X] and P(A) are not."""
        bold = {token.text.lstrip("\\") for token in self.tokens if token.is_bold and is_letter(token.text)}
        if self.tree is not None:
            names = {node.text.rstrip("'*") for node in self.tree.walk() if node.kind == "name"}
            bold -= {"E", "P"} - names
        return bool(bold)


@dataclass
class WrittenChain:
    """`lead` is what comes before it: row, comma, for, where, implies, colon, reason or remark (a worded reason)."""

    lead: str
    first_row: int
    last_row: int
    tokens: list[Token] = field(default_factory=list)
    sides: list[Side] = field(default_factory=list)
    signs: list[Token] = field(default_factory=list)
    sign_rows: list[int] = field(default_factory=list)
    leftover: str = ""  # mathematics after it that has no sign, and may be more of its last side
    cut_off: str = ""  # the same before it, beyond an alignment mark
    has_range_in_words: bool = False  # "for all states but the first"

    def add(self, tokens: list[Token], row: int) -> None:
        signs = outer_signs(tokens)
        self.tokens += tokens
        self.signs += signs
        self.sign_rows += [row] * len(signs)
        self.last_row = row

    def drop_last(self) -> None:
        if self.signs and self.signs[-1] is self.tokens[-1]:
            del self.signs[-1], self.sign_rows[-1]
        del self.tokens[-1]


def read_chains(tokens: Sequence[Token], decimal_comma: bool = False) -> list[WrittenChain]:
    """The chains of a formula. One that begins with its sign has no tokens in its first side."""
    if _depth(tokens) > 4 * limits.NESTING:
        side = Side(tuple(tokens[:20]), None, _TOO_DEEP)
        return [WrittenChain("row", 0, 0, [tokens[0]], [side, side], [tokens[0].reading("=")], [0])]
    tidied = tidy(tokens, decimal_comma)
    chains = _joined(list(pieces_of(tidied)))
    for chain in chains:
        _read_sides(chain)
        chain.has_range_in_words = any(map(_is_worded_range, tidied[-3:]))
    return chains


def read_expression(latex: str) -> Node | None:
    """The tree of one expression in LaTeX."""
    chains = read_chains(list(tokenize(Source("", latex), latex, latex=True)))
    return chains[0].sides[0].tree if len(chains) == 1 and not chains[0].signs else None


def _depth(tokens: Sequence[Token]) -> int:
    depth = deepest = 0
    for token in tokens:
        depth += depth_change(token.text)
        deepest = max(deepest, depth)
    return deepest


def _is_worded_range(token: Token) -> bool:
    first, *others = token.text[1:].lower().split() or [""]
    return token.is_words and first in FOR and bool(set(others) - {"all", "every", "each", "any"})


def _joined(pieces: list[Piece]) -> list[WrittenChain]:
    chains: list[WrittenChain] = []
    main: WrittenChain | None = None  # the chain that a row beginning with a sign continues
    for piece, following in zip(pieces, [*pieces[1:], None], strict=False):
        last = chains[-1] if chains and not piece.begins_row else None
        is_left_side = following is not None and following.row == piece.row and following.tokens[0].text in SIGNS
        has_sign = is_left_side or bool(outer_signs(piece.tokens))
        if (target := last or main) and _continues(target, piece, has_sign):
            # Some authors end a line with a sign and begin the next with it again.
            is_repeated = piece.begins_row and target.tokens[-1].text == piece.tokens[0].text in SIGNS | OPERATORS
            if is_repeated:
                target.drop_last()
            target.add(piece.tokens, piece.row)
        elif last and not has_sign and set(piece.before) - LAYOUT == {","} and _takes_items(last):
            last.add([piece.tokens[0].reading(","), *piece.tokens], piece.row)
        else:
            chain = WrittenChain(_lead(piece, last, is_left_side), piece.row, piece.row)
            chain.add(piece.tokens, piece.row)
            if last and chain.lead == "comma" and not has_sign and not _TAG.fullmatch(spelt(piece.tokens)):
                last.leftover = spelt(piece.tokens[:8])
            if last and not last.signs and piece.marks == ["&"] and not any(one.is_words for one in last.tokens):
                chain.cut_off = spelt(last.tokens[:8])
            is_left_side_above = (
                piece.marks[-1:] == ["&"] and following is not None and following.tokens[0].text in SIGNS
            )
            main = chain if _is_main(chain, piece, has_sign or is_left_side_above, main) else main
            chains.append(chain)
    return chains


def _is_main(chain: WrittenChain, piece: Piece, has_sign: bool, main: WrittenChain | None) -> bool:
    """Whether the next row would continue this chain, and not the one that it is a note on."""
    if chain.lead in ("row", "implies", "colon"):
        is_indented = piece.marks[1:] or (piece.marks and main and main.signs)
        return has_sign or not is_indented
    is_condition = any(token.text in INEQUALITIES | RUNNING for token in piece.tokens[:2])
    return has_sign and not is_condition and (chain.lead == "comma" or (chain.lead == "for" and main is None))


def _continues(chain: WrittenChain, piece: Piece, has_sign: bool) -> bool:
    first, marks = piece.tokens[0].text, piece.marks
    if first in SIGNS:
        return True
    if not piece.begins_row and set(piece.before) - LAYOUT - {","}:
        return False
    if chain.tokens[-1].text in SIGNS | OPERATORS or first in OPERATORS - {"-"}:
        return True
    if "," in piece.before or set(marks) - LAYOUT:
        return False
    if first == "-":
        return not has_sign or not chain.signs or (marks[-1:] == ["\\quad"] and "&" in marks)
    # What has no sign, and stands after a space or indented on the next row, is more of the product.
    is_placed = marks.count("&") == piece.begins_row
    is_note = _TAG.fullmatch(spelt(piece.tokens)) or any(token.is_words for token in piece.tokens)
    return is_placed and bool(chain.signs) and not has_sign and not is_note


def _takes_items(chain: WrittenChain) -> bool:
    """Whether this is the start of `n = 0, 1, 2`."""
    letter, sign, value = [*(token.text for token in chain.tokens[:3]), "", ""][:3]
    return is_letter(letter) and sign == "=" and len(chain.signs) == 1 and (letter in RUNNING or value.isdecimal())


def _lead(piece: Piece, last: WrittenChain | None, is_left_side: bool) -> str:
    """`last` is the chain before it in the same row."""
    marks = piece.marks
    said = {word for mark in marks if mark.startswith('"') for word in re.findall(r"\w+", mark.lower())}
    is_hung = last is None and marks[-2:] == ["&", "\\quad"] and not is_left_side and len(piece.tokens) < 16
    if said & FOR or "\\forall" in marks or is_hung:
        return "for"
    if said & WHERE:
        return "where"
    if last and (marks.count("&") > 1 or last.lead in ("reason", "remark")) and not is_left_side:
        return "remark" if said or last.lead == "remark" else "reason"
    if IMPLIES & set(marks):
        return "implies"
    if ":" in marks or (last and said and marks[-1].endswith(":")):
        return "colon"
    return "comma" if last else "row"


def _read_sides(chain: WrittenChain) -> None:
    signs = {id(sign) for sign in chain.signs}
    parts: list[list[Token]] = [[]]
    for token in chain.tokens:
        if id(token) in signs:
            parts.append([])
        else:
            parts[-1].append(token)
    for at in range(len(parts) - 1, 0, -1):  # a = ... = b is one link
        if [token.text for token in parts[at] if token.text != "\\,"] in _GAPS:
            del parts[at], chain.signs[at - 1], chain.sign_rows[at - 1]
    chain.sides = [_side(part) for part in parts]


def _side(tokens: list[Token]) -> Side:
    if not tokens:
        return Side((), None, "one side is missing")
    side = _read(tokens)
    unlabelled = _less_label(tokens)
    tree = _read(unlabelled).tree if unlabelled else None
    if tree is None or (side.tree and _calls(side.tree) > _calls(tree)):  # G'(1)
        return side
    return Side(side.tokens, Node("either", args=(tree, side.tree)) if side.tree else tree)


def _calls(tree: Node) -> int:
    return sum(node.kind == "call" for node in tree.walk())


def _read(tokens: list[Token]) -> Side:
    try:
        return Side(tuple(tokens), fill_dots(read_side(Parser([]), tokens)))
    except Undecided as problem:
        return Side(tuple(tokens), None, str(problem))
    except RecursionError:
        return Side(tuple(tokens), None, _TOO_DEEP)


def _less_label(tokens: list[Token]) -> list[Token]:
    """The tokens before a closing "(2)" that stands apart from a formula in letters, and so may be its number."""
    at = max((at for at, token in enumerate(tokens) if token.text == "("), default=0)
    if not at or not re.fullmatch(r"\([1-9]\d?(\.\d\d?)?\)", "".join(token.text for token in tokens[at:])):
        return []
    last = tokens[at - 1].text
    is_apart = last in ("\\,", "\\quad", "…") or (tokens[at].spaced and last not in OPERATORS and not is_letter(last))
    if not is_apart or not any(is_letter(token.text) for token in tokens):
        return []
    while at and tokens[at - 1].text in ("\\,", "\\quad", "…"):
        at -= 1
    return tokens[:at]
