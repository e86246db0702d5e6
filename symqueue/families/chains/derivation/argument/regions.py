"""The states of a large chain, sorted into the few regions within which an equation keeps its form."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product
from operator import mul, sub

import sympy
from sympy import Basic, Expr, Symbol

from symqueue.families.chains.rates import State
from symqueue.families.chains.states import StateSpace
from symqueue.notation.forms import AllOf, Ascending, Plus

Move = tuple[int, State]  # a rule's place in the list, and the change that it makes
Flow = tuple[Expr, tuple[Expr, ...]]  # a rate, and the state at its other end

_BOX = 50_000  # points that are tried, to see whether some bounds describe a region


@dataclass(frozen=True)
class Region:
    """The flows of a typical state, in the variables that are not the same throughout."""

    size: int
    condition: Basic | None
    state: tuple[Expr, ...]
    leaving: tuple[Flow, ...]
    entering: tuple[Flow, ...]


def regions(space: StateSpace, numbers: Iterable[int], most: int, entering: bool) -> list[Region]:
    """At most so many regions, of states that are left alike and, if asked, entered alike."""
    states = [space.states[number] for number in numbers]
    outward: dict[State, list[Move]] = defaultdict(list)
    inward: dict[State, list[Move]] = defaultdict(list)
    for state in states:
        for rule, target in space.moves(state):
            outward[state].append(move := (rule, tuple(map(sub, target, state))))
            if entering:
                inward[target].append(move)
    alike = defaultdict(list)
    for state in states:
        alike[tuple(outward[state]), tuple(sorted(inward[state]))].append(state)
    groups = sorted(alike.values(), key=len, reverse=True)[:most]
    parts = [part for group in groups for part in islice(_described(group, space.chain.symbols), most)]
    # The interior first, then the faces, the edges and the corners.
    parts.sort(key=lambda part: (-sum(x.is_Symbol for x in typical(part[0], space.chain.symbols)), part[0][0]))
    return [_region(space, group, bounds, outward[group[0]], inward[group[0]]) for group, bounds in parts[:most]]


def links(space: StateSpace, numbers: Iterable[int], most: int) -> list[Region]:
    """Regions that each hold one kind of link to a later state, with its flows both ways; none if there are more."""
    alike = defaultdict(list)
    for state in (space.states[number] for number in numbers):
        for target in sorted({target for _, target in space.moves(state) if target > state}):
            there, back = (
                tuple((rule, tuple(map(sub, end, start))) for rule, other in space.moves(start) if other == end)
                for start, end in ((state, target), (target, state))
            )
            alike[there, back].append(state)
    parts = ((part, moves) for moves, group in alike.items() for part in _described(group, space.chain.symbols))
    found = [_region(space, *part, *moves) for part, moves in islice(parts, most + 1)]
    return found if len(found) <= most else []


def _bounds(group: Sequence[State], symbols: Sequence[Symbol]) -> list[Basic] | None:
    """Bounds on the variables that vary, and on their sums and differences, that hold just the group's states."""
    ranges = [range(min(values), max(values) + 1) for values in zip(*group, strict=True)]
    if math.prod(map(len, ranges)) > _BOX:
        return None
    varying = [axis for axis, values in enumerate(ranges) if len(values) > 1]
    bounds: list[Basic] = [Ascending(ranges[axis][0], symbols[axis], ranges[axis][-1]) for axis in varying]
    strays = set(product(*ranges)) - set(group)
    for signs in _directions(varying, len(symbols)):
        sums = [sum(map(mul, signs, state)) for state in group]
        low, high = min(sums), max(sums)
        below = {state for state in strays if sum(map(mul, signs, state)) < low}
        above = {state for state in strays if sum(map(mul, signs, state)) > high}
        if below or above:
            form = Plus(*map(mul, signs, symbols))
            bounds.append(_between(low if below else None, form, high if above else None))
            strays -= below | above
    return None if strays else bounds


def _directions(varying: list[int], count: int) -> Iterator[list[int]]:
    yield [int(axis in varying) for axis in range(count)]
    for (first, second), sign in product(combinations(varying, 2), (1, -1)):
        yield [{first: 1, second: sign}.get(axis, 0) for axis in range(count)]


def _between(low: int | None, form: Expr, high: int | None) -> Basic:
    if low is None or high is None:
        return sympy.Le(form, high, evaluate=False) if low is None else sympy.Ge(form, low, evaluate=False)
    return sympy.Eq(form, low, evaluate=False) if low == high else Ascending(low, form, high)


def _described(group: list[State], symbols: Sequence[Symbol]) -> Iterator[tuple[list[State], list[Basic]]]:
    """The group with its bounds. Until it has some, its largest slice along a variable is taken off."""
    while (bounds := _bounds(group, symbols)) is None:
        slices = Counter(place for state in group for place in enumerate(state))
        axis, value = max((place for place in slices if slices[place] < len(group)), key=slices.__getitem__)
        yield from _described([state for state in group if state[axis] == value], symbols)
        group = [state for state in group if state[axis] != value]
    yield group, bounds


def typical(group: Sequence[State], symbols: Sequence[Symbol]) -> tuple[Expr, ...]:
    """The variables, with a number for each that is the same throughout the group."""
    columns = zip(symbols, zip(*group, strict=True), strict=True)
    return tuple(symbol if len(set(values)) > 1 else sympy.Integer(values[0]) for symbol, values in columns)


def _region(
    space: StateSpace, group: list[State], bounds: list[Basic], out: Sequence[Move], into: Sequence[Move]
) -> Region:
    symbols = space.chain.symbols
    state = typical(group, symbols)

    def shifted(change: State, sign: int) -> tuple[Expr, ...]:
        return tuple(value + sign * step for value, step in zip(state, change, strict=True))

    def rate(rule: int, source: tuple[Expr, ...]) -> Expr:
        return space.chain.rules[rule].rate.xreplace({**space.values, **dict(zip(symbols, source, strict=True))})

    leaving = tuple((rate(rule, state), shifted(change, 1)) for rule, change in out)
    entering = tuple((rate(rule, shifted(change, -1)), shifted(change, -1)) for rule, change in sorted(into))
    return Region(len(group), AllOf(*bounds) if bounds else None, state, leaving, entering)
