"""Each kind of file as passages."""

import re
from dataclasses import dataclass
from pathlib import Path

from symqueue import limits
from symqueue.checker.parse.macros import Expander, blank, latex_tokens
from symqueue.checker.parse.notebooks import notebook_source
from symqueue.checker.parse.numerals import uses_decimal_comma
from symqueue.checker.parse.passages import Passage
from symqueue.checker.parse.plain import plain_passages
from symqueue.checker.parse.scanner import Scanner
from symqueue.checker.parse.tokens import PARAGRAPH, Source, Token, tokenize
from symqueue.errors import InputError
from symqueue.files import read_text

FORMATS = dict.fromkeys((".tex", ".ltx", ".latex", ".rnw"), "latex") | {".ipynb": "notebook", ".txt": "text"}
FORMATS |= dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), "markdown")

_FENCE = re.compile(r"[ \t>]*(`{3,}|~{3,})(.*)")
_CODE = re.compile(
    r"<!--.*?(?:-->|\Z)|(?P<code>(?<![$`])(`{1,2})[^`\n]{1,500}\2(?!\$)|\]\([^()\s]{1,500}\))", re.DOTALL
)
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&amp;": "&", "&nbsp;": " "}


@dataclass(frozen=True)
class ParsedNotes:
    passages: list[Passage]
    files: list[Path]  # itself, and the inputs that it read
    decimal_comma: bool


def read_file(path: Path) -> str:
    """The text of a file of notes. A notebook may be larger than the others, since it holds its pictures."""
    is_notebook = FORMATS.get(path.suffix.lower()) == "notebook"
    return read_text(path, limits.NOTEBOOK_BYTES if is_notebook else limits.FILE_BYTES)


def read_document(text: str, name: str, path: Path | None = None) -> ParsedNotes:
    """The passages of a file, or of text that came from none."""
    kind = _format(text, path)
    source = notebook_source(text, name) if kind == "notebook" else Source(name, text)
    if len(source.text) > limits.FILE_BYTES:
        raise InputError(f"{name}: its text is larger than the limit of {limits.FILE_BYTES:,} bytes. Split it.")
    expander = Expander(path)
    if kind == "text":
        passages = list(plain_passages(source))
    else:
        tokens = latex_tokens(source) if kind == "latex" else _markdown_tokens(source)
        passages = Scanner(expander.expand(tokens), markdown=kind != "latex").scan()
    return ParsedNotes(passages, expander.files, uses_decimal_comma(source.text))


def _format(text: str, path: Path | None) -> str:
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


def _markdown_tokens(source: Source) -> list[Token]:
    text = _CODE.sub(lambda found: blank(found[0]) if found["code"] else found[0], _without_fences(source.text))
    text = re.sub("|".join(_ENTITIES), lambda found: _ENTITIES[found[0]].ljust(len(found[0])), text)
    text = re.sub(r"(?m)^[ \t]{0,3}(?:>[ \t]?)+", lambda found: blank(found[0]), text)
    text = re.sub(r"\\\\(?=[\[(][ \\A-Za-z\n]|[\])])", " \\\\", text) if "\\\\(" in text else text
    tokens = []
    in_display = False
    starts = {
        found.end() - 1: found[0] for found in re.finditer(r"(?m)^[ \t]*(?:[-*+]|\d)(?=(?<=\d)\d?[.)] |(?<!\d) )", text)
    }
    titles = {
        found.start(): found[1]
        for found in re.finditer(r"(?m)^(?=[^\s$\\][^\n=]*\n(=|-)\1{2,}[ \t]*$)|^(?=title:)", text)
    }
    for token in tokenize(source, text, latex=False):
        in_display ^= token.text in ("$$", "\\[", "\\]")
        if token.start in titles and not in_display:
            tokens += [token.reading("#")] * (2 if titles[token.start] == "-" else 1)
        elif token.start in starts and not in_display and not _in_environment(tokens):
            tokens.append(token.reading("\\item"))
        tokens.append(token)
    return tokens


def _in_environment(tokens: list[Token]) -> bool:
    for token in reversed(tokens[-400:]):
        if token.text in ("\\begin", "\\end", PARAGRAPH):
            return token.text == "\\begin"
    return False


def _without_fences(text: str) -> str:
    """The text with its code blanked, and dollars for the fences of a `math` block."""
    lines, fence, is_math = [], "", False
    for line in text.split("\n"):
        found = _FENCE.fullmatch(line)
        if found and not fence and "`" not in found[2]:
            fence, is_math = found[1], found[2].strip("{} ").lower() == "math"
        elif found and fence and found[1].startswith(fence) and not found[2].strip():
            fence = ""
        else:
            lines.append(blank(line) if fence and not is_math else line)
            continue
        lines.append(("$$" * is_math).ljust(len(line)))
    return "\n".join(lines)
