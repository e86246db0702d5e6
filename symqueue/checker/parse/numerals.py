"""Decimal commas, thousands separators and units, which only the tokens around them can tell from other things."""

import re
from itertools import takewhile

from symqueue.checker.parse.signs import AND, FOR, RATIO, SIGNS, WHERE, depth_change, is_letter
from symqueue.checker.parse.tokens import Token
from symqueue.checker.parse.units import COUNT, read_unit
from symqueue.notation.letters import GREEK

UNIT = "\2"  # begins a token that holds a unit

_ENDS_SIDE = SIGNS | {",", ";", "&", "\\\\", "\\quad", "⇒", "→"}
_TAKES_LIST = {"_", "p", "P", "\\pi", "B", "C", "E", "q", "\\min", "\\max", "∈", "\\binomial"}


def read_numerals(tokens: list[Token], decimal_comma: bool) -> list[Token]:
    """The tokens with a point for each decimal comma, no thousands separators, and one token for each unit."""
    return _units(_points_and_colons(_proportions(_commas(tokens, decimal_comma))))


def uses_decimal_comma(text: str) -> bool:
    """Whether 1,250 in this document is a little over one."""
    commas = re.findall(r"(?<![\d,_{(\[])(?:0(?:,|\{,\})\d+|\d+(?:,|\{,\})(?:\d\d?|\d{4,}))(?![\d,])", text)
    return len(commas) >= len(re.findall(r"(?<![\d.])0\.\d", text)) and bool(commas)


def _commas(tokens: list[Token], decimal_comma: bool) -> list[Token]:
    # One character for each token lets a pattern see the neighbours.
    shape = "".join(_shape(token) for token in tokens)
    in_list, lists = [], [False]
    for at, token in enumerate(tokens):
        if (change := depth_change(token.text)) > 0:
            lists.append(at > 0 and tokens[at - 1].text in _TAKES_LIST)
        elif change and lists[1:]:
            lists.pop()
        in_list.append(lists[-1])
    changes: dict[int, str] = {}
    for found in re.finditer(r"(?<![\d.])(\d+)((?:(?:,|\{,\}|~)\d+)+)", shape):
        marks = [(found.start(2) + mark.start(), mark[0]) for mark in re.finditer(r",|\{,\}|~", found[2])]
        before, after = shape[max(0, found.start() - 2) : found.start()], shape[found.end() : found.end() + 2]
        grouped = re.fullmatch(r"[1-9]\d{0,2}(\D+\d{3})+", found[0])
        is_range = (before == "i=" and len(found[2]) == 2) or after in (",…", ",i")
        is_interval = _is_interval(tokens, found.start(), found.end(), decimal_comma)
        listed = in_list[found.start()] or before.endswith(("_", "^")) or is_range or is_interval
        if marks[0][1] == "," and (listed or any(tokens[at + 1].spaced for at, _ in marks)):
            continue
        for at, mark in marks:
            if grouped and (mark == "~" or marks[1:] or not decimal_comma):
                changes |= dict.fromkeys(range(at, at + len(mark)), "")
            elif mark != "~" and not marks[1:] and not re.match(r"\.\d", after):
                changes |= dict.fromkeys(range(at, at + len(mark)), "") | {at: "."}
    return [token.reading(changes.get(at, token.text)) for at, token in enumerate(tokens) if changes.get(at) != ""]


def _is_interval(tokens: list[Token], start: int, end: int, decimal_comma: bool) -> bool:
    """Whether brackets hold just these digits and their comma, as in [0,660]. In round ones it may be a decimal."""
    if not start or end == len(tokens):
        return False
    brackets = tokens[start - 1].text + tokens[end].text
    return brackets in ("[]", "[)", "(]", "\\{\\}") or (
        brackets == "()" and not decimal_comma and tokens[start].text == "0"
    )


def _proportions(tokens: list[Token]) -> list[Token]:
    """The tokens with a sign of their own for the colons of `a : b = 3 : 1`, which part no statements."""
    if not any(token.text == ":" for token in tokens):
        return tokens
    shape = "".join(
        token.text if token.text in (":", "=") else ";" if token.text in _ENDS_SIDE else "x" for token in tokens
    )
    result = list(tokens)
    for found in re.finditer(r"(?<!x)x++(?::x++)++(?:=x++(?::x++)++)*+", shape):
        has_letter = any(is_letter(token.text) for token in tokens[found.start() : found.end()])
        if ":x:" in re.sub("x+", "x", found[0]) or ("=" in found[0] and has_letter):
            for at in range(*found.span()):
                result[at] = tokens[at].reading(RATIO) if shape[at] == ":" else tokens[at]
    return result


def _points_and_colons(tokens: list[Token]) -> list[Token]:
    """Some authors multiply with a point, as in λ.p_0, and divide with a colon, as in 10 : 12."""
    result = list(tokens)
    for at in range(1, len(tokens) - 1):
        before, token, after = tokens[at - 1 : at + 2]
        is_factor = after.text in ("(", "[", "\\frac", "\\sum") or after.text.isalpha() or after.text[1:] in GREEK
        if token.text == "." and is_factor and (token.spaced or not after.spaced) and before.text not in SIGNS:
            result[at] = token.reading("*")
        elif token.text == "," and before.text.isdecimal() and after.text == "\\bar" and not after.spaced:
            result[at] = token.reading(".")
        elif token.text == ":" and (before.text + after.text).isdecimal() and _is_arithmetic(tokens[at : at + 40]):
            result[at] = token.reading("/")
    return result


def _is_arithmetic(tokens: list[Token]) -> bool:
    """Whether only numbers stand before the next relation sign, unlike in `n = 0: 2μ p_2 = λ p_1`."""
    side = takewhile(lambda token: token.text not in SIGNS, tokens)
    return not any(token.text[-1].isalpha() for token in side)


def _shape(token: Token) -> str:
    if token.text in ("n", "k", "i", "j"):
        return "i"
    return "~" if token.text == "\\," else token.text if len(token.text) == 1 and token.text != "~" else "?"


def _units(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    at = 0
    while at < len(tokens):
        result.append(token := tokens[at])
        at += 1
        is_script = len(result) > 1 and result[-2].text == "_"
        if token.text.isdecimal() or (token.text in ("}", ")", "]", "…") and not is_script):
            end, text = _words_from(tokens, at)
            following = tokens[end].text if end < len(tokens) else ""
            unit = read_unit(text)
            if unit is None and text[:1].isalpha() and text.split()[0].lower() not in FOR | WHERE | AND:
                counted = following in SIGNS | {"}", ")", "*", "+", "\\\\", ""} and token.text.isdecimal()
                unit = COUNT if counted and not is_script and len(text.split()) < 4 and len(result) > 1 else None
            if unit:
                result.append(tokens[end - 1].reading(UNIT + unit))
                result += [
                    tokens[end - 1].reading('"' + word) for word in text.split()[-1:] if word in FOR | WHERE | AND
                ]
                at = end
    return result


def _words_from(tokens: list[Token], start: int) -> tuple[int, str]:
    """The end and the text of the words that begin at `start`, with the slashes and powers that units have."""
    at = end = start
    text = kept = ""
    while at < min(len(tokens), start + 12):
        token = tokens[at]
        ahead = "".join(other.text for other in tokens[at : at + 5])
        if ahead.startswith("ms") and at == start and tokens[at - 1].text.isdecimal():
            at += 1
            end, kept, text = at + 1, "ms", "ms"
        elif token.is_words or (token.text in ("h", "s") and _is_loose_unit(tokens, start, at, kept)):
            text += " " + token.text.lstrip('"')
            end, kept = at + 1, text
        elif kept and (raised := re.match(r"\^(\{-1\}|\{2\}|2)", ahead)):
            at += len(raised[0]) - 1
            text += raised[0]
            end, kept = at + 1, text
        elif token.text == "/":
            text += "/"
        elif token.text != "\\,":
            break
        at += 1
    return end, kept.strip()


def _is_loose_unit(tokens: list[Token], start: int, at: int, words: str) -> bool:
    """Whether an italic h or s is a unit: `0.4\\,h`, `\\text{jobs}/s`."""
    digits = "".join(token.text for token in tokens[max(0, start - 6) : start])
    is_apart = at > start or tokens[at].spaced
    is_amount = bool(words or re.search(r"(\d/?\d|=\d)$", digits))
    return _is_last(tokens, at) and (bool(re.search(r"\.\d+$|=\d\d+$", digits)) or (is_apart and is_amount))


def _is_last(tokens: list[Token], at: int) -> bool:
    following = tokens[at + 1].text if at + 1 < len(tokens) else "."
    return following in SIGNS or following in (".", ",", "^", "⇒", "→")
