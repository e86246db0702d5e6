"""The world of an oracle whose measures are all defined by trees."""

from functools import cached_property

from symqueue import limits
from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.numbers import Diverges, Point, Undefined, Value, is_exact
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, Undecided


class QueueWorld:
    """It is stable if the measure `total` is finite."""

    def __init__(self, oracle: Oracle, values: Point) -> None:
        self.oracle, self.values = oracle, values
        self._known: dict[tuple, Value] = {}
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
        capacity = self.oracle.capacity
        return None if capacity == INFINITY else numbers.whole(Evaluator().value(capacity, self.values))

    def quantity(self, name: str, indices: list[Value], asker: Evaluator) -> Value:
        times = indices[1:] if name.startswith(("transient", "any_")) else []
        if not all(map(is_exact, times)):
            raise Undecided("", "transient")
        # The work on the model is bounded apart from the claim's, so that a verdict does not depend on the cache.
        if not self._depth:
            self._own.steps = 2 * limits.CLAIM_STEPS
        self._depth += 1
        try:
            if not all(map(is_exact, indices)):
                return self._compute(name, indices)
            states = [numbers.whole(index) for index in indices[: len(indices) - len(times)]]
            key = (name, *states, *map(str, times))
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
        if last is not None and max((state, *others)) > last:
            return {"above"}
        # Authors do not agree on μ_0, or on whether λ_K is the rate offered or the rate admitted.
        is_end = (name, state) in (("death", 0), ("birth", last), ("ratio", last), ("found", last))
        return {"end"} if is_end or (others == (state,) and state in (0, last)) else set()

    def _compute(self, name: str, indices: list[Value]) -> Value:
        at = {**self.values, **{f"#{place}": index for place, index in enumerate(indices)}}
        return self._own.value(self.oracle.measures[name], at)
