"""The queries of one document."""

from dataclasses import replace

from flint import ctx

from symqueue import limits
from symqueue.checker.judge.queries import NO_POINT, Outcome, Query, conjuncts
from symqueue.checker.judge.search import Search
from symqueue.oracles.arithmetic.numbers import PRECISION, Point
from symqueue.oracles.oracle import SEED, Oracle, World
from symqueue.oracles.tree import TRUE, Node, Undecided

_MOST_WORLDS = 4_000
_MOST_CASES = 12


class Judge:
    """An outcome depends on its query and on the steps left, and on nothing else. Outcomes and worlds are kept."""

    def __init__(self) -> None:
        self._worlds: dict[tuple, World] = {}
        self._outcomes: dict[tuple[Query, str], Outcome] = {}
        self.spent = 0  # steps of arithmetic
        self._allowed = limits.NOTES_STEPS

    def allow_for(self, links: int) -> None:
        """Give the document the steps for so many more links."""
        self._allowed = max(self._allowed, self.spent) + links * limits.LINK_STEPS

    @property
    def may_guess(self) -> bool:
        """Whether there are steps to spare for other readings than the likeliest."""
        return self.spent < self._allowed

    def varies(self, query: Query) -> bool | None:
        """Whether the left side has different values at different points; None if it has none."""
        outcome = self.run(query, "variation")
        return not outcome.is_constant if outcome.holds else None

    def run(self, query: Query, purpose: str = "truth") -> Outcome:
        """For the purpose `smallest`, a failure comes with the smallest numbers found."""
        outcome = self._outcomes.get((query, purpose))
        if outcome is None:
            try:
                with ctx.workprec(PRECISION):
                    outcome = self._by_cases(query, purpose)
            except Undecided as reason:
                outcome = Outcome(None, str(reason), reason.code)
            self._outcomes[query, purpose] = outcome
        return outcome

    def _by_cases(self, query: Query, purpose: str) -> Outcome:
        """Cases on one side are as many claims, and where two conditions overlap both must hold."""
        sides = query.claim.args
        side = next((side for side in sides if side.kind == "cases" and len(side.args) <= 2 * _MOST_CASES), None)
        if side is None:
            search = Search(query, self._world, limits.CLAIM_STEPS if self.may_guess else limits.LINK_STEPS)
            try:
                return search.outcome(purpose)
            finally:
                self.spent += search.spent
        outcomes = []
        for at in range(0, len(side.args), 2):
            value, condition = side.args[at : at + 2]
            if condition == TRUE:
                condition = Node("not", args=(Node("or", args=side.args[1:at:2]),))
            claim = query.claim.with_args(*(value if other is side else other for other in sides))
            outcome = self._by_cases(Query(claim, (*query.conditions, *conjuncts(condition)), query.oracle), purpose)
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
        key = (oracle if oracle.source in ("birth-death", "none") else oracle.source, repr(values))
        if key not in self._worlds:
            if len(self._worlds) > _MOST_WORLDS:
                self._worlds.clear()
            self._worlds[key] = oracle.world(values)
        return self._worlds[key]
