"""Doubts about what the names stand for."""

from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.doubts.evidence import Evidence, chains_among, is_beside
from symqueue.checker.interpret.findings import Finding, Remark, remark, two_meanings
from symqueue.checker.interpret.readings import holds_under
from symqueue.checker.resolve.vocabulary import INHERITED, MEANS, OWN, is_plain_name
from symqueue.models.measures import MEASURES
from symqueue.oracles.tree import Node

Meant = tuple[str, str]  # a name as `is_plain_name` takes it, and the meaning that it was given
_CONSTANTS = {OWN, INHERITED, "rho", "load", "servers", "capacity", "sources", "theta", "service_deviation", "rate"}


def stray_letter(evidence: Evidence, failure: Finding) -> Remark | None:
    """A k under M/M/c: it has a letter that the model lacks, and fails with the likeliest meaning for it."""
    guesses = [fact.written for fact in failure.facts if fact.source == "letter"]
    return Remark("stray-letter", {"guesses": ", ".join(guesses)}, f"name {guesses[0]}") if guesses else None


def unconfirmed(evidence: Evidence, failure: Finding) -> Remark | None:
    """A bare T: a letter that authors use for many things, or that the text describes in words we cannot read."""
    case, heard = failure.case, failure.link.spot.heard
    if case is None:
        return None
    for key, meaning in sorted(_usual_names(failure)):
        is_told = heard.described.get(key, ("", False))[0] == meaning
        is_usual = key not in heard.introduced and (evidence.hint.is_given or _is_usual(key, meaning, case, evidence))
        if not (is_told or is_usual or _is_confirmed((key, meaning), evidence)):
            return Remark("unconfirmed-name", {"name": key}, f"name {key} = {meaning}" if meaning in MEASURES else "")
    return None


def _is_usual(key: str, meaning: str, case: Case, evidence: Evidence) -> bool:
    """Whether few authors would mean anything else by it here."""
    if meaning in ("birth", "death"):
        return case.spot.is_stated or (case.oracle is not None and case.oracle.is_general)
    if is_plain_name(key):
        return not _is_second_letter(key, evidence)
    if (key, meaning) in case.resolver.usual:  # a bare T or N, as against the T of E[T]
        return False
    is_likeliest = any(one.key == key and one.usage.meanings[0] == meaning for one in case.resolver.readings.values())
    is_service_time = key == "S" and not any(node.kind == "probability" for node in case.link.written)
    return is_likeliest and (case.spot.is_stated or is_service_time)


def other_meaning(evidence: Evidence, failure: Finding) -> Remark | None:
    """It is true if W is the wait in the queue, and no link shows that W is not."""
    case = failure.case
    if case is None:
        return None
    keys = {one.key for finding in evidence.findings for one in finding.readings.values()}
    for reading in failure.readings.values():
        is_told = reading.key in failure.link.spot.heard.described or (reading.key == "W" and "W_q" in keys)
        if is_told or reading.meaning in _CONSTANTS or _is_confirmed((reading.key, reading.meaning), evidence):
            continue
        means = MEANS if _is_defining_sum(case) and not is_plain_name(reading.key) else ()
        for meaning in (*reading.usage.meanings, *means):
            other = failure.interpretation.choosing({reading.label: meaning})
            if meaning != reading.meaning and holds_under(case, other):
                return two_meanings(reading, meaning)
    return None


def _is_defining_sum(case: Case) -> bool:
    """E[T] = Σ n p_n says what T is more likely than it mistakes a time for a number."""
    return case.link.is_first and case.claim.args[1].kind == "sum"


def old_definition(evidence: Evidence, failure: Finding) -> Remark | None:
    """S = 1 + ρ, from under another heading, may no longer hold. Nor may a formula that could not be judged."""
    case = failure.case
    if case is None:
        return None
    witnesses = [one.case for one in evidence.findings if one.case and one.is_telling and is_beside(one, failure)]
    is_model_open = evidence.excused_beside(failure, "other-model") > 1
    for signature, definition in case.resolver.definitions.items():
        is_near = definition.scope in case.spot.place.scopes and signature in case.interpretation.names.definitions
        is_used = any(one.resolver.definitions.get(signature) is definition for one in witnesses)
        if not (definition.is_directive or (is_near and not definition.is_presumed) or (is_used and not is_model_open)):
            return remark("unconfirmed-definition", name=signature.key, line=definition.line)
    return None


def supposed(evidence: Evidence, failure: Finding) -> Remark | None:
    """If G(1) were 0, then G(1)^x = 0: its own sentence sets a part of it to something that we could not apply."""
    link = failure.link
    for one in evidence.before(failure):
        part = one.link.left.tree
        is_in_sentence = one.link.spot.place.sentence == link.spot.place.sentence and one.link.head is not link.head
        is_set = one.verdict in ("definition", "unchecked") and one.link.is_alone and one.link.is_inline
        if is_in_sentence and is_set and part and part.kind in ("call", "probability") and part in link.written:
            return remark("supposition")
    return None


def _usual_names(finding: Finding) -> set[Meant]:
    readings = {(one.key, one.meaning) for one in finding.readings.values() if one.label[0] != "state"}
    measures = finding.case.resolver.usual if finding.case else set()
    return measures | {(key, meaning) for key, meaning in readings if meaning not in _CONSTANTS}


def _is_confirmed(meant: Meant, evidence: Evidence) -> bool:
    """Whether as many links bear the meaning out as fail with it. Var(X) = E[X²] - E[X]² says nothing about X."""
    users = [one for one in evidence.findings if meant in _usual_names(one)]
    letter = meant[0].removeprefix("bar ")[0]

    def is_on(side: Node | None) -> bool:
        return side is not None and any(node.text.removeprefix("bar ")[:1] == letter for node in side.walk())

    telling = [one for one in users if one.is_telling]
    if meant[0].endswith("_n"):
        return bool(telling)
    fits = [one for one in telling if not (is_on(one.link.left.tree) and is_on(one.link.right.tree))]
    failures = [one for one in users if one.verdict == "fails" and one.follows_from is None]
    return bool(fits) and len(fits) >= chains_among(failures)


def _is_second_letter(key: str, evidence: Evidence) -> bool:
    """Beside π_n, a P_n is often something else."""
    right = (one for one in evidence.findings if one.is_right)
    letters = {other.lower() for one in right for other, meaning in _usual_names(one) if meaning == "p"}
    return key.endswith("_n") and bool(letters) and key.lower() not in letters
