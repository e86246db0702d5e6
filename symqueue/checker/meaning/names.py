"""What each name stands for at one place in the notes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symqueue.checker.judging.subjects import Subject
from symqueue.checker.meaning.vocabulary import OWN, Usage, usage_of
from symqueue.checker.tree import INFINITY, ONE, Node

INHERITED = "inherited"  # the meaning that a definition gave under an earlier model
_BY_FORMULA = ("erlang", "cdf", "pdf", "generating")


class Signature(NamedTuple):
    """`rho`, `rho_i` and `G(z)` are told apart by how many indices and arguments they take."""

    key: str
    indices: int = 0
    arguments: int = 0


@dataclass(frozen=True)
class Definition:
    letters: tuple[str, ...]  # that stand for its indices and arguments
    body: Node
    line: int
    is_directive: bool = False  # then its body is in our names, not the author's
    block: int = 0  # the paragraph in which it stands


class Reading(NamedTuple):
    """The meaning taken for a name that has several."""

    name: str  # its kind of use and its key, as in `random S`
    written: str
    usage: Usage
    meaning: str


@dataclass(frozen=True)
class Names:
    subject: Subject | None = None
    definitions: Mapping[Signature, Definition] = field(default_factory=dict)
    inherited: Mapping[Signature, Definition] = field(default_factory=dict)
    described: Mapping[str, str] = field(default_factory=dict)  # by the prose: "W is the wait in the queue"
    choices: Mapping[str, str] = field(default_factory=dict)  # the section's readings, where not the likeliest

    def defining(self, signature: Signature, definition: Definition) -> "Names":
        return replace(self, definitions={**self.definitions, signature: definition})

    def reading(self, kind: str, name: Node, signature: Signature) -> Reading:
        """The meaning of a name that has no definition."""
        key = signature.key
        usage = usage_of(kind, key)
        meanings = [meaning for meaning in usage.meanings if self._offers(meaning)] or [OWN]
        if kind in ("name", "random") and (said := self.described.get(key)) and self._offers(said):
            is_settled = usage.wary and said in meanings
            meanings = [said] if is_settled else [said, *meanings] if said in meanings else [*meanings, said]
        if signature in self.inherited and not (kind == "random" and key in "NSX"):
            # rho often changes its meaning with the model, so there the custom comes first.
            meanings.insert(
                1 if key == "rho" or len(meanings[0]) > 1 and meanings[0] not in (OWN, "load") else 0, INHERITED
            )
            meanings += [OWN] * (key != "rho" and OWN in usage.meanings)
        if self.subject and self.subject.servers in (ONE, INFINITY) and "rho" in meanings:
            meanings.remove("load")
        usage = usage._replace(meanings=tuple(dict.fromkeys(meanings)))
        label = f"{'name' if kind == 'random' and usage_of('name', key) == usage_of(kind, key) else kind} {key}"
        chosen = self.choices.get(label)
        return Reading(label, name.written or key, usage, chosen if chosen in usage.meanings else usage.meanings[0])

    def _offers(self, meaning: str) -> bool:
        subject = self.subject
        if meaning == OWN or meaning.startswith("erlang"):
            return True
        if subject is None:
            return False
        if meaning == "p" or meaning.startswith(_BY_FORMULA):
            return meaning == "p" or "p" in subject.measures
        return meaning in subject.constants or meaning in subject.measures
