"""A result over all cases: where a ratio is 1, and for each order of the thresholds."""

from collections.abc import Iterator
from itertools import combinations

import sympy
from sympy import Basic, Expr, Symbol

from symqueue.algebra.tidy import shortest, size, tidy
from symqueue.derivation.analysis import Analysis
from symqueue.derivation.steps import Equation, equation
from symqueue.notation.forms import AllOf, Ascending, Cases

_TIDIED = 70


def pole_sets(analysis: Analysis) -> list[tuple[Symbol, ...]]:
    """Each choice of the ratios that are 1, from none to all."""
    return [names for count in range(len(analysis.poles) + 1) for names in combinations(analysis.poles, count)]


def pole_conditions(analysis: Analysis, names: tuple[Symbol, ...]) -> list[Basic]:
    return [(sympy.Eq if name in names else sympy.Ne)(name, value) for name, value in analysis.poles.items()]


def breaks_at(analysis: Analysis, measure: str, names: tuple[Symbol, ...]) -> bool:
    return analysis.result(measure).breaks_at({name: analysis.poles[name] for name in names})


def statement(analysis: Analysis, measure: str, with_cases: bool = True) -> Equation:
    """The result in named parts, with its special cases."""
    result = analysis.result(measure)
    cases = pole_sets(analysis)
    if not with_cases or not any(breaks_at(analysis, measure, names) for names in cases[1:]):
        return equation(result.left, result.right, condition=result.condition)
    pairs = [
        (analysis.at_poles(names).result(measure).right, AllOf(*pole_conditions(analysis, names))) for names in cases
    ]
    return equation(result.left, Cases(*pairs), condition=result.condition)


def branches(analysis: Analysis, quantity: Expr) -> Iterator[tuple[Expr, list[Basic]]]:
    """The quantity in the parameters alone, with the conditions for each form; the general form comes last."""
    for names in reversed(pole_sets(analysis)):
        case = analysis.at_poles(names)
        conditions = [in_rates(analysis, sympy.Eq(name, analysis.poles[name])) for name in names]
        yield tidied(case.in_parameters(quantity)), conditions


def tidied(expr: Expr) -> Expr:
    if isinstance(expr, sympy.Piecewise):
        return sympy.Piecewise(*((tidied(value), condition) for value, condition in expr.args))
    return shortest(expr, tidy(expr)) if size(expr) <= _TIDIED and not expr.has(sympy.Piecewise) else expr


def in_rates(analysis: Analysis, condition: Basic) -> Basic:
    """A condition on names as one on the parameters, cleared of fractions: lambda < c mu for rho < 1."""
    if not condition.free_symbols & analysis.letters.meanings.keys():
        return condition
    if condition.has(sympy.Sum):
        return sympy.Lt(analysis.letters.in_rates(condition.lhs), condition.rhs, evaluate=False)
    top, bottom = tidy(analysis.letters.in_rates(condition.lhs / condition.rhs)).as_numer_denom()
    return condition.func(top, bottom) if bottom.is_positive else analysis.letters.in_rates(condition)


def in_words(condition: Basic) -> str:
    """A condition, for a message."""
    return " <= ".join(map(str, condition.args)) if isinstance(condition, Ascending) else str(condition)
