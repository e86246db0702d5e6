"""The frame of a derivation in closed forms: a section for each measure, the summary, and the worked example."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from symqueue.derivation.analysis import Analysis
from symqueue.derivation.closed_forms import ClosedFormSolver
from symqueue.derivation.example import worked_example
from symqueue.derivation.formulas import formulas
from symqueue.derivation.steps import Step
from symqueue.models.measures import formula_of, key_of


def derivation(
    solver: ClosedFormSolver, asked: Sequence[str], detail: str, argument: Callable[[list[str]], Iterable[Step]]
) -> tuple[Step, ...]:
    """All the steps. `argument` gives the family's own, which derive the named results in that order."""
    with solver.refusing("the example"):
        measures = solver.checked(asked)
        results = [formula_of(name) for name in measures]
        steps = list(argument(solver.analysis.needed(results, for_steps=True)))
        stated = formulas(solver.analysis, results)
        if len(stated.results) > 1 or detail == "results":
            facts = {"definitions": stated.definitions, "stability": stated.stability, "is_alone": detail == "results"}
            facts["meanings"] = tuple((line.left, key_of(name)) for name, line in stated.results.items())
            steps.append(Step("summary", tuple(stated.results.values()), facts, name="summary"))
        if solver.values or solver.has_all_values or results != list(measures):
            steps.append(worked_example(solver, measures))
    return tuple(steps)


def measure_steps(analysis: Analysis, names: list[str], last: Iterable[Step] = ()) -> Iterator[Step]:
    results = {name: analysis.result(name) for name in names}
    parts = [
        Step("measure", facts={"measure": key_of(name), "symbol": result.left}, substeps=(result.step,))
        for name, result in results.items()
    ]
    if parts:
        yield Step("measures", substeps=(*parts, *last))
