"""The expressions of model files and command lines, read without running anything."""

import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

import sympy
from sympy import Basic, Expr, Rational, Symbol
from sympy.logic.boolalg import Boolean

from symqueue import limits
from symqueue.errors import InputError, quoted, warn
from symqueue.notation.floats import float_text
from symqueue.notation.letters import GREEK, plain

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z][A-Za-z0-9_]*|\*\*|[<>=!]=|\S", re.ASCII)
_FUNCTIONS = {"min": sympy.Min, "max": sympy.Max}
_KEYWORDS = {"and", "or", "not", "inf", "infinity", "nan", *_FUNCTIONS}
# Adjacent factors multiply, and these would turn a misunderstanding into a product.
_OTHER_FUNCTIONS = re.compile(
    r"exp|ln|log\d*|a?(sin|cos|tan)h?|abs|floor|ceil(ing)?|round|int|pow|fact(orial)?|binom(ial)?|choose|sum|prod"
    r"|sign|step|heaviside|ind(icator)?|piecewise|ifelse",
    re.IGNORECASE,
)
_PROSE = re.compile(r"if|then|else|otherwise|for|when|where|unless|mod|div|per|times|over|in|of", re.IGNORECASE)
_COMPARISONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "!=": sympy.Ne}
_COMPARISONS |= {"==": sympy.Eq, "=": sympy.Eq}


def parameter(name: str, integer: bool = False) -> Symbol:
    """The symbol of a model's parameter."""
    return Symbol(name, positive=True, integer=True) if integer else Symbol(name, positive=True)


def names_in(written: Any) -> list[str]:
    """The names in an expression, or in a table or list of expressions, in order of first use."""
    if isinstance(written, list | dict):
        items = written.values() if isinstance(written, dict) else written
        return list(dict.fromkeys(name for item in items for name in names_in(item)))
    tokens = _tokens(written) if isinstance(written, str) else []
    return list(dict.fromkeys(token for token in tokens if _is_name(token)))


def parse_expression(text: Any, symbols: Mapping[str, Basic], place: str) -> Expr:
    """A number-valued expression, in which a condition counts as 1 or 0.

    `text` may be a TOML number. A name that is not in `symbols` becomes a positive real.
    """
    return _as_number(_ExpressionParser(text, symbols, place).whole())


def parse_condition(text: Any, symbols: Mapping[str, Basic], place: str) -> Boolean:
    """A comparison, or several joined by `and`, `or` and `not`."""
    parser = _ExpressionParser(text, symbols, place)
    return parser.as_condition(parser.whole())


def parse_value(value: Any, place: str) -> Expr:
    """An exact real number from `2.5`, `2,5`, `10/3`, `1e-9`, `5%`, `sqrt(2)`, or a Python or SymPy number."""
    if isinstance(value, Fraction | Rational):
        return Rational(value)
    text = _python_number(value)
    if isinstance(text, str):
        if re.fullmatch(r"\s*\d+[·⋅]\d+\s*", text):
            raise InputError(f"{place}: the dot in {text} may be a decimal point or a product. Write it as . or *.")
        text = plain(text).strip()
        if re.fullmatch(r"\d+-\d+|.*\.\..*", text):
            raise InputError(f"{place}: {text} is not one number. `solve` and `derive` take a range, written as 3..5.")
    number = parse_expression(text, {}, place)
    if number.is_infinite:
        raise InputError(f"{place}: a value must be finite. For no bound, write inf in the model, as in M/M/1/inf.")
    if not number.is_number:
        raise InputError(f"{place}: {quoted(value)} is not an exact number. Write one like 3, 2.5, 10/3 or 1e-9.")
    return number


def _python_number(value: Any) -> Any:
    """A SymPy number as a float if it was made from one, and otherwise as text."""
    if isinstance(value, sympy.Float) and value == sympy.Float(float(value)):
        return float(value)
    return str(value) if isinstance(value, Basic | Decimal) else value


def _tokens(text: str) -> list[str]:
    """LAMBDA and Mu are the Greek letters; Lambda and Theta are letters of their own."""
    found = _TOKEN.findall(plain(text))
    return [token.lower() if token not in GREEK and token.lower() in GREEK else token for token in found]


def _is_name(token: str) -> bool:
    return token[:1].isalpha() and token.isascii() and token.lower() not in _KEYWORDS


def _as_number(node: Basic) -> Expr:
    return node if isinstance(node, Expr) else sympy.Piecewise((1, node), (0, True))


def _digits(expr: Expr) -> float:
    return max((math.log10(max(abs(number.p), number.q)) for number in expr.atoms(Rational)), default=0)


class _ExpressionParser:
    """Recursive descent, one method for each level of precedence."""

    def __init__(self, text: Any, symbols: Mapping[str, Basic], place: str) -> None:
        self.text, self.symbols, self.place = text, symbols, place
        if isinstance(text, bool) or not isinstance(text, str | int | float):
            self.fail("expected a number, or an expression in quotes")
        if isinstance(text, float) and math.isnan(text):
            self.fail("it is not a number")
        if isinstance(text, int) and text.bit_length() > 4 * limits.NUMBER_DIGITS:
            raise InputError(f"{place}: the number is past the limit of {limits.NUMBER_DIGITS:,} digits.")
        if len(str(text)) > limits.EXPRESSION_CHARACTERS:
            self.fail(f"longer than the limit of {limits.EXPRESSION_CHARACTERS:,} characters")
        written = float_text(text) if isinstance(text, float) else plain(str(text))
        self.tokens = ["", *reversed(_tokens(self.with_decimal_points(written)))]
        self.depth = 0

    def with_decimal_points(self, text: str) -> str:
        """Outside brackets a comma separates nothing, so between digits it is a decimal comma."""

        def with_point(found: re.Match[str]) -> str:
            number, before = found[0], text[: found.start()]
            if before.count("(") > before.count(")"):
                return number
            if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", number):
                either = f"{number.replace(',', '')} or {number.replace(',', '.', 1)}"
                raise InputError(f"{self.place}: the comma in {number} may mark thousands or decimals. Write {either}.")
            return number.replace(",", ".", 1)

        return re.sub(r"(?<![\w.])\d+(,\d+)+", with_point, text)

    def fail(self, why: str) -> NoReturn:
        raise InputError(f"{self.place}: cannot read {quoted(self.text)}: {why}.")

    def take(self, *tokens: str) -> str:
        return self.tokens.pop().lower() if self.tokens[-1].lower() in tokens else ""

    def close(self, token: str) -> None:
        found = self.tokens[-1]
        if found == token:
            self.tokens.pop()
        elif found[:1].isalnum() and found.isascii():
            self.fail(f"an operator is missing before {found!r}")
        else:
            self.fail(f"unexpected {found!r}" if found else "a bracket is not closed")

    def as_condition(self, node: Basic) -> Boolean:
        if isinstance(node, Expr):
            self.fail("expected a condition, such as n < 3")
        return node

    def whole(self) -> Basic:
        node = self.disjunction()
        self.close("")
        return node

    def disjunction(self) -> Basic:
        terms = [self.conjunction()]
        while self.take("or"):
            terms.append(self.conjunction())
        return sympy.Or(*map(self.as_condition, terms)) if terms[1:] else terms[0]

    def conjunction(self) -> Basic:
        terms = [self.negation()]
        while self.take("and"):
            terms.append(self.negation())
        return sympy.And(*map(self.as_condition, terms)) if terms[1:] else terms[0]

    def negation(self) -> Basic:
        count = 0
        while self.take("not"):
            count += 1
        node = self.comparison()
        if count:
            node = self.as_condition(node)
        return sympy.Not(node) if count % 2 else node

    def comparison(self) -> Basic:
        left, links = self.sum(), []
        while sign := self.take(*_COMPARISONS):
            right = self.sum()
            try:
                links.append(_COMPARISONS[sign](_as_number(left), _as_number(right)))
            except TypeError:
                self.fail("only real numbers can be compared")
            left = right
        return sympy.And(*links) if links else left

    def sum(self) -> Basic:
        node = self.product()
        while sign := self.take("+", "-"):
            term = _as_number(self.product())
            node = self.checked(_as_number(node) + (term if sign == "+" else -term))
        return node

    def product(self) -> Basic:
        node = self.adjacent(self.signed())
        while sign := self.take("*", "/"):
            first = _as_number(self.signed())
            factors = _as_number(self.adjacent(first))
            factor = factors if sign == "*" else self.divided(_as_number(node), first, factors)
            node = self.checked(_as_number(node) * factor)
        return node

    def divided(self, above: Expr, first: Expr, factors: Expr) -> Expr:
        """What a slash multiplies by. In lambda/2mu both factors are below it, but 1/2 mu is half of mu."""
        if factors == first:
            return 1 / first
        is_coefficient = above.is_Integer and first.is_Integer
        factor = factors / first**2 if is_coefficient else 1 / factors
        warn(f"{self.place}: the division in {quoted(self.text)} is taken as {above * factor}. Brackets make it sure.")
        return factor

    def adjacent(self, node: Basic) -> Basic:
        """The node times the factors that follow it with no sign between."""
        while self.starts_factor(self.tokens[-1]):
            node = self.checked(_as_number(node) * _as_number(self.nested(self.power)))
        return node

    def starts_factor(self, token: str) -> bool:
        if _PROSE.fullmatch(token):
            self.fail(f"{token!r} means nothing here; write a product with *, and a condition as in mu*(n < 3)")
        return token in ("(", "√") or token.lower() in _FUNCTIONS or _is_name(token)

    def nested(self, read: Callable[[], Basic]) -> Basic:
        self.depth += 1
        if self.depth > limits.NESTING:
            self.fail(f"nested past the limit of {limits.NESTING} levels")
        node = read()
        self.depth -= 1
        return node

    def signed(self) -> Basic:
        if sign := self.take("+", "-"):
            return _as_number(self.nested(self.signed)) * (1 if sign == "+" else -1)
        return self.nested(self.power)

    def power(self) -> Basic:
        node = self.factorial()
        if not self.take("^", "**"):
            return node
        base, exponent = _as_number(node), _as_number(self.signed())
        size = max((max(abs(number.p), number.q) for number in exponent.atoms(Rational)), default=1)
        if size > limits.EXPONENT:
            self.fail(f"the exponent is past the limit of {limits.EXPONENT:,}")
        if _digits(base) * size > limits.NUMBER_DIGITS:
            self.fail(f"the power is past the limit of {limits.NUMBER_DIGITS:,} digits")
        return self.checked(base**exponent)

    def factorial(self) -> Basic:
        node = self.atom()
        if not self.take("!"):
            return node
        if node.is_number and not (node.is_Integer and 0 <= node <= limits.FACTORIAL):
            self.fail(f"a factorial needs a whole number from 0 to the limit of {limits.FACTORIAL}")
        return sympy.factorial(_as_number(node))

    def atom(self) -> Basic:
        token = self.tokens[-1]
        if self.take("("):
            node = self.disjunction()
            self.close(")")
            return node
        if name := self.take(*_FUNCTIONS):
            return self.call(name)
        if self.take("inf", "infinity"):
            return sympy.oo
        if self.take("nan"):
            self.fail("it is not a number")
        if self.take("√") or (self.tokens[-2:-1] == ["("] and self.take("sqrt")):
            return self.checked(sympy.sqrt(_as_number(self.nested(self.atom))))
        if _is_name(token):
            return self.name(self.tokens.pop())
        if not re.match(r"\.?[0-9]", token):
            self.fail(f"unexpected {token!r}" if token else "it ends too early")
        number = self.number(self.tokens.pop())
        return number / 100 if self.take("%") else number

    def name(self, name: str) -> Basic:
        if name in self.symbols:
            return self.symbols[name]
        opening, inside, closing = [*reversed(self.tokens[-3:]), "", ""][:3]
        if opening == "(" and _OTHER_FUNCTIONS.fullmatch(name):
            way_out = ". Give the base a name and a value, as in p^n" if name == "exp" else ""
            self.fail(f"{name} is not a function here; only min, max and sqrt are{way_out}")
        if opening == "(" and _is_name(inside) and closing == ")":
            self.fail(f"{name} is not a function; for a product write {name}*{inside}")
        return parameter(name)

    def call(self, name: str) -> Expr:
        if not self.take("("):
            self.fail(f"{name} needs brackets, as in {name}(n, c)")
        arguments = [_as_number(self.disjunction())]
        while self.take(","):
            arguments.append(_as_number(self.disjunction()))
        self.close(")")
        if len(arguments) > limits.RATE_PIECES:
            self.fail(f"{name} has more than the limit of {limits.RATE_PIECES} arguments")
        return _FUNCTIONS[name](*arguments)

    def number(self, token: str) -> Rational:
        digits, _, exponent = token.lower().partition("e")
        if len(digits) + abs(int(exponent or 0)) > limits.NUMBER_DIGITS:
            self.fail(f"the number is past the limit of {limits.NUMBER_DIGITS:,} digits")
        return Rational(Fraction(token))

    def checked(self, expr: Expr) -> Expr:
        if expr.has(sympy.zoo, sympy.nan):
            self.fail("it divides by zero")
        if expr.has(sympy.oo, -sympy.oo):
            self.fail("inf can only stand alone")
        if expr.is_number and not expr.is_extended_real:
            self.fail("it is not a real number")
        if _digits(expr) > limits.NUMBER_DIGITS:
            self.fail(f"a number in it is past the limit of {limits.NUMBER_DIGITS:,} digits")
        powers = (power.exp for power in expr.atoms(sympy.Pow) if power.exp.is_Rational)
        if any(abs(exponent) > limits.EXPONENT for exponent in powers):
            self.fail(f"an exponent is past the limit of {limits.EXPONENT:,}")
        return expr
