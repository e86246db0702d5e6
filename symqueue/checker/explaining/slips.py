"""The likely slip: the smallest usual change to the author's own formula that makes the link hold."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from flint import ctx

from symqueue.checker.deciding.links import Finding
from symqueue.checker.judging import numbers, rounding
from symqueue.checker.judging.evaluation import Evaluator
from symqueue.checker.judging.numbers import Diverges, Symbolic, Undefined
from symqueue.checker.judging.trial import Court, Witness
from symqueue.checker.meaning.resolver import Resolver
from symqueue.checker.reading.printing import latex
from symqueue.checker.reading.signs import LATEX
from symqueue.checker.reading.sympy_trees import named
from symqueue.checker.tree import (
    INFINITY,
    ONE,
    ZERO,
    Node,
    Undecided,
    factors,
    free_letters,
    function,
    is_numeric,
    joined,
    name,
    number,
)

Change = tuple[int, str, Node]  # how far-fetched it is, what went wrong, and the tree put right

_MOST_CHANGES, _MOST_TRIALS = 600, 12
_ADMITTED = named("lambda_eff")


def likely_slip(finding: Finding, court: Court) -> tuple[str, str] | None:
    """What went wrong, and the link put right."""
    link, trial, outcome = finding.link, finding.trial, finding.outcome
    assert trial is not None and outcome is not None and outcome.witness is not None
    if (
        link.sign.text not in "=≈"
        or link.left.tree is None
        or link.right.tree is None
        or rounding.stated_number(link.right.tree)
    ):
        return None
    sides = [link.left.tree, link.right.tree]
    changes = [
        (rank + (at == 0), words, at, tree)
        for at in (1, 0)
        for rank, words, tree in islice(_Changes(finding, sides).of(sides[at]), _MOST_CHANGES)
        if at or sides[0].kind not in ("name", "call", "mean", "number")
    ]
    tried = 0
    for _, words, at, tree in sorted(changes, key=lambda change: change[0]):
        try:
            resolved = rounding.in_units(Resolver(finding.names).side(tree), None)
        except Undecided:
            continue
        claim = trial.claim.with_args(*((trial.claim.args[0], resolved) if at else (resolved, trial.claim.args[1])))
        if claim.args[0] == claim.args[1] or not _may_hold(claim, outcome.witness):
            continue
        if court.run(replace(trial, claim=claim)).holds and (not is_numeric(claim) or "sign" in words):
            left, right = (sides[0], tree) if at else (tree, sides[1])
            return words, f"{latex(left)} {LATEX.get(link.sign.text, '=')} {latex(right)}"
        if (tried := tried + 1) == _MOST_TRIALS:
            break
    return None


def _may_hold(claim: Node, witness: Witness) -> bool:
    """A quick look at the one point where the link is known to fail."""
    if isinstance(witness.left, Symbolic) or isinstance(witness.right, Symbolic):
        at = {
            **witness.point,
            **{
                letter: type(witness.left if isinstance(witness.left, Symbolic) else witness.right).small()
                for node in claim.walk()
                if node.text == "o"
                for letter in free_letters(node)
            },
        }
    else:
        at = dict(witness.point)
    if not free_letters(claim) <= set(at) or (claim.has("quantity") and witness.world is None):
        return False
    try:
        with ctx.workprec(numbers.PRECISION):
            gap = Evaluator(witness.world, steps=3_000).value(claim.args[0] - claim.args[1], at)
            return not any(value > 0 or value < 0 for value in getattr(gap, "coefficients", [gap]))
    except (Undecided, Undefined, Diverges):
        return False


class _Changes:
    def __init__(self, finding: Finding, sides: list[Node]) -> None:
        subject = finding.names.subject
        self.names = list(
            dict.fromkeys(node for side in sides for node in side.walk() if node.is_letter and node.text != "e")
        )[:8]
        self.servers = name(subject.servers.text) if subject and subject.servers.kind == "variable" else None
        self.loses = bool(subject and subject.capacity != INFINITY)
        self.indices = [letter for letter in self.names if letter.text in "nkijcKN"]
        rho = next((letter for letter in self.names if letter.text == "rho"), None)
        rates = [name("mu"), name("lambda")] if subject and subject.arrival else []
        self.factors = list(
            dict.fromkeys([*self.names, *rates, number(2), *filter(None, [self.servers, rho and ONE - rho])])
        )
        self.factors += [function("factorial", letter) for letter in self.indices] + ([named("p_0")] if subject else [])
        probability = next(
            (node for side in sides for node in side.walk() if node.text in ("P", "pi") and node.args), None
        )
        if probability:
            self.factors[-1] = Node("name", probability.text, (ZERO,), "0", probability.written)

    def of(self, side: Node) -> Iterator[Change]:
        if not is_numeric(side):
            yield 1, "a reciprocal is missing", _inverse(side)
        for factor in self.factors:
            yield 2, f"a factor {latex(factor)} is missing", _times(side, factor)
            yield (
                2,
                f"a division by {latex(factor)} is missing",
                _inverse(_times(_inverse(side), factor)) if side.kind == "div" else side / factor,
            )
        yield from self._within(side)

    def _within(self, node: Node) -> Iterator[Change]:
        yield from self._here(node)
        for at, part in enumerate(node.args[:1] if node.kind == "either" else node.args if node.kind != "name" else ()):
            for rank, words, changed in self._within(part):
                yield rank, words, node.with_args(*node.args[:at], changed, *node.args[at + 1 :])

    def _here(self, node: Node) -> Iterator[Change]:
        parts = node.args
        if node.key == "lambda" and self.loses:
            yield 0, "lambda stands where the rate of admitted arrivals should", _ADMITTED
        if node.key == "rho" and self.servers:
            yield (
                0,
                f"this is the other rho: the formula needs lambda/mu, not lambda/({self.servers.text} mu)",
                self.servers * node,
            )
            yield (
                0,
                f"this is the other rho: the formula needs lambda/({self.servers.text} mu), not lambda/mu",
                node / self.servers,
            )
        if node.is_letter:
            yield from (
                (1, f"the exponent {latex(power)} of {latex(node)} is missing", node**power)
                for power in (number(2), *self.indices)
                if power != node
            )
            yield from ((3, f"{latex(node)} stands for {latex(other)}", other) for other in self.names if other != node)
            if node in self.indices:
                yield 1, f"the factorial of {node.text} is missing", function("factorial", node)
                yield from ((3, f"{node.text} is off by one", _stepped(node, step)) for step in (1, -1))
            if node.key == "mu" and self.servers:
                yield 1, f"a factor {self.servers.text} is missing: all servers work at once", self.servers * node
        if (
            node.kind == "name"
            and len(parts) == 1
            and (not node.label.isalpha() or parts[0] in self.indices or node.text in ("p", "P", "pi"))
        ):
            yield from (
                (
                    1,
                    f"the index of {latex(node)} is off by one",
                    Node("name", node.text, (_stepped(parts[0], step),), "+", node.written),
                )
                for step in (1, -1)
            )
        if node.kind == "name" and node.key in ("L", "W", "L_q", "W_q"):
            other = named(node.text if node.label else f"{node.text}_q")
            yield 1, f"{node.key} stands for {other.key}", other
        if node.kind == "pow":
            yield from (
                (
                    1,
                    f"the exponent of {latex(parts[0])} is off by one",
                    parts[0] if _stepped(parts[1], step) == ONE else parts[0] ** _stepped(parts[1], step),
                )
                for step in (1, -1)
            )
        if node.kind in ("sum", "product"):
            for at, which in ((1, "lower"), (2, "upper")):
                for step in (1, -1) if parts[at].kind not in ("infinity", "true") else ():
                    yield (
                        1,
                        f"the {which} bound of the {node.kind} is off by one",
                        node.with_args(*parts[:at], _stepped(parts[at], step), *parts[at + 1 :]),
                    )
        if node.kind == "add" and parts[1:]:
            for at, part in enumerate(parts):
                yield (
                    1,
                    f"the sign of {latex(part.args[0] if part.kind == 'neg' else part)} is wrong",
                    node.with_args(*parts[:at], part.args[0] if part.kind == "neg" else -part, *parts[at + 1 :]),
                )
            if len(parts) == 2 and parts[1].kind == "neg":
                yield 1, f"the sign of {latex(node)} is wrong", parts[1].args[0] - parts[0]
            yield 1, f"the exponent 2 of ({latex(node)}) is missing", node**2
            for at, part in enumerate(parts):
                for factor in self.factors if part.kind != "neg" else ():
                    yield (
                        4,
                        f"a factor {latex(factor)} is missing from {latex(part)}",
                        node.with_args(*parts[:at], _times(part, factor), *parts[at + 1 :]),
                    )
        if node.kind == "div":
            yield 1, "a fraction is upside down", _inverse(node)
        if node.kind == "mul":
            yield from (
                (2, f"the factor {latex(part)} is too much", joined("mul", parts[:at] + parts[at + 1 :]))
                for at, part in enumerate(parts)
            )
        if node.kind == "number" and node.text.isdecimal() and len(node.text) < 3:
            yield from ((4, f"the number {node.text} is off by one", _stepped(node, step)) for step in (1, -1))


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
    return node.args[0] if node.kind == "pow" and node.args[1] == number(-1) else ONE / node


def _times(node: Node, factor: Node) -> Node:
    if node.kind == "div":
        return _times(node.args[0], factor) / node.args[1]
    return (
        factor if node == ONE else joined("mul", [*factors(node), factor] if factor.label else [factor, *factors(node)])
    )
