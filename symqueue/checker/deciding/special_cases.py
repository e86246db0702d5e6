"""Special cases that only the words state: "with equal rates", "while a server is free", "for two servers".

The words may be in any language, so they are not read. A formula that fails in general, but is exactly right for a
usual special case and has words around it, may be about that case.
"""

from collections.abc import Sequence

from symqueue.checker.deciding import tolerance
from symqueue.checker.deciding.case import Case
from symqueue.checker.judging.subjects import Subject
from symqueue.checker.meaning.context import Fact, merged
from symqueue.checker.meaning.prose import may_count_servers
from symqueue.checker.tree import INFINITY, ONE, Node, free_letters, relation, variable

Facts = Sequence[Fact]

_MOST_SERVERS = 4


def special_case(case: Case, facts: Facts) -> str | None:
    """The reason for doubt, if there is such a case."""
    if reason := _some_states(case, facts):
        return reason
    subject = case.subject
    if not (subject and case.letters & set(case.parameters) and case.context.has_words):
        return None
    return _equal_rates(case, subject) or _few_servers(case, subject, facts)


def _some_states(case: Case, facts: Facts) -> str | None:
    stated = Fact((*case.stated, *(part for fact in facts for part in fact.conditions))).letters
    indices, link, context = sorted(case.indices - stated - {"t"}), case.link, case.context
    if indices and (link.has_range_in_words or (link.is_inline and len(indices) > 1)):
        return f"the range of {indices[0]} is not given by a formula"
    if not case.subject or len(indices) != 1 or not (context.block_text.strip() or context.has_words):
        return None
    index, servers = variable(indices[0]), case.subject.servers
    ranges: list[tuple[Node, ...]] = [(relation(index, "≥", 1),)]
    if servers not in (ONE, INFINITY) and (context.has_said("restricts") or context.has_words):
        ranges += [(relation(index, "≥", 1), relation(index, "<", servers)), (relation(index, ">", servers),)]
    if any(case.run((*facts, Fact(conditions))).holds for conditions in ranges):
        return f"it holds for some {indices[0]} only, and no formula gives the range"
    return None


def _equal_rates(case: Case, subject: Subject) -> str | None:
    """L = K/2 has lost its rates, as no slip would make it do."""
    if (
        not (subject.arrival and subject.service)
        or subject.capacity == INFINITY
        or "lambda" in free_letters(case.claim)
    ):
        return None
    balance = relation(subject.arrival, "=", subject.servers * subject.service)
    if case.run([Fact((balance,))]).holds:
        return "it holds only at a load of 1, which no formula before it states"
    return None


def _few_servers(case: Case, subject: Subject, facts: Facts) -> str | None:
    """Many slips vanish with one server, so that case needs words that count. No slip is right for two alone."""
    servers = subject.servers
    if servers.kind != "variable" or servers.text in free_letters(Node("list", args=case.stated)):
        return None
    is_written = any(node.key == servers.text for node in case.link.written)
    kept = list(facts) if case.is_numeric else [fact for fact in facts if not fact.is_value]
    words = " ".join((case.context.last_words, case.context.sentence_text, case.context.rest_of_sentence))

    def holds(count: int) -> bool:
        return bool(tolerance.holding(case, merged(kept, [Fact((relation(servers, "=", count),))])))

    for count in range(1, _MOST_SERVERS + 1):
        is_hinted = may_count_servers(words, count)
        if (is_hinted or (count > 1 and not is_written)) and holds(count) and (is_hinted or not holds(1)):
            return f"it holds only for {servers.text} = {count}, which no formula before it states"
    return None
