"""Whether the model, the values and the names under which a link fails are the ones meant.

Words can change any of them, in any language. So what is not stated outright must be borne out by the links nearby.
"""

from collections.abc import Sequence
from functools import cached_property

from symqueue.checker.hints.records import ModelHint
from symqueue.checker.interpret.findings import Finding, Remark, remark
from symqueue.checker.interpret.interpretation import Fact
from symqueue.checker.interpret.readings import holds_under
from symqueue.checker.interpret.rivals import usual_queues
from symqueue.checker.resolve.vocabulary import is_plain_name
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.models.measures import MEASURES
from symqueue.oracles.oracle import STATE, Oracle
from symqueue.oracles.tree import INFINITY, is_numeric

_NEAR = 8  # links about the model, on each side


class Evidence:
    """The findings of one stretch. Those that still fail have passed all the other departures."""

    def __init__(self, findings: Sequence[Finding], hint: ModelHint) -> None:
        self.findings, self.hint, self.is_given = findings, hint, hint.is_given

    @cached_property
    def _about_model(self) -> list[Finding]:
        return [one for one in self.findings if one.has_measure and (one.is_telling or one.verdict == "fails")]

    def doubt_of_letter(self, failure: Finding) -> Remark | None:
        guesses = [fact.written for fact in failure.facts if fact.source == "letter"]
        return Remark("stray-letter", {"guesses": ", ".join(guesses)}, f"name {guesses[0]}") if guesses else None

    def doubt_of_model(self, failure: Finding) -> Remark | None:
        oracle, spot, rewritten = failure.interpretation.oracle, failure.link.spot, failure.interpretation.rewritten_at
        if oracle is None or not failure.has_measure:
            return None
        at = self._about_model.index(failure)
        near = [
            one for one in self._about_model[max(0, at - _NEAR) : at + _NEAR + 1] if one.interpretation.oracle == oracle
        ]
        here = [one for one in near if one.link.spot.place.scopes == spot.place.scopes]
        failures = len({id(one.link.head) for one in here if not one.is_right})
        is_stated = spot.is_stated and oracle not in self.hint.oracles[1:]
        if rewritten:
            is_stated = rewritten.scopes == spot.place.scopes and failures < 2
        if self.is_given or (is_stated and not _lacks_the_measure(failure)):
            return None
        is_in_its_letters = _writes_a_count(failure) and any(one.is_right and _writes_a_count(one) for one in near)
        # One stray failure may lean on the links under the neighbouring headings.
        witnesses = near if (failures < 2 or is_in_its_letters) and not spot.heard.variant else here
        fits = len({id(one.link.head) for one in witnesses if one.is_right and _is_specific(one)})
        is_its_own = self.hint.origin == "text" and spot.place.example and len(self.hint.oracles) == 1
        needed = 1 if (is_its_own or is_in_its_letters) and not rewritten else max(failures, 1)
        needed += 2 * self._has_excused(spot.place.scopes, "unknown-name")  # a letter that it lacks speaks against it
        if fits >= needed + bool(spot.heard.variant) and not _lacks_the_measure(failure):
            return None
        return Remark("unconfirmed-model", {"model": oracle.name}, "" if rewritten else f"model {oracle.source}")

    def _has_excused(self, scopes: tuple[int, ...], code: str) -> bool:
        """Whether several links about the model under these headings are unchecked for that reason."""
        here = (one for one in self.findings if one.has_measure and one.link.spot.place.scopes == scopes)
        return sum(one.reason is not None and one.reason.code == code for one in here) > 1

    def doubt_of_queue(self, failure: Finding) -> Remark | None:
        """It holds for a usual queue that the text gives no sign of, though it has words enough to mean one."""
        case = failure.case
        if (
            case is None
            or self.is_given
            or not case.has_measure
            or failure.interpretation.rewritten_at
            or self._is_among_fits(failure)
        ):
            return None
        oracle = next((one for one in usual_queues(case) if _is_right_for(failure, one)), None)
        if oracle is None:
            return None
        # With no bound on the room, λ passes for the admitted rate. That is the usual slip.
        if oracle.capacity == INFINITY and oracle.servers != INFINITY and case.spot.is_stated:
            return None
        others = (one for one in self._about_model if one.verdict == "fails" and one.link.head is not failure.link.head)
        if case.words.are_many or any(_is_right_for(one, oracle) for one in others):
            return Remark("another-queue", {"model": oracle.name}, f"model {oracle.source}")
        return None

    def _is_among_fits(self, failure: Finding) -> bool:
        at, scopes = self._about_model.index(failure), failure.link.spot.place.scopes
        near = self._about_model[max(0, at - 3) : at + 4]
        return any(one.is_right and one.link.spot.place.scopes == scopes and _is_specific(one) for one in near)

    def doubt_of_values(self, failure: Finding) -> Remark | None:
        case, place = failure.case, failure.link.spot.place
        values = [fact for fact in failure.facts if fact.is_value and fact.source != "option"]
        if case is None or not (values and case.is_numeric):
            return None
        doubt = remark("unconfirmed-values", values=", ".join(fact.written for fact in values))
        if any(one.reason and one.reason.code == "unit" and set(one.facts) & set(values) for one in self.findings):
            return doubt
        is_timed = _is_timed(failure)  # L stays the same when both rates double
        for fact in values:
            witnesses = [one for one in self.findings if _confirms(one, fact)]
            since = [
                one
                for one in witnesses
                if one.link.spot.place.passage == place.passage and (_is_timed(one) or not is_timed)
            ]
            is_fresh = fact.source == "notes" and (
                fact.place.passage == place.passage or _is_renewed(values, place.passage)
            )
            is_counted = fact.source == "words" and fact.fixes not in ("lambda", "mu")
            if not (is_fresh or since) or (is_counted and len(witnesses) < 2):
                return doubt
        return None

    def doubt_of_name(self, failure: Finding) -> Remark | None:
        """A letter that authors use for many things, or that the text has described in words that we cannot read."""
        case, heard = failure.case, failure.link.spot.heard
        if case is None:
            return None
        confirmed = {name for one in self.findings if one.is_right for name in _names(one)}
        for key, meaning in _names(failure) - confirmed:
            is_told = heard.described.get(key, ("", False))[0] == meaning
            is_plain = is_plain_name(key) and key not in heard.introduced and not _is_second_letter(key, confirmed)
            is_rate = (
                meaning in ("birth", "death")
                and case.oracle is not None
                and (case.oracle.is_general or case.spot.is_stated)
            )
            if not (is_told or is_plain or is_rate or (self.is_given and key not in heard.introduced)):
                return Remark(
                    "unconfirmed-name", {"name": key}, f"name {key} = {meaning}" if meaning in MEASURES else ""
                )
        return None

    def doubt_of_definition(self, failure: Finding) -> Remark | None:
        """One from under another heading, or a formula that could not be judged, may no longer hold."""
        case, scopes = failure.case, failure.link.spot.place.scopes
        if case is None:
            return None
        for signature, definition in case.resolver.definitions.items():
            is_far = definition.scope not in scopes or definition.is_presumed
            is_far |= signature not in case.interpretation.names.definitions
            users = (
                one
                for one in self.findings
                if one.is_telling and one.case and one.case.resolver.definitions.get(signature) is definition
            )
            is_confirmed = any(one.link.spot.place.scopes == scopes for one in users) and not self._has_excused(
                scopes, "other-model"
            )
            if is_far and not (definition.is_directive or is_confirmed):
                return remark("unconfirmed-definition", name=signature.key, line=definition.line)
        return None


def _writes_a_count(finding: Finding) -> bool:
    """Whether the link has every letter of the model's name, as the c and K of M/M/c/K."""
    oracle = finding.interpretation.oracle
    return oracle is not None and set() < oracle.integers <= {node.text for node in finding.link.written}


def _is_right_for(failure: Finding, oracle: Oracle) -> bool:
    found = holds_under(failure.case, failure.interpretation.under(oracle)) if failure.case else None
    return found is not None and found.is_telling


def _names(finding: Finding) -> set[tuple[str, str]]:
    """Each usual name in the link, as `is_plain_name` takes it, with the meaning that it was given."""
    return finding.case.resolver.usual if finding.case else set()


def _is_second_letter(key: str, confirmed: set[tuple[str, str]]) -> bool:
    """Beside π_n, a P_n is often something else."""
    letters = {other.lower() for other, meaning in confirmed if meaning == "p"}
    return key.endswith("_n") and bool(letters) and key.lower() not in letters


def _is_specific(finding: Finding) -> bool:
    """Whether a right link would fail for a queue with other death rates, as Little's law would not."""
    oracle, case = finding.interpretation.oracle, finding.case
    if not isinstance(oracle, BirthDeathOracle) or oracle.is_general or case is None:
        return True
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


def _confirms(finding: Finding, fact: Fact) -> bool:
    case = finding.case
    return (
        finding.is_right
        and case is not None
        and case.is_numeric
        and not is_numeric(case.claim)
        and fact in finding.facts
    )


def _is_renewed(values: list[Fact], passage: int) -> bool:
    """Whether a rate was given since the last words, which then only led up to it."""
    return any(
        fact.fixes in ("lambda", "mu") and fact.place.passage == passage and fact.source == "notes" for fact in values
    )


def _is_timed(finding: Finding) -> bool:
    nodes = finding.case.claim.walk() if finding.case else ()
    return any(node.text == "exp" or (node.text in MEASURES and MEASURES[node.text].dimension) for node in nodes)
