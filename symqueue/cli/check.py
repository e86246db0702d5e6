"""`symqueue check`"""

import argparse
import json
import os
import sys
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

from symqueue import limits
from symqueue.cli.streams import say
from symqueue.cli.wildcards import expanded
from symqueue.errors import InputError, quoted
from symqueue.files import decode
from symqueue.saving import holds_work

if TYPE_CHECKING:
    from symqueue.checker.batch import Notes
    from symqueue.checker.report import Report

_TAKEN_AS_OUTPUT = "it came after -o, so the report takes its name and it is kept as a backup"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="*",
        help="notes, a folder of notes, a formula in quotes, or - for standard input",
    )
    parser.add_argument("--model", metavar="MODEL", help="the model, where no directive in the notes sets one")
    parser.add_argument(
        "--value",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="the true data, as in lambda=3; a value in the notes that contradicts it is wrong; may be repeated",
    )
    parser.add_argument("--strict", action="store_true", help="fail on unchecked claims, and on files with no claims")
    parser.add_argument("--all", action="store_true", help="list every claim, in the order of the notes")
    parser.add_argument("--json", action="store_true", help="print every claim as JSON")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="also write the report as .html, .csv, .json or .txt; may be repeated",
    )
    parser.add_argument("--jobs", metavar="N", type=int, help="processes for many files; by default, one for each core")


def run(arguments: argparse.Namespace) -> int:
    values = _values(arguments.value)
    from symqueue.checker.explain.outputs import check_extension
    from symqueue.checker.explain.terminal import report_text

    for path in arguments.output:
        check_extension(path)
    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError(f"--jobs {arguments.jobs}: give 1 or more.")
    if not arguments.files and sys.stdin.isatty():
        raise InputError("nothing to check. Give a file, a folder, or a formula such as 'L = rho/(1-rho)'.")
    from symqueue.checker.batch import check_all
    from symqueue.checker.folders import root_for

    documents = _documents(arguments.files or ["-"], arguments.output)
    root = root_for([Path(word) for word in arguments.files])
    report = check_all(documents, arguments.model, arguments.jobs, sys.stderr.isatty(), root, values)
    # The files come first, because a reader such as head may end the printing.
    saved = [_save(report, path, arguments.all) for path in arguments.output]
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    print(json.dumps(report.to_dict(), indent=2) if arguments.json else report_text(report, arguments.all, colour))
    sys.stdout.flush()
    for path in compress(arguments.output, saved):
        print(f"Wrote {path}", file=sys.stderr)
    errors = [file.error for file in report.files if file.error]
    for error in errors:
        say(error)
    if errors or not all(saved):
        return 2
    return int(_fails_strictly(report) if arguments.strict else bool(report.wrong))


def _values(words: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, _, value = map(str.strip, word.partition("="))
        if not name or not value or "=" in value:
            raise InputError(f"--value {quoted(word)}: give one name and its value, as in --value lambda=3.")
        if name in values:
            raise InputError(f"{name} is given twice. Give it once.")
        values[name] = value
    return values


def _documents(words: list[str], outputs: list[Path]) -> list["Notes"]:
    from symqueue.checker.folders import files_in

    documents: list[Notes] = []
    formulas = [word for word in words if _is_formula(word)]
    for word in expanded(word for word in words if word not in formulas):
        documents += [("<stdin>", _standard_input())] if word == "-" else files_in(Path(word))
    if formulas:
        documents.append(("<claim>", decode(os.fsencode("\n".join(formulas)), "<claim>")))
    return _with_outputs_in_mind(documents, outputs)


def _standard_input() -> str:
    data = sys.stdin.buffer.read(limits.NOTEBOOK_BYTES + 1)
    if len(data) > limits.NOTEBOOK_BYTES:
        raise InputError(f"<stdin>: larger than the limit of {limits.NOTEBOOK_BYTES:,} bytes. Split it.")
    return decode(data, "<stdin>")


def _with_outputs_in_mind(documents: list["Notes"], outputs: list[Path]) -> list["Notes"]:
    """An earlier report that is to be replaced needs no row. A submission that -o took by mistake needs one."""
    from symqueue.checker.records import FileReport

    reports = {os.path.realpath(path) for path in outputs if not holds_work(path)}
    kept = [one for one in documents if not (isinstance(one, FileReport) and os.path.realpath(one.file) in reports)]
    # The shell turns `-o class/*.txt` into an output and its neighbours.
    notes = [one for one in documents if isinstance(one, Path)]
    kinds = {(path.parent, path.suffix) for path in notes}
    taken = [path for path in outputs if (path.parent, path.suffix) in kinds and path not in notes and holds_work(path)]
    return [*(FileReport(str(path), skipped=_TAKEN_AS_OUTPUT) for path in taken), *kept]


def _save(report: "Report", path: Path, every_claim: bool) -> bool:
    """Whether it was saved. A failure is told, and costs neither the other files nor the printed report."""
    try:
        report.save(path, every_claim=every_claim)
    except InputError as error:
        say(str(error))
        return False
    return True


def _fails_strictly(report: "Report") -> bool:
    empty = [file for file in report.files if not file.claims]
    for file in empty:
        say(f"{file.file}: {'not checked' if file.skipped else 'no claims were found'}, which fails --strict.")
    return bool(empty or report.wrong or report.counts["unchecked"])


def _is_formula(word: str) -> bool:
    has_sign = any(sign in word for sign in ("=", "<", ">", "≈", "≤", "≥", "≠", "\\le", "\\ge", "\\approx", "\\ne"))
    return has_sign and not os.path.exists(word) and not word.lower().endswith((".tex", ".md", ".txt", ".ipynb"))
