"""Trying one relation at many points.

A setting gives the parameters their values, and a point adds the indices. A point is on an edge if a state lies outside
the chain or a sum runs backwards. An author does not mean such points, unless the conditions take them in.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from flint import arb, fmpq

from symqueue.checker.judge.comparison import compare
from symqueue.checker.judge.points import Sampler
from symqueue.checker.judge.queries import NO_POINT, Outcome, Query, Witness, small_letters
from symqueue.checker.parse.signs import MIRRORED
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.expansions import Expansion
from symqueue.oracles.arithmetic.numbers import Diverges, OutOfWork, Point, Undefined, Value, is_exact
from symqueue.oracles.oracle import Oracle, World
from symqueue.oracles.tree import INFINITY, Node, Undecided, bare, free_letters, joined

_FEWEST = 3  # settings at which a relation in a free rate must hold
_ENOUGH = 8  # settings, if the work runs out before all are tried
_PATIENCE = 4
_STEPS_TO_ADMIT = 40
_MAY_BE_ZERO = ("sigma", "theta")


@dataclass
class _Tally:
    settings: int = 0
    good: list[Witness] = field(default_factory=list)
    on_edge: list[tuple[Witness, bool, set[str]]] = field(default_factory=list)  # whether it holds, and which edges
    undefined: list[Point] = field(default_factory=list)
    divergent: Witness | None = None


class Search:
    def __init__(self, query: Query, world: Callable[[Oracle, Point], World], steps: int) -> None:
        self.claim, self.world, self.steps = query.claim, world, steps
        self.sampler = Sampler(query.oracle, query.claim, query.conditions)
        self.oracle, indices = self.sampler.oracle, set(self.sampler.indices)
        conditions = [part for part in query.conditions if part not in self.sampler.plan.values()]
        self.on_indices = [part for part in conditions if free_letters(part) & indices]
        self.on_parameters = [part for part in conditions if not free_letters(part) & indices]
        self.on_values = [part for part in self.on_parameters if not part.has("quantity")]  # which need no world
        self.on_measures = [part for part in self.on_parameters if part.has("quantity")]
        self.stated_edges = {edge for part in query.conditions for edge in self._edges_in(part)}
        self.needs_world = joined("and", [query.claim, *query.conditions]).has("quantity")
        self.small = dict.fromkeys(small_letters(query.claim), Expansion.small())
        self.evaluator = Evaluator(steps=steps)
        has_free_count = self.oracle is not None and set(self.sampler.free) & self.oracle.integers
        self.rules = list(self.oracle.constraints) if self.oracle and has_free_count else []
        self.enough: int | None = None  # settings

    def _edges_in(self, condition: Node) -> Iterator[str]:
        """The edges that a condition takes in, by saying how far an index goes."""
        if condition.kind != "relation":
            return
        capacity = self.oracle.capacity if self.oracle else INFINITY
        for (index, bound), sign in (
            (condition.args, condition.text),
            (condition.args[::-1], condition.text.translate(MIRRORED)),
        ):
            if bare(index).kind == "variable" and bare(index).text in self.sampler.indices:
                letters = free_letters(bound)
                is_near_capacity = letters & free_letters(capacity) or (capacity.kind == "number" and not letters)
                yield from ["below"] * (sign in "≥>=") + ["above"] * bool(sign in "≤<=" and is_near_capacity)

    @property
    def spent(self) -> int:
        return self.steps - self.evaluator.steps

    def outcome(self, purpose: str) -> Outcome:
        self.enough = _FEWEST if purpose == "variation" else None
        tally, free = _Tally(), tuple(self.sampler.free)
        failure = self._search(tally, self.sampler.settings(), stable=True)
        if self.rules and self.on_parameters and not (failure or tally.settings):  # it is about c > N, say
            self.rules = []
            failure = self._search(tally, self.sampler.settings(), stable=True)
        if self.oracle and not (failure or tally.settings or self.needs_world):  # it is about ρ ≥ 1, say
            failure = self._search(tally, self.sampler.settings(), stable=False)
        if not failure and not tally.good:  # then the edges are what it is about
            failure = tally.divergent or next((witness for witness, holds, _ in tally.on_edge if not holds), None)
            tally.good = [witness for witness, _, _ in tally.on_edge]
        if failure:
            return Outcome(False, witness=(self._smallest() if purpose == "smallest" else None) or failure, free=free)
        if reason := self._too_little(tally):
            return Outcome(None, str(reason), reason.code)
        last = tally.good[-1]
        is_single = not free and set(self.sampler.indices) <= set(self.sampler.plan)
        return Outcome(
            True,
            witness=last,
            free=free,
            is_exact=is_single and is_exact(last.left) and is_exact(last.right),
            is_constant=(tally.settings > 1 or not free) and all(_agree(one.left, last.left) for one in tally.good),
            undefined_at=next(iter(tally.undefined), None),
            diverges_somewhere=tally.divergent is not None,
        )

    def _too_little(self, tally: _Tally) -> Undecided | None:
        """Why a relation that failed nowhere is still not confirmed."""
        if len(tally.undefined) > len(tally.good):
            return Undecided("it has no value, as 0/0 has none, at most of the points where it is said to hold")
        if not tally.good:
            return NO_POINT
        if tally.settings < _FEWEST and set(self.sampler.free) & set(self.sampler.reals):
            return Undecided("found too few values that meet its conditions")
        at_end = (witness.point for witness, holds, edges in tally.on_edge if not holds and edges == {"end"})
        if "above" in self.stated_edges and any(all(point[one] for one in self.sampler.indices) for point in at_end):
            return Undecided("it fails only for the birth rate of the last state, on which authors differ")
        return None

    def _smallest(self) -> Witness | None:
        self.evaluator.steps = self.steps // 8
        try:
            return self._search(
                _Tally(), (iter([one]) for one in self.sampler.small_settings()), stable=True, patience=-1
            )
        except Undecided:
            return None

    def _search(
        self, tally: _Tally, settings: Iterator[Iterator[Point]], stable: bool, patience: int = _PATIENCE
    ) -> Witness | None:
        """The first point at which the relation fails. `patience` is how many settings may come before one fits."""
        seen: set[str] = set()
        may_give_up = not set(self.sampler.counts) & set(self.sampler.free)
        for tried, choices in enumerate(settings):
            if tally.settings == self.enough or (may_give_up and tried == patience and not seen):
                break
            try:
                found = next(filter(None, (self._admitted(choice, stable) for choice in choices)), None)
                if found and (key := repr(found[0])) not in seen:
                    seen.add(key)
                    if failure := self._try_setting(tally, *found):
                        return failure
            except OutOfWork:
                if tally.settings < _ENOUGH:
                    raise
                break
        return None

    def _admitted(self, choice: Point, stable: bool) -> tuple[Point, World | None] | None:
        """The setting with its equations solved, and its world, if it meets the conditions."""
        oracle, world = self.oracle, None
        self.evaluator.spend(_STEPS_TO_ADMIT)
        try:
            setting = self.sampler.solved(choice, with_indices=False)
        except (Undefined, Diverges):
            return None
        if oracle:
            is_positive = all(
                setting[one] > 0 or (setting[one] == 0 and one in _MAY_BE_ZERO) for one in oracle.parameters
            )
            if not (is_positive and self._meets(self.rules, setting)):
                return None
        if not self._meets(self.on_values, setting):
            return None
        if oracle and (self.needs_world or (stable and not oracle.is_general and not oracle.lists_states)):
            world = self.evaluator.world = self.world(oracle, setting)
            if not world.is_stable:
                return None
        return (setting, world) if self._meets(self.on_measures, setting) else None

    def _meets(self, conditions: list[Node], point: Point) -> bool:
        try:
            return all(self.evaluator.holds(part, point) for part in conditions)
        except (Undefined, Diverges):
            return False

    def _try_setting(self, tally: _Tally, setting: Point, world: World | None) -> Witness | None:
        last = world.last_state if world else None
        points = [point for point in self.sampler.with_indices(setting, last) if self._meets(self.on_indices, point)]
        for point in points:
            is_past = last is not None and any(point[letter] > last for letter in self.sampler.indices)
            self.evaluator.edges = {"above"} if is_past else set()
            try:
                left, right = (self._side(side, {**point, **self.small}) for side in self.claim.args)
                witness, holds = Witness(point, left, right, world), compare(self.claim, left, right)
            except Undefined:
                tally.undefined += [] if self.evaluator.edges else [point]
                continue
            if edges := self.evaluator.edges - self.stated_edges:
                tally.on_edge.append((witness, holds, edges))
            elif holds:
                tally.good.append(witness)
            elif Diverges in (type(left), type(right)) and self._may_restrict_itself():
                tally.divergent = tally.divergent or witness
            else:
                return witness
        tally.settings += bool(points)
        return None

    def _side(self, side: Node, at: Point) -> Value:
        try:
            return self.evaluator.value(side, at)
        except Diverges as divergence:
            return divergence

    def _may_restrict_itself(self) -> bool:
        """An identity for a power series in a free letter is taken to be about where it converges."""
        states = self.sampler.indices if self.needs_world else ()
        own = free_letters(self.claim) - {*(self.oracle.parameters if self.oracle else ()), *states}
        return bool(own - set(self.sampler.plan)) and not any(free_letters(part) & own for part in self.on_parameters)


def _agree(a: Value, b: Value) -> bool:
    return isinstance(a, fmpq | arb) and isinstance(b, fmpq | arb) and arb(a).overlaps(arb(b))
