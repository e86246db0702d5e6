"""Build files: small TOML files that describe documents, so that a course is rebuilt with one command."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from symqueue import ledger
from symqueue.documents.build_file import Target, is_build_file, read_build_file
from symqueue.documents.derivation import placed
from symqueue.errors import InputError
from symqueue.files import read_toml


def build(paths: str | Path | Iterable[str | Path], *, check: bool = False) -> dict[Path, bool]:
    """Write the documents of build files, or of all those in a folder. Says of each output whether it was out of date.

    A file that is up to date is left alone. With `check`, nothing is written. If any build file is bad, nothing is.
    """
    files = _build_files([paths] if isinstance(paths, str | Path) else paths)
    targets = [target for file in files for target in read_build_file(file)]
    _refuse_clashes(targets)
    stale = {}
    for target in targets:
        with placed(str(target.described_in)):
            stale[target.path] = not target.document.is_saved(target.path, target.format)
    if check:
        return stale
    for target in targets:
        if stale[target.path]:
            target.document.save(target.path, target.format)
        elif target.path.suffix.lower() != ".pdf":
            # It is just what we would write, though it may come from a clone. A current PDF may yet be annotated.
            ledger.remember(target.path.read_bytes())
    return stale


def _build_files(paths: Iterable[str | Path]) -> list[Path]:
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        found = [file for file in _toml_files(path) if is_build_file(read_toml(file))] if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path}: holds no build file. That is a .toml file with a [[section]] or a [sheet].")
        files |= {file.resolve(): file for file in found}
    return list(files.values())


def _toml_files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if name.lower().endswith(".toml"))


def _refuse_clashes(targets: list[Target]) -> None:
    read = {path.resolve() for target in targets for path in target.document.inputs}
    writers: dict[str, Target] = {}
    for target in targets:
        if target.path.resolve() in read:
            raise InputError(f"{target.described_in}: the output {target.path} is an input. Choose another name.")
        # Names that differ only in case are one file on Windows and macOS.
        earlier = writers.setdefault(str(target.path.resolve()).lower(), target)
        if earlier is not target:
            raise InputError(
                f"{target.described_in}: the output {target.path} is also written by {earlier.described_in}. "
                "Choose another name."
            )
