"""The whole derivation of a queue, section by section."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from sympy import Basic, Symbol

from symqueue.derivation.queues import cases
from symqueue.derivation.queues.birth_death import Queue
from symqueue.derivation.queues.formulas import formulas
from symqueue.derivation.queues.general_service import ServiceAnalysis
from symqueue.derivation.queues.measures import formula_of
from symqueue.derivation.queues.results import Analysis
from symqueue.derivation.queues.sections.balance import by_cuts, by_generator
from symqueue.derivation.queues.sections.cross_checks import by_waiting_share, cross_checks
from symqueue.derivation.queues.sections.description import description
from symqueue.derivation.queues.sections.example import worked_example
from symqueue.derivation.queues.sections.kolmogorov import by_kolmogorov
from symqueue.derivation.queues.sections.special_cases import special_cases
from symqueue.derivation.steps import Equation, Step, equation
from symqueue.errors import InputError, unknown
from symqueue.notation.forms import AllOf

if TYPE_CHECKING:
    from symqueue.derivation.queues.solver import QueueSolver

METHODS: dict[str, Callable[[Queue], tuple[Step, ...]]] = {
    "generator": by_generator,
    "cut": by_cuts,
    "kolmogorov": by_kolmogorov,
}
_DISTRIBUTION = ("p_0", "p_n")


def argument(solver: "QueueSolver", measures: tuple[str, ...], method: str | None, detail: str) -> tuple[Step, ...]:
    analysis = solver.analysis
    asked = [formula_of(name) for name in measures]
    derived = analysis.needed(asked, for_steps=True)
    if isinstance(analysis, ServiceAnalysis):
        if method is not None:
            raise InputError(
                f"The method {method} does not apply to {solver.model.name}, which is not a Markov chain. "
                "Its own argument is the only one, so leave --method out."
            )
        steps = [analysis.description(detail), *_measures(analysis, derived if detail != "results" else [])]
    else:
        assert isinstance(analysis, Queue)
        steps = list(_queue_steps(analysis, derived, (method or "generator").lower(), detail))
    stated = formulas(analysis, asked)
    if len(stated.results) > 1 or detail == "results":
        facts = {"definitions": stated.definitions, "stability": stated.stability, "is_alone": detail == "results"}
        facts["meanings"] = tuple((line.left, _family(name)) for name, line in stated.results.items())
        steps.append(Step("summary", tuple(stated.results.values()), facts, name="summary"))
    if solver.values or solver.has_all_values or asked != list(measures):
        steps.append(worked_example(solver, measures))
    return tuple(steps)


def _queue_steps(queue: Queue, derived: list[str], method: str, detail: str) -> Iterator[Step]:
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    needs_distribution = detail != "results" and "p_0" in derived
    with_diagram = method != "cut" or not needs_distribution
    yield description(queue, detail, with_diagram, with_clocks="T_k" not in derived)
    if detail == "results":
        return
    if needs_distribution:
        yield from METHODS[method](queue)
        yield from (queue.result(name).step for name in _DISTRIBUTION if name in derived)
    yield from _measures(
        queue, [name for name in derived if name not in _DISTRIBUTION], by_waiting_share(queue, derived)
    )
    yield from (step for names in cases.pole_sets(queue)[1:] if (step := _special(queue, derived, names)))
    if detail == "full":
        for kind, found in (("cross_checks", cross_checks), ("special_cases", special_cases)):
            if substeps := tuple(found(queue, derived)):
                yield Step(kind, substeps=substeps)


def _measures(analysis: Analysis, names: list[str], last: Iterable[Step] = ()) -> Iterator[Step]:
    results = {name: analysis.result(name) for name in names}
    parts = [
        Step("measure", facts={"measure": _family(name), "symbol": result.left}, substeps=(result.step,))
        for name, result in results.items()
    ]
    if parts:
        yield Step("measures", substeps=(*parts, *last))


def _family(measure: str) -> str:
    return "T[i,j]" if "[" in measure else measure


def _special(queue: Queue, derived: list[str], names: tuple[Symbol, ...]) -> Step | None:
    """The case in which those ratios are 1: the results that are 0/0 there, derived again."""
    case = queue.at_poles(names)
    broken = [name for name in derived if cases.breaks_at(queue, name, names)]
    condition = AllOf(*cases.pole_conditions(queue, names))
    parts = tuple(
        (_family(name), tuple(_for_case(line, condition) for line in _working(case.result(name).step)))
        for name in case.needed(broken)
        if name in broken
    )
    return Step("unit_ratio", facts={"condition": condition, "parts": parts}, name="special_case") if parts else None


def _working(step: Step) -> list[Equation]:
    chains = [step.facts[key] for key in ("normalising", "result") if key in step.facts]
    return [*step.equations, *chains]


def _for_case(line: Equation, condition: Basic) -> Equation:
    """The chain under the case's condition, without what the general case has already said."""
    new = [link for link in line.links[:-1] if not (link.reason and link.reason.kind in ("definition", "shift"))]
    whole = condition if line.condition is None else AllOf(line.condition, condition)
    return equation(line.left, *(link.right for link in (*new, line.links[-1])), condition=whole)
