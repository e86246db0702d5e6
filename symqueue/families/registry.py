"""The families, and the way from whatever names a model to the model, its solver and its oracle."""

import importlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symqueue.derivation.solver import Solver
from symqueue.errors import InputError, quoted
from symqueue.families.family import Family
from symqueue.files import known_keys, lower_keys, parse_toml, read_toml
from symqueue.models.kendall import read_kendall
from symqueue.models.model import Model
from symqueue.models.tables import ModelTable, model_file, read_table
from symqueue.notation.names import Notation

if TYPE_CHECKING:
    from symqueue.oracles.oracle import Oracle

# Each has a `FAMILY`. A file belongs to the first, unless it has a key of another.
PACKAGES = [
    "symqueue.families.birth_death",
    "symqueue.families.general_service",
    "symqueue.families.chains",
]

ModelLike = Model | str | Path | Mapping[str, Any]


def families() -> list[Family]:
    return [importlib.import_module(package).FAMILY for package in PACKAGES]


def standard_models() -> list[str]:
    return [source for family in families() for source in family.standard]


def load_model(spec: ModelLike, folder: Path | None = None) -> Model:
    """The model given by Kendall notation, a word, a TOML file in `folder`, or such a file's table."""
    if isinstance(spec, Model):
        return spec
    if isinstance(spec, Mapping):
        return _from_table(read_table(lower_keys(dict(spec), "model"), "model"))
    if not isinstance(spec, str | Path):
        raise InputError(f"{quoted(spec)} is not a model. Give Kendall notation, a TOML file or a dict of its keys.")
    if path := model_file(spec, folder):
        return _from_table(read_table(read_toml(path), str(path), path.stem))
    text = str(spec).strip()
    if text.startswith("{"):
        return load_model(parse_toml(f"model = {text}", "model")["model"])
    for model in _named():
        if re.fullmatch(model.source.replace("-", "[-–_ ]?(and-)?"), text, re.IGNORECASE):
            return model
    if "/" not in text and len(text) < 200 and ((folder or Path()) / f"{text}.toml").is_file():
        raise InputError(f"{quoted(text)} is not Kendall notation. Did you mean the file {text}.toml?")
    return _from_kendall(text)


def solver_for(model: Model, given: Mapping[Any, Any] | None = None, notation: Notation | None = None) -> Solver:
    """The solver of a model. `given` holds the user's values by name; an unstable queue raises `UnstableError`."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"The values {quoted(given)} should be a dict by name, such as {{'lambda': 2}}.")
    return _family_of(model).solver(model, given or {}, notation or Notation())


def oracle_of(model: Model) -> "Oracle":
    return _family_of(model).oracle(model)


def _family_of(model: Model) -> Family:
    return next(family for family in families() if isinstance(model, family.model))


def _named() -> list[Model]:
    return [model for family in families() for model in family.named]


def _from_kendall(text: str) -> Model:
    kendall = read_kendall(text)
    for family in families():
        if kendall and (model := family.from_kendall(kendall)):
            return model
    known = [notation for family in families() for notation in family.notations] + [model.source for model in _named()]
    fault = "is not supported" if kendall else "is not Kendall notation"
    raise InputError(f"{quoted(text)} {fault}. Supported: {', '.join(known)}, or a TOML file.")


def _from_table(table: ModelTable) -> Model:
    first, *others = families()
    family = next((family for family in others if table.entries.keys() & family.keys), first)
    if family is first:
        marks = [key for other in others for key in other.keys]
        known_keys(table.entries, (*first.keys, "name", "format", *marks), table.place)
    assert family.from_table is not None
    return family.from_table(table)
