"""One document's verdicts in the order in which a person wants them. The text and the page both follow it."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from symqueue.checker.explain.phrases import phrase
from symqueue.checker.records import Assumption, Claim, FileReport

_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)

Assumptions = tuple[Assumption, ...]


@dataclass(frozen=True)
class Failure:
    """A slip or a suspect, with the assumptions to show before it and the wrong claims that follow from it."""

    claim: Claim
    assumptions: Assumptions = ()
    echoes: tuple[Claim, ...] = ()


@dataclass(frozen=True)
class Cause:
    """The unchecked claims that share a code."""

    code: str
    claims: list[Claim]

    @property
    def by_reason(self) -> dict[str, list[Claim]]:
        """The commonest reason first."""
        return _largest_first(_grouped(self.claims, lambda claim: claim.reason or ""))


@dataclass(frozen=True)
class Advice:
    """The directive of the claim `first` could settle `count` claims, from that one on."""

    first: Claim
    count: int


@dataclass(frozen=True)
class ReportParts:
    """Each wrong or unchecked claim is in just one of `slips`, `suspects` and `causes`."""

    slips: list[Failure]
    suspects: list[Failure]
    causes: list[Cause]  # the largest first
    advice: Advice | None
    notes: list[list[Claim]]  # right claims, by their note
    assumptions: list[list[Assumption]]  # those that stand before no failure, by their text

    @property
    def unchecked(self) -> int:
        """How many claims the causes hold."""
        return sum(len(cause.claims) for cause in self.causes)


def outline(file: FileReport) -> ReportParts:
    resting = _assumptions_by_claim(file)
    suspects = [Failure(claim) for claim in file.claims if claim.suspect]
    failures = _with_assumptions(slips_of(file) + suspects, resting)
    unchecked = [claim for claim in file.claims if claim.verdict == "unchecked" and not claim.suspect]
    causes = _largest_first(_grouped(unchecked, lambda claim: claim.code or ""))
    noted = [claim for claim in file.claims if claim.note and claim.verdict not in ("wrong", "unchecked")]
    shown = {one for failure in failures for one in failure.assumptions}
    others = [one for one in _that_matter(file, resting) if one not in shown]
    return ReportParts(
        [failure for failure in failures if not failure.claim.suspect],
        [failure for failure in failures if failure.claim.suspect],
        [Cause(code, claims) for code, claims in causes.items()],
        _advice(file, resting),
        list(_grouped(noted, lambda claim: claim.note).values()),
        list(_grouped(others, lambda one: one.text).values()),
    )


def slips_of(file: FileReport) -> list[Failure]:
    """The wrong claims, each echo under its slip. One that follows from a line that is not wrong counts as a slip."""
    found: list[tuple[Claim, list[Claim]]] = []
    echoes_of: dict[int, list[Claim]] = {}  # by the line of the latest slip there
    for claim in file.claims:
        if claim.verdict != "wrong":
            continue
        if claim.follows_from is not None and claim.follows_from in echoes_of:
            echoes_of[claim.follows_from].append(claim)
        else:
            echoes_of[claim.line] = []
            found.append((claim, echoes_of[claim.line]))
    return [Failure(slip, echoes=tuple(echoes)) for slip, echoes in found]


def in_order(file: FileReport) -> Iterator[Assumption | Claim]:
    """The claims, with each assumption before the first that rests on it."""
    waiting = list(file.assumptions)[::-1]
    for place, claim in enumerate(file.claims):
        while waiting and waiting[-1]._first_claim <= place:
            yield waiting.pop()
        yield claim


def _assumptions_by_claim(file: FileReport) -> dict[int, Assumptions]:
    """By the id of each claim, the assumptions in force there. The first of them is about the model."""
    groups = _grouped(file.assumptions, lambda one: one._first_claim)
    starts = sorted(groups)
    in_force: list[Assumptions] = [()]
    for start in starts:
        model, *readings = groups[start]
        if not readings and model.text == phrase("assumptions", "own"):  # own rates change the model, and not the names
            readings = list(in_force[-1][1:])
        in_force.append((model, *readings))
    return {id(claim): in_force[bisect_right(starts, place)] for place, claim in enumerate(file.claims)}


def _with_assumptions(failures: list[Failure], resting: dict[int, Assumptions]) -> list[Failure]:
    """Each failure with its assumptions, unless the one before it has the same."""
    result = []
    last: Assumptions = ()
    for failure in failures:
        own = resting[id(failure.claim)]
        result.append(failure if own == last else replace(failure, assumptions=own))
        last = own
    return result


def _that_matter(file: FileReport, resting: dict[int, Assumptions]) -> list[Assumption]:
    """Every model, and the readings of names on which a decided claim rests."""
    wanted: set[Assumption] = set()
    for claim in file.claims:
        own = resting[id(claim)]
        wanted.update(own[:1] if claim.verdict in ("unchecked", "definition") else own)
    return [one for one in file.assumptions if one in wanted]


def _advice(file: FileReport, resting: dict[int, Assumptions]) -> Advice | None:
    """A name holds for the rest of the document, but a model is counted only as far as the one that it replaces."""

    def reach(claim: Claim) -> tuple[str, Assumptions]:
        directive = claim.directive or ""
        return directive, resting[id(claim)][:1] if directive.startswith("model") else ()

    waiting = [claim for claim in file.claims if claim.verdict == "unchecked" and claim.directive]
    groups = _grouped(waiting, reach).values()
    news = [claims for claims in groups if len(claims) > 1 or not claims[0].suspect]  # a suspect shows its own
    if not news:
        return None
    best = max(news, key=len)
    return Advice(best[0], len(best))


def _grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _largest_first(groups: dict[_Key, list[_Item]]) -> dict[_Key, list[_Item]]:
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))
