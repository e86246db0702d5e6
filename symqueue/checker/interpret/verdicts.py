"""The verdict on one link under one model: right if it holds as it can be meant, wrong only if no doubt is left."""

from collections.abc import Sequence
from dataclasses import replace

from symqueue.checker.interpret import doubts, tolerance
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.context import Fact, merged
from symqueue.checker.interpret.guesses import guessed_values
from symqueue.checker.interpret.links import Finding, IfSpecial, WrittenLink
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.interpret.special_cases import SpecialCase, special_case
from symqueue.checker.judge.identities import is_identity
from symqueue.checker.judge.queries import Query
from symqueue.checker.resolve.names import Names
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.arithmetic.numbers import Point, literal, shown
from symqueue.oracles.tree import ONE, Undecided, free_letters, is_numeric, relation


def verdict_under(link: WrittenLink, names: Names, scope: Scope, alternative: bool = False) -> Finding:
    resolver = Resolver(names, alternative)
    try:
        case = Case(link, resolver, scope.context, scope.judge)
        finding = _denial(case) if case.sign == "≠" else _verdict(case)
    except Undecided as reason:
        finding = Finding(link, "unchecked", names, str(reason), code=reason.code)
    return replace(finding, readings=resolver.readings)


def _verdict(case: Case) -> Finding:
    if (general := case.run(())).holds:
        return _right(case, case.query(()))
    if general.is_too_long and case.run(next(iter(case.settings))).is_too_long:
        raise Undecided(general.reason, general.code)
    for facts, is_enough in case.settings.items():
        if query := tolerance.holding(case, facts):
            needed = [] if case.is_numeric else _needed(case, facts)
            if not is_enough or any(_is_left_behind(case, fact) for fact in needed):
                raise Undecided(f"it holds only with {_listed(needed or facts)}, which may not be meant here")
            return _right(case, query, f"holds for {_listed(needed)}" if needed else "")
    facts = next(iter(case.settings))
    if finding := _with_values_in_words(case, facts):
        return finding
    if case.run(facts).holds is None and not (case.is_numeric and any(fact.is_value for fact in facts)):
        facts = ()
    if (outcome := case.run(facts)).holds is None:
        raise Undecided(outcome.reason, outcome.code)
    if (enough := _enough_servers(case)) and case.run((*facts, enough)).holds:
        return _right(case, case.query((*facts, enough)), f"holds for {enough.written}")
    if special := special_case(case, facts):
        return _perhaps_right(case, special)
    if doubt := doubts.doubt(case, facts, outcome):
        raise doubt if isinstance(doubt, Undecided) else Undecided(doubt)
    query = case.query(facts)
    return Finding(case.link, "wrong", case.resolver.names, query=query, outcome=outcome, setting=case.setting(query))


def _perhaps_right(case: Case, special: SpecialCase) -> Finding:
    if special.query is None:
        raise Undecided(f"it may be for {special.written}, where the definition of its left side has no value")
    case.context = case.context.copy()  # so that it confirms nothing yet
    right = _right(case, special.query, f"holds for {special.written}, which the words are taken to say")
    reason = f"it holds only for {special.written}, which no formula states"
    if_special = IfSpecial(special.written, special.partner, replace(right, readings=case.resolver.readings))
    return Finding(case.link, "unchecked", case.resolver.names, reason, if_special=if_special)


def _with_values_in_words(case: Case, facts: Sequence[Fact]) -> Finding | None:
    special = [fact for fact in case.context.conditions if fact.fixes in ("sigma", *"cs") and fact not in facts][-1:]
    known = merged(special, list(facts))

    def fitting(known: list[Fact]) -> list[tuple[list[Fact], Query]]:
        queries = ((guess, tolerance.holding(case, [*guess, *known])) for guess in guessed_values(case, known))
        return [(guess, query) for guess, query in queries if query]

    # An example may keep the rates of the one before.
    old_rates = [fact for fact in case.context.left_over if fact.letters <= {"lambda", "mu"}]
    fits = fitting(known) or (fitting(merged(old_rates, known)) if old_rates else [])
    if not fits:
        return None
    guess, query = fits[0]
    counts = case.oracle.integers if case.oracle else ()
    case.context.guessed |= {fact.conditions[0] for fact in guess if fact.fixes in counts}
    for fact in guess if len(fits) == 1 else ():
        case.context.add_value(replace(fact, line=case.link.sign.line))
    values = ", ".join(fact.written for fact in guess)
    unit = f" (rates per {case.context.time_unit})" * any(fact.fixes in ("lambda", "mu") for fact in guess)
    return _right(case, query, f"with {values}, taken from the words{unit}")


def _needed(case: Case, facts: Sequence[Fact]) -> list[Fact]:
    """The facts from earlier sentences without which the link would not hold."""
    distant = [fact for fact in facts if fact.sentence != case.context.sentence]
    return [fact for fact in distant if not case.run([other for other in facts if other is not fact]).holds]


def _is_left_behind(case: Case, fact: Fact) -> bool:
    """A formula that writes c is about all c, although an example before it had c = 1."""
    is_distant = fact.block != case.context.block and not case.context.is_in_heading(fact)
    is_written = any(node.is_letter and node.text == fact.fixes for node in case.link.written)
    return is_distant and is_written and is_numeric(fact.conditions[0].args[1])


def _denial(case: Case) -> Finding:
    """`a ≠ b` denies an identity."""
    facts = next(iter(case.settings))
    left, right = case.query(facts).claim.args
    equal = case.run(facts, relation(left, "=", right))
    if equal.holds is None or any(doubts.strangers(case)):
        raise Undecided(equal.reason or "it has a name with no meaning here", equal.code)
    if equal.holds and case.link.is_inline:
        raise Undecided("the two sides are equal here, but the sentence may be about another case")
    verdict = "wrong" if equal.holds else "tested"
    return Finding(case.link, verdict, case.resolver.names, query=case.query(facts), outcome=equal)


def _enough_servers(case: Case) -> Fact | None:
    """An author who writes out p_2 for c servers takes c to be at least 2."""
    servers = case.oracle.servers if case.oracle else ONE
    states = [node.args[0].text for node in case.claim.walk() if node.kind == "quantity" and node.args]
    top = max((int(state) for state in states if state.isdecimal()), default=0)
    if servers.kind != "variable" or not 2 <= top <= 4:
        return None
    return Fact((relation(servers, "≥", top),), f"{servers.text} ≥ {top}")


def _right(case: Case, query: Query, note: str = "") -> Finding:
    outcome = case.judge.run(query)
    is_algebra = case.sign in "=≈≤≥" and not any(side.kind == "infinity" for side in query.claim.args)
    is_proved = outcome.is_exact or (is_algebra and is_identity(*query.claim.args))
    notes = [note, "holds where the series converges" * outcome.diverges_somewhere]
    excluded = [fact for fact in case.context.conditions if not fact.is_equation and fact.letters <= case.letters]
    if outcome.undefined_at and case.run(excluded[-2:], query.claim).undefined_at:
        notes.append(_undefined(case, outcome.undefined_at))
    tolerance.remember(case, query)
    confirms = bool(query.conditions) and case.has_number_side and not is_numeric(case.claim)
    if confirms:
        case.context.confirm(query.conditions)
    verdict = "proved" if is_proved else "tested"
    note = "; ".join(filter(None, notes))
    finding = Finding(case.link, verdict, case.resolver.names, "", note, query, outcome, setting=case.setting(query))
    return replace(finding, confirms_values=confirms and case.claim.has("quantity"))


def _undefined(case: Case, point: Point) -> str:
    servers = case.oracle.servers if case.oracle else ONE
    count = literal(servers.text) if servers.kind == "number" else point.get(servers.text, 1)
    if "lambda" in point and "mu" in point and point["lambda"] == point["mu"] * count:
        each = f"{servers.text} " if servers.text not in ("", "1") else ""
        return f"divides by zero at lambda = {each}mu, which needs its own formula"
    values = (f"{letter} = {shown(point[letter])}" for letter in sorted(free_letters(case.claim) & set(point)))
    return f"has no value at {', '.join(values)}"


def _listed(facts: Sequence[Fact]) -> str:
    return f"{', '.join(fact.written for fact in facts)} (line {max(fact.line for fact in facts)})"
