"""The product form: p_n / p_0 on each regime, with its constant ratios named once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Product, S, Symbol

from symqueue.algebra.factorials import with_binomials, with_one_number
from symqueue.algebra.order import Order
from symqueue.algebra.products import running_product
from symqueue.algebra.terms import WRITTEN_OUT, at, linear_factors
from symqueue.algebra.tidy import merged, tidy
from symqueue.derivation.letters import Letters
from symqueue.families.birth_death.derivation.rates.regimes import Rates, Regime

_SHORT_POWER_DIGITS = 12


@dataclass(frozen=True)
class Weight:
    """On one regime, p_n = local p_low = whole p_0."""

    regime: Regime
    local: Expr
    whole: Expr
    label: str  # of the equation that says so


def step_ratio(regime: Regime, n: Symbol) -> Expr:
    """p_n / p_(n-1), that is lambda_(n-1) / mu_n."""
    return regime.birth.xreplace({n: n - 1}) / regime.death


def product_form(rates: Rates, order: Order, letters: Letters) -> tuple[Weight, ...]:
    """The weight of each regime. The names that it needs are added to `letters`."""
    n, i = rates.n, letters.index("i j l")
    neat = [running_product(step_ratio(regime, n), n, regime.low, regime.high, order) for regime in rates.regimes]
    intensities = {
        found[0] for regime, found in zip(rates.regimes, neat, strict=True) if found and _levels_off(regime, n)
    }
    ratios = {regime: found[0] for regime, found in zip(rates.regimes, neat, strict=True) if found}
    # A regime that is written out borrows rho from a longer one: M/M/2 needs no other name.
    lends_rho = any(_levels_off(regime, n) and not _is_short(regime) for regime in ratios)
    in_turn = sorted(ratios, key=_is_short) if lends_rho and not _rho_is_load(letters) else ratios
    names = {
        regime: _named(ratios[regime], regime, n, letters, sorted(intensities - {1}, key=str)) for regime in in_turn
    }
    weights: list[Weight] = []
    for regime, found in zip(rates.regimes, neat, strict=True):
        if found is None:
            ratio = step_ratio(regime, n).xreplace({n: i + regime.low})
            local = Product(ratio, (i, 1, n - regime.low))
        else:
            is_whole = _levels_off(regime, n) and not _is_short(regime)
            factors = [names[regime]] if is_whole else sympy.Mul.make_args(names[regime])
            local = sympy.Mul(*(factor ** (n - regime.low) for factor in factors), found[1])
        first = _value_at_end(weights[-1], n) if weights else S.One
        whole = with_one_number(merged(with_binomials(_in_factorials(first, local))))
        weights.append(Weight(regime, with_binomials(local), whole, f"weight_{len(weights)}"))
    return tuple(weights)


def _is_short(regime: Regime) -> bool:
    length = regime.high - regime.low
    return bool(length.is_Integer and length < WRITTEN_OUT)


def _rho_is_load(letters: Letters) -> bool:
    return letters.notation.rho == "lambda/mu" or letters.notation.load == "rho"


def _value_at_end(weight: Weight, n: Symbol) -> Expr:
    return at(weight.whole, n, weight.regime.high)


def _in_factorials(first: Expr, local: Expr) -> Expr:
    """The product, with a binomial coefficient taken apart if that lets a factorial cancel or numbers join."""
    for binomial in first.atoms(sympy.binomial):
        factorials = binomial.in_factorials()
        if not binomial.free_symbols or factorials.atoms(sympy.factorial) & local.atoms(sympy.factorial):
            first = first / binomial * factorials
    return first * local


def _levels_off(regime: Regime, n: Symbol) -> bool:
    """Whether the ratio tends to its constant, which is then a traffic intensity and not an offered load."""
    factors = linear_factors(step_ratio(regime, n), n)
    return len(factors.above) == len(factors.below) and factors.rest == 1 and not factors.constant.is_negative


def _named(x: Expr, regime: Regime, n: Symbol, letters: Letters, intensities: Sequence[Expr]) -> Expr:
    if x == 1 or x.is_Symbol:
        return x
    is_intensity, length = _levels_off(regime, n), regime.high - regime.low
    multiples = [(name, tidy(x / meaning)) for name, meaning in letters.meanings.items()]
    multiples = [(name, k) for name, k in multiples if all(symbol.is_integer for symbol in k.free_symbols)]
    name, k = min(multiples, key=lambda pair: pair[1] != 1, default=(None, S.Zero))
    rho_is_load = _rho_is_load(letters)
    if name is not None:
        number = k.as_coeff_Mul()[0]
        is_huge = length.is_Integer and length * math.log10(max(number.p, number.q)) > (
            2 if is_intensity else _SHORT_POWER_DIGITS
        )
        if k == 1 or (_is_short(regime) and k.is_Rational) or ((rho_is_load or not is_intensity) and not is_huge):
            return name * k
    if is_intensity and intensities[1:]:
        choices = " ".join(f"rho_{number}" for number in range(1, 2 * len(intensities) + 1))
    else:
        choices = "rho u r" if is_intensity or rho_is_load else f"{letters.notation.load} a b r alpha"
    return letters.define(choices, x, None if name is None else name * k)
