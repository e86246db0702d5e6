"""From whatever names a model to the model."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symqueue.errors import InputError, quoted
from symqueue.files import known_keys, lower_keys, parse_toml, read_toml
from symqueue.models import birth_death_file
from symqueue.models.chain import Chain
from symqueue.models.chain_file import read_chain
from symqueue.models.kendall import general_birth_death, read_kendall
from symqueue.models.queues import BirthDeath, GeneralService
from symqueue.notation.floats import float_text

Model = BirthDeath | GeneralService | Chain
ModelLike = Model | str | Path | Mapping[str, Any]

_CHAIN_KEYS = ("state", "states", "transition", "generator")


def load_model(spec: ModelLike, folder: Path | None = None) -> Model:
    """The model given by Kendall notation, `birth-death`, a TOML file in `folder`, or such a file's table."""
    if isinstance(spec, Model):
        return spec
    if isinstance(spec, Mapping):
        return _from_table(lower_keys(dict(spec), "model"), "model")
    if not isinstance(spec, str | Path):
        raise InputError(f"{quoted(spec)} is not a model. Give Kendall notation, a TOML file or a dict of its keys.")
    if path := model_file(spec, folder):
        return _from_table(read_toml(path), str(path), path.stem)
    text = str(spec).strip()
    if text.startswith("{"):
        return load_model(parse_toml(f"model = {text}", "model")["model"])
    if re.fullmatch(r"birth[-–_ ]?(and-)?death", text, re.IGNORECASE):
        return general_birth_death()
    if "/" not in text and len(text) < 200 and ((folder or Path()) / f"{text}.toml").is_file():
        raise InputError(f"{quoted(text)} is not Kendall notation. Did you mean the file {text}.toml?")
    return read_kendall(text)


def model_file(spec: ModelLike, folder: Path | None = None) -> Path | None:
    """The file that `spec` names, if it names one."""
    if isinstance(spec, Path) or (isinstance(spec, str) and re.fullmatch(r"[^{].*\.[A-Za-z]+", spec.strip())):
        return (folder or Path()) / str(spec).strip()
    return None


def _from_table(table: dict[str, Any], place: str, stem: str = "Custom model") -> Model:
    if "section" in table or "sheet" in table:
        raise InputError(f"{place}: is a build file, not a model. Use `symqueue build`.")
    name = table.get("name", stem)
    if not isinstance(name, str):
        raise InputError(f"{place}: name = {quoted(name)} should be text in quotes.")
    name = " ".join(name.split())
    table = {key: value for key, value in table.items() if key not in ("name", "format")}
    if any(key in table for key in _CHAIN_KEYS):
        return read_chain(table, name, _inline(table), place)
    known_keys(table, (*birth_death_file.KEYS, "name", "format", *_CHAIN_KEYS), place)
    return birth_death_file.read_birth_death(table, name, _inline(table), place)


def _inline(value: Any) -> str:
    """The value as one line of TOML, in ASCII, that is safe inside a LaTeX or HTML comment."""
    if isinstance(value, dict):
        keys = (key if re.fullmatch(r"[A-Za-z0-9_]+", key) else _inline(key) for key in value)
        return (
            "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in zip(keys, value.values(), strict=True)) + " }"
        )
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, float) and float_text(value).startswith("("):
        return _inline(float_text(value))
    text = json.dumps(value, ensure_ascii=False, default=str)
    return re.sub(r"[^ -~]|(?<=-)-|(?<=\^)\^", lambda char: f"\\U{ord(char[0]):08x}", text)
