"""The value of a tree at one point."""

import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Protocol

from flint import arb, fmpq

from symqueue import limits
from symqueue.checker.judging import numbers
from symqueue.checker.judging.derivatives import derivative
from symqueue.checker.judging.expansions import Expansion
from symqueue.checker.judging.exponentials import Exponential, integral
from symqueue.checker.judging.numbers import Diverges, Symbolic, Undefined, Value, is_zero, sign
from symqueue.checker.judging.sequences import Sequence, TooEarly
from symqueue.checker.tree import ONE, Node, Undecided, bare, factors, free_letters, joined

Point = Mapping[str, Value]

HOLDS = {"=": (0,), "≈": (0,), "≠": (-1, 1), "<": (-1,), "≤": (-1, 0), ">": (1,), "≥": (0, 1)}


class OutOfWork(Undecided):
    def __init__(self) -> None:
        super().__init__("deciding it would pass the limit on the work for one claim")


class Quantities(Protocol):
    def quantity(self, name: str, indices: list[Value], asker: "Evaluator") -> Value: ...


class Evaluator:
    """Evaluates trees until its steps are spent. `edges` collects how a point lies outside the natural range."""

    def __init__(self, world: Quantities | None = None, steps: int = limits.CLAIM_STEPS) -> None:
        self.world, self.steps = world, steps
        self.edges: set[str] = set()

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OutOfWork

    def value(self, node: Node, at: Point) -> Value:
        method = _METHODS.get(node.kind)
        if method is None:
            raise Undecided(_NO_VALUE.get(node.kind, "a condition stands where a number should"))
        result = method(self, node, at)
        self.steps -= (
            1 + result.height_bits() // 512
            if type(result) is fmpq
            else 3
            if type(result) is arb
            else 10 * len(result) + 10
        )
        if self.steps < 0:
            raise OutOfWork
        return result

    def holds(self, node: Node, at: Point) -> bool:
        if node.kind == "relation":
            left, right = (bare(side).kind == "infinity" for side in node.args)
            gap = left - right if left or right else sign(self.value(node.args[0], at) - self.value(node.args[1], at))
            return gap in HOLDS[node.text]
        if node.kind not in ("true", "and", "or", "not"):
            raise Undecided("a number stands where a condition should")
        parts = (self.holds(part, at) for part in node.args)
        return any(parts) if node.kind == "or" else all(parts) != (node.kind == "not")

    def _add(self, node: Node, at: Point) -> Value:
        total, infinite = fmpq(0), None
        for part in node.args:
            try:
                total = numbers.held(total + self.value(part, at))
            except Diverges as divergence:
                if infinite and infinite.sign * divergence.sign <= 0:
                    raise Diverges(0) from None
                infinite = divergence
        if infinite:
            raise infinite
        return total

    def _mul(self, node: Node, at: Point) -> Value:
        product, infinite = fmpq(1), None
        for part in node.args:
            try:
                value = self.value(part, at)
                product = value if is_zero(value) else product if is_zero(product) else numbers.held(product * value)
            except Diverges as divergence:
                infinite = Diverges(divergence.sign * (infinite.sign if infinite else 1))
        if infinite:
            raise Undefined if is_zero(product) else Diverges(infinite.sign * sign(product))
        return product

    def _neg(self, node: Node, at: Point) -> Value:
        try:
            return -self.value(node.args[0], at)
        except Diverges as divergence:
            raise Diverges(-divergence.sign) from None

    def _div(self, node: Node, at: Point) -> Value:
        try:
            share = numbers.reciprocal(self.value(node.args[1], at))
        except Diverges as divergence:
            if not divergence.sign:
                raise
            share = fmpq(0)
        try:
            top = self.value(node.args[0], at)
        except Diverges as divergence:
            raise (Undefined if is_zero(share) else Diverges(divergence.sign * sign(share))) from None
        return top if is_zero(top) else numbers.held(top * share)

    def _pow(self, node: Node, at: Point) -> Value:
        exponent = self.value(node.args[1], at)
        try:
            return numbers.power(self.value(node.args[0], at), exponent)
        except Diverges as divergence:
            if divergence.sign > 0 and sign(exponent) < 0:
                return fmpq(0)
            raise

    def _function(self, node: Node, at: Point) -> Value:
        try:
            return _FUNCTIONS[node.text](*[self.value(part, at) for part in node.args])
        except Diverges:
            raise Undecided(f"cannot take {node.text} of something infinite") from None

    def _cases(self, node: Node, at: Point) -> Value:
        for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
            if self.holds(condition, at):
                return self.value(value, at)
        raise Undefined

    def _quantity(self, node: Node, at: Point) -> Value:
        assert self.world is not None
        return self.world.quantity(node.text, [self.value(part, at) for part in node.args], self)

    def _unknown(self, node: Node, at: Point) -> Value:
        """An arbitrary function of its arguments and of the point's seed, so that only identities hold."""
        arguments = [self.value(part, at) for part in node.args]
        if not all(map(numbers.is_exact, arguments)):
            raise Undecided(f"does not know what {node.written} stands for")
        return fmpq(1 + zlib.crc32(repr((node.text, arguments, at.get("#seed"))).encode()) % 1008, 1009)

    def _infinity(self, node: Node, at: Point) -> Value:
        raise Diverges(1)

    def _bound(self, node: Node, at: Point) -> Value | None:
        """None for infinity."""
        try:
            return None if bare(node).kind == "infinity" else self.value(node, at)
        except Diverges:
            raise Undecided("cannot use this bound") from None

    def _series(self, node: Node, at: Point) -> Value:
        low, high = self._bound(node.args[1], at), self._bound(node.args[2], at)
        edges = set(self.edges)  # a sum may run past the last state, where the probabilities are zero
        if low is None or (high is None and node.kind == "product"):
            raise Undecided("cannot judge an infinite product, or a sum from infinity")
        if isinstance(low, Symbolic) or isinstance(high, Symbolic):
            result = self._running(node, at, low, high)
        elif high is None:
            outside, inside = _split(node) if any(isinstance(value, Symbolic) for value in at.values()) else (ONE, node)
            result = (
                self._infinite(node, at, numbers.whole(low)) if outside is ONE else self.value(outside * inside, at)
            )
        else:
            result = self._finite(node, at, numbers.whole(low), numbers.whole(high))
            edges |= {"reversed"} if high < low - 1 else set()
        self.edges = edges
        return result

    def _finite(self, node: Node, at: Point, low: int, high: int) -> Value:
        if high - low > self.steps:
            raise OutOfWork
        inner, result = dict(at), fmpq(node.kind == "product")
        for index in range(low, high + 1):
            inner[node.text] = fmpq(index)
            value = self.value(node.args[0], inner)
            result = numbers.held(result * value if node.kind == "product" else result + value)
        return result

    def _infinite(self, node: Node, at: Point, low: int) -> Value:
        head, done, start = fmpq(0), low, max(low, 0) + 2
        while True:
            head, done = head + self._finite(node, at, done, start - 1), start
            index = Sequence.counting(start)
            try:
                tail = index.total(self.value(node.args[0], {**at, node.text: index}), self.spend)
            except TooEarly as early:
                start += early.steps or start
                continue
            if isinstance(head, Symbolic):
                raise Undecided(Sequence.beyond)
            # A tail that is only enclosed gets narrower as it starts later.
            if numbers.is_sharp(tail, head + tail) or start > low + 100:
                return head + tail
            start += max(start // 2, 12)

    def _running(self, node: Node, at: Point, low: Value, high: Value | None) -> Value:
        """A sum or product with a bound that is the index of an infinite sum around it."""
        index = high if isinstance(high, Symbolic) else low
        outside, inside = _split(node) if node.kind == "sum" else (ONE, node)
        body, letter = inside.args[0], node.text
        moves_too = any(isinstance(at[other], Symbolic) for other in free_letters(body) - {letter})
        if not isinstance(index, Sequence) or moves_too or (isinstance(low, Symbolic) and high is not None):
            raise Undecided(Sequence.beyond)
        start = index.start()
        if high is None:
            taken = index.running_sum(self.value(body, {**at, letter: index}), self.spend)
            return self.value(outside, at) * (self._infinite(inside, at, start) - taken)
        if start < low:
            raise TooEarly(numbers.whole(low) - start)
        first, later = self._finite(inside, at, numbers.whole(low), start), self.value(body, {**at, letter: index + 1})
        if node.kind == "product":
            return first if is_zero(first) else index.growing(first, later)
        return self.value(outside, at) * (first + index.running_sum(later, self.spend))

    def _integral(self, node: Node, at: Point) -> Value:
        body, letter = node.args[0], node.text
        low, high = self._bound(node.args[1], at), self._bound(node.args[2], at)
        if low is None:
            raise Undecided("cannot judge an integral from infinity")
        parts = [bare(part) for part in factors(bare(body))]
        if series := next(
            (
                part
                for part in parts
                if part.kind == "sum" and bare(part.args[2]).kind == "infinity" and letter in free_letters(part)
            ),
            None,
        ):
            term = joined("mul", [series.args[0] if part is series else part for part in parts])
            return self.value(series.with_args(node.with_args(term, *node.args[1:]), *series.args[1:]), at)
        if any(isinstance(at[other], Sequence) for other in free_letters(node)):
            if high is None or isinstance(low, Symbolic) or isinstance(high, Symbolic):
                raise Undecided(Sequence.beyond)
            return self.value(body, {**at, letter: arb(low).union(arb(high))}) * (high - low)  # the mean value theorem
        return integral(self.value(body, {**at, letter: Exponential.variable(letter)}), letter, low, high)

    def _derivative(self, node: Node, at: Point) -> Value:
        return self._at(node.with_args(derivative(node.args[0], node.text), node.args[1]), at)

    def _at(self, node: Node, at: Point) -> Value:
        point = self._bound(node.args[1], at)
        return self._limit(node, at) if point is None else self.value(node.args[0], {**at, node.text: point})

    def _limit(self, node: Node, at: Point) -> Value:
        body, letter = node.args[0], node.text
        if any(isinstance(at[other], Symbolic) for other in free_letters(node)):
            raise Undecided(Expansion.beyond)
        point, small = self._bound(node.args[1], at), Expansion.small()
        if point is None:
            for start in (16, 256):
                try:
                    value = self._eventually(body, {**at, letter: Sequence.counting(start)})
                    return value.limit() if isinstance(value, Sequence) else value
                except TooEarly:
                    continue
                except Undecided:
                    break
        near = small.reciprocal() if point is None else point + (-small if node.label == "-" else small)
        value = self.value(body, {**at, letter: near})
        return value.limit() if isinstance(value, Expansion) else value

    def _eventually(self, node: Node, at: Point) -> Value:
        """A sequence with the same limit. Of a divisor only the leading term counts, as long as nothing cancels."""
        try:
            return self.value(node, at)
        except OutOfWork:
            raise
        except Undecided:
            if node.kind not in ("add", "neg", "mul", "div", "defined"):
                raise
        values = [self._eventually(part, at) for part in node.args]
        if node.kind == "div" and isinstance(values[1], Sequence):
            values[1] = values[1].leading()
        if node.kind == "add":
            values = [value.limit() if isinstance(value, Sequence) else value for value in values]
            if is_zero(sum(values, fmpq(0))):
                raise Undecided(Expansion.beyond)
        slots = {str(place): value for place, value in enumerate(values)}
        return self.value(node.with_args(*(Node("variable", slot) for slot in slots)), slots)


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


def _extreme(wanted: int) -> Callable[..., Value]:
    def choose(best: Value, *others: Value) -> Value:
        for other in others:
            best = other if sign(other - best) == wanted else best
        return best

    return choose


def _order(operation: str) -> Callable[[Value], Value]:
    def of(value: Value) -> Value:
        if not isinstance(value, Expansion):
            raise Undecided("cannot tell which quantity is small in o(...)")
        return value.apply(operation)

    return of


_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "exp": numbers.exp,
    "log": numbers.log,
    "factorial": numbers.factorial,
    "binomial": numbers.binomial,
    "floor": numbers.floor,
    "ceil": lambda value: -numbers.floor(-value),
    "abs": lambda value: value * fmpq(sign(value)),
    "min": _extreme(-1),
    "max": _extreme(1),
    "o": _order("o"),
    "O": _order("big_o"),
    "within": lambda middle, radius: middle + arb(0, 1) * radius * fmpq(1_000_001, 1_000_000),
}
_METHODS: dict[str, Callable[[Evaluator, Node, Point], Value]] = {
    "number": lambda _, node, at: numbers.literal(node.text),
    "variable": lambda _, node, at: at[node.text],
    "defined": lambda self, node, at: self.value(node.args[0], at),
    "sum": Evaluator._series,
    "product": Evaluator._series,
} | {
    kind: getattr(Evaluator, f"_{kind}")
    for kind in "add mul neg div pow function cases quantity unknown infinity integral derivative at limit".split()
}
_NO_VALUE = {
    "list": "a list stands where a number should",
    "dots": "cannot tell what the dots stand for",
    "matrix": "cannot compute with matrices",
}
