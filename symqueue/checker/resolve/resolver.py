"""From the names that the author wrote to variables, measures, and definitions written out."""

import re
from collections.abc import Mapping

from symqueue import limits
from symqueue.checker.parse.printing import latex
from symqueue.checker.resolve.names import Definition, Label, Names, Reading, Signature
from symqueue.checker.resolve.vocabulary import INHERITED, MEANS, OWN, STATE_LETTERS, described_mean
from symqueue.oracles.tree import (
    INDICES,
    ONE,
    PROBABILITY,
    ZERO,
    Node,
    Undecided,
    bare,
    free_letters,
    function,
    name,
    number,
    quantity,
    squeezed,
    substitute,
    variable,
)

Bound = Mapping[str, Node]  # what the letters of sums, integrals and definitions stand for

_ERLANG = re.compile(r"erl(?:ang)?[ _-]?([bc]?)", re.IGNORECASE)


class NameResolver:
    """Resolves names, and notes the readings that it took and the doubts that it has."""

    def __init__(self, names: Names, alternative: bool = False) -> None:
        self.names, self.oracle = names, names.oracle
        self.parameters = names.oracle.parameters if names.oracle else ()
        self.alternative = alternative  # take the less likely reading of ambiguous typing
        self.readings: dict[Label, Reading] = {}
        self.usual: set[tuple[str, str]] = set()  # the names that were taken for a measure, each with which
        self.definitions: dict[Signature, Definition] = {}  # those that were written out
        self.doubts: list[str] = []  # reasons not to call the link wrong
        self.varied: dict[str, Node] = {}  # what a derivative or limit varies, which definitions see too
        self.starts: set[Node] = set()  # the i of each P_ij(t)
        self.depth = 0  # of bound letters
        self._open: list[Signature] = []  # the definitions being written out
        self._size = 0

    def side(self, tree: Node, bound: Bound | None = None) -> Node:
        self._size = 0
        return self.resolve(tree, bound or {})

    def resolve(self, node: Node, bound: Bound) -> Node:
        self._count(1)
        match node.kind:
            case "name":
                return self.name(node, bound)
            case "words":
                return self._words(node, bound)
            case "either":
                return self.resolve(node.args[self.alternative], bound)
            case "pow":
                return self._power(node, bound)
        return node.map(lambda part: self.resolve(part, bound))

    def _count(self, nodes: int) -> None:
        self._size += nodes
        if self._size > limits.FORMULA_NODES:
            raise Undecided(f"with its definitions written out, it is past the limit of {limits.FORMULA_NODES:,} parts")

    def fresh(self, letter: str) -> Node:
        """A variable for a bound letter, which no definition written out inside its scope can capture."""
        self.depth += 1
        return variable(f"{letter}#{self.depth}")

    def bound_letter(self, node: Node, bound: Bound) -> Node | None:
        if found := bound.get(node.key) or self.varied.get(node.key):
            self._count(sum(1 for _ in found.walk()))
        return found

    def read(self, kind: str, signature: Signature) -> str:
        """The section's reading of a name."""
        reading = self.names.reading(kind, signature)
        if len(reading.usage.meanings) > 1 or reading.meaning in MEANS:
            self.readings[reading.label] = reading
        return reading.meaning

    def defined(
        self, signature: Signature, node: Node, arguments: tuple[Node, ...] = (), meaning: str = ""
    ) -> Node | None:
        """The name's definition written out, if it has one."""
        definition = (self.names.inherited if meaning == INHERITED else self.names.definitions).get(signature)
        if definition is None:
            return None
        if signature in self._open or len(self._open) > limits.NESTING:
            raise Undecided(f"the definition of {signature.key} on line {definition.line} leads back to itself")
        self.definitions[signature] = definition
        names, opened = self.names, self._open
        self.names, self._open = (Names(self.oracle), []) if definition.is_directive else (names, [*opened, signature])
        try:
            body = self.resolve(definition.body, dict(zip(definition.letters, arguments, strict=True)))
        finally:
            self.names, self._open = names, opened
        return Node("defined", "" if arguments else node.key, (body,), written=node.written)

    def meant(self, meaning: str, node: Node) -> Node | None:
        """The constant or measure with that meaning, if the model has it."""
        if self.oracle is None:
            return None
        if constant := self.oracle.constants.get(meaning):
            return Node("defined", node.key, (substitute(constant, self.varied),), meaning, node.written)
        return (
            self._measure(node.key, Node("quantity", meaning, written=node.written))
            if meaning in self.oracle.measures
            else None
        )

    def _measure(self, key: str, measure: Node) -> Node:
        if key and not self._open:
            self.usual.add((key, measure.text))
        return measure

    def unknown(self, node: Node, arguments: tuple[Node, ...]) -> Node:
        key = f"{node.args[0].key}()" if node.kind == "call" else node.text if node.kind == "name" else latex(node)
        return Node("unknown", key, arguments, written=latex(node))

    def indices(self, node: Node, bound: Bound) -> tuple[Node, ...]:
        """The name's indices; none if its subscript is a label, as in P_B, and not an index, as in P_K."""
        parts = [part for index in node.args for part in index.walk()]
        is_word = node.label.isalpha() and len(node.label) > 1 and not set(node.label) <= INDICES
        is_arithmetic = not node.label.isalnum() and any(part.kind in ("add", "number") for part in parts)
        letters = {part.text for part in parts if part.kind in ("name", "words")}
        if not parts or is_word or not (is_arithmetic or letters <= STATE_LETTERS | {*bound, *self.parameters}):
            return ()
        first, *others = indices = node.args
        is_pair = node.text == "q" or node.label[:1] == "0" or (self.oracle and self.oracle.dimension > 1)
        if not others and (
            first.kind == "list" or (first.kind == "mul" and node.label.isalnum() and node.label[0].isalpha())
        ):
            indices = first.args  # p_{(0,1)}, q_{ij}
        elif node.label.isdecimal() and len(node.label) == 2 and is_pair:
            indices = tuple(map(number, node.label))  # p_{01}
        return tuple(self.count(index, bound) for index in indices)

    def count(self, node: Node, bound: Bound) -> Node:
        """An index, a bound or an exponent. There, N is a count and not the mean number in the system."""
        usual = set(self.usual)
        if "N" in free_letters(node) and bare(self.name(name("N"), bound)).kind == "quantity":
            bound, self.usual = {**bound, "N": variable("N")}, usual
        return self.resolve(node, bound)

    def name(self, node: Node, bound: Bound) -> Node:
        signature = Signature(node.key)
        if found := self.bound_letter(node, bound) or self.defined(signature, node):
            return found
        if parameter := next((one for one in self.parameters if squeezed(one) == squeezed(node.key)), None):
            return Node("variable", parameter, written=node.written)
        if self.oracle and (found := self.oracle.own_name(node, lambda: self.indices(node, bound))):
            return found
        if node.key == "e":
            return function("exp", 1)
        is_label = node.label in {"c", "r"} - {*self.parameters, *bound} and self.read("name", signature) != OWN
        indices = () if is_label else self.indices(node, bound)
        if indices and (found := self.indexed(node, indices)):
            return found
        # A definition made for c servers still serves where there is one.
        is_count = self._open and node.key in ("c", "s") and self.oracle and self.oracle.servers == ONE
        meaning = "servers" if is_count and self._open[-1].key == "rho" else self.read("name", signature)
        if found := self.defined(signature, node, (), meaning) or self.meant(meaning, node):
            return found
        if indices and free_letters(Node("list", args=node.args)) & {*INDICES, *bound}:
            return self.unknown(node, indices)
        return Node("variable", node.key, written=node.written)

    def indexed(self, node: Node, indices: tuple[Node, ...]) -> Node | None:
        """p_n, λ_n, q_{ij}, or one of the author's own sequences."""
        oracle, signature = self.oracle, Signature(node.text, len(indices))
        if found := self.defined(signature, node, indices):
            return found
        if oracle and node.text in ("q", "Q") and len(indices) == 2 and (oracle.lists_states or oracle.has_rates):
            return quantity("generator", *indices)
        if oracle and oracle.lists_states:
            is_state = node.text in PROBABILITY and len(indices) == oracle.dimension
            return quantity("p", *indices) if is_state else None
        if len(indices) != 1 or (node.text not in PROBABILITY and node.label in ("s", "S", "r", "x", "C")):
            return None
        meaning = self.read("state", signature)
        if meaning in (OWN, INHERITED):
            return self.defined(signature, node, indices, meaning)
        if oracle and meaning not in oracle.measures:  # M/G/1 is known by its means
            return self.meant("P_empty", node) if indices == (ZERO,) else self.unknown(node, indices)
        return self._measure(f"{node.text}_n", Node("quantity", meaning, indices, written=node.written))

    def _words(self, node: Node, bound: Bound) -> Node:
        erlang = _ERLANG.fullmatch(node.text)
        if erlang and node.args and node.args[0].kind == "list":
            head = Node("name", "E", (), erlang[1].upper() or "B")
            return self.resolve(Node("call", args=(head, *node.args[0].args)), bound)
        if node.args:
            return self.unknown(node, ())
        found = self.defined(Signature(node.text), node) or (self.oracle and self.oracle.own_name(node, tuple))
        return found or self.meant(described_mean(node.text) or OWN, node) or self.unknown(node, ())

    def _power(self, node: Node, bound: Bound) -> Node:
        base, exponent = node.args
        if base.is_letter and base.text in "LNWT" and exponent in (name("q"), name("Q")):
            return self.name(Node("name", base.text, (exponent,), "q", f"{base.written}^q"), bound)
        below, above = self.resolve(base, bound), self.count(exponent, bound)
        if (
            base.is_letter
            and below.kind == "quantity"
            and exponent.is_letter
            and exponent.text not in {*bound, *INDICES}
        ):
            return Node("unknown", latex(node), written=latex(node))  # the a of N^a is a label
        if below == function("exp", 1):
            return function("exp", above)
        if above == number(2) and (root := bare(below)).kind == "pow" and root.args[1] == ONE / 2:
            return Node("defined", "", root.args[:1])
        return below**above
