"""A finite chain from Python objects. They are written as a model file's table, so one reader checks both."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy import Basic, Symbol

from symqueue.errors import InputError, quoted
from symqueue.families.chains.file import from_table
from symqueue.families.chains.model import Chain
from symqueue.isolation import isolated
from symqueue.models.tables import read_table
from symqueue.notation.expression import names_in
from symqueue.notation.floats import float_text
from symqueue.notation.letters import plain

_ROUNDING = 1e-12  # of a row of floats, relative to its diagonal entry


@isolated
def chain(
    rates: Any,
    *,
    states: Iterable[Any] | None = None,
    measures: Mapping[str, Any] | None = None,
    passages: Mapping[str, tuple[Any, Any]] | None = None,
    name: str = "Markov chain",
) -> Chain:
    """A finite Markov chain, to be given wherever a model is asked for.

    `rates` is the generator (a SymPy matrix, an array or a list of lists) or a list of `(from, to, rate)` tuples.
    A rate is a number, a SymPy expression, or text as in a model file; its symbols stand for positive numbers.
    A state is text, a whole number or a tuple of them, and `states` gives their order.
    A measure is a list of states, a dict of rewards by state, or text; a passage is a pair `(from, until)`.
    """
    writer = _ExpressionWriter()
    table = {"name": name, **writer.rates(rates)}
    if states is not None:
        table["states"] = [_state(state) for state in _items(states, "states")]
    table["measures"] = {key: writer.measure(value) for key, value in _by_name(measures, "measures").items()}
    table["passage"] = {key: _passage(value) for key, value in _by_name(passages, "passages").items()}
    model = from_table(read_table({key: value for key, value in table.items() if value != {}}, "model"))
    pairs = ((ours, writer.symbols.get(ours.name, ours)) for ours in model.parameters)
    return replace(model, originals=tuple((ours, theirs) for ours, theirs in pairs if ours != theirs))


class _ExpressionWriter:
    """Writes expressions as text, and remembers the caller's symbols."""

    def __init__(self) -> None:
        self.symbols: dict[str, Symbol] = {}

    def rates(self, rates: Any) -> dict[str, Any]:
        is_matrix = hasattr(rates, "tolist")
        rows = _items(rates.tolist() if is_matrix else rates, "rates")
        if is_matrix or _is_matrix(rows):
            return {"generator": [self._row(_items(row, "a row"), place) for place, row in enumerate(rows)]}
        return {"transition": [self._transition(row) for row in rows]}

    def measure(self, measure: Any) -> Any:
        if isinstance(measure, Mapping):
            return {str(_state(state)): self.text(reward) for state, reward in measure.items()}
        return self.text(measure) if isinstance(measure, Basic) else _states(measure)

    def text(self, value: Any) -> str:
        if isinstance(value, Symbol):
            return self._name(value)
        if isinstance(value, float | sympy.Float) and _is_number(value):
            return float_text(float(value))
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            # Decimal writes a whole number of any length, which the reader then holds to its limit.
            above, below = (str(Decimal(int(part))) for part in (value.numerator, value.denominator))
            return above if below == "1" else f"({above}/{below})"
        if isinstance(value, str) or (isinstance(value, Decimal | numbers.Real) and _is_number(value)):
            return str(value)
        if isinstance(value, sympy.Add):
            return "(" + " + ".join(map(self.text, value.args)) + ")"
        if isinstance(value, sympy.Mul):
            return "*".join(map(self.text, value.args))
        if isinstance(value, sympy.Pow):
            return f"({self.text(value.base)})^({self.text(value.exp)})"
        if isinstance(value, sympy.Min | sympy.Max):
            return f"{type(value).__name__.lower()}({', '.join(map(self.text, value.args))})"
        raise InputError(
            f"chain: {quoted(value)} cannot be part of a rate. Use numbers, symbols, + - * / **, Min and Max, "
            "with a symbol in place of anything else."
        )

    def _name(self, symbol: Symbol) -> str:
        name = plain(re.sub(r"[\\{}]", "", symbol.name))
        if names_in(name) != [name]:
            raise InputError(f"chain: {quoted(symbol.name)} cannot name a parameter. Use a name like mu or mu_1.")
        if self.symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"chain: two different symbols are called {name}. Use one, or rename the other.")
        return name

    def _row(self, row: list[Any], place: int) -> list[str]:
        written = [self.text(entry) for entry in row]
        # Floats rarely sum to zero exactly, and the diagonal says nothing new.
        rounded = any(isinstance(entry, float | sympy.Float) for entry in row) and place < len(row)
        if rounded and all(isinstance(entry, int | float | sympy.Float | sympy.Integer) for entry in row):
            leaving = sum(Fraction(text.strip("()")) for index, text in enumerate(written) if index != place)
            if math.isclose(-leaving, row[place], rel_tol=_ROUNDING):
                written[place] = self.text(-leaving)
        return written

    def _transition(self, row: Any) -> dict[str, Any]:
        if not isinstance(row, tuple | list) or len(row) != 3:
            raise InputError(
                f"chain: {quoted(row)} is neither a transition (from, to, rate) nor a row of a square matrix. "
                'Write it as in ("up", "down", "lambda").'
            )
        return {"from": _state(row[0]), "to": _state(row[1]), "rate": self.text(row[2])}


def _is_matrix(rows: list[Any]) -> bool:
    """Whether lists are the rows of a generator: they make a square, or they make no sense as (from, to, rate)."""
    if not all(isinstance(row, list) for row in rows):
        return False
    return all(len(row) == len(rows) for row in rows) or not all(map(_is_arrow, rows))


def _is_arrow(row: list[Any]) -> bool:
    ends = [_state(end) for end in row[:2]]
    are_states = all(isinstance(end, str) or (isinstance(end, int) and end >= 0) for end in ends)
    return len(row) == 3 and are_states and (ends[0] != ends[1] or isinstance(ends[0], str))


def _is_number(value: Any) -> bool:
    return not isinstance(value, bool) and math.isfinite(value)


def _state(state: Any) -> Any:
    if isinstance(state, tuple | sympy.Tuple):
        return ",".join(str(_state(part)) for part in state)
    if isinstance(state, numbers.Integral) and not isinstance(state, bool):
        return int(state)
    return state.name if isinstance(state, Symbol) else state


def _states(states: Any) -> Any:
    if isinstance(states, set | frozenset):
        return sorted(map(_state, states), key=str)
    return [_state(state) for state in states] if isinstance(states, list | range) else _state(states)


def _passage(pair: Any) -> dict[str, Any]:
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f'chain: the passage {quoted(pair)} should be a pair (from, until), as in ("up", "down").')
    return {"from": _state(pair[0])} | ({} if pair[1] is None else {"until": _states(pair[1])})


def _items(values: Any, what: str) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | Mapping):
        raise InputError(f"chain: {what} should be a list, not {quoted(values)}.")
    return list(values)


def _by_name(table: Any, what: str) -> Mapping[str, Any]:
    if table is not None and not (isinstance(table, Mapping) and all(isinstance(key, str) for key in table)):
        raise InputError(f"chain: {what} should be a dict with names for keys, not {quoted(table)}.")
    return table or {}
