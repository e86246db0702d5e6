"""What was found about one link."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.interpretation import Facts, Interpretation
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge.queries import Outcome, Query
from symqueue.checker.resolve.names import Label, Reading
from symqueue.checker.resolve.vocabulary import describe
from symqueue.oracles.arithmetic.numbers import is_exact


@dataclass(frozen=True)
class Remark:
    """A reason or a note. templates/check/words.toml words it by its code."""

    code: str
    facts: Mapping[str, object] = field(default_factory=dict)
    directive: str = ""  # that would settle it


def remark(code: str, **facts: object) -> Remark:
    return Remark(code, facts)


def two_meanings(reading: Reading, other: str) -> Remark:
    """That a link fails with the name as it was read, and holds with the other meaning."""
    facts = {"name": reading.name, "one": describe(reading.meaning), "other": describe(other)}
    return Remark("other-meaning", facts, f"name {reading.name} = ...")


@dataclass(frozen=True, eq=False)
class Finding:
    """`verdict` is one of the five, or `fails` until the departures have been weighed."""

    link: WrittenLink
    verdict: str
    interpretation: Interpretation
    reason: Remark | None = None
    notes: tuple[Remark, ...] = ()
    case: Case | None = None
    facts: Facts = ()  # under which it holds or fails
    query: Query | None = None
    outcome: Outcome | None = None
    readings: Mapping[Label, Reading] = field(default_factory=dict)  # of ambiguous names, on which the verdict rests
    is_suspect: bool = False
    follows_from: int | None = None

    @classmethod
    def of(cls, case: Case, verdict: str, facts: Facts, query: Query, notes: tuple[Remark, ...] = ()) -> "Finding":
        """The finding on a case that the query has decided."""
        outcome, readings = case.judge.run(query), case.resolver.readings
        return cls(case.link, verdict, case.interpretation, None, notes, case, facts, query, outcome, readings)

    @property
    def is_right(self) -> bool:
        return self.verdict in ("proved", "tested")

    @property
    def code(self) -> str | None:
        return self.reason.code if self.reason else None

    @property
    def has_measure(self) -> bool:
        return self.case is not None and self.case.has_measure

    @property
    def is_telling(self) -> bool:
        """Whether it is right, and not just by algebra, or as any multiple of L_q is where nobody waits."""
        outcome = self.outcome
        is_identity = self.verdict == "proved" and not (outcome and outcome.is_exact)
        if not self.is_right or is_identity:
            return False
        left = outcome.witness.left if outcome and outcome.witness and outcome.is_constant else None
        return not (is_exact(left) and left in (0, 1))
