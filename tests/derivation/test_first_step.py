import sympy

from symqueue.derivation.first_step import first_step_equation
from symqueue.notation.forms import evaluated

a, b, m, x, y = sympy.symbols("a b m x y", positive=True)


def test_a_mean_time_is_the_stay_plus_the_weighted_means_after_it():
    line = first_step_equation(m, [(a, x), (b, 0)])
    assert sympy.cancel(evaluated(line.right) - (1 + a * x) / (a + b)) == 0


def test_a_mean_that_is_no_time_has_no_stay():
    line = first_step_equation(m, [(a, x), (b, y)], timed=False)
    assert sympy.cancel(evaluated(line.right) - (a * x + b * y) / (a + b)) == 0
