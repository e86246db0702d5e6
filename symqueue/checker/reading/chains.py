"""A formula as the chains `a = b = c` in it, each with the word or sign that brings it in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from symqueue import limits
from symqueue.checker.reading.conditions import read_side, split_at
from symqueue.checker.reading.dots import fill_dots
from symqueue.checker.reading.operands import is_letter
from symqueue.checker.reading.parser import Parser
from symqueue.checker.reading.signs import CLOSERS, FOR, INEQUALITIES, SIGNS, WHERE, depth_change
from symqueue.checker.reading.tidy import tidy
from symqueue.checker.reading.tokens import Source, Token, tokenize
from symqueue.checker.tree import Node, Undecided

_LAYOUT = {"\\\\", "&", "\\quad"}
_IMPLIES = {"⇒", "→", "\\sim", "\\propto", "\\ll", "\\gg"}
_SEPARATORS = _LAYOUT | _IMPLIES | {",", ";", ":", ".", "\\forall", "\\land", "\\wedge", "?"}
_OPERATORS = {"+", "-", "*", "/"}
_INDICES = {"n", "k", "i", "j", "t"}


@dataclass(frozen=True)
class Side:
    tokens: tuple[Token, ...]
    tree: Node | None
    problem: str = ""  # why there is no tree


@dataclass
class Chain:
    """`lead` is what comes before it: row, comma, for, where, implies, colon, reason or remark (a worded reason)."""

    lead: str
    tokens: list[Token] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)  # of each token
    sides: list[Side] = field(default_factory=list)
    signs: list[Token] = field(default_factory=list)
    sign_rows: list[int] = field(default_factory=list)
    has_range_in_words: bool = False  # "for all states but the first"

    @property
    def has_sign(self) -> bool:
        return bool(self.signs)

    def add(self, tokens: list[Token], row: int) -> None:
        self.tokens += tokens
        self.rows += [row] * len(tokens)
        for sign in _signs(tokens):
            self.signs.append(sign)
            self.sign_rows.append(row)


@dataclass(frozen=True)
class _Piece:
    before: list[Token]  # the separators
    tokens: list[Token]
    row: int

    @property
    def marks(self) -> list[str]:
        """The separators that stand in its own row."""
        texts = [token.text for token in self.before]
        return texts[len(texts) - texts[::-1].index("\\\\") :] if "\\\\" in texts else texts


def read_chains(tokens: Sequence[Token]) -> list[Chain]:
    """The chains of a tidied formula. One that begins with its sign has no tokens in its first side."""
    chains = _join(list(_pieces(_unwrapped(list(tokens)))))
    for chain in chains:
        _read_sides(chain)
        chain.has_range_in_words = any(map(_is_worded_range, tokens[-3:]))
    return chains


def read_expression(latex: str) -> Node | None:
    """The tree of one expression in LaTeX."""
    chains = read_chains(tidy(list(tokenize(Source("", latex), latex, latex=True)), False))
    return chains[0].sides[0].tree if len(chains) == 1 and not chains[0].has_sign else None


def _is_worded_range(token: Token) -> bool:
    first, *others = token.text.lower().split() or [""]
    return token.is_words and first[1:] in FOR and bool(set(others) - {"all", "every", "each", "any"})


def _signs(tokens: list[Token]) -> list[Token]:
    """The relation signs outside all brackets; all of them if the brackets do not match, so that none is lost."""
    found, depth = [], 0
    for token in tokens:
        depth += depth_change(token.text)
        if token.text in SIGNS and depth <= 0:
            found.append(token)
    return found if found or not depth else [token for token in tokens if token.text in SIGNS][:1]


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Less the brackets around whole statements: a system in braces, `(n ≥ 1)`, `(by Little's law)`."""
    partner, opened = {}, []
    for at, token in enumerate(tokens):
        if (change := depth_change(token.text)) > 0:
            opened.append(at)
        elif change and opened:
            partner[opened.pop()] = at
    result: list[Token] = []
    closers: dict[int, str] = {}
    at = 0
    while at < len(tokens):
        token, end = tokens[at], partner.get(at, at)
        last = next((other for other in reversed(result[-8:]) if other.text != "\\,"), None)
        begins = last is None or last.text in _SEPARATORS or last.is_words
        inner = tokens[at + 1 : min(end, at + 3000)]
        is_apart = begins or (
            last is not None
            and last.text
            not in SIGNS | _OPERATORS | {"P", "E", "p", "\\Pr", "\\Prob", "\\indicator", "\\sum", "\\prod"}
        )
        after = tokens[end + 1].text if end + 1 < len(tokens) else "."
        ends = after in _SEPARATORS or after == "\\,"
        follows_sign = any(other.text in SIGNS for other in result[-3:])
        if (
            token.text in ("{", "\\begin", "\\{")
            and begins
            and not follows_sign
            and _signs(inner)
            and (token.text != "\\begin" or inner[0].text == "cases")
        ):
            closers[end] = "\\\\" if token.text == "\\begin" else ""
            at += 1 + (token.text == "\\begin")
        elif token.text in ("(", "[") and inner and is_apart and ends and (_signs(inner) or inner[0].is_words):
            result.append(token.reading("\\forall" if last else "\\quad"))
            closers[end] = ";"
            at += 1
        elif at in closers:
            result += [token.reading(closers[at])] * bool(closers[at])
            at += 1
        else:
            result += tokens[at : end + 1]
            at = end + 1
    return result


def _pieces(tokens: list[Token]) -> Iterator[_Piece]:
    balanced = not sum(depth_change(token.text) for token in tokens)
    before: list[Token] = []
    current: list[Token] = []
    depth = row = 0
    has_equals = False
    for at, token in enumerate(tokens):
        if token.text == "\\\\" and not balanced:
            depth = 0
        separates = depth <= 0 and _separates(tokens, at, current)
        if current and (separates or (has_equals and depth <= 0 and _begins_condition(tokens, at))):
            yield _Piece(before, _stripped(current), row)
            before, current, has_equals = [token.reading(",")] * (not separates), [], False
        if separates:
            before.append(token)
            row += token.text == "\\\\"
        elif current or token.text != "\\,":
            current.append(token)
            has_equals |= token.text == "=" and depth <= 0
        depth += depth_change(token.text)
    if current:
        yield _Piece(before, _stripped(current), row)


def _stripped(tokens: list[Token]) -> list[Token]:
    while tokens[-1].text == "\\,":
        tokens.pop()
    return tokens


def _separates(tokens: list[Token], at: int, current: list[Token]) -> bool:
    token = tokens[at]
    following = next((other for other in tokens[at + 1 : at + 6] if other.text not in ("\\,", "&")), token.reading(""))
    last = next((other.text for other in reversed(current[-6:]) if other.text != "\\,"), "")
    if token.text == ".":
        return not ((following.text.isdecimal() and not following.spaced) or following.text == "\\bar")
    if not token.is_words:
        return token.text in _SEPARATORS
    if last in SIGNS | _OPERATORS | {"_", "^"}:
        return False
    words = token.text[1:].lower().split()
    is_name = following.text in SIGNS | _OPERATORS - {"-"} or (following.text in ("(", "[") and len(words) == 1)
    return bool(last) or not is_name or words[-1] in FOR | WHERE


def _begins_condition(tokens: list[Token], at: int) -> bool:
    """Whether a condition begins here with only space before it: `p_n = ρ^n p_0 \\; n ≥ 1`."""
    last, token = tokens[at - 1], tokens[at]
    texts = [other.text for other in tokens[at + 1 : at + 4]] + ["", "", ""]
    wide = last.text == "\\," or (token.spaced and token.start - last.end > 1)
    operand = next((other.text for other in reversed(tokens[max(0, at - 6) : at]) if other.text != "\\,"), "")
    if not (wide or token.spaced) or not (
        operand in CLOSERS or operand.isalnum() or is_letter(operand) or operand == "!"
    ):
        return False
    if token.text in _INDICES or (wide and token.text == "\\rho"):
        is_list = texts[0] == "=" and texts[2] in (",", "…")
        return (
            texts[0] in INEQUALITIES | {"∈"}
            or is_list
            or (texts[0] == "=" and last.text == tokens[at - 2].text == "\\,")
        )
    return token.text in ("0", "1", "c") and texts[0] in ("≤", "<") and texts[1] in _INDICES | {"\\rho"}


def _join(pieces: list[_Piece]) -> list[Chain]:
    chains: list[Chain] = []
    main: Chain | None = None  # the chain that a row beginning with a sign continues
    for piece, following in zip(pieces, [*pieces[1:], None], strict=False):
        last = chains[-1] if chains else None
        texts, first = {token.text for token in piece.before}, piece.tokens[0].text
        is_left_side = following is not None and following.row == piece.row and following.tokens[0].text in SIGNS
        has_sign = bool(_signs(piece.tokens)) or is_left_side
        target = main if "\\\\" in texts else last
        if target and (
            first in SIGNS or (texts <= _LAYOUT | {","} or "\\\\" in texts) and _continues(target, piece, has_sign)
        ):
            target.add(piece.tokens, piece.row)
        elif last and texts - _LAYOUT == {","} and not has_sign and _takes_items(last) and "\\\\" not in texts:
            last.add([piece.before[0].reading(","), *piece.tokens], piece.row)
        else:
            chain = Chain(_lead(piece, last if "\\\\" not in texts else None, is_left_side))
            chain.add(piece.tokens, piece.row)
            chains.append(chain)
            is_setting = chain.lead == "comma" and any(
                token.text in INEQUALITIES or token.text in _INDICES for token in piece.tokens[:2]
            )
            if (
                chain.lead in ("row", "implies", "colon")
                and (has_sign or not (piece.marks[1:] or main and main.has_sign and piece.marks))
                or (
                    chain.lead in ("comma", "for")
                    and has_sign
                    and not is_setting
                    and not (main and chain.lead == "for")
                )
            ):
                main = chain
    return chains


def _continues(chain: Chain, piece: _Piece, has_sign: bool) -> bool:
    first, marks = piece.tokens[0].text, piece.marks
    if chain.tokens[-1].text in SIGNS | _OPERATORS or first in _OPERATORS - {"-"}:
        return True
    if any(token.text == "," for token in piece.before) or set(marks) - _LAYOUT:
        return False
    if first == "-":
        return not has_sign or not chain.has_sign or (marks[-1:] == ["\\quad"] and "&" in marks)
    # What stands after a break with no sign of its own is more of the product, unless it is an equation's number.
    is_tag = re.fullmatch(r"[(\[][\w.*]{1,5}[)\]]|…", "".join(token.text for token in piece.tokens))
    return (
        not has_sign
        and not is_tag
        and chain.has_sign
        and marks.count("&") < 2
        and ("&" in marks) == (chain.rows[-1] != piece.row)
        and not any(token.is_words for token in piece.tokens)
    )


def _takes_items(chain: Chain) -> bool:
    """Whether this is the start of `n = 0, 1, 2`."""
    return (
        len(chain.tokens) > 2
        and is_letter(chain.tokens[0].text)
        and chain.tokens[1].text == "="
        and len(chain.signs) == 1
        and (
            chain.tokens[0].text in _INDICES
            or all(len(token.text) == 1 and not token.text.isalpha() for token in chain.tokens[2:3])
        )
    )


def _lead(piece: _Piece, last: Chain | None, is_left_side: bool) -> str:
    marks = piece.marks
    words = [re.findall(r"\w+", mark.lower()) for mark in marks if mark.startswith('"')]
    said = {word for phrase in words for word in phrase}
    in_margin = (marks.count("&") > 1 and last is not None) or (last is not None and last.lead in ("reason", "remark"))
    is_hung = last is None and marks[-2:] == ["&", "\\quad"] and not is_left_side and len(piece.tokens) < 16
    if said & FOR or "\\forall" in marks or is_hung:
        return "for"
    if said & WHERE:
        return "where"
    if in_margin and not is_left_side:
        return "remark" if said or (last and last.lead == "remark") else "reason"
    if _IMPLIES & set(marks):
        return "implies"
    if ":" in marks or (last and words and marks[-1].endswith(":")):
        return "colon"
    return "comma" if last else "row"


def _read_sides(chain: Chain) -> None:
    at_signs = {id(sign) for sign in chain.signs}
    parts: list[list[Token]] = [[]]
    for token in chain.tokens:
        if id(token) in at_signs:
            parts.append([])
        else:
            parts[-1].append(token)
    for at in range(len(parts) - 2, 0, -1):
        if [token.text for token in parts[at] if token.text != "\\,"] in (
            ["…"],
            ["\\blank"],
        ):  # a = ... = b is one link
            del parts[at], chain.signs[at - 1], chain.sign_rows[at - 1]
    if chain.signs and [token.text for token in parts[-1]] in (["\\blank"], ["…"]):  # left for the reader
        del parts[-1], chain.signs[-1], chain.sign_rows[-1]
    chain.sides = [_side(part) for part in parts]


def _side(tokens: list[Token]) -> Side:
    try:
        if not tokens:
            raise Undecided("one side is missing")
        if len(split_at(tokens, "\\over")) == 2 or len(split_at(tokens, "\\choose")) == 2:
            tokens = [tokens[0].reading("{"), *tokens, tokens[-1].reading("}")]
        return Side(tuple(tokens), fill_dots(read_side(Parser([]), tokens)))
    except Undecided as problem:
        return Side(tuple(tokens), None, str(problem))
    except RecursionError:
        return Side(tuple(tokens), None, f"the formula is nested past the limit of {limits.NESTING} levels")
