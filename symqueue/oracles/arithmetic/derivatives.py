"""The derivative of a tree, as a tree."""

from functools import lru_cache

from symqueue import limits
from symqueue.oracles.tree import ONE, ZERO, Node, Undecided, bind, free_letters, function, joined, quantity, variable


@lru_cache(maxsize=256)
def derivative(node: Node, letter: str) -> Node:
    result = _derivative(node, letter)
    if any(count > 10 * limits.FORMULA_NODES for count, _ in enumerate(result.walk())):
        raise Undecided("the derivative is past the limit of a formula's size")
    return result


def _derivative(node: Node, letter: str) -> Node:
    if letter not in free_letters(node):
        return ZERO
    parts = node.args

    def slope(part: Node) -> Node:
        return _derivative(part, letter)

    def chained(outer: Node, inner: Node) -> Node:
        return ZERO if letter not in free_letters(inner) else outer * slope(inner)

    match node.kind, node.text:
        case "variable", _:
            return ONE
        case "add" | "neg" | "defined", _:
            return node.map(slope) if node.kind != "defined" else slope(parts[0])
        case "mul", _:
            return joined(
                "add", [chained(joined("mul", parts[:at] + parts[at + 1 :]), part) for at, part in enumerate(parts)]
            )
        case "div", _:
            return chained(ONE / parts[1], parts[0]) - chained(parts[0] / parts[1] ** 2, parts[1])
        case "pow", _:
            base, exponent = parts
            # The cases keep the term n = 0 of a power series from dividing by zero at the origin.
            lowered = Node(
                "cases",
                args=(ZERO, Node("relation", "=", (exponent, ZERO)), exponent * base ** (exponent - 1), Node("true")),
            )
            return chained(lowered, base) + chained(node * function("log", base), exponent)
        case "function", "exp":
            return chained(node, parts[0])
        case "function", "log":
            return chained(ONE / parts[0], parts[0])
        case "quantity", "transient" if letter not in free_letters(parts[0]):
            return chained(quantity("transient_slope", *parts), parts[1])
        case "cases", _:
            return node.with_args(*(part if at % 2 else slope(part) for at, part in enumerate(parts)))
        case "sum", _ if not any(letter in free_letters(bound) for bound in parts[1:]):
            return node.with_args(slope(parts[0]), *parts[1:])
        case "product", bound if not any(letter in free_letters(end) for end in parts[1:]):
            return node * bind("sum", bound, slope(parts[0]) / parts[0], *parts[1:])
        case "integral", bound:
            body, low, high = parts
            ends = chained(bind("at", bound, body, high), high) - chained(bind("at", bound, body, low), low)
            return ends + node.with_args(slope(body), low, high)
        case "at", bound:
            body, point = parts
            return node.with_args(slope(body), point) + chained(bind("derivative", bound, body, point), point)
        case "derivative", bound if bound != letter or parts[1] != variable(bound):
            return slope(bind("at", bound, _derivative(parts[0], bound), parts[1]))
    raise Undecided("cannot differentiate this")
