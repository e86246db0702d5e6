"""A heading may say M/M/c and leave it to its words, in any language, that there is little waiting room or none.

The formulas tell: several in a row hold for the bounded queue, and none among them holds only for the unbounded one.
"""

from dataclasses import replace
from itertools import groupby

from symqueue.checker.deciding.links import Finding
from symqueue.checker.judging.numbers import is_exact
from symqueue.checker.judging.subjects import Subject
from symqueue.checker.meaning.mentions import bounded_models
from symqueue.checker.tree import free_letters

_CONFIRMING = 3  # links


def candidates(subject: Subject | None, findings: list[Finding]) -> list[Subject]:
    """The bounded queues that could explain the links that are not confirmed."""
    failed = [finding for finding in findings if finding.verdict in ("wrong", "unchecked")]
    nodes = [node for finding in failed for node in finding.link.written] if len(failed) >= _CONFIRMING else []
    counts = [part for node in nodes if node.kind == "name" for part in node.args]
    counts += [part for node in nodes if node.kind in ("pow", "sum", "call") for part in node.args[1:]]
    is_refuted = sum(finding.verdict == "wrong" for finding in failed) >= _CONFIRMING
    return bounded_models(subject, set().union(*map(free_letters, counts)), with_loss=is_refuted)


def with_bound(findings: list[Finding], bounded: list[Finding]) -> list[Finding]:
    """The findings, with those for the bounded queue in each run of links that confirms it."""
    by_sign = {id(finding.link.sign): finding for finding in bounded}
    pairs = [(finding, by_sign.get(id(finding.link.sign), finding)) for finding in findings]
    result: list[Finding] = []
    for _, group in groupby(pairs, key=lambda pair: pair[0].is_right and not pair[1].is_right):
        run = list(group)
        gains = sum(new.is_right and not old.is_right and not _is_trivial(new) for old, new in run)
        result += [_bounded(old, new) if gains >= _CONFIRMING else old for old, new in run]
    return result


def _is_trivial(finding: Finding) -> bool:
    """Where nobody waits, any multiple of L_q is right."""
    witness = finding.outcome.witness if finding.outcome else None
    return witness is None or (is_exact(witness.left) and witness.left in (0, 1))


def _bounded(old: Finding, new: Finding) -> Finding:
    if old.verdict == "wrong" and new.is_right and _is_trivial(new) and new.names.subject:
        reason = f"it is false here but true for {new.names.subject.name}; say which is meant with a model directive"
        return replace(old, verdict="unchecked", reason=reason)
    return new
