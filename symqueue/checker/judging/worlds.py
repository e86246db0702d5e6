"""A model with a value for each parameter, whose measures are numbers."""

import random
from functools import cached_property

import sympy
from flint import fmpq, fmpq_mat

from symqueue import limits
from symqueue.checker.judging import numbers
from symqueue.checker.judging.evaluation import Evaluator
from symqueue.checker.judging.numbers import Diverges, Point, Symbolic, Undefined, Value, is_exact, is_zero
from symqueue.checker.judging.sequences import Sequence, TooEarly
from symqueue.checker.judging.subjects import PASSAGE, SEED, Subject
from symqueue.checker.reading.sympy_trees import from_sympy
from symqueue.checker.tree import INFINITY, Undecided, variable
from symqueue.derivation.chains.questions import Mean, Questions, Time
from symqueue.errors import InputError
from symqueue.models.chain_states import StateSpace

_OF_A_STATE = {"p", "found", "met", "weight", "transient", "transient_slope", "T_k", "generator"}


def any_rates(seed: int) -> tuple[list[int], list[int]]:
    """Birth and death rates from state 0 on; the last of each holds for all later states."""
    draw = random.Random(seed)
    length = min(2 + 2 * seed, 12)
    births, deaths = ([draw.randint(1, min(2 + 2 * seed, 9)) for _ in range(length)] for _ in "ab")
    return [*births, 1 + seed % 2], [0, *deaths[1:], 3 + seed % 3]


class QueueWorld:
    def __init__(self, subject: Subject, values: Point) -> None:
        self.subject, self.values = subject, values
        self._known: dict[tuple, Value] = {}
        self._weights = [fmpq(1)]
        self._own = Evaluator(self)
        self._depth = 0

    @cached_property
    def is_stable(self) -> bool:
        try:
            self.quantity("total", [], Evaluator())
        except (Diverges, Undefined, Undecided):
            return False
        return True

    @cached_property
    def last_state(self) -> int | None:
        capacity = self.subject.capacity
        return None if capacity == INFINITY else numbers.whole(Evaluator().value(capacity, self.values))

    def quantity(self, name: str, indices: list[Value], asker: Evaluator) -> Value:
        if name.startswith("transient"):
            indices = indices[:1]
        # The work on the model is bounded apart from the claim's, so that a verdict does not depend on the cache.
        if not self._depth:
            self._own.steps = 2 * limits.CLAIM_STEPS
        self._depth += 1
        try:
            if not all(map(is_exact, indices)):
                return self._compute(name, indices)
            states = [numbers.whole(index) for index in indices]
            key = (name, *states)
            if key not in self._known:
                self._known[key] = self._compute(name, indices)
        finally:
            self._depth -= 1
        if indices and not self._depth:
            asker.edges |= self._edges(name, *states)
        return self._known[key]

    def _edges(self, name: str, state: int, *others: int) -> set[str]:
        last = self.last_state
        if min((state, *others)) < 0:
            return {"below"}
        is_past = last is not None and max((state, *others)) > last
        if is_past or (self.subject.is_general and name in _OF_A_STATE and is_zero(self._weight(fmpq(state)))):
            return {"above"}
        # Authors do not agree on μ_0, or on whether λ_K is the rate offered or the rate admitted.
        is_end = (name, state) in (("death", 0), ("birth", last), ("ratio", last), ("found", last))
        return {"end"} if is_end or (others == (state,) and state in (0, last)) else set()

    def _compute(self, name: str, indices: list[Value]) -> Value:
        if name == "weight":
            return self._weight(*indices)
        if name in ("any_birth", "any_death"):
            rates = any_rates(int(self.values[SEED].p))[name == "any_death"]
            return fmpq(rates[-1] if numbers.sign(indices[0] - len(rates)) >= 0 else rates[numbers.whole(indices[0])])
        at = {**self.values, **{f"#{place}": index for place, index in enumerate(indices)}}
        return self._own.value(self.subject.measures[name], at)

    def _weight(self, state: Value) -> Value:
        """p_n / p_0: across each cut the flow up equals the flow down."""
        if isinstance(state, Sequence):
            start = state.start()
            if start < 0 or (self.last_state is not None and start <= self.last_state):
                raise TooEarly((self.last_state or 0) - start + 1)
            first = self._weight(fmpq(start))
            return first if is_zero(first) else state.growing(first, self._compute("ratio", [state]))
        if isinstance(state, Symbolic):
            raise Undecided("an index is not a whole number")
        wanted, weights = numbers.whole(state), self._weights
        while len(weights) <= wanted and not is_zero(weights[-1]):
            top = fmpq(len(weights) - 1)
            rate = self._compute("birth", [top])
            if rate < 0:
                raise Undefined
            weights.append(
                rate
                if is_zero(rate)
                else numbers.held(weights[-1] * rate * numbers.reciprocal(self._compute("death", [top + 1])))
            )
            self._own.spend(weights[-1].height_bits() // 256 if is_exact(weights[-1]) else 1)
        return weights[wanted] if 0 <= wanted < len(weights) else fmpq(0)


class ChainWorld:
    """A finite chain, solved by plain elimination on its rational generator."""

    last_state = None

    def __init__(self, subject: Subject, values: Point) -> None:
        assert subject.chain is not None
        if not all(map(is_exact, values.values())):
            raise Undecided("a parameter of the chain is not rational")
        self.chain, self.values = subject.chain, values
        self._known: dict[str, Value] = {}

    @cached_property
    def _questions(self) -> Questions:
        exact = {symbol: sympy.Rational(str(self.values[symbol.name])) for symbol in self.chain.parameters}
        return Questions(StateSpace(self.chain, exact))

    @cached_property
    def is_stable(self) -> bool:
        try:
            return len(self._questions.space.states) <= limits.CLAIM_STATES
        except InputError:
            return False

    def quantity(self, name: str, indices: list[Value], asker: Evaluator) -> Value:
        space = self._questions.space
        if any(isinstance(index, Sequence) for index in indices):
            if max(index.start() for index in indices if isinstance(index, Sequence)) <= len(space.states):
                raise TooEarly(0)
            return fmpq(0)
        states = [numbers.whole(index) for index in indices]
        if name == "generator":
            return self._rate(*map(self._place, map(str, states))) if len(states) == 2 else fmpq(0)
        if name.startswith(PASSAGE):
            passage, _, label = name.removeprefix(PASSAGE).partition("\n")
            return self._passage_time(passage, self._place(label or ",".join(map(str, states))))
        if name == "p":
            place = self._place(",".join(map(str, states)))
            if place is None:
                asker.edges.add("below" if min(states) < 0 else "above")
                return fmpq(0)
            name = self._questions.probability(place)
        if name not in self._known:
            try:
                self._known[name] = self._answer(name, asker)
            except InputError as error:
                raise Undecided(str(error)) from None
        return self._known[name]

    def _place(self, label: str) -> int | None:
        labels = self._questions.space.labels
        if label in labels:
            return labels.index(label)
        is_named = not any(other[0].isdecimal() for other in labels)
        return int(label) if is_named and label.isdecimal() and int(label) < len(labels) else None

    def _rate(self, source: int | None, target: int | None) -> fmpq:
        if source is None or target is None:
            raise Undefined
        row = self._questions.space.rates[source]
        return _exact(-sum(row.values()) if source == target else row.get(target, 0))

    def _passage_time(self, passage: str, start: int | None) -> fmpq:
        try:
            question = self._questions[passage]
        except InputError as error:
            raise Undecided(str(error)) from None
        assert isinstance(question, Time)
        if start in question.goal:
            return fmpq(0)
        if start not in question.states:
            raise Undefined
        count = len(question.states)
        times = _generator(question.rates, list(range(count))).solve(fmpq_mat(count, 1, [-1] * count))
        return times[question.states.index(start), 0]

    def _answer(self, name: str, asker: Evaluator) -> Value:
        question = self._questions[name]
        if isinstance(question, Mean):
            return sum(
                (self._stationary.get(state, 0) * _exact(reward) for state, reward in question.rewards.items()), fmpq(0)
            )
        if isinstance(question, Time):
            return self._passage_time(name, question.start)
        results = {symbol.name: self.quantity(other, [], asker) for symbol, other in question.results.items()}
        return Evaluator().value(from_sympy(question.formula, variable), results)

    @cached_property
    def _stationary(self) -> dict[int, fmpq]:
        states = self._questions.space.recurrent
        balance = _generator(self._questions.space.rates, states).transpose()
        for column in range(len(states)):
            balance[0, column] = 1
        solution = balance.solve(fmpq_mat(len(states), 1, [1] + [0] * (len(states) - 1)))
        return dict(zip(states, solution.entries(), strict=True))


World = QueueWorld | ChainWorld


def _generator(rates: list[dict[int, sympy.Expr]], states: list[int]) -> fmpq_mat:
    places = {state: place for place, state in enumerate(states)}
    matrix = fmpq_mat(len(states), len(states))
    for state, row in places.items():
        for target, rate in rates[state].items():
            matrix[row, row] -= _exact(rate)
            if target in places:
                matrix[row, places[target]] += _exact(rate)
    return matrix


def _exact(value: sympy.Expr | int) -> fmpq:
    if not (value := sympy.S(value)).is_Rational:
        raise Undecided("a rate or reward of the chain is not rational")
    return fmpq(int(value.p), int(value.q))
