"""Plain text with one formula a line, `Lq = rho^2/(1-rho)`, as the tokens of the same formula in LaTeX."""

import re
from collections.abc import Iterator

from symqueue import limits
from symqueue.checker.parse.passages import Passage
from symqueue.checker.parse.signs import AND, FOR, FUNCTIONS, SIGNS, WHERE, canonical, depth_change, word_set
from symqueue.checker.parse.tokens import WORD, WORDS, Source, Stream, Token, directive, is_ideographic, letters
from symqueue.checker.parse.units import read_unit
from symqueue.notation.letters import GREEK

_TOKEN = re.compile(rf"\\[A-Za-z]+|\\.|\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|{WORD}|\*\*|!=(?<=\s!=)|~=|[^\s\0-\x1f]")
_COMMANDS = {name: name for name in (*GREEK, *FUNCTIONS, "sum", "prod", "int", "lim", "Var", "Pr", "Prob", "in")}
_COMMANDS |= {"inf": "infty", "infty": "infty", "infinity": "infty", "oo": "infty", "lam": "lambda", "var": "Var"}
_COMMANDS |= {"product": "prod", "integral": "int", "binom": "binomial", "choose": "binomial", "lamda": "lambda"}
_SIGNS = {"**": "^", "!=": "≠", "~=": "≈", "~": "≈"}
_GLUED = re.compile(r"([LWNT])([qQs])|(pi|[pP])([nkijcKNwbBWQ]|wait|block|loss|ab)|(lambda|lam)(eff|e)|(F)(Wq?)")
_SHORT_WORDS = FOR | WHERE | AND - set("eyi")
_SHORT_WORDS |= word_set("is so we of to be by as or at on it the let has get are")
_UNDERLINE = re.compile(r"[ \t]*([-=~])\1{2,}[ \t]*$", re.MULTILINE)
_LABEL = re.compile(r"\s*(?:[-*•>]\s+(?=[^\s\d])|\(?(?:\d{1,2}|[a-z])\)\s+(?![-+*/=^])|\d{1,2}\.\s+)?")
_BARE = re.compile(
    r"(?:[LW](?:_?[qs])?|(?:[Ppπ]|pi)(?:_?[0-9nKQBw]|[₀-₉ₙ])|(?:[EPpBC]|Var)[\[(][\w ,<>=≤≥]{1,12}[\])]"
    r"|[λμµρNTRQU]|rho|mu|lambda|[^\W\d]\w{1,11}(?= {0,4}= *[0-9]))"
    r" {0,4}[=≈] *+(?!(?!lambda|mu|rho)[^\W\d_λμµρ]{3})"
    r"(?:(?!\*\*|<[!/a-z]|\]\()[^$`\\|\3])+"
)
_PROGRAM = re.compile(r"""["`;]|==|<-|[a-z]\.[a-z]|[:{]\s*$|\b(?:def|return|import|print|lambda \w+:)""")
_IN_A_LISTING = re.compile(
    r"^\s*(?:[>$%#]|\[\d+\]|(?:In|Out) ?\[|(?:for|while|if|end|function|let|var|int|double|float)\b)"
    r"|[-+*/]=|\s--?[a-z]{2}|[$@]|://|\b[a-z]{3,}_[a-z]{4,}"
    r"|^\s*(\w+) *=(?:.*[^\w.])?\1(?![\w(])"  # x = x + 1
)
_HAS_ARITHMETIC = re.compile(r"[=≈] *(?:[^=,:]{0,80}[\w)!²] ?[-+−*/^×·] ?[\w(]|[^=,:]{0,80}[λμµρ](?! *=))")
_REMARK = re.compile(r"\s(?:#|//|<-+\s|--\s|←)")
_LONGEST_LINE = 300


def plain_passages(source: Source) -> Iterator[Passage]:
    for found in re.finditer(r"[^\n]*\n?", source.text):
        line, start = found[0].rstrip(), found.start()
        place = Token(line or " ", source, start, start + len(line))
        if (said := directive(line)) is not None:
            yield Passage("directive", place, said[1:])
        elif len(line) > limits.FORMULA_TOKENS:
            yield Passage(
                "problem", place, f"the line is longer than the limit of {limits.FORMULA_TOKENS:,} characters"
            )
        elif not line.strip(" =-_*#~"):
            yield Passage("paragraph", place)
        elif line.lstrip().startswith(("#", "%", "==")) or (
            "=" not in line and _UNDERLINE.match(source.text, found.end())
        ):
            yield Passage("heading", place, line.strip("#%= "), level=1)
        else:
            yield from line_passages(place)


def is_bare_formula(line: str, is_set_off: bool) -> bool:
    """Whether the line begins like `Lq = 0.8/0.2` and has no markup; or is set off as a display, and is no program."""
    return bool(_BARE.fullmatch(line)) or (is_set_off and "=" in line and not _PROGRAM.search(line))


def are_formulas(lines: list[str]) -> bool:
    """Whether the lines of a code fence are formulas, and not a program or the list of numbers that one printed."""
    if any(" <- " in line for line in lines):
        return False
    codes = [_REMARK.split(line)[0] for line in lines]
    if any(len(code) > _LONGEST_LINE or _PROGRAM.search(code) or _IN_A_LISTING.search(code) for code in codes):
        return False
    return any(_HAS_ARITHMETIC.search(code) for code in codes)


def line_passages(line: Token) -> Iterator[Passage]:
    """A line's formulas, and the words around them."""
    label = _LABEL.match(line.text)
    text = _REMARK.split(line.text)[0]
    tokens = _tokens(line, text, label.end() if label else 0)
    runs = _runs(tokens)
    is_formula = [any(canonical(_SIGNS.get(token.text, token.text)) in SIGNS for token in run) for run in runs]
    if not any(is_formula):
        if len(runs) == 1 and tokens[0].text in ("+", "*"):
            yield Passage("display", line, tokens=tuple(plain_formula(tokens)))
        else:
            is_title = len(text.split()) <= 8 and re.search(r"M[/|][MGD][/|]", text) and not text.endswith(".")
            yield Passage("heading" if is_title else "prose", line, text, level=1)
        return
    words: list[Token] = []
    for run, formula in zip([*runs, []], [*is_formula, True], strict=True):
        if not formula:
            words += run
            continue
        if words:
            yield Passage("prose", words[0], line.text[words[0].start - line.start : words[-1].end - line.start])
        if run:
            opens = run is runs[0] or (bool(words) and words[-1].text == ":")
            yield Passage("display" if opens else "inline", run[0], tokens=tuple(plain_formula(run)))
        words = []


def _runs(tokens: list[Token]) -> list[list[Token]]:
    """The line, cut before and after each word of prose that stands outside all brackets."""
    runs: list[list[Token]] = [[]]
    depth = 0
    for at, token in enumerate(tokens):
        is_label = token.text == ":" and not any(part.text in SIGNS for part in (*runs[-1][-40:], *tokens[at : at + 2]))
        if depth <= 0 and (token.text in ")]" or is_label or _is_apart(tokens, at)):
            runs += [[token], []]
        else:
            depth += depth_change(token.text)
            runs[-1].append(token)
    return [run for run in runs if run]


def _is_apart(tokens: list[Token], at: int) -> bool:
    """Whether the token is a word of prose, or the bracket before one; and not a name or a unit."""
    token, before = tokens[at], tokens[at - 1].text if at else " "
    after = [*(other.text for other in tokens[at + 1 : at + 4]), ""]
    if token.text in "([":
        return token.spaced and _is_prose(after[0]) and before not in "=+-*/"
    if token.text == "a" and _is_prose(before) and after[0].isalpha() and tokens[at + 1].spaced:
        return before.lower() in ("is", "has", "with", "get", "gives")  # the article
    is_name = before in "_/*=+-^" or after[0] in ("=", "_", "*", "^")
    is_unit = (before[0].isdecimal() or before == "per") and read_unit(" ".join([token.text, *after]))
    return _is_prose(token.text) and not is_name and not is_unit and not (token.text == "per" and read_unit(after[0]))


def _is_known(word: str) -> bool:
    return word in _COMMANDS or word.lower() in _COMMANDS or bool(_GLUED.fullmatch(word) or _greek_product(word))


def _is_prose(word: str) -> bool:
    is_long = len(word) > 3 or (len(word) > 1 and word.lower() in _SHORT_WORDS)
    return is_ideographic(word) or (word.isalpha() and is_long and not _is_known(word))


def _greek_product(word: str) -> list[str]:
    """The factors of `cmu` or `nlambda`."""
    found = re.fullmatch(r"([cnksmNK])(mu|rho|lambda|theta)", word)
    return [found[1], f"\\{found[2]}"] if found else []


def plain_tokens(source: Source) -> list[Token]:
    """The whole text as one formula."""
    return plain_formula(_tokens(Token(source.text, source, 0, len(source.text)), source.text, 0))


def _tokens(line: Token, text: str, start: int) -> list[Token]:
    return [
        Token(
            found[0],
            line.source,
            line.start + found.start(),
            line.start + found.end(),
            text[found.start() - 1].isspace(),
        )
        for found in _TOKEN.finditer(text, start)
    ]


def plain_formula(tokens: list[Token]) -> list[Token]:
    stream = Stream(tokens)
    result: list[Token] = []
    closers: list[str] = []  # what each open bracket must be closed with
    while stream:
        token = stream.next()
        text = _SIGNS.get(token.text, token.text)
        glued = bool(result) and not token.spaced
        if text in ("^", "_") and stream and stream.peek() != "{":
            result += [token.reading(text), token.reading("{")]
            if stream.peek() == "(":
                stream.next()
                closers.append("}")
            else:
                result += [*_script(stream, text), token.reading("}")]
        elif text in ("(", ")"):
            closers += [")"] * (text == "(")
            result.append(token.reading(closers.pop() if text == ")" and closers else text))
        elif (
            (text.isdecimal() or (text in ("eff", "lost", "e") and result and result[-1].text == "λ"))
            and glued
            and result[-1].text.lstrip("\\") in ("p", "P", "pi", "π", "T", "mu", "μ", "lambda", "λ")
        ):
            result += map(token.reading, ("_", "{", *text, "}"))
        elif (
            token.spaced
            and result
            and result[-1].text.isdecimal()
            and re.fullmatch("[a-z]{3}", text)
            and not _is_known(text)
        ):
            result.append(token.reading(WORDS + text))  # a unit, or what is counted
        else:
            result += _spelt(token.reading(text), stream.peek())
    return result


def _script(stream: Stream, mark: str) -> list[Token]:
    sign = [stream.next()] if stream.peek() in ("-", "−") and len(stream) > 1 else []
    token = stream.next()
    if mark == "_" and token.text.isalpha() and token.text not in _COMMANDS:
        return letters(token)
    return sign + _spelt(token, "")


def _spelt(token: Token, following: str) -> list[Token]:
    text = token.text
    if text[0].isdecimal():
        return [token.reading(digit)._replace(spaced=token.spaced and not at) for at, digit in enumerate(text)]
    if not text.isalpha() or len(text) == 1:
        return [token]
    command = _COMMANDS.get(text if text in ("Delta", "Gamma", "Var", "Pr", "Prob") else text.lower())
    if not command and (glued := _GLUED.fullmatch(text)):
        base, label = (part for part in glued.groups() if part)
        return [*_spelt(token.reading(base), ""), *map(token.reading, ("_", "{", *label, "}"))]
    if command and (command != "min" or following == "("):
        return [token.reading(f"\\{command}")]
    if product := _greek_product(text):
        return list(map(token.reading, product))
    return [token.reading(WORDS + text)] if _is_prose(text) or read_unit(text) else letters(token)
