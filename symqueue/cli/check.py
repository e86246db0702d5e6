"""`symqueue check`"""

import argparse
import json
import os
import sys
from pathlib import Path

from symqueue import limits
from symqueue.errors import InputError
from symqueue.files import decode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="*",
        help="notes, a folder of notes, a formula in quotes, or - for standard input",
    )
    parser.add_argument("--model", metavar="MODEL", help="the model, where no directive in the notes sets one")
    parser.add_argument("--strict", action="store_true", help="fail on unchecked claims too")
    parser.add_argument("--all", action="store_true", help="list the right claims and the definitions too")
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
    from symqueue.checker.explaining.outputs import check_extension
    from symqueue.checker.explaining.terminal import report_text

    for path in arguments.output:
        check_extension(path)
    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError(f"--jobs {arguments.jobs}: give 1 or more.")
    if not arguments.files and sys.stdin.isatty():
        raise InputError("nothing to check. Give a file, a folder, or a formula such as 'L = rho/(1-rho)'.")
    from symqueue.checker.batch import Notes, check_all, files_in

    documents: list[Notes] = []
    formulas = [word for word in arguments.files if _is_formula(word)]
    for word in arguments.files or ["-"]:
        if word == "-":
            documents.append(("<stdin>", decode(sys.stdin.buffer.read(limits.FILE_BYTES + 1), "<stdin>")))
        elif word not in formulas:
            documents += files_in(Path(word))
    if formulas:
        documents.append(("<claim>", decode(os.fsencode("\n".join(formulas)), "<claim>")))
    report = check_all(documents, arguments.model, arguments.jobs, progress=sys.stderr.isatty())
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    print(json.dumps(report.to_dict(), indent=2) if arguments.json else report_text(report, arguments.all, colour))
    for path in arguments.output:
        report.save(path)
        print(f"Wrote {path}", file=sys.stderr)
    errors = [file.error for file in report.files if file.error]
    for error in errors:
        print(f"symqueue: {error}", file=sys.stderr)
    return 2 if errors else int(bool(report.wrong or (arguments.strict and report.counts["unchecked"])))


def _is_formula(word: str) -> bool:
    has_sign = any(sign in word for sign in ("=", "<", ">", "≈", "≤", "≥", "≠", "\\le", "\\ge", "\\approx", "\\ne"))
    return has_sign and not os.path.exists(word) and not word.lower().endswith((".tex", ".md", ".txt", ".ipynb"))
