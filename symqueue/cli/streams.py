"""Standard output and standard error, as the commands need them."""

import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


def choose_encodings() -> None:
    """A file or a pipe gets UTF-8, as our other files do. A terminal with no Greek gets escapes, not a crash."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def say(message: str) -> None:
    """Print the message on standard error. If that fails too, the exit status is all that is left to tell it."""
    with suppress(OSError):
        print(f"symqueue: {message}", file=sys.stderr)


@contextmanager
def warnings_shown() -> Iterator[None]:
    """Say each warning of the logger `symqueue`, once."""
    logger, handler = logging.getLogger("symqueue"), _SayOnce()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def drop_unwritable_output() -> None:
    """Keep Python's flush at exit from failing again, which would change the exit status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _SayOnce(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if message not in self._said:
            self._said.add(message)
            say(message)
