"""All that is in force at one place in a section."""

import re
from dataclasses import dataclass, replace

from symqueue.checker.interpret.context import Context, Fact
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.queries import Query
from symqueue.checker.parse.printing import latex
from symqueue.checker.resolve.names import Names
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import Node, Undecided, free_letters, relation


@dataclass
class Scope:
    names: Names
    context: Context
    judge: Judge
    is_stated: bool  # as for its section
    is_preamble: bool  # whether this comes before the first of the models that the document names

    @property
    def oracle(self) -> Oracle | None:
        return self.names.oracle

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.oracle.parameters if self.oracle else ()

    def change_oracle(self, oracle: Oracle | None) -> None:
        self.names = replace(self.names, oracle=oracle)

    def meaning(self, tree: Node | None) -> Node | None:
        """The tree with its names resolved; None if it has no meaning."""
        try:
            return tree and Resolver(self.names).side(tree)
        except Undecided:
            return None

    def holds(self, left: Node, right: Node) -> bool:
        """Whether the two are equal whatever the values."""
        return bool(self.judge.run(Query(relation(left, "=", right), (), self.oracle)).holds)

    def is_determined(self, tree: Node) -> bool:
        """Whether the values given so far fix the tree's value."""
        conditions = tuple(part for fact in self.context.values for part in fact.conditions)
        if not conditions or not free_letters(tree):
            return not free_letters(tree) and not tree.has("quantity", "unknown")
        return self.judge.run(Query(relation(tree, "=", tree), conditions, self.oracle)).is_constant

    def fact(self, links: list[WrittenLink], conditions: tuple[Node, ...], supposed: bool = True) -> Fact:
        """What these links of one chain state, here and now."""
        parts = [links[0].left.tree, *(link.right.tree for link in links)]
        signs = ["", *(f" {link.sign.text} " for link in links)]
        written = "".join(sign + latex(part) for sign, part in zip(signs, parts, strict=True) if part)
        return self.context.fact(conditions, _plain(written), links[0].sign.line, supposed)


def _plain(latex: str) -> str:
    latex = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", latex)
    return re.sub(r"\((\w+)\)", r"\1", re.sub(r"\\text\{(.*?)\}|\\", r"\1", latex))
