"""A bound such as 100,000 is derived as a letter, and gets its value back at the end.

A lecturer does the same. And SymPy, asked for the sign of 1 - rho^100000, looks for all its roots.
"""

from dataclasses import replace

import sympy
from sympy import Integer, Symbol
from sympy.core.relational import Relational

from symqueue.algebra.substitution import LARGE_COUNT
from symqueue.families.birth_death.model import BirthDeath
from symqueue.notation.expression import parameter
from symqueue.notation.letters import free_letter


def with_letters(model: BirthDeath) -> tuple[BirthDeath, dict[Symbol, Integer]]:
    """The model with a new parameter for each large bound or threshold, and the values of those parameters."""
    rates = sympy.Tuple(model.birth, model.death)
    thresholds = sympy.Tuple(*rates.atoms(Relational, sympy.Min, sympy.Max))
    bounds = {"c s m": model.servers, "N M S": model.sources, "K M S": model.capacity, "T U V": thresholds}
    letters: dict[Integer, Symbol] = {}
    for choices, bound in bounds.items():
        for number in sorted({abs(number) for number in (() if bound is None else bound.atoms(Integer))}):
            if number > LARGE_COUNT and number not in letters:
                taken = [symbol.name for symbol in (*model.parameters, *letters.values())]
                letters[number] = parameter(free_letter(choices, taken), integer=True)
    if not letters:
        return model, {}
    swaps = letters | {-number: -letter for number, letter in letters.items()}
    lettered = replace(model.with_values(swaps), parameters=(*model.parameters, *letters.values()))
    return lettered, {letter: number for number, letter in letters.items()}
