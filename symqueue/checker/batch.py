"""The public `check`: files, folders, text and SymPy expressions."""

import os
import sys
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import sympy

from symqueue.checker.document import check_document
from symqueue.checker.folders import files_in, root_for
from symqueue.checker.given_values import given_facts
from symqueue.checker.interpret.interpretation import Facts
from symqueue.checker.parse.documents import FORMATS, format_of, read_document, read_file
from symqueue.checker.parse.printing import latex
from symqueue.checker.records import FileReport
from symqueue.checker.report import Report
from symqueue.errors import InputError, quoted
from symqueue.families.registry import ModelLike, load_model, oracle_of
from symqueue.files import decode
from symqueue.isolation import isolated
from symqueue.models.tables import model_file
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.sympy_trees import from_sympy
from symqueue.oracles.tree import Undecided

_FILES_FOR_A_POOL = 4


def check(
    *notes: Any,
    model: ModelLike | None = None,
    values: Mapping[str, object] | None = None,
    jobs: int | None = 1,
    progress: bool = False,
) -> Report:
    """Judge each link of each chain of equalities in the notes.

    Each of `notes` is a file or folder (a `Path`, or a string that ends in a known extension), a string of LaTeX,
    Markdown or plain formulas, a SymPy relation, a pair of SymPy expressions, or a list of relations and pairs that
    are read in order. `jobs` is the number of processes for many files; None uses all cores.

    `values` are the true data, as in `{"lambda": 3, "mu": "1/4"}`. A value in the notes that contradicts them is wrong.

    A single document that cannot be read raises `InputError`. Among several, it gets a report with an `error`.
    A file in a folder that is not notes gets one that says why it was `skipped`.
    """
    if not notes:
        raise InputError("nothing to check. Give a file, a folder, or a formula such as 'L = rho/(1-rho)'.")
    root = root_for([Path(one) for one in notes if isinstance(one, str | os.PathLike)])
    return check_all([found for one in notes for found in _documents(one)], model, jobs, progress, root, values)


Readable = Path | tuple[str, str]  # a file, or a name and a text
Notes = Readable | FileReport  # or the row of what will not be checked


def check_all(
    documents: Sequence[Notes],
    model: ModelLike | None,
    jobs: int | None,
    progress: bool,
    root: Path | None = None,
    values: Mapping[str, object] | None = None,
) -> Report:
    """`root` is a folder from which a single document may read macros that lie above it."""
    oracle = None if model is None else _oracle(model)
    given = () if values is None else _given(values, oracle)
    rows = [notes for notes in documents if isinstance(notes, FileReport)]
    readable = [notes for notes in documents if not isinstance(notes, FileReport)]
    if not readable:
        raise InputError(next((row.error for row in rows if row.error), "nothing to check."))
    if len(documents) == 1:
        reports = iter([_check_one(readable[0], oracle, given, root)])
    else:
        reports = _check_many(readable, oracle, given, jobs)
        if progress:
            from tqdm import tqdm

            reports = iter(tqdm(reports, total=len(readable), unit="file", file=sys.stderr, leave=False))
    checked = deque(reports)
    files = _wholes([notes if isinstance(notes, FileReport) else checked.popleft() for notes in documents])
    own = () if model is None or not (path := model_file(model)) else (str(path),)
    return Report(tuple(replace(file, _inputs=(*file._inputs, *own)) for file in files))


@isolated
def _oracle(model: ModelLike) -> Oracle:
    return oracle_of(load_model(model))


@isolated
def _given(values: Mapping[str, object], oracle: Oracle | None) -> Facts:
    return given_facts(values, oracle)


def _wholes(files: list[FileReport]) -> list[FileReport]:
    """The files without those that were checked as a part of another. Two that read each other both stay."""
    parts_of: dict[str, set[str]] = {
        os.path.realpath(file.file): set(map(os.path.realpath, file._inputs[1:])) for file in files
    }
    parts = {part for whole, found in parts_of.items() for part in found if whole not in parts_of.get(part, ())}
    return [file for file in files if os.path.realpath(file.file) not in parts]


def _documents(notes: Any) -> list[Notes]:
    if isinstance(notes, os.PathLike) or (
        isinstance(notes, str) and "\n" not in notes and Path(notes).suffix.lower() in FORMATS
    ):
        return list(files_in(Path(notes)))
    if isinstance(notes, str):
        is_folder = bool(notes) and "=" not in notes and os.path.isdir(notes)
        return (
            list(files_in(Path(notes))) if is_folder else [("<text>", decode(notes.encode(errors="replace"), "<text>"))]
        )
    return [
        (
            "<sympy>",
            "".join(f"\\[ {_written(claim)} \\]\n" for claim in (notes if isinstance(notes, list) else [notes])),
        )
    ]


@isolated
def _written(claim: Any) -> str:
    """A claim in SymPy as LaTeX, which then takes the same road as any other."""
    is_pair = isinstance(claim, tuple) and len(claim) == 2
    sides = [sympy.Number(side) if type(side) in (int, float) else side for side in claim] if is_pair else [claim]
    if not all(isinstance(side, sympy.Expr if is_pair else sympy.Rel) for side in sides):
        raise InputError(f"{quoted(claim)} is not notes. Give a path, text, a SymPy relation, or a pair (left, right).")
    try:
        return " = ".join(latex(from_sympy(side)) for side in sides)
    except Undecided as problem:
        raise InputError(f"{quoted(claim)}: {problem}. Write the claim as LaTeX.") from None


@isolated
def _check_one(notes: Readable, oracle: Oracle | None, given: Facts, root: Path | None = None) -> FileReport:
    name, path = _name(notes), notes if isinstance(notes, Path) else None
    try:
        text = read_file(notes) if isinstance(notes, Path) else notes[1]
        report = check_document(read_document(text, name, path, root), name, oracle, path and path.parent, given)
        return replace(report, _format=format_of(text, path), _given=tuple(fact.written for fact in given))
    except InputError:
        raise
    except Exception as error:  # whatever a stranger's file does to us, it is that file's problem alone
        raise InputError(f"{name}: symqueue failed on this file ({error!r}). Check its parts one by one.") from error


def _guarded(notes: Readable, oracle: Oracle | None, given: Facts) -> FileReport:
    try:
        return _check_one(notes, oracle, given)
    except InputError as error:
        return FileReport(_name(notes), error=str(error))


def _name(notes: Readable) -> str:
    return str(notes) if isinstance(notes, Path) else notes[0]


def _check_many(
    documents: Sequence[Readable], oracle: Oracle | None, given: Facts, jobs: int | None
) -> Iterator[FileReport]:
    work = partial(_guarded, oracle=oracle, given=given)
    if jobs == 1 or len(documents) < _FILES_FOR_A_POOL:
        yield from map(work, documents)
        return
    from symqueue.checker.workers import in_processes, worker_count

    for name, report in zip(map(_name, documents), in_processes(work, documents, worker_count(jobs)), strict=True):
        yield report or FileReport(name, error=f"{name}: the process that checked this file died.")
