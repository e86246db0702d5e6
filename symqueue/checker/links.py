"""One link of a chain, and what was found about it."""

from dataclasses import dataclass, field

from symqueue.checker.judging.subjects import Subject
from symqueue.checker.judging.trial import Outcome, Trial
from symqueue.checker.meaning.names import Names, Reading
from symqueue.checker.reading.chains import Side
from symqueue.checker.reading.tokens import Token
from symqueue.checker.tree import Node


@dataclass(frozen=True)
class Link:
    left: Side
    sign: Token
    right: Side
    head: Side  # the first side of its chain
    conditions: tuple[Node, ...] = ()  # stated with it, and resolved
    is_inline: bool = False
    is_alone: bool = True  # the only link of its chain
    has_range_in_words: bool = False
    later: tuple[Side, ...] = ()  # the next few sides of its chain


@dataclass(frozen=True)
class Aside:
    """Another model that the text has named. None stands for one that cannot be judged."""

    subject: Subject | None
    is_near: bool


@dataclass
class Finding:
    link: Link
    verdict: str
    reason: str = ""  # why it is unchecked
    note: str = ""
    names: Names = field(default_factory=Names)
    readings: dict[str, Reading] = field(default_factory=dict)
    trial: Trial | None = None
    outcome: Outcome | None = None

    @property
    def is_right(self) -> bool:
        return self.verdict in ("proved", "tested")
