"""The report as text."""

import re
from collections.abc import Iterator

from symqueue.checker.records import Assumption, Claim, FileReport, Verdicts

_COLOURS = {"wrong": "1;31", "unchecked": "33", "proved": "32", "tested": "32", "definition": "2", "note": "36"}
_CONTROLS = re.compile(r"[\0-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def report_text(report: Verdicts, every_claim: bool = False, colour: bool = False) -> str:
    def paint(text: str, verdict: str) -> str:
        return f"\033[{_COLOURS[verdict]}m{text}\033[0m" if colour else text

    lines = []
    for file in report.files:
        for item in in_order(file):
            if isinstance(item, Assumption):
                lines.append(_safe(f"{item.file}:{item.line}: {item.text}"))
            elif (
                label := item.verdict if every_claim or item.verdict in ("wrong", "unchecked") else item.note and "note"
            ):
                first, *rest = map(_safe, _claim(item))
                lines += [_safe(f"{item.file}:{item.line}:{item.column}: ") + paint(label, label) + first]
                lines += [paint(line, label) if line.strip().startswith("^") else line for line in rest]
    if len(report.files) > 1:
        lines += ["", *(_safe(f"{file.file}: {_outcome(file)}") for file in report.files)]
    return "\n".join([*lines, *[""] * bool(lines), tally(report)])


def _outcome(file: FileReport) -> str:
    if file.skipped:
        return f"not checked: {file.skipped}"
    return "not checked" if file.error else tally(file)


def in_order(file: FileReport) -> Iterator[Assumption | Claim]:
    """The claims, with each assumption before the first that rests on it."""
    waiting = list(file.assumptions)[::-1]
    for place, claim in enumerate(file.claims):
        while waiting and waiting[-1]._first_claim <= place:
            yield waiting.pop()
        yield claim


def _safe(text: str) -> str:
    """A stranger's file must not steer the terminal."""
    return _CONTROLS.sub(" ", text)


def _claim(claim: Claim) -> list[str]:
    before, link, after = claim._excerpt
    if claim.verdict != "wrong":
        said = claim.reason or claim.note
        short = claim.latex if len(claim.latex) < 100 else claim.latex[:96] + " ..."
        return [f": {said}", f"    {short}"] if said else [f": {short}"]
    lines = [
        f" for {claim.model}" if claim.model else "",
        f"    {before}{link}{after}",
        f"    {' ' * len(before)}{'^' * len(link)}",
    ]
    return lines + [f"    {label}: {text}" for label, text in explanation(claim)]


def explanation(claim: Claim) -> list[tuple[str, str]]:
    """The counterexample, the slip and the correction of a wrong claim, each with its label."""
    example, lines = claim.counterexample, []
    if example:
        values = ", ".join(f"{name} = {value}" for name, value in example.values.items())
        sides = f"the left side is {example.left} and the right side is {example.right}"
        lines.append(("counterexample", f"at {values}, {sides}" if values else sides))
    return lines + [
        (label, text) for label, text in (("likely slip", claim.slip), ("should be", claim.correction)) if text
    ]


def tally(report: Verdicts | FileReport) -> str:
    total = len(report.claims)
    counts = ", ".join(
        f"{count} {verdict}{'s' * (verdict == 'definition' and count != 1)}" for verdict, count in report.counts.items()
    )
    return f"{total} claim{'s' * (total != 1)}: {counts}"
