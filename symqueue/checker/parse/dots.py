"""Dots in a sum or product, as the sum or product that they stand for.

A pattern is taken from one written term and believed only if it also gives its written neighbours. Terms are compared
by their values at arbitrary points, so that 1 is seen to be ρ^0 and a to be a^1/1!.
"""

import math
import zlib
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from symqueue.oracles.tree import (
    DOTS,
    INFINITY,
    ONE,
    ZERO,
    Node,
    Undecided,
    bind,
    factors,
    free_letters,
    function,
    joined,
    name,
    number,
    substitute,
)

_MOST_TERMS = 8  # looked at on each side of the dots
_MOST_NODES = 400  # of a sum or product with dots
_FACTORIALS = {"6": 3, "24": 4, "120": 5}
_INDICES = "jlmruv"
# Two points, at which an index lies between the servers and the capacity.
_POINTS = (
    dict(zip("csmiknKNM", (9, 10, 11, 17, 19, 22, 29, 33, 37), strict=True)),
    dict(zip("csmiknKNM", (7, 8, 13, 16, 21, 24, 31, 41, 47), strict=True)),
)


class _Run(NamedTuple):
    """A reading of the dots, which takes up so many terms before and after them."""

    before: int
    after: int
    pattern: Node
    low: Node
    high: Node


def fill_dots(node: Node) -> Node:
    if node.kind in ("list", "matrix") or not node.has("dots"):
        return node
    node = node.map(fill_dots)
    parts = [DOTS if part == -DOTS else part for part in node.args]
    if node.kind not in ("add", "mul") or DOTS not in parts:
        return node
    before, after = parts[: parts.index(DOTS)], parts[parts.index(DOTS) + 1 :]
    endless = not after or after[1:] == [DOTS]
    after = after[:-1] if after[1:] == [DOTS] else after
    used = [part.text for part in node.walk()]
    letters = [letter for letter in _INDICES if letter not in used]
    sizes = (1, 2, 3) if node.kind == "mul" else (1,)  # the factors of μ · 2μ ⋯ nμ come in twos
    for size in sizes if before and letters[1:] and len(used) <= _MOST_NODES else ():
        ahead = after[: after.index(DOTS)] if DOTS in after else after
        left = [joined(node.kind, before[max(0, end - size) : end]) for end in range(len(before), 0, -size)][
            :_MOST_TERMS
        ]
        right = [joined(node.kind, ahead[start : start + size]) for start in range(0, len(ahead), size)][:_MOST_TERMS]
        runs = [*_lettered(left, right, letters[0], endless), *_counted(left, right, letters[0], endless)]
        runs = runs or (list(_growing(left, *letters[:2])) if node.kind == "add" and not after else [])
        if runs:
            run = max(runs, key=lambda one: one.before + one.after)
            series = bind("sum" if node.kind == "add" else "product", letters[0], run.pattern, run.low, run.high)
            kept = before[: max(0, len(before) - run.before * size)]
            return fill_dots(joined(node.kind, [*kept, series, *after[run.after * size :]]))
    raise Undecided("cannot tell what the dots stand for")


def _lettered(left: list[Node], right: list[Node], letter: str, endless: bool) -> Iterator[_Run]:
    """Readings in which a letter of the term on one side of the dots counts up from the other side."""
    for near, far in ((left, right), (right, left))[: 2 - endless] if right else ():
        for old in sorted(other for other in free_letters(far[0]) if len(other) == 1 and other != "e"):
            pattern = substitute(far[0], {old: name(letter)})
            for start in _starts(near[0] + far[0], old):
                count = _matches(pattern, letter, start, -1, near)
                if count and (start.kind == "number" or _value(start, {}, 0) < _value(name(old), {}, 0)):
                    more = _matches(pattern, letter, name(old), 1, far)
                    ends = _shifted(start, 1 - count), INFINITY if endless else _shifted(name(old), more - 1)
                    yield _Run(count, more, pattern, *ends) if near is left else _Run(more, count, pattern, *ends)


def _counted(left: list[Node], right: list[Node], letter: str, endless: bool) -> Iterator[_Run]:
    """Readings in which the whole numbers of the term before the dots count up."""
    for pattern in _patterns(left[0], letter):
        count = _matches(pattern, letter, ZERO, -1, left)
        # The first term of 1 + 2x + 2x^2 + ... may stand apart, if only one number counts up.
        is_apart = left[-1] == ONE and sum(node == name(letter) for node in pattern.walk()) == 1
        if count < min(3, max(2, len(left) - is_apart)):
            continue
        if not right:
            yield _Run(count, 0, pattern, number(1 - count), INFINITY)
        elif not endless and free_letters(right[0]) <= free_letters(left[0]):
            steps = ((step, _matches(pattern, letter, number(step), 1, right)) for step in range(1, 200))
            for step, more in (found for found in steps if found[1]):
                yield _Run(count, more, pattern, number(1 - count), number(step + more - 1))
                return


def _growing(terms: list[Node], letter: str, inner: str) -> Iterator[_Run]:
    """1 + λ_0/μ_1 + λ_0 λ_1/(μ_1 μ_2) + ..., where each term is the one before it times a pattern."""
    if len(terms) > 1:
        pairs = zip(_fraction(terms[0]), _fraction(terms[1]), strict=True)
        top, bottom = (joined("mul", [part for part in new if part not in old]) for new, old in pairs)
        ratios = [a / b for a, b in zip(terms, [*terms[1:], ONE], strict=True)]
        for pattern in _patterns(top / bottom, inner):
            if _matches(pattern, inner, ZERO, -1, ratios) >= 2:
                yield _Run(1, 0, terms[0] * bind("product", inner, pattern, 1, name(letter)), ZERO, INFINITY)


def _fraction(node: Node) -> tuple[list[Node], list[Node]]:
    top, bottom = [], []
    for part in factors(node):
        top += factors(part.args[0]) if part.kind == "div" else [part]
        bottom += factors(part.args[1]) if part.kind == "div" else []
    return top, bottom


def _patterns(term: Node, letter: str) -> Iterator[Node]:
    """The term with some of its whole numbers k as k + j. A bare letter may be a first power."""

    def replaced(node: Node, slots: set[int]) -> Node:
        return name(letter) + node if id(node) in slots else node.map(lambda part: replaced(part, slots))

    term = term**1 if term.is_letter else term
    if term.kind == "div" and term.args[1].kind == "number" and (count := _FACTORIALS.get(term.args[1].text)):
        yield from _patterns(term.args[0] / function("factorial", count), letter)
    slots = [id(node) for node in term.walk() if node.kind == "number" and node.text.isdecimal()][:6]
    for size in range(1, len(slots) + 1):
        yield from (replaced(term, set(chosen)) for chosen in combinations(slots, size))


def _starts(term: Node, old: str) -> Iterator[Node]:
    yield from map(number, range(7))
    for letter in sorted(other for other in free_letters(term) - {old} if len(other) == 1):
        yield from (_shifted(name(letter), step) for step in range(-1, 4))


def _shifted(node: Node, step: int) -> Node:
    if node.kind == "number":
        return number(int(node.text) + step)
    return node + step if step else node


def _matches(pattern: Node, letter: str, start: Node, step: int, terms: list[Node]) -> int:
    """How many of the terms the pattern gives, one after another, from `start`."""
    for count, term in enumerate(terms):
        try:
            for point in range(len(_POINTS)):
                index = _value(start, {}, point) + step * count
                if _value(pattern, {letter: index}, point) != _value(term, {}, point):
                    return count
        except (ArithmeticError, ValueError):
            return count
    return len(terms)


def _value(node: Node, given: dict[str, Fraction], point: int) -> Fraction:
    """The value where each letter is a whole number of its own, and each other name an arbitrary function."""
    if node.is_letter:
        arbitrary = 53 + zlib.crc32(f"{point}{node.text}".encode()) % 199
        return given.get(node.text, Fraction(_POINTS[point].get(node.text, arbitrary)))
    if node.kind in ("sum", "product"):
        low, high = (_value(bound, given, point) for bound in node.args[1:])
        if high - low > 60 or node.args[0].has("sum", "product"):
            raise ValueError
        terms = [_value(node.args[0], given | {node.text: low + step}, point) for step in range(int(high - low) + 1)]
        return Fraction(sum(terms) if node.kind == "sum" else math.prod(terms))
    values = [_value(part, given, point) for part in node.args]
    if any(value.numerator.bit_length() + value.denominator.bit_length() > 2000 for value in values):
        raise OverflowError
    whole = all(value.denominator == 1 and 0 <= value < 200 for value in values)
    match node.kind, node.text:
        case "number", digits:
            return Fraction(digits)
        case "add", _:
            return Fraction(sum(values))
        case "mul", _:
            return Fraction(math.prod(values))
        case "neg", _:
            return -values[0]
        case "div", _:
            return values[0] / values[1]
        case "either", _:
            return values[0]
        case "pow", _ if values[1].denominator == 1 and abs(values[1]) < 100:
            return values[0] ** int(values[1])
        case "function", "factorial" if whole:
            return Fraction(math.factorial(int(values[0])))
        case "function", "binomial" if whole:
            return Fraction(math.comb(*map(int, values)))
    return Fraction(zlib.crc32(repr((node.kind, node.text, values or node.label)).encode()))
