"""The `symqueue:` comments with which an author tells the checker what the notes leave unsaid."""

import re
from dataclasses import replace
from pathlib import Path

from symqueue.checker.parse.chains import read_chains
from symqueue.checker.parse.inputs import inside
from symqueue.checker.parse.passages import Passage
from symqueue.checker.parse.plain import plain_tokens
from symqueue.checker.parse.tokens import Source
from symqueue.checker.resolve.names import Definition, Signature, definition_of
from symqueue.errors import InputError, quoted, unknown
from symqueue.families.registry import load_model, oracle_of
from symqueue.models.tables import model_file
from symqueue.oracles.oracle import Oracle

_DIRECTIVES = ("model", "name", "off", "on")


def directive_parts(passage: Passage) -> tuple[str, str]:
    word, *rest = re.split(r"[\s:=]+", passage.text, maxsplit=1)
    if word.lower() not in _DIRECTIVES:
        raise unknown("directive", word, _DIRECTIVES, passage.token.place)
    return word.lower(), "".join(rest)


def stated_model(passage: Passage, folder: Path | None) -> tuple[Oracle | None, Path | None]:
    """What `symqueue: model M/M/c` says, and the file that it names if it names one."""
    text, place, path = directive_parts(passage)[1], passage.token.place, None
    if text.lower() == "none":
        return None, None
    if model_file(text):
        path = inside(folder, text) if folder else None
        if path is None or not path.is_file():
            raise InputError(f"{place}: the model {quoted(text)} is not a file in the document's folder. Put it there.")
    try:
        return oracle_of(load_model(text, folder)), path
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def bound_name(passage: Passage, parameters: tuple[str, ...]) -> tuple[Signature, Definition]:
    """What `symqueue: name Q = L_q` says."""
    text = directive_parts(passage)[1].replace("$", "")
    chains = read_chains(plain_tokens(Source(passage.token.source.name, text)))
    sides = [side.tree for chain in chains for side in chain.sides]
    named, body = sides if len(chains) == 1 and len(sides) == 2 else (None, None)
    found = definition_of(named, body, parameters, passage.token.line, may_recur=True) if named and body else None
    if not found:
        raise InputError(f"{passage.token.place}: cannot read {quoted(passage.text)}. Write it as in: name Q = L_q")
    return found[0], replace(found[1], is_directive=True)
