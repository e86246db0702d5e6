"""The solver of a model whose analysis gives closed forms in named parts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property

import sympy
from sympy import Basic, Expr, Rational

from symqueue.algebra.numerics import Calculator, UncertainDigits
from symqueue.algebra.substitution import LARGE_COUNT, in_plain_sympy, substituted
from symqueue.derivation import cases
from symqueue.derivation.analysis import Analysis
from symqueue.derivation.formulas import formulas, with_values
from symqueue.derivation.percentiles import percentile
from symqueue.derivation.solver import DIGITS, Formulas
from symqueue.errors import InputError, UnstableError
from symqueue.models.measures import HELPERS, chosen, formula_of, percentile_of
from symqueue.models.model import Model
from symqueue.models.values import Values
from symqueue.notation.forms import Numeral, evaluated
from symqueue.notation.names import quantity

Orders = tuple[list[tuple[Analysis, list[Basic]]], tuple[Basic, ...]]  # each with what it assumes; what all assume


class ClosedFormSolver:
    """Most of `Solver`. A family adds `at`, `offered`, `usual`, `generator` and `steps`."""

    has_long_formulas = False

    def __init__(self, model: Model, values: Values, analysis: Analysis) -> None:
        self.model, self.values, self.analysis = model, values, analysis
        self.notation = analysis.letters.notation
        self._is_general = model.description.is_general
        self.has_all_values = values.keys() >= set(model.parameters) and not self._is_general
        self._refuse_if_unstable()

    def offered(self) -> Sequence[str]:
        return [name for name in self.analysis.rules if name not in HELPERS]

    def usual(self) -> tuple[str, ...]:
        """What is derived when no measure is named."""
        return tuple(self.offered())

    def with_counts(self) -> Analysis:
        """The analysis whose whole-number letters are replaced by their values."""
        return self.analysis

    @cached_property
    def orders(self) -> Orders:
        """An analysis for each order of the thresholds that the values leave open."""
        return [(self.analysis, [])], ()

    def measures(self, asked: Sequence[str] = ()) -> tuple[str, ...]:
        return chosen(asked, self.offered(), self.model.name) or self.usual()

    def quantity(self, measure: str) -> Basic:
        if (share := percentile_of(measure)) is not None:
            return quantity("percentile_q" if formula_of(measure) == "F_Wq" else "percentile", Numeral(share))
        return self.analysis.result(measure).left.xreplace(self.values)

    def conditions(self) -> tuple[Basic, ...]:
        analysis = self.analysis
        stability = [] if analysis.stability is None else [cases.in_rates(analysis, analysis.stability)]
        given = (_put_in(condition, self.values) for condition in (*stability, *self.orders[1]))
        return tuple(in_plain_sympy(condition) for condition in given if _is_open(condition))

    def is_numeric(self, measure: str) -> bool:
        """Whether every symbol that the measure depends on has a value."""
        if percentile_of(measure) is not None:
            return self.has_all_values
        if self.has_all_values and not self.quantity(measure).free_symbols:
            return True
        # W in M/M/inf needs no more than mu.
        return bool(self.values) and not self._is_general and not self._formula(measure).free_symbols

    def number(self, measure: str) -> Decimal | None:
        if not self.is_numeric(measure):
            return None
        with self.refusing(measure):
            if (share := percentile_of(measure)) is None:
                return self.calculator.decimal(self._numeric(measure), DIGITS)
            name, level = formula_of(measure), Rational(str(share))
            return percentile(lambda t: self.calculator.estimate(quantity(name, t) - level), DIGITS)

    def expression(self, measure: str) -> Expr | None:
        if percentile_of(measure) is not None:
            self._check_condition(measure)
            return None
        if self.is_numeric(measure):
            with self.refusing(measure):
                fraction = self.calculator.fraction(self._numeric(measure))
            # With a huge count, an exact form that is no fraction is of no use.
            counts = [value for symbol, value in self.values.items() if symbol.is_integer]
            if fraction is not None or max(counts, default=0) > LARGE_COUNT:
                return fraction
        return in_plain_sympy(self._formula(measure))

    def printed(self, measure: str, show: Callable[[Basic], str]) -> str:
        return show(self._formula(measure))

    def formulas(self, measures: Sequence[str]) -> Formulas:
        names = [formula_of(name) for name in self.checked(measures)]
        if not self.values:
            return formulas(self.analysis, names)
        # M/M/c with c = 2 has the shorter formulas of M/M/2.
        analysis = self.with_counts()
        is_settled = all(
            not substituted(analysis.letters.in_rates(name), self.values).free_symbols for name in analysis.poles
        )
        return with_values(formulas(self._case_of(analysis), names, with_cases=not is_settled), self.values)

    @cached_property
    def case(self) -> Analysis:
        """The analysis for the ratios that the values make 1."""
        return self._case_of(self.analysis)

    def _case_of(self, analysis: Analysis) -> Analysis:
        gaps = {name: analysis.letters.in_rates(name - value) for name, value in analysis.poles.items()}
        return analysis.at_poles(name for name, gap in gaps.items() if substituted(gap, self.values) == 0)

    @cached_property
    def calculator(self) -> Calculator:
        meanings = self.analysis.letters.meanings
        known = {name: meaning for name, meaning in meanings.items() if meaning.free_symbols <= self.values.keys()}
        return Calculator({**self.values, **known}, self.case.definition)

    def _numeric(self, measure: str) -> Expr:
        self._check_condition(measure)
        left = self.quantity(measure)
        return left if self.has_all_values and not left.free_symbols else self._formula(measure)

    def _formula(self, measure: str) -> Expr:
        """The measure in the parameters that remain, over all cases."""
        self._check_condition(measure)
        left = self.analysis.result(measure).left
        pieces = [
            (form, sympy.And(*ordering, *poles))
            for analysis, ordering in self.orders[0]
            for form, poles in cases.branches(analysis, left)
        ]
        special = pieces[:-1] if len({form for form, _ in pieces}) > 1 else []
        return cases.tidied(substituted(sympy.Piecewise(*special, (pieces[-1][0], True)), self.values, write_out=True))

    def checked(self, asked: Sequence[str]) -> tuple[str, ...]:
        """The measures, refused if the values break a condition of one."""
        measures = self.measures(asked)
        for measure in measures:
            self._check_condition(measure)
        return measures

    def _check_condition(self, measure: str) -> None:
        if percentile_of(measure) is not None and not self.has_all_values:
            missing = ", ".join(symbol.name for symbol in self.model.parameters if symbol not in self.values)
            raise InputError(f"The percentile {measure} is found as a number. Give a value to {missing}.")
        condition = self.analysis.result(formula_of(measure)).condition
        # Past the last state, p_n is simply 0.
        if measure != "p_n" and condition is not None and _put_in(evaluated(condition), self.values) is sympy.false:
            raise InputError(
                f"{self.model.name}: {measure} needs {cases.in_words(condition)}, which fails at {self._given}."
            )

    @property
    def _given(self) -> str:
        return ", ".join(f"{symbol} = {value}" for symbol, value in self.values.items())

    def _refuse_if_unstable(self) -> None:
        if self.analysis.stability is None:
            return
        condition, name = cases.in_rates(self.analysis, self.analysis.stability), self.model.name
        if condition is sympy.false:
            where = f" at {self._given}" if self.values else ""
            raise UnstableError(
                f"{name} has no steady state{where}: far up, births keep pace with deaths. "
                "Give it a capacity, or a larger death rate."
            )
        if _put_in(condition, self.values) is sympy.false:
            raise UnstableError(f"{name} has no steady state at {self._given}. It is stable only if {condition}.")

    @contextmanager
    def refusing(self, measure: str) -> Iterator[None]:
        try:
            yield
        except UncertainDigits as error:
            raise InputError(f"{self.model.name}: no certain digits of {measure} can be given, as {error}.") from None


def _put_in(condition: Basic, values: Values) -> Basic:
    if condition.has(sympy.Sum):
        return sympy.Lt(substituted(condition.lhs, values), condition.rhs, evaluate=False)
    return condition.xreplace(values)


def _is_open(condition: Basic) -> bool:
    return bool(condition.free_symbols or condition.has(sympy.core.function.AppliedUndef))
