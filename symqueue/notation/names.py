"""The names of quantities, and the lecturer's choice of how to write them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from sympy import Expr, Function

from symqueue.errors import InputError, quoted, unknown
from symqueue.files import known_keys, read_toml
from symqueue.notation.letters import GREEK, free_letter, plain

# The first choice of each setting is the default.
CHOICES = {
    "probability": ("p", "P", "pi"),
    "number": ("L", "E[N]"),
    "time": ("W", "E[R]", "E[T]"),
    "rho": ("lambda/(c*mu)", "lambda/mu"),
}


@cache
def _function(name: str) -> Function:
    return Function(name, positive=True)


def quantity(name: str, *indices: Any) -> Expr:
    """A named quantity, such as L or p_n. It is a function to SymPy, so it never equals one of the user's letters.

    notation/spelling.py says how it is printed. Any other name is printed as a letter with its indices below.
    """
    return _function(name)(*indices)


@dataclass(frozen=True)
class Notation:
    """How one document writes its quantities."""

    probability: str = "p"
    number: str = "L"
    time: str = "W"
    rho: str = "lambda/(c*mu)"
    load: str = "a"
    taken: frozenset[str] = field(default_factory=frozenset)  # the model's own letters

    def avoiding(self, letters: Iterable[str]) -> "Notation":
        """This notation for a model that already uses those letters."""
        return replace(self, taken=self.taken | frozenset(letters))

    def letter(self, choices: str) -> str:
        """The first of the space-separated letters that the model does not use."""
        return free_letter(choices, self.taken)


def read_notation(settings: Notation | Mapping[str, Any] | str | Path | None, place: str = "notation") -> Notation:
    """A notation from a table of settings, from `probability=pi,number=E[N]`, or from a TOML file of them."""
    if settings is None or isinstance(settings, Notation):
        return settings or Notation()
    if isinstance(settings, Path) or (isinstance(settings, str) and settings.lower().endswith(".toml")):
        table = read_toml(settings)
        return read_notation(table.get("notation", table), str(settings))
    if isinstance(settings, str):
        pairs = [_setting(word, place) for word in settings.split(",") if word.strip()]
        if len(dict(pairs)) < len(set(pairs)):
            raise InputError(f"{place}: {quoted(settings)} makes two choices for one setting. Keep one.")
        settings = dict(pairs)
    table = known_keys(dict(settings) if isinstance(settings, Mapping) else settings, (*CHOICES, "load"), place)
    chosen: dict[str, Any] = {key: _choice(key, str(value), place) for key, value in table.items()}
    return Notation(**chosen)


def _setting(word: str, place: str) -> tuple[str, str]:
    key, equals, value = word.partition("=")
    if equals:
        return key.strip(), value
    # A choice names its own setting: pi_n can only be the probability.
    for key, choices in CHOICES.items():
        if _bare(word) in map(_bare, choices):
            return key, word
    raise unknown("notation", word, [*(choice for choices in CHOICES.values() for choice in choices), "load=r"], place)


def _bare(text: str) -> str:
    return re.sub(r"[\s*\\]|_n$", "", plain(text).strip())


def _choice(key: str, value: str, place: str) -> str:
    if key == "load":
        if not re.fullmatch(r"[A-Za-z]", _bare(value)) and _bare(value) not in GREEK:
            raise InputError(f"{place}: load = {quoted(value)} should be one letter, such as a, r or alpha.")
        return _bare(value)
    for same in (str, str.lower):
        for choice in CHOICES[key]:
            if same(_bare(choice)) == same(_bare(value)):
                return choice
    raise unknown(f"choice for {key}", value, CHOICES[key], place)
