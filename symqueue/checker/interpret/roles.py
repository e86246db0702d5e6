"""What a link does: it says what something is, gives a value, states the model, or makes a claim."""

from contextlib import suppress
from dataclasses import replace

from symqueue.checker.hints.records import Stretch
from symqueue.checker.interpret import definitions, givens, own_model, tolerance
from symqueue.checker.interpret.departures import judged
from symqueue.checker.interpret.findings import Finding, Remark, remark
from symqueue.checker.interpret.interpretation import Interpretation, merged
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.interpret.non_claims import LONGEST_NAME
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.tree import PROBABILITY, ZERO, Undecided, free_letters

Read = tuple[Finding, Interpretation]  # what was found, and what is in force after it


class Roles:
    def __init__(self, stretch: Stretch, judge: Judge) -> None:
        self.judge, self.is_given = judge, stretch.model.is_given
        labels = {node.label for node in stretch.names if node.text in PROBABILITY}
        self._first_state = next((state for state in (0, 1) if str(state) in labels), None)

    def read(self, link: WrittenLink, reading: Interpretation) -> Read:
        judge, is_general = self.judge, reading.oracle is None or reading.oracle.is_general
        if givens.is_given_by_option(link, reading):
            unit = reading.time_unit or rounding.time_unit(link.right.tree or ZERO)
            reading = replace(reading, time_unit=unit)
            return judged(link, reading, judge), reading
        if after := own_model.with_matrix(link, reading, judge, self._first_state):
            return _definition(link, reading), after
        if definitions.is_convention(link, reading):
            return _definition(link, reading), reading
        after = own_model.with_rate(link, reading, self.is_given) if is_general else None
        if after := after or givens.recounted(link, reading) or own_model.with_traffic_equation(link, reading):
            return _definition(link, reading), after
        finding = judged(link, reading, judge) if _may_follow(link, reading) else None
        if finding and finding.is_right:
            return finding, self._confirmed(finding, reading)
        if after := own_model.with_equation(link, reading, judge):
            is_stated = own_model.is_balance_equation(link) and link.spot.heard.variant == ""
            found = _definition(link, reading) if is_stated else _unchecked(link, reading, "premise")
            return found, after
        if after := definitions.introduced(link, reading) or definitions.with_clock(link, reading):
            return self._defined(link, reading, after)
        if valued := givens.with_value(link, reading, judge):
            return self._valued(link, reading, valued[0])
        return self._claim(finding or judged(link, reading, judge), reading)

    def _defined(self, link: WrittenLink, reading: Interpretation, after: Interpretation) -> Read:
        """A formula for a probability or a mean that we cannot judge is unchecked, though later lines may use it."""
        new = [one for key, one in after.names.definitions.items() if one is not reading.names.definitions.get(key)]
        if not any(definition.is_presumed for definition in new):
            return _definition(link, reading), after
        finding = judged(link, reading, self.judge) if reading.oracle is None else None
        if finding and finding.is_right:
            return finding, reading
        return _unchecked(link, reading, "no-oracle" if reading.oracle else "no-model"), after

    def _valued(self, link: WrittenLink, reading: Interpretation, after: Interpretation) -> Read:
        """ρ = λ/μ = 3/4 gives ρ a value, and also claims that those are the rates."""
        letters, right = free_letters(link.left.tree or ZERO), link.right.tree
        is_worked_out = not link.is_first and len(letters) > 1 and right and not rounding.stated_number(right)
        is_example = link.spot.heard.has_numbers or link.spot.place.example or reading.values
        if not (is_worked_out and is_example):
            return _definition(link, reading), after
        finding = judged(link, reading, self.judge)
        if finding.is_right:
            return finding, self._confirmed(finding, reading)
        reason = remark("needs-values", letters=", ".join(sorted(letters)))
        return Finding(link, "unchecked", reading, reason), after

    def _claim(self, finding: Finding, reading: Interpretation) -> Read:
        link = finding.link
        if finding.is_right and not definitions.is_restated(finding):
            return finding, self._confirmed(finding, reading)
        if after := own_model.with_rate(link, reading, self.is_given):
            return replace(_definition(link, reading), readings=finding.readings), after
        if after := definitions.redefined(finding):
            found, after = self._defined(link, reading, after)
            return replace(found, readings=finding.readings), after
        if finding.query and own_model.is_open(finding.query, self.judge):
            return _unchecked(link, reading, "left-open"), reading
        return finding, givens.with_own_result(link, reading)

    def _confirmed(self, finding: Finding, reading: Interpretation) -> Interpretation:
        """A right link shows which numbers are rounded, and which of the guessed or left-over values are meant."""
        if finding.case is None or finding.query is None:
            return reading
        roundings = {**reading.roundings, **tolerance.roundings_in(finding.case, finding.query)}
        taken = tuple(fact for fact in finding.facts if fact.source == "words" or fact in reading.left_over)
        if taken:
            values, firm_values = merged(taken, reading.values), merged(taken, reading.firm_values)
            reading = replace(reading, values=values, firm_values=firm_values)
        return own_model.closed_by(finding.link, replace(reading, roundings=roundings))


def _may_follow(link: WrittenLink, reading: Interpretation) -> bool:
    """Whether the author's own equations may already give what would otherwise be a new one, or a definition."""
    key = link.left.tree.key if link.left.tree else ""
    is_tied = "_" in key and any(key in fact.letters and fact.is_value and fact.is_special for fact in reading.values)
    return is_tied or (reading.rewritten_at is not None and not link.symbols.isdisjoint(PROBABILITY))


def _definition(link: WrittenLink, reading: Interpretation) -> Finding:
    """It keeps the readings of its first side, since under others it may be a claim."""
    resolver = Resolver(reading.names)
    with suppress(Undecided):
        resolver.side(link.left.tree or ZERO)
    return Finding(link, "definition", reading, readings=resolver.readings)


def _unchecked(link: WrittenLink, reading: Interpretation, code: str) -> Finding:
    name = "".join(token.text for token in link.left.tokens)[:LONGEST_NAME]
    reason = Remark(code, {"name": name}, "model ..." if code == "no-model" else "")
    return replace(_definition(link, reading), verdict="unchecked", reason=reason)
