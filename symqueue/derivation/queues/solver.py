"""A queue with some of its values given."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from typing import Any

import sympy
from sympy import Basic, Expr, Rational, Symbol

from symqueue.algebra.numerics import Calculator, Undecided
from symqueue.algebra.substitution import in_plain_sympy, substituted
from symqueue.derivation.queues import cases
from symqueue.derivation.queues.analyses import Analyses, index_symbols
from symqueue.derivation.queues.birth_death import Queue
from symqueue.derivation.queues.measures import chosen, percentile_of
from symqueue.derivation.queues.percentiles import percentile
from symqueue.derivation.queues.results import Analysis
from symqueue.derivation.queues.shares import usual_name
from symqueue.derivation.solver import DIGITS, Formulas
from symqueue.derivation.steps import Step
from symqueue.errors import InputError, UnstableError
from symqueue.models import BirthDeath, GeneralService
from symqueue.models.values import read_values
from symqueue.notation.forms import Numeral, evaluated
from symqueue.notation.names import Notation, quantity

_EXACT_COUNT = 200  # with more servers or places than this, an exact form that is no fraction is of no use


class QueueSolver:
    """Implements `Solver`."""

    def __init__(
        self,
        model: BirthDeath | GeneralService,
        given: Mapping[Any, Any],
        notation: Notation,
        analyses: Analyses | None = None,
    ) -> None:
        self.model = model
        self.notation = notation.avoiding(symbol.name for symbol in model.parameters)
        self._analyses = analyses or Analyses(model, self.notation)
        self.values = read_values((*model.parameters, *index_symbols(model, self.notation)), given)
        self.analysis = self._analyses.at(self.values)
        self._refuse_if_unstable()

    def at(self, given: Mapping[Any, Any]) -> "QueueSolver":
        return QueueSolver(self.model, given, self.notation, self._analyses)

    def measures(self, asked: Sequence[str] = ()) -> tuple[str, ...]:
        return chosen(self.analysis, asked, self.model.name)

    def quantity(self, measure: str) -> Basic:
        if found := percentile_of(measure):
            return quantity("percentile_q" if found[0] == "F_Wq" else "percentile", Numeral(found[1]))
        return self.analysis.result(measure).left.xreplace(self.indices)

    @cached_property
    def indices(self) -> dict[Symbol, Rational]:
        """The given n, k and t."""
        return {symbol: value for symbol, value in self.values.items() if symbol not in self.model.parameters}

    def conditions(self) -> tuple[Basic, ...]:
        analysis = self.analysis
        stability = [] if analysis.stability is None else [cases.in_rates(analysis, analysis.stability)]
        given = (_put_in(condition, self.values) for condition in (*stability, *self._orders[1]))
        return tuple(in_plain_sympy(condition) for condition in given if condition is not sympy.true)

    @cached_property
    def _orders(self) -> tuple[list[Analysis], tuple[Basic, ...]]:
        return self._analyses.all_orders(self.analysis)

    @cached_property
    def case(self) -> Analysis:
        """The analysis for the ratios that the values make 1."""
        analysis = self.analysis
        return analysis.at_poles(
            name
            for name, value in analysis.poles.items()
            if substituted(analysis.letters.meanings.get(name, name) - value, self.values) == 0
        )

    @cached_property
    def calculator(self) -> Calculator:
        meanings = self.analysis.letters.meanings
        known = {name: meaning for name, meaning in meanings.items() if meaning.free_symbols <= self.values.keys()}
        return Calculator({**self.values, **known}, self.case.definition)

    def is_numeric(self, measure: str) -> bool:
        """Whether every symbol that the measure depends on has a value."""
        if isinstance(self.model, BirthDeath) and self.model.is_general:
            return False
        found = percentile_of(measure)
        indices = () if found else self.analysis.result(measure).indices
        if all(symbol in self.values for symbol in (*self.model.parameters, *indices)):
            return True
        # M/M/1's p_0 needs no more than the ratio, and a loss system's L_q nothing at all.
        return not found and bool(self.values) and not self._formula(measure).free_symbols

    def number(self, measure: str) -> Decimal | None:
        if not self.is_numeric(measure):
            return None
        with self._refusing(measure):
            if found := percentile_of(measure):
                share, at = Rational(str(found[1])), lambda t: quantity(found[0], t)
                return percentile(lambda t: self.calculator.sign(at(t) - share) >= 0, DIGITS)
            return self.calculator.decimal(self._numeric(measure), DIGITS)

    def fraction(self, measure: str) -> Rational | None:
        """The value of a numeric measure, if it is a fraction that can be printed."""
        with self._refusing(measure):
            return None if percentile_of(measure) else self.calculator.fraction(self._numeric(measure))

    def _numeric(self, measure: str) -> Expr:
        self._check_condition(measure)
        return self.quantity(measure) if self.values.keys() >= set(self.model.parameters) else self._formula(measure)

    def expression(self, measure: str) -> Expr | None:
        if self.is_numeric(measure):
            is_huge = any(value > _EXACT_COUNT for symbol, value in self.values.items() if symbol.is_integer)
            if (fraction := self.fraction(measure)) is not None or is_huge or percentile_of(measure):
                return fraction
        elif percentile_of(measure):
            missing = ", ".join(symbol.name for symbol in self.model.parameters if symbol not in self.values)
            raise InputError(f"The percentile {measure} is found as a number. Give a value to {missing}.")
        return in_plain_sympy(self._formula(measure))

    def _formula(self, measure: str) -> Expr:
        self._check_condition(measure)
        left = self.analysis.result(measure).left
        pieces = []
        for analysis in self._orders[0]:
            ordering = analysis.order.assumed if isinstance(analysis, Queue) and self._orders[0][1:] else []
            pieces += [(form, sympy.And(*ordering, *poles)) for form, poles in cases.branches(analysis, left)]
        if len({form for form, _ in pieces}) == 1:
            del pieces[:-1]
        whole = sympy.Piecewise(*pieces[:-1], (pieces[-1][0], True))
        return cases.tidied(substituted(whole, self.values, write_out=True))

    def _check_condition(self, measure: str) -> None:
        condition = self.analysis.result(measure).condition
        if measure != "p_n" and condition is not None and _put_in(evaluated(condition), self.values) is sympy.false:
            raise InputError(
                f"{self.model.name}: {measure} needs {evaluated(condition)}, and {self._given} does not meet that."
            )

    def formulas(self, measures: Sequence[str]) -> Formulas:
        analysis = self.analysis
        names = [found[0] if (found := percentile_of(name)) else name for name in self.measures(measures)]
        results = {name: cases.statement(analysis, name) for name in analysis.needed(names)}
        shown = sympy.Tuple(
            *(line.right for line in results.values()),
            *filter(None, [analysis.stability is not None and analysis.stability.lhs]),
        )
        definitions = analysis.letters.defining(shown.free_symbols)
        known_as = {
            name: key for name in results if isinstance(analysis, Queue) and (key := usual_name(analysis, name))
        }
        return Formulas(results, definitions, analysis.stability, analysis.constraints, known_as)

    def steps(self, asked: Sequence[str] = (), method: str | None = None, detail: str = "main") -> tuple[Step, ...]:
        from symqueue.derivation.queues.argument import argument

        return argument(self, self.measures(asked), method, detail)

    @property
    def _given(self) -> str:
        return ", ".join(f"{symbol} = {value}" for symbol, value in self.values.items())

    def _refuse_if_unstable(self) -> None:
        analysis = self.analysis
        if analysis.stability is None:
            return
        condition = cases.in_rates(analysis, analysis.stability)
        if condition is sympy.false:
            raise UnstableError(
                f"{self.model.name} has no steady state: in the long run births outweigh deaths. Give it a capacity, or a larger death rate."
            )
        if not condition.has(sympy.Sum) and _put_in(condition, self.values) is sympy.false:
            raise UnstableError(
                f"{self.model.name} has no steady state at {self._given}. It is stable only if {condition}."
            )

    @contextmanager
    def _refusing(self, measure: str) -> Iterator[None]:
        try:
            yield
        except Undecided as error:
            raise InputError(f"{self.model.name}: no certain digits of {measure} can be given, as {error}.") from None


def _put_in(condition: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    if condition.has(sympy.Sum):
        return sympy.Lt(substituted(condition.lhs, values), condition.rhs, evaluate=False)
    return condition.xreplace(values).doit(deep=False) if values else condition
