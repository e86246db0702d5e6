"""The text of a Jupyter notebook, in format 3 or 4."""

import json
import re
from collections import deque
from dataclasses import dataclass
from typing import Any

from symqueue.checker.parse.tokens import Source
from symqueue.errors import InputError

_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_PASTED_PICTURE = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]+")


@dataclass(frozen=True)
class _SourceString:
    """One string of a cell's source."""

    stored: str
    text: str


def notebook_source(text: str, name: str) -> Source:
    """The text cells without their pictures. Each line keeps the number of the line of JSON that holds it."""
    try:
        cells = _text_cells(json.loads(text))
        joined = "".join("".join(piece.text for piece in cell) + "\n\n" for cell in cells)
        joined.encode()  # JSON can spell half of a character
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{name}: not a Jupyter notebook ({error}). Save it again in Jupyter.") from None
    return Source(name, re.sub("[\0-\2\r\u00a0]", " ", joined), _rows(cells, text))


def _text_cells(notebook: Any) -> list[list[_SourceString]]:
    is_old = "worksheets" in notebook and "cells" not in notebook
    sheets = notebook["worksheets"] if is_old else [notebook]
    cells = [cell for sheet in sheets for cell in sheet["cells"]]
    return [_pieces(cell, is_old) for cell in cells if cell["cell_type"] in ("markdown", "heading")]


def _pieces(cell: Any, is_old: bool) -> list[_SourceString]:
    stored = [cell["source"]] if isinstance(cell["source"], str) else list(cell["source"])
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
