"""A formula's tokens with all that carries no meaning taken out, and one spelling for each sign."""

import re
import unicodedata
from collections.abc import Sequence

from symqueue.checker.parse import commands
from symqueue.checker.parse.numerals import read_numerals
from symqueue.checker.parse.signs import FOR, FUNCTIONS, OPERATORS, SIGNS, WHERE, canonical, is_letter
from symqueue.checker.parse.tokens import WORDS, Stream, Token, is_ideographic, letters, spelt
from symqueue.notation.letters import GREEK

_SIZES = re.compile(r"\\(left|right|mleft|mright|[bB]igg?[lrm]?)")
_LENGTH = re.compile(r"[-.\d]+(pt|e[mx]|[cm]m|in)|\\jot")
_PAIRS = {"<=": "≤", ">=": "≥", ":=": "≔", "=:": "≕", "==": "=", "\\not=": "≠", "=>": "⇒", "->": "→", "≤>": "⇒"}
_PAIRS |= {">>": "\\gg", "<<": "\\ll"}
_NAMED = FUNCTIONS | {"Var", "var", "Pr", "Prob", "lim", "Cov"}
_WORDS = FOR | WHERE | _NAMED | {"and", "und", "or", "hr"}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵏᶜᴷᴺʲ", "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖᵢⱼₛₑ"
_NAME_STYLES = ("\\mathit", "\\mathsf", "\\mathtt")
_OPENING = ("(", "[", "\\{", "\\left", "\\bigl", "\\biggl")
_TAKES_GROUP = {"^", "_", "}", "\\frac", "\\binom", "\\sqrt", "\\bar", "\\hat", "\\tilde"}
_OF_EVENTS = {"E", "P", "V", "\\Pr", "\\Prob", "\\Var"}
_WIDTHS = {"\\,": 3, "\\thinspace": 3, "\\:": 4, "\\;": 5}  # in eighteenths of a quad; the others have 6 or more
_WIDE = 10
_DIGITS = tuple("0123456789")


def tidy(tokens: Sequence[Token], decimal_comma: bool) -> list[Token]:
    return read_numerals(_Tidier(tokens).run(), decimal_comma)


def _is_name(word: str) -> bool:
    return len(word) > 1 and word.isalpha() and not re.fullmatch("[LW][qs]|d[a-z]", word)


class _Tidier:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.stream = Stream(tokens)
        self.result: list[Token] = []
        self._cancels = sum(token.text in commands.CANCELS for token in tokens)
        self._lefts: list[tuple[int, str]] = []  # where each open \left stands in the result, and its delimiter
        self._environments: list[bool] = []  # whether each open environment left a \begin in the result

    def run(self) -> list[Token]:
        while self.stream:
            written = self.stream.next()
            token = written.reading(canonical(written.text))
            if token.text in commands.IGNORED:
                continue
            if token.text == "\\,":
                self._space(written)
            elif token.text[0] == "\\":
                if not (self._style(token) or self._layout(token) or self._usual_macro(token)):
                    self.result.append(token)
            elif token.text[0] in _RAISED + _LOWERED:
                self._script(token)
            elif (token.text.isalpha() and len(token.text) > 1) or is_ideographic(token.text):
                self._word(token)
            else:
                self._character(token)
        return self.result

    def _put(self, token: Token, *texts: str) -> None:
        self.result += [token.reading(text) for text in texts]

    def _last(self, back: int = 1) -> str:
        return self.result[-back].text if len(self.result) >= back else ""

    def _ahead(self, count: int) -> str:
        return "".join(map(self.stream.peek, range(count)))

    def _space(self, first: Token) -> None:
        """A run of small spaces. Between two operands, a wide one parts them as a quad does."""
        run = [first]
        while canonical(self.stream.peek()) == "\\,":
            run.append(self.stream.next())
        if self._last() == "\\{":
            return
        width = sum(_WIDTHS.get(token.text, 6) for token in run)
        following = canonical(self.stream.peek())
        is_joined = {self._last(), following} & (SIGNS | OPERATORS) or following in commands.TEXTS | commands.UPRIGHT
        if width >= _WIDE and not is_joined and following not in ("(", "d"):
            self._put(first, "\\quad")
        else:
            self.result += [token.reading("\\,") for token in run]

    def _usual_macro(self, token: Token) -> bool:
        """Deal with a macro such as \\E that the file leaves undefined."""
        text, stream = token.text, self.stream
        if text in commands.USUAL_OPERATORS:
            self._put(token, commands.USUAL_OPERATORS[text])
            if stream.peek() == "{":
                stream.push([token.reading("["), *stream.argument(), token.reading("]")])
        elif text in commands.USUAL_MACROS:
            self._put(token, commands.USUAL_MACROS[text])
        elif text in commands.USUAL_SETS and self._last() == "∈":
            self._unwrap(token.reading("\\mathbb"), [token.reading(commands.USUAL_SETS[text])])
        else:
            return False
        return True

    def _cancel(self, token: Token) -> None:
        """What cancels against something else still stands. What is struck out alone, or replaced, is unknown."""
        body = self.stream.argument()
        is_replaced = self.stream.peek() in ("^", "_", *_DIGITS) and spelt(body).isdecimal()
        if spelt(body) == "=":
            self._put(body[0], "≠")
        elif self._cancels < 2 or is_replaced:
            self._put(token, "\\cancel")
        else:
            self._unwrap(token, body)

    def _character(self, token: Token) -> None:
        text, stream, is_script = token.text, self.stream, self._last() in ("^", "_")
        if text == "_" and re.match(r"\{?\d\}?F_\{?\d", self._ahead(8)):  # {}_1F_1
            while stream and stream.peek() not in _OPENING:
                stream.next()
            self._put(token, "\\hyper")
        elif text == "_" and stream.peek() in ("_", "\\_"):
            while stream.skip("_", "\\_"):
                pass
            self._put(token, "\\blank")
        elif text == "{" and not is_script and re.match(r"[=+-]?\}", self._ahead(2)):  # {} and {=} only add space
            stream.push(stream.until("}"))
        elif text == "{" and stream.skip("\\rm"):
            self._text(token, stream.until("}"), upright=True)
        elif text == "{" and stream.peek() == "\\bf":
            self._unwrap(stream.next(), stream.until("}"))
        elif text == "}" and self._last(2) == "{" and self._last() in _OF_EVENTS and self._last(3) not in _TAKES_GROUP:
            del self.result[-2]  # {\mathsf E}[N]
        elif unicodedata.decomposition(text[0]).startswith("<fraction>"):
            top, _, bottom = unicodedata.normalize("NFKC", text).partition("⁄")
            self._put(token, "\\frac", "{", *top, "}", "{", *bottom, "}")
        elif text in "\u0304\u0305" and self._last().lstrip("\\").isalpha():  # a combining bar
            self.result.insert(-1, token.reading("\\bar"))
        elif text == "." and stream.peek() == ".":
            while stream.skip("."):
                pass
            self._put(token, "…")
        elif text == self._last() == self._last(2) == "*":
            self.result[-2:] = [token.reading("…")]
        elif (pair := _PAIRS.get(self._last() + text)) and not token.spaced:
            self.result[-1] = self.result[-1]._replace(text=pair, end=token.end)
        else:
            self.result.append(token)

    def _word(self, token: Token) -> None:
        """Letters typed side by side are a product, unless they spell a word."""
        text = token.text
        if text in GREEK:
            self._put(token, f"\\{text}")
        elif self._last() == "_" and len(text) > 2 and text.islower() and text[0] not in "nkijcq":
            self._put(token, WORDS + text)  # P_wait, with its braces forgotten
        elif self._last() in ("_", "^") or (self._last(2), self._last()) == ("_", "{"):
            self.result += letters(token)
        elif re.fullmatch("[LW][qs]", text):
            self._put(token, text[0], "_", text[1])
        elif re.fullmatch("(?!PQ)[A-DF-Z][A-Z]+", text) and canonical(self.stream.peek()) in SIGNS and not self.result:
            self._put(token, WORDS + text)  # TC, the total cost
        elif (
            text in _WORDS
            or len(text) > 3
            or text in ("AHT", "ASA")
            or (text == "BP" and self._last() in _OPENING)
            or not text.isascii()
        ):
            self._words(token, text)
        else:
            self.result += letters(token)

    def _words(self, token: Token, text: str) -> None:
        if text in _NAMED and (text != "min" or self.stream.peek() in _OPENING):
            self._put(token, f"\\{text}")
        elif self._last().startswith(WORDS) and self._last(2) not in ("_", "^") and len(self._last()) < 500:
            self.result[-1] = self.result[-1]._replace(text=f"{self._last()} {text}", end=token.end)
        else:
            self._put(token, WORDS + text)

    def _name(self, token: Token, text: str) -> None:
        """A name of several letters. After a letter it is a factor, and braces keep it from passing for a remark."""
        if text in _NAMED or not is_letter(self._last()):
            self._words(token, text)
        else:
            self._put(token, "{", WORDS + text, "}")

    def _script(self, token: Token) -> None:
        alphabet = _RAISED if token.text in _RAISED else _LOWERED
        run = token.text
        while self.stream and self.stream.peek() in alphabet:
            run += self.stream.next().text
        plain = map(canonical, unicodedata.normalize("NFKC", run))
        self._put(token._replace(spaced=False), "^" if alphabet is _RAISED else "_", "{", *plain, "}")

    def _style(self, token: Token) -> bool:
        """Deal with a command that gives its argument a look."""
        text, stream = token.text, self.stream
        if text == "\\rule" or (text == "\\underline" and stream.peek(1) in ("\\hspace", "\\phantom", "\\qquad")):
            for _ in range(1 + (text == "\\rule")):
                stream.argument()
            self._put(token, "\\blank")
        elif text in commands.OVERLAYS:
            if stream.skip("<"):
                stream.until(">")
            self._unwrap(token, stream.argument() if stream.peek() == "{" else [])
        elif text in commands.CANCELS:
            self._cancel(token)
        elif text in _NAME_STYLES and stream.peek() == "{" and stream.peek(2) == "}" and _is_name(stream.peek(1)):
            self._name(token, stream.word())
        elif text in commands.UNWRAPPED:
            self._unwrap(token, stream.argument())
        elif text in commands.SECOND_ARGUMENT:
            note, body = spelt(stream.argument()), stream.argument()
            defines = spelt(body) == "=" and re.search("def|Delta|triangle", note)
            self._unwrap(token, [body[0].reading("≔")] if defines else body)
        elif text in ("\\underbrace", "\\overbrace"):
            body = stream.argument()
            if stream.skip("_", "^"):
                stream.argument()
            self._unwrap(token, body)
        elif text in commands.TEXTS | commands.UPRIGHT:
            stream.skip("*")
            self._text(token, stream.argument(), upright=text in commands.UPRIGHT)
        elif text in ("\\SI", "\\qty"):
            stream.push([*stream.argument(), token.reading("\\si")])
        elif text == "\\min" and self._last() in ("\\,", *_DIGITS) and stream.peek() in ("", "=", ".", ","):
            self._put(token, WORDS + "min")
        else:
            return False
        return True

    def _layout(self, token: Token) -> bool:
        """Deal with a command that places things on the page."""
        text, stream = token.text, self.stream
        if text in commands.DROPPED or text in ("\\hspace", "\\intertext", "\\shortintertext"):
            stream.skip("*")
            stream.argument()
            self._put(token, *[] if text in commands.DROPPED else ["\\quad" if text == "\\hspace" else "\\\\"])
        elif text in commands.DROPPED_WITH_OPTION:
            stream.optional()
        elif text in commands.ARROWS:
            stream.optional()
            stream.argument()
            self._put(token, commands.ARROWS[text])
        elif text in commands.PLAIN_TEX:
            name = [token.reading(part) for part in ("{", commands.PLAIN_TEX[text], "}")]
            stream.push([token.reading("\\begin"), *name, *stream.argument(), token.reading("\\end"), *name])
        elif text in ("\\begin", "\\end"):
            self._environment(token, stream.word().rstrip("*"))
        elif text == "\\\\":
            stream.skip("*")
            if stream.peek() == "[" and _LENGTH.match(self._ahead(7), 1):
                stream.optional()
            self.result.append(token)
        elif _SIZES.fullmatch(text) and stream:
            self._delimiter(text, stream.next())
        else:
            return False
        return True

    def _unwrap(self, token: Token, body: list[Token]) -> None:
        text, is_bold = spelt(body), token.text in ("\\mathbb", "\\mbb", "\\mathbbm", "\\mathds", "\\mathbf")
        if is_bold and text == "1" and self.stream.peek() in ("_", *_OPENING):
            body = [token.reading("\\indicator")]
        elif is_bold and text in ("N", "Z") and self._last() == "∈":
            body = [token.reading("\\integers")]
            if text == "N" and re.match(r"_(0|\{0\})", self._ahead(4)):
                self.stream.next()
                self.stream.argument()
        # A box or a colour may hold a part of one side, or a whole statement.
        is_statement = any(canonical(part.text) in SIGNS | {"&", "\\\\"} for part in body)
        is_part = any(part.text in ("+", "-") for part in body) and not is_statement and text[:1] not in "+-"
        if token.text in commands.BOLD and not is_statement:
            body = [part._replace(is_bold=True) for part in body]
        if self._last() in _TAKES_GROUP - {"}"} or (body[1:] and is_part):
            body = [token.reading("{"), *body, token.reading("}")]
        self.stream.push(body)

    def _text(self, token: Token, body: list[Token], upright: bool) -> None:
        dollars = [at for at, part in enumerate(body) if part.text in ("$", "\\(", "\\)")]
        in_event = self._last() in ("[", "\\{") or (
            self._last() == "(" and self._last(2) in ("P", "\\Pr", "E", "\\Prob")
        )
        if dollars[1:] and not in_event:  # formulas in the text come out of it
            opening, closing = [token.reading("\\text"), token.reading("{")], [token.reading("}"), token.reading("\\,")]
            ends = {at: opening if place % 2 else closing for place, at in enumerate(dollars[: len(dollars) // 2 * 2])}
            self.stream.push(
                [*opening, *(new for at, part in enumerate(body) for new in ends.get(at, [part])), closing[0]]
            )
            return
        text = re.sub(r"\\per\b", "/", spelt(body)).replace("\\_", "_")
        text = " ".join(re.sub(r"\\[,;:! ]|\\q?quad|~|\\text[a-z]*|[{}$\\]", " ", text).split())
        is_word = is_ideographic(text) or (text in ("h", "s") and self._last() in ("\\,", "/", *_DIGITS))
        is_mathematics = upright and any(part.text in ("_", "^") or part.text[1:] in GREEK for part in body)
        # The differential and Euler's number are set upright, often as text.
        upright |= (text == "d" and is_letter(self.stream.peek())) or (text, self.stream.peek()) == ("e", "^")
        if len(text) == 1 and not is_word and (upright or not text.islower() or self._last() in ("_", "{")):
            self.stream.push([token.reading(text)])
        elif is_mathematics and not re.match(r"\w+ ?\^ ?-1", text):
            self.stream.push(body)
        elif re.fullmatch("[A-Z]{2,5}", text):
            self._name(token, text)
        elif text:
            self._words(token._replace(end=max(token.end, body[-1].end)), text)

    def _delimiter(self, size: str, token: Token) -> None:
        text = canonical(token.text)
        if size.endswith("left"):
            self._lefts.append((len(self.result), text))
        start, opener = self._lefts.pop() if size.endswith("right") and self._lefts else (0, "")
        if (opener, text) == ("\\{", ".") and [part.text for part in self.result[start + 1 : start + 2]] == ["\\begin"]:
            self.result[start : start + 3] = [token.reading("\\begin"), token.reading("cases")]
        elif (opener, text) == (".", "|"):
            self.result.insert(start, token.reading("["))
            self._put(token, "]")
        elif text in ("|", "<", ">") and size.endswith(("left", "l", "right", "r")):
            self._put(token, "\\" + "lr"[size.endswith(("right", "r"))] + ("vert" if text == "|" else "angle"))
        elif text != "." and (opener, text) != (".", "\\}"):
            self.stream.push([token])

    def _environment(self, token: Token, name: str) -> None:
        if token.text == "\\end":
            if not self._environments or self._environments.pop():
                self.result.append(token)
            return
        if name in commands.ROWS and self._ahead(3) in ("[t]", "[b]", "[c]"):
            self.stream.optional()
        if name in ("array", "alignedat", "alignat"):
            self.stream.argument()
        is_kept = name not in commands.ROWS or self._last() == "\\{" or (name == "array" and self._last() in ("(", "["))
        self._environments.append(is_kept)
        if is_kept:
            self._put(token, "\\begin", "cases" if "cases" in name else "matrix")
