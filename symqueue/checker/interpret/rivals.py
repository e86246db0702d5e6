"""Other interpretations that the text hints at, under which a failing link is true."""

from collections.abc import Iterator
from itertools import product

from symqueue.checker.hints.mentions import kendall_oracle
from symqueue.checker.hints.prose import may_change_values, may_count_servers
from symqueue.checker.interpret import tolerance
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.findings import Remark, remark
from symqueue.checker.interpret.interpretation import Fact, Facts, merged
from symqueue.checker.interpret.non_claims import open_indices
from symqueue.checker.interpret.readings import MOST_SERVERS, holds_under, in_general, listed, under_the_facts
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE, ZERO, Node, Undecided, free_letters, relation, substitute, variable


def other_facts(case: Case, facts: Facts) -> Remark | None:
    """L = 3 by the values of an earlier example, or in a case that was taken before."""
    for other in case.settings:
        if other and tolerance.holding(case, other):
            return remark("other-facts", facts=listed(other))
    return None


def other_grouping(case: Case, facts: Facts) -> Remark | None:
    """λ/2μ as (λ/2) μ, or a generator written by columns."""
    if not any(node.kind in ("either", "matrix") for node in case.link.written):
        return None
    try:
        other = Case(case.link, case.interpretation, case.judge, Resolver(case.interpretation.names, alternative=True))
    except Undecided:
        return None
    return remark("other-grouping") if in_general(other) or under_the_facts(other) else None


def other_definition(case: Case, facts: Facts) -> Remark | None:
    """ρ = λ/μ, and later ρ = λ/(cμ): a name was defined twice, or its definition may have lapsed."""
    reading = case.interpretation
    for signature, definition in case.resolver.definitions.items():
        if any(signature.key in fact.letters for fact in facts):  # it was an unknown when the equations were written
            return remark("equation")
        rest = {key: one for key, one in reading.names.definitions.items() if key != signature}
        if definition.replaced:
            rest[signature] = definition.replaced
        elif definition.is_directive or definition.scope in case.spot.place.scopes:
            continue
        if holds_under(case, reading.with_definitions(rest)):
            return remark("other-definition", name=signature.key)
    return None


def special_case(case: Case, facts: Facts) -> Remark | None:
    """With equal rates, L = K/2. The words may be in any language, so it is enough that there are some."""
    oracle = case.oracle
    if oracle is None or case.letters.isdisjoint(case.parameters):
        return None
    if any(side.kind == "cases" for side in case.claim.args):
        return None
    kept = facts
    if not case.is_numeric:  # a general formula does not rest on an example's rates
        kept = tuple(fact for fact in facts if not fact.is_value or fact.is_supposed or fact.fixes in oracle.integers)
    for known in dict.fromkeys([kept, tuple(fact for fact in kept if fact in case.literal_in_general)]):
        for written, conditions in _special_cases(case, oracle, known):
            if tolerance.holding(case, merged(known, [Fact(conditions)])):
                return remark("special-case", case=written)
    return None


def _special_cases(case: Case, oracle: Oracle, facts: Facts) -> Iterator[tuple[str, tuple[Node, ...]]]:
    servers, capacity, formula = oracle.servers, oracle.capacity, free_letters(case.claim.args[1])
    indices = open_indices(case, facts)
    if len(indices) == 1 and (case.words.block + case.words.rest_of_sentence).strip():
        index = variable(indices[0])
        yield f"{index.text} ≥ 1", (relation(index, "≥", 1),)
        is_among_others = case.spot.formula is not None and len(case.spot.formula.chains) > 2
        if servers not in (ONE, INFINITY, capacity) and (case.words.are_many or is_among_others):
            yield f"{index.text} < {servers.text}", (relation(index, "≥", 1), relation(index, "<", servers))
            yield f"{index.text} > {servers.text}", (relation(index, ">", servers),)
            if index.text != "n":  # which may be the author's letter for the servers
                yield f"{index.text} = {servers.text}", (relation(index, "=", servers),)
    yield from _small_systems(case, oracle, facts)
    if not case.words.are_many:
        return
    is_finite = capacity != INFINITY and not oracle.sources
    if oracle.arrival and oracle.service and is_finite and _has_lost_the_load(case, capacity):
        yield "a load of 1", (relation(oracle.arrival, "=", servers * oracle.service),)
    if servers.kind == capacity.kind == "variable" and servers.text in formula and capacity.text not in formula:
        yield f"{capacity.text} = {servers.text}", (relation(capacity, "=", servers),)
    if "sigma" in set(case.parameters) - formula - {fact.fixes for fact in facts} and not case.is_numeric:
        yield "constant service", (relation(variable("sigma"), "=", ZERO),)
        yield "exponential service", (relation(variable("sigma"), "=", ONE / variable("mu")),)
    text = " ".join((case.words.last, case.words.sentence, case.words.rest_of_sentence))
    for count in range(1, MOST_SERVERS + 1):
        if servers.kind == "variable" and may_count_servers(text, count):
            yield f"{servers.text} = {count}", (relation(servers, "=", count),)


def _small_systems(case: Case, oracle: Oracle, facts: Facts) -> Iterator[tuple[str, tuple[Node, ...]]]:
    """An equation between states that lacks c and K may be about two servers, or end at its highest state."""
    fixed = {fact.fixes for fact in facts} | case.link.symbols
    top = case.highest_state
    if not (top or open_indices(case, facts)):
        return
    choices: list[list[tuple[Node, int] | None]] = []
    for count, sizes in ((oracle.servers, range(2, MOST_SERVERS + 1)), (oracle.capacity, [top] if top > 1 else [])):
        if count.kind == "variable" and count.text not in fixed and case.has_measure:
            choices.append([None, *((count, size) for size in sizes)])
    for choice in product(*choices):
        if pairs := [pair for pair in choice if pair]:
            written = ", ".join(f"{count.text} = {size}" for count, size in pairs)
            ranges = [relation(variable(index), ">", oracle.servers) for index in open_indices(case, facts)]
            yield written, (*(relation(count, "=", size) for count, size in pairs), *ranges)


def _has_lost_the_load(case: Case, capacity: Node) -> bool:
    """A wrong exponent also vanishes at a load of 1, but L = K/2 has lost its rates."""
    places, formula = free_letters(capacity), case.claim.args[1]
    if case.is_numeric or formula.has("quantity"):
        return False
    is_in_sum = any(node.kind == "add" and places & free_letters(node) for node in formula.walk())
    is_in_power = any(node.kind == "pow" and places & free_letters(node.args[1]) for node in formula.walk())
    return "lambda" not in free_letters(formula) or (is_in_sum and not is_in_power)


def other_rates(case: Case, facts: Facts) -> Remark | None:
    """With a server twice as fast, W = 1/(2μ - λ)."""
    if not (case.has_measure and case.words.are_many and may_change_values(case.words.sentence)):
        return None
    for letter in sorted({"lambda", "mu"} & free_letters(case.claim)):
        rate = variable(letter)
        for written, undone in ((f"2 {letter}", rate / 2), (f"{letter}/2", rate * 2)):
            if case.run(facts, substitute(case.query(facts).claim, {letter: undone})).holds:
                return remark("other-rates", rate=written, letter=letter)
    return None


def other_model(case: Case, facts: Facts) -> Remark | None:
    """A formula of M/M/1 under M/M/c, where the text names both; or its sentence is about a model that we lack."""
    if case.letters.isdisjoint(case.parameters) and not case.has_measure:
        return None
    for oracle in case.spot.heard.rivals:
        if oracle != case.oracle and holds_under(case, case.interpretation.under(oracle)):
            return Remark("other-model", {"model": oracle.name}, f"model {oracle.source}")
    if any(oracle != case.oracle for oracle in case.spot.in_sentence) or None in case.spot.in_sentence:
        return remark("unknown-model")
    return None


def usual_queues(case: Case) -> Iterator[Oracle]:
    """The queues to which notes turn without a word: in the link's own letters, or with no room or no bound."""
    oracle = case.oracle
    letters = {node.text for node in case.link.written if node.is_letter} - set(case.parameters)
    own = oracle.servers.text if oracle and oracle.servers.kind in ("variable", "number") else "1"
    servers = min(letters & set("csm"), default=own)
    sources = [f"M/M/{servers}/K"] if "K" in letters else [f"M/M/{servers}", f"M/M/{servers}/{servers}", "M/M/inf"]
    yield from (found for source in sources if (found := kendall_oracle(source)) and found != oracle)
