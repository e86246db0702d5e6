"""The user's record of what symqueue wrote, which tells our output from their work.

It is a folder of empty files, each named by the digest of an output. So processes need no lock to share it, and an
output is still known after it is moved. Losing the record costs only a needless backup, so no failure here is an error.
"""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

_MOST_ENTRIES = 4_000
_FAILURES = (OSError, RuntimeError)  # the second is for a user with no home folder


def remember(content: bytes) -> None:
    """Record the content as ours. A full record forgets its older half."""
    with suppress(*_FAILURES):
        folder = _folder()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / digest(content)).touch()
        entries = list(os.scandir(folder))
        if len(entries) > _MOST_ENTRIES:
            entries.sort(key=lambda entry: entry.stat().st_mtime_ns)
            for entry in entries[: len(entries) // 2]:
                os.unlink(entry)


def is_ours(content: bytes) -> bool:
    """Whether the record has just this content."""
    with suppress(*_FAILURES):
        return (_folder() / digest(content)).exists()
    return False


def digest(content: bytes) -> str:
    """The same for the same content, whatever line ends a checkout gave it."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _folder() -> Path:
    if os.path.isabs(chosen := os.environ.get("XDG_CACHE_HOME", "")):
        cache = Path(chosen)
    elif sys.platform == "win32":
        cache = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    elif sys.platform == "darwin":
        cache = Path.home() / "Library" / "Caches"
    else:
        cache = Path.home() / ".cache"
    return cache / "symqueue" / "written"
