"""The report as text."""

import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from symqueue.checker.explain.outline import Advice, Cause, Failure, ReportParts, in_order, outline
from symqueue.checker.explain.phrases import phrase
from symqueue.checker.explain.wording import (
    advice_text,
    cause_text,
    comment,
    explanation,
    given,
    harmless,
    places,
    tally,
)
from symqueue.checker.records import Assumption, Claim, FileReport, Verdicts

_COLOURS = {
    "wrong": "1;31",
    "suspect": "1;35",
    "unchecked": "33",
    "proved": "32",
    "tested": "32",
    "definition": "2",
    "note": "36",
    "heading": "1",
}
_INDENT = "    "
_WIDTH = 116  # of a list of places
_LONGEST_FORMULA = 100
_MOST_REASONS = 4  # that are spelt out under one cause

Block = list[str]  # lines; a blank one parts it from the next block


def report_text(report: Verdicts, every_claim: bool = False, colour: bool = False) -> str:
    """For each file what is wrong, suspect and not checked, or else every claim in order; and last the tally."""
    blocks: list[Block] = []
    for file in report.files:
        printer = _FilePrinter(file, colour)
        blocks += printer.every_claim() if every_claim else printer.by_weight()
    if len(report.files) > 1:
        blocks.append([harmless(f"{file.file}: {_outcome(file)}") for file in report.files])
    blocks.append([tally(report)])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _outcome(file: FileReport) -> str:
    if file.skipped:
        return phrase("parts", "skipped", reason=file.skipped)
    return phrase("parts", "failed") if file.error else tally(file)


@dataclass(frozen=True)
class _FilePrinter:
    """The lines for one file. Whatever came from the file passes through `harmless`."""

    file: FileReport
    colour: bool

    def every_claim(self) -> list[Block]:
        lines = self._given()
        for item in in_order(self.file):
            lines += [self._assumption(item)] if isinstance(item, Assumption) else self._claim(item)
        return [lines, self._advice(outline(self.file).advice)]

    def by_weight(self) -> list[Block]:
        parts = outline(self.file)
        causes = [line for cause in parts.causes for line in self._cause(cause)]
        notes = [line for claims in parts.notes for line in self._note(claims)]
        return [
            self._given(),
            *map(self._failure, (*parts.slips, *parts.suspects)),
            self._headed(phrase("parts", "unchecked", count=parts.unchecked), causes),
            self._advice(parts.advice),
            self._headed(phrase("parts", "notes"), notes),
            self._other_assumptions(parts),
        ]

    def _given(self) -> Block:
        text = given(self.file)
        return [harmless(f"{self.file.file}: {text}")] if text else []

    def _failure(self, failure: Failure) -> Block:
        lines = [*map(self._assumption, failure.assumptions), *self._claim(failure.claim)]
        for echo in failure.echoes:
            follows = phrase("claims", "echo", line=echo.follows_from)
            lines.append(self._first_line(echo, "wrong", f"{follows}: {_short(echo.latex)}"))
        return lines

    def _claim(self, claim: Claim) -> Block:
        if claim.verdict == "wrong":
            model = phrase("claims", "for-model", model=claim.model) if claim.model else ""
            return [self._first_line(claim, "wrong", model), *self._evidence(claim, "wrong")]
        if claim.suspect:
            return [self._first_line(claim, "suspect", f": {claim.reason}"), *self._evidence(claim, "suspect")]
        if said := claim.reason or claim.note:
            return [self._first_line(claim, claim.verdict, f": {said}"), _indented(_short(claim.latex))]
        return [self._first_line(claim, claim.verdict, f": {_short(claim.latex)}")]

    def _evidence(self, claim: Claim, kind: str) -> Iterator[str]:
        before, link, after = map(harmless, claim._excerpt)
        yield _indented(before + link + after)
        yield _INDENT + " " * _columns(before) + self._painted("^" * _columns(link), kind)
        for label, text in explanation(claim):
            yield _indented(f"{label}: {text}")
        if claim.suspect and claim.directive:
            yield _indented(f"{phrase('labels', 'directive')}: {comment(claim, self.file)}")

    def _cause(self, cause: Cause) -> Block:
        first, reasons = cause.claims[0], list(cause.by_reason.items())
        if len(cause.claims) == 1:
            return self._claim(first)
        lines = [self._first_line(first, "unchecked", f": {cause_text(cause)}")]
        if len(reasons) == 1:
            return lines + _wrapped(places(cause.claims, self.file))
        if len(reasons) > _MOST_REASONS + 1:
            rare = {reason for reason, _ in reasons[_MOST_REASONS:]}
            rest = [claim for claim in cause.claims if claim.reason in rare]
            reasons[_MOST_REASONS:] = [(phrase("claims", "other-reasons"), rest)]
        for reason, claims in reasons:
            lines += _wrapped(f"{reason} ({places(claims, self.file)})")
        return lines

    def _note(self, claims: list[Claim]) -> Block:
        first = claims[0]
        below = _wrapped(places(claims, self.file)) if len(claims) > 1 else [_indented(_short(first.latex))]
        return [self._first_line(first, "note", f": {first.note}"), *below]

    def _advice(self, advice: Advice | None) -> Block:
        if advice is None:
            return []
        directive = _indented(comment(advice.first, self.file))
        return self._headed(harmless(advice_text(advice, self.file)) + ":", [directive])

    def _other_assumptions(self, parts: ReportParts) -> Block:
        lines = []
        for first, *later in parts.assumptions:
            lines.append(self._assumption(first))
            if later:
                lines += _wrapped(phrase("claims", "also", places=places(later, self.file)))
        has_shown_some = any(failure.assumptions for failure in (*parts.slips, *parts.suspects))
        return self._headed(phrase("parts", "more-assumptions" if has_shown_some else "assumptions"), lines)

    def _assumption(self, assumption: Assumption) -> str:
        return harmless(f"{assumption.file}:{assumption.line}: {assumption.text}")

    def _first_line(self, claim: Claim, kind: str, rest: str) -> str:
        place = harmless(f"{claim.file}:{claim.line}:{claim.column}: ")
        return place + self._painted(phrase("labels", kind), kind) + harmless(rest)

    def _headed(self, heading: str, lines: Block) -> Block:
        return [self._painted(heading, "heading"), *lines] if lines else []

    def _painted(self, text: str, kind: str) -> str:
        return f"\033[{_COLOURS[kind]}m{text}\033[0m" if self.colour else text


def _indented(text: str) -> str:
    return _INDENT + harmless(text)


def _wrapped(text: str) -> Block:
    return textwrap.wrap(
        harmless(text),
        _WIDTH,
        initial_indent=_INDENT,
        subsequent_indent=_INDENT * 2,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _short(latex: str) -> str:
    return latex if len(latex) < _LONGEST_FORMULA else latex[: _LONGEST_FORMULA - 4] + " ..."


def _columns(text: str) -> int:
    """How wide a terminal shows the text: two columns for an ideograph, and none for an accent."""
    letters = [letter for letter in text if not unicodedata.combining(letter)]
    return sum(2 if unicodedata.east_asian_width(letter) in ("W", "F") else 1 for letter in letters)
