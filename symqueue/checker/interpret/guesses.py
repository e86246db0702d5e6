"""Values that only the words of an example give: "15 cars per hour", "a cut takes 20 minutes", "10 seats".

The words are not understood. Their rates and times are only tried as λ and μ, and their whole numbers as the counts of
the model. A link that comes out right with one choice shows that this choice is meant.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice, permutations, product

from flint import fmpq

from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.context import Fact
from symqueue.checker.judge.rounding import constant
from symqueue.checker.parse.units import SECONDS
from symqueue.oracles.arithmetic.numbers import shown
from symqueue.oracles.tree import relation, variable

_MOST_GUESSES = 60


def guessed_values(case: Case, known: list[Fact]) -> Iterator[list[Fact]]:
    context = case.context
    if not case.has_number_side:
        return
    missing = case.letters - {fact.fixes for fact in context.values}
    rates = [letter for letter in ("lambda", "mu") if letter in missing]
    counts = sorted(missing & case.oracle.integers) if case.oracle else []
    seconds = fmpq(*SECONDS[context.time_unit or "s"])
    heard = dict.fromkeys(rate * seconds for rate in context.rates_in_words if context.time_unit)
    # With a load given outright, the counts may be all that is missing.
    has_load = {"lambda", "mu"} <= set().union(*(fact.letters for fact in known if fact.is_value))
    rate_choices = [*permutations(heard, len(rates)), *[()] * bool(rates and counts and has_load)]
    numbers = [*context.counts_in_words, *[1] * bool(counts[1:] and context.counts_in_words)]
    numbers += [a + b for a, b in combinations_with_replacement(numbers, 2)]  # servers and waiting places
    count_choices = list(permutations(map(fmpq, dict.fromkeys(numbers)), len(counts))) or [()]
    for some_rates, some_counts in islice(product(rate_choices, count_choices), _MOST_GUESSES):
        values = [*zip(rates, some_rates, strict=False), *zip(counts, some_counts, strict=False)]
        if values and case.judge.may_guess((case.link.sign, tuple(values), case.oracle, len(known))):
            yield [
                context.fact(
                    (relation(variable(letter), "=", constant(value)),), f"{letter} = {shown(value)}", 0, False
                )
                for letter, value in values
            ]
