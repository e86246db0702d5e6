"""A birth-death queue with some of its values given."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from sympy import Matrix

from symqueue.derivation.closed_forms import ClosedFormSolver, Orders
from symqueue.derivation.letters import Letters
from symqueue.derivation.steps import Step
from symqueue.errors import InputError
from symqueue.families.birth_death.derivation.analyses import Analyses
from symqueue.families.birth_death.derivation.measures import applicable, usual
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rates.diagrams import whole_generator
from symqueue.families.birth_death.model import BirthDeath
from symqueue.models.values import Values, read_values
from symqueue.notation.names import Notation


class BirthDeathSolver(ClosedFormSolver):
    model: BirthDeath
    analysis: Queue

    def __init__(
        self, model: BirthDeath, given: Mapping[Any, Any], notation: Notation, analyses: Analyses | None = None
    ):
        self._analyses = analyses = analyses or Analyses(model, notation)
        letters = Letters(analyses.notation)
        indices = model.state, letters.start(model.state), letters.time  # which take values as parameters do
        own = {name: value for name, value in given.items() if name not in analyses.large}
        values = {**analyses.large, **read_values((*model.parameters, *indices), own)}
        _refuse_wrong_case(model, values)
        super().__init__(model, values, analyses.at(values))

    def at(self, given: Mapping[Any, Any]) -> "BirthDeathSolver":
        return BirthDeathSolver(self.model, given, self.notation, self._analyses)

    def offered(self) -> Sequence[str]:
        return applicable(self.analysis)

    def usual(self) -> tuple[str, ...]:
        return usual(self.analysis)

    def with_counts(self) -> Queue:
        return self._analyses.with_counts(self.values)

    @cached_property
    def orders(self) -> Orders:
        return self._analyses.all_orders(self.analysis)

    def generator(self, states: int | None = None) -> Matrix:
        return whole_generator(self.model, self.values, states)

    def steps(self, asked: Sequence[str] = (), method: str | None = None, detail: str = "main") -> tuple[Step, ...]:
        from symqueue.derivation.summary import derivation
        from symqueue.families.birth_death.derivation.argument import argument

        return derivation(self, asked, detail, lambda derived: argument(self.analysis, derived, method, detail))


def _refuse_wrong_case(model: BirthDeath, values: Values) -> None:
    """k=3 for M/M/1/K would set the starting state, and leave the capacity a letter."""
    unset = {symbol.name for symbol in model.parameters if symbol not in values}
    for index in values.keys() - set(model.parameters):
        if index.name in ("k", "t") and index.name.upper() in unset:
            meant = index.name.upper()
            raise InputError(
                f"{index} is not the model's {meant}: case matters. Write {meant}={values[index]}, or give both."
            )
