"""Reasons not to call a link wrong although it fails. Each is a way in which the author may mean something else."""

from symqueue.checker.hints.cues import CUES
from symqueue.checker.hints.mentions import beyond_models, variant
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.context import Fact
from symqueue.checker.interpret.special_cases import Facts, open_indices
from symqueue.checker.interpret.tolerance import rounded_claims
from symqueue.checker.judge import rounding
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import Outcome, small_letters
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.oracle import SEED
from symqueue.oracles.tree import (
    CALCULUS,
    INFINITY,
    ONE,
    ZERO,
    Node,
    Undecided,
    bare,
    free_letters,
    function,
    is_numeric,
)


def doubt(case: Case, facts: Facts, outcome: Outcome) -> Undecided | str | None:
    """The first reason found, if there is one."""
    if case.link.leftover:
        return f"cannot tell whether {case.link.leftover} is a part of it"
    return (
        _loose_index(case)
        or _unknown_name(case, facts)
        or _two_distributions(case)
        or _unknown_start(case)
        or _missing_values(case, facts, outcome)
        or _inexact(case, facts)
        or _not_a_claim(case, facts)
        or _other_system(case)
        or _idle_measure(case)
        or _missing_rates(case)
        or _particular_rates(case)
        or _unstated_range(case, facts)
        or next(iter(case.resolver.doubts), None)
    )


def _loose_index(case: Case) -> str | None:
    """In Σ a_n + b_n, the author may mean the sum to take both terms."""
    for side, other in (case.claim.args, case.claim.args[::-1]):
        loose = free_letters(side) & case.indices - free_letters(other)
        summed = {
            part.text.partition("#")[0]
            for node in side.walk()
            if node.kind == "add"
            for term in node.args
            for part in term.walk()
            if part.kind == "sum"
        }
        if letters := sorted(loose & summed):
            return f"{letters[0]} stands outside the sum over it; add brackets"
    return None


def strangers(case: Case, facts: Facts = ()) -> list[dict[str, str]]:
    """The names on each side that mean nothing to the model, with how they were written."""
    known = {*case.parameters, *(fact.fixes for fact in facts)}
    known |= {letter for part in case.stated if part.text == "=" for letter in free_letters(part)}
    known |= small_letters(case.claim)
    known |= {"t"} if any(node.text.startswith("transient") for node in case.claim.walk()) else set()
    if indexed := [node for node in case.claim.walk() if node.kind == "quantity" and node.args]:
        known |= case.indices.union(*map(free_letters, indexed))
    return [
        {
            node.text: node.written or node.text
            for node in side.walk()
            if node.kind == "unknown" or (node.kind == "variable" and node.text in letters)
        }
        for side in case.claim.args
        for letters in [free_letters(side) - known]
    ]


def _unknown_name(case: Case, facts: Facts) -> Undecided | str | None:
    """Letters of the author's own make an identity only if they are on both sides."""
    claim, (left, right) = case.claim, strangers(case, facts)
    if not (names := left | right):
        return None
    has_calculus = claim.has(*CALCULUS)
    opaque = [node.text for node in claim.walk() if node.kind == "unknown"]
    lone = [key for key in names if key not in left or key not in right]
    if has_calculus and len(lone) < len(names):  # in a series, a slip may well drop an index or a bound
        lone = [key for key in lone if key not in whole_letters(claim)]
    if case.claim.has("quantity"):  # a letter that only a definition brings in is no identity's
        written = {node.key for node in case.link.written}
        lone += [key for key in names if key not in written]
    to_solve_for = [key for key in names if "_" in key and not has_calculus]
    if keys := opaque or lone or to_solve_for:
        reason = f"does not know what {names[keys[0]][:60]} stands for"
        return Undecided(reason, "unknown-name") if case.oracle else Undecided(f"{reason}, with no model", "no-model")
    is_fixed_point = any(bare(side).kind == "variable" for side in claim.args)
    is_mixed = claim.has("quantity") and set(names) - whole_letters(claim) - {"z", "s", "t"}
    if is_fixed_point or (case.link.is_alone and not has_calculus and (is_mixed or case.context.has_said("requires"))):
        return f"it may be an equation for {next(iter(names.values()))}, and not an identity"
    return None


def _two_distributions(case: Case) -> str | None:
    """Beside p_n, π_n is often something else."""
    states = (node for node in case.claim.walk() if node.kind == "quantity" and node.text == "p")
    letters = sorted({node.written.partition("_")[0] for node in states if node.written})
    is_mixed = len({letter.lower() for letter in letters}) > 1
    return f"{letters[0]} and {letters[-1]} may not be the same probabilities" if is_mixed else None


def _unknown_start(case: Case) -> str | None:
    """Of p_n(t), only the laws that hold from any start can be judged."""

    def without(node: Node) -> Node:
        inner = node.args[0] if node.kind == "derivative" else node
        return ZERO if inner.kind == "quantity" and inner.text.startswith("transient") else node.map(without)

    sides = case.claim.args
    rests = tuple(map(without, sides))
    if rests == sides:
        return None
    if any(rest == side or "t" in free_letters(rest) for rest, side in zip(rests, sides, strict=True)):
        return "it depends on the state at time 0"
    rates = {node.text for node in case.claim.walk()}
    has_arrivals_only = "lambda" in rates and not rates & {"mu", "death", "generator"}
    return "it may be about the arrival process alone" if has_arrivals_only else None


def _missing_values(case: Case, facts: Facts, outcome: Outcome) -> Undecided | str | None:
    """The numbers of an example may come from values that only the words give."""
    claim, context = case.claim, case.context
    missing = ["the rates" if letter == SEED else letter for letter in outcome.free]
    reason = Undecided(f"it needs values for {', '.join(missing)}, and no formula gives them", "needs-values")
    if case.varies(facts):
        other, number = sorted((rounding.in_units(side, None) for side in claim.args), key=is_numeric)
        is_single_measure = bare(other).kind == "quantity" and not free_letters(other)
        is_law = number in (ZERO, ONE) and other.has("quantity", *CALCULUS) and not is_single_measure
        if not is_law or (case.link.is_inline and context.says("supposes", 25)):
            return reason if missing else "it holds for some values only"
    elif missing and case.oracle and not case.has_number_side:
        numbers = {node.text for node in rounding.operands(claim)} - {"0", "1", "0.5"}
        is_large = any(not text.isdecimal() or len(text) > 1 or text > "6" for text in numbers)
        rates = set(missing) - case.oracle.integers
        given = Fact((*case.stated, *(part for fact in facts for part in fact.conditions if part.text == "=")))
        names = {node.text for node in claim.walk()} | given.letters
        has_no_rate = (
            context.has_numbers and rates and not names & {*rates, "birth", "death"} and not claim.has(*CALCULUS)
        )
        if (is_large or (numbers and has_no_rate)) and (claim.has("quantity") or names & rates):
            return reason
    has_state = any(
        node.kind == "quantity" and node.args and is_numeric(node.args[0]) and node.args[0] != ZERO
        for node in claim.walk()
    )
    is_half_given = (case.is_numeric or has_state) and claim.has("quantity") and any(fact.is_value for fact in facts)
    return reason if is_half_given and case.oracle and case.oracle.integers.intersection(missing) else None


def _inexact(case: Case, facts: Facts) -> str | None:
    left, right = case.query(facts).claim.args
    if case.sign == "≈" and (ZERO in (left, right) or not any(map(rounding.stated_number, case.claim.args))):
        is_arithmetic = case.has_number_side and ZERO not in (left, right) and not case.claim.has("unit")
        roughly = case.claim.with_args(left, right * function("within", 1, ONE / 5))
        if not is_arithmetic or case.run(facts, roughly).holds is not False:
            return "it is an approximation with no stated accuracy"
    for claim in rounded_claims(case, generous=True):
        readings = rounding.unit_readings(claim, case.context.time_unit)
        if any(case.run(facts, reading).holds is not False for reading in readings):
            return "it is off by no more than cutting digits, or carrying rounded numbers, would explain"
    for claim in (case.claim, *rounded_claims(case)) if case.is_numeric and case.sign in "=≈" else ():
        if any(case.run(facts, reading).holds for reading in rounding.unstated_units(claim)):
            return "it holds only if one side is in a unit that is not written"
    return None


def _not_a_claim(case: Case, facts: Facts) -> str | None:
    """A relation may also be a target, a supposition, or an equation to be solved."""
    claim, context, link = case.claim, case.context, case.link
    if link.is_inline and link.is_alone and (context.says("denies") or CUES["denies"].search(context.next_words)):
        return "it is false, as the text itself seems to say"
    if is_numeric(claim):
        return None
    if case.sign not in "=≈":
        is_wish = case.has_number_side or context.has_said("requires") or context.says("supposes", 25)
        return "it may be a requirement, and not a claim" if is_wish else None
    if link.is_alone and case.is_numeric and not {ZERO, ONE} & set(claim.args):
        is_opening = not any(fact.sentence == context.sentence for fact in facts) and not context.says("concludes", 25)
        is_supposed = link.is_inline and (
            context.has_just_said("supposes") or (is_opening and context.says("supposes", 25))
        )
        if context.says("requires") or is_supposed:
            return "it may be a target or a supposition, and not a claim"
    if link.is_first and claim.args[0].label in ("rho", "load") and claim.args[1].has("quantity"):
        return "it may give rho another meaning"
    names = {node for node in claim.walk() if node.kind in ("quantity", "variable")}
    if len(names) == 1 and all(side.has("quantity") for side in claim.args):
        return f"it may be about a random variable {names.pop().written}, and not about a measure"
    if link.is_first and ZERO in claim.args and bare(claim.args[0]).kind == "derivative":
        return "it may be the condition for an optimum, and not a claim"
    is_algebra = link.is_alone and not claim.has("quantity", *CALCULUS) and not facts
    if is_algebra and (case.has_number_side or context.says("requires")):
        return "it may be an equation to be solved, and not an identity"
    return None


def _other_system(case: Case) -> str | None:
    claim, context, oracle = case.claim, case.context, case.oracle
    if is_numeric(claim) or not oracle:
        return None
    if context.says("approximates") and not any(node.kind == "limit" or node.text == "o" for node in claim.walk()):
        return "the sentence is about a limit, which the formula does not show"
    if not claim.has("quantity") or oracle.lists_states:
        return None
    if case.is_numeric and context.other_system:
        return f"the text says '{context.other_system}', which does not fit {oracle.name}"
    is_birth_rate = case.link.is_first and claim.args[0].text == "birth" and not oracle.sources
    if is_birth_rate and context.has_words and not oracle.is_general and free_letters(claim.args[1]) & case.indices:
        return f"it may give the rates of another process than {oracle.name}"
    is_plain = oracle.arrival and not oracle.patience and not oracle.is_general
    word = beyond_models(context.block_text) or (is_plain and variant(context.block_text))
    if word and not (oracle.sources and word == "breakdown"):
        return f"the text speaks of '{word}', which {oracle.name} does not have"
    is_mean = case.link.is_first and bare(claim.args[0]).text in ("W", "W_q", "L", "L_q")
    if is_mean and context.says("conditions") and (case.indices or context.says("supposes")):
        return "the sentence may be about a conditional mean"
    return None


def _idle_measure(case: Case) -> str | None:
    """Nobody writes a formula for the blocking of a queue that never blocks."""
    oracle, measures = case.oracle, {node.text for node in case.claim.walk() if node.kind == "quantity"}
    if not (oracle and oracle.has_rates and (case.context.has_words or case.is_numeric)) or oracle.is_general:
        return None
    if oracle.capacity == INFINITY and measures & {"P_block", "P_full", "lambda_lost"}:
        return f"{oracle.name} turns nobody away, so it may be about another queue"
    if oracle.capacity == oracle.servers and measures & ({"P_wait", "L_q", "W_q"} if case.is_numeric else {"P_wait"}):
        return f"nobody waits in {oracle.name}, so it may be about another queue"
    return None


def _missing_rates(case: Case) -> str | None:
    oracle = case.oracle
    if not (isinstance(oracle, BirthDeathOracle) and oracle.is_general and case.claim.has("quantity")):
        return None
    rates = {node.text for rate in (oracle.birth, oracle.death) for node in rate.walk()}
    if oracle.birth.kind != "cases" or not rates & {"any_birth", "any_death"}:
        return None
    return None if case.has_number_side and not case.varies(()) else "the notes give only some of the rates"


def _particular_rates(case: Case) -> str | None:
    """After the general birth-death process, notes often take up one queue without naming it."""
    claim, birth = case.claim, case.oracle.birth if isinstance(case.oracle, BirthDeathOracle) else None
    is_arbitrary = birth is not None and birth.text == "any_birth"
    if not (is_arbitrary and claim.has("quantity")) or any(node.text in ("birth", "death") for node in claim.walk()):
        return None
    is_law = all(side.has("quantity") or (is_numeric(side) and claim.has("sum")) for side in claim.args)
    if not is_law or any(node.key in ("rho", "lambda", "mu") for node in case.link.written):
        return "it may be about one queue, and not about every birth-death process"
    return None


def _unstated_range(case: Case, facts: Facts) -> str | None:
    indices, link = open_indices(case, facts), case.link
    if indices and (link.has_range_in_words or (link.is_inline and len(indices) > 1)):
        return f"the range of {indices[0]} is not given by a formula"
    fixed = {fact.fixes for fact in (*facts, *(Fact((part,)) for part in case.stated if part.text == "="))}
    strays = sorted(case.indices - free_letters(case.claim.args[0]) - fixed - {"t"})
    ends = {letter for node in case.claim.walk() if node.kind == "sum" for letter in free_letters(node.args[2])}
    is_measure = link.is_first and case.context.has_words and case.claim.args[0].has("quantity")
    if strays and (is_measure or (strays[0] in ends and case.claim.has("quantity"))):
        return f"{strays[0]} is on one side only, and may be a count that the model lacks"
    return None
