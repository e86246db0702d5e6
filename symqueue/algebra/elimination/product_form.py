"""Stationary distributions that need no elimination, because each probability is a product of rates."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import flint
from flint import arb, fmpz

from symqueue.algebra.elimination import reduction
from symqueue.algebra.elimination.field import Field, Ratio
from symqueue.algebra.elimination.graph import search
from symqueue.algebra.elimination.polynomials import FACTOR_UP_TO, Polynomial, bulk, check_total, factors
from symqueue.algebra.elimination.progress import tracked

Rates = Sequence[Mapping[int, Ratio]]

_SAMPLE_BITS = 24  # of each variable's value
_RATIO_BITS = 300  # of the ratio of two neighbours' probabilities, at most


def detailed_balance(rates: Rates, field: Field) -> dict[int, Ratio] | None:
    """Each p_i / p_0 of an irreducible chain, if the flows between every two states balance; otherwise None."""
    if any(state not in rates[target] for state, row in enumerate(rates) for target in row):
        return None
    ratios = {0: field.one}
    held = 0
    for state in tracked(search(rates, [0]), "Trying detailed balance"):
        for target, rate in rates[state].items():
            ratio = ratios[state] * (rate / rates[target][state])
            if ratios.setdefault(target, ratio) != ratio:
                return None
        check_total(held := held + bulk(ratios[state].numerator) + bulk(ratios[state].denominator))
    return ratios


def product_form(rates: Rates, field: Field) -> dict[int, Ratio] | None:
    """Each p_i / p_0 of an irreducible chain, if it is a product of the rates' factors, as in a closed network.

    The products are guessed from the numbers at one point, and then proved by the balance equations.
    """
    if not field.variables:
        return None
    point = [fmpz(_prime_after(2**_SAMPLE_BITS + 2**16 * index)) for index in range(len(field.variables))]
    distinct = {id(rate): rate for row in rates for rate in row.values()}
    parts = [part for rate in distinct.values() for part in (rate.numerator, rate.denominator)]
    if any(len(part) > FACTOR_UP_TO or part.total_degree() > FACTOR_UP_TO for part in parts):
        return None
    likely = {int(factor(*point)): factor for part in parts for factor, _ in factors(part)[1]}
    if any(abs(value) < 2 for value in likely):
        return None
    with flint.ctx.workprec(3 * _RATIO_BITS):
        numbers = {key: arb(rate.numerator(*point)) / rate.denominator(*point) for key, rate in distinct.items()}
        weights = reduction.stationary_weights([{j: numbers[id(rate)] for j, rate in row.items()} for row in rates])
        ratios = {0: field.one}
        held = 0
        for state, parent in search(rates, [0]).items():
            if parent is None:
                continue
            fraction = _as_fraction(weights[state] / weights[parent])
            if fraction is None:
                return None
            above, below = (_as_product(number, likely, field) for number in fraction.as_integer_ratio())
            ratios[state] = ratios[parent] * Ratio.of(above, below)
            check_total(held := held + bulk(ratios[state].numerator) + bulk(ratios[state].denominator))
    return ratios if _balances(ratios, rates, field) else None


def _prime_after(number: int) -> int:
    return next(candidate for candidate in range(number, 2 * number) if fmpz(candidate).is_prime())


def _as_fraction(ball: arb) -> Fraction | None:
    """The fraction of modest size that lies in the ball, if there is one."""
    if not ball.is_finite():
        return None
    mantissa, exponent = map(int, ball.mid().man_exp())
    fraction = (mantissa * Fraction(2) ** exponent).limit_denominator(2**_RATIO_BITS)
    return fraction if fraction and ball.overlaps(arb(fraction.numerator) / fraction.denominator) else None


def _as_product(number: int, likely: Mapping[int, Polynomial], field: Field) -> Polynomial:
    """A polynomial that has this value at the point, given the values of its likely factors."""
    polynomial = field.one.numerator
    for value, factor in likely.items():
        while number % value == 0:
            number, polynomial = number // value, polynomial * factor
    return polynomial * number


def _balances(ratios: Mapping[int, Ratio], rates: Rates, field: Field) -> bool:
    surplus = [field.zero] * len(rates)
    for state, row in enumerate(rates):
        for target, rate in row.items():
            flow = ratios[state] * rate
            surplus[target] += flow
            surplus[state] += -flow
    return not any(surplus)
