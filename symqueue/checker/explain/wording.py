"""The wording that the text and the page share, from templates/check/report.toml."""

import re
from collections.abc import Iterable
from pathlib import Path

from symqueue.checker.explain.outline import Advice, Cause, slips_of
from symqueue.checker.explain.phrases import phrase, tables
from symqueue.checker.parse.documents import FORMATS
from symqueue.checker.records import Assumption, Claim, FileReport, Verdicts

_CONTROLS = re.compile(r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_MODEL_OPTIONS = {"<claim>": "--model {}", "<sympy>": 'model="{}"'}  # notes that have no place for a comment


def harmless(text: str) -> str:
    """One line of text, with a space for each character that could steer a terminal or reorder the line."""
    return _CONTROLS.sub(" ", text)


def label(claim: Claim) -> str:
    return phrase("labels", "suspect" if claim.suspect else claim.verdict)


def explanation(claim: Claim) -> list[tuple[str, str]]:
    """What is known of a claim that fails: each line with its label."""
    texts = {
        "follows": claim.follows_from and phrase("claims", "line", line=claim.follows_from),
        "counterexample": _counterexample(claim),
        "slip": claim.slip,
        "correction": claim.correction,
    }
    return [(phrase("labels", key), text) for key, text in texts.items() if text]


def _counterexample(claim: Claim) -> str | None:
    example = claim.counterexample
    if example is None:
        return None
    values = ", ".join(f"{name} = {value}" for name, value in example.values.items())
    return phrase("claims", "sides-at" if values else "sides", values=values, left=example.left, right=example.right)


def comment(claim: Claim, file: FileReport) -> str:
    """The claim's directive as it is typed in the file that holds the claim."""
    directive = claim.directive or ""
    if _takes_an_option(claim):
        return _MODEL_OPTIONS[claim.file].format(directive.removeprefix("model "))
    kind = file._format if claim.file == file.file else None
    return phrase("comments", kind or FORMATS.get(Path(claim.file).suffix.lower(), "latex"), directive=directive)


def _takes_an_option(claim: Claim) -> bool:
    return claim.file in _MODEL_OPTIONS and (claim.directive or "").startswith("model ")


def advice_text(advice: Advice, file: FileReport) -> str:
    """The sentence that leads up to the directive."""
    first = advice.first
    text = phrase(
        "advice", "give" if _takes_an_option(first) else "put", place=places([first], file), count=advice.count
    )
    kind, _, rest = (first.directive or "").partition(" ")
    return text + phrase("advice", kind) if rest.endswith("...") else text


def cause_text(cause: Cause) -> str:
    """The count, with the one reason that the claims share or else what their reasons have in common."""
    count = len(cause.claims)
    if len(cause.by_reason) == 1:
        return phrase("claims", "same", count=count, reason=cause.claims[0].reason)
    key = cause.code if cause.code in tables()["causes"] else "other"
    return phrase("claims", "group", count=count, cause=phrase("causes", key, code=cause.code))


def given(file: FileReport) -> str:
    """The true data with which the file's claims were judged, if any were given."""
    return phrase("parts", "given", values=", ".join(file._given)) if file._given and file.claims else ""


def places(items: Iterable[Claim | Assumption], file: FileReport) -> str:
    """As in "lines 3, 8; line 2 of part.tex", with each line once."""
    lines: dict[str, set[int]] = {}
    for item in items:
        lines.setdefault(item.file, set()).add(item.line)
    parts = []
    for name, numbers in lines.items():
        text = phrase("claims", "places", places=", ".join(map(str, sorted(numbers))), count=len(numbers))
        parts.append(text if name == file.file else phrase("claims", "place-in", places=text, file=name))
    return "; ".join(parts)


def tally(report: Verdicts | FileReport) -> str:
    """The count of each verdict; then, if there are any, how many are echoes and how many are suspect."""
    counts = ", ".join(phrase("tally", verdict, count=count) for verdict, count in report.counts.items())
    text = phrase("tally", "claims", count=len(report.claims), counts=counts)
    files = report.files if isinstance(report, Verdicts) else (report,)
    slips = sum(len(slips_of(file)) for file in files)
    if echoes := report.counts["wrong"] - slips:
        text += phrase("tally", "echoes", count=echoes, slips=phrase("tally", "slips", count=slips))
    if suspects := sum(1 for claim in report.claims if claim.suspect):
        text += phrase("tally", "suspects", count=suspects)
    return text
