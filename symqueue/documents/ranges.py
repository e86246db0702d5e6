"""Ranges as values, such as c=10..20, and the measures at each of their points."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import prod
from typing import Any

from sympy import Basic, Rational, Symbol

from symqueue import limits
from symqueue.algebra.elimination.progress import tracked
from symqueue.derivation.solver import Solver
from symqueue.errors import InputError, UnstableError, quoted
from symqueue.models.model import Model
from symqueue.models.values import find_symbol
from symqueue.notation.expression import parse_value
from symqueue.notation.letters import plain

Ranges = Mapping[Any, tuple[Rational, ...]]  # by the name that the user gave
_USUAL_STEPS = 10


def split_ranges(model: Model, given: Mapping[Any, Any]) -> tuple[dict[Any, Any], Ranges]:
    """The single values, and the points of each range. A Python list or range is a range too."""
    fixed, ranges = {}, {}
    for name, value in given.items():
        if isinstance(value, str) and ".." in plain(value):
            ranges[name] = _points(str(name), value, is_whole(model, str(name)))
        elif isinstance(value, list | tuple | range):
            _check_count(f"{name} = {quoted(value)}", len(value[: limits.RANGE_POINTS + 1]))
            ranges[name] = tuple(sorted({_point(each, str(name)) for each in value}))
        else:
            fixed[name] = value
    if len(ranges) > 2:
        raise InputError(f"{', '.join(map(str, ranges))}: at most two values can be ranges. Give the others one value.")
    _check_count(" with ".join(map(str, ranges)), prod(map(len, ranges.values())))
    return fixed, ranges


@dataclass(frozen=True)
class Sweep:
    """The measures at every point of one or two ranges. A row's numbers are None where the queue is unstable."""

    symbols: tuple[Symbol, ...]
    measures: tuple[str, ...]
    quantities: tuple[Basic, ...]
    rows: tuple[tuple[tuple[Rational, ...], tuple[Decimal, ...] | None], ...]


def sweep(solver: Solver, fixed: Mapping[Any, Any], ranges: Ranges, asked: Sequence[str] = ()) -> Sweep:
    """Work out the asked measures, or the usual ones that are numbers."""
    points = list(product(*ranges.values()))
    solvers, refusal = {}, None
    for point in points:
        try:
            solvers[point] = solver.at({**fixed, **dict(zip(ranges, point, strict=True))})
        except UnstableError as error:
            refusal = error
    if not solvers:
        raise UnstableError(f"No point of the range is stable. {refusal}")
    first = next(iter(solvers.values()))
    measures = tuple(name for name in first.measures(asked) if asked or first.number(name) is not None)
    if not measures or any(first.number(name) is None for name in measures):
        raise InputError(needs_values(first, "A table or a plot"))
    symbols = tuple(find_symbol(name, first.values) for name in ranges)
    rows = tuple(
        (point, _numbers(solvers[point], measures) if point in solvers else None)
        for point in tracked(points, "Working out the range")
    )
    # A column is headed p_n, not p_0, when it is n that varies.
    arguments = set(symbols) - set(first.model.parameters)
    heading = first.at({symbol: value for symbol, value in first.values.items() if symbol not in arguments})
    return Sweep(symbols, measures, tuple(map(heading.quantity, measures)), rows)


def needs_values(solver: Solver, purpose: str) -> str:
    """The message that names the parameters which still have no value."""
    missing = [symbol.name for symbol in solver.model.parameters if symbol not in solver.values]
    if solver.model.description.is_general:
        return f"{purpose} needs numbers, and the general birth-death process has none. Choose a model with rates."
    if not missing:
        return f"{purpose} needs numbers. Give the measure's own argument a value too, as in n=2 or t=0.5."
    return f"{purpose} needs numbers. Give a value to {', '.join(missing)}, as in {missing[0]}=2."


def _numbers(solver: Solver, measures: Sequence[str]) -> tuple[Decimal, ...]:
    return tuple(number for name in measures if (number := solver.number(name)) is not None)


def is_whole(model: Model, name: str) -> bool:
    """Whether the value of that name is a whole number."""
    try:
        return bool(find_symbol(name, model.parameters).is_integer)
    except InputError:
        return name.strip() != "t"  # a measure's argument: a state, or the time


def _point(value: Any, name: str) -> Rational:
    if not (point := parse_value(value, name)).is_Rational:
        raise InputError(f"{name}: {quoted(value)} cannot be a point of a range. Use decimals or fractions there.")
    return point


def _points(name: str, text: str, whole: bool) -> tuple[Rational, ...]:
    place = f"{name} = {quoted(text)}"
    parts = re.fullmatch(r"(.*?[^.])\.\.\.?([^:.][^:]*)(?::(.+))?", plain(text).strip())
    if not parts or ".." in parts[2]:
        raise InputError(f"{place} is not a range. Write first..last or first..last:step, as in 0.1..0.9:0.2.")
    low, high = _point(parts[1], name), _point(parts[2], name)
    if high < low:
        raise InputError(f"{place}: the range runs backwards. Write {parts[2]}..{parts[1]}.")
    step = _point(parts[3], name) if parts[3] else Rational(1) if whole or high == low else _usual_step(low, high)
    if step <= 0:
        raise InputError(f"{place}: the step must be positive.")
    _check_count(place, count := int((high - low) / step) + 1)
    return tuple(low + i * step for i in range(count))


def _usual_step(low: Rational, high: Rational) -> Rational:
    """The last decimal place of the ends, if that gives a short table; otherwise a round step that gives about ten."""
    span = high - low
    order = len(str(span.p)) - len(str(span.q))
    units = [Rational(10) ** power for power in range(order + 1, order - 4, -1)]
    last_place = next((unit for unit in units if low % unit == 0 and high % unit == 0 and 2 * unit < span), None)
    if last_place and span <= 2 * _USUAL_STEPS * last_place:
        return last_place
    steps = [unit * factor for unit in units for factor in (1, 2, 5) if span % (unit * factor) == 0]
    steps = [step for step in steps if 4 <= span / step <= 5 * _USUAL_STEPS]
    return min(steps, key=lambda step: abs(span / step - _USUAL_STEPS), default=span / _USUAL_STEPS)


def _check_count(place: str, count: int) -> None:
    if count > limits.RANGE_POINTS:
        raise InputError(
            f"{place}: more than the limit of {limits.RANGE_POINTS:,} points. Take a larger step, as in 0..5000:50."
        )
    if count == 0:
        raise InputError(f"{place}: the range is empty. Give it a value.")
