"""Each kind of file as passages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from symqueue import limits
from symqueue.checker.parse.macros import Expander, latex_tokens
from symqueue.checker.parse.markdown import markdown_tokens
from symqueue.checker.parse.notebooks import TextCell, read_notebook
from symqueue.checker.parse.numerals import uses_decimal_comma
from symqueue.checker.parse.passages import Passage
from symqueue.checker.parse.plain import plain_passages
from symqueue.checker.parse.scanner import Scanner
from symqueue.checker.parse.tables import with_implied_formulas
from symqueue.checker.parse.tokens import CELL_END, PARAGRAPH, Source, Token
from symqueue.errors import InputError
from symqueue.files import read_text

FORMATS = dict.fromkeys((".tex", ".ltx", ".latex", ".rnw"), "latex") | {".ipynb": "notebook", ".txt": "text"}
FORMATS |= dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), "markdown")


@dataclass(frozen=True)
class ParsedNotes:
    passages: list[Passage]
    files: list[Path]  # itself, and the inputs that it read
    decimal_comma: bool


def read_file(path: Path) -> str:
    """The text of a file of notes. A notebook may be larger than the others, since it holds its pictures."""
    is_notebook = FORMATS.get(path.suffix.lower()) == "notebook"
    return read_text(path, limits.NOTEBOOK_BYTES if is_notebook else limits.FILE_BYTES)


def read_document(text: str, name: str, path: Path | None = None, root: Path | None = None) -> ParsedNotes:
    """The passages of a file, or of text that came from none.

    A file may read others in its own folder, and notes and macros anywhere in `root`.
    """
    kind = format_of(text, path)
    if kind == "notebook":
        source, cells = read_notebook(text, name)
    else:
        source, cells = Source(name, text), [TextCell(0, len(text), kind == "latex")]
    if len(source.text) > limits.FILE_BYTES:
        raise InputError(f"{name}: its text is larger than the limit of {limits.FILE_BYTES:,} bytes. Split it.")
    expander = Expander(path, root)
    if kind == "text":
        passages = list(plain_passages(source))
    else:
        tokens = expander.expand(_tokens(source, cells), source)
        passages = with_implied_formulas(Scanner(tokens, markdown=kind != "latex").scan())
    return ParsedNotes(passages, expander.files, uses_decimal_comma(source.text))


def _tokens(source: Source, cells: list[TextCell]) -> Iterator[Token]:
    for cell in cells:
        yield from (latex_tokens if cell.is_latex else markdown_tokens)(source, cell.start, cell.end)
        if cell.end < len(source.text):
            yield from (Token(text, source, cell.end, cell.end + 1) for text in (PARAGRAPH, CELL_END))


def format_of(text: str, path: Path | None) -> str:
    """One of latex, markdown, notebook and text: by the extension, or else by the content."""
    kind = FORMATS.get(path.suffix.lower()) if path else None
    if kind and kind != "text":
        return kind
    if text.lstrip().startswith("{") and '"cells"' in text:
        return "notebook"
    if re.search(r"\\(documentclass|(sub)?section|begin\{document)|^\s*%\s*symqueue", text, re.MULTILINE) and re.search(
        r"\$|\\[\[(]|\\begin", text
    ):
        return "latex"
    return "markdown" if re.search(r"\$[^\d\s]|\$\$|\\[\[(]|\\begin\{(eq|al)", text) else "text"
