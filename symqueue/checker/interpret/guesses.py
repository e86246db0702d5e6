"""Guesses: at a stray letter, and at values that only the words give, as "15 cars per hour" or "10 seats" do.

The words are not understood. Their rates and times are only tried as λ and μ, and their whole numbers as the counts of
the model. A link that comes out right with one choice shows that this choice is meant.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice, permutations, product

from flint import fmpq

from symqueue.checker.hints.records import Heard
from symqueue.checker.interpret.case import Case
from symqueue.checker.interpret.interpretation import RATES, Fact, Facts
from symqueue.checker.interpret.non_claims import strangers
from symqueue.checker.judge.rounding import constant
from symqueue.checker.parse.units import SECONDS
from symqueue.checker.resolve.vocabulary import usage_of
from symqueue.oracles.arithmetic.numbers import shown
from symqueue.oracles.tree import is_numeric, relation, variable

_MOST_GUESSES = 40
_COUNTS = frozenset("ckmsCKMNS")


def unit_in_words(heard: Heard) -> str | None:
    """The unit of the first rate that the words give, or else of their first time."""
    units = [unit for _, unit in heard.rates]
    return max(units, key=lambda unit: "-" in unit).partition("^")[0] if units else None


def guessed_values(case: Case, known: Facts) -> Iterator[Facts]:
    """Each way to give the words' numbers to the letters that have no value."""
    missing, heard = case.letters - {fact.fixes for fact in known}, case.spot.heard
    rates = sorted(missing & RATES)
    counts = sorted(missing & case.oracle.integers) if case.oracle else []
    seconds = fmpq(*SECONDS[case.interpretation.time_unit or "s"])
    rate_choices = list(permutations(dict.fromkeys(rate * seconds for rate, _ in heard.rates), len(rates)))
    has_load = any(fact.is_value and fact.letters >= RATES for fact in known)
    if rates and counts and has_load:
        rate_choices.append(())  # the counts may be all that is missing
    numbers = [*heard.counts, 1] if len(counts) > 1 and heard.counts else list(heard.counts)
    numbers += [a + b for a, b in combinations_with_replacement(numbers, 2)]  # servers and waiting places
    count_choices = list(permutations(map(fmpq, dict.fromkeys(numbers)), len(counts))) or [()]
    for some_rates, some_counts in islice(product(rate_choices, count_choices), _MOST_GUESSES):
        if values := [*zip(rates, some_rates, strict=False), *zip(counts, some_counts, strict=False)]:
            yield tuple(_guess(letter, value, case) for letter, value in values)


def _guess(letter: str, value: fmpq, case: Case) -> Fact:
    condition, written = relation(variable(letter), "=", constant(value)), f"{letter} = {shown(value)}"
    return Fact((condition,), written, case.link.sign.line, case.spot.place, is_supposed=False, source="words")


def guessed_letters(case: Case, known: Facts) -> Facts:
    """The likeliest meaning of each letter that the model lacks, as k for c; none unless they all have one."""
    oracle, (left, right) = case.oracle, strangers(case, known)
    if oracle is None or oracle.is_general or not case.has_measure or case.claim.has("unknown"):
        return ()
    absent = sorted(oracle.integers - case.link.symbols)
    facts = []
    for letter in left | right:
        usual = (oracle.constants.get(meaning) for meaning in usage_of("name", letter).meanings)
        counts = (variable(count) for count in absent if count.lower() == letter.lower() or letter in _COUNTS)
        meant = next(filter(None, (*usual, *counts)), None)
        if meant is None or is_numeric(meant):
            return ()
        written = f"{letter} = {meant.text or ('rho' if letter == 'p' else 'lambda/mu')}"
        facts.append(Fact((relation(variable(letter), "=", meant),), written, source="letter"))
    return tuple(facts)
