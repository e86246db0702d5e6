"""Special cases, worked out from the general formulas: one server, unlimited room, unlimited servers."""

from collections.abc import Collection, Iterator

import sympy
from sympy import Expr, Limit, S, Sum, oo

from symqueue.algebra.series import summed
from symqueue.algebra.substitution import substituted
from symqueue.algebra.tidy import merged, size, tidy
from symqueue.derivation.moves import p, states
from symqueue.derivation.shortening import LONG
from symqueue.derivation.steps import Equation, Link, Step, because, by, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.notation.forms import Form, Power, Times


def special_cases(queue: Queue, derived: Collection[str]) -> Iterator[Step]:
    """Those that apply to a queue in Kendall notation with letters for its bounds."""
    model, c, room = queue.model, queue.servers, queue.capacity
    if model.arrival_rate is None or model.abandonment_rate is not None or "p_0" not in derived:
        return
    names = [name for name in ("p_0", "P_block", "L_q", "L", *["P_wait"] * (room is oo)) if name in derived]
    if c.is_Symbol and (lines := _one_server(queue, names)):
        yield Step(
            "one_server",
            lines,
            {"servers": c, "name_then": _renamed(queue, c, "1"), "swaps": tuple(_swaps(queue).items())},
        )
    if queue.is_poisson and room.is_Symbol and room != c and queue.poles:
        facts = {"capacity": room, "ratio": _ratio(queue), "name_then": f"M/M/{c}"}
        yield Step("unlimited_room", _unlimited_room(queue, names), facts)
    if queue.is_poisson and c.is_Symbol and room in (c, oo):
        yield Step("unlimited_servers", _unlimited_servers(queue), {"servers": c, "has_queue": queue.has_queue})


def _renamed(queue: Queue, letter: Expr, field: str) -> str:
    return "/".join(field if part == letter.name else part for part in queue.model.name.split("/"))


def _ratio(queue: Queue) -> Expr:
    ((name, value),) = queue.poles.items()
    return name / value


def _swaps(queue: Queue) -> dict[Expr, Expr]:
    """rho takes the place of a, once c = 1."""
    return {line.right.subs(queue.servers, 1): line.left for line in queue.letters.definitions if line.links[1:]}


def _one_server(queue: Queue, names: list[str]) -> tuple[Equation, ...]:
    values = {queue.servers: S.One} | _swaps(queue)
    lines = []
    for name in names:
        result = queue.result(name)
        written = _as_written(result.right, values)
        value = tidy(substituted(result.plain, values, write_out=True))
        if value.has(Sum) and name != "p_0":
            continue
        lines.append(equation(result.left, Link(written, by(name)), value, condition=sympy.Eq(queue.servers, 1)))
        if not value.has(Sum):
            values[result.left] = value
            if name == "P_block" and queue.is_poisson:
                values[p(queue.capacity)] = value
    return tuple(line for line in lines if size(line.right) <= LONG)


def _as_written(expr: Expr, values: dict[Expr, Expr]) -> Expr:
    """The values put in, with the terms and the earlier results still apart."""
    if isinstance(expr, Form):
        return expr.func(*(_as_written(part, values) for part in expr.args))
    known = [factor for factor in sympy.Mul.make_args(expr) if factor in values and not factor.is_Symbol]
    return Times(
        merged(substituted(expr / sympy.Mul(*known), values, write_out=True)), *(values[factor] for factor in known)
    )


def _unlimited_room(queue: Queue, names: list[str]) -> tuple[Equation, ...]:
    """rho^K tends to 0 for rho < 1, even when multiplied by K."""
    room = queue.capacity

    def vanished(expr: Expr) -> Expr:
        if isinstance(expr, Form):
            return expr.func(*map(vanished, expr.args))
        powers = {power: S.Zero for power in expr.atoms(sympy.Pow) if power.exp.has(room)} | {p(room): S.Zero}
        return tidy(expr.xreplace(powers)) if expr.has(room) else expr

    lines = []
    for name in names:
        result = queue.result(name)
        if any(power.exp.has(room) for power in result.right.atoms(sympy.Pow)):
            # Each limit is of a formula alone, so p_0 is divided out where it stands in it.
            scale = p(0) if name != "p_0" and result.right.has(p(0)) and vanished(result.right) != 0 else S.One
            formula = result.right if scale == 1 else merged(result.plain / scale)
            left = Limit(result.left / scale, room, oo)
            lines.append(equation(left, Link(vanished(formula), by(name)), condition=_ratio(queue) < 1))
    return tuple(lines)


def _unlimited_servers(queue: Queue) -> tuple[Equation, ...]:
    """The first regime takes over all the states, and its sum becomes a whole series."""
    n, c, weight = queue.n, queue.servers, queue.weights[0].whole
    series = summed(S.One, weight, n, S.Zero, oo)
    whole = Link(Power(Sum(weight, (n, 0, oo)), -1), by("p_0"))
    empty = equation(Limit(p(0), c, oo), whole, Link(1 / series.value, because(series.rule)))
    return empty, equation(
        Limit(p(n), c, oo), Link(weight / series.value, by(queue.weights[0].label)), condition=states(n, 0, oo)
    )
