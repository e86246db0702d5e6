"""The grammar of sums, products, integrals and limits: their bounds, and how far each reaches."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from symqueue.checker.parse.conditions import read_condition, split_at
from symqueue.checker.parse.signs import MIRRORED, SIGNS, is_letter
from symqueue.checker.parse.tokens import Token, spelt
from symqueue.oracles.tree import INFINITY, ONE, TRUE, ZERO, Node, Undecided, bind, cases, factors, free_letters, joined

if TYPE_CHECKING:
    from symqueue.checker.parse.parser import Parser


def _scripts(parser: "Parser") -> tuple[list[Token], list[Token]]:
    found: dict[str, list[Token]] = {}
    while parser.stream.peek() in {"_", "^"} - set(found):
        mark = parser.stream.next().text
        found[mark] = parser.argument()
    return found.get("_", []), found.get("^", [])


def series(parser: "Parser", token: Token) -> Node:
    """A sum or product. A letter or bound that the author left out is "" or TRUE, for the meaning to fill in."""
    below, above = _scripts(parser)
    body = None
    if not below and parser.stream.peek() == "(":
        body, below, above = _as_a_call(parser)
    if not above and len(ends := split_at([part for part in below if part.text != ","], "…", '"to')) == 2:
        below, above = ends
    below, left_out = _less_exception(parser, below)
    letters, low, high = _range(parser, below)
    above = above[2:] if [token.text for token in above[:2]] == [letters[0], "="] else above
    high = parser.part(above) if above else high

    def over(term: Node) -> Node:
        if left_out:
            term = cases(term, left_out, ZERO if token.text == "\\sum" else ONE, TRUE)
        for letter in reversed(letters):
            term = bind("sum" if token.text == "\\sum" else "product", letter, term, low, high)
        return term

    return over(body or parser.signed()) if body or token.text == "\\sum" else _reach(parser.signed(), letters[0], over)


def _less_exception(parser: "Parser", below: list[Token]) -> tuple[list[Token], Node | None]:
    """The range of `j ≠ i` or `j = 1, j ≠ i` without its exception, and the exception as a condition."""
    *first, last = split_at(below, ",", "\\\\")
    if len(first) > 1 or [token.text for token in last[1:2]] != ["≠"]:
        return below, None
    return first[0] if first else last[:1], read_condition(parser, last)


def _as_a_call(parser: "Parser") -> tuple[Node | None, list[Token], list[Token]]:
    """The term and the bounds of sum(n=0..K, n*p_n) or sum(n*p_n, n, 0, K)."""
    opener, inner = parser.stream.token(), parser.enclosed()
    parts = split_at(inner, ",", ";", '"for')
    ranges = [at for at, part in enumerate(parts) if len(part) > 2 and part[1].text in SIGNS]
    if len(ranges) == 1 and len(parts) <= 3:
        below = parts.pop(ranges[0])
        above = parts.pop(ranges[0]) if len(parts) == 2 and ranges[0] < 2 else []
        return parser.part(parts[0]) if len(parts) == 1 else None, below, above
    if len(parts) == 4:
        return parser.part(parts[0]), [*parts[1], opener.reading("="), *parts[2]], parts[3]
    parser.stream.push([opener, *inner, opener.reading(")")])
    return None, [], []


def _reach(term: Node, letter: str, over: Callable[[Node], Node]) -> Node:
    """A product sign takes what follows it, up to a p_0 or another product that does not have its index."""
    if term.kind == "either":
        return term.with_args(*(_reach(reading, letter, over) for reading in term.args))
    if term.kind == "div" and term.args[1].has("product") and letter not in free_letters(term.args[1]):
        return _reach(term.args[0], letter, over) / term.args[1]
    parts = factors(term)
    least = max((at for at, part in enumerate(parts) if letter in free_letters(part)), default=0) + 1
    stops = (at for at in range(least, len(parts)) if any(map(_ends_product, parts[at].walk())))
    likely = next(stops, len(parts))
    counts = dict.fromkeys((likely, least if likely > least else len(parts)))
    readings = tuple(joined("mul", [over(joined("mul", parts[:count])), *parts[count:]]) for count in counts)
    return Node("either", args=readings) if readings[1:] and not term.has("product") else readings[0]


def _ends_product(node: Node) -> bool:
    return node.kind in ("sum", "product") or (node.kind == "name" and node.text in ("p", "P", "pi", "Pi", "G"))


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


def integral(parser: "Parser", _: Token) -> Node:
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


def limit(parser: "Parser", _: Token) -> Node:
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
