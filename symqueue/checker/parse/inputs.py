"""Which files a document may read, and where each is looked for."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from symqueue.errors import InputError

_READ_FROM_ABOVE = (".tex", ".sty", ".cls", ".ltx", ".def", ".md", ".qmd", ".rmd", ".rnw")


def inside(folder: Path, name: str | Path) -> Path | None:
    """The file of that name, unless the name or a symbolic link leads out of the folder."""
    try:
        return folder / name if (folder / name).resolve().is_relative_to(folder.resolve()) else None
    except (OSError, ValueError, RuntimeError):
        return None


@dataclass(frozen=True)
class Reach:
    """A document reads what is in its own `folder`, and the notes and macros in `root`. Either may be None."""

    folder: Path | None
    root: Path | None = None

    def find(self, name: str, bases: list[Path]) -> Path:
        """The file of that name in one of `bases`, beside the document or above it; or else `InputError`."""
        allowed = [path for base in (*bases, *self._folders()) if self._allows(path := base / name)]
        if not allowed:
            raise InputError("it is outside the document's folder")
        for path in allowed:
            if os.path.isfile(path):
                return path
        raise InputError("there is no such file")

    def _folders(self) -> Iterator[Path]:
        """A chapter names its inputs from where the main file is, which may be any folder above it."""
        if self.folder:
            yield self.folder
        if self.folder and self.root:
            yield from (parent for parent in self.folder.resolve().parents if inside(self.root, parent))

    def _allows(self, path: Path) -> bool:
        if self.folder and inside(self.folder, path.absolute()):
            return True
        is_in_root = self.root is not None and inside(self.root, path.absolute()) is not None
        return is_in_root and path.resolve().suffix.lower() in _READ_FROM_ABOVE
