"""All that is in force at one place in the notes. It is frozen: each link that adds to it makes a new one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq

from symqueue.checker.hints.records import Position
from symqueue.checker.resolve.names import Definition, Label, Names, Signature
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INDICES, ONE, ZERO, Node, Undecided, bare, free_letters, is_numeric, joined

RATES = frozenset({"lambda", "mu"})
_KEPT = 12  # conditions, and twice as many values


@dataclass(frozen=True)
class Fact:
    """A condition or a value. `source` is notes, option (--value), or for a guess, words or letter."""

    conditions: tuple[Node, ...]
    written: str = ""
    line: int = 0
    place: Position = field(default_factory=Position)
    is_supposed: bool = True  # then it holds for its sentence or its block
    is_lead_in: bool = False  # then it holds until the next of its kind
    source: str = "notes"

    @cached_property
    def letters(self) -> frozenset[str]:
        return frozenset(free_letters(joined("and", self.conditions)))

    @property
    def is_equation(self) -> bool:
        return any(part.text == "=" or part.kind == "or" for part in self.conditions)

    @property
    def is_value(self) -> bool:
        return len(self.conditions) == 1 and self.conditions[0].text == "="

    @property
    def subject(self) -> Node:
        """The left side of a value."""
        return self.conditions[0].args[0]

    @property
    def value(self) -> Node:
        return self.conditions[0].args[1]

    @property
    def is_special(self) -> bool:
        """Whether this value names a special case, such as c = 1 or K = c, and not the data of an example."""
        return not is_numeric(self.value) or (self.value in (ZERO, ONE) and bare(self.subject).text not in RATES)

    @property
    def fixes(self) -> str | None:
        """The letter to which this gives a value outright."""
        left = bare(self.subject) if self.is_value else ZERO
        return left.text if left.kind == "variable" else None

    @property
    def is_rate(self) -> bool:
        return self.fixes in RATES


Facts = tuple[Fact, ...]


@dataclass(frozen=True)
class Interpretation:
    names: Names = field(default_factory=Names)  # the model, the definitions, and the meanings of the other names
    values: Facts = ()
    firm_values: Facts = ()  # the same, without what was only supposed
    left_over: Facts = ()  # from the example or the model before, which this one may reuse
    conditions: Facts = ()
    time_unit: str | None = None  # of the rates
    roundings: Mapping[fmpq, fmpq] = field(default_factory=dict)  # how far off each number seen so far may be
    rewritten_at: Position | None = None  # where the author's own rates or equations last changed the model

    @property
    def oracle(self) -> Oracle | None:
        return self.names.oracle

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.oracle.parameters if self.oracle else ()

    def meaning(self, tree: Node | None) -> Node | None:
        """The tree with its names resolved; None if it has no meaning."""
        if tree is None:
            return None
        if id(tree) not in self._meanings:
            try:
                self._meanings[id(tree)] = tree, Resolver(self.names).side(tree)
            except Undecided:
                self._meanings[id(tree)] = tree, None
        return self._meanings[id(tree)][1]

    @cached_property
    def _meanings(self) -> dict[int, tuple[Node, Node | None]]:
        """By the tree's id, since equal trees may be written differently."""
        return {}

    def under(self, oracle: Oracle | None) -> "Interpretation":
        return replace(self, names=replace(self.names, oracle=oracle))

    def choosing(self, meanings: Mapping[Label, str]) -> "Interpretation":
        return replace(self, names=replace(self.names, choices={**self.names.choices, **meanings}))

    def defining(self, signature: Signature, definition: Definition) -> "Interpretation":
        return replace(self, names=self.names.defining(signature, definition))

    def with_definitions(self, definitions: Mapping[Signature, Definition]) -> "Interpretation":
        """With these in place of all its definitions."""
        return replace(self, names=replace(self.names, definitions=definitions))

    def with_condition(self, fact: Fact) -> "Interpretation":
        same = [old for old in self.conditions if old.conditions == fact.conditions]
        if any(old.place.block in fact.place.scopes for old in same):  # a heading's reaches further
            return self
        return replace(self, conditions=(*(old for old in self.conditions if old not in same), fact)[-_KEPT:])

    def with_value(self, fact: Fact) -> "Interpretation":
        if fact.is_supposed and fact.is_special:
            return self.with_condition(fact)
        firm_values = self.firm_values if fact.is_supposed else merged(self.firm_values, [fact])
        return replace(self, values=merged(self.values, [fact]), firm_values=firm_values)


def index_letters(letters: Iterable[str], parameters: tuple[str, ...]) -> set[str]:
    return (set(letters) & {*INDICES, "m", "t"}) - set(parameters)


def conditions_of(facts: Iterable[Fact]) -> tuple[Node, ...]:
    return tuple(part for fact in facts for part in fact.conditions)


def merged(values: Facts, facts: Iterable[Fact]) -> Facts:
    """The values with more facts. A new value replaces an old one that it would contradict."""
    others = []
    for fact in facts:
        if fact.is_value:
            values = _with_value(values, fact)
        else:
            others.append(fact)
    return (*values, *others)


def _with_value(values: Facts, new: Fact) -> Facts:
    kept = [old for old in values if bare(old.subject) != bare(new.subject)]
    tied, letters = [new], new.letters  # all that share letters with the new value, directly or through others
    while more := [old for old in kept if old not in tied and old.letters & letters]:
        tied, letters = tied + more, letters.union(*(old.letters for old in more))
    if len(tied) > len(letters):
        # A new ρ is most often reached by changing λ.
        sharing = [old for old in kept if old.letters & new.letters]
        kept.remove(min(sharing, key=lambda old: ("lambda" not in old.letters, old.fixes is not None)))
    return (*kept, new)[-2 * _KEPT :]
