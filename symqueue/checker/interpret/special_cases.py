"""Special cases that only the words state: "with equal rates", "while a server is free", "for two servers".

The words may be in any language, so they are not read. A formula that fails in general, but is exactly right for a
usual special case and has words around it, may be about that case. It surely is if the formula next to it agrees.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from symqueue.checker.hints.prose import may_count_servers
from symqueue.checker.interpret import tolerance
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.context import Fact, merged
from symqueue.checker.interpret.links import Finding
from symqueue.checker.judge.queries import Query
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE, ZERO, Node, free_letters, relation, variable

Facts = Sequence[Fact]

_MOST_SERVERS = 4
_NEAR = 3  # links


class SpecialCase(NamedTuple):
    written: str
    partner: str  # the case of a neighbour that would confirm this one
    query: Query | None  # None if the link has no value in that case


def special_case(case: Case, facts: Facts) -> SpecialCase | None:
    oracle = case.oracle
    if oracle is None or case.link.leftover or not case.letters & set(case.parameters):
        return None
    if any(side.kind == "cases" for side in case.claim.args):  # it says itself where each part holds
        return None
    found = [_some_states(case, oracle, facts)]
    if case.context.has_words:
        found += [_equal_rates(case, oracle), _no_waiting_room(case, oracle), _few_servers(case, oracle, facts)]
        found += [_plain_service(case)]
    return next((special for specials in found for special in specials), None)


def confirmed(findings: list[Finding]) -> list[Finding]:
    """The findings, with two neighbours right if they fit the same case or the two sides of one threshold."""
    result = list(findings)
    specials = [(at, finding.if_special) for at, finding in enumerate(findings) if finding.if_special]
    for (at, first), (later, second) in pairwise(specials):
        if later - at <= _NEAR and first.partner == second.written:
            result[at], result[later] = first.finding, second.finding
    return result


def open_indices(case: Case, facts: Facts) -> list[str]:
    """The indices whose range no formula gives."""
    stated = Fact((*case.stated, *(part for fact in facts for part in fact.conditions))).letters
    return sorted(case.indices - stated - {"t"})


def _some_states(case: Case, oracle: Oracle, facts: Facts) -> Iterator[SpecialCase]:
    indices, context = open_indices(case, facts), case.context
    if len(indices) != 1 or not (context.block_text.strip() or context.has_words):
        return
    index, servers = variable(indices[0]), oracle.servers
    below, above = f"{index.text} < {servers.text}", f"{index.text} > {servers.text}"
    ranges: list[tuple[str, str, tuple[Node, ...]]] = [(f"{index.text} ≥ 1", "", (relation(index, "≥", 1),))]
    if servers not in (ONE, INFINITY, oracle.capacity) and (context.has_said("restricts") or context.has_words):
        ranges += [(below, above, (relation(index, "≥", 1), relation(index, "<", servers)))]
        ranges += [(above, below, (relation(index, ">", servers),))]
    for written, partner, conditions in ranges:
        if query := tolerance.holding(case, (*facts, Fact(conditions))):
            yield SpecialCase(written, partner, query)


def _equal_rates(case: Case, oracle: Oracle) -> Iterator[SpecialCase]:
    """A wrong exponent also vanishes at a load of 1. But L = K/2 has lost its rates, or its powers of K."""
    if not (oracle.arrival and oracle.service) or oracle.capacity == INFINITY or oracle.sources:
        return
    formula = case.claim.args[1]
    places, nodes = free_letters(oracle.capacity), list(formula.walk())
    is_in_sum = any(node.kind == "add" and places & free_letters(node) for node in nodes)
    is_in_power = any(node.kind == "pow" and places & free_letters(node.args[1]) for node in nodes)
    if "lambda" in free_letters(formula) and (is_in_power or not is_in_sum):
        return
    balance = relation(oracle.arrival, "=", oracle.servers * oracle.service)
    said = case.context.in_sentence
    if not case.is_numeric and (query := tolerance.holding(case, [*said, Fact((balance,))])):
        yield SpecialCase("a load of 1", "a load of 1", query)
    elif case.claim.args[0].kind == "defined" and not said and case.run([Fact((balance,))]).holds is None:
        yield SpecialCase("a load of 1", "", None)


def _no_waiting_room(case: Case, oracle: Oracle) -> Iterator[SpecialCase]:
    servers, capacity, letters = oracle.servers, oracle.capacity, free_letters(case.claim.args[1])
    if servers.kind == capacity.kind == "variable" and servers.text in letters and capacity.text not in letters:
        written = f"{capacity.text} = {servers.text}"
        if query := tolerance.holding(case, [Fact((relation(capacity, "=", servers),))]):
            yield SpecialCase(written, "", query)


def _plain_service(case: Case) -> Iterator[SpecialCase]:
    """In M/G/1, a formula with no second moment may be for a fixed or an exponential service time."""
    if "sigma" not in case.parameters or "sigma" in free_letters(case.claim.args[1]) or case.is_numeric:
        return
    said = case.context.in_sentence
    for written, deviation in (("constant service", ZERO), ("exponential service", ONE / variable("mu"))):
        if query := tolerance.holding(case, [*said, Fact((relation(variable("sigma"), "=", deviation),))]):
            yield SpecialCase(written, "", query)


def _few_servers(case: Case, oracle: Oracle, facts: Facts) -> Iterator[SpecialCase]:
    """Many slips vanish with one server, so that case needs words that count. No slip is right for two alone."""
    servers, context = oracle.servers, case.context
    if servers.kind != "variable" or servers.text in free_letters(Node("list", args=case.stated)):
        return
    is_written = any(node.key == servers.text for node in case.link.written)
    kept = list(facts) if case.is_numeric else [fact for fact in facts if not fact.is_value]
    words = " ".join((context.last_words, context.sentence_text, context.rest_of_sentence))

    def holding(count: int) -> Query | None:
        return tolerance.holding(case, merged(kept, [Fact((relation(servers, "=", count),))]))

    for count in range(1, _MOST_SERVERS + 1):
        is_hinted, written = may_count_servers(words, count), f"{servers.text} = {count}"
        if (
            (is_hinted or (count > 1 and not is_written))
            and (query := holding(count))
            and (is_hinted or not holding(1))
        ):
            yield SpecialCase(written, written, query)
