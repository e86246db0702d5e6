"""Reasons not to call a link wrong although it fails: each is a way in which the author may mean something else."""

from typing import TYPE_CHECKING

from symqueue.checker.judging import rounding
from symqueue.checker.judging.points import whole_letters
from symqueue.checker.judging.trial import Outcome, Trial
from symqueue.checker.meaning.context import Fact
from symqueue.checker.meaning.mentions import beyond_models, variant
from symqueue.checker.tree import INFINITY, ONE, ZERO, Node, bare, free_letters, is_numeric, relation, variable

if TYPE_CHECKING:
    from symqueue.checker.decision import Case

_CALCULUS = ("sum", "product", "integral", "derivative", "limit")


def doubt(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    """The first reason found, if there is one."""
    for check in (
        _unknown_names,
        _transient,
        _missing_values,
        _rounding,
        _not_an_identity,
        _other_system,
        _unstated_range,
    ):
        if reason := check(case, facts, outcome):
            return reason
    return next(iter(case.resolver.doubts), None)


def strangers(case: "Case") -> list[dict[str, str]]:
    """The names on each side that mean nothing to the model, with how they were written."""
    known = {*case.parameters, *(letter for part in case.stated if part.text == "=" for letter in free_letters(part))}
    if case.subject:
        indexed = [node for node in case.claim.walk() if node.kind == "quantity" and node.args]
        known |= {letter for node in indexed for letter in free_letters(node)} | (case.indices if indexed else set())
    found = []
    for side in case.claim.args:
        letters = free_letters(side) - known
        found.append(
            {
                node.text: node.written or node.text
                for node in side.walk()
                if node.kind == "unknown" or (node.kind == "variable" and node.text in letters)
            }
        )
    return found if any(found) else []


def varies(case: "Case", facts: list[Fact]) -> bool:
    """Whether a side that is set equal to a number depends on something that has no value."""
    sides = [rounding.in_units(side, None) for side in case.claim.args]
    if not any(map(is_numeric, sides)) or all(map(is_numeric, sides)):
        return False
    other = next(side for side in sides if not is_numeric(side))
    outcome = case.run(facts, relation(other, "=", other))[1]
    return bool(outcome.holds) and not outcome.is_constant


def _unknown_names(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    valued = {fact.fixes for fact in facts if fact.is_equation}
    sides = [{key: text for key, text in side.items() if key not in valued} for side in strangers(case)]
    if not any(sides):
        return None
    left, right = sides
    names = {**left, **right}
    lone = [key for key in names if not (key in left and key in right)]
    # In a series, a slip may well drop or add an index or a bound.
    if case.claim.has(*_CALCULUS) and not case.claim.has("unknown") and len(lone) < len(names):
        lone = [key for key in lone if key not in whole_letters(case.claim)]
    lone += [key for key in names if "_" in key and not case.claim.has(*_CALCULUS)]  # an unknown to be solved for
    opaque = [node.written for node in case.claim.walk() if node.kind == "unknown"]
    if lone or opaque:
        name = names[lone[0]] if lone else opaque[0]
        why = "" if case.subject else ", and no model is in force"
        return f"does not know what {name[:60]} stands for{why}"
    if any(bare(side).kind == "variable" for side in case.claim.args) or (
        case.link.is_alone
        and not case.claim.has(*_CALCULUS)
        and (
            case.claim.has("quantity")
            and set(names) - case.indices - whole_letters(case.claim) - {"z", "s"}
            or case.context.says("requires", 300)
        )
    ):
        return f"it may be an equation for {next(iter(names.values()))}, and not an identity"
    return None


def _transient(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    def without(node: Node) -> Node:
        return ZERO if node.kind == "quantity" and node.text.startswith("transient") else node.map(without)

    sides = [without(side) for side in case.claim.args]
    if tuple(sides) == case.claim.args:
        return None
    if any(side == old for side, old in zip(sides, case.claim.args, strict=True)) or any(
        "t" in free_letters(side) for side in sides
    ):
        return "it depends on the state at time 0"
    rates = free_letters(case.claim) | {node.text for node in case.claim.walk()}
    return (
        None
        if rates & {"mu", "death", "generator"} or "lambda" not in rates
        else "it may be about the arrival process alone"
    )


def _missing_values(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    missing = [letter for letter in outcome.free if letter in case.parameters or not case.subject and "#" not in letter]
    if case.subject and case.subject.is_general and "#seed" in outcome.free:
        missing.append("the rates")
    wanted = f"it needs values for {', '.join(missing)}, and the notes give none in a formula"
    if varies(case, facts):
        number, other = sorted(
            (rounding.in_units(side, None) for side in case.claim.args), key=is_numeric, reverse=True
        )
        is_law = number in (ZERO, ONE) and (
            other.has(*_CALCULUS) or (other.has("quantity") and (bare(other).kind != "quantity" or free_letters(other)))
        )
        if not is_law or (case.link.is_inline and case.context.says("supposes")):
            return wanted if missing else "it holds for some values only"
    elif missing and not is_numeric(case.claim):
        numbers = {node.text for side in case.claim.args for node in _coefficients(side)} - {"0", "1", "0.5"}
        large = [text for text in numbers if not text.isdecimal() or int(text) > 6]
        rates = set(missing) - (case.subject.integers if case.subject else set())
        is_scaled = any(fact.is_equation and fact.letters & rates for fact in facts) or any(
            part.text == "=" and free_letters(part) & rates for part in case.stated
        )
        has_no_rate = (
            case.subject
            and rates
            and not is_scaled
            and not free_letters(case.claim) & rates
            and not any(node.text in ("birth", "death") for node in case.claim.walk())
        )
        if (large and case.subject and not any(map(is_numeric, case.claim.args))) or (
            numbers and has_no_rate and not case.claim.has(*_CALCULUS)
        ):
            return wanted
    if (
        case.is_numeric
        and not is_numeric(case.claim)
        and any(fact.is_equation for fact in facts)
        and case.context.may_be_stale
    ):
        return case.context.may_be_stale
    return None


def _coefficients(node: Node) -> list[Node]:
    found: list[Node] = []
    rounding.loosened(node, found.append)
    return found


def _rounding(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    if case.sign == "≈" and not any(map(rounding.stated_number, case.claim.args)):
        return "it is an approximation with no stated accuracy"
    if case.sign == "≈" and ZERO in case.claim.args:
        return "it says only that a number is small"
    if not case.is_numeric:
        return None
    for claim in case.rounded(generous=True):
        if any(
            case.run(facts, reading)[1].holds is not False
            for reading in rounding.unit_readings(claim, case.context.time_unit)
        ):
            return "it is off by no more than cutting digits, or carrying rounded numbers, would explain"
    for claim in (case.claim, *case.rounded()):
        if case.sign in "=≈" and any(case.run(facts, reading)[1].holds for reading in rounding.unstated_units(claim)):
            return "it holds only if one side is in a unit that is not written"
    return None


def _not_an_identity(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    context, link = case.context, case.link
    if is_numeric(case.claim):
        return None
    has_number = any(map(is_numeric, case.claim.args))
    if case.sign not in "=≈":
        if has_number or context.says("requires", 300) or context.says("supposes"):
            is_probability = (
                has_number
                and not link.is_inline
                and not facts
                and case.claim.has("sum")
                and not context.says("requires", 300)
            )
            return (
                None
                if is_probability and INFINITY not in case.claim.args
                else "it may be a requirement, and not a claim"
            )
        return None
    is_first = link.left is link.head
    if (
        is_first
        and link.is_alone
        and case.is_numeric
        and ZERO not in case.claim.args
        and ONE not in case.claim.args
        and (
            context.says("requires")
            or (link.is_inline and context.says("supposes") and not context.says("concludes", 25))
        )
    ):
        return "it may be a target or a supposition, and not a claim"
    if is_first and ZERO in case.claim.args and bare(case.claim.args[0]).kind == "derivative":
        return "it may be the condition for an optimum, and not a claim"
    if (
        link.is_alone
        and not case.claim.has("quantity", *_CALCULUS)
        and (has_number or context.says("requires"))
        and not facts
    ):
        return "it may be an equation to be solved, and not an identity"
    return None


def _other_system(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    context, subject = case.context, case.subject
    if is_numeric(case.claim) or not subject:
        return None
    if (
        context.says("approximates")
        and not case.claim.has("limit")
        and not any(node.text == "o" for node in case.claim.walk())
    ):
        return "the sentence is about a limit, which the formula does not show"
    if not case.claim.has("quantity"):
        return None
    is_plain = not (subject.chain or subject.patience or subject.arrival is None)
    if is_plain and (word := beyond_models(context.block_text) or variant(context.block_text)):
        return f"the text speaks of '{word}', which {subject.name} does not have"
    if (
        case.link.left is case.link.head
        and context.says("conditions")
        and bare(case.claim.args[0]).text in ("W", "W_q", "L", "L_q")
        and (case.indices or context.says("supposes"))
    ):
        return "the sentence may be about a conditional mean"
    return None


def _unstated_range(case: "Case", facts: list[Fact], outcome: Outcome) -> str | None:
    """A formula for the states on one side of the servers, whose range is given in words."""
    subject = case.subject
    stated = {letter for part in case.stated for letter in free_letters(part)} | {
        letter for fact in facts for letter in fact.letters
    }
    indices = sorted(case.indices - stated - {"t"})
    if indices and (case.link.has_range_in_words or (case.link.is_inline and len(indices) > 1)):
        return f"the range of {indices[0]} is not given by a formula"
    if not subject or len(indices) != 1 or not case.context.block_text.strip():
        return None
    index, servers = variable(indices[0]), subject.servers
    ranges = [(relation(index, "≥", 1),)]
    if servers not in (ONE, INFINITY) and case.context.says("restricts", 300):
        ranges += [(relation(index, "≥", 1), relation(index, "<", servers)), (relation(index, ">", servers),)]
    conditions = tuple(part for fact in facts for part in fact.conditions)
    if any(case.run((*conditions, *extra))[1].holds for extra in ranges):
        return f"it holds for some {indices[0]} only, and no formula gives the range"
    return None
