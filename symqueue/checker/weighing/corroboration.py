"""A link is wrong only if the model and the values that it was judged with are the ones meant.

Words can change them ("with 10% more traffic"), and may be in any language. So where words could have, a verdict stands
only if the links around it show that nothing has changed.
"""

from collections import Counter

from symqueue.checker.deciding.links import Finding


def corroborated(findings: list[Finding]) -> list[Finding]:
    """The findings, with those that lack such support left unchecked."""
    return _in_known_model(_in_lasting_model(_with_known_values(_on_good_guesses(findings))))


def _on_good_guesses(findings: list[Finding]) -> list[Finding]:
    """One number may fit a wrong guess at c or K, by a slip of its own. Two do not."""
    fits = Counter(one.setting.guessed for one in findings if one.confirms_values)
    reason = "it needs values that only the words give, and too few numbers confirm them"
    return [one.doubted(reason) if one.setting.guessed and fits[one.setting.guessed] < 2 else one for one in findings]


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
    nodes = finding.trial.claim.walk() if finding.trial else ()
    return any(node.text in ("W", "W_q", "lambda_eff", "busy_period", "exp") for node in nodes)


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
    """Under a heading that names no model, the last one holds only if a link there fits it."""
    about_model = [one for one in findings if one.setting.new_topic and one.trial and one.setting.needs_model]
    fitting = {
        one.setting.new_topic for one in about_model if one.is_right and one.trial and one.trial.claim.has("quantity")
    }
    failures = Counter(one.setting.new_topic for one in about_model if one.verdict == "wrong")
    reason = "its heading names no model, and nothing under it fits the last one; add a model directive"

    def is_open(one: Finding) -> bool:
        topic, is_failure = one.setting.new_topic, one.verdict == "wrong" and one.setting.needs_model
        return bool(is_failure and topic and topic not in fitting and (failures[topic] > 1 or one.setting.values))

    return [one.doubted(reason) if is_open(one) else one for one in findings]
