"""Every rate between two states of a queue must be positive."""

from collections.abc import Iterator

import sympy
from sympy import Basic, Expr, S, Symbol, oo

from symqueue.algebra.order import Order
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.rates.regimes import Rates
from symqueue.families.birth_death.derivation.rates.thresholds import NeedsValues

_TRIED_STATES = 200  # of a rate whose zeros cannot be found


def positivity(rates: Rates, order: Order) -> Iterator[Basic]:
    """What the parameters must satisfy for that. Where the given values break it, the model is refused."""
    for regime in rates.regimes:
        for kind, rate, low, high in (
            ("birth", regime.birth, regime.low, regime.high - 1),
            ("death", regime.death, regime.low + 1, regime.high),
        ):
            if not _is_positive(rate, rates.n, low, high, order):
                yield _condition(kind, rate, low, high, rates.n, order)


def _condition(kind: str, rate: Expr, low: Expr, high: Expr, n: Symbol, order: Order) -> Basic:
    """`true` stands for a rate that is positive at the given values."""
    constant, varying = rate.as_independent(n, as_Add=False)
    rate = varying if constant.is_positive else rate
    given, first, last = (part.xreplace(order.values) for part in (rate, low, high))
    if given.free_symbols <= {n} and first.is_number:
        _check_states(kind, given, first, last, n, order, is_fixed=given == rate)
        return sympy.true
    slope = rate.diff(n) if rate.is_polynomial(n) else S.NaN
    if high is oo and slope.is_negative:
        raise NeedsValues(f"the {kind} rate {rate} falls below 0 for large {n}")
    least = rate.subs(n, high) if slope.is_negative else rate.subs(n, low) if slope.is_positive else rate
    if any(value.has(sympy.zoo, sympy.nan) or value.is_nonpositive for value in (least, rate.subs(n, low))):
        raise InputError(f"the {kind} rate {rate} is not positive from state {low} on. Change it, or the bounds.")
    return sympy.Gt(least, 0)


def _is_positive(rate: Expr, n: Symbol, low: Expr, high: Expr, order: Order) -> bool:
    if rate.xreplace({n: low + sympy.Dummy(integer=True, nonnegative=True)}).is_positive:
        return True
    if rate.is_Mul or rate.is_Pow:
        return all(_is_positive(part, n, low, high, order) for part in (rate.args if rate.is_Mul else [rate.base]))
    slope = rate.diff(n)
    if slope.has(n) or not (slope.is_positive or (slope.is_negative and high is not oo)):
        return False
    least = sympy.factor_terms(sympy.together(sympy.expand(rate.subs(n, low if slope.is_positive else high))))
    return all(f.is_positive or (f.is_integer and order.proves(S.One, f)) for f in sympy.Mul.make_args(least))


def _check_states(kind: str, rate: Expr, low: Expr, high: Expr, n: Symbol, order: Order, is_fixed: bool) -> None:
    suspects = set(range(low, low + _TRIED_STATES))
    parts = sympy.together(rate).as_numer_denom()
    if all(part.is_polynomial(n) and all(c.is_Rational for c in sympy.Poly(part, n).coeffs()) for part in parts):
        roots = (root for part in parts for root in sympy.Poly(part, n).real_roots())
        suspects = {int(low), *(int(sympy.floor(root)) + step for root in roots for step in (0, 1))}
    for state in sorted(state for state in suspects if low <= state and not order.proves(high + 1, S(state))):
        value = rate.subs(n, state)
        if value.is_positive:
            continue
        if not is_fixed or not high.is_number:
            raise NeedsValues(f"the {kind} rate is not positive in state {state}")
        if value == 0:
            way_out = (
                f"Set capacity = {state}" if kind == "birth" else "Give it a positive rate, or write a finite chain"
            )
            raise InputError(f"the {kind} rate is 0 in state {state}. {way_out}.")
        fault = "negative" if value.is_negative else "not a finite real number"
        raise InputError(
            f"the {kind} rate is {fault} in state {state}. Rates must be positive: try max(..., 0), or a capacity."
        )
