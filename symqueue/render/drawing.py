"""Where the circles, arrows and rates of a transition diagram go. TikZ and SVG draw the same layout.

Points are complex numbers, in ems, with the imaginary axis pointing up.
"""

import cmath
import math
from dataclasses import dataclass, replace
from itertools import accumulate, product

from symqueue.render.blocks import Diagram
from symqueue.render.maths.sizes import INLINE, size, width

_REACH = 0.3915  # of the distance: how far TikZ puts the control points of a bend
_BETWEEN_RATES = 1.8  # of neighbouring arrows in a row
_PLACES = (0.5, 0.35, 0.65, 0.25, 0.75)


@dataclass(frozen=True)
class State:
    label: str | None
    centre: complex


@dataclass(frozen=True)
class Arrow:
    source: int
    target: int
    rate: str
    bend: int  # degrees to the left
    curve: tuple[complex, complex, complex, complex]
    place: float = 0.5  # of the rate, along the arrow
    swapped: bool = False  # the rate is on the right

    def point(self, t: float) -> complex:
        terms = [math.comb(3, i) * t**i * (1 - t) ** (3 - i) * at for i, at in enumerate(self.curve)]
        return terms[0] + terms[1] + terms[2] + terms[3]

    @property
    def extent(self) -> complex:
        """Half the width and height of the rate."""
        box = size(self.rate, INLINE)
        return complex(box.width / 2 + 0.25, box.height / 2 + 0.25)

    @property
    def rate_centre(self) -> complex:
        side = (self.point(self.place + 0.01) - self.point(self.place)) * (-1j if self.swapped else 1j)
        # TikZ anchors the rate at the corner or edge that faces the arrow.
        x, y = (math.copysign(abs(part) > 0.05 * abs(side), part) for part in (side.real, side.imag))
        return self.point(self.place) + complex(x * self.extent.real, y * self.extent.imag)


@dataclass(frozen=True)
class Drawing:
    states: tuple[State, ...]
    arrows: tuple[Arrow, ...]
    radii: complex  # of every state, across and up
    cut: float | None  # where the dashed line crosses the row
    low: complex  # the corners of all that is drawn
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low


def drawing(diagram: Diagram, room: float) -> Drawing:
    """The layout of a diagram, drawn tighter if it would be wider than `room`."""
    across = max(1.15, *(width(label or "", INLINE) / 2 + 0.35 for label, _, _ in diagram.states))
    radii = complex(across, across if across < 1.9 else 1.3)
    centres = _row(diagram, across, room) if diagram.in_a_row else _spread(diagram, radii)
    states = tuple(State(label, centre) for (label, _, _), centre in zip(diagram.states, centres, strict=True))
    arrows = [_arrow(diagram, centres, radii, *arrow) for arrow in diagram.arrows]
    if not diagram.in_a_row:
        _place_rates(arrows, centres, radii)
    corners = [centre + sign * radii for centre in centres for sign in (1, -1)]
    corners += [arrow.rate_centre + sign * arrow.extent for arrow in arrows for sign in (1, -1)]
    corners += [arrow.point(0.5) for arrow in arrows]
    xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
    cut = None if diagram.cut is None else (centres[diagram.cut].real + centres[diagram.cut + 1].real) / 2
    return Drawing(states, tuple(arrows), radii, cut, complex(min(xs), min(ys)), complex(max(xs), max(ys)))


def _row(diagram: Diagram, radius: float, room: float) -> list[complex]:
    gaps = [2 * radius + 1.3] * (len(diagram.states) - 1)
    for source, target, rate in diagram.arrows:
        gaps[min(source, target)] = max(gaps[min(source, target)], width(rate, INLINE) + _BETWEEN_RATES)
    spare = (room - 2 * radius - math.fsum(gaps)) / max(1, len(gaps))
    return [complex(x) for x in accumulate((gap + min(1.6, max(0, spare - 0.05)) for gap in gaps), initial=0.0)]


def _spread(diagram: Diagram, radii: complex) -> list[complex]:
    widest = max((width(rate, INLINE) for _, _, rate in diagram.arrows), default=0)
    across = 2 * radii.real + max(4.0, min(widest, 9) + 1.6)
    up = max(2 * radii.imag + 3.4, 0.75 * across)
    return [complex(x * across, y * up) for _, x, y in diagram.states]


def _arrow(diagram: Diagram, centres: list[complex], radii: complex, source: int, target: int, rate: str) -> Arrow:
    def bent(bend: int) -> Arrow:
        heading, turn = cmath.phase(centres[target] - centres[source]), math.radians(bend)
        leaving, entering = cmath.rect(1, heading + turn), -cmath.rect(1, heading - turn)
        start, end = centres[source] + _rim(leaving, radii), centres[target] + _rim(entering, radii)
        reach = _REACH * abs(end - start)
        return Arrow(source, target, rate, bend, (start, start + reach * leaving, end + reach * entering, end))

    if diagram.in_a_row:
        return bent(min(45, round(240 / abs(centres[target] - centres[source]))))
    others = [centre for place, centre in enumerate(centres) if place not in (source, target)]
    two_way = any(arrow[:2] == (target, source) for arrow in diagram.arrows)
    for arrow in map(bent, (18, 32, 45, 60) if two_way else (0, 28, -28, 40, -40, 55)):
        points = [arrow.point(step / 16) for step in range(17)]
        if not any(_overlap(point - centre, radii + 0.3 + 0.3j) for point in points for centre in others):
            break
    return arrow


def _rim(direction: complex, radii: complex) -> complex:
    return direction / math.hypot(direction.real / radii.real, direction.imag / radii.imag)


def _overlap(offset: complex, reach: complex) -> bool:
    return abs(offset.real) < reach.real and abs(offset.imag) < reach.imag


def _place_rates(arrows: list[Arrow], centres: list[complex], radii: complex) -> None:
    """Move each rate to the spot along its arrow where it touches least."""
    tracks = [[arrow.point(step / 20) for step in range(21)] for arrow in arrows]
    for place, arrow in enumerate(arrows):
        obstacles = [(centre, 0.85 * radii) for centre in centres]
        obstacles += [(other.rate_centre, other.extent) for other in arrows[:place]]
        obstacles += [(point, 0.1 + 0.1j) for other, track in enumerate(tracks) if other != place for point in track]
        sides = (True, False) if arrow.bend < 0 else (False, True)
        options = [replace(arrow, place=at, swapped=side) for side, at in product(sides, _PLACES)]
        arrows[place] = min(options, key=lambda option: _clashes(option, obstacles))


def _clashes(arrow: Arrow, obstacles: list[tuple[complex, complex]]) -> float:
    centre, extent = arrow.rate_centre, arrow.extent
    return math.fsum(abs(reach) for at, reach in obstacles if _overlap(centre - at, extent + reach))
