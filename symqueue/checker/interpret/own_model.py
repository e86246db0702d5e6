"""Where the notes name no model, the author's own rates, balance equations or matrix are the model."""

from dataclasses import replace

from symqueue.checker.hints.mentions import kendall_oracle
from symqueue.checker.interpret.interpretation import RATES, Interpretation, conditions_of, index_letters
from symqueue.checker.interpret.links import WrittenLink, fact_in
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import Query
from symqueue.checker.resolve.sides import Resolver
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.equations import Balance, EquationOracle, coefficient, in_another_solution, is_linear, states_in
from symqueue.oracles.oracle import STATE
from symqueue.oracles.tree import (
    CALCULUS,
    INDICES,
    ONE,
    PROBABILITY,
    TRUE,
    ZERO,
    Node,
    Undecided,
    bare,
    cases,
    free_letters,
    function,
    is_numeric,
    joined,
    number,
    quantity,
    relation,
    substitute,
    variable,
)

_RATE_NODES = 400
_MOST_STATES = 12


def with_rate(link: WrittenLink, reading: Interpretation, is_given: bool) -> Interpretation | None:
    """λ_n = λ/(n + 1) says what the rates are, unless it may be a slip in those of a named queue."""
    left, right = link.left.tree, _shared_rate(link)
    if not (left and left.args and left.kind in ("name", "call") and right and link.sign.text in "=≔"):
        return None
    which = {"lambda": "birth", "mu": "death"}.get((left.args[0] if left.kind == "call" else left).text)
    index = left.args[-1]
    state = {index.text: STATE} if index.is_letter and index.text in INDICES else {}
    oracle = reading.oracle or (kendall_oracle("birth-death") if reading.names.has_state_rates else None)
    if which is None or not isinstance(oracle, BirthDeathOracle):
        return None
    try:
        resolver = Resolver(replace(reading.names, oracle=oracle))
        rate = rounding.in_units(resolver.side(right, state), None)
        if state:
            where = [substitute(part, state) for part in link.conditions]
        else:
            where = [relation(STATE, "=", resolver.side(index))]
    except Undecided:
        return None
    letters = free_letters(joined("and", [rate, *where])) - {STATE.text}
    if rate.has("quantity", "unknown") or index_letters(letters, ("m",)) or not all(map(str.isidentifier, letters)):
        return None
    has_new_letter = free_letters(rate) - {STATE.text, *oracle.parameters, *"csmKNM"}
    is_announced = link.spot.heard.variant or link.words.say("stipulates")
    is_variant = has_new_letter or (not link.spot.is_stated and (is_numeric(rate) or is_announced))
    if oracle.source != "birth-death" and (is_given or not (is_variant and reading.names.has_state_rates)):
        return None
    pieces = rate.args if rate.kind == "cases" else (rate, joined("and", where))
    if not state or _is_in_same_block(link, reading):
        rest = getattr(oracle, which)
    else:  # where no birth rate is given there are no births, and the last death rate goes on
        rest = ZERO if which == "birth" else pieces[-2]
    new = rate if pieces[1] == TRUE else cases(*pieces, rest, TRUE)
    if sum(1 for _ in new.walk()) > _RATE_NODES:
        return None
    oracle = oracle.with_parts(whole_letters(new).union(*map(free_letters, pieces[1::2])), **{which: new})
    return replace(reading.under(_with_usual_rates(oracle)), rewritten_at=link.spot.place)


def _is_in_same_block(link: WrittenLink, reading: Interpretation) -> bool:
    """Whether the link stands with the author's last rate or equation."""
    return reading.rewritten_at is not None and reading.rewritten_at.block == link.spot.place.block


def _shared_rate(link: WrittenLink) -> Node | None:
    """The right side of a first link, or the 2 of μ_1 = μ_2 = 2."""
    *others, last = (side.tree for side in (link.head, link.right, *link.later))
    left = link.left.tree
    is_shared = left and all(one and one.text == left.text and one.args for one in others)
    if is_shared and last and is_numeric(last):
        return last
    return link.right.tree if link.is_first else None


def _with_usual_rates(oracle: BirthDeathOracle) -> BirthDeathOracle:
    """Rates in λ and μ give ρ and a their usual meanings."""
    if not RATES.issubset(oracle.parameters) or oracle.arrival:
        return oracle
    return replace(oracle, arrival=variable("lambda"), service=variable("mu"))


def with_equation(link: WrittenLink, reading: Interpretation, judge: Judge) -> Interpretation | None:
    """With the link as one more balance equation, if it is linear in the probabilities and the others leave it open."""
    system = reading.oracle or EquationOracle.empty()
    if not isinstance(system, EquationOracle) or link.sign.text != "=" or not link.is_first or link.leftover:
        return None
    left, right = (reading.under(system).meaning(side.tree) for side in (link.left, link.right))
    if left is None or right is None or not is_linear(gap := left - right) or gap.has("unknown", *CALCULUS):
        return None
    states, here = states_in(gap), link.spot.place
    is_normalisation = ONE in (left, right) and len(states) > 1 and bool(system.equations)
    if len(states) < 2 or not (is_normalisation or _is_zero(coefficient(gap, None), judge)):
        return None
    in_sentence = (fact for fact in reading.conditions if fact.place.sentence == here.sentence)
    where = link.conditions or conditions_of(fact for fact in in_sentence if fact.letters & free_letters(gap))
    is_new_topic = reading.rewritten_at is not None and reading.rewritten_at.scopes != here.scopes
    is_balance = bare(left).kind != "quantity" or left in right.walk()
    if system.equations and _is_settled(relation(left, "=", right), where, system, judge):
        if not is_balance or is_normalisation or _is_in_same_block(link, reading):
            return None
        is_new_topic = True
    if is_new_topic and is_normalisation:
        return None
    system = EquationOracle.empty() if is_new_topic else system
    system = system.closed() if is_normalisation else system.with_equation(Balance(gap, where))
    return replace(reading.under(_as_birth_death(system, judge) or system), rewritten_at=here)


def is_balance_equation(link: WrittenLink) -> bool:
    """Whether it states flows, and is not solved for one probability."""
    left, right = link.left.tree, link.right.tree
    return left is not None and right is not None and (left.kind not in ("name", "call") or left in right.walk())


def closed_by(link: WrittenLink, reading: Interpretation) -> Interpretation:
    """Once a balance equation follows from those written with it, every state has had its own."""
    is_with_them = link.is_alone and _is_in_same_block(link, reading)
    if isinstance(reading.oracle, EquationOracle) and is_with_them and is_balance_equation(link):
        return reading.under(reading.oracle.closed())
    return reading


def is_open(query: Query, judge: Judge) -> bool:
    """Whether the author's equations have solutions on which the two sides of a failing link differ otherwise."""
    if not isinstance(query.oracle, EquationOracle) or not query.claim.has("quantity"):
        return False
    return not _is_settled(query.claim, query.conditions, query.oracle, judge)


def _is_settled(claim: Node, where: tuple[Node, ...], system: EquationOracle, judge: Judge) -> bool:
    left, right = claim.args
    same_ratio = relation(left * in_another_solution(right), "=", right * in_another_solution(left))
    return ZERO not in claim.args and bool(judge.run(Query(same_ratio, where, system)).holds)


def _is_zero(tree: Node, judge: Judge) -> bool:
    return bool(judge.run(Query(relation(tree, "=", 0))).holds)


def _as_birth_death(system: EquationOracle, judge: Judge) -> BirthDeathOracle | None:
    """The process whose rates are read off the equation of a general state, if it meets all the equations."""
    *_, last = system.equations
    general = kendall_oracle("birth-death")
    letters = sorted(free_letters(last.gap) & INDICES)
    is_bounded = any(part.text in ("<", "≤") for part in last.where)
    if len(letters) != 1 or is_bounded or not isinstance(general, BirthDeathOracle):
        return None
    n = variable(letters[0])

    def neighbour(step: int) -> Node | None:
        return next((p for p in states_in(last.gap) if _is_zero(p.args[0] - (n + step), judge)), None)

    below, above = neighbour(-1), neighbour(1)
    if below is None or above is None or not last.gap.has("mul") or len(system.equations) < 2:
        return None
    birth = function("abs", substitute(coefficient(last.gap, below), {n.text: STATE + 1}))
    death = function("abs", substitute(coefficient(last.gap, above), {n.text: STATE - 1}))
    oracle = _with_usual_rates(general.with_parts(set(), birth=birth, death=death))
    holds = (judge.run(Query(relation(one.gap, "=", 0), one.where, oracle)).holds for one in system.equations)
    return oracle if all(holds) else None


def with_matrix(
    link: WrittenLink, reading: Interpretation, judge: Judge, first_state: int | None
) -> Interpretation | None:
    """With πP = π or πQ = 0, for a square matrix whose rows add up to 1 or to 0."""
    matrix = reading.meaning(link.right.tree) if link.left.tree and link.left.tree.kind == "name" else None
    if matrix is None or matrix.kind != "matrix" or not isinstance(reading.oracle, EquationOracle | None):
        return None
    rows = [row.args for row in matrix.args]
    is_square = 1 < len(rows) <= _MOST_STATES and all(len(row) == len(rows) for row in rows)
    if not is_square or first_state is None or matrix.has("dots", "quantity", "unknown"):
        return None
    total = next((one for one in (ONE, ZERO) if all(_is_zero(joined("add", row) - one, judge) for row in rows)), None)
    if total is None:
        return None
    system, states = EquationOracle.empty(), [quantity("p", number(first_state + at)) for at in range(len(rows))]
    for column, state in enumerate(states):
        inflow = joined("add", [other * row[column] for other, row in zip(states, rows, strict=True)])
        system = system.with_equation(Balance(inflow - total * state, ()))
    return replace(reading.under(system.closed()), rewritten_at=link.spot.place)


def with_traffic_equation(link: WrittenLink, reading: Interpretation) -> Interpretation | None:
    """λ_1 = λ_0 + λ_1/5 ties the rates of a network."""
    left, right = reading.meaning(link.left.tree), reading.meaning(link.right.tree)
    if not (left and right and link.is_first and link.sign.text == "="):
        return None
    if left.kind != "variable" or "_" not in left.text or left.text.partition("_")[0] in PROBABILITY:
        return None
    is_plain = right.has("add") and not right.has("quantity", "unknown", "pow", "function", *CALCULUS)
    if not is_plain or left.text not in free_letters(right) or any(fact.fixes == left.text for fact in reading.values):
        return None
    return reading.with_value(fact_in([link], (relation(left, "=", right),), is_supposed=False))
