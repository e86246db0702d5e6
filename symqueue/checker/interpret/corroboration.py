"""A link is wrong only if the model and the values that it was judged with are the ones meant.

Words can change them ("with 10% more traffic"), and may be in any language. So where words could have, a verdict stands
only if the links around it show that nothing has changed.
"""

from collections import Counter

from symqueue.checker.interpret.links import Finding
from symqueue.models.measures import MEASURES
from symqueue.oracles.tree import PROBABILITY

_NEAR = 4  # links on each side
_TOO_MANY = 3  # chains with a wrong link among those


def corroborated(findings: list[Finding], is_stated: bool) -> list[Finding]:
    """The findings, with those that lack such support left unchecked."""
    findings = _with_known_names(_with_known_values(_on_good_guesses(findings)))
    return findings if is_stated else _in_fitting_model(_in_known_model(_in_lasting_model(findings)))


def _on_good_guesses(findings: list[Finding]) -> list[Finding]:
    """One number may fit a wrong guess at c or K, by a slip of its own. Two do not."""
    fits = Counter(one.setting.guessed for one in findings if one.confirms_values)
    reason = "it needs values that only the words give, and too few numbers confirm them"
    return [
        one.doubted(reason, "needs-values") if one.setting.guessed and fits[one.setting.guessed] < 2 else one
        for one in findings
    ]


def _with_known_values(findings: list[Finding]) -> list[Finding]:
    """L stays the same when both rates double, so only a time or a rate confirms them for another."""

    def key(one: Finding, is_timed: bool) -> tuple:
        return one.setting.episode, one.setting.values, is_timed

    confirmed = {key(one, timed) for one in findings if one.confirms_values for timed in (False, _is_timed(one))}
    return [
        one.doubted(one.setting.may_be_stale)
        if one.verdict == "wrong" and one.setting.may_be_stale and key(one, _is_timed(one)) not in confirmed
        else one
        for one in findings
    ]


def _is_timed(finding: Finding) -> bool:
    nodes = finding.query.claim.walk() if finding.query else ()
    return any(node.text == "exp" or (node.text in MEASURES and MEASURES[node.text].dimension) for node in nodes)


def _in_lasting_model(findings: list[Finding]) -> list[Finding]:
    """A model that one part of an exercise names may not be that of the next part."""
    failures = Counter(one.setting.values for one in findings if one.verdict == "wrong" and one.setting.is_in_passing)
    confirmed = {one.setting.values for one in findings if one.confirms_values}
    doubtful = {values for values, count in failures.items() if values and count > 1} - confirmed
    reason = "no number of this example fits the model that the text last named; add a model directive"
    return [
        one.doubted(reason) if one.verdict == "wrong" and one.setting.values in doubtful else one for one in findings
    ]


def _in_known_model(findings: list[Finding]) -> list[Finding]:
    """Under a heading that names no model, the last one holds only if links there fit it."""
    about_model = [one for one in findings if one.setting.new_topic and one.setting.needs_model]
    fits = Counter(one.setting.new_topic for one in about_model if one.is_telling and one.has_measure)
    failures = Counter(one.setting.new_topic for one in about_model if one.has_failed)
    reason = "its heading names no model, and too little under it fits the last one; add a model directive"

    def is_open(one: Finding) -> bool:
        topic, is_failure = one.setting.new_topic, one.verdict == "wrong" and one.setting.needs_model
        return bool(
            is_failure and topic and 2 * fits[topic] < failures[topic] and (failures[topic] > 1 or one.setting.values)
        )

    return [one.doubted(reason) if is_open(one) else one for one in findings]


def _in_fitting_model(findings: list[Finding]) -> list[Finding]:
    """Slips are scattered. Where most links fail under a new heading, the notes have more likely left the model."""
    judged = [one for one in findings if one.setting.needs_model and (one.is_right or one.verdict == "wrong")]
    doubtful: set[int] = set()
    for at in range(len(judged)):
        near = judged[max(0, at - _NEAR) : at + _NEAR + 1]
        wrong = [one for one in near if not one.is_right]
        is_dense = len({id(one.link.head) for one in wrong}) >= _TOO_MANY and 2 * len(wrong) > len(near)
        if is_dense and all(one.setting.new_topic for one in wrong):
            doubtful |= set(map(id, wrong))
    reason = "most links near it fail too, so they may be about another queue; add a model directive, or give --model"
    return [one.doubted(reason) if id(one) in doubtful else one for one in findings]


def _with_known_names(findings: list[Finding]) -> list[Finding]:
    """Where the states have π_n, a P_m that fits nowhere is something else."""

    def letters(one: Finding) -> set[str]:
        nodes = one.query.claim.walk() if one.query else ()
        spelt = {node.written.partition("_")[0] for node in nodes if node.kind == "quantity" and node.text == "p"}
        return {letter.lstrip("\\").lower() for letter in spelt if letter.lstrip("\\") in PROBABILITY}

    confirmed = set().union(*(letters(one) for one in findings if one.is_right))
    reason = "its letter for a probability is not the one that the states have elsewhere"
    return [
        one.doubted(reason) if one.verdict == "wrong" and confirmed and letters(one) - confirmed else one
        for one in findings
    ]
