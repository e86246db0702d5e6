"""The grammar of operands: numbers, brackets, fractions and functions."""

from collections.abc import Callable
from itertools import takewhile
from typing import TYPE_CHECKING

from symqueue import limits
from symqueue.checker.parse.conditions import read_cases, read_condition, rows_of, split_at
from symqueue.checker.parse.named import ACCENTS, BRACKETS, event, expectation, moment, read_name
from symqueue.checker.parse.operators import integral, limit, series
from symqueue.checker.parse.signs import CLOSERS, FUNCTIONS, SIGNS, is_letter
from symqueue.checker.parse.tokens import Token, spelt
from symqueue.oracles.tree import (
    DOTS,
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Node,
    Undecided,
    bind,
    cases,
    function,
    joined,
    name,
    number,
)

if TYPE_CHECKING:
    from symqueue.checker.parse.parser import Parser


def operand(parser: "Parser") -> Node:
    stream, text = parser.stream, parser.stream.peek()
    if text in ("1", "I", "\\chi") and _holds_condition(parser):
        return _indicator(parser, stream.next())
    if text.isdecimal() or (text == "." and stream.peek(1).isdecimal()):
        return _number(parser)
    if text in BRACKETS or text == "{":
        return _group(parser)
    if text in ("\\Pi", "\\Sigma") and stream.peek(1) == "_" and stream.peek(2) == "{" and stream.peek(4) in SIGNS:
        return series(parser, stream.next().reading("\\prod" if text == "\\Pi" else "\\sum"))
    if is_letter(text) or text in ACCENTS:
        return moment(parser) or read_name(parser)
    if text in _ENCLOSING:
        return _ENCLOSING[text](parser)
    if text in _COMMANDS:
        return _COMMANDS[text](parser, stream.next())
    if text[1:] in FUNCTIONS and text[0] == "\\":
        return _function(parser, stream.next())
    if stream and stream.token().is_words:
        words = Node("words", stream.next().text[1:])
        return words.with_args(event(parser, parser.enclosed())) if stream.peek() in ("(", "[") else words
    raise parser.unexpected()


def _number(parser: "Parser") -> Node:
    stream = parser.stream

    def digits() -> str:
        found = ""
        while stream.peek().isdecimal():  # TeX ignores the spaces of 0 . 1 2 8
            found += str(int(stream.next().text))
        return found

    text = digits()
    if stream.peek() == "." and (stream.peek(1).isdecimal() or stream.peek(1) == "\\bar"):
        stream.next()
        text = f"{text or 0}.{digits()}"
    if len(text) > limits.NUMBER_DIGITS:
        raise Undecided(f"a number is longer than the limit of {limits.NUMBER_DIGITS:,} digits")
    if "." in text and stream.peek() == "\\bar" and (stream.peek(1) + stream.peek(2)).lstrip("{")[:1].isdecimal():
        stream.next()
        period = spelt(parser.argument())
        if not (period.isascii() and period.isdecimal() and len(period) < 20):
            raise Undecided("cannot read the repeating digits")
        whole, _, fixed = text.partition(".")
        return number(int(whole + fixed + period) - int(whole + fixed)) / number("9" * len(period) + "0" * len(fixed))
    signed = stream.peek(1) in ("-", "+")
    if (
        stream.peek() in ("e", "E")
        and stream.peek(1 + signed).isdecimal()
        and not stream.token().spaced
        and not stream.token(1).spaced
    ):
        stream.next()
        sign, exponent = stream.next().text if signed else "", digits()
        if len(exponent) > 4 or int(exponent) > limits.EXPONENT:
            raise Undecided(f"the exponent of a number is past the limit of {limits.EXPONENT:,}")
        text += f"e{sign}{exponent}"
    return Node("number", text, label="…" * ("." in text and stream.skip("…")))


def _group(parser: "Parser") -> Node:
    opener, inner = parser.stream.peek(), parser.enclosed()
    node = parser.part(inner)
    if opener == "{" and node.kind == "name" and not node.label and parser.stream.peek() in ("_", "("):
        parser.stream.push(inner)
        return operand(parser)
    # One part in brackets stays one part, so that dots can tell (a b) c from a b c.
    return Node("add", args=(node,)) if node.kind in ("number", "mul") and opener != "{" else node


def _fraction(parser: "Parser", _: Token) -> Node:
    top, bottom = parser.part(parser.argument()), parser.part(parser.argument())
    return parser.derivative(top, bottom, []) or top / bottom


def _binomial(parser: "Parser", _: Token) -> Node:
    return function("binomial", parser.part(parser.argument()), parser.part(parser.argument()))


def _hypergeometric(parser: "Parser", _: Token) -> Node:
    """pFq(a; b; z) as its series."""
    parts = [parser.part(part) for part in split_at(parser.enclosed(), ";")] if parser.stream else []
    if len(parts) != 3:
        raise Undecided("a hypergeometric function needs three groups of arguments, parted by semicolons")
    step = name("step")
    above, below = ([one + step for one in (part.args if part.kind == "list" else (part,))] for part in parts[:2])
    ratio = joined("mul", [*above, parts[2]]) / joined("mul", [*below, step + 1])
    return bind("sum", "term", bind("product", "step", ratio, 0, name("term") - 1), 0, INFINITY)


def _root(parser: "Parser", _: Token) -> Node:
    degree = parser.part(parser.enclosed()) if parser.stream.peek() == "[" else number(2)
    return parser.part(parser.enclosed() if parser.stream.peek() == "(" else parser.argument()) ** (ONE / degree)


def _function(parser: "Parser", token: Token) -> Node:
    stream, which = parser.stream, token.text[1:]
    base = parser.part(parser.script()) if which == "log" and stream.skip("_") else None
    stream.skip("\\,")
    if which == "exp" and stream.skip("^"):  # for e^x
        argument = parser.part(parser.script())
    elif stream.peek() in (*BRACKETS, "{") or which not in ("exp", "ln", "log"):
        argument = parser.part(parser.enclosed() if stream.peek() in BRACKETS else parser.argument())
    else:
        argument = _single_factor(parser)
    arguments = argument.args if argument.kind == "list" else (argument,)
    if len(arguments) != {"binomial": 2}.get(which, 1) and which not in ("min", "max"):
        raise Undecided(f"{which} has the wrong number of arguments")
    if which not in ("ln", "log"):
        return function(which, *arguments)
    natural = function("log", argument)
    if base:
        return natural / function("log", base)
    return natural if which == "ln" else Node("either", args=(natural, natural / function("log", 10)))


def _single_factor(parser: "Parser") -> Node:
    parser.depth += 1
    if parser.depth > 2 * limits.NESTING:
        raise parser.unexpected()
    return parser.factor()


def _bars(parser: "Parser", _: Token) -> Node:
    outer, parser.in_bars = parser.in_bars, True
    body = parser.expression()
    parser.in_bars = outer
    if not parser.stream.skip("|"):
        raise parser.unexpected()
    return function("abs", body)


def _holds_condition(parser: "Parser") -> bool:
    """Whether a condition is the subscript or the argument of the next token, as in I_{n < K}."""
    ahead = [parser.stream.peek(at) for at in range(1, 14)]
    opener, *inner = ahead[ahead[0] == "_" :]
    return opener in (*BRACKETS, "{") and bool(SIGNS.intersection(takewhile(lambda text: text not in CLOSERS, inner)))


def _indicator(parser: "Parser", _: Token) -> Node:
    inner = parser.script() if parser.stream.skip("_") else parser.enclosed()
    return cases(ONE, read_condition(parser, inner), ZERO, TRUE)


def _environment(parser: "Parser") -> Node:
    kind, *inner = parser.enclosed()
    if kind.text == "cases":
        return read_cases(parser, inner)
    rows = (tuple(parser.part(cell) if cell else ZERO for cell in split_at(row, "&")) for row in rows_of(inner))
    return Node("matrix", args=tuple(Node("list", args=row) for row in rows))


def _around(which: str) -> Callable[["Parser"], Node]:
    return lambda parser: function(which, parser.part(parser.enclosed()))


_ENCLOSING: dict[str, Callable[["Parser"], Node]] = {
    "\\lvert": _around("abs"),
    "\\lfloor": _around("floor"),
    "\\lceil": _around("ceil"),
    "\\langle": lambda parser: Node("mean", args=(parser.part(parser.enclosed()),)),
    "\\begin": _environment,
}
_COMMANDS: dict[str, Callable[["Parser", Token], Node]] = {
    "\\frac": _fraction,
    "\\binom": _binomial,
    "\\sqrt": _root,
    "\\hyper": _hypergeometric,
    "\\sum": series,
    "\\prod": series,
    "\\int": integral,
    "\\lim": limit,
    "\\indicator": _indicator,
    "|": _bars,
    "…": lambda *_: DOTS,
    "\\infty": lambda *_: INFINITY,
    "\\integers": lambda *_: Node("list", args=(ZERO, DOTS)),
} | dict.fromkeys(("\\Var", "\\var", "\\Pr", "\\Prob"), expectation)
