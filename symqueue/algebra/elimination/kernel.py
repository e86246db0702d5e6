"""The solution of homogeneous linear equations with polynomial coefficients, without fractions."""

from collections import Counter
from collections.abc import Sequence

from flint import fmpz_mat, fmpz_mpoly_ctx

from symqueue.algebra.elimination.polynomials import (
    Polynomial,
    Row,
    bulk,
    cancel,
    check_total,
    combination,
    lcm,
    primitive,
    product,
    size,
)
from symqueue.algebra.elimination.progress import tracked
from symqueue.algebra.elimination.tearing import Tearing, tear

Pivot = tuple[Row, int]  # an equation, and the unknown that it gives once its others are known

_DENOMINATOR = -1  # its place in a row, beside the unknowns


def null_vector(equations: Sequence[Row], plan: Tearing, ring: fmpz_mpoly_ctx) -> Row:
    """The solution, unique up to a factor, as polynomials with no factor in common.

    There is one equation fewer than there are unknowns, or as many if each equation follows from the others.
    """
    core = sorted(_in_kept_unknowns(equations, plan, ring), key=size)[: len(plan.kept) - 1]
    if ring.nvars():
        pivots = _eliminate(core)
        (free,) = set(plan.kept) - {unknown for _, unknown in pivots}
        start = {free: ring.constant(1)}
    else:
        pivots, start = [], _integer_solution(core, plan.kept, ring)
    return _substitute(start, [*reversed(pivots), *((equations[i], unknown) for i, unknown in plan.pivots)], ring)


def best_tearing(equations: Sequence[Row], unknowns: int, always: Sequence[int] = ()) -> Tearing:
    """Of the plans that start at either end or in the middle, the one that keeps the fewest unknowns."""
    starts = dict.fromkeys((0, unknowns - 1, unknowns // 2))
    return min((tear(equations, [*always, start]) for start in starts), key=lambda plan: len(plan.kept))


def _in_kept_unknowns(equations: Sequence[Row], plan: Tearing, ring: fmpz_mpoly_ctx) -> list[Row]:
    """The spare equations, with every other unknown replaced by its expression in the kept ones."""
    if len(plan.kept) == 1:
        return []
    one = ring.constant(1)
    forms = {unknown: {unknown: one} for unknown in plan.kept}
    denominators = dict.fromkeys(plan.kept, one)

    def replaced(equation: Row) -> tuple[Row, Polynomial]:
        known = [unknown for unknown in equation if unknown in forms]
        common = lcm([one, *(denominators[unknown] for unknown in known)])
        return combination((equation[k] * (common / denominators[k]), forms[k]) for k in known), common

    held = 0
    for index, unknown in tracked(plan.pivots, "Substituting"):
        form, common = replaced(equations[index])
        form = primitive({**form, _DENOMINATOR: -product(common, equations[index][unknown])})
        denominators[unknown] = form.pop(_DENOMINATOR)
        forms[unknown] = form
        check_total(held := held + size(form))
    # A redundant equation may vanish altogether, and is then the one to do without.
    return [row for index in plan.spare if (row := primitive(replaced(equations[index])[0]))]


def _eliminate(rows: list[Row]) -> list[Pivot]:
    """Gaussian elimination of independent rows, each kept free of common factors."""
    pivots = []
    for _ in tracked(range(len(rows)), "Eliminating"):
        index, unknown = _least_fill(rows)
        pivot = rows.pop(index)
        pivots.append((pivot, unknown))
        rest = {other: entry for other, entry in pivot.items() if other != unknown}
        held = sum(map(size, rows))
        for index, row in enumerate(rows):
            if unknown in row:
                held -= size(row)
                times_pivot, times_row = cancel(row.pop(unknown), pivot[unknown])
                rows[index] = primitive(combination([(times_row, row), (-times_pivot, rest)]))
                check_total(held := held + size(rows[index]))
    return pivots


def _least_fill(rows: list[Row]) -> tuple[int, int]:
    """Markowitz's pivot, with ties going to the shortest entry."""
    uses = Counter(unknown for row in rows for unknown in row)
    *_, index, unknown = min(
        ((len(row) - 1) * (uses[unknown] - 1), len(entry), index, unknown)
        for index, row in enumerate(rows)
        for unknown, entry in row.items()
    )
    return index, unknown


def _integer_solution(rows: list[Row], unknowns: list[int], ring: fmpz_mpoly_ctx) -> Row:
    entries = [row[unknown].leading_coefficient() if unknown in row else 0 for row in rows for unknown in unknowns]
    basis, _ = fmpz_mat(len(rows), len(unknowns), entries).nullspace()
    return primitive({unknown: ring.constant(basis[index, 0]) for index, unknown in enumerate(unknowns)})


def _substitute(start: Row, pivots: Sequence[Pivot], ring: fmpz_mpoly_ctx) -> Row:
    """Extend a solution by one unknown for each pivot, scaling it up whenever a division is not exact."""
    scale = ring.constant(1)
    values = dict(start)
    scales = dict.fromkeys(start, scale)  # A value catches up with the scale only when it is needed.
    held = size(start)

    def current(unknown: int) -> Polynomial:
        if scales[unknown] is not scale:
            values[unknown] = product(values[unknown], scale / scales[unknown])
            scales[unknown] = scale
        return values[unknown]

    for equation, unknown in tracked(pivots, "Solving"):
        terms = (product(entry, current(other)) for other, entry in equation.items() if other != unknown)
        values[unknown], factor = cancel(-sum(terms, ring.constant(0)), equation[unknown])
        if not factor.is_one():
            scale = product(scale, factor)
        scales[unknown] = scale
        check_total(held := held + bulk(values[unknown]))
    for unknown in values:
        held -= bulk(values[unknown])
        check_total(held := held + bulk(current(unknown)))
    return values
