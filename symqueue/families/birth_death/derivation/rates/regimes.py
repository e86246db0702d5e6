"""The states of a birth-death queue, split into ranges on which each rate has one formula."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S, Symbol, oo

from symqueue.algebra.order import Order
from symqueue.algebra.tidy import factored, tidy
from symqueue.derivation.moves import states
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.rates.thresholds import RateFrom
from symqueue.families.birth_death.model import BirthDeath
from symqueue.notation.forms import Cases


@dataclass(frozen=True)
class Regime:
    """The states low..high. `birth` holds in all but the last and `death` in all but the first.

    With letters for bounds, low may equal high, and every formula built on the regime stays true.
    """

    low: Expr
    high: Expr
    birth: Expr
    death: Expr
    busy_from: Expr | None = None  # the first of its states with all of several servers busy

    def on_births(self, formula: Expr, n: Symbol) -> Expr:
        """The formula, with n put in if the regime has births in one state only."""
        return formula.subs(n, self.low) if self.high - self.low == 1 else formula

    def on_deaths(self, formula: Expr, n: Symbol) -> Expr:
        return formula.subs(n, self.high) if self.high - self.low == 1 else formula


@dataclass(frozen=True)
class Rates:
    """The regimes in order, from state 0 to the last that can be reached."""

    n: Symbol
    regimes: tuple[Regime, ...]
    turned_away: Expr  # the rate of arrivals to a full system

    @property
    def capacity(self) -> Expr:
        return self.regimes[-1].high

    def births(self) -> Expr:
        """lambda_n as cases."""
        return self._cases([(regime.birth, regime.low, regime.high - 1) for regime in self.regimes])

    def deaths(self) -> Expr:
        """mu_n as cases."""
        return self._cases([(regime.death, regime.low + 1, regime.high) for regime in self.regimes])

    def _cases(self, pieces: list[tuple[Expr, Expr, Expr]]) -> Expr:
        joined = pieces[:1]
        for rate, low, high in pieces[1:]:
            joined.append((rate, joined.pop()[1] if joined[-1][0] == rate else low, high))
        return Cases(*((rate, states(self.n, low, high)) for rate, low, high in joined))


def same(one: Expr, other: Expr) -> bool:
    return one == other or tidy(one - other) == 0


def split_rates(model: BirthDeath, order: Order) -> Rates:
    """Walk up from state 0, and start a new regime wherever a rate may change its formula."""
    n, servers = model.state, model.servers
    regimes: list[Regime] = []
    start, is_last = S.Zero, False
    while not is_last:
        birth, death = RateFrom(model.birth, n, start, 0, order), RateFrom(model.death, n, start, 1, order)
        if birth.formula == 0:
            _refuse_gap(model, birth.ends, start, order)
            end = start
            break
        end, is_last = model.capacity, True
        for zero in _zeros(birth.formula, n):
            if order.decide(start, zero) and not order.decide(end, zero):
                end = zero
        all_busy = servers not in (1, oo) and order.proves(servers, start)
        ends = birth.ends | death.ends | (set() if servers in (1, oo) or all_busy else {servers})
        for candidate in sorted(ends, key=order.usual, reverse=True):
            if order.decide(candidate, end):
                end, is_last = candidate, False
        if end != start:
            regimes.append(Regime(start, end, birth.formula, death.formula, start if all_busy else None))
        start = end
    if not regimes or not order.decide(S.One, end):
        raise InputError("the birth rate is 0 in state 0, so nobody ever arrives. Give it a positive rate.")
    return Rates(n, tuple(_joined(regimes, n)), S.Zero if end is oo else birth.formula.xreplace({n: end}))


def _refuse_gap(model: BirthDeath, ends: set[Expr], start: Expr, order: Order) -> None:
    """Births that stop and start again can never be reached, so the pieces were surely meant to meet."""
    for end in ends:
        is_inside = order.proves(start + 1, end) and order.proves(end + 1, model.capacity)
        if is_inside and start != 0 and RateFrom(model.birth, model.state, end, 0, order).formula != 0:
            raise InputError(
                f"the birth rate is 0 in state {start}, so its piece from state {end} on is never reached. "
                f"Close the gap, or set capacity = {start}."
            )


def _zeros(birth: Expr, n: Symbol) -> Iterator[Expr]:
    """The states at which a falling factor such as N - n stops the arrivals."""
    for factor in sympy.Mul.make_args(factored(birth)):
        base, exponent = factor.as_base_exp()
        if exponent.is_positive and base.has(n) and base.is_polynomial(n) and not base.diff(n).has(n):
            root = sympy.expand(n - base / base.diff(n))
            if (
                root.is_integer
                and root.is_polynomial()
                and not root.is_negative
                and not birth.subs(n, root - 1).is_negative
            ):
                yield root


def _joined(regimes: list[Regime], n: Symbol) -> list[Regime]:
    """Neighbours become one where the formulas of one fit both, as mu fits n mu at n = 1."""
    joined = regimes[:1]
    for regime in regimes[1:]:
        last = joined[-1]
        host = regime if _fits(regime, last, n) else last if _fits(last, regime, n) else None
        if host is None:
            joined.append(regime)
        else:
            busy_from = regime.busy_from if last.busy_from is None else last.busy_from
            joined[-1] = replace(host, low=last.low, high=regime.high, busy_from=busy_from)
    return [replace(r, birth=r.on_births(r.birth, n), death=r.on_deaths(r.death, n)) for r in joined]


def _fits(host: Regime, guest: Regime, n: Symbol) -> bool:
    if guest.high - guest.low == 1:
        return fits_cut(host, guest, n, guest.high)
    return same(host.birth, guest.birth) and same(host.death, guest.death)


def fits_cut(one: Regime, other: Regime, n: Symbol, state: Expr) -> bool:
    """Whether two regimes agree on the rates between that state and the one below."""
    births, deaths = (one.birth - other.birth).subs(n, state - 1), (one.death - other.death).subs(n, state)
    return same(births, S.Zero) and same(deaths, S.Zero)
