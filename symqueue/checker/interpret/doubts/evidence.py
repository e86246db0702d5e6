"""What the other links of a stretch say about one that fails."""

from collections.abc import Sequence
from functools import cached_property

from symqueue.checker.hints.records import ModelHint
from symqueue.checker.interpret.findings import Finding


class Evidence:
    """The findings of one stretch. Those that still fail have no excuse."""

    def __init__(self, findings: Sequence[Finding], hint: ModelHint) -> None:
        self.findings, self.hint = findings, hint

    @cached_property
    def about_model(self) -> list[Finding]:
        """The links that speak for or against the model."""
        return [one for one in self.findings if one.has_measure and (one.is_telling or one.verdict == "fails")]

    def around(self, failure: Finding, reach: int) -> list[Finding]:
        """So many links about the same model on each side, and the failure itself."""
        at = self.about_model.index(failure)
        near = self.about_model[max(0, at - reach) : at + reach + 1]
        return [one for one in near if one.interpretation.oracle == failure.interpretation.oracle]

    def before(self, failure: Finding) -> Sequence[Finding]:
        return self.findings[: self.findings.index(failure)]

    def excused_beside(self, failure: Finding, code: str) -> int:
        """How many links about the model under the same headings are unchecked for that reason."""
        return sum(one.has_measure and one.code == code and is_beside(one, failure) for one in self.findings)


def is_beside(one: Finding, other: Finding) -> bool:
    """Whether they stand under the same headings."""
    return one.link.spot.place.scopes == other.link.spot.place.scopes


def chains_among(findings: Sequence[Finding]) -> int:
    return len({id(one.link.head) for one in findings})
