"""Sums, products, integrals, derivatives and limits: each evaluates its body with a symbol for its bound letter."""

from functools import lru_cache
from typing import Protocol

from flint import arb, fmpq

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.derivatives import derivative
from symqueue.oracles.arithmetic.expansions import Expansion
from symqueue.oracles.arithmetic.exponentials import Exponential, integral
from symqueue.oracles.arithmetic.numbers import Diverges, OutOfWork, Point, Symbolic, Value, is_zero
from symqueue.oracles.arithmetic.sequences import Sequence, TooEarly
from symqueue.oracles.tree import ONE, Node, Undecided, bare, factors, free_letters, joined


class Evaluates(Protocol):
    steps: int
    edges: set[str]

    def spend(self, steps: int) -> None: ...

    def value(self, node: Node, at: Point) -> Value: ...


def _bound(evaluator: Evaluates, node: Node, at: Point) -> Value | None:
    """None for infinity."""
    try:
        return None if bare(node).kind == "infinity" else evaluator.value(node, at)
    except Diverges:
        raise Undecided("cannot use this bound") from None


def series(evaluator: Evaluates, node: Node, at: Point) -> Value:
    low, high = _bound(evaluator, node.args[1], at), _bound(evaluator, node.args[2], at)
    edges = set(evaluator.edges)  # a sum may run past the last state, where the probabilities are zero
    if low is None or (high is None and node.kind == "product"):
        raise Undecided("cannot judge an infinite product, or a sum from infinity")
    if isinstance(low, Symbolic) or isinstance(high, Symbolic):
        result = _running(evaluator, node, at, low, high)
    elif high is None:
        outside, inside = _split(node) if any(isinstance(value, Symbolic) for value in at.values()) else (ONE, node)
        result = (
            _infinite(evaluator, node, at, numbers.whole(low))
            if outside is ONE
            else evaluator.value(outside * inside, at)
        )
    else:
        result = _finite(evaluator, node, at, numbers.whole(low), numbers.whole(high))
        is_empty = high < low if node.kind == "sum" else high < low - 1
        edges |= {"reversed"} if is_empty else set()
    evaluator.edges = edges
    return result


def _finite(evaluator: Evaluates, node: Node, at: Point, low: int, high: int) -> Value:
    if high - low > evaluator.steps:
        raise OutOfWork
    inner, result = dict(at), fmpq(node.kind == "product")
    for index in range(low, high + 1):
        inner[node.text] = fmpq(index)
        value = evaluator.value(node.args[0], inner)
        result = numbers.held(result * value if node.kind == "product" else result + value)
    return result


def _infinite(evaluator: Evaluates, node: Node, at: Point, low: int) -> Value:
    head, done, start = fmpq(0), low, max(low, 0) + 2
    while True:
        head, done = head + _finite(evaluator, node, at, done, start - 1), start
        index = Sequence.counting(start)
        try:
            tail = index.total(evaluator.value(node.args[0], {**at, node.text: index}), evaluator.spend)
        except TooEarly as early:
            start += early.steps or start
            continue
        if isinstance(head, Symbolic):
            raise Undecided(Sequence.beyond)
        # A tail that is only enclosed gets narrower as it starts later.
        if numbers.is_sharp(tail, head + tail) or start > low + 100:
            return head + tail
        start += max(start // 2, 12)


def _running(evaluator: Evaluates, node: Node, at: Point, low: Value, high: Value | None) -> Value:
    """A sum or product with a bound that is the index of an infinite sum around it."""
    index = high if isinstance(high, Symbolic) else low
    outside, inside = _split(node) if node.kind == "sum" else (ONE, node)
    body, letter = inside.args[0], node.text
    moves_too = any(isinstance(at[other], Symbolic) for other in free_letters(body) - {letter})
    if not isinstance(index, Sequence) or moves_too or (isinstance(low, Symbolic) and high is not None):
        raise Undecided(Sequence.beyond)
    start = index.start()
    if high is None:
        taken = index.running_sum(evaluator.value(body, {**at, letter: index}), evaluator.spend)
        return evaluator.value(outside, at) * (_infinite(evaluator, inside, at, start) - taken)
    if start < low:
        raise TooEarly(numbers.whole(low) - start)
    first, later = (
        _finite(evaluator, inside, at, numbers.whole(low), start),
        evaluator.value(body, {**at, letter: index + 1}),
    )
    if node.kind == "product":
        return first if is_zero(first) else index.growing(first, later)
    return evaluator.value(outside, at) * (first + index.running_sum(later, evaluator.spend))


def area(evaluator: Evaluates, node: Node, at: Point) -> Value:
    body, letter = node.args[0], node.text
    low, high = _bound(evaluator, node.args[1], at), _bound(evaluator, node.args[2], at)
    if low is None:
        raise Undecided("cannot judge an integral from infinity")
    parts = [bare(part) for part in factors(bare(body))]
    endless = (part for part in parts if part.kind == "sum" and bare(part.args[2]).kind == "infinity")
    series = next((part for part in endless if letter in free_letters(part)), None)
    if series and letter not in free_letters(series.args[1]):
        term = joined("mul", [series.args[0] if part is series else part for part in parts])
        return evaluator.value(series.with_args(node.with_args(term, *node.args[1:]), *series.args[1:]), at)
    if any(isinstance(at[other], Sequence) for other in free_letters(node)):
        if high is None or isinstance(low, Symbolic) or isinstance(high, Symbolic):
            raise Undecided(Sequence.beyond)
        return evaluator.value(body, {**at, letter: arb(low).union(arb(high))}) * (high - low)  # the mean value theorem
    return integral(evaluator.value(body, {**at, letter: Exponential.variable(letter)}), letter, low, high)


def slope(evaluator: Evaluates, node: Node, at: Point) -> Value:
    return at_point(evaluator, node.with_args(derivative(node.args[0], node.text), node.args[1]), at)


def at_point(evaluator: Evaluates, node: Node, at: Point) -> Value:
    point = _bound(evaluator, node.args[1], at)
    return limit(evaluator, node, at) if point is None else evaluator.value(node.args[0], {**at, node.text: point})


def limit(evaluator: Evaluates, node: Node, at: Point) -> Value:
    body, letter = node.args[0], node.text
    if any(isinstance(at[other], Symbolic) for other in free_letters(node)):
        raise Undecided(Expansion.beyond)
    point, small = _bound(evaluator, node.args[1], at), Expansion.small()
    if point is None:
        for start in (16, 256):
            try:
                value = _eventually(evaluator, body, {**at, letter: Sequence.counting(start)})
                return value.limit() if isinstance(value, Sequence) else value
            except TooEarly:
                continue
            except Undecided:
                break
    near = small.reciprocal() if point is None else point + (-small if node.label == "-" else small)
    value = evaluator.value(body, {**at, letter: near})
    return value.limit() if isinstance(value, Expansion) else value


def _eventually(evaluator: Evaluates, node: Node, at: Point) -> Value:
    """A sequence with the same limit. Of a divisor only the leading term counts, as long as nothing cancels."""
    try:
        return evaluator.value(node, at)
    except OutOfWork:
        raise
    except Undecided:
        if node.kind not in ("add", "neg", "mul", "div", "defined"):
            raise
    values = [_eventually(evaluator, part, at) for part in node.args]
    if node.kind == "div" and isinstance(values[1], Sequence):
        values[1] = values[1].leading()
    if node.kind == "add":
        values = [value.limit() if isinstance(value, Sequence) else value for value in values]
        if is_zero(sum(values, fmpq(0))):
            raise Undecided(Expansion.beyond)
    slots = {str(place): value for place, value in enumerate(values)}
    return evaluator.value(node.with_args(*(Node("variable", slot) for slot in slots)), slots)


@lru_cache(maxsize=256)
def _split(series: Node) -> tuple[Node, Node]:
    """The factors of a sum's term that do not hold its index, and the sum of the others."""
    body = series.args[0]
    parts = (
        factors(body.args[0]) + [ONE / part for part in factors(body.args[1])] if body.kind == "div" else factors(body)
    )
    inside = [part for part in parts if series.text in free_letters(part)]
    outside = [part for part in parts if series.text not in free_letters(part)]
    return joined("mul", outside), series.with_args(joined("mul", inside), *series.args[1:])
