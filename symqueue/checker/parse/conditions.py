"""The grammar of conditions, and of cases."""

import re
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from symqueue.checker.parse.signs import AND, FOR, SIGNS, depth_change
from symqueue.checker.parse.tokens import Token
from symqueue.oracles.tree import DOTS, INFINITY, ONE, TRUE, Node, Undecided, cases, joined, relation

if TYPE_CHECKING:
    from symqueue.checker.parse.parser import Parser

_OTHERWISE = re.compile(
    r"other|else|o\.?/?w|altrimenti|otro|resto|contr[aá]rio|sinon|sonst|anders|иначе|其他|其它|その他", re.IGNORECASE
)
_LAYOUT = ("&", "\\quad", "\\,", ",", ";", ".", ":", "\\forall")


def split_at(tokens: list[Token], *separators: str) -> list[list[Token]]:
    """The tokens between those separators that stand outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        if not depth and token.text in separators:
            parts.append([])
        else:
            parts[-1].append(token)
        depth += depth_change(token.text)
    return parts


def rows_of(tokens: list[Token]) -> list[list[Token]]:
    return [row for row in split_at(tokens, "\\\\") if _trimmed(row)]


def condition(left: Node, sign: str, right: Node) -> Node:
    """One relation as a condition. A list or set on the right is a choice of values or, with dots, a range."""
    if left.kind == "list":
        return joined("and", [condition(item, sign, right) for item in left.args])
    if right.kind != "list" and sign != "∈":
        return relation(left, sign, right)
    if sign == "∈" and right.kind != "list":
        raise Undecided("cannot tell what the set holds")
    if sign not in ("=", "∈"):
        raise Undecided("cannot read the condition")
    if DOTS not in right.args:
        if sign == "∈" and right.label:  # an interval
            low, high = "≥>"[right.label[0] == "("], "≤<"[right.label[1] == ")"]
            return joined("and", [relation(left, low, right.args[0]), relation(left, high, right.args[1])])
        return Node("or", args=tuple(relation(left, "=", item) for item in right.args))
    first, last = right.args[0], right.args[-1]
    steps = [int(b.text) - int(a.text) for a, b in pairwise(right.args) if a.text.isdecimal() and b.text.isdecimal()]
    if first == DOTS or set(steps) - {1, -1}:
        raise Undecided("cannot read the range")
    if -1 in steps or (last.kind == "number" and first.kind != "number") or right.args[1] == first - ONE:
        first, last = last, first
    bounds = [relation(left, sign, end) for sign, end in (("≥", first), ("≤", last)) if end not in (DOTS, INFINITY)]
    return joined("and", bounds)


def read_condition(parser: "Parser", tokens: list[Token]) -> Node:
    """Relations joined by commas, `and` and `or`."""
    tokens = _trimmed(tokens)
    if tokens and tokens[0].text in ("(", "\\{", "[") and len(split_at(tokens, *SIGNS)) == 1:
        return read_condition(type(parser)([], parser.depth + 2), tokens[1:-1])
    if len(choices := split_at(tokens, '"or', "\\lor", "\\vee", "\\cup")) > 1:
        return Node("or", args=tuple(read_condition(parser, choice) for choice in choices))
    clauses: list[list[Token]] = []
    for part in split_at(
        tokens, ",", ";", "\\quad", "&", "\\land", "\\wedge", "\\cap", *(f'"{word}' for word in AND | FOR)
    ):
        if part := _trimmed(part):
            if clauses and clauses[-1][-1].text == "…" and _is_repeated(clauses[-1], part):
                raise Undecided("cannot tell what the dots stand for")
            is_item = clauses and not (len(split_at(part, *SIGNS)) > 1 and len(split_at(clauses[-1], *SIGNS)) > 1)
            clauses.append([*clauses.pop(), part[0].reading(","), *part] if is_item else part)
    found = []
    for clause in clauses:
        sides = split_at(clause, *SIGNS)
        if len(sides) == 1:
            raise Undecided("a condition is given in words")
        ends = [sum(len(side) + 1 for side in sides[: at + 1]) - 1 for at in range(len(sides) - 1)]
        trees = [read_side(parser, side) for side in sides]
        found += [condition(a, clause[end].text, b) for (a, b), end in zip(pairwise(trees), ends, strict=True)]
    if not found:
        raise Undecided("a condition is missing")
    return joined("and", [part for one in found for part in (one.args if one.kind == "and" else (one,))])


def _is_repeated(clause: list[Token], following: list[Token]) -> bool:
    """Whether dots stand for whole relations, as in X_0 = i_0, ..., X_n = i_n."""
    return clause[0].text == following[0].text and any(token.text in SIGNS for token in following)


def read_side(parser: "Parser", tokens: list[Token]) -> Node:
    """A side of a relation. A pair in round or square brackets keeps them as its label, for it may be an interval."""
    tree = parser.part(tokens)
    if tree.kind == "list" and len(tree.args) == 2 and tokens[0].text in "([" and tokens[-1].text in ")]":
        return Node("list", args=tree.args, label=tokens[0].text + tokens[-1].text)
    return tree


def read_cases(parser: "Parser", tokens: list[Token]) -> Node:
    parts = []
    for row in rows_of(tokens):
        row = _trimmed(_unbraced_cells(row))
        words = {
            token.text for token in row if _is_connective(token) or (token.is_words and _OTHERWISE.search(token.text))
        }
        value = split_at(row, "&")[0]
        if len(value) == len(row) or len(split_at(value, *SIGNS, *words)) > 1:
            value = split_at(row, "&", ",", ";", "\\quad", *words)[0]
        rest = row[len(value) :]
        is_otherwise = any(token.is_words and _OTHERWISE.search(token.text) for token in rest)
        if any(token.text in SIGNS for token in rest):
            while rest and (rest[-1].is_words or rest[-1].text in _LAYOUT):
                rest = rest[:-1]
            is_otherwise = False
        parts += [parser.part(_trimmed(value)), TRUE if is_otherwise else read_condition(parser, rest)]
    if not parts:
        raise Undecided("the cases are empty")
    return cases(*parts)


def _unbraced_cells(row: list[Token]) -> list[Token]:
    """The row without the braces that some editors put around each cell."""
    result: list[Token] = []
    for cell in split_at(row, "&"):
        depths = list(accumulate(depth_change(token.text) for token in cell))
        is_braced = bool(cell) and cell[0].text == "{" and depths[-1] == 0 and all(depths[:-1])
        result += [*(cell[1:-1] if is_braced else cell), row[0].reading("&")]
    return result


def _is_connective(token: Token) -> bool:
    return token.is_words and bool(FOR & set(token.text[1:].lower().replace(",", " ").split()))


def _trimmed(tokens: list[Token]) -> list[Token]:
    start, end = 0, len(tokens)
    while start < end and (
        tokens[start].text in _LAYOUT or _is_connective(tokens[start]) or tokens[start].text == '",'
    ):
        if tokens[start].text == "." and start + 1 < end and tokens[start + 1].text.isdecimal():
            break
        start += 1
    while start < end and tokens[end - 1].text in _LAYOUT:
        end -= 1
    return tokens[start:end]
