"""The answers as rational functions of the parameters."""

from collections import defaultdict
from functools import cached_property
from math import lcm

import sympy
from sympy import Expr, Rational

from symqueue.algebra.elimination.exact import Weights, check_size, passage_time, stationary_weights
from symqueue.algebra.elimination.field import Field, Ratio, over_one_denominator
from symqueue.algebra.elimination.graph import restricted
from symqueue.algebra.elimination.polynomials import Polynomial
from symqueue.algebra.elimination.product_form import detailed_balance, product_form
from symqueue.families.chains.questions import Combination, Mean, Questions, Time

Quotient = tuple[Field, Ratio]


class ExactAnswers:
    """Everything stays in FLINT until an expression is asked for. States go by their places in the closed class."""

    def __init__(self, questions: Questions) -> None:
        self.questions, self.space = questions, questions.space
        self._answers: dict[str, Quotient] = {}

    @cached_property
    def field(self) -> Field:
        return Field(rate for row in self.space.rates for rate in row.values())

    @cached_property
    def rates(self) -> list[dict[int, Ratio]]:
        return self.in_field(restricted(self.space.rates, self.space.recurrent))

    @cached_property
    def reversible(self) -> dict[int, Ratio] | None:
        """Each p_i / p_0, if detailed balance holds."""
        check_size(self.rates, self.field)
        return detailed_balance(self.rates, self.field)

    @cached_property
    def products(self) -> dict[int, Ratio] | None:
        """Each p_i / p_0, if it can be had without elimination."""
        return self.reversible or product_form(self.rates, self.field)

    @cached_property
    def weights(self) -> Weights:
        if self.products:
            return Weights(over_one_denominator(self.products)[0], self.field.ring)
        return stationary_weights(self.rates, self.field)

    @cached_property
    def total(self) -> Polynomial:
        """The sum of the weights: the common denominator of the probabilities."""
        return self.weights.sum(dict.fromkeys(range(len(self.rates)), 1))

    def in_field(self, rates: list[dict[int, Expr]]) -> list[dict[int, Ratio]]:
        return [{target: self.field.ratio(rate) for target, rate in row.items()} for row in rates]

    def answer(self, name: str) -> Quotient:
        if name not in self._answers:
            match self.questions[name]:
                case Mean() as mean:
                    field, earned = self.earned(mean)
                    self._answers[name] = field, earned / field.adopt(Ratio.whole(self.total), self.field)
                case Time() as time:
                    ratio = passage_time(self.in_field(time.rates), self.field, 0) if time.states else self.field.zero
                    self._answers[name] = self.field, ratio
                case Combination() as combination:
                    self._answers[name] = self._combined(combination)
        return self._answers[name]

    def earned(self, mean: Mean) -> Quotient:
        """The sum of the weights times the rewards."""
        # The long polynomials are only added up with numbers for factors; symbols come in once, at the end.
        shares: dict[Expr, dict[int, Rational]] = defaultdict(dict)
        for place, state in enumerate(self.space.recurrent):
            if state in mean.rewards:
                for part, number in mean.rewards[state].as_coefficients_dict().items():
                    shares[sympy.S(part)][place] = number
        field = Field([*self.field.variables, *shares])
        total = field.zero
        for part, numbers in shares.items():
            scale = lcm(*(number.q for number in numbers.values()))
            weight = self.weights.sum({place: number.p * (scale // number.q) for place, number in numbers.items()})
            total += field.adopt(Ratio.whole(weight), self.field) * field.ratio(part / scale)
        return field, total

    def _combined(self, combination: Combination) -> Quotient:
        parts = {symbol: self.answer(name) for symbol, name in combination.results.items()}
        variables = {*Field([combination.formula]).variables} - parts.keys()
        field = Field(variables.union(*(home.variables for home, _ in parts.values())))
        known = {symbol: field.adopt(ratio, home) for symbol, (home, ratio) in parts.items()}
        return field, field.evaluate(combination.formula, known)
