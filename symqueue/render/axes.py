"""The axes of a plot. pgfplots and SVG draw the same ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symqueue.render.blocks import Plot
from symqueue.render.maths.sizes import width

_ACROSS = 24  # ems, at the least


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[float, ...]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """How far along the axis the value lies, from 0 to 1."""
        low, at, high = (math.log(x) if self.logarithmic else x for x in (self.low, value, self.high))
        return (at - low) / (high - low)


def axes(plot: Plot) -> tuple[Axis, Axis]:
    """The axis across and the axis up."""
    xs = [x for curve in plot.curves for x, _ in curve.points]
    xs += [] if plot.boundary is None else [plot.boundary]
    ys = [y for curve in plot.curves for _, y in curve.points if y is not None] or [1.0]
    margin = 0.7 * (xs[1] - xs[0]) if plot.bars and xs[1:] else 0.04 * (max(xs) - min(xs)) or 1
    step = _step(max(xs) - min(xs) or 1, 10)
    start = 0 if 0 < min(xs) < margin and not any(curve.marked for curve in plot.curves) else min(xs) - margin
    across = _linear(start, max(xs) + margin, max(1, step) if all(x % 1 == 0 for x in xs) else step)
    if plot.categories:
        stride = math.ceil(len(xs) * (max(map(width, plot.categories)) * 0.85 + 0.4) / _ACROSS)
        across = replace(across, ticks=tuple(xs[::stride]))
    if not (plot.bars or plot.linear) and min(ys) > 0 and max(ys) > 10_000 * min(ys):
        low, high = math.floor(math.log10(min(ys))), math.ceil(math.log10(max(ys)))
        powers = range(high, low - 1, -math.ceil((high - low) / 6))
        return across, Axis(10.0**low, 10.0**high, tuple(10.0**power for power in reversed(powers)), True)
    low_y, high_y = min(0, 1.05 * min(ys)), max(0, (1 if plot.unbounded else 1.05) * max(ys))
    return across, _linear(low_y, high_y if high_y > low_y else 1, _step(high_y - low_y or 1, 6))


def tick_latex(value: float, ticks: Sequence[float]) -> str:
    """A tick's number, in powers of ten if its axis is very large or very small."""
    if value == 0 or all(tick == 0 or 1e-4 <= abs(tick) < 1e7 for tick in ticks):
        return f"{value:.12g}"
    digits, exponent = f"{value:.9e}".split("e")
    digits = digits.rstrip("0").rstrip(".")
    return ("" if digits == "1" else rf"{digits} \cdot ") + f"10^{{{int(exponent)}}}"


def _step(span: float, most: int) -> float:
    unit = 10.0 ** math.floor(math.log10(span / most))
    return next(unit * factor for factor in (1, 2, 5, 10) if span / (unit * factor) <= most + 1e-6)


def _linear(low: float, high: float, step: float) -> Axis:
    return Axis(low, high, tuple(i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)))
