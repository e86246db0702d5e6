"""One link of a chain, with the hints at its place."""

import re
from dataclasses import dataclass
from functools import cached_property

from symqueue.checker.hints.records import Spot
from symqueue.checker.hints.words import Words
from symqueue.checker.interpret.interpretation import Fact
from symqueue.checker.parse.chains import Side
from symqueue.checker.parse.printing import latex
from symqueue.checker.parse.tokens import Token
from symqueue.oracles.tree import Node


@dataclass(frozen=True, eq=False)
class WrittenLink:
    left: Side
    sign: Token
    right: Side
    head: Side  # the first side of its chain
    spot: Spot
    later: tuple[Side, ...] = ()  # the rest of its chain
    leftover: str = ""  # mathematics beside it that may be more of one of its sides
    is_resumed: bool = False  # whether its left side is the end of an earlier formula, with words between
    conditions: tuple[Node, ...] = ()  # stated with it, and resolved

    @property
    def key(self) -> int:
        """The same in every walk, though each makes its own links."""
        return id(self.sign)

    @property
    def is_first(self) -> bool:
        return self.left is self.head

    @property
    def is_alone(self) -> bool:
        return self.is_first and not self.later

    @property
    def is_inline(self) -> bool:
        return self.spot.passage.kind == "inline"

    @property
    def words(self) -> Words:
        return self.spot.words

    @cached_property
    def written(self) -> list[Node]:
        """All the nodes of both sides, as the author wrote them."""
        return [node for side in (self.left, self.right) if side.tree for node in side.tree.walk()]

    @property
    def symbols(self) -> set[str]:
        """The letters and numbers that the author wrote, without their subscripts."""
        return {node.text for node in self.written}


def fact_in(links: list[WrittenLink], conditions: tuple[Node, ...], is_supposed: bool = True) -> Fact:
    """What these links of one chain state."""
    first = links[0]
    parts = [first.left.tree, *(link.right.tree for link in links)]
    signs = ["", *(f" {link.sign.text} " for link in links)]
    written = "".join(sign + latex(part) for sign, part in zip(signs, parts, strict=True) if part)
    written = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", written)
    written = re.sub(r"\((\w+)\)", r"\1", re.sub(r"\\text\{(.*?)\}|\\", r"\1", written))
    return Fact(conditions, written, first.sign.line, first.spot.place, is_supposed, first.spot.is_lead_in)
