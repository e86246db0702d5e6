"""The queries of one document."""

from collections.abc import Hashable
from dataclasses import replace

from flint import ctx

from symqueue import limits
from symqueue.checker.judge.queries import NO_POINT, Outcome, Query, conjuncts
from symqueue.checker.judge.search import Search
from symqueue.oracles.arithmetic.numbers import PRECISION, OutOfWork, Point
from symqueue.oracles.oracle import SEED, Oracle, World
from symqueue.oracles.tree import TRUE, Node, Undecided

_MOST_WORLDS = 4_000
_MOST_CASES = 12
_MOST_GUESSES = 600


class Judge:
    """Remembers the outcomes, and the worlds that the queries needed."""

    def __init__(self) -> None:
        self._worlds: dict[tuple, World] = {}
        self._outcomes: dict[tuple[Query, bool], Outcome] = {}
        self._exhausted = 0
        self._guesses: set[Hashable] = set()

    def begin_section(self) -> None:
        self._guesses.clear()

    def may_guess(self, guess: Hashable) -> bool:
        """Whether the section still has room for a guess at its values. One that it has made before is free."""
        if len(self._guesses) < _MOST_GUESSES:
            self._guesses.add(guess)
        return guess in self._guesses

    def run(self, query: Query, smallest: bool = False) -> Outcome:
        """With `smallest`, a failure comes with the smallest numbers found."""
        outcome = self._outcomes.get((query, smallest))
        if outcome is None:
            try:
                with ctx.workprec(PRECISION):
                    outcome = self._by_cases(query, smallest)
            except Undecided as reason:
                outcome = Outcome(None, str(reason), reason.code, is_too_long=isinstance(reason, OutOfWork))
            self._exhausted += outcome.is_too_long
            self._outcomes[query, smallest] = outcome
        return outcome

    def _by_cases(self, query: Query, smallest: bool) -> Outcome:
        """Cases on one side are as many claims, and where two conditions overlap both must hold."""
        sides = query.claim.args
        side = next((side for side in sides if side.kind == "cases" and len(side.args) <= 2 * _MOST_CASES), None)
        if side is None:
            # The work allowed shrinks for a document that keeps running out.
            steps = limits.CLAIM_STEPS // min(1 + self._exhausted // 2, 20)
            return Search(query, self._world, steps).outcome(smallest)
        outcomes = []
        for at in range(0, len(side.args), 2):
            value, condition = side.args[at : at + 2]
            if condition == TRUE:
                condition = Node("not", args=(Node("or", args=side.args[1:at:2]),))
            claim = query.claim.with_args(*(value if other is side else other for other in sides))
            outcome = self._by_cases(Query(claim, (*query.conditions, *conjuncts(condition)), query.oracle), smallest)
            if outcome.holds is False:
                return outcome
            outcomes.append(outcome)
        tried = [outcome for outcome in outcomes if outcome.code != NO_POINT.code] or outcomes
        whole = replace(
            tried[0], is_exact=all(one.is_exact for one in tried), is_constant=tried[0].is_constant and not tried[1:]
        )
        return next((outcome for outcome in tried if not outcome.holds), whole)

    def _world(self, oracle: Oracle, point: Point) -> World:
        letters = (*oracle.parameters, *[SEED] * (oracle.is_general and SEED in point))
        values = {letter: point[letter] for letter in letters}
        key = (oracle if oracle.is_general else oracle.source, repr(values))
        if key not in self._worlds:
            if len(self._worlds) > _MOST_WORLDS:
                self._worlds.clear()
            self._worlds[key] = oracle.world(values)
        return self._worlds[key]
