"""A formula cut at its commas, line breaks, wide spaces and words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from symqueue.checker.parse.signs import CLOSERS, FOR, INEQUALITIES, OPERATORS, SIGNS, WHERE, depth_change, is_letter
from symqueue.checker.parse.tokens import Token

LAYOUT = {"\\\\", "&", "\\quad"}
IMPLIES = {"⇒", "→", "\\sim", "\\propto", "\\ll", "\\gg"}
RUNNING = {"n", "k", "i", "j", "t"}  # the letters that a condition is usually about

_SEPARATORS = LAYOUT | IMPLIES | {",", ";", ":", ".", "\\forall", "\\land", "\\wedge", "?"}
_BARE_AND = ("e", "y")
_STARTED = re.compile(r"(?:P|E|\\Pr)_(?:\\?\w+|\{[^{}]*\})$")
_NAME_AND_SIGN = re.compile(r"x(_\w|_\{\w+\})?=")
_LABEL = re.compile(r"\((?:[1-9]\d?(?:\.\d\d?)?[a-z]?|[a-d]|[iv]{1,3})\)(?=\\,|\\quad|&|\")")
_TAKES_BRACKETS = SIGNS | OPERATORS | {"P", "E", "I", "p", "\\Pr", "\\Prob", "\\indicator", "\\sum", "\\prod"}


@dataclass(frozen=True)
class Piece:
    before: list[str]  # the separators
    tokens: list[Token]
    row: int

    @property
    def begins_row(self) -> bool:
        return "\\\\" in self.before

    @property
    def marks(self) -> list[str]:
        """The separators that stand in its own row."""
        return self.before[len(self.before) - self.before[::-1].index("\\\\") :] if self.begins_row else self.before


def outer_signs(tokens: list[Token]) -> list[Token]:
    """The relation signs outside all brackets. If the brackets do not match, at least one, so that none is lost."""
    found, depth = [], 0
    for token in tokens:
        depth += depth_change(token.text)
        if token.text in SIGNS and depth <= 0:
            found.append(token)
    return found if found or not depth else [token for token in tokens if token.text in SIGNS][:1]


def pieces_of(tokens: list[Token]) -> Iterator[Piece]:
    tokens = _unwrapped(tokens)
    is_balanced = not sum(depth_change(token.text) for token in tokens)
    before: list[str] = []
    current: list[Token] = []
    depth = row = 0
    has_equals = False
    for at, token in enumerate(tokens):
        if token.text == "\\\\" and not is_balanced:
            depth = 0
        separates = depth <= 0 and _separates(tokens, at, current)
        if current and (separates or (has_equals and depth <= 0 and _begins_condition(tokens, at))):
            yield Piece(before, _stripped(current), row)
            before, current, has_equals = [","] * (not separates), [], False
        if separates:
            before.append(token.text)
            row += token.text == "\\\\"
        elif current or token.text != "\\,":
            current.append(token)
            has_equals |= token.text == "=" and depth <= 0
        depth += depth_change(token.text)
    if current:
        yield Piece(before, _stripped(current), row)


def _stripped(tokens: list[Token]) -> list[Token]:
    while tokens[-1].text == "\\,":
        tokens.pop()
    return tokens


def _last(tokens: list[Token]) -> str:
    """The text of the last token that is no thin space."""
    return next((token.text for token in reversed(tokens[-8:]) if token.text != "\\,"), "")


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Less the brackets around whole statements: a system in braces, `(n ≥ 1)`, `(by Little's law)`."""
    partners, opened = {}, []
    for at, token in enumerate(tokens):
        if (change := depth_change(token.text)) > 0:
            opened.append(at)
        elif change and opened:
            partners[opened.pop()] = at
    result: list[Token] = []
    closers: dict[int, list[str]] = {}  # what takes the place of each closing bracket that goes
    at = 0
    while at < len(tokens):
        token, end = tokens[at], partners.get(at, at)
        inner, following = tokens[at + 1 : end], tokens[end + 1].text if end + 1 < len(tokens) else "."
        if _last(result) in ("", "\\\\", "&") and _is_label(tokens[at : at + 16], end - at + 1):
            at = end + 1
        elif inner and _is_system(token.text, inner, result):
            closers[end] = ["\\\\"] * (token.text == "\\begin")
            at += 1 + (token.text == "\\begin")
        elif inner and _is_remark(token.text, inner, _last(result), following) and not _is_event(inner, result):
            result.append(token.reading("\\forall" if result else "\\quad"))
            closers[end] = [";"]
            at += 1
        else:
            result += map(token.reading, closers[at]) if at in closers else tokens[at : end + 1]
            at = end + 1
    return result


def _is_label(tokens: list[Token], length: int) -> bool:
    """Whether the first tokens are the "(2)" that numbers a row, with a space and then a formula after it."""
    if length > 8 or not _LABEL.match("".join(token.text for token in tokens[: length + 1])):
        return False
    rest = [token.text for token in tokens[length:] if token.text not in ("\\,", "\\quad", "&")]
    return bool(rest) and (is_letter(rest[0]) or rest[0].startswith(('"', "\\frac", "\\sum")))


def _is_system(opener: str, inner: list[Token], before: list[Token]) -> bool:
    begins = _last(before) in {"", *_SEPARATORS} or _last(before).startswith('"')
    is_brace = opener in ("{", "\\{") or (opener == "\\begin" and inner[0].text == "cases")
    return is_brace and begins and not any(token.text in SIGNS for token in before[-3:]) and bool(outer_signs(inner))


def _is_remark(opener: str, inner: list[Token], last: str, following: str) -> bool:
    stands_apart = last not in _TAKES_BRACKETS and (following in _SEPARATORS or following == "\\,")
    return opener in ("(", "[") and stands_apart and (inner[0].is_words or bool(outer_signs(inner)))


def _is_event(inner: list[Token], before: list[Token]) -> bool:
    """Whether the bracket is that of P_i(X = j), and not the condition of P_0 (n ≥ 1)."""
    is_of_process = inner[0].text.isupper() or any(token.text in ("|", "\\mid") for token in inner)
    return is_of_process and bool(_STARTED.search("".join(token.text for token in before[-10:])))


def _separates(tokens: list[Token], at: int, current: list[Token]) -> bool:
    token, last = tokens[at], _last(current)
    following = next((other for other in tokens[at + 1 : at + 6] if other.text not in ("\\,", "&")), token.reading(""))
    if token.text == ".":
        is_joined = not following.spaced or (token.spaced and last.isdecimal())
        return not ((following.text.isdecimal() and is_joined) or following.text == "\\bar")
    if token.text in _BARE_AND and token.spaced and following.spaced:
        return _is_between_equations(tokens, at, current)
    if not token.is_words:
        return token.text in _SEPARATORS
    if last in SIGNS | OPERATORS | {"_", "^"}:
        return False
    words = token.text[1:].lower().split()
    is_name = following.text in SIGNS | OPERATORS - {"-"} or (following.text in ("(", "[") and len(words) == 1)
    return bool(last) or not is_name or words[-1] in FOR | WHERE


def _is_between_equations(tokens: list[Token], at: int, current: list[Token]) -> bool:
    """Whether a letter is the "and" of `a = 1/2 e b = 1/3`: an equation ends before it and another follows."""
    is_whole = _last(current) not in SIGNS | OPERATORS | {"_", "^"} and any(part.text == "=" for part in current[-200:])
    ahead = "".join("x" if is_letter(token.text) else token.text for token in tokens[at + 1 : at + 12])
    return is_whole and bool(_NAME_AND_SIGN.match(ahead.replace("\\,", "")))


def _begins_condition(tokens: list[Token], at: int) -> bool:
    """Whether a condition begins here with only space before it: `p_n = ρ^n p_0 \\; n ≥ 1`."""
    last, token, operand = tokens[at - 1], tokens[at], _last(tokens[max(0, at - 8) : at])
    sign, value, after = [*(other.text for other in tokens[at + 1 : at + 4]), "", "", ""][:3]
    is_wide = last.text == "\\," or (token.spaced and token.start - last.end > 1)
    ends_operand = operand in CLOSERS or operand.isalnum() or is_letter(operand) or operand == "!"
    if not (ends_operand and (is_wide or token.spaced)):
        return False
    if token.text in RUNNING or (is_wide and token.text == "\\rho"):
        is_very_wide = last.text == tokens[at - 2].text == "\\,"
        return sign in INEQUALITIES | {"∈"} or (sign == "=" and (after in (",", "…") or is_very_wide))
    return token.text in ("0", "1", "c") and sign in ("≤", "<") and value in RUNNING | {"\\rho"}
