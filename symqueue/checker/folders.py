"""Which files of a folder are notes, and why each of the others is not checked."""

import os
from collections.abc import Iterator
from pathlib import Path

from symqueue.checker.parse.documents import FORMATS
from symqueue.checker.records import FileReport
from symqueue.saving import original_name

_HIDDEN = (".", "__MACOSX")


def files_in(path: Path) -> list[Path | FileReport]:
    """The file itself, or all that is not hidden in a folder and below it: notes as paths, the rest as their rows."""
    if not os.path.isdir(path):
        return [path]
    found = list(_entries(path, path.resolve()))
    if any(isinstance(entry, Path) for entry in found):
        return found
    return [FileReport(str(path), error=f"{path}: holds no notes. Notes end in {', '.join(FORMATS)}."), *found]


def root_for(paths: list[Path]) -> Path | None:
    """The folder from which the notes may take macros: the working one for a single file, and none for submissions."""
    return Path(os.curdir) if len(paths) == 1 and not os.path.isdir(paths[0]) else None


def _entries(folder: Path, top: Path) -> Iterator[Path | FileReport]:
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith(_HIDDEN))
    except OSError as error:
        yield FileReport(str(folder), error=f"{folder}: cannot be read ({error.strerror}).")
        return
    for path in paths:
        if os.path.isdir(path) and not os.path.islink(path):
            yield from _entries(path, top)
        elif reason := _why_skipped(path, top):
            yield FileReport(str(path), skipped=reason)
        else:
            yield path


def _why_skipped(path: Path, top: Path) -> str | None:
    if not Path(os.path.realpath(path)).is_relative_to(top):
        return "a link that leads outside the folder"
    if os.path.isdir(path):
        return "a link to a folder"
    if not os.path.isfile(path):
        return "a broken link" if os.path.islink(path) else "not a regular file"
    if original := original_name(path.name):
        return f"a backup of {original}"
    if path.suffix.lower() not in FORMATS:
        return f"{path.suffix or 'a name with no extension'} is not a format of notes"
    return None
