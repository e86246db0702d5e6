"""Failures that follow rightly from an earlier one, so that a slip is counted once."""

from dataclasses import replace

from symqueue.checker.hints.records import Stretch
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.findings import Finding
from symqueue.checker.interpret.interpretation import Interpretation
from symqueue.checker.interpret.links import WrittenLink, fact_in
from symqueue.checker.interpret.readings import holds_under
from symqueue.checker.interpret.tolerance import nearly
from symqueue.checker.interpret.walk import Walk
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.rounding import in_units
from symqueue.checker.resolve.names import definition_of
from symqueue.checker.resolve.vocabulary import MEANS
from symqueue.oracles.tree import Node, bare, is_numeric, quantity, relation, variable

_KEPT = 4  # failing chains that a later line may build on


def with_echoes(findings: list[Finding], stretch: Stretch, start: Interpretation, judge: Judge) -> list[Finding]:
    """The findings, each echo with the line of the slip that it follows from."""
    result: list[Finding] = []
    slips: list[Finding] = []
    own: dict[int, Finding] | None = None  # by its key, each link under the author's own equations
    for finding in findings:
        if finding.verdict == "fails":
            earlier = [slip for slip in slips[-_KEPT:] if slip.link.head is not finding.link.head]
            cause = _cause(finding, earlier)
            if cause is None and earlier and finding.has_measure and judge.may_guess:
                own = own or {one.link.key: one for one in Walk(stretch, start.under(None), judge).findings}
                cause = _premise(finding, earlier, own)
            if cause:
                finding = replace(finding, follows_from=cause.follows_from or cause.link.sign.line)
            slips.append(finding)
        result.append(finding)
    return result


def _cause(finding: Finding, earlier: list[Finding]) -> Finding | None:
    """The latest slip from which on the author's results, taken as true, make the link right."""
    case = finding.case
    if case is None:
        return None
    for first, slip in reversed(list(enumerate(earlier))):
        reading = finding.interpretation
        for one in earlier[first:]:
            reading = _taken_as_true(one.link, reading)
        if holds_under(case, reading) or _holds_with_the_name(case, slip) or _is_off_alike(finding, slip):
            return slip
    return None


def _taken_as_true(link: WrittenLink, reading: Interpretation) -> Interpretation:
    """With the end of the link's chain as the value or the definition of its head."""
    head, result = link.head.tree, (link.right, *link.later)[-1].tree
    if head is None or result is None:
        return reading
    if head.key in reading.parameters and is_numeric(result):
        value = relation(variable(head.key), "=", in_units(result, reading.time_unit))
        return reading.with_value(fact_in([link], (value,), is_supposed=False))
    found = definition_of(head, result, reading.parameters, link.sign.line)
    return reading.defining(*found) if found else reading


def _holds_with_the_name(case: Case, slip: Finding) -> bool:
    """Whether the link is right once the slip's result, where it is written out, is the name that it was for."""
    link, head = case.link, slip.link.head.tree
    results = [side.tree for side in (slip.link.right, *slip.link.later)]

    def named(node: Node) -> Node:
        return head if head and node in results else node.map(named)

    if link.right.tree is None or link.right.tree in results:
        return False
    renamed = replace(link, right=replace(link.right, tree=named(link.right.tree)))
    return renamed.right.tree != link.right.tree and holds_under(case, case.interpretation, renamed) is not None


def _is_off_alike(finding: Finding, slip: Finding) -> bool:
    """Whether one mean is off by just what Little's law makes of the error in another."""
    case, claims = finding.case, [one.query.claim for one in (slip, finding) if one.query]
    means = [bare(claim.args[0]).text for claim in claims]
    if case is None or case.oracle is None or slip.interpretation.oracle != case.oracle:
        return False
    if len(set(means) & set(MEANS)) < 2:
        return False

    def error_in_customers(claim: Node) -> Node:
        mean, result = claim.args
        return (result - mean) * quantity("lambda_eff") if bare(mean).text.startswith("W") else result - mean

    old, new = map(error_in_customers, claims)
    return bool(case.run(finding.facts, relation(new, "=", nearly(old) if case.has_number_side else old)).holds)


def _premise(finding: Finding, earlier: list[Finding], own: dict[int, Finding]) -> Finding | None:
    """The first failing equation of the author's own, if the link follows from those."""
    mine = own.get(finding.link.key)
    if not (mine and mine.is_right and mine.has_measure and mine.interpretation.rewritten_at):
        return None
    for slip in earlier:
        taken = own.get(slip.link.key)
        if taken and not taken.is_right and taken.case is None:
            return slip
    return None
