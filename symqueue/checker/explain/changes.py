"""The usual slips, each as the change to a formula that would undo it."""

from collections.abc import Iterator
from dataclasses import replace

from symqueue.checker.parse.printing import latex
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.sympy_trees import named
from symqueue.oracles.tree import (
    INFINITY,
    ONE,
    PROBABILITY,
    ZERO,
    Node,
    factors,
    function,
    is_numeric,
    joined,
    name,
    number,
)

Change = tuple[int, str, Node]  # how far-fetched it is, what went wrong, and the tree put right

_ADMITTED = replace(named("lambda_eff"), written=r"\lambda_{\mathrm{eff}}")
_STEPS = (1, -1)


class Changes:
    def __init__(self, oracle: Oracle | None, written: list[Node]) -> None:
        self.letters = list(dict.fromkeys(node for node in written if node.is_letter and node.text != "e"))[:8]
        indices = (part for node in written if node.label for index in node.args for part in index.walk())
        self.counts = list(dict.fromkeys(node for node in (*self.letters, *indices) if node.key in tuple("nkijcKN")))
        self.servers = name(oracle.servers.text) if oracle and oracle.servers.kind == "variable" else None
        self.loses = oracle is not None and oracle.capacity != INFINITY
        self.factors = [*self.letters, number(2), *(function("factorial", count) for count in self.counts)]
        if oracle and oracle.arrival:
            state = next((node for node in written if node.text in PROBABILITY and node.args), named("p_0"))
            self.factors += [name("mu"), name("lambda"), replace(state, kind="name", args=(ZERO,), label="0")]
        if name("rho") in self.letters:
            self.factors += [ONE - name("rho"), *(name("rho") ** count for count in self.counts)]
        self.factors = list(dict.fromkeys([*self.factors, *filter(None, [self.servers])]))

    def of(self, side: Node) -> Iterator[Change]:
        if not is_numeric(side):
            yield 1, "a reciprocal is missing", _inverse(side)
            yield from self._other_rho(side)
        for factor in self.factors:
            yield 2, f"a factor {_said(factor)} is missing", _times(side, factor)
            yield 2, f"a division by {_said(factor)} is missing", _over(side, factor)
        yield from self._within(side)

    def _other_rho(self, node: Node) -> Iterator[Change]:
        def changed(part: Node, rho: Node) -> Node:
            return rho if part == name("rho") else part.map(lambda inner: changed(inner, rho))

        if self.servers and name("rho") in node.walk():
            each = f"lambda/({self.servers.text} mu)"
            yield 0, f"the other rho: it should be lambda/mu, not {each}", changed(node, self.servers * name("rho"))
            yield 0, f"the other rho: it should be {each}, not lambda/mu", changed(node, name("rho") / self.servers)

    def _within(self, node: Node) -> Iterator[Change]:
        if node.kind == "name":
            yield from self._of_name(node)
            return
        yield from self._of_sum(node) if node.kind == "add" else self._of_operation(node)
        for at, part in enumerate(node.args[:1] if node.kind == "either" else node.args):
            yield from ((rank, words, _with(node, at, changed)) for rank, words, changed in self._within(part))

    def _of_name(self, node: Node) -> Iterator[Change]:
        said = _said(node)
        if node.key == "lambda" and self.loses:
            yield 0, "lambda stands where the rate of admitted arrivals should", _ADMITTED
        if node.key == "mu" and self.servers:
            yield 1, f"a factor {self.servers.text} is missing: all servers work at once", self.servers * node
        yield from self._other_rho(node)
        if node.key in ("L", "W", "L_q", "W_q"):
            other = named(node.text if node.label else f"{node.text}_q")
            yield 1, f"{said} stands for {other.key}", other
        if node.is_letter:
            powers = (power for power in (number(2), *self.counts) if power != node)
            yield from ((1, f"the exponent {_said(power)} of {said} is missing", node**power) for power in powers)
            yield from ((3, f"{said} stands for {_said(other)}", other) for other in self.letters if other != node)
        if node in self.counts:
            yield 1, f"the factorial of {said} is missing", function("factorial", node)
            yield from ((3, f"{said} is off by one", _stepped(node, step)) for step in _STEPS)
        if len(node.args) == 1 and (not node.label.isalpha() or node.args[0] in self.counts):
            for step in _STEPS:
                yield (
                    1,
                    f"the index of {said} is off by one",
                    replace(node, args=(_stepped(*node.args, step),), label="+"),
                )

    def _of_sum(self, node: Node) -> Iterator[Change]:
        parts = node.args
        if len(parts) == 2 and parts[1].kind == "neg":
            yield 1, f"the sign of {_said(node)} is wrong", parts[1].args[0] - parts[0]
        yield 1, f"the exponent 2 of ({_said(node)}) is missing", node**2
        for at, part in enumerate(parts if parts[1:] else ()):
            opposite = part.args[0] if part.kind == "neg" else -part
            yield (
                1,
                f"the sign of {_said(opposite if part.kind == 'neg' else part)} is wrong",
                _with(node, at, opposite),
            )
            for factor in self.factors if part.kind != "neg" else ():
                yield (
                    4,
                    f"a factor {_said(factor)} is missing from {_said(part)}",
                    _with(node, at, _times(part, factor)),
                )

    def _of_operation(self, node: Node) -> Iterator[Change]:
        parts = node.args
        if node.kind == "pow":
            for exponent in (_stepped(parts[1], step) for step in _STEPS):
                yield (
                    1,
                    f"the exponent of {_said(parts[0])} is off by one",
                    parts[0] if exponent == ONE else parts[0] ** exponent,
                )
        elif node.kind in ("sum", "product"):
            for at, which in ((1, "lower"), (2, "upper")):
                for step in _STEPS if parts[at].kind not in ("infinity", "true") else ():
                    yield (
                        1,
                        f"the {which} bound of the {node.kind} is off by one",
                        _with(node, at, _stepped(parts[at], step)),
                    )
        elif node.kind == "div":
            yield 1, "a fraction is upside down", _inverse(node)
        elif node.kind == "mul":
            for at, part in enumerate(parts):
                yield 2, f"the factor {_said(part)} does not belong", joined("mul", parts[:at] + parts[at + 1 :])
        elif node.kind == "number" and node.text.isdecimal() and len(node.text) < 3:
            yield from ((4, f"the number {node.text} is off by one", _stepped(node, step)) for step in _STEPS)


def _said(node: Node) -> str:
    text = latex(node)
    return text if "{" in text else text.replace("\\", "")


def _with(node: Node, at: int, part: Node) -> Node:
    return node.with_args(*node.args[:at], part, *node.args[at + 1 :])


def _stepped(node: Node, step: int) -> Node:
    """The tree plus one or minus one, with its constant term put together."""
    *rest, last = node.args if node.kind == "add" else (node,)
    digits = last.args[0] if last.kind == "neg" else last
    if not (digits.kind == "number" and digits.text.isdecimal()):
        return Node("add", args=(*rest, last, number(step)))
    total = int(digits.text) * (-1 if last.kind == "neg" else 1) + step
    return joined("add", [*rest, *[number(total)] * bool(total)])


def _inverse(node: Node) -> Node:
    if node.kind == "div":
        return node.args[1] if node.args[0] == ONE else node.args[1] / node.args[0]
    if node.kind == "pow" and node.args[1] == number(-1):
        return node.args[0]
    return node**-1 if node.has("div") else ONE / node


def _times(node: Node, factor: Node) -> Node:
    if node.kind == "div":
        return _times(node.args[0], factor) / node.args[1]
    is_last = bool(factor.label) or factor.kind == "pow"
    return factor if node == ONE else joined("mul", [*factors(node), factor] if is_last else [factor, *factors(node)])


def _over(node: Node, factor: Node) -> Node:
    first, *others = factors(node)
    if first.kind == "div":
        return joined("mul", [first.args[0] / _times(first.args[1], factor), *others])
    return node / factor
