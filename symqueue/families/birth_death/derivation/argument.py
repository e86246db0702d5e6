"""The whole derivation of a queue, section by section."""

from collections.abc import Callable, Iterator

from sympy import Basic, Symbol

from symqueue.derivation import cases
from symqueue.derivation.steps import Equation, Step, equation
from symqueue.derivation.summary import measure_steps
from symqueue.errors import unknown
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.sections.balance import by_cuts, by_generator
from symqueue.families.birth_death.derivation.sections.cross_checks import by_waiting_share, cross_checks
from symqueue.families.birth_death.derivation.sections.description import description
from symqueue.families.birth_death.derivation.sections.kolmogorov import by_kolmogorov
from symqueue.families.birth_death.derivation.sections.special_cases import special_cases
from symqueue.models.measures import key_of
from symqueue.notation.forms import AllOf

METHODS: dict[str, Callable[[Queue], tuple[Step, ...]]] = {
    "generator": by_generator,
    "cut": by_cuts,
    "kolmogorov": by_kolmogorov,
}
_DISTRIBUTION = ("p_0", "p_n")


def argument(queue: Queue, derived: list[str], method: str | None, detail: str) -> Iterator[Step]:
    method = (method or "generator").lower()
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
    yield from measure_steps(
        queue, [name for name in derived if name not in _DISTRIBUTION], by_waiting_share(queue, derived)
    )
    yield from (step for names in cases.pole_sets(queue)[1:] if (step := _special(queue, derived, names)))
    if detail == "full":
        for kind, found in (("cross_checks", cross_checks), ("special_cases", special_cases)):
            if substeps := tuple(found(queue, derived)):
                yield Step(kind, substeps=substeps)


def _special(queue: Queue, derived: list[str], names: tuple[Symbol, ...]) -> Step | None:
    """The case in which those ratios are 1: the results that are 0/0 there, derived again."""
    case = queue.at_poles(names)
    broken = [name for name in derived if cases.breaks_at(queue, name, names)]
    condition = AllOf(*cases.pole_conditions(queue, names))
    parts = tuple(
        (key_of(name), tuple(_for_case(line, condition) for line in _working(case.result(name).step)))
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
