"""What each name stands for at one place in the notes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from symqueue.checker.parse.printing import latex
from symqueue.checker.resolve.vocabulary import INHERITED, MEANS, OWN, Usage, is_plain_name, usage_of
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INDICES, INFINITY, MOMENTS, ONE, PROBABILITY, Node, free_letters, number

Label = tuple[str, str]  # how a name is used (see `usage_of`), and its key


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
    block: int = 0
    scope: int = 0
    is_directive: bool = False  # then its body is in our names, not the author's
    is_presumed: bool = False  # whether it is a claim that could not be judged, which later lines build on
    replaced: "Definition | None" = None  # the one before, of which this may be only a special case


def definition_of(
    named: Node, body: Node, parameters: tuple[str, ...], line: int, may_recur: bool = False
) -> tuple[Signature, Definition] | None:
    """What `named = body` would define, if it has the shape of a definition."""
    if named.kind == "pow" and named.args[1] == number(2) and named.args[0].kind == "name":
        named, body = named.args[0], body ** (ONE / 2)
    if named.kind in MOMENTS or (named.kind == "words" and not named.args):
        return Signature(named.text or latex(named)), Definition((), body, line)
    head, *arguments = named.args if named.kind == "call" else (named,)
    if head.kind != "name" or not all(argument.is_letter for argument in arguments):
        return None
    running = (INDICES | (free_letters(body) & {"m"})) - set(parameters)
    indices = head.args if all(index.is_letter and index.text in running for index in head.args) else ()
    if head.text not in ("lambda", "mu", *PROBABILITY) and not {index.text for index in indices} & free_letters(body):
        indices = ()  # the k of t_k = L_q/λ is a label
    signature = Signature(head.text if indices else head.key, len(indices), len(arguments))
    names = (node for node in body.walk() if node.kind == "name" and not may_recur)
    if any(node.key == head.key or (indices and node.text == head.text and node.args) for node in names):
        return None
    return signature, Definition(tuple(letter.text for letter in (*indices, *arguments)), body, line)


class Reading(NamedTuple):
    """The meaning taken for a name that has several."""

    label: Label
    usage: Usage
    meaning: str

    @property
    def key(self) -> str:
        return self.label[1]

    @property
    def name(self) -> str:
        return self.key + {"state": "_n", "call": "" if "(" in self.key else "(...)"}.get(self.label[0], "")


@dataclass(frozen=True)
class Names:
    oracle: Oracle | None = None
    definitions: Mapping[Signature, Definition] = field(default_factory=dict)
    inherited: Mapping[Signature, Definition] = field(default_factory=dict)  # from earlier models
    described: Mapping[str, tuple[str, bool]] = field(default_factory=dict)  # by the prose, and whether outright
    choices: Mapping[Label, str] = field(default_factory=dict)  # the section's readings, where not the likeliest
    clocks: Mapping[str, Node] = field(default_factory=dict)  # times declared to be exponential, with their rates
    has_state_rates: bool = True  # whether λ_1 is the rate in state 1, and not that of a node or a class

    def knows(self, signature: Signature) -> bool:
        """Whether it has a definition, under this model or an earlier one."""
        return signature in self.definitions or signature in self.inherited

    def defining(self, signature: Signature, definition: Definition) -> "Names":
        return replace(self, definitions={**self.definitions, signature: definition})

    def reading(self, kind: str, signature: Signature) -> Reading:
        """The meaning of a name that has no definition."""
        if (kind, signature) not in self._readings:
            self._readings[kind, signature] = self._reading(kind, signature)
        return self._readings[kind, signature]

    @cached_property
    def _readings(self) -> dict[tuple[str, Signature], Reading]:
        return {}

    def _reading(self, kind: str, signature: Signature) -> Reading:
        key = signature.key
        usage = usage_of(kind, key)
        meanings = [meaning for meaning in usage.meanings if self._offers(meaning)] or [OWN]
        if (
            kind == "state"
            and key in ("lambda", "mu")
            and self.oracle
            and not (self.has_state_rates or self.oracle.is_general)
        ):
            meanings.insert(0, OWN)
        said, is_outright = self.described.get(key, (OWN, False))
        if kind in ("name", "random") and said != OWN and self._offers(said):
            if said not in meanings:
                meanings.append(said)
            elif kind == "random" or meanings[0] != OWN:
                meanings = [said] if is_outright and usage.wary else [said, *meanings]
        if signature in self.inherited and kind != "random" and not (meanings[0] in MEANS and is_plain_name(key)):
            # rho often changes its meaning with the model, and a measure never does.
            meanings.insert(int(meanings[0] not in (OWN, "load") or key == "rho"), INHERITED)
        usage = usage._replace(meanings=tuple(dict.fromkeys(meanings)))
        label = ("name" if kind == "random" and usage_of("name", key) == usage_of(kind, key) else kind), key
        chosen = self.choices.get(label, "")
        is_offered = chosen in usage.meanings or {chosen, usage.meanings[0]} <= set(MEANS)
        return Reading(label, usage, chosen if is_offered else usage.meanings[0])

    def _offers(self, meaning: str) -> bool:
        oracle = self.oracle
        if meaning in (OWN, "erlang_b", "erlang_c", "poisson", "rate"):
            return True
        if oracle is None:
            return False
        if meaning == "rho":
            return meaning in oracle.constants and oracle.servers not in (ONE, INFINITY)
        if meaning == "servers":  # with one server, a formula in c is about another model
            return meaning in oracle.constants and oracle.servers != ONE
        if meaning in ("p", "generating"):
            return meaning == "p" or "p" in oracle.measures
        return meaning in oracle.constants or meaning in oracle.measures
