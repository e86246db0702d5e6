"""What the text suggests about each formula. These records are made once, and interpreting never changes them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from symqueue.checker.hints.words import Words
from symqueue.checker.parse.formulas import Formula
from symqueue.checker.parse.passages import Passage
from symqueue.checker.parse.tokens import Token
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import Node


@dataclass(frozen=True)
class ModelHint:
    """`origin` is directive, option, heading, words (of a heading), text, earlier (a part that has ended) or none."""

    origin: str = "none"
    oracles: tuple[Oracle | None, ...] = (None,)  # several if the words leave it open; None for one that we lack
    name: str = ""
    token: Token | None = None

    @property
    def is_given(self) -> bool:
        """Whether it was addressed to the checker, so that no text overrules it."""
        return self.origin in ("directive", "option")


@dataclass(frozen=True)
class Position:
    """Sentences and blocks are numbered through the document. A scope has the number of the block that opens it."""

    sentence: int = -1
    block: int = -1
    scopes: tuple[int, ...] = (0,)  # the open headings and examples, the outermost first
    example: int = 0  # the scope of the example or exercise that this is in
    passage: int = 0  # counts the places where words may have changed the values


@dataclass(frozen=True)
class Heard:
    """What the prose has said so far in the open scopes."""

    described: Mapping[str, tuple[str, bool]] = field(default_factory=dict)  # a name's measure, and whether outright
    introduced: frozenset[str] = frozenset()  # letters whose description we cannot read
    clocks: Mapping[str, Node] = field(default_factory=dict)  # exponential times, with their rates
    rates: tuple[tuple[fmpq, str], ...] = ()  # per second, each with the unit that it was given in
    counts: tuple[int, ...] = ()
    has_numbers: bool = False
    rivals: tuple[Oracle, ...] = ()  # other models that were named
    variant: str = ""  # words that do not fit the model


class Given(NamedTuple):
    """A value that prose gives, as "three tellers" gives c = 3."""

    condition: Node
    written: str
    is_supposed: bool


@dataclass(frozen=True)
class Spot:
    """A formula, a directive or a problem; or prose that gives something a value."""

    passage: Passage
    place: Position
    words: Words
    heard: Heard
    formula: Formula | None = None
    is_stated: bool = False  # whether the model was given, or stands in a heading with nothing said against it
    is_lead_in: bool = False  # whether its paragraph only announces what follows, as "When ρ = 1" does
    in_sentence: tuple[Oracle | None, ...] = ()  # the models that its own sentence is about
    in_cell: Oracle | None = None  # the model of its row or column, in a table that compares models
    given: tuple[Given, ...] = ()


@dataclass
class Stretch:
    """A run of text with one model hint, all inside one example or all outside."""

    model: ModelHint
    rival: Oracle | None = None  # the model before, if the text may not have left it
    spots: list[Spot] = field(default_factory=list)

    @cached_property
    def names(self) -> list[Node]:
        """Every name and call in its formulas."""
        sides = (side for spot in self.spots if spot.formula for chain in spot.formula.chains for side in chain.sides)
        return [node for side in sides if side.tree for node in side.tree.walk() if node.kind in ("name", "call")]
