"""A whole side of a link, with all its names resolved."""

from symqueue.checker.resolve import binders, calls, random_variables
from symqueue.checker.resolve.resolver import Bound, NameResolver
from symqueue.oracles.tree import MOMENTS, Node

_RULES = {
    "call": calls.resolve,
    **dict.fromkeys(MOMENTS, random_variables.resolve),
    **dict.fromkeys(("sum", "product", "integral"), binders.series),
    **dict.fromkeys(("derivative", "limit", "at"), binders.varying),
}


class Resolver(NameResolver):
    def resolve(self, node: Node, bound: Bound) -> Node:
        if node.kind in _RULES:
            self._count(1)
            return _RULES[node.kind](self, node, bound)
        return super().resolve(calls.regrouped(self, node) if node.kind == "mul" else node, bound)
