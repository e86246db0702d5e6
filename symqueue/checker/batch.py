"""The public `check`: files, folders, text and SymPy expressions."""

import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import sympy

from symqueue.checker.document import check_document
from symqueue.checker.judging.subjects import Subject, subject_of
from symqueue.checker.reading.documents import FORMATS, read_document
from symqueue.checker.reading.printing import latex
from symqueue.checker.reading.sympy_trees import from_sympy
from symqueue.checker.report import FileReport, Report
from symqueue.checker.tree import Undecided
from symqueue.errors import InputError, quoted
from symqueue.files import decode, read_text
from symqueue.models import ModelLike, load_model
from symqueue.models.loading import model_file

_FILES_FOR_A_POOL = 4


def check(*notes: Any, model: ModelLike | None = None, jobs: int | None = 1, progress: bool = False) -> Report:
    """Judge each link of each chain of equalities in the notes.

    Each of `notes` is a file or folder (a `Path`, or a string that ends in a known extension), a string of LaTeX,
    Markdown or plain formulas, a SymPy relation, a pair of SymPy expressions, or a list of relations and pairs that
    are read in order. `jobs` is the number of processes for many files; None uses all cores.

    A single document that cannot be read raises `InputError`. Among several, it gets a report with an `error`.
    """
    if not notes:
        raise InputError("nothing to check. Give a file, a folder, or a formula such as 'L = rho/(1-rho)'.")
    return check_all([found for one in notes for found in _documents(one)], model, jobs, progress)


Notes = Path | tuple[str, str]  # a file, or a name and a text


def check_all(documents: Sequence[Notes], model: ModelLike | None, jobs: int | None, progress: bool) -> Report:
    subject = None if model is None else subject_of(load_model(model))
    if len(documents) == 1:
        files = [_check_one(documents[0], subject)]
    else:
        reports = _check_many(documents, subject, jobs or _cores())
        if progress:
            from tqdm import tqdm

            reports = iter(tqdm(reports, total=len(documents), unit="file", file=sys.stderr, leave=False))
        files = list(reports)
    # A file that another one reads in is checked as a part of that one.
    parts = {Path(name).resolve() for file in files for name in file._inputs[1:]}
    wholes = [file for file in files if Path(file.file).resolve() not in parts] if parts else files
    own = () if model is None or not (path := model_file(model)) else (str(path),)
    return Report(tuple(replace(file, _inputs=(*file._inputs, *own)) for file in wholes or files))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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


def files_in(path: Path) -> list[Path]:
    """The file itself, or the notes in a folder and below it. Hidden files and links out of it are passed over."""
    if not os.path.isdir(path):
        return [path]
    found = []
    for folder, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        found += [
            Path(folder, name) for name in names if Path(name).suffix.lower() in FORMATS and not name.startswith(".")
        ]
    found = [file for file in found if os.path.isfile(file) and file.resolve().is_relative_to(path.resolve())]
    if not found:
        raise InputError(f"{path}: holds no notes. Notes end in {', '.join(FORMATS)}.")
    return sorted(found)


def _check_one(notes: Notes, subject: Subject | None) -> FileReport:
    name, path = _name(notes), notes if isinstance(notes, Path) else None
    try:
        document = read_document(read_text(notes) if isinstance(notes, Path) else notes[1], name, path)
        return check_document(document, name, subject, path and path.parent)
    except InputError:
        raise
    except Exception as error:  # whatever a stranger's file does to us, it is that file's problem alone
        raise InputError(f"{name}: symqueue failed on this file ({error!r}). Check its parts one by one.") from error


def _guarded(notes: Notes, subject: Subject | None) -> FileReport:
    try:
        return _check_one(notes, subject)
    except InputError as error:
        return FileReport(_name(notes), error=str(error))


def _name(notes: Notes) -> str:
    return str(notes) if isinstance(notes, Path) else notes[0]


def _check_many(documents: Sequence[Notes], subject: Subject | None, jobs: int) -> Iterator[FileReport]:
    work = partial(_guarded, subject=subject)
    if jobs == 1 or len(documents) < _FILES_FOR_A_POOL:
        yield from map(work, documents)
        return
    done, alone = 0, False
    while done < len(documents):
        # When a process dies, the first unfinished file is tried alone, to learn whether it was the cause.
        part = documents[done : done + 1] if alone else documents[done:]
        pool = ProcessPoolExecutor(min(jobs, len(part)))
        try:
            for report in pool.map(work, part):
                done += 1
                yield report
            alone = False
        except BrokenProcessPool:
            if alone:
                done += 1
                yield FileReport(_name(part[0]), error=f"{_name(part[0])}: the process that checked this file died.")
            alone = not alone
        finally:
            pool.shutdown(cancel_futures=True)
