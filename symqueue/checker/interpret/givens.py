"""The links that set a condition or give a value."""

from dataclasses import replace

from flint import fmpq

from symqueue.checker.hints.mentions import kendall_oracle
from symqueue.checker.hints.records import Spot
from symqueue.checker.hints.words import Within
from symqueue.checker.interpret.guesses import unit_in_words
from symqueue.checker.interpret.interpretation import RATES, Fact, Interpretation, conditions_of, index_letters
from symqueue.checker.interpret.links import WrittenLink, fact_in
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import Query, conjuncts
from symqueue.checker.parse.chains import WrittenChain
from symqueue.checker.parse.conditions import condition
from symqueue.checker.parse.signs import EQUALITIES
from symqueue.checker.parse.units import SECONDS
from symqueue.checker.resolve.names import Definition, Signature
from symqueue.oracles.arithmetic.numbers import literal
from symqueue.oracles.tree import (
    CALCULUS,
    INFINITY,
    ONE,
    Node,
    Undecided,
    bare,
    free_letters,
    function,
    is_monomial,
    is_numeric,
    relation,
)

_FIELDS = {"c": 2, "s": 2, "K": 3}  # of Kendall notation, by the usual letter


def conditions_in(link: WrittenLink, reading: Interpretation) -> tuple[Node, ...] | None:
    """The link as conditions, if it restricts an index or the parameters and claims nothing."""
    left, right, sign = link.left.tree, link.right.tree, link.sign.text
    if link.is_inline and not link.left.tokens and sign not in EQUALITIES:
        return ()  # "the load must be $< 1$"
    if left is None or right is None or sign in "≔≕≈":
        return None
    try:
        tree = reading.meaning(condition(left, sign, right))
    except Undecided:
        return None
    if tree is not None and right == INFINITY and sign == "<":
        return ()
    if tree is None or tree.has("quantity", "unknown", *CALCULUS) or not free_letters(tree):
        return None
    tree = rounding.in_units(tree, reading.time_unit)
    if sign != "=" or right.kind == "list" or (right == INFINITY and left.key in reading.parameters):
        return conjuncts(tree)
    letters = free_letters(tree.args[0])
    is_index = letters and letters == index_letters(letters, reading.parameters) and not letters & free_letters(right)
    if left.has("pow", "function") or (letters == {"m"} and right.kind == "add"):  # m = K - c names the waiting room
        return None
    is_count = letters == {"t"} or (free_letters(tree) <= whole_letters(tree) and not tree.has("div"))
    return (tree,) if is_index and is_count else None


def is_determined(tree: Node, reading: Interpretation, judge: Judge) -> bool:
    """Whether the values given so far fix the tree's value."""
    if not reading.values or not free_letters(tree):
        return not free_letters(tree) and not tree.has("quantity", "unknown")
    query = Query(relation(tree, "=", tree), conditions_of(reading.values), reading.oracle)
    return judge.varies(query) is False


def with_value(
    link: WrittenLink, reading: Interpretation, judge: Judge, is_case: bool = False
) -> tuple[Interpretation, Fact] | None:
    """With the link as a value for a parameter, or for something made of parameters such as ρ or 1/μ."""
    left, right, head = (reading.meaning(side.tree) for side in (link.left, link.right, link.head))
    if link.sign.text not in EQUALITIES or not (left and right and head) or not _takes_a_value(left, reading):
        return None
    for tree in (left, right, head):
        if tree.has("quantity", "unknown", "list", "matrix", "cases") or (tree.has(*CALCULUS) and free_letters(tree)):
            return None
    is_parameter = bare(left).kind == "variable"
    if is_parameter and bare(head).kind == "variable" and (shared := _shared_value(link, reading)):
        right = shared
    elif is_numeric(right):
        was_given = is_parameter or any(fact.subject == left for fact in reading.values)
        is_new = is_case or (was_given and (link.is_first or not is_parameter)) or _is_supposition(link, reading)
        is_fixed = any(fact.source == "option" and fact.letters & free_letters(left) for fact in reading.values)
        if (not is_new or (is_fixed and not link.words.say("changes"))) and is_determined(left, reading, judge):
            return None
    elif not _ties_parameters(link, left, right, reading, judge):
        return None
    right = _with_later_unit(right, link, reading, judge)
    reading = _with_unit_of(left, right, link, reading)
    if digits := rounding.stated_number(right):
        reading = replace(reading, roundings={literal(digits.text): fmpq(0), **reading.roundings})
    fact = fact_in([link], (relation(left, "=", rounding.in_units(right, reading.time_unit)),))
    fact = replace(fact, is_supposed=is_case or _is_aside(fact, link, reading))
    after = reading.with_condition(fact) if is_case else reading.with_value(fact)
    return after, fact


def _takes_a_value(left: Node, reading: Interpretation) -> bool:
    oracle, letters = reading.oracle, free_letters(left)
    if left.kind == "defined":
        return bool(letters)
    if oracle is None:
        return bool(letters) and is_monomial(left) and not index_letters(letters, ("t", "m"))
    return bool(letters) and (oracle.is_general or letters <= set(oracle.parameters))


def _is_aside(fact: Fact, link: WrittenLink, reading: Interpretation) -> bool:
    """Whether the value holds for its block alone."""
    oracle, words = reading.oracle, link.words
    if words.say("stipulates") or (oracle and oracle.lists_states and fact.fixes in oracle.integers):
        return False
    follows = any(old.is_supposed and old.place.sentence == fact.place.sentence for old in reading.values)
    is_case = fact.is_special and (link.is_inline or not is_numeric(fact.value))
    return follows or words.say("supposes", Within.PHRASE) or is_case


def _with_unit_of(left: Node, value: Node, link: WrittenLink, reading: Interpretation) -> Interpretation:
    """The first rate sets the unit of time. A rate that replaces the only one may change it."""
    if bare(left).text not in RATES and not rounding.time_unit(value):
        return reading
    has_other_rate = any(fact.letters & RATES and fact.fixes != bare(left).text for fact in reading.values)
    unit, digits, heard = unit_in_words(link.spot.heard), rounding.stated_number(value), link.spot.heard.rates
    is_heard = unit and digits and any(literal(digits.text) == rate * fmpq(*SECONDS[unit]) for rate, _ in heard)
    own = rounding.base_unit(value) or (unit if is_heard else None)
    if own and has_other_rate and reading.time_unit:
        return reading
    return replace(reading, time_unit=own)


def _shared_value(link: WrittenLink, reading: Interpretation) -> Node | None:
    """The 10 of λ = μ = 10."""
    *names, last = (reading.meaning(side.tree) for side in (link.right, *link.later))
    are_names = names and all(one and bare(one).kind == "variable" for one in names)
    return last if last and are_names and is_numeric(last) else None


def _is_supposition(link: WrittenLink, reading: Interpretation) -> bool:
    """Tells "at ρ = 0.9" from "with λ = 9 and μ = 10 we get ρ = 0.9"."""
    words = link.words
    if not (link.is_alone and link.is_inline):
        return False
    follows_values = any(fact.place.sentence == link.spot.place.sentence for fact in reading.values)
    is_case = (words.say("supposes") or words.say("stipulates")) and not follows_values
    is_conclusion = words.say("concludes", Within.FEW_WORDS)
    return words.just_said("supposes") or ((is_case or words.say("requires")) and not is_conclusion)


def _ties_parameters(link: WrittenLink, left: Node, right: Node, reading: Interpretation, judge: Judge) -> bool:
    """Whether the link is like λ = 2μ, K = c or E[S²] = 2/μ²: an assumption, and not a slip in an identity."""
    own = free_letters(left) - free_letters(right)
    if not (link.is_first and reading.oracle and own):
        return False
    if judge.run(Query(relation(left, "=", right), (), reading.oracle)).holds:
        return False
    is_in_own_letters = left.kind == "defined" and not free_letters(right) & set(reading.parameters)
    if "sigma" in own or bare(left).kind == "variable" or is_in_own_letters:
        return link.is_inline or not (is_determined(left, reading, judge) and is_determined(right, reading, judge))
    is_product = link.left.tree is not None and link.left.tree.kind == "mul"
    return link.is_alone and is_product and own == free_letters(left) and is_monomial(left * right)


def _with_later_unit(value: Node, link: WrittenLink, reading: Interpretation, judge: Judge) -> Node:
    """In E[S] = 2 + 3 = 5 min, the unit belongs to the sum too."""
    if not is_numeric(value) or value.has("unit"):
        return value
    for side in link.later:
        later = reading.meaning(side.tree)
        if later and later.kind == "unit" and is_numeric(later):
            about = rounding.in_units(later.args[0], None) * function("within", 1, ONE / 20)
            if judge.run(Query(relation(value, "=", about))).holds:
                return later.with_args(value)
    return value


def recounted(link: WrittenLink, reading: Interpretation) -> Interpretation | None:
    """After M/M/2, the words "c = 3" make it M/M/3."""
    oracle, left, right = reading.oracle, link.left.tree, link.right.tree
    digits = rounding.stated_number(right) if right and not rounding.time_unit(right) else None
    if not (oracle and oracle.arrival and left and digits and digits.text.isdecimal() and link.sign.text == "="):
        return None
    place, fields = _FIELDS.get(left.key), oracle.source.split("/")
    if place is None or place >= len(fields) or not fields[place].isdecimal() or left.key in oracle.parameters:
        return None
    if left.key == "s" and digits.text in ("0", "1") and fields[place] != digits.text:
        return None  # the argument of a transform
    fields = [digits.text if at >= place and field == fields[place] else field for at, field in enumerate(fields)]
    definition = Definition((), digits, link.sign.line, scope=link.spot.place.scopes[-1])
    return reading.under(kendall_oracle("/".join(fields)) or oracle).defining(Signature(left.key), definition)


def reopened(chain: WrittenChain, spot: Spot, reading: Interpretation) -> Interpretation:
    """A letter that had a number under another heading is free again where a condition such as y ≠ 1 restricts it."""
    letter, definitions = chain.sides[0].tree, reading.names.definitions
    if not (letter and chain.signs and chain.signs[0].text in "≠<>≤≥"):
        return reading
    old = definitions.get(Signature(letter.key))
    if old is None or not is_numeric(old.body) or old.scope in spot.place.scopes:
        return reading
    return reading.with_definitions({signature: one for signature, one in definitions.items() if one is not old})


def with_own_result(link: WrittenLink, reading: Interpretation) -> Interpretation:
    """After μ = 1/T = 20 the author goes on with 20, whether or not that is 1/T."""
    head, result = reading.meaning(link.head.tree), link.right.tree
    if link.is_first or head is None or result is None:
        return reading
    digits = rounding.stated_number(result)
    old = next((fact for fact in reading.values if fact.fixes == bare(head).text), None)
    if digits is None or old is None or old.place != link.spot.place:
        return reading
    value = relation(head, "=", rounding.in_units(result, reading.time_unit))
    return reading.with_value(replace(old, conditions=(value,), written=f"{old.fixes} = {digits.text}"))


def is_given_by_option(link: WrittenLink, reading: Interpretation) -> bool:
    """Whether the link states a number that --value has given, and does not just suppose another."""
    left, right = link.left.tree, link.right.tree
    if left is None or right is None or link.sign.text != "=" or not is_numeric(right):
        return False
    is_given = any(fact.source == "option" and fact.fixes == left.key for fact in reading.values)
    return is_given and not link.words.say("changes")
