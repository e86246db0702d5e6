import math
import random

import pytest
import sympy
from flint import fmpz_mpoly_ctx

from symqueue.algebra.elimination.field import Field
from symqueue.algebra.elimination.polynomials import TooLarge, factors, primitive, product, quotient
from tests.chain_oracle import a, b, c

RING = fmpz_mpoly_ctx.get(("x", 2), "lex")
x, y = RING.gens()


def dense(degree, seed):
    rng = random.Random(seed)
    return RING.from_dict({(i, j): rng.randint(1, 99) for i in range(degree) for j in range(degree)})


def test_long_polynomials_divide_exactly_or_not_at_all():
    one, other = dense(45, 1), dense(45, 2)
    assert quotient(one * other, other) == one
    assert quotient(one * other + x, other) is None
    assert quotient(one * other, other * y**50) is None


def test_a_row_loses_only_the_factor_that_all_its_entries_share():
    shared = x + 2 * y
    row = {0: shared * (x + 1), 1: shared * (x + 1) * y, 2: shared * (y**3 + x + 5)}
    assert primitive(row) == {0: x + 1, 1: (x + 1) * y, 2: y**3 + x + 5}


def test_factors_with_long_coefficients_multiply_back():
    whole = 6 * x * (x + 10**30 * y) * (x + 10**31 * y)
    number, powers = factors(whole)
    assert number * math.prod(base**exponent for base, exponent in powers) == whole


def test_a_product_is_refused_before_it_is_made():
    with pytest.raises(TooLarge):
        product(dense(20, 1), dense(20, 2), limit=1000)


@pytest.mark.parametrize("expr", [(a + 2 * b + c + 1) ** 7, (a - b) ** 9 * c, a * (sympy.sqrt(b) + c) ** 2])
def test_a_polynomial_comes_back_as_sympy_would_build_it(expr):
    field = Field([expr])
    assert field.expanded(field.ratio(expr).numerator) == sympy.expand(expr)


def test_a_long_fraction_comes_back_as_sympy_would_build_it():
    above, below = sympy.expand((a + b + c) ** 11 + 1), sympy.expand((a + 2 * b + c) ** 11 + 2)
    field = Field([above])
    assert field.expression(field.ratio(3 * a * above / below)) == sympy.Mul(3, a, above, 1 / below)
