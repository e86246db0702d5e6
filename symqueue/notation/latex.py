"""Expressions as LaTeX."""

import re
from itertools import pairwise

import sympy
from sympy import Basic, S
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symqueue.notation.arrangement import arranged, signed
from symqueue.notation.forms import DOTS, AllOf, Ascending, Cases, Label, Minus, Numeral, Over, Plus, Power, Times
from symqueue.notation.names import Notation
from symqueue.notation.spelling import escaped, letter, quantity_name, script

_RELATIONS = {"==": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
_OPERATORS = {sympy.Sum: r"\sum", sympy.Product: r"\prod"}
_FUNCTIONS = {sympy.log: r"\ln", sympy.Min: r"\min", sympy.Max: r"\max", sympy.gamma: r"\Gamma"}
_FUNCTIONS |= {sympy.lowergamma: r"\gamma", sympy.uppergamma: r"\Gamma"}
_ROOM_AFTER = re.compile(r"(\\frac|\\mathit|[pP]_|\\pi_).*|.*!")
_ROOM_BEFORE = re.compile(r"(\\frac|\\mathit|\\Delta|\{\}|[pPo][_(]|\\pi_|e\^).*|.*!")
_TALL = re.compile(r"\\(frac|sum|prod|int|binom|begin|left)(?![a-z])")
# These reach to the end of their term, so a factor after them would be swallowed.
_OPEN_ENDED = (ExprWithLimits, sympy.Derivative, sympy.Limit)


def latex(expr: Basic | int, notation: Notation | None = None) -> str:
    """The expression in textbook order, with quantities in the given notation."""
    return _Printer(notation or Notation()).print(S(expr) if isinstance(expr, int) else expr)


def _terms(expr: Basic) -> list[tuple[str, Basic]]:
    """The top-level terms, each with its sign, `+` or `-`."""
    expr = arranged(expr)
    parts = map(signed, expr.args if isinstance(expr, Plus) else [expr])
    return [("-" if negative else "+", term) for negative, term in parts]


def bracketed(text: str) -> str:
    """The LaTeX in brackets that are tall enough, and square if it has round ones."""
    left, right = "[]" if "(" in text or r"\sum" in text else "()"
    return rf"\left{left}{text}\right{right}" if _TALL.search(text) else f"{left}{text}{right}"


class _Printer:
    def __init__(self, notation: Notation, small: bool = False) -> None:
        self.notation = notation
        self.small = small  # in a fraction or exponent, where a fraction is written with a stroke

    def print(self, expr: Basic) -> str:
        expr = arranged(expr)
        parts = expr.args
        match expr:
            case Plus():
                return self.plus(expr)
            case Minus():
                return f"-{self.operand(parts[0])}"
            case Times():
                return self.times(parts)
            case Over() if self.small:
                top = self.base(parts[0]) if isinstance(arranged(parts[0]), Over) else self.operand(parts[0])
                is_whole = isinstance(arranged(parts[1]), Power | sympy.factorial)
                return f"{top}/{self.print(parts[1]) if is_whole else self.base(parts[1])}"
            case Over():
                top, bottom = map(_Printer(self.notation, small=True).print, parts)
                return rf"\frac{{{top}}}{{{bottom}}}"
            case Power() if parts[1] == S.Half:
                return rf"\sqrt{{{self.print(parts[0])}}}"
            case Power():
                return f"{self.base(parts[0])}^{script(self.index(parts[1]))}"
            case Numeral():
                return _numeral(expr)
            case Label():
                return rf"\text{{{escaped(parts[0].name)}}}"
            case sympy.Symbol():
                return r"\cdots" if expr == DOTS else letter(expr.name)
            case AppliedUndef():
                return quantity_name(type(expr).__name__, [self.index(part) for part in parts], self.notation)
            case sympy.Piecewise() if [value for value, _ in parts] == [1, 0]:
                return rf"\mathbf{{1}}\{{{self.print(parts[0][1])}\}}"
            case Cases() | sympy.Piecewise():
                rows = (f"{self.print(value)}, & {self.print(condition)}" for value, condition in parts)
                return r"\begin{cases} " + r" \\ ".join(rows).replace(r"\frac", r"\dfrac") + r" \end{cases}"
        return self.operator(expr) or self.function(expr) or self.condition(expr) or sympy.latex(expr)

    def index(self, expr: Basic) -> str:
        return re.sub(r" ([-+]) ", r"\1", _Printer(self.notation, small=True).print(expr))

    def operand(self, expr: Basic) -> str:
        """As a factor, or after a minus."""
        expr = arranged(expr)
        return bracketed(self.print(expr)) if isinstance(expr, Plus) or signed(expr)[0] else self.print(expr)

    def base(self, expr: Basic) -> str:
        """Under an exponent or before a factorial sign."""
        expr = arranged(expr)
        text = self.print(expr)
        whole = expr.is_Atom or isinstance(expr, AppliedUndef | Numeral | Label | sympy.binomial)
        return text if whole and " " not in text else bracketed(text)

    def plus(self, total: Basic) -> str:
        pieces = [f"{sign} {self.operand(term)}" for sign, term in _terms(total)]
        return " ".join([pieces[0].replace(" ", "", 1).removeprefix("+"), *pieces[1:]])

    def times(self, factors: tuple[Basic, ...]) -> str:
        negative, product = signed(Times(*factors))
        if negative:
            return f"-{self.operand(product)}"
        texts = [self.operand(factor) for factor in factors]
        for place, factor in enumerate(map(arranged, factors[:-1])):
            last = factor.args[-1] if isinstance(factor, Times) else factor
            nested = isinstance(last, ExprWithLimits) and factors[place + 1] == DOTS
            if (isinstance(last, _OPEN_ENDED) and not nested) or (self.small and isinstance(last, Over)):
                texts[place] = bracketed(texts[place])
        return texts[0] + "".join(_gap(left, right) + right for left, right in pairwise(texts))

    def operator(self, expr: Basic) -> str:
        match expr:
            case sympy.Sum() | sympy.Product():
                signs = (
                    f"{_OPERATORS[type(expr)]}_{{{self.index(i)}={self.index(low)}}}^{{{self.index(high)}}}"
                    for i, low, high in reversed(expr.limits)
                )
                return f"{' '.join(signs)} {self.operand(expr.function)}"
            case sympy.Integral():
                text = self.operand(expr.function)
                for x, low, high in expr.limits:
                    text = rf"\int_{{{self.index(low)}}}^{{{self.index(high)}}} {text}\, d{self.print(x)}"
                return text
            case sympy.Derivative():
                ((x, order),) = expr.variable_count
                power = f"^{order}" if order != 1 else ""
                body = arranged(expr.expr)
                text = bracketed(self.print(body)) if isinstance(body, Times) else self.operand(body)
                return rf"\frac{{d{power}}}{{d{self.print(x)}{power}}}\, {text}"
            case sympy.Limit():
                body, x, end = expr.args[:3]
                return rf"\lim_{{{self.print(x)} \to {self.index(end)}}} {self.operand(body)}"
        return ""

    def function(self, expr: Basic) -> str:
        parts = expr.args
        match expr:
            case sympy.exp():
                return f"e^{script(self.index(parts[0]))}"
            case sympy.factorial():
                return f"{self.base(parts[0])}!"
            case sympy.binomial():
                return rf"\binom{{{self.print(parts[0])}}}{{{self.print(parts[1])}}}"
            case sympy.floor() | sympy.ceiling():
                side = type(expr).__name__.removesuffix("ing")
                return rf"\l{side} {self.index(parts[0])} \r{side}"
            case sympy.hyper():
                lists = [", ".join(map(self.print, group)) for group in (expr.ap, expr.bq, [expr.argument])]
                return f"{{}}_{len(expr.ap)}F_{len(expr.bq)}{_arguments('; '.join(lists))}"
        if type(expr) in _FUNCTIONS:
            ordered = (
                sorted(parts, key=lambda part: part.is_number) if isinstance(expr, sympy.Min | sympy.Max) else parts
            )
            return _FUNCTIONS[type(expr)] + _arguments(", ".join(map(self.print, ordered)))
        if isinstance(expr, sympy.Tuple):
            return _arguments(", ".join(map(self.print, parts)))
        return ""

    def condition(self, expr: Basic) -> str:
        match expr:
            case Relational():
                return f"{self.print(expr.lhs)} {_RELATIONS[expr.rel_op]} {self.print(expr.rhs)}"
            case Ascending():
                return r" \le ".join(map(self.print, expr.args))
            case AllOf():
                return r",\ ".join(map(self.print, expr.args))
            case sympy.And():
                texts = (
                    f"({self.print(part)})" if isinstance(part, sympy.Or) else self.print(part) for part in expr.args
                )
                return r" \text{ and } ".join(texts)
            case sympy.Or():
                return r" \text{ or } ".join(map(self.print, expr.args))
            case sympy.Not():
                return rf"\text{{not }} ({self.print(expr.args[0])})"
        return r"\text{otherwise}" if expr is S.true else ""


def _arguments(text: str) -> str:
    return rf"\left({text}\right)" if _TALL.search(text) else f"({text})"


def _gap(left: str, right: str) -> str:
    """What goes between two factors."""
    if r"\cdots" in (left, right):
        return " "
    if _needs_dot(left, right):
        return r" \cdot "
    if right.startswith((r"\sum", r"\prod", r"\int", r"\left")):
        return " "
    if _ROOM_AFTER.fullmatch(left) or _ROOM_BEFORE.fullmatch(right):
        return r"\, "
    return "" if right[0] in "\\([" or left[-1] in ")]" else " "


def _needs_dot(left: str, right: str) -> bool:
    """Whether the factors would read as something else side by side: 23, a mixed number, or one letter twice."""
    if right.startswith(r"\frac"):
        return bool(re.fullmatch(r"[\d.]+", left)) or _is_fraction(left)
    power = re.search(r"(\\?[A-Za-z]+)\^(\w|\{[^{}]*\})$", left)
    is_repeated = power and re.match(rf"{re.escape(power[1])}(?![A-Za-z_])", right)
    return right[0].isdigit() or (left[-1].isdigit() and right.startswith("{}")) or bool(is_repeated)


def _is_fraction(text: str) -> bool:
    return text.startswith(r"\frac") and text.endswith("}") and not re.search(r"\\, \S+$", text)


def _numeral(number: Numeral) -> str:
    value = number.decimal
    if value == 0 or -5 <= value.adjusted() < 9:
        return f"{value:f}"
    digits, exponent = f"{value:e}".split("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}"
