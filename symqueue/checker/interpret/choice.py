"""The one place where an interpretation is chosen: a model for each stretch, and a meaning for each of its names.

The likeliest is tried first, and another only where a claim fails. It wins if more links hold under it.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

from symqueue.checker.hints.records import Stretch
from symqueue.checker.interpret.departures import excused, judged, weighed
from symqueue.checker.interpret.echoes import with_echoes
from symqueue.checker.interpret.findings import Finding, Remark, two_meanings
from symqueue.checker.interpret.interpretation import Interpretation
from symqueue.checker.interpret.walk import Walk
from symqueue.checker.judge.judge import Judge
from symqueue.checker.resolve.names import Label, Reading
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY

Meanings = tuple[tuple[Reading, str], ...]  # other meanings for some names
_MOST_CHANGES = 6  # of meaning in one stretch
_MOST_TRIED = 12  # for one link
# An author for whom L_s is the number in service has W_s for the service time.
_TOGETHER: dict[tuple[str, str], dict[Label, str]] = {
    ("L_s", "busy"): {("name", "W_s"): "service_time"},
    ("W_s", "service_time"): {("name", "L_s"): "busy"},
}


def interpreted(stretch: Stretch, start: Interpretation, judge: Judge) -> tuple[Walk, list[Finding]]:
    """The best walk through the stretch, and its verdicts."""
    best, open_names = _with_best_meanings(stretch, start, judge)
    for oracle, margin in _other_models(stretch, best):
        needed = _score(best) + margin
        # Other meanings are sought only for a model that is at most one link short without them.
        if judge.may_guess and _score(Walk(stretch, best.start.under(oracle), judge)) >= needed - 1:
            other, names = _with_best_meanings(stretch, start.under(oracle), judge)
            if _score(other) >= needed:
                best, open_names = other, names
    findings = [_left_open(excused(finding), open_names) for finding in best.findings]
    return best, weighed(with_echoes(findings, stretch, best.start, judge), stretch.model)


def _score(walk: Walk) -> int:
    return sum(finding.is_telling and not _is_borrowed(finding, walk) for finding in walk.findings)


def _is_borrowed(finding: Finding, walk: Walk) -> bool:
    """Whether it is right only for another model that the text has named."""
    oracle = finding.interpretation.oracle
    return oracle != walk.start.oracle and oracle in finding.link.spot.heard.rivals


def _gain(old: Walk, new: Walk) -> int:
    """How many more links another meaning mends than it breaks."""
    before = {finding.link.key: finding for finding in old.findings}
    pairs = [(before[one.link.key], one) for one in new.findings if one.link.key in before]
    return sum(_is_mended(was, now) - _is_mended(now, was) for was, now in pairs)


def _is_mended(was: Finding, now: Finding) -> bool:
    """An identity such as E[Y - 1] = E[Y] - 1 holds whatever Y is, so it counts only where there was a failure."""
    return not was.is_right and (now.is_telling or (now.is_right and was.verdict == "fails" and was.has_measure))


def _other_models(stretch: Stretch, walk: Walk) -> Iterator[tuple[Oracle | None, int]]:
    """The other models that the text may mean, each with how many more links must hold for it."""
    hint, oracle = stretch.model, walk.start.oracle
    failures = [one for one in walk.findings if one.verdict == "fails" and one.has_measure]
    is_in_doubt = any(one.verdict in ("fails", "unchecked") or _is_borrowed(one, walk) for one in walk.findings)
    if hint.is_given or not is_in_doubt:
        return
    yield from ((other, 1) for other in hint.oracles[1:])
    if not failures:
        return
    if stretch.rival and stretch.rival != oracle:
        yield stretch.rival, 2
    if oracle and oracle.has_rates and not oracle.sources and oracle.capacity not in (INFINITY, oracle.servers):
        # A few authors count only the waiting room in the fourth field.
        name = f"{oracle.name} with {oracle.capacity.text} waiting places"
        yield replace(oracle, name=name, source=name, capacity=oracle.capacity + oracle.servers, constraints=()), 2
    if hint.origin != "heading" or not all(one.link.spot.is_stated for one in failures):
        yield None, 1


def _with_best_meanings(stretch: Stretch, start: Interpretation, judge: Judge) -> tuple[Walk, dict[int, Remark]]:
    """The walk; and by its key, each link that holds under a meaning for which too little speaks."""
    walk = Walk(stretch, start, judge)
    tried: set[Meanings] = set()
    useless: set[tuple[int, Meanings]] = set()
    open_names: dict[int, Remark] = {}
    present = {node.key.removeprefix("bar ") for node in stretch.names}
    for _ in range(_MOST_CHANGES):
        for meanings in _remedies(walk, judge, tried, useless):
            tried.add(meanings)
            other = Walk(stretch, _meaning(walk.start, meanings), judge)
            gain, (reading, meaning) = _gain(walk, other), meanings[0]
            is_wary = reading.usage.wary and not reading.usage.siblings & present
            if gain >= (2 if is_wary else 1):
                walk, open_names = other, {}
                tried.add(tuple((old._replace(meaning=new), old.meaning) for old, new in meanings))
                break
            if gain >= (0 if reading.usage.wary else 1):
                reason = two_meanings(reading, meaning)
                open_names |= {one.link.key: reason for one in other.findings if one.is_right}
        else:
            break
    return walk, open_names


def _remedies(walk: Walk, judge: Judge, tried: set[Meanings], useless: set[tuple[int, Meanings]]) -> Iterator[Meanings]:
    """For each link that is not right, a new change of one or two meanings that would make it so.

    `useless` gains the changes that did not help a link, with the link's key.
    """
    has_wait = any(("name", "W_q") in finding.readings for finding in walk.findings)
    for finding in walk.findings:
        if finding.is_right:
            continue
        for meanings in islice(_changes(finding, has_wait), _MOST_TRIED):
            if meanings in tried or (finding.link.key, meanings) in useless or not judge.may_guess:
                continue
            other = judged(finding.link, _meaning(finding.interpretation, meanings), judge, guessing=False)
            if _is_mended(finding, other):
                yield meanings
                break
            useless.add((finding.link.key, meanings))


def _changes(finding: Finding, has_wait: bool) -> Iterator[Meanings]:
    """Each other meaning for one of the link's names; then, if it fails, for two. Beside a W_q, W is not the wait."""
    options = [
        (reading, meaning)
        for reading in finding.readings.values()
        for meaning in reading.usage.meanings
        if meaning != reading.meaning and not (reading.key == "W" and meaning == "W_q" and has_wait)
    ]
    yield from ((option,) for option in options)
    if finding.verdict == "fails":
        yield from ((one, other) for one, other in combinations(options, 2) if one[0] is not other[0])


def _meaning(reading: Interpretation, meanings: Meanings) -> Interpretation:
    for old, meaning in meanings:
        reading = reading.choosing({old.label: meaning, **_TOGETHER.get((old.key, meaning), {})})
    return reading


def _left_open(finding: Finding, open_names: dict[int, Remark]) -> Finding:
    reason = open_names.get(finding.link.key)
    return replace(finding, verdict="unchecked", reason=reason) if reason and finding.verdict == "fails" else finding
