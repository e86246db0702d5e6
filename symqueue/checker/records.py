"""The verdicts, as plain records."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

VERDICTS = ("proved", "tested", "wrong", "definition", "unchecked")


@dataclass(frozen=True)
class Counterexample:
    """Values at which the two sides differ. All are text: a fraction, a decimal or `infinity`."""

    values: Mapping[str, str]
    left: str
    right: str


@dataclass(frozen=True)
class Claim:
    """One link of a chain, at the line and column of its relation sign."""

    file: str
    line: int
    column: int
    latex: str
    verdict: str
    model: str | None = None
    reason: str | None = None
    note: str | None = None
    counterexample: Counterexample | None = None
    slip: str | None = None
    correction: str | None = None
    code: str | None = None  # a stable name for the reason
    suspect: bool | None = None  # True if it is unchecked and fails under a guess
    follows_from: int | None = None  # the line of the slip from which a wrong claim follows rightly
    directive: str | None = None  # that would settle an unchecked claim
    _excerpt: tuple[str, str, str] = field(default=("", "", ""), repr=False)  # its line: before it, it, and after it


@dataclass(frozen=True)
class Assumption:
    """A model or a reading of a name that the verdicts rest on, from this line on."""

    file: str
    line: int
    text: str
    _first_claim: int = field(default=0, repr=False)


@dataclass(frozen=True)
class FileReport:
    """One document. If it could not be read, `error` says why; if it is not notes, `skipped` does."""

    file: str
    claims: tuple[Claim, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    error: str | None = None
    skipped: str | None = None
    _inputs: tuple[str, ...] = field(default=(), repr=False)
    _format: str | None = field(default=None, repr=False)  # as which it was read
    _given: tuple[str, ...] = field(default=(), repr=False)  # the true data, each as in `lambda = 3`

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(claim.verdict for claim in self.claims)
        return {verdict: found[verdict] for verdict in VERDICTS}


@dataclass(frozen=True)
class Verdicts:
    """The claims of one or more documents."""

    files: tuple[FileReport, ...]

    @property
    def claims(self) -> tuple[Claim, ...]:
        return tuple(claim for file in self.files for claim in file.claims)

    @property
    def wrong(self) -> tuple[Claim, ...]:
        return tuple(claim for claim in self.claims if claim.verdict == "wrong")

    @property
    def suspects(self) -> tuple[Claim, ...]:
        """The unchecked claims that fail under a guess at what the notes mean."""
        return tuple(claim for claim in self.claims if claim.suspect)

    @property
    def counts(self) -> dict[str, int]:
        """How many claims have each verdict."""
        return {verdict: sum(file.counts[verdict] for file in self.files) for verdict in VERDICTS}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "claims": [_public(claim) for claim in self.claims],
            "assumptions": [_public(assumption) for file in self.files for assumption in file.assumptions],
            "errors": [{"file": file.file, "message": file.error} for file in self.files if file.error],
            "skipped": [{"file": file.file, "message": file.skipped} for file in self.files if file.skipped],
            "counts": self.counts,
        }


def _public(record: Claim | Assumption) -> dict[str, Any]:
    return {key: value for key, value in asdict(record).items() if value is not None and not key.startswith("_")}
