"""Finding the passages among the tokens of LaTeX or Markdown."""

import re
from dataclasses import replace

from symqueue import limits
from symqueue.checker.parse.commands import OPENS_EXAMPLE
from symqueue.checker.parse.macros import PROBLEM
from symqueue.checker.parse.passages import EXAMPLE, RUN_IN, Passage
from symqueue.checker.parse.plain import line_passages
from symqueue.checker.parse.signs import OPERATORS, SIGNS, canonical, word_set
from symqueue.checker.parse.tokens import (
    CELL,
    CELL_END,
    COMPUTED,
    DIRECTIVE,
    FENCED,
    HEADING,
    ITEM,
    PARAGRAPH,
    PLAIN,
    Stream,
    Token,
    is_boundary,
    is_ideographic,
    spelt,
)

_DISPLAYS = {"equation", "align", "alignat", "flalign", "eqnarray", "gather", "multline", "displaymath", "dmath"}
_DISPLAYS |= {"IEEEeqnarray", "math", "aligned", "empheq", "split", "gathered", "xalignat", "xxalignat"}
_TABLES = {"tabular", "tabularx", "longtable", "tabu", "tblr"}
_LAYOUT = word_set(
    "document center centering flushleft flushright figure subfigure wrapfigure marginfigure table subtable minipage "
    "columns column multicols subequations spacing samepage adjustwidth adjustbox landscape quote quotation shaded "
    "framed mdframed tiny scriptsize footnotesize small large huge em"
)
_EXAMPLES = re.compile(r"ex(a|e|o$|mp|$)|eg$|prob|question|task|aufg|beispiel|bsp|ejemplo|ejercicio|esempio|esercizio")
_LEVELS = {"\\title": 0, "\\part": 0, "\\chapter": 1, "\\section": 2, "\\subsection": 3, "\\subsubsection": 4}
_LEVELS |= {"\\frametitle": 5, "\\paragraph": 6, "\\framesubtitle": 6}
_LEVELS |= {f"{HEADING}{level}": level for level in range(1, 7)}
_BREAKS = {
    PARAGRAPH,
    CELL_END,
    "\\item",
    "\\bigskip",
    "\\medskip",
    "\\smallskip",
    "\\bigbreak",
    "\\medbreak",
    "\\newpage",
}
_CLOSERS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_SIGNS_OUTSIDE = frozenset("=≈≤≥")
_SILENT = {"\\label", "\\ref", "\\eqref", "\\cref", "\\Cref", "\\cite", "\\index", "\\includegraphics", "\\vspace"}
_SILENT |= {"\\hspace", "\\author", "\\date", "\\color", "\\textcolor", "\\pageref", "\\setlength", "\\cline"}
_STYLES = re.compile(r"\\(?:text|math|emph|boldsymbol|operatorname|mbox|rm|bf|it|left|right|[,;!])[a-z]*|[{}]")
_SPACES = re.compile(r"\\(?:q?quad|hfill| )|~")
_CONDITION = re.compile(
    r"(?<![A-Za-z0-9_^/*+=.)-])(?:[01cs] ?(?:[<≤]|<=) ?)?(?:[nkijρ](?:/[cs])? ?(?:[<>≤≥≠]|[<>!]=)|ρ/[cs] ?=) ?"
    r"(?:[0-9]{1,3}|[csmKN])(?: ?[-+] ?1)?(?! ?[-+*/^(]|[A-Za-z0-9_]|[.,][0-9])"
)
_GIVEN_IN_PROSE = {"λ", "μ", "µ", "ρ", "θ", "σ", "c", "s", "K", "N"}


class Scanner:
    def __init__(self, tokens: list[Token], markdown: bool) -> None:
        self.stream, self.markdown = Stream(tokens), markdown
        self.passages: list[Passage] = []
        self._prose: list[Token] = []
        self._column = 0
        self._open: list[str] = []  # the environments
        self._lists: set[int] = set()  # the depths of those that have items
        self._in_tabular = False
        self._unclosed: set[str] = set()  # closers that the paragraph is known to lack

    def scan(self) -> list[Passage]:
        while self.stream:
            token = self.stream.next()
            if not (self._formula(token) or self._structure(token) or self._table(token)):
                self._prose.append(token)
        self._flush()
        return self.passages

    def _flush(self) -> None:
        if self._prose:
            self.passages.append(Passage("prose", self._prose[0], prose(self._prose), tuple(self._prose)))
            self._prose = []

    def _add(self, kind: str, token: Token, text: str = "", tokens: list[Token] | None = None, level: int = 0) -> None:
        self._flush()
        self.passages.append(Passage(kind, token, text, tuple(tokens or ()), level))

    def _structure(self, token: Token) -> bool:
        text, stream = token.text, self.stream
        if text[0] in (DIRECTIVE, PROBLEM):
            self._add("directive" if text[0] == DIRECTIVE else "problem", token, text[1:])
        elif text[0] in (PLAIN, FENCED):
            self._plain_line(token)
        elif text[0] == ITEM:
            self._unclosed.clear()
            self._add("paragraph", token, level=int(text[1:]))
        elif not self._prose and self._opens_paragraph() and (title := self._bold(token)):
            self._heading(token, title, RUN_IN)
        elif text in _BREAKS:
            self._unclosed.clear()
            if text == "\\item":
                self._lists.add(len(self._open))
            self._add("paragraph", token, level=len(self._lists) if text == "\\item" else 0)
        elif OPENS_EXAMPLE.fullmatch(text):
            stream.optional()
            self._heading(token, [], EXAMPLE, "Example")
        elif text in _LEVELS:
            stream.skip("*")
            stream.optional()
            self._heading(token, stream.argument() if stream.peek() == "{" else [], _LEVELS[text])
        elif text in ("\\noindent", "\\centerline"):
            pass
        elif text in _SILENT:
            stream.skip("*")
            stream.optional()
            stream.argument()
        elif text in ("\\begin", "\\end"):
            self._environment(token, stream.word().rstrip("*"))
        else:
            return False
        return True

    def _opens_paragraph(self) -> bool:
        return not self._column and (not self.passages or self.passages[-1].token.text in _BREAKS - {"\\item"})

    def _bold(self, token: Token) -> list[Token]:
        """The bold words that begin here. At the start of a paragraph they serve as a heading."""
        stream = self.stream
        if token.text == "\\textbf" and stream.peek() == "{":
            return stream.argument()
        if token.text == "{" and stream.skip("\\bf", "\\bfseries"):
            return stream.until("}")
        if self.markdown and token.text == "*" == stream.peek():
            ends = (at for at in range(2, 60) if stream.peek(at) == stream.peek(at + 1) == "*")
            return [part for _ in range(next(ends, -2) + 2) if (part := stream.next()).text != "*"]
        return []

    def _heading(self, token: Token, title: list[Token], level: int, kind: str = "") -> None:
        self._add("heading", token, f"{kind} {prose(title)}".strip(), level=level)
        if _has_sign(title) and not any(part.text in _LEVELS for part in title):
            # "The case $\rho = 1$" also sets a condition.
            self.stream.push(title)

    def _environment(self, token: Token, name: str) -> None:
        stream, opens = self.stream, token.text == "\\begin"
        if name in _TABLES:
            while opens and stream.peek() in ("{", "["):
                stream.until("}" if stream.next().text == "{" else "]")
            self._in_tabular = opens
            self._cell(token, int(opens))
        elif opens and name in _DISPLAYS:
            if name in ("alignat", "xalignat", "xxalignat", "IEEEeqnarray", "empheq"):
                stream.optional()
                stream.argument()
            self._display(token, name)
        elif name.lower() in _LAYOUT or name in _DISPLAYS or not re.fullmatch(r"[\w@:-]+", name):
            self._add("paragraph", token)
        elif opens:
            self._begin(token, name.lower())
        else:
            self._end(token, name.lower())

    def _begin(self, token: Token, name: str) -> None:
        stream = self.stream
        self._open.append(name)
        self._add("begin", token, name)
        if name == "frame":
            stream.optional()
            if stream.peek() == "{":
                self._heading(token, stream.argument(), _LEVELS["\\frametitle"])
        elif _EXAMPLES.match(name):
            self._heading(token, stream.optional() or [], EXAMPLE, "Example")
        else:
            self._add("paragraph", token)

    def _end(self, token: Token, name: str) -> None:
        """End the environment, and any that was left open in it, so that each end has its begin."""
        while name in self._open[-limits.NESTING :]:
            self._lists.discard(len(self._open))
            self._add("end", token, ended := self._open.pop())
            if ended == name:
                break
        self._add("paragraph", token)

    def _table(self, token: Token) -> bool:
        if token.text[0] == CELL:
            self._cell(token, int(token.text[1:]))
        elif self._in_tabular and token.text in ("&", "\\\\", "\\tabularnewline"):
            self._cell(token, self._column + 1 if token.text == "&" else 1)
        else:
            return False
        return True

    def _cell(self, token: Token, column: int) -> None:
        self._column = column
        self._unclosed.clear()
        self._add("cell", token, level=column)

    def _display(self, token: Token, name: str) -> None:
        stream = self.stream
        body: list[Token] = []
        while stream and not (stream.peek() == "\\end" and stream.peek(2) == name):
            if stream.peek() in _LEVELS or is_boundary(stream.peek()) or len(body) > limits.FORMULA_TOKENS:
                break
            body.append(stream.next())
        if not stream.skip("\\end"):
            self._add("problem", token, f"\\begin{{{name}}} has no \\end within the limit of a formula's length")
            return
        stream.argument()
        self._emit("inline" if name == "math" else "display", token, body)

    def _plain_line(self, token: Token) -> None:
        line = Token(token.text[1:], token.source, token.start, token.start + len(token.text) - 1)
        self._flush()
        for passage in line_passages(line):
            if passage.kind == "heading":
                passage = replace(passage, kind="prose", level=0)
            self.passages.append(replace(passage, is_implied=token.text[0] == FENCED and bool(passage.tokens)))

    def _formula(self, token: Token) -> bool:
        if token.text == "\\ensuremath":
            body = self.stream.argument()
        elif self._is_given(token) and (value := self._plain_value(1)):
            body = [token, *value]
        elif condition := self._plain_condition(token):
            body = condition
        elif token.text not in _CLOSERS or (found := self._delimited(token)) is None:
            return False
        else:
            body = found
        if token.text in ("$$", "\\["):
            self._emit("display", token, body)
        else:
            self._emit("inline", token, self._with_rest(body))
        return True

    def _emit(self, kind: str, token: Token, body: list[Token]) -> None:
        for part in body:
            if part.text[0] == DIRECTIVE:
                self._structure(part)
        body = [part for part in body if part.text[0] not in (DIRECTIVE, PROBLEM) and part.text != PARAGRAPH]
        if kind == "display" or _has_sign(body):
            self._add(kind, token, tokens=body)
        elif body:
            self._prose += [
                token.reading("$"),
                body[0]._replace(spaced=False),
                *body[1:],
                body[-1]._replace(text="$", spaced=False),
            ]

    def _delimited(self, opener: Token) -> list[Token] | None:
        """The tokens up to the closing delimiter; None, with nothing taken, if this one opens no formula."""
        stream, closer = self.stream, _CLOSERS[opener.text]
        if closer in self._unclosed:
            return None
        at = depth = 0
        outermost = None
        while (text := stream.peek(at)) and at <= limits.FORMULA_TOKENS:
            if is_boundary(text) or (text == PARAGRAPH and not (self.markdown and closer == "$$")):
                break
            if text == closer or (closer, text) == ("$", "$$"):
                outermost = at if outermost is None else outermost
                if depth <= 0:  # a dollar within \text{...} does not close
                    outermost = at
                    break
            depth += (text == "{") - (text == "}")
            at += 1
        if outermost is None:
            self._unclosed.add(closer)
            if any(canonical(stream.peek(ahead)) in SIGNS for ahead in range(at)) and not self._is_price(0):
                self._add(
                    "problem",
                    opener,
                    f"the formula that {opener.text} opens is not closed, or is past the limit of its length",
                )
            return None
        if closer == "$" and self._is_price(outermost):
            return None
        body = [stream.next() for _ in range(outermost)]
        if (last := stream.next()).text != closer:
            stream.push([last.reading("$")])
        return body

    def _is_price(self, closer: int) -> bool:
        """Whether the dollar just read is money: "$5 or $10"."""
        stream = self.stream
        if not (self.markdown and stream.peek().isdecimal()):
            return False
        return not closer or stream.token(closer).spaced or stream.peek(closer + 1).isdecimal()

    def _with_rest(self, body: list[Token]) -> list[Token]:
        """An inline formula with its parts in other dollars or in none: `$\\mu$ $p_1$ = $\\lambda$ $p_0$`."""
        stream = self.stream
        has_sign, is_split = _has_sign(body), False
        while body and len(body) <= limits.FORMULA_TOKENS:
            is_open = _ends_open(body)
            glue = canonical(stream.peek())
            joins = glue in _SIGNS_OUTSIDE or glue in ("+", "/", "*") or (glue == "-" and is_split)
            if joins and stream.peek(1) == "$" and not is_open:
                between = [stream.next()]
            elif glue == "$":
                between = []
            elif value := self._plain_value(0) if is_open else self._plain_value(1) if glue in ("=", "≈") else []:
                body += value
                has_sign = True
                continue
            else:
                break
            opener = stream.next()
            if (part := self._delimited(opener)) is None:
                stream.push(between)
                break
            is_linked = is_open or glue in _SIGNS_OUTSIDE or (bool(part) and canonical(part[0].text) in ("=", "≈", "+"))
            if between:
                belongs = is_linked or not (has_sign and _has_sign(part))
            else:
                is_factor = (is_split or not has_sign) and not _has_sign(part) and opener.line == body[-1].line
                belongs = is_linked or is_factor
            if not belongs:
                stream.push([*between, opener, *part, (part or [opener])[-1]._replace(text="$", spaced=False)])
                break
            body += [*between, *part]
            is_split |= is_linked
            has_sign = has_sign or _has_sign([*between, *part])
        return body

    def _is_given(self, token: Token) -> bool:
        """Whether a parameter is set here without dollars, and is not just the end of λ/μ = 0.2."""
        if token.text not in _GIVEN_IN_PROSE or self.stream.peek() != "=":
            return False
        before = self._prose[-1].text if self._prose else " "
        is_glued = before[-1].isascii() and before.isalnum() and not token.spaced
        return not (is_glued or before in ("/", "+", "−", "×", "·", "^", "_") or before in _GIVEN_IN_PROSE)

    def _plain_condition(self, token: Token) -> list[Token]:
        """A condition that is typed without its dollars, such as n < c."""
        found = len(token.text) == 1 and _CONDITION.match(token.source.text, token.start)
        if not found or found[0][0] != token.text:
            return []
        tokens = [token]
        while self.stream and token.start < self.stream.token().start < found.end():
            tokens.append(self.stream.next())
        return tokens

    def _plain_value(self, start: int) -> list[Token]:
        """The tokens to the end of the number that is `start` ahead, if no more arithmetic follows it."""
        stream, at = self.stream, start
        if stream.peek(at) == COMPUTED:
            return [stream.next() for _ in range(at + 1)]
        while stream.peek(at).isdecimal() or (
            stream.peek(at) in (".", ",", "/") and stream.peek(at + 1).isdecimal() and not stream.token(at + 1).spaced
        ):
            at += 1
        after = stream.peek(at)
        glued = after.isalpha() and not is_ideographic(after) and not stream.token(at).spaced
        is_factor = after == "(" and len(stream.peek(at + 1)) < 2  # and not a remark in brackets
        if at == start or glued or is_factor or after in {*"+-−*×·^$x/", *_GIVEN_IN_PROSE}:
            return []
        return [stream.next() for _ in range(at)]


def _has_sign(tokens: list[Token]) -> bool:
    return any(canonical(token.text) in SIGNS for token in tokens)


def _ends_open(body: list[Token]) -> bool:
    """Whether a formula ends in a sign or an operator that waits for more, unlike `x^+`."""
    last = [canonical(token.text) for token in body[-2:]]
    return len(last) == 2 and last[1] in _SIGNS_OUTSIDE | OPERATORS and last[0] not in ("^", "_")


def prose(tokens: list[Token]) -> str:
    """The words, less the commands that only style them."""
    words = spelt(token for token in tokens if token.text[0] not in (DIRECTIVE, PROBLEM))
    return _SPACES.sub(" ", _STYLES.sub("", words))
