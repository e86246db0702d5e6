"""A finite chain, solved by plain elimination on its rational generator."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import sympy
from flint import fmpq, fmpq_mat

from symqueue import limits
from symqueue.errors import InputError
from symqueue.families.chains.model import Chain
from symqueue.families.chains.questions import Mean, Questions, Time
from symqueue.families.chains.states import StateSpace
from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.numbers import Point, Undefined, Value, is_exact
from symqueue.oracles.arithmetic.sequences import Sequence, TooEarly
from symqueue.oracles.oracle import Oracle, World
from symqueue.oracles.sympy_trees import from_sympy
from symqueue.oracles.tree import PROBABILITY, Node, Undecided, quantity, squeezed, variable

_PASSAGE = "passage "  # begins the name of the mean time from a state to the goal of a passage


@dataclass(frozen=True, kw_only=True)
class _ChainOracle(Oracle):
    chain: Chain

    def world(self, values: Point) -> World:
        return _ChainWorld(self.chain, values)

    def own_name(self, name: Node, indices: Callable[[], tuple[Node, ...]]) -> Node | None:
        """A measure, the probability of a named state, or m_s, the mean time of a passage from state s."""
        passages = [passage.name for passage in self.chain.passages] or ["T_absorb"]
        own = [*(measure for measure, _ in self.chain.measures), *passages]
        if measure := next((one for one in own if squeezed(one) == squeezed(name.key)), None):
            return quantity(measure)
        label = next((one for one in self.chain.labels if squeezed(one) == squeezed(name.label)), "")
        if label and name.text in PROBABILITY:
            return quantity(f"p[{label}]")
        passage = dict(zip("mhgfyz", passages, strict=False)).get(name.text)
        state = () if label else indices()
        return quantity(f"{_PASSAGE}{passage}\n{label}", *state) if passage and (label or state) else None


def chain_oracle(chain: Chain) -> Oracle:
    return _ChainOracle.of(chain, chain=chain, dimension=len(chain.variables))


class _ChainWorld:
    last_state = None

    def __init__(self, chain: Chain, values: Point) -> None:
        if not all(map(is_exact, values.values())):
            raise Undecided("a parameter of the chain is not rational")
        self.chain, self.values = chain, values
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
        if name.startswith(_PASSAGE):
            passage, _, label = name.removeprefix(_PASSAGE).partition("\n")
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
