"""A SymPy expression as a tree."""

import re
from collections.abc import Callable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symqueue.notation.letters import GREEK
from symqueue.oracles.tree import INFINITY, ONE, TRUE, Node, Undecided, bind, function, number, relation

_SIGNS = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_FUNCTIONS = {name: name for name in ("exp", "log", "factorial", "binomial", "floor")}
_FUNCTIONS |= {"Min": "min", "Max": "max", "Abs": "abs", "ceiling": "ceil"}
_KINDS = {"Add": "add", "Mul": "mul", "Pow": "pow", "And": "and", "Or": "or", "Not": "not"}
_BINDERS = {"Sum": "sum", "Product": "product", "Integral": "integral"}


def named(text: str, *indices: Node) -> Node:
    """The name that a symbol such as `L_q`, `p_0` or `lamda` would have if it were typed."""
    letter, _, label = re.sub(r"[\\{}]", "", text).partition("_")
    letter = {"lamda": "lambda", "lam": "lambda"}.get(letter, letter)
    letter = next((name for name, sign in GREEK.items() if sign == letter), letter)
    if not indices and re.fullmatch(r"[0-9]{1,9}|[A-Za-z]", label):
        indices = (number(label) if label.isdecimal() else Node("name", label),)
    written = "\\" * (letter in GREEK) + letter + (f"_{{{label}}}" if label else "")
    return Node("name", letter, indices, label, written)


def from_sympy(expr: Any, symbol: Callable[[str], Node] = named) -> Node:
    def tree(part: Any) -> Node:
        return from_sympy(part, symbol)

    kind = type(expr).__name__
    if expr.is_Symbol:
        return symbol(expr.name)
    if expr.is_Rational:
        return number(expr.p) if expr.q == 1 else number(expr.p) / number(expr.q)
    if expr.is_Float:
        return number(repr(float(expr)))
    if expr in (sympy.oo, sympy.E, sympy.true, sympy.false):
        return {sympy.oo: INFINITY, sympy.E: function("exp", 1), sympy.true: TRUE}.get(expr, Node("not", args=(TRUE,)))
    if expr.is_Relational:
        return relation(tree(expr.lhs), _SIGNS[expr.rel_op], tree(expr.rhs))
    if kind == "Pow" and expr.exp == -1:
        return ONE / tree(expr.base)
    if kind in _KINDS or kind in _FUNCTIONS:
        return Node(_KINDS.get(kind, "function"), _FUNCTIONS.get(kind, ""), tuple(map(tree, expr.args)))
    if kind == "Piecewise":
        return Node("cases", args=tuple(tree(part) for pair in expr.args for part in pair.args))
    if kind == "ITE":
        return tree(expr.to_nnf())
    if kind in _BINDERS and all(len(limit) == 3 for limit in expr.limits):
        result = tree(expr.function)
        for letter, low, high in expr.limits:
            result = bind(_BINDERS[kind], letter.name, result, tree(low), tree(high))
        return result
    if kind == "Derivative":
        result = tree(expr.expr)
        for letter in expr.variables:
            result = bind("derivative", tree(letter).key, result, tree(letter))
        return result
    if kind == "Limit":
        return bind("limit", tree(expr.args[1]).key, tree(expr.args[0]), tree(expr.args[2]))
    if kind == "Indexed":
        return named(f"{expr.base}_{','.join(map(str, expr.indices))}", *map(tree, expr.indices))
    if isinstance(expr, AppliedUndef):
        return Node("call", args=(named(kind), *map(tree, expr.args))) if expr.args else named(kind)
    raise Undecided(f"cannot read SymPy's {kind}")
