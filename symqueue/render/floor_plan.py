"""Where the parts of a queue's picture go. TikZ and SVG draw the same plan.

Points are complex numbers, in ems, with the imaginary axis pointing up. Customers travel along the real axis.
"""

from dataclasses import dataclass, field
from math import fsum

from symqueue.render.alignment import spans_width
from symqueue.render.blocks import Maths, Spans, StationPicture

_PLACE, _DOTS, _HALF_ROOM = 1.2, 2.4, 1.1  # the widths of a place and of those left out, and half their height
_ARROW, _FAN, _EXIT = 3.0, 2.6, 3.4
_THREE = (-0.4, 0, 0.4)


@dataclass
class FloorPlan:
    radius: float  # of a server
    servers: list[complex] = field(default_factory=list)
    dots: list[complex] = field(default_factory=list)  # three stand for the places or servers left out
    lines: list[tuple[complex, ...]] = field(default_factory=list)
    arrows: list[tuple[complex, ...]] = field(default_factory=list)
    labels: list[tuple[complex, Spans]] = field(default_factory=list)

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and upper right of all that is drawn."""
        points = [point for path in (*self.lines, *self.arrows) for point in path]
        points += [at + sign * complex(self.radius, self.radius) for at in self.servers for sign in (1, -1)]
        points += [at + sign * complex(spans_width(text) / 2, 0.6) for at, text in self.labels for sign in (1, -1)]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def floor_plan(station: StationPicture) -> FloorPlan:
    """The plan of a station, from the arrivals on the left to the departures on the right."""
    plan = FloorPlan(max(1.0, spans_width((Maths(station.service_rate),)) / 2 + 0.3))
    rate = (Maths(station.arrival_rate),)
    x = max(_ARROW, spans_width(rate) + 1)
    plan.labels.append((complex(x / 2, 0.8), rate))
    if station.lost:
        plan.arrows.append((complex(x), complex(x, -_EXIT + 0.8)))
        plan.labels.append((complex(x, -_EXIT), station.lost))
        x += spans_width(station.lost) / 2 + 1
    if station.places:
        plan.arrows.append((0j, complex(x)))
        x = _waiting_room(plan, station, x)
    _servers(plan, station, x if station.places else 0, x + 1)
    return plan


def _waiting_room(plan: FloorPlan, station: StationPicture, back: float) -> float:
    """Draws it, and gives the place of its front."""
    walls = [back]
    for is_drawn in station.places:
        walls.append(walls[-1] + (_PLACE if is_drawn else _DOTS))
        if not is_drawn:
            plan.dots += [complex(walls[-1] - _DOTS / 2 + step) for step in _THREE]
    front, middle, up = walls[-1], (back + walls[-1]) / 2, _HALF_ROOM * 1j
    outline = (back + up, front + up, front - up, back - up)
    plan.lines += [(*outline, back + up) if station.places[0] else outline, *((x - up, x + up) for x in walls[1:-1])]
    plan.labels.append((middle + (up + 0.9j) * (1 if station.abandoning else -1), station.places_name))
    if station.abandoning:
        depth = _EXIT + 1.3 * bool(station.lost)  # below the label of the lost
        plan.arrows.append((middle - up, complex(middle, 0.8 - depth)))
        plan.labels.append((complex(middle, -depth), station.abandoning))
    return front


def _servers(plan: FloorPlan, station: StationPicture, start: float, fork: float) -> None:
    """Draws them one above another, with the way to them from `start` and the way out."""
    pitches = [2 * plan.radius + 0.4 if is_drawn else 1.5 for is_drawn in station.servers]
    top, radius, several = fsum(pitches) / 2, plan.radius, len(pitches) > 1
    x = fork + (_FAN if several else 1.6) + radius
    join = 2 * x - fork if several else x + radius
    plan.lines.append((complex(start), complex(fork)))
    for place, (is_drawn, pitch) in enumerate(zip(station.servers, pitches, strict=True)):
        centre = complex(x, top - fsum(pitches[:place]) - pitch / 2)
        if not is_drawn:
            plan.dots += [centre + step * 1j for step in _THREE]
            continue
        plan.servers.append(centre)
        plan.labels.append((centre, (Maths(station.service_rate),)))
        plan.arrows.append((complex(fork), complex(fork + 1, centre.imag), centre - radius))
        if several:
            plan.lines.append((centre + radius, complex(join - 1, centre.imag), complex(join)))
    plan.arrows.append((complex(join), complex(join + _ARROW)))
    plan.labels.append((complex(x, -max(top, _HALF_ROOM + 0.1) - 0.8), station.servers_name))
