"""A worked example: each formula, the numbers put in, and the result."""

from decimal import Decimal
from typing import TYPE_CHECKING

import sympy
from sympy import Basic, Expr, Rational, oo
from sympy.core.function import AppliedUndef

from symqueue.algebra.numerics import Calculator, Undecided
from symqueue.algebra.substitution import substituted
from symqueue.derivation.figures import Table
from symqueue.derivation.queues import cases
from symqueue.derivation.queues.birth_death import Queue, p
from symqueue.derivation.queues.measures import percentile_of
from symqueue.derivation.queues.results import measure_of
from symqueue.derivation.steps import Equation, Link, Step, equation
from symqueue.notation.arrangement import spelt_out
from symqueue.notation.forms import Cases, Form, Numeral, evaluated, rounded
from symqueue.notation.names import quantity

if TYPE_CHECKING:
    from symqueue.derivation.queues.solver import QueueSolver

_DIGITS = 4
_SHORT_FRACTION = 1000
_SHORT_DECIMAL = 12
_TABLE_STATES = 8


def worked_example(solver: "QueueSolver", measures: tuple[str, ...]) -> Step:
    analysis, values = solver.case, solver.values
    distributions = [found[0] if (found := percentile_of(name)) else name for name in measures]
    names = analysis.needed(distributions)
    letters = analysis.letters.defining(analysis.letters.meanings)
    ratios = tuple(_ratio(solver, line) for line in letters if line.links[0].right.free_symbols & values.keys())
    lines = [line for name in names for line in _lines(solver, name)]
    percentiles = [_percentile(solver, name) for name in measures if percentile_of(name)]
    facts = {
        "given": tuple(equation(symbol, exactly(value)) for symbol, value in values.items()),
        "ratios": ratios,
        "stability": analysis.stability if _is_settled(solver) else None,
        "table": _table(solver) if "p_n" in measures else None,
        "percentiles": tuple(percentiles),
    }
    return Step("worked_example", tuple(dict.fromkeys(lines)), facts, name="example")


def exactly(value: Rational) -> Expr:
    """A decimal if it has a short one, and else a fraction."""
    decimal = rounded(Decimal(value.p) / Decimal(value.q), _SHORT_DECIMAL)
    return decimal if not value.is_Integer and decimal.value() == value else value


def _is_settled(solver: "QueueSolver") -> bool:
    stability = solver.analysis.stability
    return (
        stability is not None
        and cases.in_rates(solver.analysis, stability).free_symbols <= solver.values.keys()
        and not stability.has(sympy.Sum)
    )


def _ratio(solver: "QueueSolver", definition: Equation) -> Equation:
    meaning = definition.links[0].right
    if not meaning.free_symbols <= solver.values.keys():
        return equation(definition.left, meaning, substituted(meaning, solver.values))
    written = spelt_out(meaning).xreplace({symbol: exactly(value) for symbol, value in solver.values.items()})
    return equation(definition.left, meaning, written, *_value(solver.calculator, meaning))


def _value(calculator: Calculator, expr: Expr, digits: int = _DIGITS) -> list[Link]:
    """The fraction if it is short, and the decimal."""
    fraction, decimal = calculator.fraction(expr), rounded(calculator.decimal(expr, 20), digits)
    if (
        fraction is not None
        and (fraction.is_Integer or exactly(fraction) != fraction)
        and len(str(fraction)) <= 2 * _SHORT_DECIMAL
    ):
        return [Link(exactly(fraction))]
    is_short = fraction is not None and max(abs(fraction.p), fraction.q) < _SHORT_FRACTION
    return [*[Link(fraction)] * is_short, Link(decimal, sign="≈")]


def _lines(solver: "QueueSolver", measure: str) -> list[Equation]:
    result = solver.case.result(measure)
    if not solver.values.keys() >= set(solver.model.parameters) or not solver.is_numeric(measure):
        return _partly(solver, measure)
    solver.number(measure)  # which refuses an index that is out of range
    needs = sorted((call.xreplace(solver.values) for call in result.right.atoms(AppliedUndef)), key=str)
    states = [call for call in needs if call.func == p(0).func and call.args[0].is_Integer and call != p(0)]
    return [*(_worked(solver, state) for state in states), _worked(solver, solver.quantity(measure))]


def _partly(solver: "QueueSolver", measure: str) -> list[Equation]:
    """The formula with the given values in it, if they change it."""
    line = cases.statement(solver.analysis, measure) if solver.case is solver.analysis else None
    result = solver.case.result(measure)
    right = line.right if line else result.right
    if (
        measure == "q"
        or not right.free_symbols & solver.values.keys()
        or solver.values.keys() >= set(solver.model.parameters)
        and measure == "p_n"
    ):
        return []
    condition = None if result.condition is None else substituted(result.condition, solver.values)
    return [
        equation(
            result.left.xreplace(solver.indices),
            substituted(right, solver.values),
            condition=None if condition is sympy.true or result.indices and solver.indices else condition,
        )
    ]


def _worked(solver: "QueueSolver", left: Expr) -> Equation:
    calculator = solver.calculator
    result = solver.case.result(measure_of(left))
    scope = {**solver.values, **dict(zip(result.indices, left.args, strict=False))}
    formula = _case_that_holds(solver, result.right, scope)
    ending = _value(calculator, left)
    if formula is None or formula.is_Atom or formula.is_number:
        return equation(left, *([formula] if formula is not None and formula.is_Symbol else []), *ending)
    shown = (
        substituted(formula, {index: scope[index] for index in result.indices})
        if result.indices != (solver.analysis.letters.time,)
        else formula
    )
    for digits in (_DIGITS, 6, 9, 14, 19):
        numbers, is_exact = _numbers_put_in(solver, formula, scope, digits)
        if numbers is not None and (is_exact or _rounds_to(numbers, ending[-1].right)):
            sign = "=" if is_exact else "≈"
            return equation(
                left, shown, Link(numbers, sign=sign), *(ending if is_exact else [Link(ending[-1].right, sign=sign)])
            )
    return equation(left, shown, *ending)


def _case_that_holds(solver: "QueueSolver", right: Expr, scope: dict[Basic, Expr]) -> Expr | None:
    if isinstance(right, Cases):
        holds = (
            form
            for form, when in right.args
            if substituted(solver.analysis.letters.in_rates(evaluated(when)), scope) is sympy.true
        )
        return next(holds, None)
    queue = solver.analysis
    is_beyond = (
        isinstance(queue, Queue)
        and queue.n in scope
        and right.has(queue.n)
        and queue.n in right.free_symbols
        and scope[queue.n] > queue.capacity.xreplace(scope)
    )
    return None if is_beyond else right


def _numbers_put_in(
    solver: "QueueSolver", formula: Expr, scope: dict[Basic, Expr], digits: int
) -> tuple[Expr | None, bool]:
    """The formula as it is written, with a number for each letter; and whether those numbers are exact."""
    letters = {symbol for symbol in formula.free_symbols if not symbol.is_integer} | formula.atoms(AppliedUndef)
    known, is_exact = {}, True
    for letter in letters:
        given = letter.xreplace(scope)
        if any(index.free_symbols for index in given.args):
            return None, False  # a sum over earlier results
        first, *_ = _value(solver.calculator, given, digits)
        known[letter] = first.right
        is_exact &= first.sign == "="
    counts = {symbol: value for symbol, value in scope.items() if symbol.is_integer}
    return _written(spelt_out(formula), known, counts), is_exact


def _written(expr: Basic, known: dict[Basic, Expr], counts: dict[Basic, Expr]) -> Basic:
    """Whole numbers such as c - 1 are worked out, and all else stays as it is written."""
    if expr in known:
        return known[expr]
    plain = evaluated(expr)
    if (
        plain.is_polynomial()
        and plain.free_symbols
        and plain.free_symbols <= counts.keys()
        and not plain.atoms(sympy.Function)
    ):
        return plain.xreplace(counts)
    if isinstance(expr, sympy.Sum | sympy.Product):
        ((index, low, high),) = expr.limits
        inside = {symbol: value for symbol, value in counts.items() if symbol != index}
        return expr.func(_written(expr.function, known, inside), (index, low.xreplace(counts), high.xreplace(counts)))
    if isinstance(expr, sympy.hyper):
        return sympy.hyper(
            *([_written(spelt_out(part), known, counts) for part in group] for group in (expr.ap, expr.bq)),
            _written(spelt_out(expr.argument), known, counts),
        )
    parts = [_written(part, known, counts) for part in expr.args]
    return expr if not parts else expr.func(*parts) if isinstance(expr, Form) else expr.func(*parts, evaluate=False)


def _plain(numbers: Basic) -> Basic:
    """The numbers as an expression that is not worked out, since a power in it may be huge."""
    with sympy.evaluate(False):
        return evaluated(numbers)


def _rounds_to(numbers: Expr, shown: Expr) -> bool:
    """Whether a student who works from the rounded numbers gets the result shown."""
    try:
        return bool(
            rounded(Calculator({}).decimal(_plain(numbers), 20), _DIGITS).value() == shown.value()
            if isinstance(shown, Numeral)
            else False
        )
    except (Undecided, ZeroDivisionError):
        return False


def _percentile(solver: "QueueSolver", measure: str) -> Step:
    solver.expression(measure)  # which refuses while symbols remain
    found, number = percentile_of(measure), solver.number(measure)
    assert found and number is not None
    time = equation(solver.quantity(measure), Link(rounded(number), sign="≈" if number else "="))
    return Step(
        "percentile",
        (time,),
        {"distribution": quantity(found[0], solver.analysis.letters.time), "share": Numeral(found[1])},
    )


def _table(solver: "QueueSolver") -> Table | None:
    if not solver.values.keys() >= set(solver.model.parameters) or solver.is_numeric("p_n"):
        return None
    queue = solver.analysis
    capacity = queue.capacity.xreplace(solver.values) if isinstance(queue, Queue) else oo
    shown = [sympy.Integer(state) for state in range(min(capacity + 1, _TABLE_STATES))]
    n = queue.result("p_n").indices[0]
    return Table((n, p(n)), tuple((state, rounded(solver.calculator.decimal(p(state), 20))) for state in shown))
