"""Each rule, against its terms added up."""

import mpmath
import pytest
import sympy
from sympy import Product, Rational, oo

from symqueue.algebra.convergence import growth
from symqueue.algebra.factorials import Binomial, Factorial
from symqueue.algebra.series import summed
from symqueue.algebra.substitution import in_plain_sympy

x, r = sympy.symbols("x r", positive=True)
K = sympy.Symbol("K", positive=True, integer=True)
n, i = sympy.symbols("n i", integer=True, nonnegative=True)
POINT = {x: Rational(2, 7), r: Rational(5, 3), K: 6}


@pytest.mark.parametrize("factor", [sympy.S.One, n, n**2 - 3 * n + K])
@pytest.mark.parametrize(
    ("rule", "term", "low", "high"),
    [
        ("geometric", x**n, 0, oo),
        ("geometric", (n + 1) * (n + 2) * x**n, K, oo),
        ("finite_geometric", x**n, 2, K + 1),
        ("powers", r, 1, K),
        ("written_out", x**n / Factorial(n), 1, 3),
        ("exponential", x**n / Factorial(n), 0, oo),
        ("exponential", x**n / Factorial(n), 3, oo),
        ("binomial", Binomial(K, n) * x**n, 0, K),
        ("negative_binomial", Binomial(n + r - 1, n) * x**n, 0, oo),
        ("logarithmic", x**n / (n + 1), 0, oo),
        ("logarithmic", x**n / n, 3, oo),
        ("hypergeometric", Product(x / (r + i), (i, 1, n)), 0, oo),
        ("hypergeometric", x**n / Factorial(n) ** 2, 0, oo),
        ("kept", x**n / Factorial(n), 0, K),
        ("no_rule", x ** (n**2), 0, oo),
    ],
)
def test_rule(rule, term, low, high, factor):
    series = summed(factor, term, n, sympy.S(low), sympy.S(high), not_one=[x])
    first, last = sympy.S(low).subs(POINT), min(sympy.S(high).subs(POINT), 16 if rule == "no_rule" else 70)
    plain = in_plain_sympy(factor * term).subs(POINT)
    total = sum(plain.subs(n, index).doit() for index in range(first, last + 1))
    assert series.rule == rule
    value = in_plain_sympy(series.value).subs(POINT).replace(oo, sympy.Integer(16))
    assert abs(value.doit().evalf(30) - total) < abs(total) / 10**20


def test_a_geometric_sum_stays_a_sum_unless_its_ratio_is_known_not_to_be_one():
    assert summed(n, x**n, n, sympy.S.Zero, K).rule == "kept"


@pytest.mark.parametrize(
    ("ratio", "power", "condition"),
    [
        (x * (n + 3) / n, 0, x < 1),
        (x / n, 5, True),
        (x * n, 0, False),
        (sympy.S.One, 0, False),
        (n / (n + 1), 0, False),
        (n / (n + 2), 0, True),
        (n / (n + 2), 1, False),
        (n / (n + r), 1, r > 2),
        (x / 2**n, 0, True),
        (x**n, 0, None),
    ],
)
def test_convergence(ratio, power, condition):
    assert growth(ratio, n).converges(power) == condition


def test_gauss_sum():
    series = summed(sympy.S.One, 1 / ((n + 1) * (n + 2) * (n + 3)), n, sympy.S.Zero, oo)
    assert float(series.value.evalf()) == pytest.approx(
        float(mpmath.nsum(lambda k: 1 / mpmath.rf(k + 1, 3), [0, mpmath.inf]))
    )
