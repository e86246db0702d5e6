"""Numbers in a formula, so that a student with a calculator gets the result shown."""

from collections.abc import Mapping
from decimal import Decimal

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from symqueue.algebra.numerics import Calculator, UncertainDigits
from symqueue.derivation.givens import as_given
from symqueue.derivation.steps import Link
from symqueue.notation.arrangement import spelt_out
from symqueue.notation.forms import Form, Minus, Over, Plus, Power, Times, evaluated, rounded

_DIGITS = (4, 5, 6, 9, 14, 19)  # of a result; and of the numbers put in, the fewest that give it
_SHORT_FRACTION = 1000
_SHORT_DECIMAL = 12
_OPERATIONS = {Plus: sympy.Add, Times: sympy.Mul, Minus: sympy.Mul, Power: sympy.Pow}


def exactly(value: Expr) -> Expr:
    """As `as_given`, and with a power of ten for a long whole number."""
    if value.is_Integer and value >= 10**9 and (short := rounded(Decimal(value.p), _SHORT_DECIMAL)).value() == value:
        return short
    return as_given(value, _SHORT_DECIMAL)


def value_links(calculator: Calculator, expr: Expr, digits: int = _DIGITS[0]) -> list[Link]:
    """The exact value if it is short, and the rounded one if that differs."""
    fraction, decimal = calculator.fraction(expr), rounded(calculator.decimal(expr, 20), digits)
    if fraction is not None and (fraction == decimal.value() or isinstance(exactly(fraction), Form)):
        return [Link(exactly(fraction))]
    is_short = fraction is not None and max(abs(fraction.p), fraction.q) < _SHORT_FRACTION
    return [Link(fraction), Link(decimal, sign="≈")] if is_short else [Link(decimal, sign="≈")]


def numbers_put_in(calculator: Calculator, formula: Expr, scope: Mapping[Basic, Expr], result: Expr) -> list[Link]:
    """Links from the formula to its numbers, and on to the value of `result`."""
    ending = value_links(calculator, result)
    letters = {symbol for symbol in formula.free_symbols if not symbol.is_integer} | formula.atoms(AppliedUndef)
    given = {letter: letter.xreplace(scope) for letter in letters}
    if formula in letters or any(index.free_symbols for value in given.values() for index in value.args):
        return ending  # there is no arithmetic, or it is a sum over earlier results
    counts = {symbol: value for symbol, value in scope.items() if symbol.is_integer}
    counts |= {count: count.xreplace(scope) for count in formula.atoms(sympy.floor, sympy.ceiling)}
    for digits in _DIGITS:
        numbers = {
            letter: Link(exactly(value))
            if not value.has(AppliedUndef, Symbol)
            else value_links(calculator, value, digits)[0]
            for letter, value in given.items()
        }
        written = _written(spelt_out(formula), {letter: link.right for letter, link in numbers.items()}, counts)
        if all(link.sign == "=" for link in numbers.values()):
            return [Link(written), *ending]
        if _rounds_to(written, calculator.decimal(result, 20)):
            return [Link(written, sign="≈"), Link(ending[-1].right, sign="≈")]
    return ending


def _written(expr: Basic, numbers: Mapping[Basic, Expr], counts: Mapping[Basic, Expr]) -> Basic:
    """Whole numbers such as c - 1 are worked out, and all else stays as it is written."""
    if expr in numbers or expr in counts:
        return {**numbers, **counts}[expr]
    plain = evaluated(expr)
    is_count = isinstance(plain, Expr) and plain.free_symbols and plain.free_symbols <= counts.keys()
    if is_count and plain.is_polynomial() and not plain.atoms(sympy.Function) and plain.is_integer:
        return plain.xreplace(counts)
    if isinstance(expr, sympy.Sum | sympy.Product):
        bound = {index for index, _, _ in expr.limits}
        inside = {symbol: value for symbol, value in counts.items() if symbol not in bound}
        limits = ((index, low.xreplace(inside), high.xreplace(inside)) for index, low, high in expr.limits)
        return expr.func(_written(expr.function, numbers, inside), *limits)
    if isinstance(expr, sympy.hyper):
        groups = ([_written(spelt_out(part), numbers, counts) for part in group] for group in (expr.ap, expr.bq))
        return sympy.hyper(*groups, _written(spelt_out(expr.argument), numbers, counts))
    parts = [_written(part, numbers, counts) for part in expr.args]
    if not parts:
        return expr
    return expr.func(*parts) if isinstance(expr, Form) else expr.func(*parts, evaluate=False)


def _rounds_to(written: Expr, value: Decimal) -> bool:
    try:
        return bool(rounded(Calculator({}).decimal(_unworked(written), 20)).value() == rounded(value).value())
    except (UncertainDigits, ZeroDivisionError):
        return False


def _unworked(written: Basic) -> Basic:
    """Plain SymPy in which no arithmetic is done, since a power may be huge."""
    parts = [_unworked(part) for part in written.args]
    if isinstance(written, Over) and not written.free_symbols:
        return sympy.Mul(parts[0], sympy.Pow(parts[1], -1, evaluate=False), evaluate=False)
    if type(written) in _OPERATIONS and not written.free_symbols:
        return _OPERATIONS[type(written)](*parts, *[-1] * isinstance(written, Minus), evaluate=False)
    return written.value(*parts) if isinstance(written, Form) else written.func(*parts) if parts else written
