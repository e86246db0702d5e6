"""The report as a file."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from symqueue.checker.explain import wording
from symqueue.checker.explain.outline import in_order, outline, slips_of
from symqueue.checker.explain.phrases import phrase
from symqueue.checker.explain.terminal import report_text
from symqueue.checker.records import VERDICTS, Claim, Verdicts
from symqueue.errors import InputError
from symqueue.saving import save_file

_LONGEST = 3_000  # characters of a formula that is typeset
_ACTIVE = re.compile(r' (?:href|style|id)="[^"]*"')  # what \href and \style would let a stranger put in the page


def html(report: Verdicts, whole_page: bool = True) -> str:
    from markupsafe import Markup

    from symqueue.render.maths.mathml import mathml
    from symqueue.render.templates import shipped_templates

    @cache
    def typeset(latex: str) -> Markup:
        latex = wording.harmless(latex)
        if len(latex) > _LONGEST:
            return Markup("<code>%s ...</code>") % latex[:300]
        return Markup(_ACTIVE.sub("", mathml(latex, display=True)))

    template = shipped_templates().environment(_harmless).get_template(f"check/{'page' if whole_page else 'report'}.j2")
    return template.render(
        report=report,
        typeset=typeset,
        explanation=wording.explanation,
        tally=wording.tally,
        in_order=in_order,
        outline=outline,
        phrase=phrase,
        label=wording.label,
        places=wording.places,
        comment=wording.comment,
        cause_text=wording.cause_text,
        given=wording.given,
        advice_text=wording.advice_text,
    )


def _harmless(value: object) -> object:
    """Plain text without its control characters. Jinja then escapes it; markup of our own passes as it is."""
    return wording.harmless(value) if type(value) is str else value


def summary(report: Verdicts) -> str:
    """One row of CSV for each file."""
    text = io.StringIO()
    text.write("\N{BYTE ORDER MARK}")  # without it, Excel garbles the accents in names
    writer = csv.writer(text)
    writer.writerow(["file", "claims", *VERDICTS, "wrong_lines", "error", "slips", "suspects", "suspect_lines"])
    for file in report.files:
        wrong = [claim for claim in file.claims if claim.verdict == "wrong"]
        suspects = [claim for claim in file.claims if claim.suspect]
        problem = phrase("parts", "skipped", reason=file.skipped) if file.skipped else file.error or ""
        row = [_as_text(file.file), len(file.claims), *file.counts.values(), _lines(wrong), _as_text(problem)]
        writer.writerow([*row, len(slips_of(file)), len(suspects), _lines(suspects)])
    return text.getvalue()


def _lines(claims: Iterable[Claim]) -> str:
    return " ".join(dict.fromkeys(str(claim.line) for claim in claims))


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    text = wording.harmless(cell)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _text(report: Verdicts, every_claim: bool = False) -> str:
    return report_text(report, every_claim) + "\n"


WRITERS: dict[str, Callable[[Verdicts], str]] = {
    ".html": html,
    ".csv": summary,
    ".json": lambda report: json.dumps(report.to_dict(), indent=2) + "\n",
    ".txt": _text,
}


def check_extension(path: str | Path) -> None:
    if Path(path).suffix.lower() not in WRITERS:
        raise InputError(f"{path}: a report is written as {', '.join(WRITERS)}. Choose one of these extensions.")


def save(report: Verdicts, path: str | Path, every_claim: bool = False) -> None:
    check_extension(path)
    suffix = Path(path).suffix.lower()
    text = _text(report, every_claim) if suffix == ".txt" else WRITERS[suffix](report)
    inputs = [name for file in report.files if not file.skipped for name in (file.file, *file._inputs)]
    save_file(path, text.encode("utf-8", "backslashreplace"), inputs)
