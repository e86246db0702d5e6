"""The report as a file."""

import csv
import io
import json
import re
from pathlib import Path

from symqueue.checker.explain.terminal import explanation, in_order, report_text, tally
from symqueue.checker.records import VERDICTS, Verdicts
from symqueue.errors import InputError
from symqueue.saving import save_file

_LONGEST = 3_000  # characters of a formula that is typeset
_ACTIVE = re.compile(r' (?:href|style|id)="[^"]*"')  # what \href and \style would let a stranger put in the page


def html(report: Verdicts, whole_page: bool = True) -> str:
    from markupsafe import Markup

    from symqueue.render.maths.mathml import mathml
    from symqueue.render.templates import shipped_templates

    def typeset(latex: str) -> Markup:
        if len(latex) > _LONGEST:
            return Markup("<code>%s ...</code>") % latex[:300]
        return Markup(_ACTIVE.sub("", mathml(latex, display=True)))

    template = shipped_templates().environment(_as_it_is).get_template(f"check/{'page' if whole_page else 'report'}.j2")
    return template.render(report=report, typeset=typeset, explanation=explanation, tally=tally, in_order=in_order)


def _as_it_is(value: object) -> object:
    return value


def summary(report: Verdicts) -> str:
    """One row of CSV for each file."""
    text = io.StringIO()
    text.write("\N{BYTE ORDER MARK}")  # without it, Excel garbles the accents in names
    writer = csv.writer(text)
    writer.writerow(["file", "claims", *VERDICTS, "wrong_lines", "error"])
    for file in report.files:
        lines = " ".join(dict.fromkeys(str(claim.line) for claim in file.claims if claim.verdict == "wrong"))
        problem = f"not checked: {file.skipped}" if file.skipped else file.error or ""
        writer.writerow([_as_text(file.file), len(file.claims), *file.counts.values(), lines, _as_text(problem)])
    return text.getvalue()


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


WRITERS = {
    ".html": html,
    ".csv": summary,
    ".json": lambda report: json.dumps(report.to_dict(), indent=2) + "\n",
    ".txt": lambda report: report_text(report) + "\n",
}


def check_extension(path: str | Path) -> None:
    if Path(path).suffix.lower() not in WRITERS:
        raise InputError(f"{path}: a report is written as {', '.join(WRITERS)}. Choose one of these extensions.")


def save(report: Verdicts, path: str | Path) -> None:
    check_extension(path)
    text = WRITERS[Path(path).suffix.lower()](report)
    inputs = [name for file in report.files if not file.skipped for name in (file.file, *file._inputs)]
    save_file(path, text.encode("utf-8", "backslashreplace"), inputs)
