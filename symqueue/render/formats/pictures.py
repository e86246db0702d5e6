"""What the templates of diagrams, stations and plots are given. Lengths are in ems, with y pointing up."""

import cmath
import math
from collections.abc import Callable
from itertools import groupby
from typing import Any

from symqueue.render.axes import Axis, axes, tick_latex
from symqueue.render.blocks import Diagram, Maths, Plot, Spans, StationPicture
from symqueue.render.drawing import Drawing, drawing
from symqueue.render.floor_plan import floor_plan

_MOST_MARKS = 40


def diagram_scale(layout: Drawing, room: float, height: float) -> float:
    """The factor, at most 1, at which a diagram fits."""
    return min(1.0, int(100 * min(room / (layout.size.real + 1), height / (layout.size.imag + 1))) / 100)


def diagram_facts(diagram: Diagram, room: float, height: float, maths: Callable[[str], str]) -> dict[str, Any]:
    """The facts of a transition diagram, with its labels written by `maths`."""
    layout = drawing(diagram, room - 1)
    states = [
        {"label": maths(state.label or r"\cdots"), "dots": state.label is None, "at": _point(state.centre)}
        for state in layout.states
    ]
    arrows = [
        {
            "source": arrow.source,
            "target": arrow.target,
            "rate": maths(arrow.rate),
            "bend": arrow.bend,
            "place": arrow.place,
            "swapped": arrow.swapped,
            "curve": list(map(_point, arrow.curve)),
            "heading": _heading(arrow.point(0.9), arrow.point(1)),
        }
        for arrow in layout.arrows
    ]
    return {
        "states": states,
        "arrows": arrows,
        "labels": [(state["at"], state["label"]) for state in states]
        + [(_point(arrow.rate_centre), maths(arrow.rate)) for arrow in layout.arrows],
        "radii": _point(layout.radii),
        "cut": None if layout.cut is None else round(layout.cut, 2),
        "low": _point(layout.low),
        "high": _point(layout.high),
        "scale": diagram_scale(layout, room, height),
    }


def station_facts(station: StationPicture, room: float, text: Callable[[Spans], str]) -> dict[str, Any]:
    """The facts of a queue's picture, with its labels written by `text`."""
    plan = floor_plan(station)
    low, high = plan.corners
    return {
        "servers": list(map(_point, plan.servers)),
        "radius": round(plan.radius, 2),
        "dots": list(map(_point, plan.dots)),
        "lines": [list(map(_point, line)) for line in plan.lines],
        "arrows": [{"points": list(map(_point, path)), "heading": _heading(*path[-2:])} for path in plan.arrows],
        "labels": [(_point(at), text(label)) for at, label in plan.labels],
        "low": _point(low),
        "high": _point(high),
        "scale": min(1.0, int(100 * room / ((high - low).real + 1)) / 100),
    }


def plot_facts(plot: Plot, text: Callable[[Spans], str]) -> dict[str, Any]:
    """The facts of a plot. A point is its place along both axes, from 0 to 1, and then its two values."""
    across, up = axes(plot)

    def point(x: float, y: float) -> dict[str, Any]:
        return {"x": f"{x:.12g}", "y": f"{y:.6g}", "at": (round(across.share(x), 4), round(up.share(y), 4))}

    def axis(scale: Axis, name: Spans, labels: tuple[str, ...] = ()) -> dict[str, Any]:
        ticks = [
            {
                "value": f"{tick:.12g}",
                "at": round(scale.share(tick), 4),
                "label": text((Maths(labels[int(tick)] if labels else tick_latex(tick, scale.ticks)),)),
            }
            for tick in scale.ticks
        ]
        ends = {"low": f"{scale.low:.12g}", "high": f"{scale.high:.12g}"}
        return {"name": text(name), "ticks": ticks, "logarithmic": scale.logarithmic, **ends}

    curves = [
        {
            "name": text(curve.name),
            "marked": curve.marked and len(curve.points) <= _MOST_MARKS,
            # A line stops where the queue is unstable.
            "stretches": [
                [point(x, y) for x, y in stretch if y is not None]
                for missing, stretch in groupby(curve.points, lambda pair: pair[1] is None)
                if not missing
            ],
        }
        for curve in plot.curves
    ]
    return {
        "across": axis(across, plot.across, plot.categories),
        "up": axis(up, plot.up),
        "curves": curves,
        "bars": plot.bars,
        "unstable": [point(x, up.high) for x in plot.unstable],
        "unstable_name": text(plot.unstable_name),
        "boundary": None if plot.boundary is None else point(plot.boundary, up.high),
    }


def _heading(start: complex, end: complex) -> int:
    return round(math.degrees(cmath.phase(end - start)))


def _point(at: complex) -> tuple[float, float]:
    return round(at.real, 2) + 0.0, round(at.imag, 2) + 0.0
