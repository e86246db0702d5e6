"""Failures that follow rightly from an earlier one, so that a slip is counted once."""

from dataclasses import replace

from symqueue.checker.hints.records import Stretch
from symqueue.checker.interpret.findings import Finding
from symqueue.checker.interpret.interpretation import Interpretation
from symqueue.checker.interpret.links import fact_in
from symqueue.checker.interpret.readings import holds_under
from symqueue.checker.interpret.walk import Walk
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.rounding import in_units
from symqueue.checker.resolve.names import definition_of
from symqueue.checker.resolve.vocabulary import MEANS
from symqueue.oracles.tree import ONE, Node, bare, function, is_numeric, quantity, relation, variable

_KEPT = 4  # failing chains that a later line may build on


def with_echoes(findings: list[Finding], stretch: Stretch, start: Interpretation, judge: Judge) -> list[Finding]:
    """The findings, each echo with the line of the slip that it follows from."""
    result: list[Finding] = []
    slips: list[Finding] = []
    own: dict[int, Finding] | None = None  # by the id of its sign, each link under the author's own equations
    for finding in findings:
        if finding.verdict == "fails":
            earlier = [slip for slip in slips[-_KEPT:] if slip.link.head is not finding.link.head]
            cause = _cause(finding, earlier)
            if cause is None and earlier and finding.has_measure and judge.may_guess:
                own = own or {id(one.link.sign): one for one in Walk(stretch, start.under(None), judge).findings}
                cause = _premise(finding, earlier, own)
            if cause:
                finding = replace(finding, follows_from=cause.follows_from or cause.link.sign.line)
            slips.append(finding)
        result.append(finding)
    return result


def _cause(finding: Finding, earlier: list[Finding]) -> Finding | None:
    """The latest slip from which on the author's results, taken as true, make the link right."""
    case = finding.case
    for first in reversed(range(len(earlier))) if case else ():
        reading = finding.interpretation
        for slip in earlier[first:]:
            link = slip.link
            head, result = link.head.tree, (link.right, *link.later)[-1].tree
            if head and result and head.key in reading.parameters and is_numeric(result):
                reading = reading.with_value(
                    fact_in([link], (relation(variable(head.key), "=", in_units(result, reading.time_unit)),), False)
                )
            elif found := head and result and definition_of(head, result, reading.parameters, link.sign.line):
                reading = reading.defining(*found)
        slip = earlier[first]
        if case and (holds_under(case, reading) or _holds_with_the_name(finding, slip) or _is_off_alike(finding, slip)):
            return slip
    return None


def _holds_with_the_name(finding: Finding, slip: Finding) -> bool:
    """Whether the link is right once the slip's result, where it is written out, is the name that it was for."""
    link, head = finding.link, slip.link.head.tree
    results = [side.tree for side in (slip.link.right, *slip.link.later)]

    def named(node: Node) -> Node:
        return head if head and node in results else node.map(named)

    if finding.case is None or link.right.tree is None or link.right.tree in results:
        return False
    renamed = replace(link, right=replace(link.right, tree=named(link.right.tree)))
    return (
        renamed.right.tree != link.right.tree and holds_under(finding.case, finding.interpretation, renamed) is not None
    )


def _is_off_alike(finding: Finding, slip: Finding) -> bool:
    """Whether one mean is off by just what Little's law makes of the error in another."""
    case, claims = finding.case, [one.query.claim for one in (slip, finding) if one.query]
    means = [bare(claim.args[0]).text for claim in claims]
    if (
        case is None
        or case.oracle is None
        or len(set(means) & set(MEANS)) < 2
        or slip.interpretation.oracle != case.oracle
    ):
        return False
    errors = [claim.args[1] - claim.args[0] for claim in claims]
    old, new = (
        error * quantity("lambda_eff") if mean[0] == "W" else error for error, mean in zip(errors, means, strict=True)
    )
    nearly = function("within", ONE, ONE / 50) if case.has_number_side else ONE
    return bool(case.run(finding.facts, relation(new, "=", old * nearly)).holds)


def _premise(finding: Finding, earlier: list[Finding], own: dict[int, Finding]) -> Finding | None:
    """The first failing equation of the author's own, if the link follows from those."""
    mine = own.get(id(finding.link.sign))
    if not (mine and mine.is_right and mine.has_measure and mine.interpretation.rewritten_at):
        return None
    premises = (
        slip for slip in earlier if (taken := own.get(id(slip.link.sign))) and not taken.is_right and taken.case is None
    )
    return next(premises, None)
