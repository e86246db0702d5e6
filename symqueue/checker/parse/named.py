"""The grammar of names: their accents, scripts and arguments, and E[...], Var(...) and P(...)."""

import re
from itertools import takewhile
from typing import TYPE_CHECKING

from symqueue.checker.parse.conditions import read_condition, split_at
from symqueue.checker.parse.signs import SIGNS, is_letter
from symqueue.checker.parse.tokens import WORDS, Token, spelt
from symqueue.notation.letters import GREEK
from symqueue.oracles.tree import Node, Undecided, bind, function, name

if TYPE_CHECKING:
    from symqueue.checker.parse.parser import Parser

BRACKETS = ("(", "[", "\\{")
ACCENTS = ("\\bar", "\\hat", "\\tilde", "\\dot")
_FUNCTION_LETTERS = {"p", "P", "pi", "Pi", "F", "f", "g", "h", "o", "O", "Gamma", "phi", "psi"}
_SOMETIMES_FUNCTIONS = {"A", "B", "C", "G", "H", "T"}  # also the usual letters for constants
_MARKED_FUNCTION = re.compile(r"bar [FGH]|(?:hat|tilde) [A-Zfgh]|[A-Zfgh]\*")  # a tail or a transform
_OF_SETS = {"\\cap", "\\cup", "\\mid"}
_NUMBERED = re.compile(r"\((\d+|\\infty)\)")  # p^{(2)} is a name of its own
_SHIFTED_INDEX = re.compile(r"[nkij][-+]\d")


def read_name(parser: "Parser") -> Node:
    stream, first = parser.stream, parser.stream.next()
    primes = int(first.text == "\\dot")
    node, written = Node("name", first.text.lstrip("\\")), first.text
    if first.text in ACCENTS:
        inner = parser.argument()
        node, written = parser.part(inner), f"{first.text}{{{spelt(inner)}}}"
        if node.kind != "name" and first.text == "\\bar":
            return Node("mean", args=(node,))
        if node.kind != "name":
            raise Undecided(f"cannot read {first.text} over more than a letter")
        node = node if primes else Node("name", f"{first.text[1:]} {node.text}", node.args, node.label)
    elif first.text + stream.peek() in ("\\Deltat", "\\Deltax", "\\deltat"):
        letter = stream.next().text
        node, written = Node("name", f"Delta {letter}"), f"{first.text} {letter}"
    exponent = None
    while True:
        if stream.peek() == "_" and not node.label:
            stream.next()
            below = [*_digits(parser)] or parser.script()
            node, written = _subscripted(parser, node, below), f"{written}_{{{spelt(below)}}}"
        elif stream.skip("'"):
            primes += 1
        elif stream.peek() == "^" and exponent is None:
            stream.next()
            above = parser.script()
            if {token.text for token in above} == {"'"}:
                primes += len(above)
            elif spelt(above) in ("*", "\\star"):
                node, written = Node("name", node.text + "*", node.args, node.label), written + "^*"
            elif _NUMBERED.fullmatch(mark := spelt(above)) and (node.text in _FUNCTION_LETTERS or node.text.isupper()):
                node = Node("name", f"{node.text}^{mark}", node.args, node.label)
                stem, bar, rest = written.partition("_")
                written = f"{stem}^{{{mark}}}{bar}{rest}"
            else:
                exponent = above
        else:
            break
    if node.text == "C" and exponent and len(node.args) == 1 and (found := _combinations(node.args[0], exponent)):
        return found
    node = Node("name", node.text, node.args, node.label, written)
    arguments = _arguments(parser, node, primes) if exponent is None else None
    if primes and arguments and len(arguments) == 1 and primes < 5:
        call = Node("call", args=(node, Node("name", "'")))
        for order in range(primes):
            call = bind("derivative", "'", call, arguments[0] if order == primes - 1 else Node("name", "'"))
        return call
    if primes:
        node = Node("name", node.text + "'" * primes, node.args, node.label, written + "'" * primes)
    if arguments:
        return Node("call", args=(node, *arguments))
    if exponent is None:
        return node
    _check_is_power(parser, node, exponent)
    return parser.raised(node, exponent)


def _check_is_power(parser: "Parser", node: Node, exponent: list[Token]) -> None:
    """Refuse p_{ij}^{(n)} and F^c(x), whose superscripts may count steps or name another function."""
    stream = parser.stream
    is_function = node.text in _FUNCTION_LETTERS and node.key != "p"
    is_bracketed = bool(exponent) and (exponent[0].text, exponent[-1].text) == ("(", ")")
    is_bracketed = is_bracketed and sum(token.text == "(" for token in exponent) == 1
    is_called = stream.peek() == "(" and is_letter(stream.peek(1)) and stream.peek(2) in (")", ",")
    if (is_function and is_called) or (is_bracketed and (is_function or node.text.isupper())):
        raise Undecided(f"cannot tell whether the superscript of {node.written} is a power")


def _combinations(below: Node, above: list[Token]) -> Node | None:
    """C_N^n or C^N_n, which are told apart by the capital."""
    letters = sorted((below.text if below.is_letter else "", spelt(above)))
    if letters[0] in ("K", "M", "N", "m") and letters[1] in ("n", "k", "i", "j"):
        return function("binomial", *map(name, letters))
    return None


def _digits(parser: "Parser") -> list[Token]:
    """The digits of a subscript with no braces. p_10 can only mean p_{10}, but p_22μ is p_2 2μ, as TeX sets it."""
    stream, count = parser.stream, 0
    while stream.peek(count).isdecimal() and not (count and stream.token(count).spaced):
        count += 1
    following = stream.peek(count + (stream.peek(count) == "\\,"))
    is_coefficient = count > 1 and stream.peek(1) not in "01" and (is_letter(following) or following == "\\frac")
    is_decimal = count > 1 and following == "." and stream.peek(count + 1).isdecimal()
    return [stream.next() for _ in range(1 if is_coefficient or is_decimal else count)]


def _subscripted(parser: "Parser", node: Node, below: list[Token]) -> Node:
    label = "".join(token.text.lstrip('"\\') for token in below if token.text not in ("{", "}", "\\,"))
    try:
        index = parser.part(below)
    except Undecided:
        return Node("name", node.text, (), label)
    return Node("name", node.text, index.args if index.kind == "list" else (index,), label)


def _arguments(parser: "Parser", node: Node, primes: int) -> tuple[Node, ...] | None:
    """What the name is called with; None if the bracket after it is a factor, as in λ(N - n)."""
    stream = parser.stream
    if stream.peek() == "[" and stream.peek(2) == "]" and (is_letter(stream.peek(1)) or stream.peek(1).isdecimal()):
        return (parser.part(parser.enclosed()),)  # W_S[t]
    if stream.peek() != "(" and not (stream.peek() in BRACKETS and node.key in ("P", "p")):
        return None
    opener, inner = stream.token(), parser.enclosed()
    texts = [token.text for token in inner]
    has_greek = any(text[1:] in GREEK for text in texts)
    is_call = (
        bool(primes)
        or len(split_at(inner, ",", ";")) > 1
        or (len(texts) == 1 and is_letter(texts[0]))
        or (texts[:2] == ["t", "+"] and node.text not in ("lambda", "mu"))
        or (texts == ["0"] and node.text not in ("lambda", "mu", "rho"))
        or (node.key in _FUNCTION_LETTERS and node.written not in texts and not (node.key == "p" and has_greek))
        or (node.key in _SOMETIMES_FUNCTIONS and not has_greek)
        or (
            node.key in ("lambda", "mu")
            and _SHIFTED_INDEX.fullmatch("".join(texts))
            and stream.peek() not in ("^", "!")
        )
        or (node.text in ("F", "f") and bool(node.label))
        or _MARKED_FUNCTION.fullmatch(node.text)
        or (node.text in ("B", "E") and bool(node.label) and not set(texts) & {"+", "-"})
    )
    if not is_call:
        stream.push([opener, *inner, opener.reading(")")])
        return None
    return tuple(map(parser.part, split_at(inner, ",", ";")))


def moment(parser: "Parser") -> Node | None:
    """E[...], V[...] or P(...), if that is what this letter begins."""
    stream = parser.stream
    letter, following = stream.peek(), stream.peek(1 + (stream.peek(1) == "\\,"))
    if (
        letter == "E"
        and following == "("
        and "," in takewhile(lambda text: text not in "()", map(stream.peek, range(2, 8)))
    ):
        return None  # E(c, a)
    squared = letter == "E" and [stream.peek(ahead) for ahead in (1, 2)] == ["^", "2"] and stream.peek(3) in BRACKETS
    if (
        (letter in ("E", "V") and following in BRACKETS)
        or squared
        or (letter == "E" and following.isupper() and len(following) == 1)
    ):
        token = stream.next()
        for _ in range(2 * squared):
            stream.next()
        node = expectation(parser, token)
        return node**2 if squared else node
    if letter in ("P", "p") and following in BRACKETS:
        token = stream.next()
        stream.skip("\\,")
        opener, inner = stream.token(), parser.enclosed()
        if re.fullmatch("[Aa]b", spelt(inner)):
            inner = [inner[0].reading(WORDS + "ab")]
        is_event = any(part.text in SIGNS | _OF_SETS or part.is_words for part in inner)
        is_event = is_event or len(split_at(inner, "|")) == 2
        stream.push([*[token] * (not is_event), opener.reading("("), *inner, opener.reading(")")])
        return expectation(parser, token) if is_event else None
    return None


def expectation(parser: "Parser", token: Token) -> Node:
    kind = {"E": "mean", "V": "variance", "v": "variance"}.get(token.text.lstrip("\\")[0], "probability")
    parser.stream.skip("\\,")
    if parser.stream.peek() not in (*BRACKETS, "{"):
        parser.depth += 1
        return Node(
            kind, args=(read_name(parser) if is_letter(parser.stream.peek()) else parser.part(parser.argument()),)
        )
    inner = parser.enclosed()
    parts = split_at(inner, "|", "\\mid")
    return Node(kind, args=tuple(event(parser, part) for part in (parts if len(parts) == 2 else [inner])))


def event(parser: "Parser", tokens: list[Token]) -> Node:
    """What stands in E[...] or P(...): a formula, a condition, or else words."""
    has_sign = any(token.text in SIGNS for token in tokens)
    if has_sign or not any(
        token.is_words and before.text not in ("_", "{")
        for before, token in zip([*tokens[-1:], *tokens], tokens, strict=False)
    ):
        try:
            return read_condition(parser, tokens) if has_sign else parser.part(tokens)
        except Undecided:
            pass
    return Node("words", " ".join(token.text.lstrip('"\\') for token in tokens if token.text != "\\,"))
