"""Rational functions as they are printed: factored where short, with the terms in dictionary order."""

from collections.abc import Callable
from functools import cache

from sympy import Basic, Expr, Integer, Symbol

from symqueue.algebra.elimination.field import Field, Ratio
from symqueue.algebra.elimination.polynomials import Polynomial, factors
from symqueue.notation.forms import Minus, Over, Plus, Power, Times

_LONG = 60  # terms
_MARK = 7**50  # stands for a long sum while the rest is printed


def written(field: Field, ratio: Ratio) -> Expr:
    if not field.is_plain or not field.variables or not ratio:
        return field.expression(ratio)
    (top, above), (bottom, below) = (_product(field, part) for part in (ratio.numerator, ratio.denominator))
    fraction = Over(Times(abs(top), *above), Times(abs(bottom), *below))
    return Minus(fraction) if top * bottom < 0 else fraction


def multiplied_out(field: Field, polynomial: Polynomial) -> Expr:
    if not field.is_plain:
        return field.expanded(polynomial)
    power = cache(lambda index, exponent: Power(field.variables[index], exponent))
    terms = []
    for monomial, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        term = Times(abs(int(coefficient)), *(power(index, int(n)) for index, n in enumerate(monomial) if n))
        terms.append(Minus(term) if coefficient < 0 else term)
    # 1 + a + a^2 ascends, and so does 1 - q wherever it is a factor.
    if terms and (not any(monomial) or isinstance(terms[0], Minus)):
        terms.reverse()
    return Plus(*terms)


def printed(expr: Expr, show: Callable[[Basic], str]) -> str:
    """What `show` makes of a `written` function, twenty times sooner: each power in a long sum is shown only once."""
    stubs: dict[Basic, Basic] = {}

    def shortened(part: Basic) -> Basic:
        if isinstance(part, Plus) and len(part.args) > _LONG:
            return stubs.setdefault(part, Plus(_MARK, _MARK + len(stubs) + 1))
        return part.func(*map(shortened, part.args)) if isinstance(part, Minus | Over | Times) else part

    text = show(shortened(expr))
    for total, stub in stubs.items():
        text = text.replace(show(stub), _long_sum(total, cache(show)))
    return text


def _long_sum(total: Basic, show: Callable[[Basic], str]) -> str:
    terms = [term.args[0] if isinstance(term, Minus) else term for term in total.args]
    products = [term.args if isinstance(term, Times) else (term,) for term in terms]
    powers = {factor for product in products for factor in product if not factor.is_Integer}
    letters = sorted({symbol for power in powers for symbol in power.atoms(Symbol)}, key=str)
    gap = next(gap for gap in (r"\, ", " ", "") if gap in show(Times(*letters)))
    minus = show(Integer(-1))[0]
    pieces = []
    for term, product in zip(total.args, products, strict=True):
        pieces.append(minus if isinstance(term, Minus) else "+")
        pieces.append(gap.join([str(factor.p) if factor.is_Integer else show(factor) for factor in product]))
    return " ".join(pieces).removeprefix("+ ")


def _product(field: Field, polynomial: Polynomial) -> tuple[int, list[Expr]]:
    number, powers = factors(polynomial)
    powers.sort(key=lambda power: (len(power[0]), [-degree for degree in power[0].degrees()]))
    return number, [Power(multiplied_out(field, base), exponent) for base, exponent in powers]
