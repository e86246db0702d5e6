"""Doubts about the numbers of a worked example."""

from symqueue.checker.interpret.doubts.evidence import Evidence, is_beside
from symqueue.checker.interpret.findings import Finding, Remark, remark
from symqueue.checker.interpret.interpretation import Fact
from symqueue.checker.interpret.tolerance import nearly
from symqueue.models.measures import MEASURES
from symqueue.oracles.tree import is_numeric, relation


def unconfirmed(evidence: Evidence, failure: Finding) -> Remark | None:
    """Now the arrivals double: words may have changed the values, unless a link has used them since."""
    values = [fact for fact in failure.facts if fact.is_value and fact.source != "option"]
    if failure.case is None or not (values and failure.case.is_numeric):
        return None
    has_odd_unit = any(one.code == "unit" and set(one.facts) & set(values) for one in evidence.findings)
    if has_odd_unit or not all(_still_holds(fact, evidence, failure) for fact in values):
        return remark("unconfirmed-values", values=", ".join(fact.written for fact in values))
    return None


def carried_rounding(evidence: Evidence, failure: Finding) -> Remark | None:
    """W = 1.51 for 1.5: it is off by little, after a line that rounding had already put off."""
    case, query = failure.case, failure.query
    is_after_rounding = any(one.code == "rounding" and is_beside(one, failure) for one in evidence.before(failure))
    if not (case and query and case.is_numeric and is_after_rounding):
        return None
    left, right = query.claim.args
    return remark("rounding") if case.run(failure.facts, relation(left, "=", nearly(right))).holds else None


def _still_holds(fact: Fact, evidence: Evidence, failure: Finding) -> bool:
    passage = failure.link.spot.place.passage
    witnesses = [one for one in evidence.findings if _confirms(one, fact)]
    if fact.source == "words" and not fact.is_rate and len(witnesses) < 2:
        return False
    fresh = [one for one in failure.facts if one.source == "notes" and one.place.passage == passage]
    # A rate given since the last words shows that they only led up to it.
    if fact in fresh or (fact.source == "notes" and any(one.is_rate for one in fresh)):
        return True
    since = [one for one in witnesses if one.link.spot.place.passage == passage]
    return any(_is_timed(one) or not _is_timed(failure) for one in since)  # L stays the same when both rates double


def _confirms(finding: Finding, fact: Fact) -> bool:
    case = finding.case
    is_worked = case is not None and case.is_numeric and not is_numeric(case.claim)
    return finding.is_right and is_worked and fact in finding.facts


def _is_timed(finding: Finding) -> bool:
    nodes = finding.case.claim.walk() if finding.case else ()
    return any(node.text == "exp" or (node.text in MEASURES and MEASURES[node.text].dimension) for node in nodes)
