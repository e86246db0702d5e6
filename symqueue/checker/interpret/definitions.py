"""The links that give a name its meaning."""

from contextlib import suppress
from dataclasses import replace

from symqueue.checker.interpret.links import Finding, WrittenLink
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.judge import rounding
from symqueue.checker.parse.chains import Side
from symqueue.checker.parse.signs import EQUALITIES
from symqueue.checker.resolve.names import Definition, Label, Reading, Signature, definition_of
from symqueue.checker.resolve.sides import Resolver
from symqueue.checker.resolve.vocabulary import INHERITED
from symqueue.oracles.tree import (
    CALCULUS,
    MOMENTS,
    PROBABILITY,
    ZERO,
    Node,
    Undecided,
    bare,
    free_letters,
    is_monomial,
    is_numeric,
)

_NICKNAMES = {"rho", "load", "service_variation", "one"}  # meanings that only stand in for a missing definition
_LOOSE = {"T", "R", "U", "N"}  # usual names that authors also take for constants of their own
_VECTOR_LAWS = {
    f"{vector}{times}{law}" for vector in ("p", "P", "pi") for times in ("", "*") for law in ("Q=0", "1=1", "e=1")
}


def introduces(link: WrittenLink, scope: Scope) -> bool:
    """Define the link's name if it has no meaning yet, or only one that stood in for a definition."""
    sign = link.sign.text
    if sign not in EQUALITIES:
        return False
    orders = [(link.left, link.right)] * link.is_first + [(link.right, link.left)]
    for named, other in reversed(orders) if sign == "≕" else orders:
        found = _definition(named, other, link, scope)
        is_explicit = sign == "≔≕"[named is link.right]
        if found and (is_explicit or found[0] not in scope.names.definitions) and _is_free(named, other, link, scope):
            _define(found, scope)
            return True
    return False


def is_undefined(link: WrittenLink, scope: Scope) -> bool:
    return link.left.tree is not None and Signature(link.left.tree.key) not in scope.names.definitions


def _is_free(named: Side, other: Side, link: WrittenLink, scope: Scope) -> bool:
    """Whether the side is a name that the other side may define."""
    assert named.tree is not None and other.tree is not None
    tree = named.tree.args[0] if named.tree.kind == "pow" else named.tree
    meaning, body = scope.meaning(tree), scope.meaning(other.tree)
    if meaning is None or body is None or (meaning.kind == "variable" and meaning.text in free_letters(body)):
        return False
    is_explicit = link.sign.text in "≔≕"
    is_new = meaning.kind == "unknown" or (meaning.kind == "variable" and meaning.text not in scope.parameters)
    if is_explicit:
        return is_new or meaning.label in _NICKNAMES
    if tree.kind in MOMENTS or (tree.key in ("lambda", "mu") and is_numeric(body)):
        return False
    if not scope.oracle and tree.text in (*PROBABILITY, "L", "W") and not scope.context.says("defines", 40):
        return False  # a claim about a queue that has not been named
    if named is link.right:
        return is_new and tree.kind == "name" and body.kind not in ("variable", "unknown") and not is_numeric(body)
    return is_new or (meaning.label in _NICKNAMES and not is_numeric(body) and not body.has("quantity"))


def redefines(link: WrittenLink, finding: Finding, scope: Scope) -> bool:
    """Take a link that does not hold as a new definition, where the author says or shows that it is one."""
    found = _definition(link.left, link.right, link, scope) if link.is_first and link.sign.text in "=≔" else None
    meaning, body = scope.meaning(link.left.tree), scope.meaning(link.right.tree)
    if not (found and meaning and body and link.left.tree):
        return False
    signature, new = found
    is_plain = is_monomial(new.body) and not body.has("quantity", *CALCULUS)
    if link.sign.text == "≔":
        is_new = bare(meaning).kind != "variable"
    elif old := scope.names.definitions.get(signature):
        is_new = not old.is_directive and _replaces(signature, old, new, is_plain, scope)
        was_measure = meaning.has("quantity") and not scope.context.says("defines", 60)
        found = signature, replace(new, may_restate=old if was_measure else None)
    else:
        was_inherited = any(one.meaning == INHERITED and one.key == signature.key for one in finding.readings.values())
        is_new = (was_inherited and not is_numeric(body)) or _is_own_name(link.left.tree, new, is_plain, link, scope)
    if is_new:
        _define(found, scope)
    return is_new


def _replaces(signature: Signature, old: Definition, new: Definition, is_plain: bool, scope: Scope) -> bool:
    """Whether a second `S = ...` gives S a new meaning, and does not work out the first."""
    context = scope.context
    if is_numeric(new.body):
        return is_numeric(old.body)
    if context.says("defines", 60) or is_numeric(old.body) or any(old.block < block for _, block in context.headings):
        return True
    was = scope.meaning(old.body)
    if signature.key == "rho":
        now = scope.meaning(new.body)
        return is_plain and old.block != new.block and now is not None and {"lambda", "mu"} <= free_letters(now)
    is_other_ratio = is_plain and was is not None and not was.has("quantity", *CALCULUS)
    return is_other_ratio or (old.body.kind == new.body.kind == "sum" and old.block != new.block)


def _is_own_name(tree: Node, new: Definition, is_plain: bool, link: WrittenLink, scope: Scope) -> bool:
    """Whether the author has taken a usual name for something else."""
    if tree.text in PROBABILITY and new.letters:  # π_n, in terms of p_n, for what an arrival finds
        others = {node.text.lower() for node in new.body.walk() if node.args and node.text in PROBABILITY}
        return bool(others) and tree.text.lower() not in others
    if tree.text in ("lambda", "mu") and tree.label in ("1", "2", "3"):  # the rates of two streams or servers
        return is_numeric(new.body) or (link.is_inline and scope.context.says("defines"))
    is_constant = scope.context.says("defines", 40) or (tree.key in "TR" and not is_numeric(new.body))
    return tree.key in _LOOSE and is_plain and is_constant


def _definition(named: Side, other: Side, link: WrittenLink, scope: Scope) -> tuple[Signature, Definition] | None:
    if named.tree is None or other.tree is None:
        return None
    return definition_of(named.tree, other.tree, scope.parameters, link.sign.line, scope.context.block)


def _define(found: tuple[Signature, Definition], scope: Scope) -> None:
    scope.context.time_unit = scope.context.time_unit or rounding.time_unit(found[1].body)
    scope.names = scope.names.defining(*found)


def is_convention(link: WrittenLink, scope: Scope) -> bool:
    """Whether the link says what Q, π, the steady state, or a name put in words is. It binds nothing new."""
    left, right = link.left.tree, link.right.tree
    if link.sign.text not in "=≔≈" or not link.is_first:
        return False
    if left is None:
        return link.is_inline and not link.left.tokens and right is not None and link.sign.text != "≈"
    if right is None:
        texts = [token.text for token in link.right.tokens]
        is_matrix = texts[:1] == ["\\bordermatrix"] or (left.key == "Q" and "&" in texts)
        return left.kind in ("name", "call") and (is_matrix or (not texts and link.is_inline))
    if left.kind in ("name", "call"):
        words = right.args[0] if right.kind in MOMENTS else right
        is_in_words = words.kind == "words" and not words.args
        return right.kind == "matrix" or (is_in_words and (scope.meaning(right) or right).kind == "unknown")
    if left.kind == "derivative" and left.text in ("t", "'") and right == ZERO:
        body = left.args[0]
        return (body.args[0] if body.kind == "call" else body).text in PROBABILITY
    tokens = (*link.left.tokens, link.sign, *link.right.tokens)
    return "".join(token.text.lstrip("\\") for token in tokens if token.text not in ("\\,", "{", "}")) in _VECTOR_LAWS


def readings_of(link: WrittenLink, resolver: Resolver) -> dict[Label, Reading]:
    """The readings of the link's first side. Under another, the link may be a claim."""
    with suppress(Undecided):
        resolver.side(link.left.tree or ZERO)
    return resolver.readings
