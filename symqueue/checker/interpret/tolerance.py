"""How far the numbers of a link may be off, because they are rounded."""

from collections.abc import Iterator, Sequence

from flint import arb, fmpq

from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.interpretation import Fact
from symqueue.checker.judge import rounding
from symqueue.checker.judge.queries import Query
from symqueue.oracles.arithmetic.numbers import literal
from symqueue.oracles.tree import ONE, Node, function, is_numeric, relation

_HALF, _NEARLY = fmpq(1, 2), fmpq(9999, 10000)
_MOST_CARRIED = fmpq(1, 50)  # of the value


def holding(case: Case, facts: Sequence[Fact]) -> Query | None:
    """The query that the link passes under these facts, as it is written or with its numbers taken as rounded."""
    for claim in (case.claim, *rounded_claims(case)):
        for reading in rounding.unit_readings(claim, case.interpretation.time_unit):
            if case.run(facts, reading).holds and (claim is case.claim or not case.varies(facts)):
                return case.query(facts, reading)
    return None


def rounded_claims(case: Case, generous: bool = False) -> Iterator[Node]:
    """The claim with an interval for its result, and then for its rounded operands too.

    The `generous` intervals are for doubt alone: they allow digits cut off, and errors carried from earlier lines.
    """
    if case.sign not in "=≈" or not case.is_numeric:
        return
    left, right = case.claim.args
    at = 0 if rounding.stated_number(left) and not rounding.stated_number(right) else 1
    result, other = case.claim.args[at], case.claim.args[1 - at]
    if digits := rounding.stated_number(result):
        interval = _result(digits, result, case.sign, generous)
        result = rounding.loosened(result, lambda node: interval if node is digits else None)
    else:
        result = _loose_operands(result, case, generous)
    others = [other, _loose_operands(other, case, generous)]
    errors = [radius / abs(value) for value, radius in case.interpretation.roundings.items() if radius]
    if generous and digits and errors and not is_numeric(other) and result != case.claim.args[at]:
        carried = max(errors)
        others.append(other * function("within", ONE, rounding.constant(min(2 * carried, _MOST_CARRIED))))
    for side in dict.fromkeys(others):
        claim = case.claim.with_args(side, result) if at == 1 else case.claim.with_args(result, side)
        if claim != case.claim:
            yield claim


def _result(digits: Node, side: Node, sign: str, generous: bool) -> Node | None:
    place = rounding.last_place(digits)
    if not rounding.is_decimal(digits):
        # A bare whole number after = is exact, but 24 minutes and 43% are rounded.
        size = literal(digits.text)
        is_rounded = sign == "≈" or (side.kind == "unit" and (generous or size >= 10)) or (generous and size >= 20)
        if not (is_rounded and size):
            return None
        if sign == "≈" and generous and (zeros := len(digits.text) - len(digits.text.rstrip("0"))):
            return rounding.within(digits, -_HALF * 10**zeros, _HALF * 10**zeros)
    is_cut = generous or sign == "≈" or bool(digits.label)
    below = place if generous and sign == "≈" else place / 2
    above = place * _NEARLY if is_cut else place / 2
    return rounding.within(digits, -below, above)


def _loose_operands(side: Node, case: Case, generous: bool) -> Node:
    roundings = case.interpretation.roundings
    is_coefficient = case.sign == "≈" and not case.has_number_side  # as in 2.3 W

    def interval(digits: Node) -> Node | None:
        value, place = literal(digits.text), rounding.last_place(digits)
        if radius := roundings.get(value):
            return rounding.within(digits, -radius, 2 * radius if generous else radius)
        figures = rounding.significant_digits(digits)
        is_long = figures >= (2 if generous else 3) or place <= fmpq(1, 1000) or is_coefficient
        is_exact = value in roundings and not (generous and figures >= 3)
        if digits.label or (rounding.is_decimal(digits) and is_long and not is_exact):
            return rounding.within(digits, -place / 2, place if generous or digits.label else place / 2)
        return None

    return rounding.loosened(side, interval)


def nearly(side: Node) -> Node:
    """The side, give or take the most that rounding in earlier lines may have carried into it."""
    return side * function("within", ONE, rounding.constant(_MOST_CARRIED))


def roundings_in(case: Case, query: Query) -> dict[fmpq, fmpq]:
    """How far off the number that a right link ends in may be: 0 if it is exact."""
    found = {}
    for side, other in (case.claim.args, case.claim.args[::-1]):
        digits = rounding.stated_number(side)
        if digits is None or not (value := literal(digits.text)):
            continue
        radius = fmpq(0)
        if any(node.text == "within" for node in query.claim.walk()):
            may_be_cut = case.sign == "≈" or digits.label
            radius = rounding.last_place(digits) / (1 if may_be_cut else 2)
        if is_numeric(other) and rounding.is_decimal(digits):  # what went into it may have been rounded
            loose = rounding.in_units(_loose_operands(other, case, generous=False), None)
            witness = case.judge.run(Query(relation(loose, "=", loose))).witness
            if witness and isinstance(witness.left, arb) and witness.left.rad() < abs(value) * _MOST_CARRIED:
                radius += fmpq(*float(witness.left.rad()).as_integer_ratio())
        if radius > abs(value) / 10**20:
            found[value] = radius
        elif value not in case.interpretation.roundings:
            found[value] = fmpq(0)
    return found
