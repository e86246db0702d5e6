from decimal import Decimal

import mpmath
import pytest
import sympy
from sympy import Product, Rational, Sum, oo

from symqueue.algebra.factorials import Factorial
from symqueue.algebra.numerics import Calculator, UncertainDigits

x = sympy.Symbol("x", positive=True)
n, i = sympy.symbols("n i", integer=True, nonnegative=True)
mp = mpmath.mp.clone()
mp.dps = 60


@pytest.mark.parametrize(
    ("expr", "at", "truth"),
    [
        (Sum(x**n / Factorial(n), (n, 0, 4999)), 4900, lambda x: mp.exp(x) * mp.gammainc(5000, x, regularized=True)),
        (sympy.exp(x) - 1 - x, Rational(1, 10**200), lambda x: x**2 / 2),
        (sympy.hyper([1], [2001], x), 2100, lambda x: mp.hyp1f1(1, 2001, x, maxterms=10**6)),
        (sympy.hyper([1, 2], [5], x), Rational(99, 100), lambda x: mp.hyp2f1(1, 2, 5, x)),
        (sympy.hyper([1, 2], [5], x), 1, lambda x: mp.hyp2f1(1, 2, 5, x)),
        (
            Sum(x**n / sympy.sqrt(Factorial(n)), (n, 0, oo)),
            9,
            lambda x: mp.fsum(x**k / mp.sqrt(mp.factorial(k)) for k in range(900)),
        ),
        # The terms fall at first and rise again later, so no early stop is allowed.
        (
            Sum(Product(x * (i - 30) ** 2 / (i**3 + 9) + Rational(1, 9) / i, (i, 1, n)), (n, 0, oo)),
            300,
            lambda x: mp.fsum(
                mp.fprod(x * (j - 30) ** 2 / (j**3 + 9) + mp.one / (9 * j) for j in range(1, k + 1)) for k in range(600)
            ),
        ),
    ],
)
def test_twenty_digits_are_right(expr, at, truth):
    at = Rational(at)
    found = Calculator({x: at}).decimal(expr, 20)
    assert abs(mp.mpf(str(found)) / truth(mp.mpf(at.p) / at.q) - 1) < 1e-19


def test_short_fractions_stay_exact():
    calculator = Calculator({x: Rational(2, 3)})
    assert calculator.fraction(Sum(x**n, (n, 0, 30))) == 3 * (1 - Rational(2, 3) ** 31)
    assert calculator.fraction(sympy.exp(x)) is None
    assert calculator.decimal((x - Rational(2, 3)) * sympy.exp(x), 20) == Decimal(0)


@pytest.mark.parametrize("expr", [Sum(x**n, (n, 0, 10**9)), sympy.log(x**2) - 2 * sympy.log(x)])
def test_what_cannot_be_made_certain_is_refused(expr):
    with pytest.raises(UncertainDigits):
        Calculator({x: Rational(2, 3)}).number(expr)
