"""The output formats. Each has a function that writes a `Page`, and is imported only when it is asked for."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING

from symqueue.errors import InputError, quoted, unknown

if TYPE_CHECKING:
    from symqueue.render.blocks import Page
    from symqueue.render.templates import Templates

# The module of each format, and the extension of its files.
FORMATS = {
    "article": ("latex", ".tex"),
    "fragment": ("latex", ".tex"),
    "beamer": ("beamer", ".tex"),
    "markdown": ("markdown", ".md"),
    "html": ("html", ".html"),
    "text": ("text", ".txt"),
}
_ALIASES = {"latex": "article", "tex": "article", "pdf": "article", "slides": "beamer", "md": "markdown", "txt": "text"}
_EXTENSIONS = {".tex": "article", ".pdf": "article", ".md": "markdown", ".html": "html", ".txt": "text"}
_EXTENSIONS |= {".htm": "html", ".markdown": "markdown", ".qmd": "markdown", ".rmd": "markdown"}


def choose_format(name: str | None, path: Path | None = None) -> str:
    """The format that was asked for, or else the one that the file's extension stands for, or else text."""
    usual = _EXTENSIONS.get(path.suffix.lower()) if path else "text"
    if name is None:
        if usual is None:
            raise InputError(f"{path}: the extension names no format. Use .tex, .pdf, .md, .html or .txt.")
        return usual
    chosen = _ALIASES.get(name.strip().lower(), name.strip().lower())
    if chosen not in FORMATS:
        raise unknown("format", name, FORMATS)
    if name.strip().lower() == "pdf" and (path is None or path.suffix.lower() != ".pdf"):
        raise InputError("A PDF is written to a file of that name. Give one, as in -o notes.pdf.")
    if path and usual and FORMATS[usual][1] != FORMATS[chosen][1]:
        raise InputError(f"{path}: the format {quoted(name)} does not go with this name. Use {FORMATS[chosen][1]}.")
    if path and path.suffix.lower() == ".pdf" and chosen == "fragment":
        raise InputError(f"{path}: a fragment is no whole document, so it makes no PDF. Use .tex, and \\input it.")
    return chosen


def write(page: "Page", name: str, templates: "Templates") -> str:
    """The text of a page in the named format."""
    module = importlib.import_module(f"{__name__}.{FORMATS[name][0]}")
    return getattr(module, name)(page, templates)
