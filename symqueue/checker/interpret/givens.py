"""The links that set a condition, give a value, or say what the rates are."""

from dataclasses import replace

from flint import fmpq

from symqueue.checker.hints.mentions import kendall_oracle, variant
from symqueue.checker.interpret.context import Fact, index_letters
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.judge import rounding
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import conjuncts
from symqueue.checker.parse.conditions import condition
from symqueue.checker.parse.signs import EQUALITIES
from symqueue.checker.parse.units import SECONDS
from symqueue.checker.resolve.names import Definition, Signature
from symqueue.checker.resolve.sides import Resolver
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.arithmetic.numbers import literal
from symqueue.oracles.oracle import STATE
from symqueue.oracles.tree import (
    CALCULUS,
    INDICES,
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Node,
    Undecided,
    bare,
    cases,
    free_letters,
    function,
    is_monomial,
    is_numeric,
    joined,
    relation,
    substitute,
)

_RATE_NODES = 400


def conditions_in(link: WrittenLink, scope: Scope) -> tuple[Node, ...] | None:
    """The link as conditions, if it restricts an index or the parameters and claims nothing."""
    left, right, sign = link.left.tree, link.right.tree, link.sign.text
    if link.is_inline and not link.left.tokens and sign not in EQUALITIES:
        return ()  # "the load must be $< 1$"
    if left is None or right is None or sign in "≔≕≈":
        return None
    try:
        tree = rounding.in_units(Resolver(scope.names).side(condition(left, sign, right)), scope.context.time_unit)
    except Undecided:
        return None
    if right == INFINITY and sign == "<":
        return ()
    if tree.has("quantity", "unknown", *CALCULUS) or not free_letters(tree):
        return None
    if sign != "=" or right.kind == "list":
        return conjuncts(tree)
    letters = free_letters(tree.args[0])
    is_index = letters and letters == index_letters(letters, scope.parameters) and not letters & free_letters(right)
    if letters == {"m"} and right.kind == "add":
        return None  # m = K - c names the waiting room
    is_count = letters == {"t"} or (free_letters(tree) <= whole_letters(tree) and not tree.has("div"))
    return (tree,) if is_index and is_count else None


def value_in(link: WrittenLink, scope: Scope, is_supposed: bool = False) -> Fact | None:
    """The link as a value for a parameter, or for something made of parameters such as ρ or 1/μ."""
    left, right, head = (scope.meaning(side.tree) for side in (link.left, link.right, link.head))
    if link.sign.text not in EQUALITIES or not (left and right and head) or not free_letters(left):
        return None
    if any(tree.has("quantity", "unknown", "list", "matrix", "cases") for tree in (left, right, head)):
        return None
    if any(tree.has(*CALCULUS) and free_letters(tree) for tree in (left, right, head)):
        return None
    oracle, context = scope.oracle, scope.context
    if oracle and not oracle.is_general and left.kind != "defined" and not free_letters(left) <= set(oracle.parameters):
        return None
    if not oracle and link.left.tree and link.left.tree.text in ("L", "W", "p", "P", "pi") and left.kind != "defined":
        return None  # a claim about a queue that has not been named
    if not oracle and not is_monomial(left):
        return None  # an equation to be solved
    is_parameter = bare(left).kind == "variable"
    if is_parameter and bare(head).kind == "variable" and (shared := _shared_value(link, scope)):
        right = shared
    elif is_numeric(right):
        was_given = is_parameter or any(fact.conditions[0].args[0] == left for fact in context.values)
        is_new = is_supposed or (was_given and link.is_first) or _is_supposition(link, scope)
        if not is_new and scope.is_determined(left):
            return None
    elif not _ties_parameters(link, left, right, scope):
        return None
    right = _with_later_unit(right, link, scope)
    if bare(left).text in ("lambda", "mu") or rounding.time_unit(right):
        is_set = any(fact.letters & {"lambda", "mu"} for fact in context.values)
        own = rounding.time_unit(right) or _unit_in_words(right, scope)
        context.time_unit = (context.time_unit if is_set else None) or own
    if digits := rounding.stated_number(right):
        context.exact.add(literal(digits.text))
    fact = scope.fact([link], (relation(left, "=", rounding.in_units(right, context.time_unit)),))
    shapes_chain = oracle and oracle.lists_states and fact.fixes in oracle.integers
    follows = any(old.supposed and old.sentence == context.sentence for old in context.values)
    is_aside = (
        follows or context.says("supposes", 25) or (fact.is_special and (link.is_inline or not is_numeric(right)))
    )
    return replace(fact, supposed=is_supposed or (is_aside and not context.says("stipulates") and not shapes_chain))


def _unit_in_words(value: Node, scope: Scope) -> str | None:
    """The unit of the rates in the words, if the value is one of them."""
    context, digits = scope.context, rounding.stated_number(value)
    unit = context.time_unit
    is_heard = unit and digits and literal(digits.text) / fmpq(*SECONDS[unit]) in context.rates_in_words
    return unit if is_heard else None


def _shared_value(link: WrittenLink, scope: Scope) -> Node | None:
    """The 10 of λ = μ = 10."""
    *names, last = (scope.meaning(side.tree) for side in (link.right, *link.later))
    return last if last and is_numeric(last) and all(one and bare(one).kind == "variable" for one in names) else None


def _is_supposition(link: WrittenLink, scope: Scope) -> bool:
    """Tells "at ρ = 0.9" from "with λ = 9 and μ = 10 we get ρ = 0.9"."""
    context = scope.context
    if not (link.is_alone and link.is_inline):
        return False
    if context.has_just_said("supposes"):
        return True
    follows_values = any(fact.sentence == context.sentence for fact in context.values)
    is_case = (context.says("supposes") or context.says("stipulates")) and not follows_values
    return (is_case or context.says("requires")) and not context.says("concludes", 20)


def _ties_parameters(link: WrittenLink, left: Node, right: Node, scope: Scope) -> bool:
    """Whether the link is like λ = 2μ, K = c or E[S²] = 2/μ²: an assumption, and not a slip in an identity."""
    own = free_letters(left) - free_letters(right)
    if not (link.is_first and scope.oracle and own) or scope.holds(left, right):
        return False
    is_in_own_letters = left.kind == "defined" and not free_letters(right) & set(scope.parameters)
    if "sigma" in own or bare(left).kind == "variable" or is_in_own_letters:
        return not (scope.is_determined(left) and scope.is_determined(right)) or link.is_inline
    is_product = link.left.tree is not None and link.left.tree.kind == "mul"
    return link.is_alone and is_product and own == free_letters(left) and is_monomial(left * right)


def _with_later_unit(value: Node, link: WrittenLink, scope: Scope) -> Node:
    """In E[S] = 2 + 3 = 5 min, the unit belongs to the sum too."""
    for side in link.later if is_numeric(value) and not value.has("unit") else ():
        later = scope.meaning(side.tree)
        if later and later.kind == "unit" and is_numeric(later):
            about = rounding.in_units(later.args[0], None) * function("within", 1, ONE / 20)
            if scope.holds(value, about):
                return later.with_args(value)
    return value


def recounts(link: WrittenLink, scope: Scope) -> bool:
    """After M/M/2, the words "c = 3" make it M/M/3."""
    oracle, left = scope.oracle, link.left.tree
    right = link.right.tree
    digits = rounding.stated_number(right) if right and not rounding.time_unit(right) else None
    if not (oracle and oracle.arrival and left and digits and digits.text.isdecimal() and link.sign.text == "="):
        return False
    place, fields = {"c": 2, "s": 2, "K": 3}.get(left.key), oracle.source.split("/")
    if not left.is_letter or place is None or place >= len(fields) or not fields[place].isdecimal():
        return False
    if left.key in oracle.parameters:
        return False
    if left.key == "s" and digits.text in ("0", "1") and fields[place] != digits.text:
        return False  # the argument of a transform
    fields = [digits.text if at >= place and field == fields[place] else field for at, field in enumerate(fields)]
    scope.change_oracle(kendall_oracle("/".join(fields)) or oracle)
    scope.names = scope.names.defining(Signature(left.key), Definition((), digits, link.sign.line))
    return True


def is_rate_of_a_state(link: WrittenLink) -> bool:
    """Notes that say what λ_n is are about a birth-death process, named or not."""
    left = link.left.tree
    return bool(
        left
        and left.kind == "name"
        and left.key in ("lambda_n", "lambda_k")
        and link.is_first
        and link.sign.text == "="
    )


def sets_rate(link: WrittenLink, scope: Scope) -> bool:
    """In a general birth-death process, or a variant of a queue, λ_n = ... says what the rates are."""
    *others, right = (side.tree for side in (link.head, link.right, *link.later))
    oracle, left = scope.oracle, link.left.tree
    is_shared = (
        all(one and left and one.text == left.text and one.args for one in others) and right and is_numeric(right)
    )
    right = right if is_shared else link.right.tree if link.is_first else None  # μ_1 = μ_2 = 2
    if not (isinstance(oracle, BirthDeathOracle) and left and left.args and right and link.sign.text in "=≔"):
        return False
    which = {"lambda": "birth", "mu": "death"}.get((left.args[0] if left.kind == "call" else left).text)
    index = left.args[-1]
    state = {index.text: STATE} if index.is_letter and index.text in INDICES else {}
    if which is None or left.kind not in ("name", "call"):
        return False
    try:
        rate = rounding.in_units(Resolver(scope.names).side(right, state), None)
        only = [] if state else [relation(STATE, "=", Resolver(scope.names).side(index))]
    except Undecided:
        return False
    where = only or [substitute(part, state) for part in link.conditions]
    letters = free_letters(joined("and", [rate, *where])) - {STATE.text}
    if rate.has("quantity", "unknown") or index_letters(letters, ("m",)) or not all(map(str.isidentifier, letters)):
        return False
    if not oracle.is_general:
        has_new_letter = free_letters(rate) - {STATE.text, *oracle.parameters, *"csmKNM"}
        if scope.is_stated or not state or not (has_new_letter or variant(scope.context.block_text)):
            return False
    pieces = rate.args if rate.kind == "cases" else (rate, joined("and", where))
    # Where no birth rate is given there are no births, and the last death rate goes on.
    rest = ZERO if which == "birth" else pieces[-2]
    is_addition = not state or scope.context.rates_given == (which, scope.context.block)
    new = rate if pieces[1] == TRUE else cases(*pieces, getattr(oracle, which) if is_addition else rest, TRUE)
    if sum(1 for _ in new.walk()) > _RATE_NODES:
        return False
    scope.context.rates_given = which, scope.context.block
    scope.change_oracle(oracle.with_parts(whole_letters(new).union(*map(free_letters, pieces[1::2])), **{which: new}))
    return True
