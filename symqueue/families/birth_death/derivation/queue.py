"""A birth-death queue under one order of its thresholds."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cached_property, partial

import sympy
from sympy import Basic, Expr, S, Symbol, oo
from sympy.core.function import AppliedUndef

from symqueue.algebra.convergence import Growth, growth
from symqueue.algebra.order import Order
from symqueue.algebra.series import geometric_ratio
from symqueue.algebra.terms import at, term_ratio
from symqueue.algebra.tidy import tidy
from symqueue.derivation.analysis import Analysis, Result, Rules, measure_of
from symqueue.derivation.moves import states
from symqueue.derivation.steps import Equation, equation
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.rates.positivity import positivity
from symqueue.families.birth_death.derivation.rates.regimes import Rates, Regime, same, split_rates
from symqueue.families.birth_death.derivation.rates.weights import product_form, step_ratio
from symqueue.families.birth_death.derivation.rules.sums import Part, Total, added_up
from symqueue.families.birth_death.model import BirthDeath
from symqueue.notation.forms import Cases, evaluated
from symqueue.notation.names import Notation, quantity

_MOST_POLES = 2  # each doubles the number of cases; further geometric sums stay sums


class Queue(Analysis):
    """The regimes and weights of a birth-death queue, on which the rules for its measures build."""

    def __init__(
        self,
        model: BirthDeath,
        notation: Notation,
        rules: Rules,
        order: Order,
        rates: Rates | None = None,
        at_pole: Collection[Symbol] = (),
    ) -> None:
        super().__init__(notation, rules)
        self.model, self.order, self.n, self.servers = model, order, model.state, model.servers
        self.rates = rates or split_rates(model, order)
        self.capacity = self.rates.capacity
        doubts = list(positivity(self.rates, order))
        self.is_surely_positive = not doubts
        unsettled = [doubt for doubt in doubts if doubt is not sympy.true]
        self.constraints = tuple(dict.fromkeys([*model.constraints, *order.assumed, *unsettled]))
        self.weights = product_form(self.rates, order, self.letters)
        self.stability = self._stability()
        self.not_one = self._find_poles()
        self.fixed = {name: self.poles[name] for name in at_pole}
        self.weights = tuple(replace(weight, whole=weight.whole.xreplace(self.fixed)) for weight in self.weights)
        self._cases: dict[frozenset[Symbol], Analysis] = {frozenset(at_pole): self}

    def at_poles(self, names: Iterable[Symbol]) -> Analysis:
        key = frozenset(names)
        if key not in self._cases:
            rules = {name: partial(self._unless_general, name) for name in self.rules}
            self._cases[key] = Queue(self.model, self.letters.notation, rules, self.order, self.rates, key)
        return self._cases[key]

    def _unless_general(self, name: str, case: "Queue", *indices: Expr) -> Result:
        """In a special case, only the results whose general form is 0/0 there are derived again."""
        general = self.rules[name](self, *indices) if indices else self.result(name)
        return self.rules[name](case, *indices) if general.breaks_at(case.fixed) else general

    def definition(self, call: AppliedUndef) -> tuple[Expr, tuple[Symbol, ...]]:
        name = measure_of(call)
        if name in ("lambda", "mu"):
            return self._rates_by_state[name], (self.n,)
        return (self._probability_by_state, (self.n,)) if name == "p_n" else super().definition(call)

    @cached_property
    def _rates_by_state(self) -> dict[str, Expr]:
        return {"lambda": evaluated(self.rates.births()), "mu": evaluated(self.rates.deaths())}

    @cached_property
    def _probability_by_state(self) -> Expr:
        """p_n, which is 0 past the last state."""
        formula = self.result("p_n").plain
        if self.capacity is oo:
            return formula
        cases = formula.args if isinstance(formula, sympy.Piecewise) else [(formula, self.n <= self.capacity)]
        return sympy.Piecewise(*cases, (0, True))

    @cached_property
    def tail(self) -> Growth | None:
        """How p_n / p_(n-1) behaves for large n; None if the states are finite."""
        return growth(step_ratio(self.rates.regimes[-1], self.n), self.n) if self.capacity is oo else None

    def _stability(self) -> Basic | None:
        if self.tail is None:
            return None
        if (condition := self.tail.converges()) is None:
            last = self.weights[-1]
            return sympy.Lt(sympy.Sum(last.whole, (self.n, last.regime.low, oo)), oo, evaluate=False)
        if self.tail.limit != 1 and self.tail.limit not in (0, oo):
            condition = sympy.Lt(self.named(self.tail.limit), 1)
        return None if condition is sympy.true else condition

    def named(self, ratio: Expr) -> Expr:
        """The ratio by its name, if it has one."""
        names = {meaning: name for name, meaning in self.letters.meanings.items()}
        return names.get(ratio, self.letters.in_names(ratio))

    def _find_poles(self) -> set[Expr]:
        """Fills `poles`, and returns the ratios of the finite geometric series that may be summed."""
        ratios = set()
        for weight in self.weights:
            x = geometric_ratio(weight.whole, self.n, *self.share(weight.regime))
            names = [] if x is None else [name for name in x.free_symbols if not name.is_integer]
            if len(names) != 1 or (x / names[0]).has(names[0]):
                continue
            name, pole = names[0], names[0] / x
            meaning = self.letters.in_rates(x)
            if (meaning.is_number and meaning != 1) or self.stability == sympy.Lt(x, 1):
                ratios.add(x)
            elif self.poles.get(name) == pole or (name not in self.poles and len(self.poles) < _MOST_POLES):
                ratios.add(x)
                self.poles[name] = pole
        return ratios

    def share(self, regime: Regime) -> tuple[Expr, Expr]:
        """The states that a regime adds to a sum over all states."""
        return regime.low, regime.high if regime is self.rates.regimes[-1] else regime.high - 1

    def rate_in(self, kind: str, state: Expr) -> Expr:
        """The rate `lambda` or `mu` in that state: its formula if the piece is certain, and else its name."""
        cut = state + 1 if kind == "lambda" else state
        for regime in self.rates.regimes:
            if self.order.proves(regime.low + 1, cut) and self.order.proves(cut, regime.high):
                return (regime.birth if kind == "lambda" else regime.death).subs(self.n, state)
        formulas = {regime.birth if kind == "lambda" else regime.death for regime in self.rates.regimes}
        return quantity(kind, state) if len(formulas) > 1 else formulas.pop().subs(self.n, state)

    def known_as(self, measure: str) -> str | None:
        if not self.has_plain_service or self.servers in (1, oo):
            return None
        if measure == "P_wait" and self.is_poisson and self.capacity is oo:
            return "erlang_c"
        if measure == "P_block" and not self.has_queue and self.rates.turned_away != 0:
            return "erlang_b" if self.is_poisson else "engset" if self.model.sources is not None else None
        return None

    def rate_equations(self) -> tuple[Equation, ...]:
        """The birth and death rates, each with the states in which it holds."""
        n, lines = self.n, []
        for name, rate, low, high in (
            ("lambda", self.rates.births(), 0, self.capacity - 1),
            ("mu", self.rates.deaths(), 1, self.capacity),
        ):
            where = None if isinstance(rate, Cases) else states(n, low, high)
            lines.append(equation(quantity(name, n), rate, condition=where, label=f"rate_{name}"))
        return tuple(lines)

    def own_rates(self) -> tuple[Equation, ...]:
        is_own = self.model.arrival_rate is None and not self.model.is_general
        return tuple(replace(line, label="") for line in self.rate_equations()) if is_own else ()

    def weight_at_capacity(self) -> Expr:
        return at(self.weights[-1].whole, self.n, self.capacity)

    def parts(self, factor: Callable[[Regime], Expr], waiting: bool = False, admitted: bool = False) -> list[Part]:
        """A sum over all states; or those with every server busy, if `waiting`; or those with room, if `admitted`."""
        parts = []
        for weight in self.weights:
            low, high = self.share(weight.regime)
            if not waiting or (low := weight.regime.busy_from) is not None:
                parts.append(Part(factor(weight.regime), weight, low, weight.regime.high - 1 if admitted else high))
        return parts

    def total(self, parts: list[Part], label: str, scale: Expr) -> Total:
        """scale times the sum of the parts, line by line."""
        return added_up(parts, self.n, self.letters.index("j m l"), self.not_one, scale, label)

    def finiteness(self, part: Part, measure: str) -> Basic | None:
        """What more than a steady state it takes for the last part of a sum to converge."""
        if self.tail is None or (self.tail.limit != 1 and part.factor.is_rational_function(self.n)):
            return None
        condition = growth(term_ratio(part.factor * part.weight.whole, self.n), self.n).converges()
        if condition is sympy.false:
            raise InputError(
                f"{self.model.name}: {measure} is infinite, as its series diverges. Name other measures with -m."
            )
        return None if condition is sympy.true else condition

    @cached_property
    def has_queue(self) -> bool:
        if self.servers == 1:
            return bool(self.capacity != 1)
        return any(regime.busy_from is not None for regime in self.rates.regimes)

    @cached_property
    def linear_birth(self) -> Expr | None:
        """The birth rate, if it is one linear formula in every state with room. In the full one it may well differ."""
        birth = next((r.birth for r in self.rates.regimes if r.high - r.low != 1), self.model.birth)
        if not birth.is_polynomial(self.n) or birth.diff(self.n).has(self.n):
            return None
        fits = all(same(regime.birth, regime.on_births(birth, self.n)) for regime in self.rates.regimes)
        return birth if fits else None

    @property
    def is_poisson(self) -> bool:
        """Whether arrivals come at one rate whatever the state, so that they see the time averages."""
        birth = self.linear_birth
        return birth is not None and not birth.has(self.n) and (self.capacity is oo or self.rates.turned_away == birth)

    @cached_property
    def linear_death(self) -> tuple[Expr, Expr] | None:
        """The rates at which one customer leaves from service and from the queue, if the death rate is made of them."""
        n, c, serving, last = self.n, self.servers, self.service_rate, self.rates.regimes[-1]
        waiting = tidy(last.on_deaths((last.death - c * serving) / (n - c), n)) if self.has_queue else S.Zero
        if waiting.has(n) or self.model.is_general:
            return None
        for regime in self.rates.regimes:
            busy_from = regime.low if c == 1 and self.has_queue else regime.busy_from
            if busy_from != regime.low and not same(regime.death, regime.on_deaths(n * serving, n)):
                return None
            if busy_from is not None and not same(regime.death, regime.on_deaths(c * serving + (n - c) * waiting, n)):
                return None
        return serving, waiting

    @property
    def has_plain_service(self) -> bool:
        """Whether customers leave only from servers that all work at one rate."""
        return self.linear_death is not None and self.linear_death[1] == 0

    @property
    def service_rate(self) -> Expr:
        """The death rate in state 1, which with plain service is the rate of each server."""
        return self.rates.regimes[0].death.subs(self.n, 1)
