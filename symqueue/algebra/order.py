"""Which of two whole numbers is the smaller, when both are letters."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

import sympy
from sympy import Basic, Expr, Symbol, oo


class Order:
    """Answers `low <= high`, and keeps a list of the answers that it had to assume.

    `letters` run from the one that is usually the smallest to the largest. That is what is assumed, unless the
    `values` say otherwise or the assumption's number is in `reversed_at`. A letter is taken to be larger than any
    number, or just below the `ceiling` if there is one.
    """

    def __init__(
        self,
        letters: Sequence[Symbol],
        known: Iterable[Basic],
        values: Mapping[Symbol, Expr],
        reversed_at: tuple[int, ...] = (),
        ceiling: Expr | None = None,
    ) -> None:
        self.ceiling = ceiling
        self.letters, self.known, self.values, self.reversed_at = letters, tuple(known), values, reversed_at
        self.assumed: list[Basic] = []
        self.open: list[int] = []  # the assumptions that no value settled

    def usual(self, count: Expr) -> Expr:
        """A typical value, for sorting."""
        if self.ceiling is None:
            sizes = {letter: sympy.Integer(10**9 * 7**rank) for rank, letter in enumerate(self.letters)}
        else:
            below = (sympy.Rational(1, 7**rank) for rank, _ in enumerate(self.letters, 1))
            sizes = {letter: self.ceiling - 1 - gap for letter, gap in zip(self.letters, below, strict=True)}
        return count.xreplace({letter: sizes.get(letter, sympy.Integer(1000)) for letter in count.free_symbols})

    def proves(self, low: Expr, high: Expr) -> bool:
        """Whether low <= high follows from what is known and assumed so far."""
        return high is oo or (low is not oo and self._follows(high - low, {}))

    def decide(self, low: Expr, high: Expr) -> bool:
        """Whether low <= high. From now on the answer is assumed."""
        if self.proves(low, high) or low is oo or self.proves(high + 1, low):
            return self.proves(low, high)
        holds = self._follows(high - low, self.values)
        if not holds and not self._follows(low - high - 1, self.values):
            holds = bool(self.usual(low) <= self.usual(high)) != (len(self.assumed) in self.reversed_at)
            self.open.append(len(self.assumed))
        self.assumed.append(inequality(low, high) if holds else inequality(high + 1, low))
        return holds

    def alternatives(self) -> Iterator["Order"]:
        """Fresh orders that each part from this one at one later assumption. Taken again and again, they cover all."""
        for place in self.open:
            if place > max(self.reversed_at, default=-1):
                yield Order(self.letters, self.known, self.values, (*self.reversed_at, place), self.ceiling)

    def _follows(self, gap: Expr, values: Mapping[Symbol, Expr]) -> bool:
        gaps = [fact.gts - fact.lts - int(fact.rel_op in "<>") for fact in (*self.known, *self.assumed)]
        gap, *gaps = (each.xreplace(values) if each.free_symbols else each for each in (gap, *gaps))
        choices = (used for count in range(4 if len(gaps) < 8 else 2) for used in combinations(gaps, count))
        return any(_never_negative(gap - sum(used)) for used in choices)


def _never_negative(gap: Expr) -> bool:
    least = 0
    for term in sympy.Add.make_args(gap):
        coefficient, letters = term.as_coeff_Mul()
        if letters != 1 and (coefficient < 0 or not letters.is_nonnegative):
            return False
        least += coefficient if letters.is_positive and letters.is_integer else 0
    return bool(least >= 0)


def inequality(low: Expr, high: Expr) -> Basic:
    """low <= high for whole numbers, as one writes it: T >= 2, c < K."""
    constant, letters = (high - low).as_coeff_Add()
    plus = sympy.Add(*(term for term in sympy.Add.make_args(letters) if not term.could_extract_minus_sign()))
    minus = plus - letters
    if minus == 0:
        return sympy.Ge(plus, -constant, evaluate=False)
    if constant == -1 and plus != 0:
        return sympy.Lt(minus, plus, evaluate=False)
    return sympy.Le(minus, plus + constant, evaluate=False)
