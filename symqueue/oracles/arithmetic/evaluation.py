"""The value of a tree at one point."""

import zlib
from collections.abc import Callable
from typing import Protocol

from flint import arb, fmpq

from symqueue import limits
from symqueue.oracles.arithmetic import calculus, numbers
from symqueue.oracles.arithmetic.expansions import Expansion
from symqueue.oracles.arithmetic.numbers import Diverges, OutOfWork, Point, Undefined, Value, is_zero, sign
from symqueue.oracles.tree import Node, Undecided, bare

HOLDS = {"=": (0,), "≈": (0,), "≠": (-1, 1), "<": (-1,), "≤": (-1, 0), ">": (1,), "≥": (0, 1)}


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
        if type(result) is fmpq:
            self.spend(1 + result.height_bits() // 512)
        else:
            self.spend(3 if type(result) is arb else 10 + 10 * len(result))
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
        if self.world is None:
            raise Undecided("its conditions speak of a model that is not in force")
        return self.world.quantity(node.text, [self.value(part, at) for part in node.args], self)

    def _unknown(self, node: Node, at: Point) -> Value:
        """An arbitrary function of its arguments and of the point's seed, so that only identities hold."""
        arguments = [self.value(part, at) for part in node.args]
        if not all(map(numbers.is_exact, arguments)):
            raise Undecided(f"does not know what {node.written} stands for", "opaque-name")
        return fmpq(1 + zlib.crc32(repr((node.text, arguments, at.get("#seed"))).encode()) % 1008, 1009)

    def _infinity(self, node: Node, at: Point) -> Value:
        raise Diverges(1)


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
    "add": Evaluator._add,
    "mul": Evaluator._mul,
    "neg": Evaluator._neg,
    "div": Evaluator._div,
    "pow": Evaluator._pow,
    "function": Evaluator._function,
    "cases": Evaluator._cases,
    "quantity": Evaluator._quantity,
    "unknown": Evaluator._unknown,
    "infinity": Evaluator._infinity,
    "sum": calculus.series,
    "product": calculus.series,
    "integral": calculus.area,
    "derivative": calculus.slope,
    "at": calculus.at_point,
    "limit": calculus.limit,
}
_NO_VALUE = {
    "list": "a list stands where a number should",
    "dots": "cannot tell what the dots stand for",
    "matrix": "cannot compute with matrices",
}
