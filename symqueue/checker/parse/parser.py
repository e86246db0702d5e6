"""The grammar of one side of a relation: sums, products and powers. Their operands are in operands.py."""

import re
from collections.abc import Sequence

from symqueue import limits
from symqueue.checker.parse import operands, operators
from symqueue.checker.parse.conditions import split_at
from symqueue.checker.parse.numerals import UNIT
from symqueue.checker.parse.printing import latex
from symqueue.checker.parse.signs import CLOSERS, RATIO, SIGNS, depth_change, is_letter
from symqueue.checker.parse.tokens import COMPUTED, Stream, Token, spelt
from symqueue.oracles.tree import DOTS, ZERO, Node, Undecided, bind, factors, function, joined, name

_ENDS = CLOSERS | SIGNS | {"", "+", "-", "*", "/", ",", "|", "\\mid"}
_STATIONARY_LAW = re.compile(r"(?:[Pp]|\\pi)(?:\([nkij]\)|_[nkij])?")
_EXPLANATIONS = {
    COMPUTED: "a value in it is filled in by a program",
    RATIO: "cannot read a proportion such as a : b : c",
    "\\cancel": "cannot tell what is left after \\cancel",
}
_DIFFERENTIALS = (name("d"), name("partial"), name("delta"))


class Parser:
    """Reads all of its tokens or raises `Undecided`."""

    def __init__(self, tokens: Sequence[Token], depth: int = 0) -> None:
        self.stream, self.depth = Stream(_without_layout(tokens)), depth
        self.integrals = 0  # that wait for their differential
        self.in_bars = False
        self._check_depth()

    def whole(self) -> Node:
        """One expression, or a list of them."""
        items = [self.expression()]
        while self.stream.skip(","):
            items.append(self.expression())
        if self.stream:
            raise self.unexpected()
        return Node("list", args=tuple(items)) if items[1:] else items[0]

    def part(self, tokens: Sequence[Token]) -> Node:
        """The tree of what stands in brackets or braces, which \\over and \\choose cut in two."""
        bar = next((token.text for token in tokens if token.text in ("\\over", "\\choose")), "")
        if bar and len(halves := split_at(list(tokens), bar)) == 2:
            top, bottom = (Parser(half, self.depth + 1).whole() for half in halves)
            return top / bottom if bar == "\\over" else function("binomial", top, bottom)
        return Parser(tokens, self.depth + 1).whole()

    def unexpected(self) -> Undecided:
        if not self.stream:
            return Undecided("the formula ends too soon")
        if self.stream.peek() in _EXPLANATIONS:
            return Undecided(_EXPLANATIONS[self.stream.peek()])
        return Undecided(f"cannot read {spelt([self.stream.token()]).replace(UNIT, 'the unit ')[:40]} here")

    def enclosed(self) -> list[Token]:
        """The tokens within the brackets that open here."""
        opener, depth = self.stream.next(), 1
        inner: list[Token] = []
        while self.stream:
            token = self.stream.next()
            if not (depth := depth + depth_change(token.text)):
                if (opener.text == "{") != (token.text == "}"):
                    break
                return inner
            inner.append(token)
        raise Undecided(f"the bracket {opener.text} is not closed")

    def argument(self) -> list[Token]:
        """What TeX takes as an argument."""
        self.stream.skip("\\,")
        if not self.stream:
            raise self.unexpected()
        return self.enclosed() if self.stream.peek() == "{" else [self.stream.next()]

    def expression(self) -> Node:
        terms = [self.signed()]
        while self.stream.peek() in ("+", "-"):
            terms.append(self.signed())
        return joined("add", terms)

    def signed(self) -> Node:
        negative = False
        while self.stream.peek() in ("+", "-"):
            negative ^= self.stream.next().text == "-"
        return -self.term() if negative else self.term()

    def term(self) -> Node:
        self.depth += 1
        self._check_depth()
        stream, parts, steps = self.stream, self._adjacent(), 0
        while True:
            if stream.skip("*"):
                parts += [self.signed()] if stream.peek() == "-" else self._adjacent()
            elif stream.skip("/"):
                parts = [self._slash(joined("mul", parts))]
                steps += 1
            elif stream.peek().startswith(UNIT) or stream.peek() == "%":
                parts = [Node("unit", stream.next().text.lstrip(UNIT), (joined("mul", parts),))]
                steps += 1
            elif stream.peek() in ("|", "\\rvert") and stream.peek(1) == "_" and not self.in_bars:
                stream.next()
                parts = [operators.evaluated(self, joined("mul", parts))]
                steps += 1
            else:
                break
            if steps > limits.NESTING:
                raise _too_deep()
        self.depth -= 1
        return joined("mul", parts)

    def _check_depth(self) -> None:
        if self.depth > 2 * limits.NESTING:  # each bracket counts once as a part and once as a term
            raise _too_deep()

    def _adjacent(self) -> list[Node]:
        return [factor for factor, _ in self._spaced_factors()]

    def _spaced_factors(self) -> list[tuple[Node, str]]:
        """Factors side by side, each with how it begins: `(`, a thin space, a space, or none of these."""
        stream = self.stream
        found: list[tuple[Node, str]] = []
        while True:
            gap = ""
            while stream.skip("\\,"):
                gap = "\\,"
            if found and not self._starts_factor():
                return found
            if found and found[-1][0].kind == "number" and found[-1][1] != "(" and stream.peek().isdecimal():
                raise Undecided("two numbers stand side by side")
            begins = "(" if stream.peek() in ("(", "[") else gap or " " * (bool(stream) and stream.token().spaced)
            factor = self.factor()
            if found and _is_mixed_number(found[-1][0], factor) and begins != "(":
                whole = found.pop()[0]
                factor = Node("either", args=(whole * factor, whole + factor))
            found.append((factor, begins))

    def _starts_factor(self) -> bool:
        text = self.stream.peek()
        if text == "|":
            return not self.in_bars and self.stream.peek(1) != "_"
        if self.integrals and text == "d" and is_letter(self.stream.peek(1)):
            return False
        return text not in _ENDS and not text.startswith(UNIT) and text != "%"

    def _slash(self, top: Node) -> Node:
        """A slash takes the letters after it, as in λ/cμ, but not the next part of a product, as in a^n/n! p_0."""
        below = self._spaced_factors()
        parts = [factor for factor, _ in below]
        if derivative := self.derivative(top, joined("mul", parts[:2]), parts[2:]):
            return derivative
        taken = 1
        while taken < len(below) and _extends_denominator(*below[taken - 1], *below[taken]):
            taken += 1

        def reading(count: int) -> Node:
            return joined("mul", [top / joined("mul", parts[:count]), *parts[count:]])

        if len(parts) == 1:
            return reading(1)
        return Node("either", args=(reading(taken), reading(1 if taken == len(parts) else len(parts))))

    def derivative(self, top: Node, bottom: Node, operand: list[Node]) -> Node | None:
        """The derivative that a quotient such as d/dt or d^2 G/dz^2 stands for, if it is one."""
        (mark, *body), below = factors(top), factors(bottom)
        order = mark.args[1].text if mark.kind == "pow" else "1"
        letter = below[-1].args[0] if below[-1].kind == "pow" else below[-1]
        is_differential = (mark.args[0] if mark.kind == "pow" else mark) in _DIFFERENTIALS
        if not (is_differential and len(below) == 2 and below[0] in _DIFFERENTIALS and letter.kind == "name"):
            return None
        if order not in ("1", "2", "3", "4") or below[-1] != (letter if order == "1" else letter ** int(order)):
            raise Undecided("cannot read the order of the derivative")

        def derived(node: Node) -> Node:
            for _ in range(int(order)):
                node = bind("derivative", letter.key, node, letter)
            return node

        if body:
            return joined("mul", [derived(joined("mul", body)), *operand])
        first, *others = operand or factors(self.term())
        whole = derived(joined("mul", [first, *others]))
        return Node("either", args=(whole, joined("mul", [derived(first), *others]))) if others else whole

    def factor(self) -> Node:
        stream, node = self.stream, operands.operand(self)
        for _ in range(limits.NESTING):
            if stream.peek() == "\\," and stream.peek(1) == "!":
                stream.next()
            if stream.skip("!"):
                if stream.peek() == "!":
                    raise Undecided("cannot read a double factorial")
                node = function("factorial", node)
            elif stream.skip("^"):
                node = self.raised(node, self.script())
            elif stream.peek() == "'" and node.kind not in ("name", "number"):
                stream.next()
                node = bind("derivative", "", node, DOTS)
            elif stream.peek() == "_" and node.kind != "name":
                node = self._lowered(node)
            else:
                return node
        raise _too_deep()

    def _lowered(self, node: Node) -> Node:
        """A bracket with a subscript: the positive part (x)_+, a mean over the stationary law, or [F]_a^b."""
        mark, below = self.stream.next(), self.argument()
        if spelt(below) == "+":
            return function("max", node, ZERO)
        if node.kind == "mean" and _STATIONARY_LAW.fullmatch(spelt(below)):
            return node
        self.stream.push([mark, mark.reading("{"), *below, mark.reading("}")])
        return operators.evaluated(self, node)

    def script(self) -> list[Token]:
        """What stands after ^ or _."""
        stream = self.stream
        if stream.peek().isdecimal() and stream.peek(1).isdecimal() and not stream.token(1).spaced:
            raise Undecided(f"TeX raises or lowers only the first digit of {stream.peek()}{stream.peek(1)}; add braces")
        if stream.peek() == "\\frac":
            bar = stream.next()
            return [bar, *(token for _ in "ab" for token in (bar.reading("{"), *self.argument(), bar.reading("}")))]
        return self.argument()

    def raised(self, base: Node, exponent: list[Token]) -> Node:
        if len(exponent) == 1 and exponent[0].is_words:  # W^{\text{fast}} is a name of its own
            written = f"{latex(base)}^{{{spelt(exponent)}}}"
            return Node("name", written.replace("_", ""), written=written)
        return function("max", base, ZERO) if spelt(exponent) == "+" else base ** self.part(exponent)


def _without_layout(tokens: Sequence[Token]) -> list[Token]:
    """Less the line breaks and alignment marks, except in an environment, whose rows they make."""
    kept: list[Token] = []
    environments = 0
    for token in tokens:
        environments += (token.text == "\\begin") - (token.text == "\\end")
        follows_operand = bool(kept) and kept[-1].text not in _ENDS - CLOSERS | {"\\,"}
        if environments or (follows_operand if token.text == "\\," else token.text not in ("&", "\\\\", "\\quad")):
            kept.append(token)
    return [
        token
        for token, following in zip(kept, [*(token.text for token in kept[1:]), ""], strict=False)
        if token.text != "\\," or following not in _ENDS
    ]


def _extends_denominator(last: Node, last_begins: str, factor: Node, begins: str) -> bool:
    base = factor.args[0] if factor.kind in ("pow", "function") else factor
    if last_begins == "(" or last.kind == "function" or begins == "\\," or (last.kind == "number" and begins == " "):
        return False
    return begins == "(" or (base.kind == "name" and base.text not in ("p", "P", "pi", "Pi", "e"))


def _is_mixed_number(whole: Node, part: Node) -> bool:
    return part.kind == "div" and all(node.kind == "number" and node.text.isdecimal() for node in (whole, *part.args))


def _too_deep() -> Undecided:
    return Undecided(f"the formula is nested past the limit of {limits.NESTING} levels")
