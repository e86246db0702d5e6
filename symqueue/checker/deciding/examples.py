"""A number in a worked example is wrong only if the values that it was judged with are the ones meant.

Words can change them ("with 10% more traffic"), and may be in any language. So after words that could, a number that
fails is wrong only if a later one shows that the values still hold.
"""

from dataclasses import replace

from symqueue.checker.deciding.links import Finding


def with_settled_values(findings: list[Finding]) -> list[Finding]:
    """The findings, less the doubts about values that a later link has put to rest."""
    result: list[Finding] = []
    confirmed: set[tuple] = set()
    for finding in reversed(findings):
        trial = finding.trial
        values = (trial.subject, frozenset(trial.conditions)) if trial else ()
        if finding.confirms_values:
            confirmed.add(values)
        is_open = finding.verdict == "wrong" and finding.may_be_stale and values not in confirmed
        result.append(replace(finding, verdict="unchecked", reason=finding.may_be_stale) if is_open else finding)
    return result[::-1]
