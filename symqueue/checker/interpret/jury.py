"""One reading of each ambiguous name for a whole section: the one under which most of its links hold."""

from dataclasses import dataclass, replace

from symqueue.checker.hints.sections import Stretch
from symqueue.checker.interpret import special_cases, unnamed_models
from symqueue.checker.interpret.context import Context
from symqueue.checker.interpret.corroboration import corroborated
from symqueue.checker.interpret.links import Finding
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.interpret.walk import Walk
from symqueue.checker.judge.judge import Judge
from symqueue.checker.parse.formulas import Formula
from symqueue.checker.resolve.names import Label, Names, Reading
from symqueue.checker.resolve.vocabulary import MEANS, describe
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY

_MOST_WALKS = 30  # through one section, for one model
# An author for whom L_s is the number in service has W_s for the service time.
_TOGETHER = {("L_s", "busy"): {("name", "W_s"): "service_time"}, ("W_s", "service_time"): {("name", "L_s"): "busy"}}
_PLAIN = ("L_q", "W_q", "N_q", "T_q", "W")  # names that have no meanings but their usual ones
_MOST_UNNAMED = 2  # models in one section


@dataclass(frozen=True)
class Judged:
    """A section under one set of readings: the names that it began with, and the scope that it ended in."""

    names: Names
    scope: Scope
    findings: list[Finding]

    @property
    def score(self) -> int:
        return sum(finding.is_right for finding in self.findings)

    def readings(self, unconfirmed: bool = False) -> list[Reading]:
        """The readings on which its links rest; or only the links that are not confirmed."""
        findings = (finding for finding in self.findings if not (unconfirmed and finding.is_right))
        return list({label: one for finding in findings for label, one in finding.readings.items()}.values())


class Jury:
    def __init__(self, section: Stretch, formulas: dict[int, Formula], context: Context, judge: Judge) -> None:
        self.section, self.formulas, self.context, self.judge = section, formulas, context, judge
        sides = (side for formula in formulas.values() for chain in formula.chains for side in chain.sides)
        self.present = {node.key for side in sides if side.tree for node in side.tree.walk() if node.kind == "name"}
        self.present |= {key.removeprefix("bar ") for key in self.present}

    def verdicts(self, names: Names) -> Judged:
        self.judge.begin_section()
        best = self._best_readings(replace(names, oracle=self.section.oracles[0]))
        for oracle, margin in self._other_oracles():
            if any(finding.verdict in ("wrong", "unchecked") for finding in best.findings):
                other = self._best_readings(replace(names, oracle=oracle))
                best = other if other.score >= best.score + margin else best
        return best if self.section.is_stated else self._with_unnamed_models(best, names)

    def _with_unnamed_models(self, best: Judged, names: Names) -> Judged:
        oracles = unnamed_models.candidates(best.names.oracle, best.findings)
        others = [self._walk(replace(best.names, oracle=oracle)) for oracle in oracles]
        gains = [(unnamed_models.gains(best.findings, other.findings), other) for other in others]
        likeliest = [other for count, other in sorted(gains, key=lambda pair: -pair[0]) if count]
        for other in likeliest[:_MOST_UNNAMED]:
            other = self._best_readings(replace(names, oracle=other.names.oracle))
            findings = unnamed_models.merged_findings(best.findings, other.findings)
            is_throughout = findings != best.findings and sum(one.is_right for one in findings) == other.score
            best = replace(other if is_throughout else best, findings=findings)
        return replace(best, findings=unnamed_models.without_stray_counts(best.findings))

    def _walk(self, names: Names) -> Judged:
        scope = Scope(names, self.context.copy(), self.judge, self.section.is_stated, self.section.is_preamble)
        findings = Walk(self.section, self.formulas, scope).findings
        return Judged(names, scope, corroborated(special_cases.confirmed(findings), scope.is_stated))

    def _best_readings(self, names: Names) -> Judged:
        best = self._walk(names)
        tried: set[tuple[Label, str]] = set()
        close: list[tuple[Reading, str, Judged]] = []  # readings that fit better, but on the word of one link
        for _ in range(_MOST_WALKS):
            options = ((one, meaning) for one in best.readings(unconfirmed=True) for meaning in self._others(one, best))
            reading, meaning = next((pair for pair in options if (pair[0].label, pair[1]) not in tried), (None, ""))
            if reading is None:
                break
            tried.add((reading.label, meaning))
            choices = {**best.names.choices, reading.label: meaning, **_TOGETHER.get((reading.key, meaning), {})}
            other = self._walk(replace(best.names, choices=choices))
            is_usual = meaning in reading.usage.meanings
            if other.score > best.score + (self._is_wary(reading) or not is_usual):
                best, tried, close = other, {(reading.label, reading.meaning)}, []
            elif is_usual and other.score > best.score - reading.usage.wary:
                close.append((reading, meaning, other))
        for reading, meaning, other in close:
            best = _left_open(best, other, reading, meaning)
        return best

    def _others(self, reading: Reading, best: Judged) -> list[str]:
        is_taken = reading.key == "W" and reading.meaning == "W" and self._is_wary(reading) and "W_q" in self.present
        meanings = () if is_taken else reading.usage.meanings
        # A name that fails every time, and more than once, may be the author's for another of the means.
        verdicts = [finding.verdict for finding in best.findings if reading.label in finding.readings]
        if reading.meaning in MEANS and verdicts.count("wrong") > 1 and not {"proved", "tested"} & set(verdicts):
            meanings += MEANS * (reading.key not in _PLAIN)
        return [meaning for meaning in meanings if meaning != reading.meaning]

    def _is_wary(self, reading: Reading) -> bool:
        return reading.usage.wary and not reading.usage.siblings & self.present

    def _other_oracles(self) -> list[tuple[Oracle | None, int]]:
        """The other models that the text may mean, each with how many more links must hold for it."""
        oracle, *others = self.section.oracles
        found = [(other, 1) for other in others] + [(self.section.rival, 2)] * (self.section.rival is not None)
        has_room = (
            oracle and oracle.has_rates and not oracle.sources and oracle.capacity not in (INFINITY, oracle.servers)
        )
        if oracle and has_room and self.section.origin in ("heading", "text"):
            # A few authors count only the waiting room in the fourth field.
            name, capacity = (
                f"{oracle.name} with {oracle.capacity.text} waiting places",
                oracle.capacity + oracle.servers,
            )
            found.append((replace(oracle, name=name, source=name, capacity=capacity, constraints=()), 3))
        return found


def _left_open(best: Judged, other: Judged, reading: Reading, meaning: str) -> Judged:
    reason = (
        f"it is false if {reading.name} is {describe(reading.meaning)}, and true if it is {describe(meaning)}; "
        "say which with a name directive"
    )
    right = {id(finding.link.sign) for finding in other.findings if finding.is_right}
    findings = [
        finding.doubted(reason) if finding.verdict == "wrong" and id(finding.link.sign) in right else finding
        for finding in best.findings
    ]
    return replace(best, findings=findings)
