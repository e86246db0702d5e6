"""Results as a textbook states them."""

from collections.abc import Iterable

import sympy
from sympy import Basic

from symqueue.algebra.substitution import substituted
from symqueue.derivation import cases
from symqueue.derivation.analysis import Analysis
from symqueue.derivation.solver import Formulas
from symqueue.derivation.steps import Equation, equation
from symqueue.models.values import Values


def formulas(analysis: Analysis, measures: Iterable[str], with_cases: bool = True) -> Formulas:
    """The measures, the results that they mention, and the definitions of the names in them."""
    names = analysis.needed(measures)
    first = [name for name in analysis.needed(name for name in names if name in ("p_0", "p_n")) if name in names]
    results = {name: cases.statement(analysis, name, with_cases) for name in dict.fromkeys(first + names)}
    shown = [line.right for line in results.values()] + ([] if analysis.stability is None else [analysis.stability])
    definitions = analysis.letters.defining(sympy.Tuple(*shown).free_symbols)
    known_as = {name: key for name in results if (key := analysis.known_as(name))}
    return Formulas(
        results, definitions, analysis.stability, analysis.constraints, known_as, rates=analysis.own_rates()
    )


def with_values(general: Formulas, values: Values) -> Formulas:
    """The same, with the values in place of their letters. The names stay."""

    def result(line: Equation) -> Equation:
        condition = None if line.condition is None else _still_open(line.condition, values)
        return equation(substituted(line.left, values), substituted(line.right, values), condition=condition)

    def definition(line: Equation) -> Equation:
        meaning = line.links[0].right
        return equation(line.left, meaning, substituted(meaning, values)) if meaning.has(*values) else line

    return Formulas(
        {name: result(line) for name, line in general.results.items()},
        tuple(map(definition, general.definitions)),
        general.stability,
        tuple(left for condition in general.constraints if (left := _still_open(condition, values)) is not None),
        general.known_as,
        rates=tuple(map(result, general.rates)),
    )


def _still_open(condition: Basic, values: Values) -> Basic | None:
    given = substituted(condition, values)
    return given if given.free_symbols else None
