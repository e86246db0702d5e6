"""The points at which a measure is plotted against the load: enough that its curve looks smooth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from sympy import Rational

Values = dict[Rational, Decimal]  # by load; an unstable load has none

_USUAL = (Rational(1, 1000), *(Rational(step, 40) for step in range(1, 81)))
_NEAR_ONE = tuple(Rational(step, 1000) for step in (980, 990, 995, 999))
_ALMOST_ONE = 1 - Rational(1, 10**9)
_BEND = math.radians(3)  # at a corner; more would show
_HALVINGS = 4
_ASPECT = 0.45  # the height of a plot over its width


@dataclass(frozen=True)
class LoadCurve:
    points: list[tuple[Rational, Decimal]]
    explodes: bool  # a load of 1 is unstable
    unbounded: bool  # it was cut off on its way to infinity


def load_curve(measure: Callable[[Sequence[Rational]], Values]) -> LoadCurve:
    """The curve up to a load of 2, or up to 1 if that is unstable. `measure` gives the values at the stable loads."""
    values = measure(_USUAL)
    explodes, unbounded = len(values) < len(_USUAL), False
    if explodes:
        values |= measure((*_NEAR_ONE, _ALMOST_ONE))
        unbounded = values[_ALMOST_ONE] > 1000 * values[_NEAR_ONE[-1]]
    if unbounded:
        # It is followed until it is plainly steep, and no further, or the rest of it would look flat.
        steep = 3 * values[Rational(4, 5)]
        last = next((x for x in (Rational(39, 40), *_NEAR_ONE) if values[x] >= steep), _NEAR_ONE[-1])
        values = {x: y for x, y in values.items() if x <= last}
    for _ in range(_HALVINGS):
        if loads := _beside_corners(sorted(values.items())):
            values |= measure(loads)
    return LoadCurve(sorted(values.items()), explodes, unbounded)


def _beside_corners(points: list[tuple[Rational, Decimal]]) -> list[Rational]:
    """The middles of the lines that meet at a visible angle."""
    wide, high = points[-1][0], max(abs(y) for _, y in points) or 1
    lines = list(pairwise(points))
    slopes = [math.atan2(_ASPECT * float((v - y) / high), float((u - x) / wide)) for (x, y), (u, v) in lines]
    corners = [place for place, (before, after) in enumerate(pairwise(slopes)) if abs(after - before) > _BEND]
    return sorted({(start + end) / 2 for place in corners for (start, _), (end, _) in lines[place : place + 2]})
