"""Values that only the words of an example give: "15 cars per hour", "a cut takes 20 minutes".

The words are not understood. Their rates and times are only tried as λ and μ, and a link that comes out right with one
pair of them shows that this pair is meant.
"""

from collections.abc import Iterator
from itertools import permutations

from flint import fmpq

from symqueue.checker.deciding.case import Case
from symqueue.checker.judging.numbers import shown
from symqueue.checker.judging.rounding import constant
from symqueue.checker.meaning.context import Fact
from symqueue.checker.reading.units import SECONDS
from symqueue.checker.tree import relation, variable


def guessed_values(case: Case) -> Iterator[list[Fact]]:
    context = case.context
    given = {fact.fixes for fact in context.values}
    letters = [letter for letter in ("lambda", "mu") if letter in case.letters and letter not in given]
    if not (letters and case.has_number_side and context.rates_in_words and context.time_unit):
        return
    rates = dict.fromkeys(rate * fmpq(*SECONDS[context.time_unit]) for rate in context.rates_in_words)
    for choice in permutations(rates, len(letters)):
        yield [
            context.fact((relation(variable(letter), "=", constant(rate)),), f"{letter} = {shown(rate)}", 0, False)
            for letter, rate in zip(letters, choice, strict=True)
        ]
