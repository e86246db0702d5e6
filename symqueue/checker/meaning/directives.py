"""The `symqueue:` comments with which an author tells the checker what the notes leave unsaid."""

import re
from dataclasses import replace
from pathlib import Path

from symqueue.checker.judging.subjects import Subject, subject_of
from symqueue.checker.meaning.names import Definition, Signature, definition_of
from symqueue.checker.reading.chains import read_chains
from symqueue.checker.reading.macros import inside
from symqueue.checker.reading.passages import Passage
from symqueue.checker.reading.plain import plain_tokens
from symqueue.checker.reading.tokens import Source
from symqueue.errors import InputError, quoted, unknown
from symqueue.models import load_model
from symqueue.models.loading import model_file

_DIRECTIVES = ("model", "name", "off", "on")


def directive_parts(passage: Passage) -> tuple[str, str]:
    word, *rest = re.split(r"[\s:=]+", passage.text, maxsplit=1)
    if word.lower() not in _DIRECTIVES:
        raise unknown("directive", word, _DIRECTIVES, passage.token.place)
    return word.lower(), "".join(rest)


def stated_model(passage: Passage, folder: Path | None) -> tuple[Subject | None, Path | None]:
    """What `symqueue: model M/M/c` says, and the file that it names if it names one."""
    text, place, path = directive_parts(passage)[1], passage.token.place, None
    if text.lower() == "none":
        return None, None
    if model_file(text):
        path = inside(folder, text) if folder else None
        if path is None or not path.is_file():
            raise InputError(f"{place}: the model {quoted(text)} is not a file in the document's folder. Put it there.")
    try:
        return subject_of(load_model(text, folder)), path
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def bound_name(passage: Passage, parameters: tuple[str, ...]) -> tuple[Signature, Definition]:
    """What `symqueue: name Q = L_q` says."""
    text = directive_parts(passage)[1].replace("$", "")
    chains = read_chains(plain_tokens(Source(passage.token.source.name, text)))
    sides = [side.tree for chain in chains for side in chain.sides]
    named, body = sides if len(chains) == 1 and len(sides) == 2 else (None, None)
    found = named and body and definition_of(named, body, parameters, passage.token.line, may_recur=True)
    if not found:
        raise InputError(f"{passage.token.place}: cannot read {quoted(passage.text)}. Write it as in: name Q = L_q")
    return found[0], replace(found[1], is_directive=True)
