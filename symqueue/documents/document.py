"""A finished document, which can be written in any format."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from symqueue import limits
from symqueue.errors import InputError, quoted, unknown
from symqueue.isolation import isolated
from symqueue.render import formats
from symqueue.render.blocks import Block, Page, Spans
from symqueue.render.escaping import clean
from symqueue.render.templates import Templates, shipped_templates
from symqueue.saving import save_file

PAPERS = ("a4", "letter")


class Document:
    """A derivation or a sheet. It prints as text, shows as mathematics in Jupyter, and saves in any format."""

    def __init__(self, page: Page, templates: Templates, inputs: Iterable[Path] = ()) -> None:
        self._page, self._templates = page, templates
        self.inputs = (*inputs, *templates.own_files())  # the files it was made from, which it never overwrites

    @isolated
    def render(self, format: str = "article") -> str:
        """The text of the document as an article, fragment, beamer, markdown, html or text."""
        return formats.write(self._page, formats.choose_format(format), self._templates)

    def save(self, path: str | Path, format: str | None = None) -> None:
        """Write the document, in the format that the file's extension stands for unless one is given.

        A file in the way that symqueue did not write, or that was changed since, is kept as NAME.bak.
        """
        target = Path(path)
        source = self._source(target, format)
        if target.suffix.lower() == ".pdf":
            self._typeset(source, target)
        else:
            save_file(target, source, self.inputs)

    def is_saved(self, path: str | Path, format: str | None = None) -> bool:
        """Whether the file holds this document already."""
        from symqueue.render.pdf import is_typeset_from

        target = Path(path)
        source = self._source(target, format)
        if target.suffix.lower() == ".pdf":
            return is_typeset_from(_content(target), source)
        return _holds(target, source)

    def __str__(self) -> str:
        return self.render("text").rstrip("\n")

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return self.render("markdown")

    @isolated
    def _repr_html_(self) -> str:
        from symqueue.render.formats.html import content

        return content(self._page, self._templates)

    @isolated
    def _source(self, target: Path, format: str | None) -> str:
        """The text of that file, or the LaTeX of that PDF."""
        chosen = formats.choose_format(format, target)
        page = replace(self._page, name=slug(target.stem)) if chosen == "fragment" else self._page
        return formats.write(page, chosen, self._templates)

    def _typeset(self, latex: str, target: Path) -> None:
        from symqueue.render.pdf import TypesettingError, typeset

        try:
            pdf = typeset(latex, self._templates.own_folder)
        except TypesettingError as error:
            # The user asked for no .tex, so one that is there already is not ours to replace.
            names = (target.with_name(f"{target.stem}{f'-{n}' * (n > 1)}.tex") for n in count(1))
            source = next(name for name in names if not name.exists() or _holds(name, latex))
            save_file(source, latex, self.inputs)
            raise InputError(f"{target} was not made; its LaTeX is in {source}. {error}.") from None
        save_file(target, pdf, self.inputs)


@dataclass(frozen=True)
class Cover:
    """What a document says of itself, and the templates it is made with."""

    title: str | None = None
    course: str | None = None
    author: str | None = None
    paper: str = "a4"
    templates: str | Path | None = None

    def load_templates(self) -> Templates:
        return shipped_templates() if self.templates is None else Templates(Path(self.templates))

    def page(self, usual_title: Spans, blocks: Iterable[Block], name: str, request: object) -> Page:
        """The page of those blocks. `request` is whatever tells this document from another of the same name."""
        title = _line("title", self.title)
        return Page(
            (title,) if title else usual_title,
            tuple(blocks),
            slug(name),
            hashlib.sha256(repr(request).encode(errors="replace")).hexdigest()[:4],
            titled=bool(title),
            course=_line("course", self.course),
            author=_line("author", self.author),
            paper=choice("paper", self.paper, PAPERS),
        )


def choice(kind: str, value: object, choices: tuple[str, ...]) -> str:
    """One of the choices, in any letter case."""
    if str(value).strip().lower() not in choices:
        raise unknown(kind, str(value), choices)
    return str(value).strip().lower()


def names(value: str | Iterable[str]) -> tuple[str, ...]:
    """One name or several."""
    if not isinstance(value, Iterable):
        raise InputError(f"{quoted(value)} should be a name such as 'L', or a list of names.")
    return (value,) if isinstance(value, str) else tuple(value)


def slug(name: str) -> str:
    """A name that is safe in a LaTeX label."""
    letters = unicodedata.normalize("NFKD", name.replace("∞", "inf").replace("/", "")).lower()
    return "-".join(re.findall("[a-z0-9]+", letters.encode("ascii", "ignore").decode()))[:24].strip("-") or "eq"


def _holds(path: Path, text: str) -> bool:
    """Whether the file has just this text, whatever line ends a checkout gave it."""
    return _content(path).replace(b"\r\n", b"\n") == text.encode()


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""


def _line(kind: str, text: str | None) -> str:
    line = clean("" if text is None else str(text))
    if len(line) > limits.TITLE_CHARACTERS:
        raise InputError(
            f"The {kind} {quoted(line)} is past the limit of {limits.TITLE_CHARACTERS} characters. Shorten it."
        )
    return line
