"""The ways to write a chain down: by state variables, by named states, or by its generator."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, Integer, Symbol
from sympy.logic.boolalg import Boolean

from symqueue import limits
from symqueue.errors import InputError, quoted, unknown
from symqueue.families.chains.model import Rule, Transition, Variable
from symqueue.families.chains.rates import normal_form
from symqueue.files import known_keys
from symqueue.notation.expression import names_in, parse_condition, parse_expression
from symqueue.notation.letters import plain

# No name in a file can stand for this variable.
_PLACE_IN_LIST = Dummy("state", integer=True)


class StateVariables:
    """`[state]` gives each variable's bounds, and each `[[transition]]` a rule."""

    labels: tuple[str, ...] = ()
    transitions: tuple[Transition, ...] = ()
    first = 0

    def __init__(self, table: dict[str, Any], place: str) -> None:
        bounds = table_of(table["state"], f"{place}: state")
        if not 1 <= len(bounds) <= limits.CHAIN_VARIABLES:
            raise InputError(
                f"{place}: state has {len(bounds)} variables; give from 1 to the limit of {limits.CHAIN_VARIABLES}."
            )
        self.symbols: dict[str, Symbol] = {}
        for key in bounds:
            name = plain(key).strip()
            if names_in(name) != [name] or name in self.symbols:
                raise InputError(f"{place}: {quoted(key)} cannot name a state variable. Use a new name like i or n_1.")
            self.symbols[name] = Symbol(name, integer=True)
        pairs = zip(self.symbols.values(), bounds.values(), strict=True)
        self.variables = tuple(self._variable(symbol, pair, f"{place}: state {symbol}") for symbol, pair in pairs)
        entries = _entries(table, ("when", "to", "rate"), limits.CHAIN_RULES, place)
        self.rules = tuple(self._rule(entry, here) for entry, here in entries)

    def measure(self, text: Any, place: str) -> Expr:
        return _finite(text, self.symbols, place)

    def condition(self, text: Any, place: str) -> Boolean:
        """A condition, or a table of the values that some variables have."""
        if not isinstance(text, dict):
            return parse_condition(text, self.symbols, place)
        return sympy.And(*(sympy.Eq(symbol, value) for symbol, value in self._assignment(text, place).items()))

    def start(self, written: Any, place: str) -> tuple[Expr, ...]:
        """The state that a table gives; a variable that it leaves out is at its lower bound."""
        given = self._assignment({} if written is None else written, place)
        return tuple(self._constant(given.get(variable.symbol, variable.low), place) for variable in self.variables)

    def _variable(self, symbol: Symbol, pair: Any, place: str) -> Variable:
        if not isinstance(pair, list) or len(pair) != 2:
            raise InputError(f'{place}: {quoted(pair)} should be the lowest and highest value, as in [0, "K"].')
        low, high = (self._constant(_finite(text, self.symbols, place), place) for text in pair)
        return Variable(symbol, low, high)

    def _rule(self, entry: dict[str, Any], place: str) -> Rule:
        when = self.condition(entry["when"], f"{place}, when") if "when" in entry else sympy.true
        changes = self._assignment(entry["to"], f"{place}, to")
        to = tuple(changes.get(symbol, symbol) for symbol in self.symbols.values())
        return Rule(when, to, _finite(entry["rate"], self.symbols, f"{place}, rate"))

    def _assignment(self, written: Any, place: str) -> dict[Symbol, Expr]:
        values = {}
        for key, text in table_of(written, place).items():
            if (name := plain(key).strip()) not in self.symbols:
                raise unknown("state variable", key, self.symbols, place)
            values[self.symbols[name]] = _finite(text, self.symbols, place)
        return values

    def _constant(self, expr: Expr, place: str) -> Expr:
        if expr.has(*self.symbols.values()):
            raise InputError(f"{place}: {expr} depends on a state variable. Use numbers and parameters here.")
        return expr


class ListedStates:
    """`transition` lists the arrows between named states, or `generator` gives their matrix."""

    rules: tuple[Rule, ...] = ()

    def __init__(self, table: dict[str, Any], place: str) -> None:
        self._rates: dict[str, Expr] = {}
        self._places: dict[str, int] = {}
        self._closed = "states" in table
        for written in _list_of(table.get("states", []), limits.CHAIN_STATES, f"{place}: states"):
            if (label := _label(written, f"{place}: states")) in self._places:
                raise InputError(f"{place}: states lists {quoted(label)} twice. Remove one.")
            self._places[label] = len(self._places)
        if "generator" in table:
            self.transitions = tuple(self._matrix(table["generator"], f"{place}: generator"))
        else:
            self.transitions = tuple(self._arrows(table, place))
        self.first = 0
        if not self._closed:
            self._sort_numbered()
        self._closed = True
        self.labels = tuple(self._places)
        self.variables = (Variable(_PLACE_IN_LIST, Integer(0), Integer(len(self.labels) - 1)),)

    def measure(self, written: Any, place: str) -> Expr:
        """A list of states, a table of rewards, or an expression in which a state's name counts as 1 or 0."""
        if isinstance(written, dict):
            written = table_of(written, place)
            _list_of(list(written), limits.CHAIN_RULES, place)
            rewards = ((self._rate(text, place), self.condition(key, place)) for key, text in written.items())
            return sympy.Add(*(reward * _indicator(condition) for reward, condition in rewards))
        if isinstance(written, list) or (isinstance(written, str) and self._find(written) is not None):
            return _indicator(self.condition(written, place))
        return _finite(written, self._names(written), place)

    def condition(self, written: Any, place: str) -> Boolean:
        """A state, a list of states, or a condition such as `down or idle`."""
        if (
            isinstance(written, str)
            and self._find(written) is None
            and re.search(r"[<>=≤≥≠]|\b(or|not)\b", written, re.I)
        ):
            names = self._names(written)
            for name in names_in(written):
                if name not in names:
                    raise unknown("state", name, list(self._places)[:20], place)
            return parse_condition(written, names, place)
        states = _list_of(written, limits.CHAIN_RULES, place) if isinstance(written, list) else [written]
        return sympy.Or(*(_is_state(self._state(state, place)) for state in states))

    def start(self, written: Any, place: str) -> tuple[Expr, ...]:
        return (Integer(self.first if written is None else self._state(written, place)),)

    def _sort_numbered(self) -> None:
        """States that are all numbers, or tuples of them, go in their own order and not in that of their mention."""
        if not all(re.fullmatch(r"-?[0-9]+(, ?-?[0-9]+)*", label) for label in self._places):
            return
        labels = sorted(self._places, key=lambda label: [int(number) for number in label.split(",")])
        moved = {self._places[label]: place for place, label in enumerate(labels)}
        self._places = {label: place for place, label in enumerate(labels)}
        self.transitions = tuple(Transition(moved[t.source], moved[t.target], t.rate) for t in self.transitions)
        self.first = moved[0]

    def _names(self, text: Any) -> dict[str, Basic]:
        """What the names in the text mean. Where the states are numbered in order, n is the number."""
        names = {name: _is_state(found) for name in names_in(text) if (found := self._find(name)) is not None}
        for rate in self._rates.values():
            for symbol in rate.free_symbols:
                if symbol.name not in self._places:
                    names.pop(symbol.name, None)
        first = self.labels[0]
        if first in ("0", "1") and all(label == str(number) for number, label in enumerate(self.labels, int(first))):
            names["n"] = _PLACE_IN_LIST + int(first)
        return names

    def _find(self, text: str) -> int | None:
        label = _tidy(text)
        if label in self._places or not self._closed:
            return self._places.get(label)
        # As with parameters, the case of a single letter matters.
        alike = [place for other, place in self._places.items() if other[1:] and _folded(other) == _folded(label)]
        return alike[0] if len(alike) == 1 else None

    def _state(self, written: Any, place: str) -> int:
        label = _label(written, place)
        if (found := self._find(label)) is not None:
            return found
        if self._closed:
            raise unknown("state", label, list(self._places)[:20], place)
        if len(self._places) == limits.CHAIN_STATES:
            raise InputError(f"{place}: more states than the limit of {limits.CHAIN_STATES:,}. Merge some.")
        return self._places.setdefault(label, len(self._places))

    def _rate(self, text: Any, place: str) -> Expr:
        key = f"{text:x}" if type(text) is int else repr(text)
        if key not in self._rates:
            self._rates[key] = _finite(text, {}, place)
        return self._rates[key]

    def _arrows(self, table: dict[str, Any], place: str) -> Iterator[Transition]:
        for entry, here in _entries(table, ("from", "to", "rate"), limits.CHAIN_TRANSITIONS, place):
            if "from" not in entry:
                raise InputError(f"{here}: from is missing. Add it, or declare state variables under [state].")
            source, target = (self._state(entry[key], f"{here}, {key}") for key in ("from", "to"))
            yield Transition(source, target, self._rate(entry["rate"], f"{here}, rate"))

    def _matrix(self, written: Any, place: str) -> Iterator[Transition]:
        rows = _list_of(written, limits.CHAIN_STATES, place)
        if not self._closed:
            self._places = {str(number): number for number in range(len(rows))}
        if not rows or len(rows) != len(self._places):
            raise InputError(
                f"{place}: has {len(rows)} rows for {len(self._places)} states. Give a row for each state."
            )
        for source, (label, row) in enumerate(zip(self._places, rows, strict=True)):
            here = f"{place}, the row of state {label}"
            if not isinstance(row, list) or len(row) != len(rows):
                raise InputError(f"{here}: {quoted(row)} should be a list of {len(rows)} rates, one for each state.")
            rates = {target: rate for target, text in enumerate(row) if (rate := self._rate(text, here)) != 0}
            total = normal_form(sympy.Add(*rates.values()), here)
            rates.pop(source, None)
            if total != 0:
                raise InputError(
                    f"{here}: the row sums to {quoted(total)}, not to zero. "
                    f"Its diagonal entry should be {quoted(-sympy.Add(*rates.values()))}."
                )
            yield from (Transition(source, target, rate) for target, rate in rates.items())


Shape = StateVariables | ListedStates


def table_of(written: Any, place: str) -> dict[str, Any]:
    """The value, refused unless it is a table."""
    if not isinstance(written, dict) or not all(isinstance(key, str) for key in written):
        raise InputError(f"{place}: {quoted(written)} should be a table, as in {{ name = value }}.")
    return written


def _list_of(written: Any, limit: int, place: str) -> list[Any]:
    if not isinstance(written, list):
        raise InputError(f"{place}: {quoted(written)} should be a list in square brackets.")
    if len(written) > limit:
        raise InputError(f"{place}: has {len(written):,} entries, past the limit of {limit:,}. Merge some.")
    return written


def _entries(
    table: dict[str, Any], keys: tuple[str, ...], limit: int, place: str
) -> Iterator[tuple[dict[str, Any], str]]:
    """Each transition's table, with its place for messages."""
    written = table.get("transition", [])
    entries = _list_of([written] if isinstance(written, dict) else written, limit, f"{place}: transition")
    if not entries:
        raise InputError(f"{place}: the chain has no transition. Add a [[transition]] with {', '.join(keys)}.")
    for number, written in enumerate(entries, 1):
        here = f"{place}: transition {number}"
        entry = known_keys(written, keys, here)
        for key in ("to", "rate"):
            if key not in entry:
                raise InputError(f"{here}: {key} is missing. A transition has {', '.join(keys)}.")
        yield entry, here


def _finite(text: Any, symbols: Mapping[str, Basic], place: str) -> Expr:
    expr = parse_expression(text, symbols, place)
    if expr.has(sympy.oo, -sympy.oo):
        raise InputError(f"{place}: {quoted(text)} is infinite. A finite chain needs a number or a parameter here.")
    return expr


def _label(written: Any, place: str) -> str:
    label = _tidy(str(written)) if isinstance(written, str) or (type(written) is int and abs(written) < 2**63) else ""
    if not (0 < len(label) <= limits.CHAIN_NAME_CHARACTERS and label.isprintable()):
        raise InputError(
            f"{place}: {quoted(written)} cannot name a state. "
            f"Use a whole number, or text within the limit of {limits.CHAIN_NAME_CHARACTERS} characters."
        )
    return label


def _tidy(label: str) -> str:
    return unicodedata.normalize("NFC", " ".join(label.split()))


def _folded(label: str) -> str:
    return plain(label).casefold()


def _is_state(place: int) -> Boolean:
    return sympy.Eq(_PLACE_IN_LIST, place, evaluate=False)


def _indicator(condition: Boolean) -> Expr:
    return sympy.Piecewise((1, condition), (0, True), evaluate=False)
