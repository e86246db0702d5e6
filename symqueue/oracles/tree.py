"""The tree of a formula. Unlike SymPy's, it keeps what was written, and building one computes nothing.

| kind | text | args |
|---|---|---|
| number | the digits | |
| name | the letter | its indices; `label` is the subscript as plain text |
| call | | the name, then the arguments |
| words | the words | |
| add, mul, neg, div, pow, list | | the operands |
| function | exp, min, factorial, ... | the arguments |
| sum, product, integral | the bound letter | body, low, high |
| derivative, limit, at | the bound letter | body, point |
| cases | | value, condition, value, condition, ... |
| relation | the sign | left, right |
| and, or, not, true | | the conditions |
| mean, variance, probability | | the body, and the condition after a bar |
| unit | the unit | the amount |
| either | | the likelier reading of ambiguous typing, and the other |
| matrix | | its rows, as lists |
| dots, infinity | | |

Giving the names their meaning replaces name, call, words, mean, variance and probability by:

| kind | text | args |
|---|---|---|
| variable | a parameter, an index or a free letter | |
| quantity | a measure of the model | its indices |
| unknown | a name with no meaning here | its indices and arguments |
| where | | a measure, and the value of a parameter at which it is taken |
| defined | the author's name | what it stands for |
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

BINDERS = frozenset({"sum", "product", "integral", "derivative", "limit", "at"})
CALCULUS = ("sum", "product", "integral", "derivative", "limit")
MOMENTS = ("mean", "variance", "probability")
INDICES = frozenset("nkij")
PROBABILITY = frozenset({"p", "P", "pi", "Pi"})  # the letters of a state's probability

Kept = TypeVar("Kept")


class Undecided(Exception):
    """A formula cannot be read or judged. The message is for the author, and the code for programs."""

    def __init__(self, message: str, code: str = "undecided") -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, slots=True)
class Node:
    kind: str
    text: str = ""
    args: tuple["Node", ...] = ()
    label: str = ""
    written: str = field(default="", compare=False)  # the author's LaTeX for a name
    # Worked out on first use, since one tree is hashed and searched thousands of times.
    _hash: int | None = field(default=None, init=False, compare=False, repr=False)
    _kinds: frozenset[str] | None = field(default=None, init=False, compare=False, repr=False)
    _letters: frozenset[str] | None = field(default=None, init=False, compare=False, repr=False)

    def __hash__(self) -> int:
        return self._hash or self._keep("_hash", hash((self.kind, self.text, self.args, self.label)))

    def __reduce__(self) -> tuple:
        """Without the hash, which differs in another process."""
        return Node, (self.kind, self.text, self.args, self.label, self.written)

    def _keep(self, slot: str, value: Kept) -> Kept:
        object.__setattr__(self, slot, value)
        return value

    def walk(self) -> Iterator["Node"]:
        """This node and all below it."""
        stack = [self]
        while stack:
            yield (node := stack.pop())
            stack.extend(reversed(node.args))

    def has(self, *kinds: str) -> bool:
        found = self._kinds or self._keep("_kinds", frozenset(node.kind for node in self.walk()))
        return not found.isdisjoint(kinds)

    def with_args(self, *args: "Node") -> "Node":
        return Node(self.kind, self.text, args, self.label, self.written)

    def map(self, change: Callable[["Node"], "Node"]) -> "Node":
        return self.with_args(*map(change, self.args)) if self.args else self

    @property
    def key(self) -> str:
        """A name with its subscript, as in `L_q`."""
        return f"{self.text}_{self.label}" if self.label else self.text

    @property
    def is_letter(self) -> bool:
        return self.kind == "name" and not self.label

    def __add__(self, other: "Node | int") -> "Node":
        return Node("add", args=(self, _node(other)))

    def __sub__(self, other: "Node | int") -> "Node":
        return self + -_node(other)

    def __mul__(self, other: "Node | int") -> "Node":
        return Node("mul", args=(self, _node(other)))

    def __truediv__(self, other: "Node | int") -> "Node":
        return Node("div", args=(self, _node(other)))

    def __pow__(self, other: "Node | int") -> "Node":
        return Node("pow", args=(self, _node(other)))

    def __neg__(self) -> "Node":
        return Node("neg", args=(self,))


def _node(value: Node | int) -> Node:
    return value if isinstance(value, Node) else number(value)


def number(value: int | str) -> Node:
    text = str(value)
    return -Node("number", text[1:]) if text.startswith("-") else Node("number", text)


ZERO, ONE = number(0), number(1)
INFINITY, DOTS, TRUE = Node("infinity"), Node("dots"), Node("true")


def name(letter: str) -> Node:
    return Node("name", letter)


def variable(letter: str) -> Node:
    return Node("variable", letter)


def quantity(measure: str, *indices: Node | int) -> Node:
    return Node("quantity", measure, tuple(map(_node, indices)))


def function(which: str, *arguments: Node | int) -> Node:
    return Node("function", which, tuple(map(_node, arguments)))


def relation(left: Node | int, sign: str, right: Node | int) -> Node:
    return Node("relation", sign, (_node(left), _node(right)))


def cases(*parts: Node | int) -> Node:
    return Node("cases", args=tuple(map(_node, parts)))


def bind(kind: str, letter: str, body: Node, *bounds: Node | int) -> Node:
    return Node(kind, letter, (body, *map(_node, bounds)))


def joined(kind: str, parts: list[Node] | tuple[Node, ...]) -> Node:
    """The sum, product or conjunction of any number of parts."""
    if len(parts) == 1:
        return parts[0]
    return Node(kind, args=tuple(parts)) if parts else {"add": ZERO, "mul": ONE, "and": TRUE}[kind]


def factors(node: Node) -> list[Node]:
    return [factor for part in node.args for factor in factors(part)] if node.kind == "mul" else [node]


def bare(node: Node) -> Node:
    """What a defined name stands for."""
    while node.kind == "defined":
        node = node.args[0]
    return node


def free_letters(node: Node) -> set[str]:
    """The variables, or the plain letters, that no sum or integral binds."""
    if node.kind == "variable" or node.is_letter:
        return {node.text}
    if node._letters is not None:
        return set(node._letters)
    found = [free_letters(part) for part in node.args]
    if node.kind in BINDERS:
        found[0].discard(node.text)
    return set(node._keep("_letters", frozenset().union(*found)))


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """The tree with other trees for its free letters."""
    if node.kind == "variable" or node.is_letter:
        return values.get(node.text, node)
    if node.kind in BINDERS and node.text in values:
        inner = {letter: value for letter, value in values.items() if letter != node.text}
        return node.with_args(substitute(node.args[0], inner), *(substitute(part, values) for part in node.args[1:]))
    return node.map(lambda part: substitute(part, values))


def is_monomial(node: Node) -> bool:
    return not any(part.kind == "add" and part.args[1:] for part in node.walk())


def is_numeric(node: Node) -> bool:
    """Whether the tree is arithmetic on numbers alone."""
    has_name = any(part.kind == "name" and part.label for part in node.walk())
    return not (has_name or free_letters(node) or node.has("quantity", "unknown", "defined", "words", "call", *MOMENTS))


def squeezed(name: str) -> str:
    """The name as it is compared: mu1 is mu_1."""
    return name.replace(" ", "").replace("_", "")
