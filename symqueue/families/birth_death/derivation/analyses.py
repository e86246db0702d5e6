"""The analyses of one model. Which of them applies depends on the order of its thresholds, and so on the values."""

from dataclasses import replace

import sympy
from sympy import Basic, Symbol, oo

from symqueue.algebra.order import Order
from symqueue.algebra.substitution import LARGE_COUNT
from symqueue.derivation.closed_forms import Orders
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.measures import RULES
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rates.large_bounds import with_letters
from symqueue.families.birth_death.derivation.rates.regimes import split_rates
from symqueue.families.birth_death.derivation.rates.thresholds import NeedsValues
from symqueue.families.birth_death.model import BirthDeath
from symqueue.models.values import Values
from symqueue.notation.names import Notation

_MOST_CASES = 16  # past this, one order is assumed and stated as a condition


class Analyses:
    """Finds the analysis for given values, and reuses one that was made for others."""

    def __init__(self, model: BirthDeath, notation: Notation) -> None:
        self.model, self.large = with_letters(model)  # the letters that stand for large bounds
        self.notation = notation.avoiding(symbol.name for symbol in self.model.parameters)
        self._made: list[Queue] = []

    def at(self, values: Values) -> Queue:
        model = _with_spare_room(self.model, values)
        for constraint in model.constraints:
            if constraint.xreplace(values) is sympy.false:
                raise InputError(_broken(model, constraint, values))
        values = {symbol: value for symbol, value in values.items() if symbol in model.parameters}
        try:
            return self._for_values(model, values)
        except NeedsValues as error:
            letters = ", ".join(symbol.name for symbol in model.parameters if symbol not in values)
            raise InputError(f"{model.name}: {error}. Give a value to {letters}, or change the rate.") from None
        except InputError as error:
            raise InputError(f"{model.name}: {error}") from None

    def _for_values(self, model: BirthDeath, values: Values) -> Queue:
        try:
            queue = next((made for made in self._made if _fits(made, model, values)), None) or self._made_for(
                model, values
            )
            if not _is_borderline(queue, values):
                return queue
        except NeedsValues:
            if values.keys() <= self.large.keys():
                raise
        # The letters hide something that only the numbers show.
        return self._concrete(model, {symbol: values[symbol] for symbol in values.keys() - self.large.keys()}, values)

    def with_counts(self, values: Values) -> Queue:
        """The analysis of the model whose whole-number letters are replaced by their values."""
        analysis = self.at(values)
        counts = {
            symbol: value
            for symbol, value in values.items()
            if symbol.is_integer and symbol.is_positive and value <= LARGE_COUNT
        }
        return self._concrete(analysis.model, counts, values) if counts else analysis

    def _concrete(self, model: BirthDeath, fixed: Values, values: Values) -> Queue:
        concrete = model.with_values(fixed)
        known = {symbol: value for symbol, value in values.items() if symbol in model.parameters}
        return Queue(concrete, self.notation, RULES, _order(concrete, known))

    def _made_for(self, model: BirthDeath, values: Values) -> Queue:
        self._made.append(Queue(model, self.notation, RULES, _order(model, values)))
        return self._made[-1]

    def all_orders(self, first: Queue) -> Orders:
        found, waiting = [first], list(first.order.alternatives())
        most = _MOST_CASES // 2 ** len(first.poles)
        try:
            while waiting and len(found) + len(waiting) <= most:
                found.append(Queue(first.model, self.notation, RULES, waiting.pop()))
                waiting += found[-1].order.alternatives()
        except InputError:
            return [(first, [])], first.constraints
        others = [tuple(c for c in queue.constraints if c not in queue.order.assumed) for queue in found]
        if waiting or len({(queue.stability is None, other) for queue, other in zip(found, others, strict=True)}) > 1:
            return [(first, [])], first.constraints
        settled = [fact for place, fact in enumerate(first.order.assumed) if place not in first.order.open]
        return [(queue, queue.order.assumed) for queue in reversed(found)], (*others[0], *settled)


def _with_spare_room(model: BirthDeath, values: Values) -> BirthDeath:
    """Room is taken to be no more than the sources can fill, unless the values say so. It is then simply unused."""
    if model.sources is None or (fillable := sympy.Le(model.capacity, model.sources)).xreplace(values) != sympy.false:
        return model
    return replace(model, constraints=tuple(other for other in model.constraints if other != fillable))


def _order(model: BirthDeath, values: Values) -> Order:
    """Servers, thresholds, capacity and sources, in that order; all of them below a last state that is a number."""

    def rank(letter: Symbol) -> int:
        return 3 if letter == model.sources else 2 if model.capacity.has(letter) else int(not model.servers.has(letter))

    counts = sorted((symbol for symbol in model.parameters if symbol.is_integer), key=rank)
    last = model.capacity
    if last is oo and not values.keys() >= set(counts):
        last = split_rates(model, Order(counts, model.constraints, values)).capacity
    return Order(counts, model.constraints, values, ceiling=last if last.is_Integer else None)


def _fits(made: Queue, model: BirthDeath, values: Values) -> bool:
    """Whether the values meet all that was assumed. Rates that may turn negative are checked afresh."""
    meets_order = all(fact.xreplace(values) is sympy.true for fact in made.order.assumed)
    return made.model == model and made.is_surely_positive and meets_order


def _is_borderline(queue: Queue, values: Values) -> bool:
    """Whether convergence is settled by the numbers alone: the ratio test gives 1 there, or gives nothing."""
    tail = queue.tail
    if tail is None or not values or queue.model.is_general:
        return False
    if tail.limit is None or tail.limit == 1:
        return True
    return bool(
        tail.limit.xreplace(values) == 1 and tail.decay is not None and (tail.decay.xreplace(values) - 1).is_positive
    )


def _broken(model: BirthDeath, constraint: Basic, values: Values) -> str:
    given = ", ".join(f"{symbol} = {value}" for symbol, value in values.items() if constraint.has(symbol))
    hint = " The capacity counts those in service too." if constraint == sympy.Le(model.servers, model.capacity) else ""
    return f"{model.name} needs {constraint}, and {given} does not meet that.{hint}"
