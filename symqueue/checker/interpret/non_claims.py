"""Failures that say nothing: the link cannot be judged as it stands, or is no claim."""

from symqueue.checker.hints.words import CUES, Within
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.findings import Remark, remark
from symqueue.checker.interpret.interpretation import Fact, Facts, conditions_of
from symqueue.checker.interpret.tolerance import rounded_claims
from symqueue.checker.judge import rounding
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import small_letters
from symqueue.oracles.oracle import SEED
from symqueue.oracles.tree import CALCULUS, ONE, ZERO, Node, bare, free_letters, function, is_numeric, joined

_SHORT_NAME, LONGEST_NAME = 20, 60  # characters of a name in a directive, and in a message
_SMALL_STEPS = {"Delta t", "delta t", "Delta", "delta", "epsilon", "h"}


def ambiguous_typing(case: Case, facts: Facts) -> Remark | None:
    """In Σ a_n + b_n, the author may mean the sum to take both terms."""
    if case.link.leftover:
        return remark("leftover", text=case.link.leftover)
    if case.link.is_resumed:
        return remark("resumed")
    for side, other in (case.claim.args, case.claim.args[::-1]):
        terms = (part for node in side.walk() if node.kind == "add" for part in node.walk())
        summed = {part.text.partition("#")[0] for part in terms if part.kind == "sum"}
        if loose := sorted(summed & free_letters(side) & case.indices - free_letters(other)):
            return remark("loose-index", letter=loose[0])
    return remark("undecided", detail=case.resolver.doubts[0]) if case.resolver.doubts else None


def strangers(case: Case, facts: Facts = ()) -> list[dict[str, str]]:
    """The names on each side that mean nothing to the model, with how they were written."""
    equations = [part for part in case.stated if part.text == "="]
    known = {*case.parameters, *(fact.fixes for fact in facts), *free_letters(joined("and", equations))}
    known |= small_letters(case.claim)
    known = known.union(*(free_letters(node) for node in case.claim.walk() if node.kind == "quantity"))

    def on(side: Node) -> dict[str, str]:
        letters = free_letters(side) - known
        return {
            node.text: node.written or node.text
            for node in side.walk()
            if node.kind == "unknown" or (node.kind == "variable" and node.text in letters)
        }

    return [on(side) for side in case.claim.args]


def unknown_name(case: Case, facts: Facts) -> Remark | None:
    """L = xW: letters of the author's own make an identity only if they are on both sides."""
    claim, (left, right) = case.claim, strangers(case, facts)
    names, has_calculus = left | right, claim.has(*CALCULUS)
    opaque = [node.text for node in claim.walk() if node.kind == "unknown"]
    lone = [key for key in names if key not in left or key not in right]
    # In a series, a slip may well drop an index or a bound.
    if has_calculus and (len(lone) < len(names) or case.oracle):
        lone = [key for key in lone if key not in whole_letters(claim) or _ends_a_sum(key, claim)]
    if case.has_measure:  # a letter that only a definition brings in is no identity's
        written = {node.key for node in case.link.written}
        lone += [key for key in names if key not in written]
    to_solve_for = [key for key in names if "_" in key and not has_calculus and case.link.is_first]
    if keys := opaque or lone or to_solve_for:
        name = names[keys[0]][:LONGEST_NAME]
        if case.oracle:
            return Remark("unknown-name", {"name": name}, f"name {name} = ..." if len(name) < _SHORT_NAME else "")
        return Remark("no-model", {"name": name}, "model ...")
    is_fixed_point = any(bare(side).kind == "variable" and bare(side).text in names for side in claim.args)
    is_mixed = case.has_measure and set(names) - whole_letters(claim) - {"z", "s", "t"}
    is_posed = case.link.is_alone and not has_calculus and (is_mixed or case.words.block_says("requires"))
    return remark("equation") if names and (is_fixed_point or is_posed) else None


def _ends_a_sum(letter: str, claim: Node) -> bool:
    ends = (node.args[2] for node in claim.walk() if node.kind == "sum")
    return claim.has("quantity") and any(letter in free_letters(end) for end in ends)


def unknown_start(case: Case, facts: Facts) -> Remark | None:
    """p_0(t) = e^(-λt): of p_n(t), only the laws that hold from any start can be judged."""

    def without(node: Node) -> Node:
        inner = node.args[0] if node.kind == "derivative" else node
        return ZERO if inner.kind == "quantity" and inner.text.startswith("transient") else node.map(without)

    sides = case.claim.args
    rests = tuple(map(without, sides))
    rates = {node.text for node in case.claim.walk()}
    is_a_solution = any(rest == side or "t" in free_letters(rest) for rest, side in zip(rests, sides, strict=True))
    is_of_one_stream = not rates & {"mu", "death", "generator"}
    if any(one.meaning == "poisson" for one in case.resolver.readings.values()) and not is_of_one_stream:
        return remark("transient")
    return remark("transient") if rests != sides and (is_a_solution or is_of_one_stream) else None


def missing_values(case: Case, facts: Facts) -> Remark | None:
    """L = 3, with no λ or μ: the numbers of an example may come from values that only the words give."""
    claim, oracle, free = case.claim, case.oracle, case.run(facts).free
    missing = remark("needs-values", letters=", ".join("the rates" if letter == SEED else letter for letter in free))
    if case.varies(facts):
        other, number = sorted((rounding.in_units(side, None) for side in claim.args), key=is_numeric)
        is_single_measure = bare(other).kind == "quantity" and not free_letters(other)
        is_law = number in (ZERO, ONE) and other.has("quantity", *CALCULUS) and not is_single_measure
        if not is_law or (case.link.is_inline and case.words.say("supposes", Within.PHRASE)):
            return missing if free else remark("equation")
    has_decimals = any(node.kind == "number" and rounding.is_decimal(node) for node in case.link.written)
    is_exercise = case.spot.place.example and case.is_numeric
    is_example = case.spot.heard.has_numbers or case.interpretation.values or has_decimals or is_exercise
    if not (free and is_example) or case.has_number_side:
        return None
    numbers = {node.text for node in rounding.operands(claim)} - {"0", "1"}
    on_one_side = free_letters(claim.args[0]) ^ free_letters(claim.args[1])
    has_lost_letter = bool(set(free) & on_one_side) or (case.has_measure and set(free) - free_letters(claim) - {SEED})
    has_state = any(
        node.kind == "quantity" and node.args and node.args[0].kind == "number" and node.args[0] != ZERO
        for node in claim.walk()
    )
    lacks_count = oracle is not None and oracle.integers.intersection(free) - free_letters(claim)
    has_data = case.is_numeric or (numbers and not set(free) & free_letters(claim))
    needs_count = has_state and lacks_count and any(fact.is_value for fact in facts)
    return missing if (has_data and has_lost_letter) or needs_count else None


def inexact(case: Case, facts: Facts) -> Remark | None:
    """W ≈ 0.3; or e^(-μh) = 1 - μh, where h is small."""
    left, right = case.query(facts).claim.args
    if case.sign == "≈" and (ZERO in (left, right) or not any(map(rounding.stated_number, case.claim.args))):
        is_arithmetic = case.has_number_side and ZERO not in (left, right) and not case.claim.has("unit")
        roughly = case.claim.with_args(left, right * function("within", 1, ONE / 5))
        if not is_arithmetic or case.run(facts, roughly).holds is not False:
            return remark("approximation")
    is_first_order = case.letters & _SMALL_STEPS and not small_letters(case.claim)
    shows_limit = any(node.kind == "limit" or node.text == "o" for node in case.claim.walk())
    if is_first_order or (case.words.say("tends") and case.letters and not shows_limit):
        return remark("approximation")
    if case.has_number_side and not is_numeric(case.claim) and case.words.block_says("measures"):
        return remark("measured")
    for claim in rounded_claims(case, generous=True):
        readings = rounding.unit_readings(claim, case.interpretation.time_unit)
        if any(case.run(facts, reading).holds is not False for reading in readings):
            return remark("rounding")
    if not case.is_numeric or case.sign not in "=≈":
        return None
    for claim in (case.claim, *rounded_claims(case)):
        if any(case.run(facts, reading).holds for reading in rounding.unstated_units(claim)):
            return remark("unit")
    return None


def supposition(case: Case, facts: Facts) -> Remark | None:
    """We need W < 2: a relation may also be denied, wished for, supposed, or set up to be solved."""
    claim, words, link = case.claim, case.words, case.link
    if link.is_alone and (words.say("denies") or (link.is_inline and CUES["denies"].search(words.after))):
        return remark("denied")
    if is_numeric(claim):
        return None
    if case.sign not in "=≈":
        is_asked_for = words.block_says("requires") or words.say("supposes", Within.PHRASE)
        is_wish = case.has_number_side or link.is_alone or is_asked_for
        is_stated_bound = case.has_measure and case.spot.is_stated and not words.are_many
        return remark("supposition") if is_wish and not is_stated_bound else None
    if _is_supposed_number(case, facts):
        return remark("supposition")
    return remark("equation") if _is_to_be_solved(case, facts) else None


def _is_supposed_number(case: Case, facts: Facts) -> bool:
    """Whether the words ask for the link's number or suppose it, as "if W = 5" does."""
    words, link = case.words, case.link
    if not (link.is_alone and case.is_numeric) or {ZERO, ONE} & set(case.claim.args):
        return False
    follows_facts = any(fact.place.sentence == case.spot.place.sentence for fact in facts)
    is_opening = not follows_facts and not words.say("concludes", Within.PHRASE)
    is_supposed = words.just_said("supposes") or (is_opening and words.say("supposes", Within.PHRASE))
    return words.say("requires") or (link.is_inline and is_supposed)


def _is_to_be_solved(case: Case, facts: Facts) -> bool:
    claim, words, link = case.claim, case.words, case.link
    is_optimum = link.is_first and ZERO in claim.args and bare(claim.args[0]).kind == "derivative"
    is_open = any(strangers(case, facts)) or not any(fact.is_value for fact in facts)
    is_algebra = link.is_first and not claim.has("quantity", *CALCULUS) and is_open
    is_chained = not link.is_alone and link.left.tree is not None and link.left.tree.kind in ("name", "call")
    is_posed = case.has_number_side or words.say("requires") or not (is_chained or _is_rearranged(case))
    return is_optimum or _has_an_unknown(case) or (is_algebra and is_posed)


def _is_rearranged(case: Case) -> bool:
    """Whether it looks like an identity: a defined name worked out, or the same few letters on both sides."""
    left, right = (free_letters(side) for side in case.claim.args)
    has_unknowns = any("_" in letter for letter in (left | right) - set(case.parameters))
    is_stated_display = case.spot.is_stated and not case.link.is_inline
    is_of_the_model = is_stated_display and (case.claim.has("defined") or len(left & right) > 1)
    return (case.claim.args[0].kind == "defined" or left == right or is_of_the_model) and not has_unknowns


def _has_an_unknown(case: Case) -> bool:
    """Whether a name of the author's own is set equal to another, or comes back in the chain that defines it."""
    left, right, head = (side.tree for side in (case.link.left, case.link.right, case.link.head))
    if not (left and right and head and head.kind == "name"):
        return False
    is_own = any(signature.key in (head.key, head.text) for signature in case.resolver.definitions)
    return is_own and (head in right.walk() or (left.kind == right.kind == "name" and left.text == right.text))


def open_indices(case: Case, facts: Facts) -> list[str]:
    """The indices whose range no formula gives."""
    return sorted(case.indices - Fact(case.stated + conditions_of(facts)).letters - {"t"})


def unstated_range(case: Case, facts: Facts) -> Remark | None:
    """p_n = ... for all states but the first."""
    indices, formula = open_indices(case, facts), case.spot.formula
    if indices and ((formula and formula.has_range_in_words) or (case.link.is_inline and len(indices) > 1)):
        return remark("range-in-words", letter=indices[0])
    is_mean = case.link.is_first and bare(case.claim.args[0]).text in ("W", "W_q", "L", "L_q")
    is_conditioned = case.words.say("conditions") and (case.indices or case.words.say("supposes"))
    if is_mean and (is_conditioned or case.words.say("qualifies")):
        return remark("conditional")
    return None
