"""Wildcards in file names, which the shells of Windows leave to the program."""

import glob
import os
from collections.abc import Iterable


def expanded(words: Iterable[str]) -> list[str]:
    """The words, with each pattern of `*` and `?` replaced by its files. One that matches nothing stays as it is."""
    return [name for word in words for name in _matches(word) or [word]]


def _matches(word: str) -> list[str]:
    if os.path.lexists(word) or not ("*" in word or "?" in word):
        return []
    # On Windows a bracket is only ever a part of a name.
    return sorted(glob.glob(word.replace("[", "[[]")))
