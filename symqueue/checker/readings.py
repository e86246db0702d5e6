"""One reading of each ambiguous name for a whole section: the one under which most of its links hold."""

from dataclasses import dataclass, replace

from symqueue.checker.judging.subjects import Subject
from symqueue.checker.judging.trial import Court
from symqueue.checker.links import Finding
from symqueue.checker.meaning.context import Context
from symqueue.checker.meaning.formulas import Formula
from symqueue.checker.meaning.names import Names, Reading
from symqueue.checker.meaning.sections import Section
from symqueue.checker.meaning.vocabulary import DESCRIPTIONS, OWN
from symqueue.checker.tree import INFINITY
from symqueue.checker.walk import Walk

_MOST_WALKS = 40  # through one section


@dataclass
class Judged:
    """A section as it was finally read."""

    section: Section
    walk: Walk
    subject: Subject | None
    readings: list[Reading]

    @property
    def findings(self) -> list[Finding]:
        return self.walk.findings


def judge_section(
    section: Section, formulas: dict[int, Formula], names: Names, context: Context, court: Court
) -> Judged:
    def walked(names: Names) -> Walk:
        walk = Walk(
            section, formulas, names, replace(context, rounded=dict(context.rounded), exact=set(context.exact)), court
        )
        walk.run()
        return walk

    names = replace(names, subject=section.subjects[0])
    best = walked(names)
    for subject, margin in _other_subjects(section):
        if (
            any(finding.verdict in ("wrong", "unchecked") for finding in best.findings)
            and _score(other := walked(replace(names, subject=subject))) >= _score(best) + margin
        ):
            names, best = replace(names, subject=subject), other
    present = {
        node.key
        for passage in section.passages
        if (formula := formulas.get(id(passage)))
        for chain in formula.chains
        for side in chain.sides
        if side.tree
        for node in side.tree.walk()
        if node.kind == "name"
    }
    tried: set[tuple] = set()
    undecided: list[tuple[Reading, str, Walk]] = []
    while len(tried) < _MOST_WALKS:
        options = [
            (reading, meaning)
            for reading in _open(best)
            for meaning in reading.usage.meanings
            if meaning != reading.meaning
        ]
        fresh = [
            (reading, meaning) for reading, meaning in options if (reading.name, meaning, _score(best)) not in tried
        ]
        if not fresh:
            break
        reading, meaning = fresh[0]
        tried.add((reading.name, meaning, _score(best)))
        changed = replace(names, choices={**names.choices, reading.name: meaning})
        other = walked(changed)
        gain = _score(other) - _score(best)
        is_wary = reading.usage.wary and not reading.usage.siblings & present
        if reading.name == "name W" and is_wary and {"W_q", "W_Q"} & present:
            continue  # the wait in the queue has its own name here
        if gain > is_wary:
            names, best, undecided = changed, other, []
        elif gain > 0:
            undecided.append((reading, meaning, other))
    for reading, meaning, other in undecided:
        _leave_open(
            best,
            other,
            f"it is false if {reading.written} is {describe(reading.meaning)}, and true if it is {describe(meaning)}; say which with a name directive",
        )
    used = {key: reading for finding in best.findings for key, reading in finding.readings.items()}
    return Judged(section, best, names.subject, [reading for reading in used.values() if _is_worth_telling(reading)])


def describe(meaning: str) -> str:
    return DESCRIPTIONS.get(meaning, "it was defined before" if meaning == "inherited" else meaning.replace("_", " "))


def _score(walk: Walk) -> int:
    return sum(finding.is_right for finding in walk.findings)


def _open(walk: Walk) -> list[Reading]:
    """The readings on which some link that is not confirmed rests."""
    return list(
        {
            key: reading
            for finding in walk.findings
            if not finding.is_right
            for key, reading in finding.readings.items()
        }.values()
    )


def _leave_open(best: Walk, other: Walk, reason: str) -> None:
    right = {id(finding.link.sign) for finding in other.findings if finding.is_right}
    for finding in best.findings:
        if finding.verdict == "wrong" and id(finding.link.sign) in right:
            finding.verdict, finding.reason = "unchecked", reason


def _is_worth_telling(reading: Reading) -> bool:
    is_default = reading.meaning == reading.usage.meanings[0]
    return reading.meaning != OWN and (
        not is_default or reading.name in ("name rho", "name W", "name a", "name L_s") or reading.meaning == "inherited"
    )


def _other_subjects(section: Section) -> list[tuple[Subject | None, int]]:
    """The other models that the heading may mean, each with how many more links must hold for it."""
    others = [(subject, 1) for subject in section.subjects[1:]]
    subject = section.subjects[0]
    if (
        subject
        and section.origin in ("heading", "text")
        and subject.capacity not in (INFINITY, subject.servers)
        and not subject.sources
        and subject.birth
    ):
        # A few authors count only the waiting room in the fourth field.
        room = replace(
            subject, name=f"{subject.name} with {subject.capacity.text} waiting places", source=f"{subject.source} room"
        )
        others.append((replace(room, capacity=subject.capacity + subject.servers, constraints=()), 3))
    return others
