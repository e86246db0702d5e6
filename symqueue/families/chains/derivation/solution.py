"""A finite chain's results: exact where that is of use, and otherwise as numbers."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from sympy import Basic, Expr, Integer, Matrix, Rational, Symbol

from symqueue import limits
from symqueue.algebra.elimination.polynomials import TooLarge
from symqueue.derivation.first_step import total_rate
from symqueue.errors import InputError
from symqueue.families.chains.derivation.exact import ExactAnswers, Quotient
from symqueue.families.chains.derivation.numeric import NumericAnswers
from symqueue.families.chains.derivation.written import printed, written
from symqueue.families.chains.model import Chain
from symqueue.families.chains.questions import Combination, Mean, Questions, Time
from symqueue.families.chains.states import StateSpace
from symqueue.models.values import read_values
from symqueue.notation.forms import Label
from symqueue.notation.letters import GREEK
from symqueue.notation.names import Notation, quantity

_QUEUE_MEASURES = ("L", "L_q", "W", "W_q")  # which follow the lecturer's notation
_NAMED_PARAMETERS = 8
_PRECISIONS = (192, 768, 6144)  # bits; more are needed only where a measure subtracts
_EXACT_STATES = 250
_EXACT_BITS = 6_000  # of the rates out of all states, which is about the length of the exact answer


class ChainSolution:
    """The results of a chain, without their steps. Even the states wait until they are asked for."""

    def __init__(self, model: Chain, given: Mapping[Any, Any], notation: Notation) -> None:
        self.model = model
        self.values = read_values(model.parameters, given)
        self.notation = notation.avoiding(symbol.name for symbol in (*model.parameters, *model.symbols))
        self._expressions: dict[str, Expr] = {}

    @cached_property
    def space(self) -> StateSpace:
        return StateSpace(self.model, self.values)

    @cached_property
    def questions(self) -> Questions:
        return Questions(self.space)

    @cached_property
    def exact(self) -> ExactAnswers:
        return ExactAnswers(self.questions)

    def measures(self, asked: Sequence[str] = ()) -> tuple[str, ...]:
        return self.questions.names(asked)

    def conditions(self) -> tuple[Basic, ...]:
        return tuple(map(self._in_own_symbols, self.space.conditions))

    def expression(self, measure: str) -> Expr | None:
        if self.is_numeric(measure) and not self._is_small:
            return None
        return self._in_own_symbols(self._expression(measure))

    def generator(self, states: int | None = None) -> Matrix:
        rates = self.space.rates
        count = len(rates) if states is None else min(states, len(rates))
        if not 1 <= count <= limits.GENERATOR_STATES:
            raise InputError(
                f"{self.model.name}: a generator of {count:,} states is not between 1 and the limit of "
                f"{limits.GENERATOR_STATES}. Ask for its first rows and columns, as in generator(5)."
            )
        matrix = Matrix(count, count, lambda i, j: -total_rate(rates[i].values()) if i == j else rates[i].get(j, 0))
        return self._in_own_symbols(matrix)

    def number(self, measure: str) -> Decimal | None:
        if not self.is_numeric(measure):
            return None
        with self._refusing(measure):
            for answers in self._numeric:
                if (number := answers.number(measure)) is not None:
                    return number
        # No ball can show that a difference is zero.
        if self._expression(measure) == 0:
            return Decimal(0)
        raise InputError(f"{self.model.name}: {measure} is too near to 0 or to 0/0 to be worked out. Rewrite it.")

    def at(self, given: Mapping[Any, Any]) -> Self:
        return type(self)(self.model, given, self.notation)

    def answer(self, measure: str) -> Quotient:
        """The exact result, still in FLINT."""
        with self._refusing(measure):
            return self.exact.answer(measure)

    def printed(self, measure: str, show: Callable[[Basic], str]) -> str:
        """The whole formula, however long, as `show` prints it."""
        field, ratio = self.answer(measure)
        with self._refusing(measure):
            return printed(written(field, ratio), show)

    def quantity(self, measure: str) -> Expr:
        """The measure's name, as mathematics."""
        question = self.questions[measure]
        if isinstance(question, Mean) and question.reward is None:
            return quantity("p", *self.indices(*question.rewards))
        if measure in _QUEUE_MEASURES:
            return quantity(measure)
        letter = re.fullmatch(r"([A-Za-z]+)(_[A-Za-z0-9]+)?", measure)
        return Symbol(measure) if letter and (len(letter[1]) == 1 or letter[1] in GREEK) else Label(measure)

    def indices(self, state: int) -> tuple[Expr, ...]:
        """What stands below p for the state."""
        if not self.model.labels:
            return tuple(map(Integer, self.space.states[state]))
        label = self.model.labels[state]
        numbers = label.split(",")
        whole = all(re.fullmatch(r"0|-?[1-9][0-9]*", number) for number in numbers)
        return tuple(map(Integer, numbers)) if whole else (Label(label),)

    def is_numeric(self, measure: str) -> bool:
        """Whether no symbol is left in what the measure is computed from."""
        match self.questions[measure]:
            case Mean(rewards):
                return self._has_numeric_rates and all(reward.is_number for reward in rewards.values())
            case Time() as time:
                return all(rate.is_number for row in time.rates for rate in row.values())
            case Combination(formula, results):
                return formula.free_symbols <= results.keys() and all(map(self.is_numeric, results.values()))

    @cached_property
    def _has_numeric_rates(self) -> bool:
        return all(rate.is_number for state in self.space.recurrent for rate in self.space.rates[state].values())

    @cached_property
    def _is_small(self) -> bool:
        """Whether the exact form of a number is short enough to be of use."""
        if len(self.space.states) > _EXACT_STATES:
            return False
        rates = [rate for row in self.space.rates for rate in row.values()]
        roots = {part for rate in rates if rate.is_number for part in rate.atoms(Expr) if part.is_Pow}
        numbers = (number for rate in rates for number in rate.atoms(Rational))
        bits = sum(max(abs(number.p), number.q).bit_length() for number in numbers)
        return len(roots) <= 1 and bits <= _EXACT_BITS

    @cached_property
    def _numeric(self) -> list[NumericAnswers]:
        return [NumericAnswers(self.questions, bits) for bits in _PRECISIONS]

    def _expression(self, measure: str) -> Expr:
        if measure not in self._expressions:
            field, ratio = self.answer(measure)
            with self._refusing(measure):
                self._expressions[measure] = field.expression(ratio)
        return self._expressions[measure]

    def _in_own_symbols(self, expr: Basic) -> Basic:
        """To SymPy, two symbols of one name differ if their assumptions do, and `subs` would pass over ours."""
        return expr.xreplace(dict(self.model.originals)) if self.model.originals else expr

    @contextmanager
    def _refusing(self, subject: str) -> Iterator[None]:
        try:
            yield
        except TooLarge as error:
            names = [symbol.name for symbol in self.model.parameters if symbol not in self.values]
            left = ", ".join(names) if len(names) <= _NAMED_PARAMETERS else "some parameters"
            way_out = f"Give values to {left}, or make the chain smaller" if left else "Make the chain smaller"
            raise InputError(f"{self.model.name}: {subject} is too large to work out: {error}. {way_out}.") from None
        except ZeroDivisionError:
            raise InputError(f"{self.model.name}: {subject} divides by zero. Correct its denominator.") from None
