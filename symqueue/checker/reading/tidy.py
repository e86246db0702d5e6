"""A formula's tokens with all that carries no meaning taken out, and one spelling for each sign."""

import re
import unicodedata
from collections.abc import Sequence

from symqueue.checker.reading.numerals import read_numerals
from symqueue.checker.reading.signs import FOR, FUNCTIONS, WHERE, canonical
from symqueue.checker.reading.tokens import WORDS, Stream, Token, letters, spelt
from symqueue.notation.letters import GREEK

_IGNORED = set(
    r"\nonumber \notag \displaystyle \textstyle \scriptstyle \limits \nolimits \! \relax \rm \bf \it \sf \cal \tt \qed "
    r"\qedhere \allowbreak \hline \small \large \Large \footnotesize \normalsize \checkmark \blacksquare \square \pause "
    r"\mathstrut \strut \protect \xspace \displaybreak \negthinspace \boldmath \middle ` ✓".split()
)
_DROPPED = set(r"\label \tag \phantom \hphantom \vphantom \color \vspace \eqref \ref \cref \footnote \mspace".split())
_UNWRAPPED = set(
    r"\boxed \fbox \Aboxed \mathbf \mathbb \mathsf \mathcal \mathscr \mathfrak \mathit \mathtt \boldsymbol \bm \pmb "
    r"\mathnormal \mathop \mathrel \mathbin \mathord \ensuremath \underline \smash \mathclap \mathllap \mathrlap "
    r"\lefteqn \cancel \bcancel \xcancel \num \mathbbm \mathds \Bbb \vec \shoveleft \shoveright \substack".split()
)
_SECOND_ONLY = set(r"\textcolor \colorbox \overset \stackrel \underset \cancelto \class \style".split())
_TEXTS = set(r"\text \textrm \textit \textbf \textsf \texttt \textnormal \textup \mbox \hbox \emph \si \unit".split())
_OVERLAYS = {"\\onslide", "\\only", "\\uncover", "\\visible", "\\alert", "\\action", "\\structure"}
_PLAIN_TEX = {"\\eqalign": "aligned", "\\eqalignno": "aligned", "\\displaylines": "gathered", "\\cases": "cases"}
_SIZES = re.compile(r"\\(left|right|mleft|mright|[bB]igg?[lrm]?)")
_ROWS = {"aligned", "split", "gathered", "alignedat", "align", "alignat", "gather", "equation", "eqnarray", "multline"}
_ROWS |= {"multlined", "array"}
_PAIRS = {("<", "="): "≤", (">", "="): "≥", (":", "="): "≔", ("=", ":"): "≕", ("=", "="): "=", ("\\not", "="): "≠"}
_PAIRS |= {("=", ">"): "⇒", ("-", ">"): "→", ("≤", ">"): "⇒", (">", ">"): "\\gg", ("<", "<"): "\\ll"}
_OPERATORS = FUNCTIONS | {"Var", "var", "Pr", "Prob", "lim", "Cov"}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵏᶜᴷᴺʲ", "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖᵢⱼₛₑ"
_GLUED = re.compile(r"[LW][qs]")


def tidy(tokens: Sequence[Token], decimal_comma: bool) -> list[Token]:
    return read_numerals(_Tidier(tokens).run(), decimal_comma)


class _Tidier:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.stream = Stream(tokens)
        self.result: list[Token] = []
        self._lefts: list[int] = []  # where each open \left stands in the result; negative for \left.
        self._environments: list[bool] = []  # whether each open environment left a \begin in the result

    def run(self) -> list[Token]:
        while self.stream:
            token = self.stream.next()
            token = token.reading(canonical(token.text))
            if token.text[0] == "\\":
                self._command(token)
            elif token.text[0] in _RAISED + _LOWERED:
                self._script(token)
            elif token.text.isalpha() and len(token.text) > 1:
                self._word(token)
            else:
                self._character(token)
        return self.result

    def _put(self, token: Token, *texts: str) -> None:
        self.result += [token.reading(text) for text in texts]

    def _last(self, back: int = 1) -> str:
        return self.result[-back].text if len(self.result) >= back else ""

    def _character(self, token: Token) -> None:
        text, stream = token.text, self.stream
        if text in _IGNORED or text in ("$", "$$"):
            return
        if text == "_" and (ahead := "".join(map(stream.peek, range(8))).replace("{", "").replace("}", "")):
            if re.match(r"\dF_\d", ahead):
                while stream.peek() not in ("(", "\\left", "\\bigl", "\\biggl", ""):
                    stream.next()
                self._put(token, "\\hyper")
                return
            if ahead.startswith(("__", "\\_\\_")):
                while stream.skip("_", "\\_"):
                    pass
                self._put(token, "\\blank")
                return
        if text == "{" and stream.peek() == "}" and self._last() not in ("^", "_"):
            stream.next()
        elif (
            text == "{"
            and stream.peek(1) == "}"
            and canonical(stream.peek()) in ("=", "+", "-")
            and self._last() not in ("^", "_")
        ):
            stream.push(stream.until("}"))
        elif text == "{" and stream.peek() == "\\rm":
            stream.next()
            self._text(token, stream.until("}"), upright=True)
        elif text == "." and stream.peek() == ".":
            while stream.skip("."):
                pass
            self._put(token, "…")
        elif text == "*" and self._last() == "*" and self._last(2) == "*":
            self.result[-2:] = [token.reading("…")]
        elif (self._last(), text) in _PAIRS and not token.spaced:
            first = self.result.pop()
            self.result.append(first._replace(text=_PAIRS[first.text, text], end=token.end))
        else:
            self.result.append(token)

    def _word(self, token: Token) -> None:
        """Letters typed side by side are a product, unless they spell a word."""
        text = token.text
        in_script = self._last() in ("_", "^") or (self._last() == "{" and self._last(2) == "_")
        if in_script and text not in GREEK:
            if self._last() == "_" and len(text) > 2 and text.islower() and text[0] not in "nkijcq":
                self._put(token, WORDS + text)  # P_wait, with its braces forgotten
            else:
                self.result += letters(token)
        elif text in GREEK:
            self._put(token, f"\\{text}")
        elif _GLUED.fullmatch(text):
            self._put(token, text[0], "_", text[1])
        elif text in _OPERATORS or text in FOR | WHERE | {"and", "or", "hr"} or len(text) > 3 or not text.isascii():
            self._words(token, text)
        else:
            self.result += letters(token)

    def _words(self, token: Token, text: str) -> None:
        if text in _OPERATORS and (
            text != "min" or canonical(self.stream.peek()) in ("(", "\\{", "\\left", "[", "\\bigl")
        ):
            self._put(token, f"\\{text}")
        elif self.result and self.result[-1].is_words and self._last(2) not in ("_", "^"):
            self.result[-1] = self.result[-1]._replace(text=f"{self._last()} {text}", end=token.end)
        else:
            self._put(token, WORDS + text)

    def _script(self, token: Token) -> None:
        alphabet = _RAISED if token.text in _RAISED else _LOWERED
        run = token.text
        while self.stream.peek() and self.stream.peek() in alphabet:
            run += self.stream.next().text
        plain = map(canonical, unicodedata.normalize("NFKC", run))
        self._put(token._replace(spaced=False), "^" if alphabet is _RAISED else "_", "{", *plain, "}")

    def _command(self, token: Token) -> None:
        text, stream = token.text, self.stream
        if text in _IGNORED:
            return
        if text in _OVERLAYS:
            if stream.skip("<"):
                stream.until(">")
            if stream.peek() == "{":
                self._unwrap(token, stream.argument(), "")
        elif text in _PLAIN_TEX:
            body = [token.reading(part) for part in ("\\begin", "{", _PLAIN_TEX[text], "}")] + stream.argument()
            stream.push(body + [token.reading(part) for part in ("\\end", "{", _PLAIN_TEX[text], "}")])
        elif text == "\\rule" or (
            text == "\\underline" and stream.peek(1) in ("\\hspace", "\\phantom", "\\quad", "\\qquad")
        ):
            for _ in range(1 + (text == "\\rule")):
                stream.argument()
            self._put(token, "\\blank")
        elif text in _DROPPED or text == "\\hspace":
            stream.skip("*")
            stream.argument()
            self._put(token, *["\\quad"] * (text == "\\hspace"))
        elif text in _UNWRAPPED or text in _SECOND_ONLY:
            note = spelt(stream.argument()) if text in _SECOND_ONLY else ""
            self._unwrap(token, stream.argument(), note)
        elif text in ("\\underbrace", "\\overbrace"):
            body = stream.argument()
            if stream.skip("_", "^"):
                stream.argument()
            stream.push([token.reading("{"), *body, token.reading("}")])
        elif text in _TEXTS or text in ("\\mathrm", "\\operatorname"):
            stream.skip("*")
            self._text(token, stream.argument(), upright=text not in _TEXTS)
        elif text in ("\\intertext", "\\shortintertext"):
            stream.argument()
            self._put(token, "\\\\")
        elif text in ("\\SI", "\\qty"):
            stream.push([*stream.argument(), token.reading("\\si")])
        elif text in ("\\xrightarrow", "\\xRightarrow", "\\xlongequal"):
            stream.optional()
            stream.argument()
            self._put(token, "=" if text == "\\xlongequal" else "⇒")
        elif _SIZES.fullmatch(text):
            self._delimiter(token)
        elif text in ("\\begin", "\\end"):
            self._environment(token, stream.word().rstrip("*"))
        elif text == "\\\\":
            stream.skip("*")
            if stream.peek() == "[" and re.match(
                r"[-.\d]+(pt|e[mx]|[cm]m|in)|\\jot", "".join(map(stream.peek, range(1, 7)))
            ):
                stream.optional()
            self.result.append(token)
        elif text == "\\min" and self._last() in ("\\,", *"0123456789") and stream.peek() in ("", "=", ".", ","):
            self._put(token, WORDS + "min")
        else:
            self.result.append(token)

    def _unwrap(self, token: Token, body: list[Token], note: str) -> None:
        if spelt(body) == "=" and re.search(r"def|Delta|triangle", note):
            body = [body[0].reading("≔")]
        elif (
            spelt(body) == "1"
            and token.text in ("\\mathbb", "\\mathbbm", "\\mathds", "\\mathbf")
            and self.stream.peek() in ("_", "\\{", "[", "(", "\\left")
        ):
            body = [token.reading("\\indicator")]
        elif token.text == "\\mathbb" and spelt(body) in ("N", "Z") and self._last() == "∈":
            body = [token.reading("\\integers")]
        if self._last() in ("^", "_", "\\frac", "\\bar", "\\hat", "\\tilde") or (
            len(body) > 1 and self._is_factor(body)
        ):
            body = [token.reading("{"), *body, token.reading("}")]
        self.stream.push(body)

    def _is_factor(self, body: list[Token]) -> bool:
        """Whether a box or colour holds a part of one side, and not a whole statement."""
        return (
            not any(canonical(part.text) in ("=", "≈", "≤", "≥", "<", ">", "&", "\\\\") for part in body)
            and canonical(body[0].text) not in "+-"
        )

    def _text(self, token: Token, body: list[Token], upright: bool) -> None:
        dollars = [at for at, part in enumerate(body) if part.text in ("$", "\\(", "\\)")]
        if len(dollars) > 1 and not self._in_brackets():
            first, second = dollars[:2]
            rest = [token, token.reading("{"), *body[second + 1 :], token.reading("}")]
            self.stream.push([token.reading("\\,"), *body[first + 1 : second], *rest])
            body = body[:first]
        text = re.sub(r"\\per\b", "/", spelt(body)).replace("\\_", "_")
        text = " ".join(re.sub(r"\\[,;:! ]|\\q?quad|~|\\text[a-z]*|[{}$\\]", " ", text).split())
        after_number = self._last() in ("\\,", "/", *"0123456789") and text in ("h", "s")
        if len(text) == 1 and not after_number and (upright or not text.islower() or self._last() in ("_", "{")):
            self.stream.push([token.reading(text)])
        elif (
            upright
            and any(part.text in ("_", "^") or part.text[1:] in GREEK for part in body)
            and not re.match(r"\w+ ?\^ ?-1", text)
        ):
            self.stream.push(body)
        elif text:
            self._words(token._replace(end=max(token.end, body[-1].end)), text)

    def _in_brackets(self) -> bool:
        return self._last() in ("[", "\\{") or (self._last() == "(" and self._last(2) in ("P", "\\Pr", "E", "\\Prob"))

    def _delimiter(self, size: Token) -> None:
        if not self.stream:
            return
        token = self.stream.next()
        text = canonical(token.text)
        opens, closes = size.text.endswith(("left", "l")), size.text.endswith(("right", "r"))
        if size.text.endswith("left"):
            self._lefts.append(-1 - len(self.result) if text == "." else len(self.result))
        left = self._lefts.pop() if size.text.endswith("right") and self._lefts else None
        if (
            text == "."
            and left is not None
            and [part.text for part in self.result[left : left + 2]] == ["\\{", "\\begin"]
        ):
            self.result[left : left + 3] = [token.reading("\\begin"), token.reading("cases")]
        elif text in ("|", "\\}") and left is not None and left < 0 and (text == "|" or self._last() == "\\end"):
            if text == "|":
                self.result.insert(-1 - left, token.reading("["))
                self._put(token, "]")
        elif text in ("|", "<", ">") and (opens or closes):
            self._put(token, "\\" + "lr"[closes] + ("vert" if text == "|" else "angle"))
        elif text != ".":
            self.stream.push([token])

    def _environment(self, token: Token, name: str) -> None:
        if token.text == "\\end":
            self._put(token, *["\\end"] * (self._environments.pop() if self._environments else True))
            return
        if name in _ROWS and self.stream.peek(1) in ("t", "b", "c") and self.stream.peek(2) == "]":
            self.stream.optional()
        if name in ("array", "alignedat", "alignat"):
            self.stream.argument()
        kept = name not in _ROWS or self._last() == "\\{" or (name == "array" and self._last() in ("(", "["))
        self._environments.append(kept)
        if kept:
            self._put(token, "\\begin", "cases" if "cases" in name else "matrix")
