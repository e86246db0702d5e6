"""Trying one relation at many points."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from flint import arb, ctx, fmpq

from symqueue import limits
from symqueue.checker.judging import numbers
from symqueue.checker.judging.evaluation import HOLDS, Evaluator, OutOfWork, Point
from symqueue.checker.judging.expansions import Expansion
from symqueue.checker.judging.numbers import Diverges, Symbolic, Undefined, Value, is_exact
from symqueue.checker.judging.points import Sampler
from symqueue.checker.judging.subjects import SEED, Subject
from symqueue.checker.judging.worlds import ChainWorld, QueueWorld, World
from symqueue.checker.reading.signs import MIRRORED
from symqueue.checker.tree import INFINITY, TRUE, Node, Undecided, bare, free_letters, joined

_ENOUGH = 8  # settings, if the work runs out before all are tried
_FEWEST = 3  # settings at which a relation in a free rate must hold
_MOST_WORLDS = 4_000


@dataclass(frozen=True)
class Trial:
    """A relation, where it is said to hold, and for which model."""

    claim: Node
    conditions: tuple[Node, ...] = ()
    subject: Subject | None = None


@dataclass(frozen=True)
class Witness:
    """A point, with both sides there. A side that is not finite is a `Diverges`."""

    point: Point
    left: Value
    right: Value
    world: World | None = None


@dataclass(frozen=True)
class Outcome:
    """`holds` is None if nothing can be said, and then `reason` says why."""

    holds: bool | None
    reason: str = ""
    witness: Witness | None = None  # where it fails, or the last point where it holds
    is_exact: bool = False  # no letter was free, and no ball was needed
    undefined_at: Witness | None = None
    diverges_somewhere: bool = False
    free: tuple[str, ...] = ()  # the parameters that no condition fixes
    is_too_long: bool = False  # the work ran out
    is_constant: bool = False  # the left side is the same at all points where it holds


@dataclass
class _Tally:
    good: list[Witness] = field(default_factory=list)
    on_edge: list[tuple[Witness, bool, set[str]]] = field(default_factory=list)
    divergent: Witness | None = None
    undefined: Witness | None = None
    settings: int = 0


class Court:
    """Runs the trials of one document, and remembers them and the worlds that they needed."""

    def __init__(self) -> None:
        self._worlds: dict[tuple, World] = {}
        self._outcomes: dict[tuple[Trial, bool], Outcome] = {}
        self._exhausted = 0

    @property
    def steps(self) -> int:
        """The work allowed for a trial. It shrinks for a document that keeps running out."""
        return limits.CLAIM_STEPS // min(1 + self._exhausted // 2, 20)

    def run(self, trial: Trial, smallest: bool = False) -> Outcome:
        """With `smallest`, a failure comes with the smallest numbers found."""
        if (trial, smallest) not in self._outcomes:
            try:
                with ctx.workprec(numbers.PRECISION):
                    outcome = self._by_cases(trial, smallest)
            except Undecided as reason:
                self._exhausted += isinstance(reason, OutOfWork)
                outcome = Outcome(None, str(reason), is_too_long=isinstance(reason, OutOfWork))
            self._outcomes[trial, smallest] = outcome
        return self._outcomes[trial, smallest]

    def _by_cases(self, trial: Trial, smallest: bool) -> Outcome:
        """Cases on one side are as many claims, and where two conditions overlap both must hold."""
        for at, side in enumerate(trial.claim.args):
            if side.kind == "cases" and len(side.args) <= 24:
                outcomes = []
                for place in range(0, len(side.args), 2):
                    value, condition = side.args[place : place + 2]
                    earlier = side.args[1:place:2]
                    condition = Node("not", args=(Node("or", args=earlier),)) if condition == TRUE else condition
                    sides = (value, trial.claim.args[1]) if at == 0 else (trial.claim.args[0], value)
                    case = Trial(
                        trial.claim.with_args(*sides), (*trial.conditions, *conjuncts(condition)), trial.subject
                    )
                    outcomes.append(self._by_cases(case, smallest))
                    if outcomes[-1].holds is False:
                        return outcomes[-1]
                tried = [outcome for outcome in outcomes if outcome.reason != _NO_POINT] or outcomes
                return next(
                    (outcome for outcome in tried if not outcome.holds),
                    replace(tried[0], is_exact=all(outcome.is_exact for outcome in tried)),
                )
        return _Hearing(self, trial).outcome(smallest)

    def world(self, subject: Subject, point: Point) -> World:
        values = {
            letter: point[letter]
            for letter in (*subject.parameters, SEED)
            if letter in point and (letter != SEED or subject.is_general)
        }
        key = (subject.source, subject.is_general and subject, repr(values))
        if key not in self._worlds:
            if len(self._worlds) > _MOST_WORLDS:
                self._worlds.clear()
            self._worlds[key] = (ChainWorld if subject.chain else QueueWorld)(subject, values)
        return self._worlds[key]


_NO_POINT = "found no values that meet its conditions and give a steady state"


def small_letters(claim: Node) -> set[str]:
    """The letters that o(...) says are small."""
    orders = (node for node in claim.walk() if node.kind == "function" and node.text in ("o", "O"))
    return {letter for node in orders for letter in free_letters(node)} & free_letters(claim)


def conjuncts(condition: Node) -> tuple[Node, ...]:
    return (
        tuple(part for one in condition.args for part in conjuncts(one))
        if condition.kind in ("and", "true")
        else (condition,)
    )


class _Hearing:
    def __init__(self, court: Court, trial: Trial) -> None:
        self.court, self.claim = court, trial.claim
        self.sampler = Sampler(trial.subject, trial.claim, trial.conditions)
        self.subject = self.sampler.subject
        indices = set(self.sampler.indices)
        self.on_indices = [part for part in trial.conditions if free_letters(part) & indices]
        self.on_parameters = [part for part in trial.conditions if not free_letters(part) & indices]
        self.needs_world = joined("and", [trial.claim, *trial.conditions]).has("quantity")
        self.evaluator = Evaluator(steps=court.steps)
        self.small = small_letters(trial.claim)
        self.is_loose = any(node.text == "within" for node in trial.claim.walk())

    def outcome(self, smallest: bool) -> Outcome:
        tally = _Tally()
        failure = self._search(tally, self.sampler.settings(), stable=True)
        if not (failure or tally.settings or self.needs_world) and self.subject:
            failure = self._search(tally, self.sampler.settings(), stable=False)
        if not failure and not tally.good:
            failure = tally.divergent or next((witness for witness, holds, _ in tally.on_edge if not holds), None)
            tally.good = [witness for witness, _, _ in tally.on_edge]
        free = tuple(self.sampler.free)
        if failure:
            return Outcome(False, witness=(smallest and self._smallest()) or failure, free=free)
        if any(not holds and edges == {"end"} and self._is_bounded(witness) for witness, holds, edges in tally.on_edge):
            return Outcome(None, "it fails only for a rate out of the first or last state, on which authors differ")
        if not tally.good:
            return Outcome(
                None, "it has no value, as 0/0 has none, where it is said to hold" if tally.undefined else _NO_POINT
            )
        if tally.settings < _FEWEST and set(free) & set(self.sampler.reals):
            return Outcome(None, "found too few values that meet its conditions")
        last = tally.good[-1]
        is_single = not self.sampler.free and set(self.sampler.indices) <= set(self.sampler.plan)
        exact = is_single and is_exact(last.left) and is_exact(last.right)
        is_constant = (tally.settings > 1 or not free) and all(
            type(one.left) in (fmpq, arb) and type(last.left) in (fmpq, arb) and arb(one.left).overlaps(arb(last.left))
            for one in tally.good
        )
        return Outcome(True, "", last, exact, tally.undefined, tally.divergent is not None, free, False, is_constant)

    def _smallest(self) -> Witness | None:
        self.evaluator.steps = self.court.steps // 8
        try:
            return self._search(_Tally(), (iter([point]) for point in self.sampler.small_settings()), stable=True)
        except Undecided:
            return None

    def _search(self, tally: _Tally, settings: Iterator[Iterator[Point]], stable: bool) -> Witness | None:
        seen = set()
        for choices in settings:
            try:
                found = next(filter(None, (self._admitted(choice, stable) for choice in choices)), None)
                if found is None or (key := repr(found[0])) in seen:
                    continue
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
        subject, world = self.subject, None
        try:
            point = self.sampler.solved(choice, with_indices=False)
            if subject:
                if not all(
                    point[letter] > 0 or (letter in ("sigma", "theta") and point[letter] == 0)
                    for letter in subject.parameters
                ):
                    return None
                if (
                    not all(self.evaluator.holds(rule, point) for rule in subject.constraints)
                    and set(self.sampler.free) & subject.integers
                ):
                    return None
                if self.needs_world or (stable and not subject.is_general and not subject.chain):
                    world = self.evaluator.world = self.court.world(subject, point)
                    if not world.is_stable:
                        return None
            return (point, world) if self._meets(self.on_parameters, point) else None
        except (Undefined, Diverges):
            return None

    def _meets(self, conditions: list[Node], point: Point) -> bool:
        solved = self.sampler.plan.values()
        try:
            return all(part in solved or self.evaluator.holds(part, point) for part in conditions)
        except (Undefined, Diverges):
            return False

    def _try_setting(self, tally: _Tally, setting: Point, world: World | None) -> Witness | None:
        last = world.last_state if world else None
        tried = False
        for point in self.sampler.with_indices(setting, last):
            if not self._meets(self.on_indices, point):
                continue
            tried = True
            is_past = last is not None and any(point[letter] > last for letter in self.sampler.indices)
            self.evaluator.edges = edges = {"above"} if is_past else set()
            at = {**point, **dict.fromkeys(self.small, Expansion.small())}
            try:
                witness = Witness(point, *(self._side(side, at) for side in self.claim.args), world)
                holds = self._compare(witness.left, witness.right)
            except Undefined:
                if not edges | self.evaluator.edges:
                    tally.undefined = tally.undefined or Witness(point, None, None, world)
                continue
            if edges := {edge for edge in self.evaluator.edges if not self._is_stated(edge)}:
                tally.on_edge.append((witness, holds, edges))
            elif holds:
                tally.good.append(witness)
            elif self._may_restrict_itself(witness):
                tally.divergent = tally.divergent or witness
            else:
                return witness
        tally.settings += tried
        return None

    def _side(self, side: Node, at: Point) -> Value:
        try:
            return self.evaluator.value(side, at)
        except Diverges as divergence:
            return divergence

    def _may_restrict_itself(self, witness: Witness) -> bool:
        """An identity for a power series in a free letter is taken to be about where it converges."""
        own = (
            free_letters(self.claim) - set(self.subject.parameters if self.subject else ()) - set(self.sampler.indices)
        )
        is_restricted = any(free_letters(part) & own for part in self.on_parameters)
        return bool(own) and not is_restricted and Diverges in (type(witness.left), type(witness.right))

    def _is_stated(self, edge: str) -> bool:
        """Whether the conditions say how far the index goes on that side, so that the edge is part of the claim."""
        if edge not in ("above", "below"):
            return False
        capacity = self.subject.capacity if self.subject else INFINITY
        for part in self.on_indices:
            for index, bound, sign in (
                ((*part.args, part.text), (*part.args[::-1], part.text.translate(MIRRORED)))
                if part.kind == "relation"
                else ()
            ):
                if bare(index).kind == "variable" and bare(index).text in self.sampler.indices:
                    at_capacity = free_letters(bound) & free_letters(capacity) or (
                        capacity.kind == "number" and not free_letters(bound)
                    )
                    if (edge == "below" and sign in "≥>=") or (edge == "above" and sign in "≤<=" and at_capacity):
                        return True
        return False

    def _is_bounded(self, witness: Witness) -> bool:
        is_first = any(witness.point[letter] == 0 for letter in self.sampler.indices)
        return not is_first and self._is_stated("above")

    def _compare(self, left: Value, right: Value) -> bool:
        sign = self.claim.text
        if isinstance(left, Diverges) or isinstance(right, Diverges):
            ends = [side.sign if isinstance(side, Diverges) else None for side in (left, right)]
            if None not in ends and not (
                ends[0] == ends[1] != 0 and self.claim.has("infinity") and INFINITY in map(bare, self.claim.args)
            ):
                raise Undefined
            return 0 not in ends and numbers.sign(fmpq((ends[0] or 0) - (ends[1] or 0))) in HOLDS[sign]
        gap = left - right
        if isinstance(gap, Expansion):
            if sign not in "=≈":
                raise Undecided("cannot judge an inequality with o(...) in it")
            return all(self._sign(value, fmpq(1)) == 0 for value in gap.coefficients)
        assert not isinstance(gap, Symbolic)
        return self._sign(gap, abs(arb(left)) + abs(arb(right))) in HOLDS[sign]

    def _sign(self, gap: Value, scale: Value) -> int:
        if is_exact(gap) or gap > 0 or gap < 0:
            return numbers.sign(gap)
        # A side that is zero by cancellation has no size of its own; the ball's width shows how many digits cancelled.
        cancelled = not scale > 0 and gap.rad() < 1e-28
        if (
            gap.is_finite()
            and (self.is_loose or numbers.is_sharp(gap, scale) or cancelled)
            and self.claim.text not in "<>"
        ):
            return 0
        raise Undecided("the two sides could not be computed closely enough to compare")
