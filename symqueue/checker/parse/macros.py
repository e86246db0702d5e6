"""The author's macros and input files, expanded as text. Nothing is run, and nothing outside the folder is read."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from symqueue import limits
from symqueue.checker.parse.tokens import PARAGRAPH, Source, Stream, Token, spelt, tokenize
from symqueue.errors import InputError
from symqueue.files import read_text

PROBLEM = "\1"  # begins a token that stands for text which could not be had; the reason follows

_COMMANDS = {"\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand"}
_INPUTS = {"\\input", "\\include", "\\subfile"}
_PACKAGES = {"\\usepackage": ".sty", "\\RequirePackage": ".sty", "\\documentclass": ".cls"}
# Authors restyle these; what they mean stays the same.
_KEPT = {"\\section", "\\subsection", "\\subsubsection", "\\chapter", "\\paragraph", "\\item", "\\begin", "\\end"}
_KEPT |= {"\\frac", "\\sum", "\\prod", "\\int", "\\left", "\\right", "\\sqrt", "\\boxed", "\\title", "\\text"}
_VERBATIM = re.compile(
    r"(?<!\\)%[^\n]*|(?P<code>\\begin\{(verbatim\*?|Verbatim|lstlisting|minted|comment|tikzpicture|filecontents\*?)\}"
    r".*?(?:\\end\{\2\}|\Z)|\\(?:verb\*?|lstinline)([^A-Za-z\s{\[])[^\n]{0,500}?\3|\\(?:url|href)\{[^{}\n]{0,500}\}"
    r"|\\iffalse\b.*?(?:\\fi\b|\\else\b|\Z)|\\end\{document\}.*)",
    re.DOTALL,
)


@dataclass(frozen=True)
class Macro:
    body: list[Token]
    count: int = 0
    default: list[Token] | None = None  # of an optional first argument
    paired: bool = False  # \abs*{x} and \abs[\big]{x} are \abs{x}


def blank(text: str) -> str:
    """Spaces in place of the text, so that what follows keeps its line and column."""
    return re.sub(r"[^\n]", " ", text)


def latex_tokens(source: Source) -> Iterator[Token]:
    """The tokens of a LaTeX file, less its code listings and pictures."""
    return tokenize(
        source, _VERBATIM.sub(lambda found: blank(found[0]) if found["code"] else found[0], source.text), True
    )


def inside(folder: Path, name: str) -> Path | None:
    """The file of that name, unless the name or a symbolic link leads out of the folder."""
    try:
        return folder / name if (folder / name).resolve().is_relative_to(folder.resolve()) else None
    except (OSError, ValueError, RuntimeError):
        return None


class Expander:
    """Expands one document. `folder` is None for text that came from no file, which may then read none."""

    def __init__(self, path: Path | None) -> None:
        self.folder = path.parent if path else None
        self.files: list[Path] = [path] if path else []
        self._open = [(path.resolve(), -1)] if path else []  # each with the length of the stream after it
        self._macros: dict[str, Macro] = {}
        self._written = self._read = 0

    def expand(self, tokens: Iterable[Token]) -> list[Token]:
        stream, result = Stream(tokens), []
        self._read = len(stream)
        call, grown = None, 0
        while stream:
            token = stream.next()
            if token.text[0] != "\\":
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
        stream.optional()
        if stream.peek() == "{" or not stream:
            names = spelt(stream.argument())
        else:
            names = stream.next().text
            while stream and not stream.token().spaced and stream.peek()[0] != "\\":
                names += stream.next().text
        while self._open and self._open[-1][1] > len(stream):
            self._open.pop()
        if token.text in _PACKAGES:
            for name in reversed(names.split(",")):
                self._push(name.strip() + _PACKAGES[token.text], token, stream)
            return []
        name = names.strip().strip('"')
        problem = self._push(name if re.search(r"\.[A-Za-z]{2,4}$", name) else f"{name}.tex", token, stream)
        return [token.reading(f"{PROBLEM}{token.text}{{{name}}} was not read: {problem}")] if problem else []

    def _push(self, name: str, token: Token, stream: Stream) -> str | None:
        path = inside(self.folder, name) if self.folder else None
        if path is None:
            return "it is outside the document's folder"
        try:
            if not path.is_file():
                return "there is no such file"
        except OSError as error:
            return str(error.strerror)
        is_package = token.text in _PACKAGES
        if any(path.resolve() == other for other, _ in self._open) or (is_package and path in self.files):
            return "it is already being read, so it would loop"
        self.files.append(path)
        try:
            tokens = list(latex_tokens(Source(str(path), read_text(path))))
        except InputError as error:
            return str(error)
        self._read += len(tokens)
        if len(self.files) > limits.INPUT_FILES or self._read > limits.NOTES_TOKENS:
            raise InputError(
                f"{token.place}: the inputs pass the limit of {limits.INPUT_FILES} files or "
                f"{limits.NOTES_TOKENS:,} tokens. Check the parts one by one."
            )
        self._open.append((path.resolve(), len(stream)))
        stream.push([*tokens, token.reading(PARAGRAPH if is_package else "\\relax")])
        return None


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
