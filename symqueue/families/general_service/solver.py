"""M/G/1, M/D/1 or M/G/inf with some of its values given."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Matrix

from symqueue.derivation.closed_forms import ClosedFormSolver
from symqueue.derivation.steps import Step
from symqueue.derivation.summary import derivation, measure_steps
from symqueue.errors import InputError
from symqueue.families.general_service.derivation import ServiceAnalysis
from symqueue.families.general_service.model import GeneralService
from symqueue.models.values import read_values
from symqueue.notation.names import Notation


class ServiceSolver(ClosedFormSolver):
    model: GeneralService
    analysis: ServiceAnalysis

    def __init__(
        self,
        model: GeneralService,
        given: Mapping[Any, Any],
        notation: Notation,
        analysis: ServiceAnalysis | None = None,
    ) -> None:
        analysis = analysis or ServiceAnalysis(model, notation.avoiding(symbol.name for symbol in model.parameters))
        super().__init__(model, read_values((*model.parameters, analysis.n), given), analysis)

    def at(self, given: Mapping[Any, Any]) -> "ServiceSolver":
        return ServiceSolver(self.model, given, self.notation, self.analysis)

    def usual(self) -> tuple[str, ...]:
        return ("utilization", "p_0", "W_q", "L_q", "W", "L") if self.model.servers == 1 else ("p_n", "p_0", "L", "W")

    def generator(self, states: int | None = None) -> Matrix:
        raise InputError(f"{self.model.name} is not a Markov chain, so it has no generator.")

    def steps(self, asked: Sequence[str] = (), method: str | None = None, detail: str = "main") -> tuple[Step, ...]:
        def argument(derived: list[str]) -> list[Step]:
            if method is not None:
                raise InputError(
                    f"The method {method} does not apply to {self.model.name}, which is not a Markov chain. "
                    "Its own argument is the only one, so leave --method out."
                )
            shown = [] if detail == "results" else derived
            return [self.analysis.description(detail), *measure_steps(self.analysis, shown)]

        return derivation(self, asked, detail, argument)
