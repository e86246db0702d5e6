"""A worked example: each formula, the numbers put in, and the result."""

import sympy
from sympy import Basic, Expr
from sympy.core.function import AppliedUndef

from symqueue.algebra.substitution import substituted
from symqueue.derivation.analysis import measure_of
from symqueue.derivation.arithmetic import exactly, numbers_put_in, value_links
from symqueue.derivation.closed_forms import ClosedFormSolver
from symqueue.derivation.figures import Table
from symqueue.derivation.moves import p
from symqueue.derivation.steps import Equation, Link, Step, equation
from symqueue.models.measures import formula_of, percentile_of
from symqueue.notation.forms import Cases, Numeral, evaluated, rounded
from symqueue.notation.names import quantity

_TABLE_STATES = 8


def worked_example(solver: "ClosedFormSolver", measures: tuple[str, ...]) -> Step:
    given = tuple(equation(symbol, exactly(value)) for symbol, value in solver.values.items())
    percentiles = tuple(_percentile(solver, name) for name in measures if percentile_of(name))
    if not solver.has_all_values:
        formulas = solver.formulas(measures)
        return Step(
            "partial_example", tuple(formulas.results.values()), {"given": given, "ratios": formulas.definitions}
        )
    names = [name for name in solver.case.needed(map(formula_of, measures)) if not solver.quantity(name).free_symbols]
    stability = solver.analysis.stability
    facts = {
        "given": given,
        "ratios": tuple(_ratio(solver, line) for line in solver.analysis.letters.definitions),
        "stability": None if stability is None or stability.has(sympy.Sum) else stability,
        "is_whole_table": bool(solver.case.capacity.xreplace(solver.values) < _TABLE_STATES),
        "table": _table(solver) if "p_n" in measures and "p_n" not in names else None,
        "percentiles": percentiles,
        "unit_ratios": tuple(sympy.Eq(*pair) for pair in solver.case.fixed.items()),
    }
    lefts = dict.fromkeys(left for name in names for left in _quantities(solver, name))
    return Step("worked_example", tuple(_worked(solver, left) for left in lefts), facts, name="example")


def _ratio(solver: "ClosedFormSolver", definition: Equation) -> Equation:
    meaning = definition.links[0].right
    return equation(definition.left, meaning, *numbers_put_in(solver.calculator, meaning, solver.values, meaning))


def _quantities(solver: "ClosedFormSolver", measure: str) -> list[Expr]:
    """The measure, after the probabilities of single states that it uses."""
    used = (call.xreplace(solver.values) for call in solver.case.result(measure).right.atoms(AppliedUndef))
    states = [call for call in used if measure_of(call) == "p_n" and call.args[0].is_Integer]
    return [*sorted(states, key=lambda call: call.args[0]), solver.quantity(measure)]


def _worked(solver: "ClosedFormSolver", left: Expr) -> Equation:
    result = solver.case.result(measure_of(left))
    indices = dict(zip(result.indices, left.args, strict=False))
    scope = {**solver.values, **indices}
    cases = result.right.args if isinstance(result.right, Cases) else [(result.right, result.condition)]
    formula = next((form for form, when in cases if _holds(solver, when, scope)), None)
    if formula is None or not (formula.free_symbols or formula.has(AppliedUndef)):
        return equation(left, *value_links(solver.calculator, left))
    links = numbers_put_in(solver.calculator, formula, scope, left)
    # With its index put in, the formula would be half numbers already.
    return equation(left, *([] if indices else [formula]), *links)


def _holds(solver: "ClosedFormSolver", condition: Basic | None, scope: dict[Basic, Expr]) -> bool:
    if condition is None:
        return True
    return substituted(solver.analysis.letters.in_rates(evaluated(condition)), scope) is not sympy.false


def _percentile(solver: "ClosedFormSolver", measure: str) -> Step:
    share, number = percentile_of(measure), solver.number(measure)
    assert share is not None and number is not None
    time = equation(solver.quantity(measure), Link(rounded(number), sign="≈" if number else "="))
    distribution = quantity(formula_of(measure), solver.analysis.letters.time)
    return Step("percentile", (time,), {"distribution": distribution, "share": Numeral(share)})


def _table(solver: "ClosedFormSolver") -> Table:
    queue = solver.analysis
    capacity = queue.capacity.xreplace(solver.values)
    shown = [sympy.Integer(state) for state in range(min(capacity + 1, _TABLE_STATES))]
    (n,) = queue.result("p_n").indices
    return Table((n, *shown), ((p(n), *(rounded(solver.calculator.decimal(p(state), 20)) for state in shown)),))
