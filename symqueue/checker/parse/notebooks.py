"""The text of a Jupyter notebook, in format 3 or 4."""

import json
import re
from collections import deque
from dataclasses import dataclass
from typing import Any, NamedTuple

from symqueue.checker.parse.tokens import Source
from symqueue.errors import InputError

_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_LATEX_MAGIC = "%%latex"
_PASTED_PICTURE = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]+")


@dataclass(frozen=True)
class _SourceString:
    """One string of a cell's source."""

    stored: str
    text: str


class TextCell(NamedTuple):
    """A stretch of the source that is read by itself."""

    start: int
    end: int
    is_latex: bool


def read_notebook(text: str, name: str) -> tuple[Source, list[TextCell]]:
    """The text cells without their pictures. Each line keeps the number of the line of JSON that holds it."""
    try:
        cells = _text_cells(json.loads(text))
        texts = ["".join(piece.text for piece in cell) for cell in cells]
        joined = "".join(f"{cell}\n\n" for cell in texts)
        joined.encode()  # JSON can spell half of a character
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{name}: not a Jupyter notebook ({error}). Save it again in Jupyter.") from None
    spans, start = [], 0
    for cell in texts:
        spans.append(TextCell(start, start + len(cell), cell.startswith(_LATEX_MAGIC)))
        start += len(cell) + 2
    return Source(name, re.sub("[\0-\10\r\u00a0]", " ", joined), _rows(cells, text)), spans


def _text_cells(notebook: Any) -> list[list[_SourceString]]:
    is_old = "worksheets" in notebook and "cells" not in notebook
    sheets = notebook["worksheets"] if is_old else [notebook]
    cells = [cell for sheet in sheets for cell in sheet["cells"]]
    return [_pieces(cell, is_old) for cell in cells if _is_text(cell)]


def _is_text(cell: Any) -> bool:
    return cell["cell_type"] in ("markdown", "heading") or "".join(_stored(cell)[:1]).startswith(_LATEX_MAGIC)


def _stored(cell: Any) -> list[str]:
    source = cell.get("source", cell.get("input", []))
    return [source] if isinstance(source, str) else list(source)


def _pieces(cell: Any, is_old: bool) -> list[_SourceString]:
    stored = _stored(cell)
    texts = [_PASTED_PICTURE.sub("", line) for line in stored]
    if is_old and texts and not texts[0].endswith(("\n", "\r")):  # early versions stored lines without their ends
        texts = [f"{line}\n" for line in texts]
    if cell["cell_type"] == "heading" and texts:
        level = cell.get("level", 1)
        texts[0] = f"{'#' * min(level, 6)} {texts[0]}"
    return list(map(_SourceString, stored, texts))


def _rows(cells: list[list[_SourceString]], text: str) -> list[int]:
    places: dict[str, deque[int]] = {piece.stored: deque() for cell in cells for piece in cell}
    for number, line in enumerate(text.split("\n"), 1):
        for string in map(json.loads, _JSON_STRING.findall(line)):
            if string in places:
                places[string].append(number)
    rows, row = [], 1
    for cell in cells:
        for piece in cell:
            later = places[piece.stored]
            while later and later[0] < row:
                later.popleft()
            row = later.popleft() if later else row
            rows += [row] * piece.text.count("\n")
        rows += [row, row]
    return [*rows, row]
