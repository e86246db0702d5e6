"""What can be asked of a chain, and what each name means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, S, Symbol

from symqueue.algebra.elimination.graph import reverse, search
from symqueue.errors import InputError, unknown
from symqueue.families.chains.model import FirstPassage
from symqueue.families.chains.rates import exact
from symqueue.families.chains.states import StateSpace
from symqueue.notation.letters import free_letter, plain

ABSORPTION = "T_absorb"

_LISTED_BESIDE_MEASURES = 8  # states, up to which every probability is among the usual results
_LISTED_ALONE = 40  # the same, for a chain with no measure of its own


@dataclass(frozen=True)
class Mean:
    """The stationary mean of a reward. States that earn nothing are left out."""

    rewards: dict[int, Expr]
    reward: Expr | None = None  # as a function of the state; None for one state's probability


@dataclass(frozen=True)
class Time:
    """The mean time to reach `goal` from the first of `states`, which are all that can be visited on the way."""

    passage: FirstPassage
    start: int
    goal: frozenset[int]
    states: list[int]
    rates: list[dict[int, Expr]]  # by place in `states`, with the whole goal as one more state at the end


@dataclass(frozen=True)
class Combination:
    """A rational function of other results and of parameters."""

    formula: Expr
    results: dict[Symbol, str]


Question = Mean | Time | Combination


class Questions:
    """The questions by name: `p[0,1]`, the chain's own measures and passages, and the time to absorption."""

    def __init__(self, space: StateSpace) -> None:
        self.space, self.chain = space, space.chain
        self._rewards = dict(self.chain.measures)
        self._passages = {passage.name: passage for passage in self.chain.passages}
        self._known: dict[str, Question] = {}

    @cached_property
    def own(self) -> list[str]:
        """The names that do not pick a state."""
        names = [*self._rewards, *self._passages]
        starts_transient = not any(self.chain.first in states for states in self.space.closed_classes)
        return names + [ABSORPTION] * (starts_transient and ABSORPTION not in names)

    def names(self, asked: Sequence[str]) -> tuple[str, ...]:
        """The asked names in their proper spelling, or the usual ones."""
        names = tuple(dict.fromkeys(name for text in asked for name in self._spelt(text))) or self._usual()
        for name in names:
            self[name]
        return names

    def __getitem__(self, name: str) -> Question:
        if name not in self._known:
            first, *others = self._spelt(name)
            if others:
                raise InputError(f"{name} stands for the probabilities of all states. Pick one, as in {first}.")
            self._known[name] = self._question(name) if first == name else self[first]
        return self._known[name]

    def probability(self, state: int) -> str:
        return f"p[{self.space.labels[state]}]"

    def mean_letter(self, name: str) -> str:
        """The m of m_s, the mean time from state s. Each passage has its own, whichever others are asked for."""
        taken = {*self.own, *(symbol.name for symbol in (*self.chain.parameters, *self.chain.symbols))}
        letters = [letter for letter in "mhgfyz" if letter not in taken] or [free_letter("m", taken)]
        return letters[[*self._passages, ABSORPTION].index(name) % len(letters)]

    def _usual(self) -> tuple[str, ...]:
        if self._passages and len(self.space.closed_classes) > 1:
            return tuple(self._passages)
        own = [*self._rewards, *self._passages]
        count = len(self.space.states)
        listed = range(count) if count <= (_LISTED_BESIDE_MEASURES if own else _LISTED_ALONE) else []
        states = listed or self.space.recurrent[: 0 if own else 1]
        absorbed = not self._passages and len(self.space.recurrent) == 1
        return (*map(self.probability, states), *(self.own if absorbed else own))

    def _spelt(self, text: str) -> list[str]:
        text = " ".join(text.split())
        for same in (str, plain, lambda name: plain(name).casefold()):
            if len(alike := [name for name in self.own if same(name) == same(text)]) == 1:
                return alike
        if plain(text).lower() in ("p", "pi", "p_n"):
            return list(map(self.probability, range(len(self.space.states))))
        if picked := re.fullmatch(r"(?:pi?|π) ?(?:\[(.*)\]|\((.*)\)|_\{(.*)\}|_?([₀-₉]+)|_(.+))", text, re.IGNORECASE):
            label = next(group for group in picked.groups() if group is not None)
            # P_blok is more likely a misspelt measure than a state.
            if picked[5] is None or label in self.space.labels:
                return [self.probability(self.space.find(plain(label).lstrip("_") if picked[4] else label))]
        if text.casefold() == ABSORPTION.casefold():
            raise InputError(f"{self.chain.name}: {ABSORPTION} does not apply: {self._why_not_absorbed()}.")
        raise unknown("measure", text, [*self.own, "p", self.probability(0)], self.chain.name)

    def _why_not_absorbed(self) -> str:
        space = self.space
        if len(space.closed_classes[0]) == len(space.states):
            return "the chain has no absorbing state. For the mean time to reach a state, add a [passage]"
        start = space.describe(space.states[self.chain.first])
        return f"the chain starts in {start}, which is in a closed class already. Add a [passage] with another `from`"

    def _question(self, name: str) -> Question:
        if name in self._passages:
            return self._time(self._passages[name])
        if name == ABSORPTION and name not in self._rewards:
            return self._time(FirstPassage(name, tuple(map(S, self.space.states[self.chain.first])), None))
        recurrent = self.space.recurrent
        if name not in self._rewards:
            return Mean({self.space.find(name[2:-1]): S.One})
        reward = self._rewards[name]
        if results := reward.free_symbols - {*self.chain.parameters, *self.chain.symbols}:
            formula = exact(self.space.constant(reward, f"measure {name}"))
            return Combination(formula, {symbol: symbol.name for symbol in sorted(results, key=str)})
        values = self.space.evaluate(reward, f"measure {name}", recurrent)
        return Mean({state: exact(value) for state, value in zip(recurrent, values, strict=True) if value != 0}, reward)

    def _time(self, passage: FirstPassage) -> Time:
        space, place = self.space, f"passage {passage.name}"
        point = tuple(space.constant(value, place) for value in passage.start)
        if point not in space.numbers:
            raise InputError(
                f"{self.chain.name}: {place} starts from {space.describe(point)}, which is not a state: the chain "
                "holds those that are reached from the lower bounds. Choose one of them."
            )
        start, goal = space.numbers[point], self._goal(passage, place)
        states = [] if start in goal else [start, *sorted(set(search(space.rates, [start], avoid=goal)) - {start})]
        arrives = search(reverse(space.rates), goal)
        if trapped := [state for state in states if state not in arrives]:
            raise InputError(
                f"{self.chain.name}: {place} has no finite mean: from {space.describe(space.states[trapped[0]])} "
                "its `until` never comes to hold. Widen `until`, or add a transition."
            )
        places = {state: number for number, state in enumerate(states)}
        rates: list[dict[int, Expr]] = [{} for _ in states]
        for state, row in zip(states, rates, strict=True):
            for target, rate in space.rates[state].items():
                number = places.get(target, len(states))
                row[number] = row[number] + rate if number in row else rate
        return Time(passage, start, goal, states, rates)

    def _goal(self, passage: FirstPassage, place: str) -> frozenset[int]:
        everywhere = range(len(self.space.states))
        if passage.until is not None:
            holds = self.space.evaluate(passage.until, place, everywhere)
            return frozenset(state for state in everywhere if holds[state])
        goal = frozenset(state for states in self.space.closed_classes for state in states)
        if len(goal) == len(everywhere):
            raise InputError(f"{self.chain.name}: {place} has no `until`, and the chain is never absorbed. Add one.")
        return goal
