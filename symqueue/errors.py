"""The errors and warnings that users are meant to see."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the offending value, its place and the way out."""


class UnstableError(InputError):
    """The queue has no steady state at the given values."""


def warn(message: str) -> None:
    """Tell the user how doubtful input was taken, and go on."""
    logging.getLogger("symqueue").warning(message)


def unknown(kind: str, name: str, known: Iterable[str], place: str = "") -> InputError:
    """The error for a name that is not among the known ones, with the likeliest spelling."""
    choices = list(known)
    lowered = {choice.lower(): choice for choice in choices}
    close = get_close_matches(name.lower(), lowered, n=1)
    hint = f" Did you mean {lowered[close[0]]}?" if close else ""
    listed = f" Choose from: {', '.join(choices)}." if choices else ""
    return InputError(f"{place + ': ' if place else ''}unknown {kind} {quoted(name)}.{hint}{listed}")


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 70 else f"{text[:60]}...{text[-1]}"
