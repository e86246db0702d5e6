"""Reading one build file. docs/notes.md describes its keys."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symqueue import limits
from symqueue.documents.derivation import Section, compose, input_files, placed
from symqueue.documents.document import Cover, Document
from symqueue.documents.sheets import compose_sheet
from symqueue.errors import InputError, quoted
from symqueue.families.registry import load_model
from symqueue.files import known_keys, read_toml
from symqueue.isolation import isolated
from symqueue.models.tables import model_file
from symqueue.notation.names import read_notation
from symqueue.render.formats import choose_format

_COVER_KEYS = ("title", "course", "author", "paper")
_KEYS = (*_COVER_KEYS, "notation", "templates", "output", "section", "sheet")
_SECTION_KEYS = ("model", "title", "method", "measures", "values", "detail", "plots", "blanks")
_SHEET_KEYS = ("models", "values", "measures", "layout", "columns")
_OUTPUT_KEYS = ("file", "format", "solution")


@dataclass(frozen=True)
class Target:
    """One file to write."""

    document: Document
    path: Path
    format: str
    described_in: Path


def is_build_file(table: dict[str, Any]) -> bool:
    """Whether a TOML file in a folder is meant as one, and is not a model, a notation or another tool's."""
    return any(key in table for key in ("section", "sections", "sheet", "output", "outputs", "title", "model"))


@isolated
def read_build_file(path: Path) -> list[Target]:
    """The files that a build file describes, with their documents."""
    table = read_toml(path)
    with placed(str(path)):
        if not is_build_file(table) or ("section" in known_keys(table, _KEYS, str(path))) == ("sheet" in table):
            raise InputError('a build file has either [[section]] tables, each with a model = "M/M/1", or one [sheet].')
        outputs = [_output(entry, path) for entry in _list(table.get("output", f"{path.stem}.tex"), "output")]
        if not outputs:
            raise InputError(f'output is empty. Name a file, as in output = "{path.stem}.tex".')
        solutions = dict.fromkeys(solution for _, _, solution in outputs)
        documents = {solution: _document(table, path, solution) for solution in solutions}
        return [Target(documents[solution], file, format, path) for file, format, solution in outputs]


def _output(entry: Any, path: Path) -> tuple[Path, str, bool]:
    table = known_keys({"file": entry} if isinstance(entry, str) else entry, _OUTPUT_KEYS, "output")
    name, solution = _text(table, "file"), table.get("solution", False)
    if not name or "\0" in name:
        raise InputError(f'output {quoted(entry)} names no file. Give one, as in file = "notes.tex".')
    if not isinstance(solution, bool):
        raise InputError(f"solution = {quoted(solution)} should be true or false, with no quotes.")
    file = path.parent / os.path.expanduser(_portable(name))
    return file, choose_format(_text(table, "format"), file), solution


def _document(table: dict[str, Any], path: Path, solution: bool) -> Document:
    folder, templates = path.parent, _portable(_text(table, "templates"))
    title, course, author, paper = (_text(table, key) for key in _COVER_KEYS)
    cover = Cover(title, course, author, paper or "a4", folder / templates if templates else None)
    settings = table.get("notation")
    notation = read_notation((model_file(settings, folder) if isinstance(settings, str) else None) or settings)
    if "sheet" in table:
        sheet = known_keys(table["sheet"], _SHEET_KEYS, "[sheet]")
        specs = list(map(_portable, _list(sheet.get("models", []), "models")))
        sections = []
    else:
        entries = [known_keys(entry, _SECTION_KEYS, "[[section]]") for entry in _list(table["section"], "section")]
        sections = [_section(entry, folder, f"section {number}") for number, entry in enumerate(entries, 1)]
        specs = [_portable(entry["model"]) for entry in entries]
    if solution and not any(section.blanks for section in sections):
        raise InputError('solution = true fills in blanks, and there are none. Name some, as in blanks = ["p_0"].')
    inputs = [path, *input_files(specs, settings, folder)]
    if "sheet" in table:
        models = [load_model(spec, folder) for spec in specs]
        layout = _text(sheet, "layout") or "columns"
        return compose_sheet(
            models, _values(sheet), _texts(sheet, "measures"), layout, sheet.get("columns", 2), cover, notation, inputs
        )
    if not sections:
        raise InputError("section is empty. Add a [[section]] with a model.")
    return compose(sections, cover, notation, solution, inputs)


def _section(table: dict[str, Any], folder: Path, place: str) -> Section:
    with placed(place):
        if "model" not in table:
            raise InputError('it has no model. Add one, as in model = "M/M/1".')
        return Section(
            load_model(_portable(table["model"]), folder),
            _values(table),
            _texts(table, "measures"),
            _text(table, "method"),
            _text(table, "detail") or "main",
            _texts(table, "plots"),
            _texts(table, "blanks"),
            _text(table, "title") or "",
            place,
        )


def _values(table: dict[str, Any]) -> dict[str, Any]:
    values = table.get("values", {})
    if not isinstance(values, dict):
        raise InputError(f"values = {quoted(values)} should be a table, as in values = {{ lambda = 2, mu = 3 }}.")
    return values


def _portable(value: Any) -> Any:
    """A path that was written on Windows, with slashes."""
    return value.replace("\\", "/") if isinstance(value, str) and not value.startswith("{") else value


def _list(value: Any, key: str) -> list[Any]:
    """A list, or one item that stands for a list of itself."""
    items = value if isinstance(value, list) else [value]
    if len(items) > limits.DOCUMENT_SECTIONS:
        raise InputError(f"{key} has more than the limit of {limits.DOCUMENT_SECTIONS} entries. Split the file.")
    return items


def _text(table: dict[str, Any], key: str) -> str | None:
    value = table.get(key)
    if value is not None and not isinstance(value, str):
        raise InputError(f"{key} = {quoted(value)} should be text in quotes.")
    return value


def _texts(table: dict[str, Any], key: str) -> tuple[str, ...]:
    return tuple(_text({key: item}, key) or "" for item in _list(table.get(key, []), key))
