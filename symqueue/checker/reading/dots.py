"""Dots in a sum or product, as the sum or product that they stand for.

A pattern is taken from one written term and believed only if it also gives its written neighbours. Terms are compared
by their values at one arbitrary point, so that 1 is seen to be ρ^0 and a to be a^1/1!.
"""

import math
import zlib
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from symqueue.checker.tree import (
    DOTS,
    INFINITY,
    ONE,
    Node,
    Undecided,
    bind,
    factors,
    free_letters,
    joined,
    name,
    number,
    substitute,
)

_MOST_TERMS = 12  # looked at on each side of the dots
_INDICES = "jlmruv"


def fill_dots(node: Node) -> Node:
    if node.kind in ("list", "matrix") or not node.has("dots"):
        return node
    node = node.map(fill_dots)
    if node.kind not in ("add", "mul") or DOTS not in node.args:
        return node
    parts = list(node.args)
    at = parts.index(DOTS)
    before, after = parts[:at], parts[at + 1 :]
    endless = after[-1:] == [DOTS] or not after
    after = after[:-1] if after[-1:] == [DOTS] else after
    letter = next((letter for letter in _INDICES if all(part.text != letter for part in node.walk())), None)
    if DOTS in after[:1] or not before or letter is None:
        raise Undecided("cannot tell what the dots stand for")
    rest = after[after.index(DOTS) - 1 :] if DOTS in after else []  # for the next dots
    runs = list(_runs(node.kind, before, after[: len(after) - len(rest)] or rest[:1], letter, endless))
    if not runs:
        raise Undecided("cannot tell what the dots stand for")
    left, right, series = max(runs, key=lambda run: run[0] + run[1])
    return fill_dots(joined(node.kind, [*before[: len(before) - left], series, *after[right:]]))


def _runs(
    kind: str, before: list[Node], after: list[Node], letter: str, endless: bool
) -> Iterator[tuple[int, int, Node]]:
    """Each reading, with how many parts it takes up before and after the dots."""
    series = "sum" if kind == "add" else "product"
    for size in (1, 2, 3) if kind == "mul" else (1,):  # the factors of μ · 2μ ⋯ nμ come in twos
        left = [joined(kind, before[max(0, end - size) : end]) for end in range(len(before), 0, -size)][:_MOST_TERMS]
        right = [joined(kind, after[start : start + size]) for start in range(0, len(after), size)][:_MOST_TERMS]
        for near, far, mirrored in ((left, right, False), (right, left, True)):
            if not (near and far) or (mirrored and endless):
                continue
            for old in sorted(free_letters(far[0]) - {"e"}):
                pattern = substitute(far[0], {old: name(letter)})
                for start in _starts(near[0], old):
                    if count := _matches(pattern, letter, start, -1, near):
                        more = _matches(pattern, letter, name(old), 1, far)
                        low, high = _shifted(start, 1 - count), INFINITY if endless else _shifted(name(old), more - 1)
                        if _value(start) < _value(name(old)) or start.kind != "number":
                            taken = (more * size, count * size) if mirrored else (count * size, more * size)
                            yield min(taken[0], len(before)), taken[1], bind(series, letter, pattern, low, high)
        yield from (
            (min(count * size, len(before)), more * size, bind(series, letter, *rest))
            for count, more, *rest in _counted(left, right, letter, endless)
        )
    if kind == "add" and not after and (ratio := _growing(before[::-1][:_MOST_TERMS], letter)):
        yield ratio


def _counted(left: list[Node], right: list[Node], letter: str, endless: bool) -> Iterator[tuple]:
    """Readings in which the whole numbers of the term before the dots count up."""
    for pattern in _patterns(left[0], letter):
        count = _matches(pattern, letter, number(0), -1, left)
        if count < min(3, max(2, len(left))):
            continue
        if endless and not right:
            yield count, 0, pattern, number(1 - count), INFINITY
        for step in range(
            1, 200 if right and not endless and not free_letters(right[0]) - free_letters(left[0]) else 0
        ):
            if more := _matches(pattern, letter, number(step), 1, right):
                yield count, more, pattern, number(1 - count), number(step + more - 1)
                break


def _patterns(term: Node, letter: str) -> Iterator[Node]:
    """The term with some of its whole numbers k as k + j. A bare factor may be a first power."""
    if term.kind == "name" and not term.args:
        term = term**1
    slots = [node for node in term.walk() if node.kind == "number" and node.text.isdecimal()][:6]
    for size in range(1, len(slots) + 1):
        for chosen in combinations(slots, size):
            yield _replaced(term, {id(slot) for slot in chosen}, letter)


def _replaced(node: Node, slots: set[int], letter: str) -> Node:
    return name(letter) + node if id(node) in slots else node.map(lambda part: _replaced(part, slots, letter))


def _growing(terms: list[Node], letter: str) -> tuple[int, int, Node] | None:
    """1 + λ_0/μ_1 + λ_0 λ_1/(μ_1 μ_2) + ..., where each term is the one before it times a pattern."""
    if len(terms) < 2:
        return None
    (top, bottom), (old_top, old_bottom) = _fraction(terms[0]), _fraction(terms[1])
    new_top, new_bottom = (
        [part for part in top if part not in old_top],
        [part for part in bottom if part not in old_bottom],
    )
    ratio = joined("mul", new_top) / joined("mul", new_bottom)
    ratios = [a / b for a, b in zip(terms, [*terms[1:], ONE], strict=True)]
    inner = _INDICES[(_INDICES.index(letter) + 1) % len(_INDICES)]
    for pattern in _patterns(ratio, inner):
        if _matches(pattern, inner, number(0), -1, ratios) >= 2 and inner not in free_letters(ratio):
            return 1, 0, bind("sum", letter, terms[0] * bind("product", inner, pattern, 1, name(letter)), 0, INFINITY)
    return None


def _fraction(node: Node) -> tuple[list[Node], list[Node]]:
    top, bottom = [], []
    for part in factors(node):
        top += factors(part.args[0]) if part.kind == "div" else [part]
        bottom += factors(part.args[1]) if part.kind == "div" else []
    return top, bottom


def _starts(term: Node, old: str) -> Iterator[Node]:
    yield from map(number, range(-1, 7))
    for letter in sorted(letter for letter in free_letters(term) - {old} if len(letter) == 1):
        yield from (_shifted(name(letter), step) for step in range(-1, 4))


def _shifted(node: Node, step: int) -> Node:
    return node + step if step else node


def _matches(pattern: Node, letter: str, start: Node, step: int, terms: list[Node]) -> int:
    """How many of the terms the pattern gives, one after another, from `start`."""
    for count, term in enumerate(terms):
        try:
            if _value(pattern, {letter: _value(start) + step * count}) != _value(term):
                return count
        except (ArithmeticError, ValueError):
            return count
    return len(terms)


def _value(node: Node, given: dict[str, Fraction] | None = None) -> Fraction:
    """The value where each letter is a whole number of its own, and each other name an arbitrary function."""
    given = given or {}
    if node.is_letter:
        return given.get(node.text, Fraction(_LETTERS.get(node.text, 0) or 41 + zlib.crc32(node.text.encode()) % 23))
    if node.kind in ("sum", "product"):
        low, high = (_value(bound, given) for bound in node.args[1:])
        if high - low > 60 or node.args[0].has("sum", "product"):
            raise ValueError
        terms = [_value(node.args[0], given | {node.text: low + step}) for step in range(int(high - low) + 1)]
        return Fraction(sum(terms) if node.kind == "sum" else math.prod(terms))
    values = [_value(part, given) for part in node.args]
    if any(value.numerator.bit_length() + value.denominator.bit_length() > 4000 for value in values):
        raise OverflowError
    whole = all(value.denominator == 1 and 0 <= value < 300 for value in values)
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
        case "pow", _ if values[1].denominator == 1 and abs(values[1]) < 300:
            return values[0] ** int(values[1])
        case "function", "factorial" if whole:
            return Fraction(math.factorial(int(values[0])))
        case "function", "binomial" if whole:
            return Fraction(math.comb(*map(int, values)))
    return Fraction(zlib.crc32(repr((node.kind, node.text, values or node.label)).encode()))


# In the order in which these letters usually stand: an index lies between the servers and the capacity.
_LETTERS = {"c": 9, "s": 10, "m": 11, "i": 17, "k": 19, "n": 22, "K": 29, "N": 33, "M": 37}
