"""A finite chain with some of its values given."""

from collections.abc import Sequence

from symqueue.derivation.solver import Formulas
from symqueue.derivation.steps import Step
from symqueue.families.chains.derivation.solution import ChainSolution


class ChainSolver(ChainSolution):
    has_long_formulas = True

    def offered(self) -> Sequence[str]:
        return self.measures()

    def formulas(self, measures: Sequence[str]) -> Formulas:
        from symqueue.families.chains.derivation.argument import formulas

        with self._refusing("the sheet"):
            return formulas(self, self.measures(measures))

    def steps(self, asked: Sequence[str] = (), method: str | None = None, detail: str = "main") -> tuple[Step, ...]:
        from symqueue.families.chains.derivation.argument import steps

        with self._refusing("the derivation"):
            return steps(self, self.measures(asked), method, detail)
