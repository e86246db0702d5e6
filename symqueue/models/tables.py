"""The table of a model file, with what every family reads from it in the same way."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symqueue.errors import InputError, quoted
from symqueue.notation.floats import float_text


@dataclass(frozen=True)
class ModelTable:
    entries: dict[str, Any]  # all but the name and the format
    name: str
    source: str
    place: str  # for messages


def read_table(table: dict[str, Any], place: str, stem: str = "Custom model") -> ModelTable:
    if "section" in table or "sheet" in table:
        raise InputError(f"{place}: is a build file, not a model. Use `symqueue build`.")
    name = table.get("name", stem)
    if not isinstance(name, str):
        raise InputError(f"{place}: name = {quoted(name)} should be text in quotes.")
    entries = {key: value for key, value in table.items() if key not in ("name", "format")}
    return ModelTable(entries, " ".join(name.split()), _inline(entries), place)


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


def model_file(spec: object, folder: Path | None = None) -> Path | None:
    """The file that `spec` names, if it names one."""
    if isinstance(spec, Path) or (isinstance(spec, str) and re.fullmatch(r"[^{].*\.[A-Za-z]+", spec.strip())):
        return (folder or Path()) / str(spec).strip()
    return None
