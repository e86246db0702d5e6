"""The author's macros and input files, expanded as text. Nothing is run."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from symqueue import limits
from symqueue.checker.parse.commands import OPENS_EXAMPLE
from symqueue.checker.parse.inputs import Reach
from symqueue.checker.parse.markdown import markdown_tokens
from symqueue.checker.parse.tokens import PARAGRAPH, UNSEEN, Source, Stream, Token, blank, is_boundary, spelt, tokenize
from symqueue.errors import InputError
from symqueue.files import read_text

PROBLEM = "\1"  # begins a token that stands for text which could not be had; the reason follows

_COMMANDS = {"\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand"}
_IMPORTS = {"\\import", "\\subimport", "\\inputfrom", "\\subinputfrom", "\\includefrom", "\\subincludefrom"}
_INPUTS = _IMPORTS | {"\\input", "\\include", "\\subfile", "\\SweaveInput"}
_NAMES_MAIN = re.compile(r"^% *! *TEX root *=(.+)", re.IGNORECASE | re.MULTILINE)
_MOST_MAINS = 4
_PACKAGES = {"\\usepackage": ".sty", "\\RequirePackage": ".sty", "\\documentclass": ".cls"}
# Authors restyle these; what they mean stays the same.
_KEPT = {"\\section", "\\subsection", "\\subsubsection", "\\chapter", "\\paragraph", "\\item", "\\begin", "\\end"}
_KEPT |= {"\\frac", "\\sum", "\\prod", "\\int", "\\left", "\\right", "\\sqrt", "\\boxed", "\\title", "\\text"}
_VERBATIM = re.compile(
    r"(?<!\\)%[^\n]*|(?P<code>\\begin\{(verbatim\*?|Verbatim|lstlisting|minted|comment|tikzpicture|filecontents\*?"
    r"|py(?:console|code|block|verbatim)|S(?:input|output|code)|Highlighting)\}"
    r".*?(?:\\end\{\2\}|\Z)|\\(?:verb\*?|lstinline)([^A-Za-z\s{\[])[^\n]{0,500}?\3|\\(?:url|href)\{[^{}\n]{0,500}\}"
    r"|^[ \t]*<<[^\n]{0,500}>>=.*?(?:^[ \t]*@|\Z)|(?<=\\Sexpr)\{(?:[^{}\n]|\{[^{}\n]*\}){0,500}\}"
    r"|\\iffalse\b.*?(?:\\fi\b|\\else\b|\Z)|\\end\{document\}.*)",
    re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True)
class Macro:
    body: list[Token]
    count: int = 0
    default: list[Token] | None = None  # of an optional first argument
    paired: bool = False  # \abs*{x} and \abs[\big]{x} are \abs{x}


@dataclass(frozen=True)
class _OpenFile:
    path: Path  # resolved
    rest: int  # the length of the stream after it
    base: Path | None = None  # where its own inputs are looked for first


def latex_tokens(source: Source, start: int, end: int) -> Iterator[Token]:
    """The tokens of LaTeX between two offsets, less its code and pictures."""
    text = _VERBATIM.sub(lambda found: blank(found[0]) if found["code"] else found[0], source.text[start:end])
    return tokenize(source, text, latex=True, offset=start)


class Expander:
    """Expands one document. `path` is None for text that came from no file, which may then read none."""

    def __init__(self, path: Path | None, root: Path | None = None) -> None:
        self.files: list[Path] = [path] if path else []
        self._reach = Reach(path.parent, root) if path else Reach(None)
        self._open = [_OpenFile(path.resolve(), -1)] if path else []
        self._macros: dict[str, Macro] = {}
        self._mains: set[Path] = set()  # the files whose preambles were read
        self._written = self._read = 0

    def expand(self, tokens: Iterable[Token], source: Source) -> list[Token]:
        """The tokens of `source` with the macros written out and the inputs put in."""
        stream = Stream(tokens)
        self._read = len(stream)
        if stream and (found := _NAMES_MAIN.search(source.text, 0, 2000)):
            self._read_preamble(found[1].strip(), stream.token())
        return self._expanded(stream)

    def _expanded(self, stream: Stream) -> list[Token]:
        result = []
        call, grown = None, 0
        while stream:
            token = stream.next()
            if token.text[0] != "\\":
                if token.text != UNSEEN:  # which only keeps an input apart from what follows
                    result.append(token)
                continue
            key = self._key(token, stream)
            if key in self._macros:
                body = self._call(self._macros[key], token, stream)
                here = (token.source, token.start)
                call, grown = here, (grown if call == here else 0) + len(body) + 1
                self._written += len(body) + 1
                if grown > limits.MACRO_TOKENS or self._written > limits.MACRO_TOKENS_IN_ALL:
                    raise InputError(
                        f"{token.place}: the macro {key} expands past the limit of {limits.MACRO_TOKENS:,} tokens a "
                        f"call or {limits.MACRO_TOKENS_IN_ALL:,} in all. See whether it calls itself."
                    )
                stream.push(body)
                if OPENS_EXAMPLE.fullmatch(key):
                    result.append(token)  # however the author styles it, it opens an exercise
            elif token.text in _INPUTS or token.text in _PACKAGES:
                result += self._include(token, stream)
            elif not self._define(token, stream):
                result.append(token)
        return result

    def _key(self, token: Token, stream: Stream) -> str:
        if token.text in ("\\begin", "\\end") and (key := f"{token.text}{{{stream.peek(1)}}}") in self._macros:
            stream.argument()
            return key
        return token.text

    def _call(self, macro: Macro, call: Token, stream: Stream) -> list[Token]:
        arguments = []
        if macro.paired:
            stream.skip("*")
            stream.optional()
        if macro.default is not None:
            given = stream.optional()
            arguments.append([call.reading(token.text) for token in macro.default] if given is None else given)
        arguments += [stream.argument() for _ in range(macro.count - len(arguments))]
        body = Stream(macro.body)
        result: list[Token] = []
        while body and len(result) <= limits.MACRO_TOKENS:
            token = body.next()
            if token.text == "#" and body.peek().isdecimal() and 0 < int(body.peek()) <= len(arguments):
                result += arguments[int(body.next().text) - 1]
            else:
                result.append(
                    Token(token.text, call.source, call.start, call.end, token.spaced if result else call.spaced)
                )
        return result

    def _define(self, token: Token, stream: Stream) -> bool:
        """Read the definition that begins here, if one does."""
        command = token.text
        if command in _COMMANDS:
            key, macro = _name(stream), _macro(stream)
            if command == "\\providecommand" and key in self._macros:
                return True
        elif command in ("\\newenvironment", "\\renewenvironment"):
            key = _name(stream)
            opening, closing = _macro(stream), Macro(_body(stream))
            if re.search(r"\$|\\\[|equation|align|eqnarray|gather", spelt(opening.body)):
                self._macros |= {f"\\begin{{{key}}}": opening, f"\\end{{{key}}}": closing}
            return True
        elif command in ("\\def", "\\gdef", "\\edef"):
            key, pattern = stream.word(), ""
            while stream.peek() not in ("{", "", PARAGRAPH):
                pattern += stream.next().text
            macro = Macro(_body(stream), pattern.count("#"))
            if not re.fullmatch(r"(#\d)*", pattern):
                return True  # delimited arguments: the macro stays unknown, and formulas that use it unchecked
        elif command == "\\DeclareMathOperator":
            key = _name(stream)
            macro = Macro([token.reading("\\operatorname"), token.reading("{"), *stream.argument(), token.reading("}")])
        elif command == "\\DeclarePairedDelimiter":
            key = _name(stream)
            left, middle = [token.reading("\\left"), *stream.argument()], map(token.reading, ("#", "1", "\\right"))
            macro = Macro([*left, *middle, *stream.argument()], 1, paired=True)
        elif command == "\\let":
            key = stream.word()
            stream.skip("=")
            other = stream.argument()
            if spelt(other) in ("\\relax", "\\undefined", key):
                self._macros.pop(key, None)
                return True
            macro = self._macros.get(spelt(other), Macro(other))
        elif command == "\\NewDocumentCommand":
            key, pattern = _name(stream), stream.word()
            macro = Macro(_body(stream), len(pattern))
            if set(pattern) - {"m"}:
                return True
        else:
            return False
        if key not in _KEPT:
            self._macros[key] = macro
        return True

    def _include(self, token: Token, stream: Stream) -> list[Token]:
        """Put the named files in front of the stream. An input that cannot be read leaves a token that says why."""
        stream.skip("*")
        option = spelt(stream.optional() or [])
        folder = _file_name(stream) if token.text in _IMPORTS else ""
        name = _file_name(stream)
        while self._open and self._open[-1].rest > len(stream):
            self._open.pop()
        if (token.text, name) == ("\\documentclass", "subfiles"):
            self._read_preamble(option, token)
        elif token.text in _PACKAGES:
            for package in reversed(name.split(",")):
                self._push(package.strip() + _PACKAGES[token.text], token, stream)
        elif problem := self._push(str(Path(folder, _with_suffix(name))), token, stream):
            return [token.reading(f"{PROBLEM}{token.text}{{{name}}} was not read: {problem}")]
        return []

    def _push(self, name: str, token: Token, stream: Stream) -> str | None:
        """Put one file in front of the stream, or say why not."""
        try:
            path = self._find(name)
            if token.text in _PACKAGES and path in self.files:
                return None
            source = Source(os.path.normpath(path), read_text(path))
        except InputError as error:
            return str(error)
        self.files.append(path)
        is_markdown = path.suffix.lower() in (".md", ".qmd", ".rmd")
        tokens = list((markdown_tokens if is_markdown else latex_tokens)(source, 0, len(source.text)))
        self._count(tokens, token)
        moves = token.text in _IMPORTS | {"\\subfile"}
        self._open.append(_OpenFile(path.resolve(), len(stream), path.parent if moves else None))
        stream.push([*tokens, token.reading(PARAGRAPH if token.text in _PACKAGES else UNSEEN)])
        return None

    def _read_preamble(self, name: str, token: Token) -> None:
        """Take the macros of the main file that this one is a part of, and nothing else of it."""
        try:
            path = self._find(_with_suffix(name))
            if path.resolve() in self._mains or len(self._mains) > _MOST_MAINS:
                return
            source = Source(str(path), read_text(path))
        except InputError:
            return
        self._mains.add(path.resolve())
        end = re.search(r"(?m)^[^%\n]*\\begin\{document\}|\Z", source.text)
        tokens = list(latex_tokens(source, 0, end.start() if end else 0))
        self._count(tokens, token)
        outer = self._open
        self._open = [*(replace(file, rest=-1) for file in outer), _OpenFile(path.resolve(), -1, path.parent)]
        self._expanded(Stream(tokens))
        self._open = outer

    def _find(self, name: str) -> Path:
        path = self._reach.find(name, [file.base for file in reversed(self._open) if file.base])
        if any(path.resolve() == file.path for file in self._open):
            raise InputError("it is already being read, so it would loop")
        return path

    def _count(self, tokens: list[Token], place: Token) -> None:
        self._read += len(tokens)
        if len(self.files) > limits.INPUT_FILES or self._read > limits.NOTES_TOKENS:
            raise InputError(
                f"{place.place}: the inputs pass the limit of {limits.INPUT_FILES} files or "
                f"{limits.NOTES_TOKENS:,} tokens. Check the parts one by one."
            )


def _file_name(stream: Stream) -> str:
    """A name in braces, or one that runs to the next space."""
    if stream.peek() == "{" or not stream or is_boundary(stream.peek()):
        return spelt(stream.argument()).strip(' "')
    name = stream.next().text
    while stream and not stream.token().spaced and stream.peek()[0] != "\\" and stream.peek().isprintable():
        name += stream.next().text
    return name.strip('"')


def _with_suffix(name: str) -> str:
    return name if re.search(r"\.[A-Za-z]{2,4}$", name) else f"{name}.tex"


def _name(stream: Stream) -> str:
    stream.skip("*")
    return stream.word()


def _macro(stream: Stream) -> Macro:
    count, default = spelt(stream.optional() or []), stream.optional()
    return Macro(_body(stream), int(count) if re.fullmatch("[0-9]", count) else 0, default)


def _body(stream: Stream) -> list[Token]:
    """A macro's body, which unlike an argument may hold several paragraphs."""
    if not stream.skip("{"):
        return stream.argument()
    body: list[Token] = []
    depth = 1
    while stream:
        token = stream.next()
        depth += (token.text == "{") - (token.text == "}")
        if not depth:
            return body
        body.append(token)
    raise InputError(f"{body[0].place if body else 'the end of the file'}: a macro's body never ends. Close its brace.")
