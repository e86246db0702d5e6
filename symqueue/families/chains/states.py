"""The states of a chain and the rates between them, once the parameters that shape it have values."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import sympy
from sympy import Basic, Expr, Rational, Symbol
from sympy.logic.boolalg import Boolean

from symqueue import limits
from symqueue.algebra.elimination.graph import closed_classes
from symqueue.errors import InputError, quoted, unknown
from symqueue.families.chains.model import Chain, Rule
from symqueue.families.chains.rates import NoValue, State, StateFunction, evaluator, exact, normal_form
from symqueue.models.values import Values
from symqueue.notation.letters import plain

Arrows = dict[State, list[tuple[int, State, Any]]]  # the rule or transition, where it leads, and its rate


class StateSpace:
    """`rates[i][j]` is the rate from `states[i]` to another state; a rate of zero is left out.

    The rates are positive where `conditions` hold.
    """

    def __init__(self, chain: Chain, values: Values) -> None:
        self.chain, self.values = chain, values
        _require_values(chain, values)
        self._arrows = arrows = self._listed_arrows() if chain.labels else self._reachable_arrows()
        self.states = sorted(arrows)
        self.numbers = {state: number for number, state in enumerate(self.states)}
        self.conditions: list[Boolean] = []
        self.rates: list[dict[int, Expr]] = [{} for _ in self.states]
        checked: dict[Any, Expr] = {}
        for state, row in zip(self.states, self.rates, strict=True):
            for _, target, value in arrows[state]:
                if value not in checked:
                    checked[value] = self._positive(exact(value), state, target)
                if (rate := checked[value]) != 0 and target != state:
                    number = self.numbers[target]
                    row[number] = row[number] + rate if number in row else rate

    @cached_property
    def labels(self) -> list[str]:
        """What stands between the brackets of p[...] for each state."""
        return list(self.chain.labels) or [",".join(map(str, state)) for state in self.states]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {label: number for number, label in enumerate(self.labels)}

    @cached_property
    def closed_classes(self) -> list[list[int]]:
        return closed_classes(self.rates)

    @property
    def recurrent(self) -> list[int]:
        """The one closed class, which a stationary distribution needs."""
        if len(self.closed_classes) > 1:
            shown = [self._describe_class(states) for states in self.closed_classes[:4]]
            raise InputError(
                f"{self.chain.name}: the chain has {len(self.closed_classes)} closed classes, "
                f"{', '.join(shown)}{', ...' * (len(self.closed_classes) > 4)}, so where it settles depends on its "
                "start and luck. Add a transition out of all but one, or ask only for passage times."
            )
        return self.closed_classes[0]

    def find(self, label: str) -> int:
        """The state that the user means by `up`, `0,1` or `(0, 1)`."""
        if label in self._places:
            return self._places[label]
        alike = [number for number, other in enumerate(self.labels) if _folded(other) == _folded(label)]
        if len(alike) != 1:
            raise InputError(
                f"{unknown('state', label, self.labels[:12], self.chain.name)}{' ...' * (len(self.labels) > 12)}"
            )
        return alike[0]

    def moves(self, state: State) -> list[tuple[int, State]]:
        """Each rule that leads out of the state, by its place in the list, with the state that it leads to."""
        targets = self.rates[self.numbers[state]]
        return [(rule, target) for rule, target, _ in self._arrows[state] if self.numbers[target] in targets]

    def describe(self, state: State) -> str:
        """The state, for a message."""
        if self.chain.labels:
            return self.chain.labels[state[0]]
        return (
            "(" + ", ".join(f"{s} = {quoted(exact(v))}" for s, v in zip(self.chain.symbols, state, strict=True)) + ")"
        )

    def evaluate(self, expr: Basic, place: str, numbers: Sequence[int]) -> list[Any]:
        """The value of a measure or a condition in each of those states."""
        if len(self.states) * _size(expr) > limits.CHAIN_OPERATIONS:
            raise InputError(f"{self.chain.name}: {place} is past the limit for a chain this large. Shorten it.")
        function = self._function(expr, place, self.values)
        return [function(self.states[number]) for number in numbers]

    def constant(self, expr: Expr, place: str) -> Any:
        """The value of an expression in which no state variable occurs."""
        return self._function(expr, place, self.values)(())

    def _function(self, expr: Basic, place: str, values: Values) -> StateFunction:
        """The evaluator, with its failures explained and its values kept for states that look alike to it."""
        used = [index for index, symbol in enumerate(self.chain.symbols) if expr.has(symbol)]
        known: dict[State, Any] = {}
        function = evaluator(expr, self.chain.symbols, values)

        def value(state: State) -> Any:
            key = tuple([state[index] for index in used])
            if key not in known:
                try:
                    known[key] = function(state)
                except NoValue as error:
                    where = f" in state {self.describe(state)}" if state else ""
                    raise InputError(f"{self.chain.name}: {place} has no value{where}: {error}. Correct it.") from None
            return known[key]

        return value

    def _listed_arrows(self) -> Arrows:
        arrows: Arrows = {(number,): [] for number in range(len(self.chain.labels))}
        rates: dict[Expr, Any] = {}
        for number, arrow in enumerate(self.chain.transitions):
            if arrow.rate not in rates:
                rates[arrow.rate] = self.constant(arrow.rate, f"the rate {quoted(arrow.rate)}")
            arrows[arrow.source,].append((number, (arrow.target,), rates[arrow.rate]))
        return arrows

    def _reachable_arrows(self) -> Arrows:
        ranges = [self._range(variable.symbol, variable.low, variable.high) for variable in self.chain.variables]
        combinations = math.prod(values.stop - values.start for values in ranges)
        if combinations > limits.CHAIN_COMBINATIONS:
            raise InputError(
                f"{self.chain.name}: the bounds allow about 10^{round(math.log10(combinations))} states, past the "
                f"limit of {limits.CHAIN_STATES:,}. Lower the bounds."
            )
        operations = sum(_size(sympy.Tuple(rule.when, rule.rate, *rule.to)) for rule in self.chain.rules)
        limit = min(limits.CHAIN_STATES, limits.CHAIN_OPERATIONS // operations)
        symbols = [symbol for symbol in self.chain.parameters if symbol not in self.values]
        if combinations > limit and symbols:
            # Counting is far quicker with numbers for the rates, and finds no state that the symbols would not.
            samples = {symbol: Rational(2 * rank + 101, 97) for rank, symbol in enumerate(symbols)}
            try:
                self._walk(ranges, {**samples, **self.values}, limit)
            except _TooManyStates:
                raise
            except InputError:
                pass  # It may be the sample's fault; the true walk will tell.
        return self._walk(ranges, self.values, limit)

    def _range(self, symbol: Symbol, *bounds: Expr) -> range:
        low, high = (exact(self.constant(bound, f"a bound of {symbol}")) for bound in bounds)
        if not (low.is_Integer and high.is_Integer and low <= high):
            raise InputError(
                f"{self.chain.name}: {symbol} runs from {quoted(low)} to {quoted(high)}. "
                "Its bounds must be whole numbers, the lower one first."
            )
        return range(int(low), int(high) + 1)

    def _walk(self, ranges: list[range], values: Values, limit: int) -> Arrows:
        """The arrows out of every state that is reached from the lower bounds."""
        moves = [self._move(rule, f"transition {n}", ranges, values) for n, rule in enumerate(self.chain.rules, 1)]
        queue = [tuple(values.start for values in ranges)]
        arrows: Arrows = {queue[0]: []}
        for state in queue:
            arrows[state] = [(rule, *arrow) for rule, move in enumerate(moves) if (arrow := move(state))]
            for _, target, _ in arrows[state]:
                if target not in arrows:
                    arrows[target] = []
                    queue.append(target)
            if len(queue) > limit:
                reason = " for transitions this long" if limit < limits.CHAIN_STATES else ""
                raise _TooManyStates(
                    f"{self.chain.name}: more states than the limit of {limit:,}{reason}. Lower the bounds."
                )
        return arrows

    def _move(
        self, rule: Rule, place: str, ranges: list[range], values: Values
    ) -> Callable[[State], tuple[State, Any] | None]:
        when, rate = (self._function(expr, place, values) for expr in (rule.when, rule.rate))
        pairs = enumerate(zip(self.chain.symbols, rule.to, strict=True))
        changes = [(index, self._function(to, place, values)) for index, (symbol, to) in pairs if to != symbol]

        def move(state: State) -> tuple[State, Any] | None:
            if not when(state) or (value := rate(state)) == 0:
                return None
            target = list(state)
            for index, change in changes:
                new = change(state)
                if type(new) is not int and exact(new).is_Integer:
                    new = int(new)
                if type(new) is not int or new not in ranges[index]:
                    raise InputError(
                        f"{self.chain.name}: {place} leaves the bounds: from {self.describe(state)} it takes "
                        f"{self.chain.symbols[index]} to {quoted(exact(new))}, which is not a whole number from "
                        f"{ranges[index].start} to {ranges[index].stop - 1}. Tighten its `when`, or widen the bounds."
                    )
                target[index] = new
            return tuple(target), value

        return move

    def _positive(self, rate: Expr, state: State, target: State) -> Expr:
        """The rate, refused if it is negative. If that depends on the parameters, it becomes a condition."""
        if rate.is_positive:
            return rate
        place = f"{self.chain.name}: the rate from {self.describe(state)} to {self.describe(target)}"
        fraction = normal_form(rate, place)
        if fraction == 0 or fraction.is_positive:
            return fraction
        sign = sympy.Mul(*(factor for factor in sympy.Mul.make_args(fraction) if not factor.is_positive))
        if fraction.is_nonpositive or _is_positive(-sign) in self.conditions:
            raise InputError(f"{place} is {quoted(rate)}, which is negative. A rate must be positive or zero.")
        if (condition := _is_positive(sign)) not in self.conditions:
            self.conditions.append(condition)
        return rate

    def _describe_class(self, numbers: list[int]) -> str:
        shown = [self.describe(self.states[number]) for number in numbers[:4]]
        return "{" + ", ".join(shown) + ", ..." * (len(numbers) > 4) + "}"


class _TooManyStates(InputError):
    pass


def missing_values(chain: Chain, values: Values) -> list[Symbol]:
    """The parameters that decide which states and arrows there are, and have no value."""
    needed = set(_shaping(chain))
    return [symbol for symbol in chain.parameters if symbol in needed and symbol not in values]


def _shaping(chain: Chain) -> Iterator[Symbol]:
    yield from (symbol for symbol in chain.parameters if symbol.is_integer)
    for rule in chain.rules:
        for choice in rule.rate.atoms(sympy.Min, sympy.Max):
            if choice.has(*chain.symbols):
                yield from choice.free_symbols


def _require_values(chain: Chain, values: Values) -> None:
    if missing := missing_values(chain, values):
        raise InputError(
            f"{chain.name}: the states and transitions depend on {', '.join(map(str, missing))}. "
            f"Give {'each' if missing[1:] else 'it'} a value, as in {missing[0]}=3."
        )


def _is_positive(expr: Expr) -> Boolean:
    """The condition, with what is taken away on the other side: q < 1 rather than 1 - q > 0."""
    minus = sympy.Add(*(term for term in sympy.Add.make_args(expr) if term.could_extract_minus_sign()))
    return sympy.Lt(-minus, expr - minus) if expr.is_Add else sympy.Gt(expr, 0)


def _size(expr: Basic) -> int:
    return sum(1 for _ in sympy.preorder_traversal(expr))


def _folded(label: str) -> str:
    return "".join(plain(label).casefold().split()).strip("()")
