"""Each way in which a link may be meant other than as it stands, in the order in which they are tried.

A link that no reading makes right has failed. It is wrong unless a row below excuses it, and nothing else may.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from symqueue.checker.hints.records import ModelHint
from symqueue.checker.interpret import non_claims, readings, rivals
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.doubts import models, names, values
from symqueue.checker.interpret.doubts.evidence import Evidence
from symqueue.checker.interpret.findings import Finding, Remark, remark
from symqueue.checker.interpret.guesses import guessed_letters
from symqueue.checker.interpret.interpretation import Facts, Interpretation
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge.judge import Judge
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.tree import Undecided, relation

# The text supports these, so a link that holds under one is right.
READINGS: Sequence[Callable[[Case], Finding | None]] = (
    readings.in_general,
    readings.under_the_facts,
    readings.with_enough_servers,
    readings.with_other_letters_for_counts,
    readings.with_usual_meanings,
    readings.for_the_model_of_its_sentence,
    readings.with_values_in_words,
    readings.as_a_general_law,
)
# These leave it unchecked.
EXCUSES: Sequence[Callable[[Case, Facts], Remark | None]] = (
    non_claims.ambiguous_typing,
    non_claims.unknown_name,
    non_claims.unknown_start,
    non_claims.missing_values,
    non_claims.supposition,
    non_claims.inexact,
    non_claims.unstated_range,
    rivals.other_facts,
    rivals.other_grouping,
    rivals.other_definition,
    rivals.special_case,
    rivals.other_rates,
    rivals.other_model,
)
# These leave it suspect: it fails, but under a guess.
DOUBTS: Sequence[Callable[[Evidence, Finding], Remark | None]] = (
    names.stray_letter,
    names.supposed,
    models.unconfirmed,
    names.unconfirmed,
    names.other_meaning,
    names.old_definition,
    values.unconfirmed,
    values.carried_rounding,
    models.another_queue,
)


def judged(link: WrittenLink, reading: Interpretation, judge: Judge, guessing: bool = True) -> Finding:
    """The link as right, as failing, or as unchecked because it has no truth value."""
    resolver = Resolver(reading.names)
    try:
        case = Case(link, reading, judge, resolver)
        if case.sign == "≠":
            return _denial(case)
        ways = READINGS if guessing else (readings.in_general, readings.under_the_facts)
        return next(filter(None, (read(case) for read in ways)), None) or _failure(case)
    except Undecided as problem:
        reason = remark(problem.code, detail=str(problem))
        return Finding(link, "unchecked", reading, reason, readings=resolver.readings)


def _failure(case: Case) -> Finding:
    facts = case.literal
    if case.run(facts).holds is None and not (case.is_numeric and any(fact.is_value for fact in facts)):
        facts = ()
    if (guess := guessed_letters(case, facts)) and case.run((*facts, *guess)).holds is False:
        facts = (*facts, *guess)
    outcome = case.run(facts)
    if outcome.holds is None:
        raise Undecided(outcome.reason, outcome.code)
    return Finding.of(case, "fails", facts, case.query(facts))


def _denial(case: Case) -> Finding:
    """`a ≠ b` denies an identity. If the sides are equal, the sentence may well be about another case."""
    facts, query = case.literal, case.query(case.literal)
    left, right = query.claim.args
    equal = case.run(facts, relation(left, "=", right))
    if equal.holds is None:
        raise Undecided(equal.reason, equal.code)
    if any(non_claims.strangers(case)) or (equal.holds and case.link.is_inline):
        raise Undecided("", "supposition")
    verdict = "fails" if equal.holds else "tested"
    return Finding(
        case.link,
        verdict,
        case.interpretation,
        case=case,
        facts=facts,
        query=query,
        outcome=equal,
        readings=case.resolver.readings,
    )


def excused(finding: Finding) -> Finding:
    """The finding, as unchecked if it fails and has an excuse."""
    if finding.verdict != "fails" or finding.case is None:
        return finding
    for excuse in EXCUSES:
        if reason := excuse(finding.case, finding.facts):
            return replace(finding, verdict="unchecked", reason=reason)
    return finding


def weighed(findings: Sequence[Finding], hint: ModelHint) -> list[Finding]:
    """The findings of a stretch, with each that still fails as suspect or wrong."""
    evidence = Evidence(findings, hint)

    def verdict(finding: Finding) -> Finding:
        for doubt in DOUBTS:
            if reason := doubt(evidence, finding):
                return replace(finding, verdict="unchecked", reason=reason, is_suspect=True, follows_from=None)
        return replace(finding, verdict="wrong")

    return [verdict(finding) if finding.verdict == "fails" else finding for finding in findings]
