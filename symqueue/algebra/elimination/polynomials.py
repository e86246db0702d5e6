"""Arithmetic on FLINT's integer polynomials, with the costly cases made cheap and the ruinous ones refused."""

from collections.abc import Iterable, Mapping
from math import comb, prod
from operator import mul
from typing import TypeAlias

from flint import fmpz_mpoly, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from symqueue import limits

Polynomial: TypeAlias = fmpz_mpoly
Row: TypeAlias = dict[int, Polynomial]  # a linear form: the coefficient of each unknown, none of them zero

FACTOR_UP_TO = 60  # terms, and degree; a longer polynomial only loses the monomial that its terms share
_TERM_BITS = 384
# Long division takes a step for each pair of terms; packing takes about this many for each place in the packed form.
_PACKING_COST = 150


class TooLarge(Exception):
    """The work would pass a limit. The message says which, as a clause."""


def product(a: Polynomial, b: Polynomial, limit: int = limits.POLYNOMIAL_TERMS) -> Polynomial:
    """a * b, unless that could have more terms than the limit."""
    if len(a) * len(b) > limit:
        degrees = [int(d + e) for d, e in zip(a.degrees(), b.degrees(), strict=True) if d + e]
        simplex = comb(int(a.total_degree() + b.total_degree()) + len(degrees), len(degrees))
        if min(prod(degree + 1 for degree in degrees), simplex) > limit:
            raise TooLarge(f"a polynomial would pass the limit of {limit:,} terms")
    return a * b


def check_total(terms: int) -> None:
    """Refuse to hold this many terms at once, if they are too many."""
    if terms > limits.ELIMINATION_TERMS:
        raise TooLarge(f"the polynomials would pass the limit of {limits.ELIMINATION_TERMS:,} terms in all")


def bulk(polynomial: Polynomial) -> int:
    """The number of terms, each counted several times if a typical coefficient is long."""
    count = len(polynomial)
    return count and count * (1 + int(polynomial.coefficient(count // 2).bit_length()) // _TERM_BITS)


def size(row: Row) -> int:
    return sum(map(bulk, row.values()))


def quotient(a: Polynomial, b: Polynomial) -> Polynomial | None:
    """a / b, or None where b does not divide a."""
    if b.is_one():
        return a
    if len(b) > _PACKING_COST:
        widths = [int(degree) + 1 for degree in a.degrees()]
        if (len(a) - len(b)) * len(b) > 3 * _PACKING_COST * prod(widths):
            return _packed_quotient(a, b, widths)
    try:
        return a / b
    except DomainError:
        return None


def _packed_quotient(a: Polynomial, b: Polynomial, widths: list[int]) -> Polynomial | None:
    """Divide in one variable (Kronecker's substitution), where FLINT divides by fast multiplication."""
    room = [width - 1 - degree for width, degree in zip(widths, b.degrees(), strict=True)]
    if min(room) < 0:
        return None
    strides = [prod(widths[index + 1 :]) for index in range(len(widths))]

    def pack(polynomial: Polynomial) -> fmpz_poly:
        places = [0] * prod(widths)
        for powers, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
            places[sum(map(mul, map(int, powers), strides))] = coefficient
        return fmpz_poly(places)

    try:
        packed = pack(a) / pack(b)
    except DomainError:
        return None
    terms = {
        tuple(place // stride % width for stride, width in zip(strides, widths, strict=True)): coefficient
        for place, coefficient in enumerate(packed.coeffs())
        if coefficient
    }
    result = a.context().from_dict(terms)
    # Packing is one to one only within the widths, so the product must fit them.
    return result if all(degree <= most for degree, most in zip(result.degrees(), room, strict=True)) else None


def cancel(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
    """a and b without their common factor. Quickest when b divides a, as it mostly does in back-substitution."""
    whole = quotient(a, b)
    if whole is not None:
        return whole, b.context().constant(1)
    common = a.gcd(b)
    return quotient(a, common), quotient(b, common)


def primitive(row: Row) -> Row:
    """The row without the factor that all its entries share."""
    if not row:
        return row
    shortest, *others = sorted(row, key=lambda unknown: len(row[unknown]))
    common = row[shortest].gcd(row[others[0]]) if others else row[shortest]
    reduced: Row = {}
    for unknown in (*others, shortest):
        # The factor of two entries is nearly always that of all, and a division is cheaper than another gcd.
        part = quotient(row[unknown], common)
        if part is None:
            smaller = common.gcd(row[unknown])
            surplus, common = quotient(common, smaller), smaller
            reduced = {other: entry * surplus for other, entry in reduced.items()}
            part = quotient(row[unknown], common)
        if common.is_one():
            return row
        reduced[unknown] = part
    return reduced


def combination(parts: Iterable[tuple[Polynomial, Mapping[int, Polynomial]]]) -> Row:
    """The sum of the rows, each times its factor."""
    total: Row = {}
    for factor, row in parts:
        for unknown, entry in row.items():
            term = product(factor, entry)
            total[unknown] = total[unknown] + term if unknown in total else term
    return {unknown: entry for unknown, entry in total.items() if not entry.is_zero()}


def lcm(polynomials: Iterable[Polynomial]) -> Polynomial:
    """The least common multiple of one or more polynomials."""
    others = iter(polynomials)
    multiple = next(others)
    for other in others:
        if not other.is_one() and other != multiple:
            multiple = product(multiple, other / multiple.gcd(other))
    return multiple


def factors(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """A number and powers of polynomials, which are irreducible where the whole is short."""
    if any(number.bit_length() > 3 * limits.RESULT_DIGITS for number in polynomial.coeffs()):
        raise TooLarge(f"a number in it would pass the limit of {limits.RESULT_DIGITS:,} digits")
    if polynomial.is_constant():
        return int(polynomial.leading_coefficient()) if polynomial else 0, []
    number, powers = _irreducible(polynomial) or _without_monomial(polynomial)
    for index, (base, exponent) in enumerate(powers):
        if base.coeffs()[-1] < 0:  # 1 - q, as people write it, rather than q - 1
            powers[index], number = (-base, exponent), number * (-1) ** exponent
    return int(number), [(base, int(exponent)) for base, exponent in powers]


def _irreducible(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]] | None:
    if len(polynomial) > FACTOR_UP_TO or polynomial.total_degree() > FACTOR_UP_TO:
        return None
    try:
        return polynomial.factor()
    except OverflowError:  # python-flint 0.9 cannot sort factors whose coefficients pass 64 bits
        return None


def _without_monomial(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    if len(polynomial) == 1:
        return polynomial.factor()
    shared = polynomial.term_content()
    number, powers = shared.factor()
    return number, [*powers, (polynomial / shared, 1)]
