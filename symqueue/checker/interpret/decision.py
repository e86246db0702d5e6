"""The verdict on one link, which may be about another model than the one in force."""

from collections.abc import Sequence
from dataclasses import replace

from symqueue.checker.hints.mentions import kendall_oracle, neighbours, wider_model
from symqueue.checker.interpret.links import Finding, WrittenLink, false_here
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.interpret.verdicts import verdict_under
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, variable

Asides = Sequence[tuple[Oracle | None, bool]]  # other models that the text names, and whether in this very sentence

_USUAL_MODELS = ("M/M/c", "M/G/1")  # for the general laws with which notes begin


def decide(link: WrittenLink, scope: Scope, asides: Asides) -> Finding:
    finding = verdict_under(link, scope.names, scope)
    if finding.is_right:
        return finding
    # What is only tried must leave no trace in the context.
    sketch = replace(scope, context=scope.context.copy())
    if other := _for_model_in_text(finding, sketch, asides):
        return other
    if finding.verdict == "wrong":
        reason = _other_reading(link, sketch)
        return finding.doubted(reason) if reason else finding
    return _for_unnamed_model(finding, scope) or finding


def _for_model_in_text(finding: Finding, scope: Scope, asides: Asides) -> Finding | None:
    link, names, is_wrong = finding.link, scope.names, finding.verdict == "wrong"
    for oracle, is_near in asides:
        if oracle is None:
            if is_near and is_wrong:
                reason = "it may be about the other model that the text names, which symqueue does not know"
                return finding.doubted(reason)
            continue
        other = verdict_under(link, replace(names, oracle=oracle), scope)
        if not other.is_right and names.definitions:
            other = verdict_under(link, replace(names, oracle=oracle, definitions={}), scope)
        if other.is_right and is_near:
            return replace(other, readings=finding.readings)
        if other.is_right and is_wrong:
            return finding.doubted(false_here(oracle))
        if is_near and is_wrong and other.verdict == "unchecked":
            return finding.doubted(f"it may be about {oracle.name}, which its sentence names")
    return None


def _for_unnamed_model(finding: Finding, scope: Scope) -> Finding | None:
    link, names = finding.link, scope.names
    letters = {node.text for node in link.written if node.is_letter} - {key.key for key in names.definitions}
    wider = None if scope.is_stated else wider_model(names.oracle, letters)
    for oracle, name in ((wider, wider and wider.name), (_with_steady_service(names.oracle, letters), "mu_n = mu")):
        if oracle and (other := verdict_under(link, replace(names, oracle=oracle), scope)).is_right:
            scope.change_oracle(oracle)  # the notes have gone on to it without naming it
            return replace(other, note=f"read as {name} from here on, because of its letters")
    if scope.is_preamble and finding.code == "no-model":
        others = [verdict_under(link, replace(names, oracle=kendall_oracle(model)), scope) for model in _USUAL_MODELS]
        if others[0].is_right and others[1].verdict != "wrong":
            return replace(others[0], verdict="tested", note="no model is named yet; it holds for M/M/c")
    return None


def _with_steady_service(oracle: Oracle | None, letters: set[str]) -> Oracle | None:
    """A birth-death process whose notes give λ_n, and then write plain μ."""
    if not isinstance(oracle, BirthDeathOracle) or "mu" not in letters - set(oracle.parameters):
        return None
    is_half_given = oracle.birth.text != "any_birth" and oracle.death.text == "any_death"
    return oracle.with_parts(set(), death=variable("mu")) if is_half_given else None


def _other_reading(link: WrittenLink, scope: Scope) -> str | None:
    """Why a wrong link may be right as the author meant it."""
    names = scope.names
    for oracle in neighbours(names.oracle, scope.context.says("unbounds")) if scope.context.has_words else ():
        is_likely = oracle.servers != INFINITY or any(node.key == "e" for node in link.written)
        if is_likely and verdict_under(link, replace(names, oracle=oracle), scope).is_telling:
            return false_here(oracle)
    earlier = {key: one.may_restate or one for key, one in names.definitions.items()}
    if earlier != names.definitions and verdict_under(link, replace(names, definitions=earlier), scope).is_right:
        return "it holds with an earlier definition of one of its names, and not with the latest"
    if (
        any(node.kind == "either" for node in link.written)
        and verdict_under(link, names, scope, alternative=True).is_right
    ):
        return "it holds only on the less usual reading of a slash, a product sign or the like; add brackets"
    return None
