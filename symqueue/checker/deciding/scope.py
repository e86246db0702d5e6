"""All that is in force at one place in a section."""

import re
from dataclasses import dataclass, replace

from symqueue.checker.deciding.links import Link
from symqueue.checker.judging.court import Court
from symqueue.checker.judging.subjects import Subject
from symqueue.checker.judging.trial import Trial
from symqueue.checker.meaning.context import Context, Fact
from symqueue.checker.meaning.names import Names
from symqueue.checker.meaning.resolver import Resolver
from symqueue.checker.reading.printing import latex
from symqueue.checker.tree import Node, Undecided, free_letters, relation


@dataclass
class Scope:
    names: Names
    context: Context
    court: Court
    is_stated: bool  # as for its section
    is_preamble: bool  # whether this comes before the first of the models that the document names

    @property
    def subject(self) -> Subject | None:
        return self.names.subject

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.subject.parameters if self.subject else ()

    def change_subject(self, subject: Subject | None) -> None:
        self.names = replace(self.names, subject=subject)

    def meaning(self, tree: Node | None) -> Node | None:
        """The tree with its names resolved; None if it has no meaning."""
        try:
            return tree and Resolver(self.names).side(tree)
        except Undecided:
            return None

    def holds(self, left: Node, right: Node) -> bool:
        """Whether the two are equal whatever the values."""
        return bool(self.court.run(Trial(relation(left, "=", right), (), self.subject)).holds)

    def is_determined(self, tree: Node) -> bool:
        """Whether the values given so far fix the tree's value."""
        conditions = tuple(part for fact in self.context.values for part in fact.conditions)
        if not conditions or not free_letters(tree):
            return not free_letters(tree) and not tree.has("quantity", "unknown")
        return self.court.run(Trial(relation(tree, "=", tree), conditions, self.subject)).is_constant

    def fact(self, links: list[Link], conditions: tuple[Node, ...], supposed: bool = True) -> Fact:
        """What these links of one chain state, here and now."""
        parts = [links[0].left.tree, *(link.right.tree for link in links)]
        signs = ["", *(f" {link.sign.text} " for link in links)]
        written = "".join(sign + latex(part) for sign, part in zip(signs, parts, strict=True) if part)
        return self.context.fact(conditions, _plain(written), links[0].sign.line, supposed)


def _plain(latex: str) -> str:
    latex = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", latex)
    return re.sub(r"\((\w+)\)", r"\1", re.sub(r"\\text\{(.*?)\}|\\", r"\1", latex))
