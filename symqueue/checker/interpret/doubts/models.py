"""Doubts about the model."""

from symqueue.checker.interpret.doubts.evidence import Evidence, chains_among, is_beside
from symqueue.checker.interpret.findings import Finding, Remark
from symqueue.checker.interpret.readings import holds_under
from symqueue.checker.interpret.rivals import usual_queues
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.oracle import STATE, Oracle
from symqueue.oracles.tree import INFINITY

_NEAR, _NEXT = 8, 3  # links about the model, on each side


def unconfirmed(evidence: Evidence, failure: Finding) -> Remark | None:
    """Take an M/M/1 queue: a model that is only mentioned needs right links nearby that are specific to it."""
    reading, spot = failure.interpretation, failure.link.spot
    if reading.oracle is None or not failure.has_measure or evidence.hint.is_given:
        return None
    is_stated = spot.is_stated and not reading.rewritten_at and reading.oracle not in evidence.hint.oracles[1:]
    is_meant = is_stated or _is_borne_out(evidence, failure)
    if is_meant and not (_lacks_the_measure(failure) or _has_other_rates(evidence, failure)):
        return None
    directive = "" if reading.rewritten_at else f"model {reading.oracle.source}"
    return Remark("unconfirmed-model", {"model": reading.oracle.name}, directive)


def _is_borne_out(evidence: Evidence, failure: Finding) -> bool:
    hint, spot, near = evidence.hint, failure.link.spot, evidence.around(failure, _NEAR)
    here = [one for one in near if is_beside(one, failure)]
    failures = chains_among([one for one in here if not one.is_right and one.follows_from is None])
    echoes = chains_among([one for one in here if not one.is_right]) - failures
    is_in_its_letters = _writes_the_counts(failure) and any(one.is_right and _writes_the_counts(one) for one in near)
    is_of_the_example = hint.origin == "text" and spot.place.example and len(hint.oracles) == 1
    is_named_here = (is_in_its_letters or is_of_the_example) and not failure.interpretation.rewritten_at
    needed = 1 if is_named_here else max(2 * failures - 1 + echoes, 1)
    if spot.heard.variant:
        needed += 1
    if evidence.excused_beside(failure, "unknown-name") > 1:  # letters that the model lacks speak against it
        needed += 2
    # One stray failure may lean on the links under the neighbouring headings.
    witnesses = near if (failures + echoes < 2 or is_in_its_letters) and not spot.heard.variant else here
    if failure.interpretation.rewritten_at and failure.case and failure.case.has_number_side:
        # Words may bring in another chain, as they may bring in other values.
        witnesses = [one for one in witnesses if one.link.spot.place.passage == spot.place.passage]
    return chains_among([one for one in witnesses if _is_specific(one)]) >= needed


def _has_other_rates(evidence: Evidence, failure: Finding) -> bool:
    """Whether several birth rates fail, or several death rates: then the author is giving those of a variant."""
    failures = (one.case for one in evidence.about_model if one.case and not one.is_right and is_beside(one, failure))
    rates = [case.claim.args[0].text for case in failures if case.link.is_first]
    return rates.count("birth") > 1 or rates.count("death") > 1


def another_queue(evidence: Evidence, failure: Finding) -> Remark | None:
    """Erlang's loss formula under M/M/c: it holds for a usual queue that the words may mean, but do not name."""
    case = failure.case
    if case is None or not case.has_measure or evidence.hint.is_given or failure.interpretation.rewritten_at:
        return None
    if any(is_beside(one, failure) and _is_specific(one) for one in evidence.around(failure, _NEXT)):
        return None
    oracle = next((one for one in usual_queues(case) if _is_right_for(failure, one)), None)
    # With no bound on the room, λ passes for the admitted rate. That is the usual slip.
    if oracle is None or (oracle.capacity == INFINITY and oracle.servers != INFINITY and case.spot.is_stated):
        return None
    others = (one for one in evidence.about_model if not one.is_right and one.link.head is not failure.link.head)
    if case.words.are_many or any(_is_right_for(one, oracle) for one in others):
        return Remark("another-queue", {"model": oracle.name}, f"model {oracle.source}")
    return None


def _writes_the_counts(finding: Finding) -> bool:
    """Whether the link has every letter of the model's name, as the c and K of M/M/c/K."""
    oracle = finding.interpretation.oracle
    return oracle is not None and bool(oracle.integers) and oracle.integers <= finding.link.symbols


def _is_right_for(failure: Finding, oracle: Oracle) -> bool:
    found = holds_under(failure.case, failure.interpretation.under(oracle)) if failure.case else None
    return found is not None and found.is_telling


def _is_specific(finding: Finding) -> bool:
    """Whether the link is right, and would fail for a queue with other death rates, as Little's law would not."""
    oracle, case = finding.interpretation.oracle, finding.case
    if not finding.is_right or not isinstance(oracle, BirthDeathOracle) or oracle.is_general or case is None:
        return finding.is_right
    other = oracle.with_parts(set(), death=oracle.death * (STATE + 2) / (STATE + 1))
    return holds_under(case, finding.interpretation.under(other)) is None


def _lacks_the_measure(finding: Finding) -> bool:
    """Nobody writes a formula for the blocking of a queue that never blocks."""
    case = finding.case
    if case is None or case.oracle is None or not (case.words.are_many or case.is_numeric) or case.oracle.is_general:
        return False
    measures = {node.text for node in case.claim.walk() if node.kind == "quantity"}
    if case.oracle.capacity == INFINITY:
        return bool(measures & {"P_block", "P_full", "lambda_lost"})
    return case.oracle.capacity == case.oracle.servers and bool(measures & {"P_wait", "L_q", "W_q"})
