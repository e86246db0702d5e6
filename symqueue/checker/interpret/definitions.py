"""The links that give a name its meaning."""

import re
from dataclasses import replace

from symqueue.checker.hints.words import Within
from symqueue.checker.interpret.findings import Finding
from symqueue.checker.interpret.interpretation import RATES, Interpretation
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge import rounding
from symqueue.checker.parse.chains import Side
from symqueue.checker.parse.signs import EQUALITIES
from symqueue.checker.resolve.names import Definition, Signature, definition_of
from symqueue.checker.resolve.vocabulary import INHERITED, STATE_LETTERS
from symqueue.oracles.tree import (
    CALCULUS,
    INDICES,
    MOMENTS,
    PROBABILITY,
    ZERO,
    Node,
    bare,
    factors,
    free_letters,
    is_monomial,
    is_numeric,
    joined,
    name,
)

_NICKNAMES = {"rho", "load", "service_variation", "one"}  # meanings that only stand in for a missing definition
_LOOSE = {"T", "R", "U", "N"}  # usual names that authors also take for constants of their own
_VECTOR_LAW = re.compile(r"(p|P|pi)\*?(Q=0|1=1|e=1)")


def introduced(link: WrittenLink, reading: Interpretation) -> Interpretation | None:
    """With the link's name defined, if it had no meaning yet, or only one that stood in for a definition."""
    sign = link.sign.text
    if sign not in EQUALITIES:
        return None
    orders = [(link.left, link.right), (link.right, link.left)] if link.is_first else [(link.right, link.left)]
    if sign == "≕":
        orders.reverse()
    for named, other in orders:
        found = _definition(named, other, link, reading)
        if found is None:
            continue
        signature, definition = found
        is_explicit = sign == ("≕" if named is link.right else "≔")
        if (is_explicit or signature not in reading.names.definitions) and _is_free(named, other, link, reading):
            is_presumed = named is link.left and is_reserved(link)
            return _defining(reading, signature, replace(definition, is_presumed=is_presumed))
    return None


def is_reserved(link: WrittenLink) -> bool:
    """Whether the left side is a probability or a mean, for which a formula is a claim unless the words say "let"."""
    tree = link.left.tree
    head = tree.args[0] if tree and tree.kind == "call" else tree
    if head is None or link.sign.text != "=" or link.words.say("defines", Within.CLAUSE):
        return False
    is_probability = head.text in PROBABILITY and (bool(head.label) or head is not tree)
    is_described = link.right.tree is not None and link.right.tree.kind in (*MOMENTS, "limit")
    return (is_probability or head.text in ("L", "W")) and not is_described


def _is_free(named: Side, other: Side, link: WrittenLink, reading: Interpretation) -> bool:
    """Whether the side is a name that the other side may define."""
    assert named.tree is not None
    tree = named.tree.args[0] if named.tree.kind == "pow" else named.tree
    meaning, body = reading.meaning(tree), reading.meaning(other.tree)
    if meaning is None or body is None or body.kind == "matrix":
        return False
    if meaning.kind == "variable" and meaning.text in free_letters(body):
        return False
    is_new = meaning.kind == "unknown" or (meaning.kind == "variable" and meaning.text not in reading.parameters)
    if link.sign.text in "≔≕":
        return is_new or meaning.label in _NICKNAMES
    if tree.kind in MOMENTS or (tree.key in RATES and is_numeric(body)):
        return False
    if named is link.right:
        return is_new and tree.kind == "name" and body.kind not in ("variable", "unknown") and not is_numeric(body)
    return is_new or (meaning.label in _NICKNAMES and not is_numeric(body) and not body.has("quantity"))


def redefined(finding: Finding) -> Interpretation | None:
    """With a link that does not hold as a new definition, where the author says or shows that it is one."""
    link, reading = finding.link, finding.interpretation
    is_given_a_number = link.right.tree is not None and is_numeric(link.right.tree)  # as u_7 is in u_4 = u_7 = 0
    may_define = (link.is_first or is_given_a_number) and link.sign.text in "=≔"
    found = _definition(link.left, link.right, link, reading) if may_define else None
    meaning, body = reading.meaning(link.left.tree), reading.meaning(link.right.tree)
    if not (found and meaning and body and link.left.tree):
        return None
    signature, new = found
    is_plain = is_monomial(new.body) and not body.has("quantity", *CALCULUS)
    old = reading.names.definitions.get(signature)
    if link.sign.text == "≔":
        is_new = bare(meaning).kind != "variable"
    elif old:
        is_new = not old.is_directive and (old.is_presumed or _replaces(signature, old, new, is_plain, link, reading))
    else:
        is_new = (is_restated(finding) and not is_numeric(body)) or _is_own_name(link.left.tree, new, is_plain, link)
    is_presumed = is_reserved(link) and (old is None or old.is_presumed)
    is_special = old is not None and meaning.has("quantity") and not link.words.say("defines", Within.LONG_CLAUSE)
    new = replace(new, replaced=old if is_special else None, is_presumed=is_presumed)
    return _defining(reading, signature, new) if is_new else None


def is_restated(finding: Finding) -> bool:
    """Whether the left side is a name that only an earlier model or example has defined."""
    link, left = finding.link, finding.link.left.tree
    if left is None or not link.is_first or link.sign.text not in "=≔":
        return False
    return any(one.meaning == INHERITED and one.key == left.key for one in finding.readings.values())


def _replaces(
    signature: Signature, old: Definition, new: Definition, is_plain: bool, link: WrittenLink, reading: Interpretation
) -> bool:
    """Whether a second `S = ...` gives S a new meaning, and does not work out the first."""
    if is_numeric(new.body):
        return is_numeric(old.body) or (old.body.kind == "name" and old.line == new.line)
    if link.words.say("defines", Within.LONG_CLAUSE) or is_numeric(old.body) or old.scope != new.scope:
        return True
    was, now = reading.meaning(old.body), reading.meaning(new.body)
    if signature.key == "rho":
        return is_plain and old.block != new.block and now is not None and free_letters(now) >= RATES
    is_other_ratio = is_plain and was is not None and not was.has("quantity", *CALCULUS)
    return is_other_ratio or (old.body.kind == new.body.kind == "sum" and old.block != new.block)


def _is_own_name(tree: Node, new: Definition, is_plain: bool, link: WrittenLink) -> bool:
    """Whether the author has taken a usual name for something else."""
    if tree.text in PROBABILITY and new.letters:  # π_n, in terms of p_n, for what an arrival finds
        others = {node.text.lower() for node in new.body.walk() if node.args and node.text in PROBABILITY}
        return bool(others) and tree.text.lower() not in others
    letters = free_letters(new.body)
    if tree.key == "N" and letters and letters <= STATE_LETTERS and not new.body.has("div", "pow", "mul"):
        return True  # N = K - c
    is_constant = link.words.say("defines", Within.CLAUSE) or (tree.key in "TR" and not is_numeric(new.body))
    return tree.key in _LOOSE and is_plain and is_constant


def _definition(
    named: Side, other: Side, link: WrittenLink, reading: Interpretation
) -> tuple[Signature, Definition] | None:
    if named.tree is None or other.tree is None or (named.tree.key in INDICES and other.tree.has("div")):
        return None
    found = definition_of(named.tree, other.tree, reading.parameters, link.sign.line)
    if found is None:
        return None
    signature, definition = found
    return signature, replace(definition, block=link.spot.place.block, scope=link.spot.place.scopes[-1])


def _defining(reading: Interpretation, signature: Signature, definition: Definition) -> Interpretation:
    time_unit = reading.time_unit or rounding.base_unit(definition.body)
    return replace(reading.defining(signature, definition), time_unit=time_unit)


def with_clock(link: WrittenLink, reading: Interpretation) -> Interpretation | None:
    """P(X > t) = e^(-λt) says that a time X with no meaning yet is exponential."""
    left, right = link.left.tree, link.right.tree
    if not (left and right and left.kind == "probability" and right.kind == "pow" and right.args[0] == name("e")):
        return None
    event, exponent = left.args[0], right.args[1]
    exponent = exponent.args[0] if exponent.kind == "add" and len(exponent.args) == 1 else exponent
    if not (event.kind == "relation" and event.text in ">≥" and exponent.kind == "neg" and len(left.args) == 1):
        return None
    (clock, time), parts = event.args, factors(exponent.args[0])
    meaning = reading.meaning(left)
    if clock.kind != "name" or not time.is_letter or parts.count(time) != 1 or not meaning or meaning.kind != "unknown":
        return None
    rate = joined("mul", [part for part in parts if part != time])
    return replace(reading, names=replace(reading.names, clocks={**reading.names.clocks, clock.key: rate}))


def is_convention(link: WrittenLink, reading: Interpretation) -> bool:
    """Whether the link says what a matrix, the steady state, or a name put in words is. It binds nothing new."""
    left, right = link.left.tree, link.right.tree
    if link.sign.text not in "=≔≈" or not link.is_first:
        return False
    if left is None:
        return link.is_inline and not link.left.tokens and right is not None and link.sign.text != "≈"
    if right is None:
        texts = [token.text for token in link.right.tokens]
        return left.kind in ("name", "call") and (texts[:1] == ["\\bordermatrix"] or (not texts and link.is_inline))
    if left.kind in ("name", "call"):
        words = right.args[0] if right.kind in MOMENTS else right
        is_in_words = words.kind == "words" and not words.args and (reading.meaning(right) or right).kind == "unknown"
        is_generator = left.key == "Q" and reading.oracle is not None and reading.oracle.has_rates
        return is_in_words or (right.kind == "matrix" and not is_generator)
    if left.kind == "derivative" and left.text in ("t", "'") and right == ZERO:
        body = left.args[0]
        return (body.args[0] if body.kind == "call" else body).text in PROBABILITY
    tokens = (*link.left.tokens, link.sign, *link.right.tokens)
    text = "".join(token.text.lstrip("\\") for token in tokens if token.text not in ("\\,", "{", "}"))
    return bool(_VECTOR_LAW.fullmatch(text))
