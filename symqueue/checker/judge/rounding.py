"""Rounded numbers and units: the ways in which a link between numbers may be meant."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from flint import fmpq

from symqueue.checker.parse.units import COUNT, SECONDS
from symqueue.oracles.arithmetic.numbers import literal
from symqueue.oracles.tree import Node, function, is_numeric, number

_USUAL_UNITS = ("h", "min", "s", "day")
_FACTORS = (60, 3600, 24, 100, 1000)


def constant(value: fmpq) -> Node:
    return number(int(value.p)) / number(int(value.q))


def time_unit(side: Node) -> str | None:
    """The unit of time in which a side is given, if it has one."""
    units = (node.text.partition("^")[0] for node in side.walk() if node.kind == "unit")
    return next((unit for unit in units if unit in SECONDS), None)


def in_units(node: Node, base: str | None, percent: bool = True) -> Node:
    """The tree with its amounts in the base unit of time; with no base, the units are left off."""
    if node.kind != "unit":
        return node.map(lambda part: in_units(part, base, percent))
    amount, (unit, _, power) = in_units(node.args[0], base, percent), node.text.partition("^")
    if unit == "%":
        return amount / 100 if percent else amount
    if node.text == COUNT or base in (None, unit):
        return amount
    return amount * constant((fmpq(*SECONDS[unit]) / fmpq(*SECONDS[base])) ** int(power))


def unit_readings(claim: Node, base: str | None) -> Iterator[Node]:
    """The claim with its units converted, in each way that the author can have meant."""
    if not claim.has("unit"):
        yield claim
        return
    units = [time_unit(side) for side in claim.args]
    bases: list[str | None] = [base]
    if all(units):
        bases = [base or units[0]] + [None] * any(
            side.kind != "unit" or side.args[0].has("unit") or not is_numeric(side) for side in claim.args
        )
    elif any(units):
        other = claim.args[units.index(None)]
        bases = [base] if base and not is_numeric(other) else [None, base, *_USUAL_UNITS]
    yield from dict.fromkeys(in_units(claim, one) for one in bases)
    if any(node.text == "%" for node in claim.walk()) and number(100) in claim.walk():
        yield in_units(claim, None, percent=False)  # 0.75 × 100 = 75%


def unstated_units(claim: Node) -> Iterator[Node]:
    """The claim as it would be if one side were in a unit that the author did not write."""
    left, right = claim.args
    has_unknown_unit = any(node.text == COUNT for node in claim.walk())
    if has_unknown_unit or not (right.kind == "unit" or (time_unit(left) and time_unit(right))):
        left, right = in_units(left, None), in_units(right, None)
        for factor in _FACTORS:
            yield from (claim.with_args(left * factor, right), claim.with_args(left, right * factor))


def stated_number(side: Node) -> Node | None:
    """The digits, if the side is one number with at most a sign, a power of ten and a unit."""
    while side.kind in ("unit", "neg") or (
        side.kind == "mul" and len(side.args) == 2 and side.args[1].kind == "pow" and side.args[1].args[0] == number(10)
    ):
        side = side.args[0]
    return side if side.kind == "number" else None


def last_place(digits: Node) -> fmpq:
    return fmpq(10) ** int(Decimal(digits.text).as_tuple().exponent)


def significant_digits(digits: Node) -> int:
    return len(Decimal(digits.text).as_tuple().digits)


def is_decimal(digits: Node) -> bool:
    return not digits.text.isdecimal()


def within(digits: Node, low: fmpq, high: fmpq) -> Node:
    """The numbers that are from `low` to `high` above the written one."""
    return function("within", constant(literal(digits.text) + (low + high) / 2), constant((high - low) / 2))


def operands(node: Node) -> list[Node]:
    """The numbers that `loosened` may replace."""
    found: list[Node] = []
    loosened(node, found.append)
    return found


def loosened(node: Node, change: Callable[[Node], Node | None]) -> Node:
    """The tree with some of its written numbers replaced. Exponents, indices and definitions stay as they are."""
    if node.kind == "number":
        return change(node) or node
    if node.kind in ("defined", "quantity"):
        return node
    if node.kind == "pow":
        return node.with_args(loosened(node.args[0], change), node.args[1])
    return node.map(lambda part: loosened(part, change))


def base_unit(side: Node) -> str | None:
    """The unit in which the rates beside this amount are likely to be. Beside a time in ms, they are per second."""
    return "s" if any(node.kind == "unit" and node.text == "ms^1" for node in side.walk()) else time_unit(side)
