"""Where the states stand in a transition diagram."""

import math
from collections.abc import Sequence
from itertools import combinations

from symqueue.algebra.elimination.graph import search
from symqueue.families.chains.rates import State
from symqueue.families.chains.states import StateSpace

Places = dict[int, tuple[float, float]]
Link = tuple[int, int]

_ROW = 7  # states, at most
_GRID = (6, 4)  # columns and rows, at most
_CORNER = (4, 3)  # of a larger grid
_CIRCLE = 10
_CIRCLE_ARROWS = 26


def places(space: StateSpace, coordinates: Sequence[State]) -> Places:
    """The place of each state that is drawn: all of a small chain, the corner of a large grid, or none."""
    count = len(space.states)
    links = {(min(i, j), max(i, j)) for i, row in enumerate(space.rates) for j in row}
    axes = [axis for axis in map(_ranks, zip(*coordinates, strict=True)) if any(axis)]
    if len(axes) == 2:
        return _grid(*sorted(axes, key=max, reverse=True))
    if count <= _ROW and (path := _path(count, links)):
        return {state: (x, 0) for x, state in enumerate(path)}
    if len(axes) == 1 and (not space.chain.labels or all(j - i == 1 for i, j in links)):
        return {state: (state, 0) for state in range(count if count <= _ROW else _ROW - 2)}
    if count <= _CIRCLE and sum(map(len, space.rates)) <= _CIRCLE_ARROWS:
        return _circle(_untangled(count, links))
    return {}


def _ranks(values: Sequence[int]) -> list[int]:
    rank = {value: place for place, value in enumerate(sorted(set(values)))}
    return [rank[value] for value in values]


def _grid(across: list[int], up: list[int]) -> Places:
    columns, rows = _GRID if max(across) < _GRID[0] and max(up) < _GRID[1] else _CORNER
    if max(up) < _GRID[1]:
        rows = _GRID[1]
    return {state: (x, y) for state, (x, y) in enumerate(zip(across, up, strict=True)) if x < columns and y < rows}


def _path(count: int, links: set[Link]) -> list[int]:
    """The states from one end to the other, if the links join them in a single line."""
    neighbours = [[i + j - state for i, j in links if state in (i, j)] for state in range(count)]
    if len(links) != count - 1 or any(len(around) > 2 for around in neighbours):
        return []
    order = list(search(neighbours, [min(range(count), key=lambda state: len(neighbours[state]))]))
    return order if len(order) == count else []


def _untangled(count: int, links: set[Link]) -> list[int]:
    """An order round a circle with few crossings and short links, found by moving one state at a time."""

    def tangle(order: list[int]) -> tuple[int, int]:
        chords = [sorted((order.index(i), order.index(j))) for i, j in links]
        crossings = sum(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(chords, 2))
        return crossings, sum(min(b - a, count - b + a) for a, b in chords)

    def moved(order: list[int], state: int, place: int) -> list[int]:
        others = [other for other in order if other != state]
        return [*others[:place], state, *others[place:]]

    order = list(range(count))
    while True:
        trials = (moved(order, state, place) for state in range(1, count) for place in range(1, count))
        if (best := min([order, *trials], key=tangle)) == order:
            return order
        order = best


def _circle(order: list[int]) -> Places:
    """Clockwise from the upper left, with a level side at the top."""
    step = 2 * math.pi / len(order)
    radius = 0.5 / math.sin(step / 2)
    angles = {state: (place - 0.5) * step for place, state in enumerate(order)}
    return {state: (round(radius * math.sin(a), 3), round(radius * math.cos(a), 3)) for state, a in angles.items()}
