"""Writing files so that nobody's work is lost. Every file that symqueue saves goes through `save_file`."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from symqueue import ledger
from symqueue.errors import InputError, warn


def save_file(path: str | Path, data: str | bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Write all of the data, or raise `InputError` and leave the earlier file as it was.

    One of the inputs is never written over. A file that we did not write, or that was changed since, is first kept
    under a free backup name, with a warning.
    """
    target = Path(os.path.realpath(path))
    content = data.encode("utf-8") if isinstance(data, str) else data
    try:
        if target.exists() and any(os.path.exists(source) and target.samefile(source) for source in inputs):
            raise InputError(f"{path}: this is an input, and the output would overwrite it. Choose another name.")
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: not a regular file. Choose another name.")
        backup = _replace(target, content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None
    ledger.remember(content)
    if backup:
        shown = backup if os.path.islink(path) else Path(path).with_name(backup.name)
        warn(f"{path} was not written by symqueue, or was changed since. It is kept as {shown}.")


def holds_work(path: Path) -> bool:
    """Whether the file has content that we did not put there. One that cannot be read may have."""
    try:
        content = path.read_bytes() if path.is_file() else b""
    except OSError:
        return True
    return bool(content) and not ledger.is_ours(content)


def original_name(name: str) -> str | None:
    """The name of the file that a backup was made of, or None if this is no backup's name."""
    found = re.fullmatch(r"(.+)\.bak\d*", name)
    return found[1] if found else None


def _replace(target: Path, content: bytes) -> Path | None:
    """Put the content in the target's place in one move. Returns the backup, if one was needed."""
    target.parent.mkdir(parents=True, exist_ok=True)
    # A file made in a scratch folder gets the user's usual permissions, unlike one from mkstemp.
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".symqueue-") as scratch:
        draft = Path(scratch, target.name)
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        would_lose = holds_work(target) and ledger.digest(target.read_bytes()) != ledger.digest(content)
        backup = _reserve_backup(target) if would_lose else None
        try:
            if backup:
                shutil.copy2(target, backup)
            os.replace(draft, target)
        except OSError:
            if backup:
                backup.unlink()
            raise
    return backup


def _reserve_backup(target: Path) -> Path:
    """The first free name of NAME.bak, NAME.bak1 and so on, created empty so that no other process takes it."""
    numbers = count()
    while True:
        backup = target.with_name(f"{target.name}.bak{next(numbers) or ''}")
        try:
            backup.touch(mode=0o600, exist_ok=False)
        except FileExistsError:
            continue
        return backup
