"""The ways in which a link is right. `departures.READINGS` gives their order."""

from dataclasses import replace

from symqueue.checker.hints.mentions import kendall_oracle
from symqueue.checker.interpret import tolerance
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.findings import Finding, Remark, remark
from symqueue.checker.interpret.guesses import guessed_letters, guessed_values
from symqueue.checker.interpret.interpretation import RATES, Fact, Facts, Interpretation, merged
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge.identities import is_identity
from symqueue.checker.judge.queries import Query
from symqueue.checker.resolve.vocabulary import usage_of
from symqueue.oracles.arithmetic.numbers import Point, literal, shown
from symqueue.oracles.tree import ONE, Undecided, free_letters, is_numeric, relation

MOST_SERVERS = 4  # that a formula is taken to have without saying so
_MEANS = {"L", "W", "N", "T"}


def in_general(case: Case) -> Finding | None:
    """(1 + x)² = 1 + 2x + x²"""
    is_hopeless = case.has_number_side and case.literal and case.varies(())
    return right(case, (), case.query(())) if not is_hopeless and case.run(()).holds else None


def under_the_facts(case: Case) -> Finding | None:
    """With λ = 1 and μ = 3, p_0 = 0.67."""
    for facts, is_enough in case.settings.items():
        if is_enough and (query := tolerance.holding(case, facts)):
            needed = [] if case.is_numeric else needed_facts(case, facts)
            if not needed:
                return right(case, facts, query)
            if not any(_is_left_behind(case, fact) for fact in needed):
                return right(case, facts, query, remark("holds-for", facts=listed(needed)))
    return None


def with_values_in_words(case: Case) -> Finding | None:
    """Fifteen cars come each hour and each takes 3 minutes, so L = 3."""
    reading, heard = case.interpretation, case.spot.heard
    if not (case.has_number_side and (heard.rates or heard.counts)) or is_numeric(case.claim):
        return None
    special = [fact for fact in reading.conditions if fact.fixes in ("sigma", "c", "s") and fact not in case.literal]
    known = merged(tuple(special[-1:]), case.literal)
    old_rates = tuple(fact for fact in reading.left_over if fact.letters <= RATES)
    for facts in dict.fromkeys([known, merged(old_rates, known)]):
        if not case.judge.may_guess:
            break
        for guess in guessed_values(case, facts):
            if query := tolerance.holding(case, (*guess, *facts)):
                values = ", ".join(fact.written for fact in guess)
                has_rates = any(fact.is_rate for fact in guess)
                note = remark("rates-from-words" if has_rates else "from-words", values=values, unit=reading.time_unit)
                return right(case, (*guess, *facts), query, note)
    return None


def with_enough_servers(case: Case) -> Finding | None:
    """An author who writes out p_2 for c servers takes c to be at least 2."""
    servers = case.oracle.servers if case.oracle else ONE
    top = case.highest_state
    if servers.kind != "variable" or not 2 <= top <= MOST_SERVERS:
        return None
    enough = Fact((relation(servers, "≥", top),), f"{servers.text} ≥ {top}")
    facts = (*case.literal_in_general, enough)
    if not case.run(facts).holds:
        return None
    return right(case, facts, case.query(facts), remark("holds-for", facts=enough.written))


def with_other_letters_for_counts(case: Case) -> Finding | None:
    """Under the heading M/M/c, a formula in k servers."""
    guess = guessed_letters(case, case.literal)
    if not guess or any(fact.value.kind != "variable" for fact in guess):
        return None
    facts = (*case.literal_in_general, *guess)
    if query := tolerance.holding(case, facts):
        return right(case, facts, query, remark("holds-for", facts=", ".join(fact.written for fact in guess)))
    return None


def with_usual_meanings(case: Case) -> Finding | None:
    """After ρ = λ E[t_all], the ρ of L = ρ/(1 - ρ) is the load all the same."""
    reading, constants = case.interpretation, case.oracle.constants if case.oracle else {}
    definitions, choices = dict(reading.names.definitions), dict(reading.names.choices)
    for signature, definition in case.resolver.definitions.items():
        usual = [meaning for meaning in usage_of("name", signature.key).meanings if meaning in constants]
        body = reading.meaning(definition.body)
        if usual and body and (body.has("unknown") or free_letters(body) - set(case.parameters)):
            definitions.pop(signature, None)
            choices["name", signature.key] = usual[-1] if case.oracle and case.oracle.servers == ONE else usual[0]
    names = replace(reading.names, definitions=definitions, choices=choices)
    found = holds_under(case, replace(reading, names=names)) if case.has_measure and names != reading.names else None
    return found if found and found.is_telling else None


def for_the_model_of_its_sentence(case: Case) -> Finding | None:
    """Recall that in the M/M/1 queue p_0 = 1 - λ/μ. A formula in K is about the M/M/1/K that was named before it."""
    new_letters = free_letters(case.claim) - set(case.parameters) if case.has_measure else set()
    in_its_letters = [oracle for oracle in case.spot.heard.rivals if new_letters & oracle.integers]
    for oracle in filter(None, (*case.spot.in_sentence, *in_its_letters)):
        reading = case.interpretation.under(oracle)
        if found := holds_under(case, reading) or holds_under(case, reading.with_definitions({})):
            return found
    return None


def as_a_general_law(case: Case) -> Finding | None:
    """L = λW, where no model is named."""
    if case.oracle or not case.link.symbols & _MEANS or case.has_number_side:
        return None
    found = (holds_under(case, case.interpretation.under(kendall_oracle(model))) for model in ("M/M/c", "M/G/1"))
    return Finding(case.link, "tested", case.interpretation, notes=(remark("general-law"),)) if all(found) else None


def holds_under(case: Case, reading: Interpretation, link: WrittenLink | None = None) -> Finding | None:
    """The finding if the link is right, as it stands, under another interpretation."""
    try:
        other = Case(link or case.link, reading, case.judge)
    except Undecided:
        return None
    return in_general(other) or under_the_facts(other)


def needed_facts(case: Case, facts: Facts) -> list[Fact]:
    """The facts from earlier sentences without which the link would not hold."""
    distant = [fact for fact in facts if fact.place.sentence != case.spot.place.sentence]
    return [fact for fact in distant if not case.run(other for other in facts if other is not fact).holds]


def listed(facts: list[Fact] | Facts) -> str:
    return f"{', '.join(fact.written for fact in facts)} (line {max(fact.line for fact in facts)})"


def _is_left_behind(case: Case, fact: Fact) -> bool:
    """A formula that writes c is about all c, although an example before it had c = 1."""
    is_distant = fact.place.block not in (case.spot.place.block, *case.spot.place.scopes) and not fact.is_lead_in
    is_written = any(node.is_letter and node.text == fact.fixes for node in case.link.written)
    return is_distant and is_written and is_numeric(fact.value) and not case.spot.place.example


def right(case: Case, facts: Facts, query: Query, *notes: Remark) -> Finding:
    """The finding on a link that passes the query: proved or tested, with a note on where it has no value."""
    outcome = case.judge.run(query)
    is_algebra = case.sign in "=≈≤≥" and not any(side.kind == "infinity" for side in query.claim.args)
    verdict = "proved" if outcome.is_exact or (is_algebra and is_identity(*query.claim.args)) else "tested"
    if outcome.diverges_somewhere:
        notes += (remark("where-it-converges"),)
    ranges = [fact for fact in case.interpretation.conditions if not fact.is_equation and fact.letters <= case.letters]
    if outcome.undefined_at and case.run(ranges[-2:], query.claim).undefined_at:
        notes += (_undefined(case, outcome.undefined_at),)
    return Finding.of(case, verdict, facts, query, notes)


def _undefined(case: Case, point: Point) -> Remark:
    servers = case.oracle.servers if case.oracle else ONE
    count = literal(servers.text) if servers.kind == "number" else point.get(servers.text, 1)
    if "lambda" in point and "mu" in point and point["lambda"] == point["mu"] * count:
        return remark("load-of-one", servers="" if servers.text in ("", "1") else f"{servers.text} ")
    values = (f"{letter} = {shown(point[letter])}" for letter in sorted(free_letters(case.claim) & set(point)))
    return remark("no-value-at", values=", ".join(values))
