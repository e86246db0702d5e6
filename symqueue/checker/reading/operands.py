"""The grammar of operands: numbers, names, brackets, fractions, functions, and sums with their bounds."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from symqueue import limits
from symqueue.checker.reading.conditions import read_cases, read_condition, rows_of, split_at
from symqueue.checker.reading.signs import FUNCTIONS, MIRRORED, SIGNS
from symqueue.checker.reading.tokens import Token, spelt
from symqueue.checker.tree import (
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
from symqueue.notation.letters import GREEK

if TYPE_CHECKING:
    from symqueue.checker.reading.parser import Parser

_BRACKETS = ("(", "[", "\\{")
_ACCENTS = ("\\bar", "\\hat", "\\tilde", "\\dot")
_FUNCTION_LETTERS = {"p", "P", "pi", "Pi", "F", "f", "g", "h", "o", "O", "Gamma", "phi", "psi"}
_SOMETIMES_FUNCTIONS = {"A", "B", "C", "G", "H", "T"}  # also the usual letters for constants


def is_letter(text: str) -> bool:
    return (len(text) == 1 and text.isalpha()) or (text[:1] == "\\" and text[1:] in (*GREEK, "ell", "partial"))


def operand(parser: "Parser") -> Node:
    stream, text = parser.stream, parser.stream.peek()
    if text.isdecimal() or (text == "." and stream.peek(1).isdecimal()):
        return _number(parser)
    if text in _BRACKETS or text == "{":
        return _group(parser)
    if text in ("\\Pi", "\\Sigma") and stream.peek(1) == "_" and stream.peek(2) == "{" and stream.peek(4) in SIGNS:
        return _series(parser, stream.next().reading("\\prod" if text == "\\Pi" else "\\sum"))
    if is_letter(text) or text in _ACCENTS:
        return _moment(parser) or _name(parser)
    if text in _ENCLOSING:
        return _ENCLOSING[text](parser)
    if text in _COMMANDS:
        return _COMMANDS[text](parser, stream.next())
    if text[1:] in FUNCTIONS and text[0] == "\\":
        return _function(parser, stream.next())
    if stream and stream.token().is_words:
        words = Node("words", stream.next().text[1:])
        return words.with_args(_event(parser, parser.enclosed())) if stream.peek() in ("(", "[") else words
    raise parser.unexpected()


def _number(parser: "Parser") -> Node:
    stream = parser.stream

    def digits() -> str:
        found = ""
        while stream.peek().isdecimal() and not (found and stream.token().spaced):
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
    for bar in ("\\choose", "\\over"):
        if len(halves := split_at(inner, bar)) == 2:
            top, bottom = map(parser.part, halves)
            return top / bottom if bar == "\\over" else function("binomial", top, bottom)
    node = parser.part(inner)
    if opener == "{" and node.kind == "name" and not node.label and parser.stream.peek() in ("_", "("):
        parser.stream.push(inner)
        return operand(parser)
    # One part in brackets stays one part, so that dots can tell (a b) c from a b c.
    return Node("add", args=(node,)) if node.kind in ("number", "mul") and opener != "{" else node


def _name(parser: "Parser") -> Node:
    stream, first = parser.stream, parser.stream.next()
    primes = int(first.text == "\\dot")
    node, written = Node("name", first.text.lstrip("\\")), first.text
    if first.text in _ACCENTS:
        inner = parser.argument()
        node, written = parser.part(inner), f"{first.text}{{{spelt(inner)}}}"
        if node.kind != "name" and first.text == "\\bar":
            return Node("mean", args=(node,))
        if node.kind != "name":
            raise Undecided(f"cannot read {first.text} over more than a letter")
        node = node if primes else Node("name", f"{first.text[1:]} {node.text}", node.args, node.label)
    elif first.text == "\\Delta" and stream.peek() in ("t", "x") or (first.text, stream.peek()) == ("\\delta", "t"):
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
            else:
                exponent = above
        else:
            break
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
    return node if exponent is None else parser.raised(node, exponent)


def _digits(parser: "Parser") -> list[Token]:
    """The digits of p_10, which can only mean p_{10}."""
    found: list[Token] = []
    while parser.stream.peek().isdecimal() and not (found and parser.stream.token().spaced):
        found.append(parser.stream.next())
    return found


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
    if stream.peek() != "(" and not (stream.peek() in _BRACKETS and node.key in ("P", "p")):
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
        or (node.text in ("F", "f", "bar F") and bool(node.label))
        or (node.text in ("B", "E") and bool(node.label) and not set(texts) & {"+", "-"})
    )
    if not is_call:
        stream.push([opener, *inner, opener.reading(")")])
        return None
    return tuple(map(parser.part, split_at(inner, ",", ";")))


def _moment(parser: "Parser") -> Node | None:
    """E[...], V[...] or P(...), if that is what this letter begins."""
    stream = parser.stream
    letter, following = stream.peek(), stream.peek(1 + (stream.peek(1) == "\\,"))
    squared = letter == "E" and [stream.peek(ahead) for ahead in (1, 2)] == ["^", "2"] and stream.peek(3) in _BRACKETS
    if (
        (letter in ("E", "V") and following in _BRACKETS)
        or squared
        or (letter == "E" and following.isupper() and len(following) == 1)
    ):
        token = stream.next()
        for _ in range(2 * squared):
            stream.next()
        node = _expectation(parser, token)
        return node**2 if squared else node
    if letter in ("P", "p") and following in _BRACKETS:
        token = stream.next()
        stream.skip("\\,")
        opener, inner = stream.token(), parser.enclosed()
        is_event = any(part.text in SIGNS or part.is_words for part in inner)
        stream.push([*[token] * (not is_event), opener.reading("("), *inner, opener.reading(")")])
        return _expectation(parser, token) if is_event else None
    return None


def _expectation(parser: "Parser", token: Token) -> Node:
    kind = {"E": "mean", "V": "variance", "v": "variance"}.get(token.text.lstrip("\\")[0], "probability")
    parser.stream.skip("\\,")
    if parser.stream.peek() not in (*_BRACKETS, "{"):
        parser.depth += 1
        return Node(kind, args=(_name(parser) if is_letter(parser.stream.peek()) else parser.part(parser.argument()),))
    inner = parser.enclosed()
    parts = split_at(inner, "|", "\\mid")
    return Node(kind, args=tuple(_event(parser, part) for part in (parts if len(parts) == 2 else [inner])))


def _event(parser: "Parser", tokens: list[Token]) -> Node:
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
    if stream.peek() in (*_BRACKETS, "{") or which not in ("exp", "ln", "log"):
        argument = parser.part(parser.enclosed() if stream.peek() in _BRACKETS else parser.argument())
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


def _scripts(parser: "Parser") -> tuple[list[Token], list[Token]]:
    found: dict[str, list[Token]] = {}
    while parser.stream.peek() in {"_", "^"} - set(found):
        mark = parser.stream.next().text
        found[mark] = parser.argument()
    return found.get("_", []), found.get("^", [])


def _series(parser: "Parser", token: Token) -> Node:
    """A sum or product. A letter or bound that the author left out is "" or TRUE, for the meaning to fill in."""
    kind, stream = "sum" if token.text == "\\sum" else "product", parser.stream
    below, above = _scripts(parser)
    body = None
    if not below and stream.peek() == "(":  # sum(n=0..K, n*p_n), sum(n*p_n, n, 0, K)
        opener, inner = stream.token(), parser.enclosed()
        parts = split_at(inner, ",", ";", '"for')
        ranges = [part for part in parts if len(part) > 2 and part[1].text in SIGNS]
        if len(ranges) == 1 and len(parts) <= 3:
            below, others = ranges[0], [part for part in parts if part is not ranges[0]]
            above = others.pop(parts.index(below)) if len(others) == 2 and parts[-1] is not below else []
            body = parser.part(others[0]) if len(others) == 1 else None
        elif len(parts) == 4:
            body, below, above = parser.part(parts[0]), [*parts[1], token.reading("="), *parts[2]], parts[3]
        else:
            stream.push([opener, *inner, opener.reading(")")])
    if not above and len(ends := split_at([part for part in below if part.text != ","], "…", '"to')) == 2:
        below, above = ends
    letters, low, high = _range(parser, below)
    body = body or parser.signed()
    for letter in reversed(letters):
        body = bind(kind, letter, body, low, parser.part(above) if above else high)
    return body


def _range(parser: "Parser", below: list[Token]) -> tuple[list[str], Node, Node]:
    if not any(token.text in SIGNS for token in below):
        index = parser.part(below) if below else TRUE
        indices = index.args if index.kind == "list" else (index,)
        return (
            ([part.text for part in indices], TRUE, TRUE)
            if all(part.is_letter for part in indices)
            else ([""], index, TRUE)
        )
    condition = read_condition(parser, below)
    bounds = condition.args if condition.kind == "and" else (condition,)
    letter = bounds[0].args[len(bounds) - 1] if len(bounds) <= 2 and bounds[0].kind == "relation" else TRUE
    low, high = ZERO, INFINITY
    for bound in bounds:
        if not letter.is_letter or bound.kind != "relation" or bound.text == "≠" or letter not in bound.args:
            raise Undecided("cannot read the range of the sum or product")
        sign, other = (
            (bound.text, bound.args[1]) if bound.args[0] == letter else (bound.text.translate(MIRRORED), bound.args[0])
        )
        low = {"=": other, "≥": other, ">": other + 1}.get(sign, low)
        high = {"≤": other, "<": other - 1}.get(sign, high)
    return [letter.text], low, high


def _integral(parser: "Parser", _: Token) -> Node:
    stream = parser.stream
    below, above = _scripts(parser)
    if not (below and above):
        raise Undecided("an integral with no bounds has no one value")
    parser.integrals += 1
    stream.skip("\\,")
    body = ONE if stream.peek() == "d" and is_letter(stream.peek(1)) else parser.expression()
    parser.integrals -= 1
    stream.skip("\\,")
    if not (stream.skip("d") and is_letter(stream.peek())):
        raise Undecided("the integral does not end in a differential such as dx")
    letter = stream.next().text.lstrip("\\")
    if stream.peek() in ("_", "(") and letter.isupper():
        raise Undecided("cannot read an integral against a distribution, as in dF(t)")
    return bind("integral", letter, body, parser.part(below), parser.part(above))


def _limit(parser: "Parser", _: Token) -> Node:
    below = _scripts(parser)[0]
    parts = split_at(below, "→")
    if len(parts) != 2 or (letter := parser.part(parts[0])).kind != "name":
        raise Undecided("cannot read what the limit tends to")
    text = spelt(parts[1]).replace(" ", "")
    side = next((mark for mark in ("^+", "^-", "^{+}", "^{-}", "+", "-") if text.endswith(mark)), "")
    point = parser.part(parts[1][: len(parts[1]) - len(side)])
    return Node("limit", letter.key, (parser.signed(), point), label=side.strip("^{}"))


def evaluated(parser: "Parser", body: Node) -> Node:
    """`[F]_a^b` or `F|_{z=1}`."""
    below, above = _scripts(parser)
    letter = below[0].text.lstrip("\\") if len(below) > 2 and below[1].text == "=" else ""
    if not letter and not above:
        raise Undecided("cannot read the subscript of a bracket")
    low, high = (bound[2:] if len(bound) > 2 and bound[1].text == "=" else bound for bound in (below, above))
    start = bind("at", letter, body, parser.part(low))
    return bind("at", letter, body, parser.part(high)) - start if above else start


def _bars(parser: "Parser", _: Token) -> Node:
    outer, parser.in_bars = parser.in_bars, True
    body = parser.expression()
    parser.in_bars = outer
    if not parser.stream.skip("|"):
        raise parser.unexpected()
    return function("abs", body)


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
    "\\sum": _series,
    "\\prod": _series,
    "\\int": _integral,
    "\\lim": _limit,
    "\\indicator": _indicator,
    "|": _bars,
    "…": lambda *_: DOTS,
    "\\infty": lambda *_: INFINITY,
    "\\integers": lambda *_: Node("list", args=(ZERO, DOTS)),
} | dict.fromkeys(("\\Var", "\\var", "\\Pr", "\\Prob"), _expectation)
