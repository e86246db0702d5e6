"""The results gathered in one place: in symbols, or with the given values put in."""

from sympy import Basic, Expr

from symqueue.derivation.givens import as_given
from symqueue.derivation.steps import Equation, Link, Step, equation
from symqueue.families.chains.derivation.argument.measures import left_out
from symqueue.families.chains.derivation.argument.results import Answers
from symqueue.families.chains.derivation.argument.room import LINE, width
from symqueue.families.chains.derivation.argument.setting import DECIMALS, given
from symqueue.notation.forms import evaluated


def summary_step(results: Answers, names: tuple[str, ...]) -> Step:
    found = [results[name] for name in names]
    equations = tuple(Equation(result.left, result.links) for result in found if result.links)
    facts = {"given": (), "parts": named_parts(results, names), "left_out": left_out(results, names)}
    return Step("chain_results", equations, facts, name="summary")


def example_step(general: Answers, results: Answers, names: tuple[str, ...]) -> Step:
    """Each short formula with the numbers put in, and then its value."""
    numbers: dict[Basic, Expr] = {symbol: as_given(value, DECIMALS) for symbol, value in results.solver.values.items()}
    denominator, equations = general.board.denominator, []
    parts = named_parts(results, names)
    for name in (name for name in names if results[name].links):
        formula = general[name].links[0].right if general[name].links and not general[name].parts else None
        filled = None
        if formula is not None and results.solver.is_numeric(name):
            common = general.distribution.definition if formula.has(denominator) else None
            if common and denominator not in numbers and (total := _filled(common.right, numbers)) is not None:
                numbers[denominator] = as_given(evaluated(total), DECIMALS)
                equations.append(equation(denominator, total, numbers[denominator]))
            filled = _filled(formula, numbers) if not common or denominator in numbers else None
        links = results[name].links if filled is None else (Link(filled), results[name].links[-1])
        equations.append(equation(results[name].left, *links))
    facts = {"given": given(results.board), "parts": parts, "left_out": left_out(results, names)}
    return Step("chain_results", tuple(equations), facts, name="example")


def named_parts(results: Answers, names: tuple[str, ...]) -> tuple[Equation, ...]:
    """The definitions of the letters that the results use."""
    parts = [part for name in names for part in results[name].parts]
    if any(link.right.has(results.board.denominator) for name in names for link in results[name].links):
        parts[:0] = filter(None, [results.distribution.definition])
    return tuple(parts)


def _filled(formula: Expr, numbers: dict[Basic, Expr]) -> Expr | None:
    """The formula with the numbers in it, if that is a short piece of arithmetic."""
    filled = formula.xreplace(numbers)
    return filled if width(filled) <= LINE and evaluated(filled).is_Rational else None
