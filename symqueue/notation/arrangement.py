"""The order in which a textbook writes an expression: 1 - rho, mu - lambda, c mu, and p_0 after the fraction."""

from enum import IntEnum
from functools import lru_cache

import sympy
from sympy import Basic, Expr, S, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symqueue.algebra.tidy import in_order, size
from symqueue.notation.forms import Ascending, Form, Minus, Over, Plus, Power, Times

_LETTERS = ("a", "lambda", "mu", "nu", "theta", "rho", "sigma", "t", "Delta_t")
_RATES = ("lambda", "mu", "nu")  # with a subscript these are still rates, and stay inside a fraction


@lru_cache(maxsize=4096)
def arranged(expr: Basic) -> Basic:
    """The expression with its outermost sum, product or power as a `Form`. A printer applies it at each level."""
    if isinstance(expr, sympy.UnevaluatedExpr):
        return arranged(expr.args[0])
    if expr.is_Add:
        return Plus(*(_product(term, saves_minus=False) if term.is_Mul else term for term in _ordered_terms(expr)))
    if expr.is_Mul or expr.is_Pow:
        form = _product(expr, saves_minus=True)
        return form if form == expr else arranged(form)
    if expr.is_Number and expr.is_extended_negative:
        return Minus(-expr)
    if expr.is_Rational:
        return Over(expr.p, expr.q)
    if isinstance(expr, sympy.And) and len(expr.args) == 2:
        return _between(*expr.args) or expr
    return expr


def spelt_out(expr: Basic) -> Basic:
    """The expression arranged at every level, so that numbers can be put in without SymPy working them out."""
    expr = arranged(expr)
    if isinstance(expr, Form):
        return expr.func(*map(spelt_out, expr.args))
    if isinstance(expr, ExprWithLimits):
        return expr.func(spelt_out(expr.function), *expr.limits)
    if isinstance(expr, sympy.exp | sympy.log | sympy.factorial | sympy.binomial):
        return expr.func(*map(spelt_out, expr.args), evaluate=False)
    return expr


def signed(term: Basic) -> tuple[bool, Basic]:
    """Whether the term is taken away, and the term without its minus."""
    term = arranged(term)
    if isinstance(term, Minus):
        return True, term.args[0]
    if isinstance(term, Times) and isinstance(first := arranged(term.args[0]), Minus):
        return True, Times(*first.args, *term.args[1:])
    return False, term


def _is_count(expr: Basic) -> bool:
    return all(symbol.is_integer for symbol in expr.free_symbols) and not expr.has(AppliedUndef, ExprWithLimits)


def _is_state(symbol: Symbol) -> bool:
    """States and summation indices may be zero; parameters may not."""
    return bool(symbol.is_integer and not symbol.is_positive)


def _has_state(*parts: Basic) -> bool:
    return any(_is_state(symbol) for part in parts for symbol in part.free_symbols)


def _is_time(expr: Basic) -> bool:
    """Times may be zero too, and come after their rate: mu t."""
    return bool(expr.is_Symbol and (expr.name == "Delta_t" or (expr.name in "txyzuv" and not expr.is_positive)))


def _letter_rank(expr: Basic) -> tuple[tuple[int, str], ...]:
    names = {symbol.name for symbol in expr.free_symbols if not symbol.is_integer}
    names |= {type(call).__name__ for call in expr.atoms(AppliedUndef)}
    stems = ((name if name in _LETTERS else name.split("_")[0].rstrip("0123456789"), name) for name in names)
    return tuple(sorted((_LETTERS.index(stem) if stem in _LETTERS else 1, name) for stem, name in stems))


def _degree(term: Expr) -> float:
    """The degree in the rates, with a symbolic exponent counted as large."""
    degree = 0.0
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if isinstance(base, AppliedUndef) and not base.args:
            degree += 0.5  # L_q + a
        elif not _is_count(base) or not _is_count(exponent):
            large = exponent.xreplace(dict.fromkeys(exponent.free_symbols, sympy.Integer(50)))
            degree += abs(float(large)) + 50 * bool(exponent.free_symbols) if large.is_Rational else 1
    return degree


def _is_negative(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _ordered_terms(total: Expr) -> list[Expr]:
    def takes_away(term: Expr) -> bool:
        return bool(_signs_chosen(term, saves_minus=False)[0].is_negative)

    def as_count(term: Expr) -> tuple[object, ...]:
        powers = sum(int(power.exp) for power in term.atoms(sympy.Pow) if power.exp.is_Integer)
        return (term.is_number, _is_negative(term), -powers, not _has_state(term), str(term))

    def as_series(term: Expr) -> tuple[object, ...]:
        place = 0 if term.is_number else 1 if term.has(sympy.Sum) else 2
        return (place, _degree(term), takes_away(term), _letter_rank(term), in_order(term))

    terms = sorted(total.args, key=as_count if _is_count(total) else as_series)
    first = next((term for term in terms if not takes_away(term)), terms[0])
    return [first, *(term for term in terms if term is not first)]


def _reads_backwards(total: Expr) -> bool:
    """Whether a textbook would write the negative of this sum: rho - 1, lambda - mu."""
    minus = [term for term in total.args if _is_negative(term)]
    plus = [term for term in total.args if not _is_negative(term)]
    if not minus or not plus or _is_count(total):
        return not plus
    if min(map(_degree, minus)) != min(map(_degree, plus)):
        return min(map(_degree, minus)) < min(map(_degree, plus))
    return max(map(_letter_rank, minus)) > max(map(_letter_rank, plus))


def _signs_chosen(product: Expr, saves_minus: bool) -> tuple[Expr, list[tuple[Expr, Expr]]]:
    """The coefficient and the powers, with sums turned round where that reads better or saves a minus."""
    coefficient, rest = product.as_coeff_Mul()
    powers = [factor.args if factor.is_Pow else (factor, S.One) for factor in sympy.Mul.make_args(rest)]
    turnable = [i for i, (base, exponent) in enumerate(powers) if base.is_Add and exponent.is_Integer]
    turned = {i for i in turnable if _reads_backwards(powers[i][0])}
    odd = [i for i in turnable if powers[i][1].is_odd]
    mixed = [i for i in odd if len({_is_negative(term) for term in powers[i][0].args}) == 2]
    spare = [i for i in mixed if not _is_count(powers[i][0])]
    decays = any(_is_time(base) for base, _ in powers)  # the minus of -(mu - lambda) t stays
    if saves_minus and spare and not decays and coefficient.is_negative != (len(turned.intersection(odd)) % 2 == 1):
        turned ^= {max(spare, key=lambda i: (bool(powers[i][1] > 0), len(powers[i][0].args)))}
    coefficient *= (-1) ** len(turned.intersection(odd))
    for i in turned:
        powers[i] = (sympy.Add(*(-term for term in powers[i][0].args)), powers[i][1])
    return coefficient, powers


def _goes_below(base: Expr, exponent: Expr) -> bool:
    terms = sympy.Add.make_args(exponent)
    letters = [term for term in terms if not term.is_number] or terms
    states = [term for term in terms if _has_state(term)]
    return all(map(_is_negative, states if states and base.is_integer else letters))


def _stands_apart(base: Expr) -> bool:
    """Whether the factor goes after the fraction."""
    if isinstance(base, AppliedUndef):
        return type(base).__name__ in ("p", "p_t")
    return isinstance(base, ExprWithLimits | sympy.exp | sympy.log | sympy.hyper | sympy.Derivative)


class _Place(IntEnum):
    """The order of the factors of a product."""

    COUNT, COUNT_SUM, FACTORIAL, COUNT_POWER, LETTER, SUM, LATE, SERIES, QUANTITY, OPERATOR = range(10)


def _place(base: Expr, exponent: Expr, beside: list[tuple[Expr, Expr]]) -> _Place:
    if isinstance(base, ExprWithLimits | sympy.Derivative | sympy.log):
        return _Place.OPERATOR
    if isinstance(base, sympy.hyper):
        return _Place.SERIES
    if isinstance(base, sympy.exp) or (isinstance(base, AppliedUndef) and type(base).__name__ not in _RATES):
        return _Place.QUANTITY
    if isinstance(base, sympy.factorial):
        return _Place.FACTORIAL
    if _is_count(base):
        return _Place.COUNT_POWER if not exponent.is_number else _Place.COUNT_SUM if base.is_Add else _Place.COUNT
    if base.is_Add:
        return _Place.SUM
    follows_its_sum = not exponent.is_number and any(other.is_Add and other.has(base) for other, _ in beside)
    return _Place.LATE if _is_time(base) or base.is_Mul or follows_its_sum else _Place.LETTER  # (1 - rho) rho^n


def _ordered_factors(powers: list[tuple[Expr, Expr]]) -> list[Expr]:
    def rank(power: tuple[Expr, Expr]) -> tuple[object, ...]:
        base = power[0]
        return (_place(*power, powers), _letter_rank(base), size(base), in_order(base))

    return [Power(*power) for power in sorted(powers, key=rank)]


def _product(product: Expr, saves_minus: bool) -> Expr:
    coefficient, powers = _signs_chosen(product, saves_minus)
    below = [(base, -exponent) for base, exponent in powers if _goes_below(base, exponent)]
    above = [power for power in powers if not _goes_below(*power)]
    top, bottom = abs(coefficient).as_numer_denom()
    before = [power for power in above if isinstance(power[0], sympy.binomial)]
    after = [power for power in above if _stands_apart(power[0]) or (power[0].is_Mul and not power[1].is_number)]
    if not any(_has_state(*power) for power in below):
        varying = [power for power in above if _has_state(power[1]) and power not in after]
        after += varying if len(above) > len(before + after + varying) else []
    inside = [power for power in above if power not in before + after]
    if not inside and top == 1 and len(after) == 1 and isinstance(after[0][0], AppliedUndef):
        inside, after = after, []
    if below or bottom != 1:
        middle = [Over(Times(top, *_ordered_factors(inside)), Times(bottom, *_ordered_factors(below)))]
        form = Times(*_ordered_factors(before), *middle, *_ordered_factors(after))
    else:
        form = Times(top, *_ordered_factors(before), *_ordered_factors(inside + after))
    return Minus(form) if coefficient.is_negative else form


def _between(one: Basic, other: Basic) -> Basic | None:
    """a <= x <= b, from its two halves."""
    if all(isinstance(half, sympy.Le | sympy.Ge) for half in (one, other)):
        for low, high in ((one, other), (other, one)):
            if low.gts == high.lts:
                return Ascending(low.lts, low.gts, high.gts)
    return None
