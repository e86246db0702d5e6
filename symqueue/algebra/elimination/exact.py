"""Stationary weights and mean passage times as rational functions of the rates.

`rates[i][j]` is the rate from state i to another state j; a rate of zero is left out.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import comb, prod
from operator import add

from flint import fmpz_mpoly_ctx

from symqueue import limits
from symqueue.algebra.elimination.field import Field, Ratio, over_one_denominator
from symqueue.algebra.elimination.kernel import best_tearing, null_vector
from symqueue.algebra.elimination.polynomials import Polynomial, Row, TooLarge, check_total, primitive, product, size

Rates = Sequence[Mapping[int, Ratio]]

_FEW_STATES = 30  # for which taking a variable out and putting it back costs more than it saves
_QUICK_STATES = 50
_QUICK_TERMS = 5_000
_QUICK_BITS = 3_000


class Weights:
    """Polynomials that are proportional to the unknowns of some equations.

    Where every equation is homogeneous in the variables, so is the solution, and it is found with the last variable
    set to 1. That variable is put back only into the results that are asked for.
    """

    def __init__(self, values: Row, ring: fmpz_mpoly_ctx) -> None:
        self._values, self._ring = values, ring
        self._degree = max(value.total_degree() for value in values.values())

    def sum(self, factors: Mapping[int, int]) -> Polynomial:
        """The sum of the weights of one or more unknowns, each times its factor."""
        total = reduce(add, (self._values[unknown] * factor for unknown, factor in factors.items()))
        if total.context() is self._ring:
            return total
        terms = zip(total.monoms(), total.coeffs(), strict=True)
        return self._ring.from_dict({(*powers, self._degree - sum(powers)): number for powers, number in terms})


def balance_equations(rates: Rates, field: Field) -> list[dict[int, Ratio]]:
    """The columns of the generator: for each state, the flow in less the flow out."""
    columns = [{state: -sum(row.values(), field.zero)} if row else {} for state, row in enumerate(rates)]
    for state, row in enumerate(rates):
        for target, rate in row.items():
            columns[target][state] = rate
    return columns


def first_step_equations(rates: Rates, field: Field, unit: Ratio) -> list[dict[int, Ratio]]:
    """For each state, unit + the sum of rate * (m_target - m_state). The goal's mean is 0, so `unit` has its place."""
    return [{**row, state: -sum(row.values(), field.zero), len(rates): unit} for state, row in enumerate(rates)]


def check_size(rates: Rates, field: Field) -> None:
    """Refuse at once what could only be refused later."""
    if field.variables and len(rates) > limits.FORMULA_STATES:
        raise TooLarge(f"{len(rates):,} states are past the limit of {limits.FORMULA_STATES:,} for a formula")
    if _bits(rates) > 10 * limits.ELIMINATION_DIGITS // 3:
        raise TooLarge(f"the numbers in its equations are past the limit of {limits.ELIMINATION_DIGITS:,} digits")


def is_quick(rates: Rates) -> bool:
    """Whether the solution is sure to be found in a moment, by two bounds on the terms of its polynomials."""
    if len(rates) > _QUICK_STATES:
        return False
    rows = [over_one_denominator(row) for row in rates if row]
    parts = [[*row.values(), common] for row, common in rows]
    variables = {index for row in parts for part in row for index, degree in enumerate(part.degrees()) if degree > 0}
    homogeneous = bool(variables) and all(_is_homogeneous(row) for row, _ in rows)
    degree = sum(max(int(part.total_degree()) for part in row) for row in parts)
    monomials = comb(degree + len(variables) - homogeneous, degree)
    # By the matrix-tree theorem, a term of the solution takes one term from each row.
    trees = prod(size(row) * len(common) for row, common in rows)
    return _bits(rates) <= _QUICK_BITS and min(monomials, trees) <= _QUICK_TERMS


def stationary_weights(rates: Rates, field: Field) -> Weights:
    """The solution of pQ = 0 for an irreducible chain, as polynomials with no common factor."""
    return _solve(balance_equations(rates, field), field)


def passage_time(rates: Rates, field: Field, start: int) -> Ratio:
    """The mean time from the start to the goal, by first-step analysis.

    The goal is state `len(rates)`, and every state leads to it.
    """
    check_size(rates, field)
    goal = len(rates)
    # The constant term is a rate times one more unknown, which keeps homogeneous equations homogeneous.
    unit = min((rate for row in rates for rate in row.values()), key=lambda rate: rate.terms)
    weights = _solve(first_step_equations(rates, field, unit), field, always=[goal])
    return Ratio.of(product(weights.sum({start: 1}), unit.denominator), product(weights.sum({goal: 1}), unit.numerator))


def _solve(equations: Sequence[Mapping[int, Ratio]], field: Field, always: Sequence[int] = ()) -> Weights:
    rows, held = [], 0
    for equation in equations:
        rows.append(primitive(over_one_denominator(equation)[0]))
        check_total(held := held + size(rows[-1]))
    ring = field.ring
    if ring.nvars() and len(rows) > _FEW_STATES and all(_is_homogeneous(row) for row in rows if row):
        ring = fmpz_mpoly_ctx.get(("x", ring.nvars() - 1), "lex")
        rows = [
            {unknown: ring.from_dict({powers[:-1]: c for powers, c in entry.terms()}) for unknown, entry in row.items()}
            for row in rows
        ]
    if ring.nvars() > 1 and len(rows) > limits.SYMBOLIC_STATES:
        raise TooLarge(f"{len(rows):,} states are past the limit of {limits.SYMBOLIC_STATES:,} for these symbols")
    return Weights(null_vector(rows, best_tearing(rows, len(rows), always), ring), field.ring)


def _bits(rates: Rates) -> int:
    return sum(max(rate.bits for rate in row.values()) for row in rates if row)


def _is_homogeneous(row: Row) -> bool:
    return len({sum(powers) for entry in row.values() for powers in entry.monoms()}) == 1
