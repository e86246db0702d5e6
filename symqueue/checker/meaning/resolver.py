"""From the names that the author wrote to variables, measures and definitions written out."""

from collections.abc import Mapping
from dataclasses import replace

from symqueue import limits
from symqueue.checker.judging.points import INDICES
from symqueue.checker.judging.subjects import PASSAGE
from symqueue.checker.meaning import random_variables
from symqueue.checker.meaning.names import Definition, Label, Names, Reading, Signature
from symqueue.checker.meaning.vocabulary import INHERITED, OWN, PROBABILITY, described_mean
from symqueue.checker.reading.printing import latex
from symqueue.checker.tree import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Node,
    Undecided,
    bare,
    bind,
    free_letters,
    function,
    name,
    number,
    quantity,
    relation,
    substitute,
    variable,
)

Bound = Mapping[str, Node]

_STATE_LETTERS = INDICES | set("mcsKNMSCrx")
_STEPS = {"Delta t", "h", "delta", "Delta", "epsilon"}


class Resolver:
    """Resolves the sides of one link, and notes the readings that it took and the doubts that it has."""

    def __init__(self, names: Names, alternative: bool = False) -> None:
        self.names, self.subject = names, names.subject
        self.alternative = alternative  # take the less likely reading of ambiguous typing
        self.readings: dict[Label, Reading] = {}
        self.doubts: list[str] = []  # reasons not to call the link wrong
        self._open: list[Signature] = []
        self._varied: dict[str, Node] = {}  # what a derivative or limit varies, which definitions see too
        self._depth = self._size = 0

    def side(self, tree: Node, bound: Bound | None = None) -> Node:
        self._size = 0
        return self.resolve(tree, bound or {})

    def resolve(self, node: Node, bound: Bound) -> Node:
        self._count(1)
        match node.kind:
            case "name":
                return self._name(node, bound)
            case "call":
                return self._call(node, bound)
            case "words" if self.subject and self.subject.chain and (found := self._of_chain(node)):
                return found
            case "words":
                meaning = (
                    None
                    if node.args
                    else described_mean(node.text)
                    or {"utilization": "utilization", "utilisation": "utilization", "throughput": "throughput"}.get(
                        node.text.lower()
                    )
                )
                return (
                    self.defined(Signature(node.text), node, ())
                    or (meaning and self.meant(meaning, node))
                    or self.unknown(node, ())
                )
            case "mean" | "variance" | "probability":
                return random_variables.resolve(self, node, bound)
            case "either":
                return self.resolve(node.args[self.alternative], bound)
            case "pow":
                return self._power(node, bound)
            case "sum" | "product" | "integral":
                return self._series(node, bound)
            case "derivative" | "limit" | "at":
                return self._varying(node, bound)
        return node.map(lambda part: self.resolve(part, bound))

    def _count(self, nodes: int) -> None:
        self._size += nodes
        if self._size > limits.FORMULA_NODES:
            raise Undecided(f"with its definitions written out, it is past the limit of {limits.FORMULA_NODES:,} parts")

    def fresh(self, letter: str) -> str:
        """A name for a bound letter that no definition written out inside its scope can capture."""
        self._depth += 1
        return f"{letter}#{self._depth}"

    def _letter(self, node: Node, bound: Bound) -> Node | None:
        if found := bound.get(node.key) or self._varied.get(node.key):
            self._count(sum(1 for _ in found.walk()))
        return found

    def read(self, kind: str, signature: Signature) -> str:
        reading = self.names.reading(kind, signature)
        if len(reading.usage.meanings) > 1:
            self.readings[reading.label] = reading
        return reading.meaning

    def defined(self, signature: Signature, node: Node, arguments: tuple[Node, ...], meaning: str = "") -> Node | None:
        definition = (self.names.inherited if meaning == INHERITED else self.names.definitions).get(signature)
        return None if definition is None else self._written_out(signature, definition, node, arguments)

    def _written_out(
        self, signature: Signature, definition: Definition, node: Node, arguments: tuple[Node, ...]
    ) -> Node:
        if signature in self._open or len(self._open) > limits.NESTING:
            raise Undecided(
                f"the definition of {node.written or node.text} on line {definition.line} leads back to itself"
            )
        names, opened = self.names, self._open
        self._open = [*opened, signature]
        if definition.is_directive:
            self.names, self._open = Names(self.subject), []
        try:
            body = self.resolve(definition.body, dict(zip(definition.letters, arguments, strict=True)))
        finally:
            self.names, self._open = names, opened
        return Node("defined", "" if arguments else node.key, (body,), written=node.written)

    def meant(self, meaning: str, node: Node) -> Node | None:
        """The constant or measure of that name, if the model has it."""
        if self.subject and (constant := self.subject.constants.get(meaning)):
            return Node("defined", node.key, (substitute(constant, self._varied),), meaning, node.written)
        return (
            Node("quantity", meaning, written=node.written)
            if self.subject and meaning in self.subject.measures
            else None
        )

    def unknown(self, node: Node, arguments: tuple[Node, ...]) -> Node:
        head = node.args[0] if node.kind == "call" else node
        key = head.text if head.kind == "name" and arguments else latex(head)
        return Node("unknown", key if node.kind != "call" else f"{head.key}()", arguments, written=latex(node))

    def has_indices(self, node: Node, bound: Bound) -> bool:
        """Whether the subscript is an index, as in P_K, and not a label, as in P_B."""
        known = _STATE_LETTERS | set(bound) | set(self.subject.parameters if self.subject else ())
        parts = [part for index in node.args for part in index.walk()]
        is_word = node.label.isalpha() and len(node.label) > 1 and not set(node.label) <= INDICES
        letters = {part.text for part in parts if part.kind == "name"}
        has_arithmetic = any(part.kind in ("add", "number") for part in parts) and not node.label.isalnum()
        return (
            bool(parts)
            and not is_word
            and not any(part.kind == "words" for part in parts)
            and (letters <= known or has_arithmetic)
        )

    def _indices(self, node: Node, bound: Bound) -> tuple[Node, ...]:
        indices = node.args
        if len(indices) == 1 and indices[0].kind == "mul" and node.label.isalpha():
            indices = indices[0].args  # q_{ij}
        elif node.label.isdecimal() and len(node.label) == 2 and self._state_length(node) == 2:
            indices = tuple(map(number, node.label))
        elif len(indices) == 1 and indices[0].kind == "list":
            indices = indices[0].args
        return tuple(self._index(index, bound) for index in indices)

    def _state_length(self, node: Node) -> int:
        chain = self.subject.chain if self.subject else None
        return 2 if node.text == "q" else len(chain.variables) if chain else 1

    def _index(self, index: Node, bound: Bound) -> Node:
        """In an index, N is a count and not the mean number in the system."""
        if (
            "N" in free_letters(index)
            and "N" not in bound
            and self.subject
            and bare(self._name(name("N"), bound)).kind == "quantity"
        ):
            bound = {**bound, "N": variable("N")}
        return self.resolve(index, bound)

    def _name(self, node: Node, bound: Bound) -> Node:
        subject, key = self.subject, node.key
        if found := self._letter(node, bound) or self.defined(Signature(key), node, ()):
            return found
        if subject and (
            parameter := next((one for one in subject.parameters if one.replace("_", "") == key.replace("_", "")), None)
        ):
            return Node("variable", parameter, written=node.written)
        if subject and subject.chain and (found := self._of_chain(node)):
            return found
        if key == "e":
            return function("exp", 1)
        if self.has_indices(node, bound) and (found := self._indexed(node, self._indices(node, bound))):
            return found
        meaning = self.read("name", Signature(key))
        if found := self.defined(Signature(key), node, (), meaning) or self.meant(meaning, node):
            return found
        if self.has_indices(node, bound) and free_letters(Node("list", args=node.args)) & (INDICES | set(bound)):
            return self.unknown(node, self._indices(node, bound))
        return Node("variable", key, written=node.written)

    def _of_chain(self, node: Node) -> Node | None:
        assert self.subject is not None and self.subject.chain is not None
        chain = self.subject.chain
        own = [*(measure for measure, _ in chain.measures), *(passage.name for passage in chain.passages), "T_absorb"]
        plain = node.key.replace(" ", "").replace("_", "")
        found = next((measure for measure in own if measure.replace("_", "") == plain), None)
        label = next(
            (
                label
                for label in chain.labels
                if label.replace(" ", "").replace("_", "") == node.label.replace(" ", "").replace("_", "")
            ),
            None,
        )
        if label and node.text in PROBABILITY:
            found = f"p[{label}]"
        elif not found and node.label and (passage := self._passage(node.text)):
            indices = () if label else self._indices(node, {})
            return (
                Node("quantity", f"{PASSAGE}{passage}\n{label or ''}", indices, written=node.written)
                if label or indices
                else None
            )
        return Node("quantity", found, written=node.written) if found else None

    def _passage(self, letter: str) -> str | None:
        """The passage whose mean times, state by state, go by this letter."""
        assert self.subject is not None and self.subject.chain is not None
        passages = [passage.name for passage in self.subject.chain.passages] or ["T_absorb"]
        return dict(zip("mhgfyz", passages, strict=False)).get(letter)

    def _indexed(self, node: Node, indices: tuple[Node, ...]) -> Node | None:
        subject, signature = self.subject, Signature(node.text, len(indices))
        if found := self.defined(signature, node, indices):
            return found
        if subject and node.text in ("q", "Q") and len(indices) == 2 and (subject.chain or subject.birth):
            return quantity("generator", *indices)
        if subject and subject.chain and node.text in PROBABILITY and len(indices) == len(subject.chain.variables):
            return Node("quantity", "p", indices, written=node.written)
        if (
            len(indices) != 1
            or (subject and subject.chain)
            or (node.text not in PROBABILITY and node.label in ("s", "S", "r", "x", "C"))
        ):
            return None
        meaning = self.read("state", signature)
        if meaning in (OWN, INHERITED):
            return self.defined(signature, node, indices, meaning)
        if subject and meaning not in subject.measures:
            return self.meant("P_empty", node) if indices == (ZERO,) else self.unknown(node, indices)
        return Node("quantity", meaning, indices, written=node.written)

    def _call(self, node: Node, bound: Bound) -> Node:
        head, *given = node.args
        if head.key in ("o", "O") and len(given) == 1:
            return function(head.key, self.resolve(given[0], bound))
        arguments = tuple(self._index(argument, bound) for argument in given)
        indices = self._indices(head, bound) if self.has_indices(head, bound) else ()
        if found := self.defined(Signature(head.key, 0, len(given)), head, arguments) or self.defined(
            Signature(head.text, len(indices), len(given)), head, indices + arguments
        ):
            return found
        if (head.key, len(given)) in (("Gamma", 1), ("Gamma", 2), ("gamma", 2)):
            return self._gamma(head.key == "gamma", *arguments)
        if (
            head.text in PROBABILITY
            and len(indices) == len(given) == 1
            and self.subject
            and "transient" in self.subject.measures
        ):
            return self._transient(node, indices[0], given[0], bound)
        is_state = not any(
            part.kind == "number"
            and "." in part.text
            or part.kind == "name"
            and part.text not in _STATE_LETTERS
            and part.text not in bound
            or part.text == "'"
            for argument in given
            for part in argument.walk()
        )
        is_state &= not any(
            letter[0] in "zst'" and "#" in letter for argument in arguments for letter in free_letters(argument)
        )
        if (
            is_state
            and not head.label
            and Signature(head.key) not in self.names.definitions
            and (found := self._indexed(replace(head, written=""), arguments))
        ):
            return found
        if found := self._known_function(head, arguments, indices):
            return found
        scalar = self._name(head, bound)
        is_scalar = (
            scalar.kind == "defined"
            or (self.subject and scalar.text in self.subject.parameters)
            or head.key in bound
            or head.key in (*INDICES, "lambda", "mu", "rho")
        )
        if (
            len(given) == 1
            and is_scalar
            and not (
                given[0] == name("t")
                or bare(scalar).has("quantity")
                or self.subject
                and scalar.kind == "defined"
                and given[0].is_letter
                and free_letters(arguments[0]) <= free_letters(scalar)
            )
        ):
            return scalar * arguments[0]
        return self.unknown(node, indices + arguments)

    def _known_function(self, head: Node, arguments: tuple[Node, ...], indices: tuple[Node, ...]) -> Node | None:
        key = head.key
        if len(arguments) == 1 and (found := random_variables.distribution(self, head, arguments[0])):
            return found
        if head.text in ("B", "C", "E") and indices and len(arguments) == 1:  # E_c(a), E_{2,c}(a)
            key, arguments = "C" if indices[:-1] == (number(2),) else head.text, indices[-1:] + arguments
        signature = Signature(key, 0, len(arguments))
        meaning = self.read("call", signature)
        if meaning.startswith("erlang") and len(arguments) <= 2:
            load = arguments[1] if arguments[1:] else self.meant("load", name("a"))
            return load and self._erlang(meaning, arguments[0], load)
        if meaning == "generating" and len(arguments) == 1 and self.subject:
            state = variable(self.fresh("n"))
            return self.subject.over_states(state.text, quantity("p", state) * arguments[0] ** state)
        return self.defined(signature, head, arguments, meaning)

    def _gamma(self, is_lower: bool, order: Node, point: Node | None = None) -> Node:
        whole = function("factorial", order - 1)
        if point is None:
            return whole
        j, k = variable(self.fresh("j")), variable(self.fresh("k"))
        series = bind("sum", k.text, bind("product", j.text, point / (order + j), 1, k), 0, INFINITY)
        lower = point**order * function("exp", -point) / order * series
        return Node("defined", "", (lower if is_lower else whole - lower,))

    def _is_rho(self, tree: Node) -> bool:
        return tree.kind == "defined" and tree.text == "rho"

    def _erlang(self, meaning: str, servers: Node, load: Node) -> Node:
        if "lambda" in free_letters(servers) or "." in servers.text:
            servers, load = load, servers  # B(a, c)
        if self.subject and self.subject.servers.text in free_letters(load) and self._is_rho(load):
            load = load * servers  # C(c, ρ)
        k = variable(self.fresh("k"))
        last = load**servers / function("factorial", servers)
        if meaning.startswith("erlang_c"):
            last = last * servers / (servers - load)
        return Node(
            "defined", "", (last / (bind("sum", k.text, load**k / function("factorial", k), 0, servers - 1) + last),)
        )

    def _transient(self, node: Node, state: Node, time: Node, bound: Bound) -> Node:
        """p_n(t), and p_n(t + h) to first order."""
        if time == INFINITY:
            return quantity("p", state)
        now, *step = time.args if time.kind == "add" and len(time.args) == 2 else (time,)
        step = [name("Delta t") if part == name("d") * name("t") else part for part in step]
        if not (now.is_letter and now.text in ("t", "'", "tau") and all(part.key in _STEPS for part in step)):
            return self.unknown(node, (state, self.resolve(time, bound)))
        at = self.resolve(now, bound)
        value = quantity("transient", state, at)
        if not step:
            return value
        small = self._letter(step[0], bound) or variable(step[0].key)
        return Node("add", args=(value, small * quantity("transient_slope", state, at), function("o", small)))

    def _power(self, node: Node, bound: Bound) -> Node:
        base, exponent = node.args
        if base.is_letter and base.text in "LNW" and exponent in (name("q"), name("Q")):
            return self._name(Node("name", base.text, (exponent,), "q", f"{base.written}^q"), bound)
        below, above = self.resolve(base, bound), self._index(exponent, bound)
        if below == function("exp", 1):
            return function("exp", above)
        if above == number(2) and (root := bare(below)).kind == "pow" and root.args[1] == ONE / 2:
            return Node("defined", "", root.args[:1])
        return below**above

    def _series(self, node: Node, bound: Bound) -> Node:
        body, low, high = node.args
        letter = node.text
        if not letter:
            candidates = (
                free_letters(body)
                | {part.label for part in body.walk()}
                | {
                    letter
                    for part in body.walk()
                    if part.label
                    for index in part.args
                    for letter in free_letters(index)
                }
            ) & INDICES
            candidates -= {*bound, *(self.subject.parameters if self.subject else ())}
            if len(candidates) != 1:
                raise Undecided("cannot tell the index of the sum or product")
            letter = candidates.pop()
        if TRUE in (low, high):
            self.doubts.append("a sum or product does not give its bounds")
        if high == TRUE and node.kind == "sum" and self.subject and self.subject.birth:
            end = self.subject.capacity
        else:
            end = INFINITY if high == TRUE else self._index(high, bound)
        start = ZERO if low == TRUE else self._index(low, bound)
        depth, inner = self._depth, variable(self.fresh(letter))
        result = Node(node.kind, inner.text, (self.resolve(body, {**bound, letter: inner}), start, end))
        self._depth = depth
        return result

    def _varying(self, node: Node, bound: Bound) -> Node:
        body, point = node.args
        letter = node.text or self._only_letter(body, point, bound)
        point = self.resolve(name(letter) if point.kind == "dots" else point, bound)
        depth, varied, inner = self._depth, self._varied, variable(self.fresh(letter))
        self._varied = {**varied, letter: inner} if letter != "'" else varied
        inside = self.resolve(body, {**bound, letter: inner})
        self._depth, self._varied = depth, varied
        outer = self._name(name(letter), {}) if letter != "'" else inner
        tied = free_letters(outer) & set(self.subject.parameters if self.subject else ())
        if node.kind == "limit" and letter == "t" and point == INFINITY:
            inside = _settled(inside)
        if tied and inside.has("quantity"):
            if node.kind != "derivative":
                assert self.subject is not None
                # A finite chain's measures are continuous in its rates, and a queue with a bound that grows becomes
                # the queue without it.
                is_finite = self.subject.capacity != INFINITY or self.subject.chain
                if (letter not in self.subject.integers) if point == INFINITY else not is_finite:
                    raise Undecided(f"cannot follow a measure of the queue as {letter} changes")
                return Node("where", args=(self.resolve(body, bound), relation(outer, "=", point)))
            self.doubts.append(f"a measure of the queue stands in a derivative by {letter}")
        elif outer.kind == "defined" and free_letters(inside) & free_letters(outer):
            self.doubts.append(f"cannot tell what is held fixed as {letter} changes")
        return Node(node.kind, inner.text, (inside, point), node.label)

    def _only_letter(self, body: Node, point: Node, bound: Bound) -> str:
        letters = free_letters(body) - set(bound) - {"e", *INDICES, *_STATE_LETTERS - {"x", "s"}}
        own = {letter for letter in letters if self._name(name(letter), {}) == variable(letter)} - {
            "lambda",
            "mu",
            "theta",
            *free_letters(point),
        }
        if len(own or letters) != 1:
            raise Undecided("cannot tell which letter varies")
        return (own or letters).pop()


def _settled(node: Node) -> Node:
    """p_n(t) in the long run."""
    if node.kind == "quantity" and node.text.startswith("transient"):
        return quantity("p", node.args[0]) if node.text == "transient" else ZERO
    return node.map(_settled)
