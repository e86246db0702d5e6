"""One link of a chain, and what was found about it."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symqueue.checker.judge.queries import Outcome, Query
from symqueue.checker.parse.chains import Side
from symqueue.checker.parse.tokens import Token
from symqueue.checker.resolve.names import Label, Names, Reading
from symqueue.oracles.arithmetic.numbers import is_exact
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import Node


@dataclass(frozen=True)
class WrittenLink:
    left: Side
    sign: Token
    right: Side
    head: Side  # the first side of its chain
    later: tuple[Side, ...] = ()  # the next few sides of its chain
    is_inline: bool = False
    has_range_in_words: bool = False
    leftover: str = ""  # mathematics after it that may be more of its right side
    conditions: tuple[Node, ...] = ()  # stated with it, and resolved

    @property
    def is_first(self) -> bool:
        return self.left is self.head

    @property
    def is_alone(self) -> bool:
        return self.is_first and not self.later

    @property
    def written(self) -> list[Node]:
        """All the nodes of both sides, as the author wrote them."""
        return [node for side in (self.left, self.right) if side.tree for node in side.tree.walk()]


class Setting(NamedTuple):
    """What a verdict takes for granted."""

    needs_model: bool = False
    new_topic: int = 0  # the block of the last heading, if that left the model's own heading and named no model
    is_in_passing: bool = False  # whether only a sentence has named the model
    values: frozenset[Node] = frozenset()  # of an example
    guessed: frozenset[Node] = frozenset()  # those of them that are counts taken from the words
    may_be_stale: str = ""  # why they may not be the ones meant
    episode: int = 0  # changes wherever words could change them


@dataclass(frozen=True)
class Finding:
    link: WrittenLink
    verdict: str
    names: Names
    reason: str = ""  # why it is unchecked
    note: str = ""
    code: str = field(default="", kw_only=True)  # of the reason
    query: Query | None = None
    outcome: Outcome | None = None
    readings: dict[Label, Reading] = field(default_factory=dict)  # of ambiguous names, on which the verdict rests
    setting: Setting = field(default_factory=Setting)
    confirms_values: bool = False  # whether it is a number that agrees with the values in force
    if_special: "IfSpecial | None" = None

    @property
    def is_right(self) -> bool:
        return self.verdict in ("proved", "tested")

    @property
    def has_failed(self) -> bool:
        """Whether it has a counterexample, even if its verdict is in doubt."""
        return self.outcome is not None and self.outcome.holds is False

    @property
    def has_measure(self) -> bool:
        return self.query is not None and self.query.claim.has("quantity")

    def doubted(self, reason: str, code: str = "") -> "Finding":
        return replace(self, verdict="unchecked", reason=reason, note="", code=code)

    @property
    def is_telling(self) -> bool:
        """Whether it is right, and not just as any multiple of L_q is where nobody waits."""
        left = self.outcome.witness.left if self.outcome and self.outcome.witness else None
        return self.is_right and left is not None and not (is_exact(left) and left in (0, 1))


class IfSpecial(NamedTuple):
    """What an unchecked link is in the special case that the words may state."""

    written: str
    partner: str
    finding: Finding


def false_here(other: Oracle) -> str:
    return f"it is false here but true for {other.name}; say which is meant with a model directive"
