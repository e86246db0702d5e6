from fractions import Fraction

import pytest
import sympy
from sympy import Matrix, Rational

import symqueue
from symqueue.families.registry import load_model

x, y = sympy.symbols(r"\lambda mu_1")


def test_results_are_in_the_callers_own_symbols():
    solution = symqueue.solve(symqueue.chain(Matrix([[-x, x], [y, -y]]), states=["up", "down"]))
    assert solution["p[up]"] == y / (x + y)
    assert solution.generator() == Matrix([[-x, x], [y, -y]])
    assert solution.generator(1) == Matrix([[-x]])


def test_transitions_with_measures_and_passages():
    arrows = [((0, 0), (0, 1), 2), ((0, 1), (1, 1), Fraction(1, 2)), ((1, 1), (0, 0), "1")]
    model = symqueue.chain(
        arrows, measures={"on": {(0, 1), (1, 1)}, "cost": {(0, 0): 7}}, passages={"T": ((0, 0), (1, 1))}
    )
    solution = symqueue.solve(model)
    assert [solution[name] for name in ("p[0,1]", "on", "cost", "T")] == [
        Rational(4, 7),
        Rational(6, 7),
        1,
        Rational(5, 2),
    ]
    assert load_model(model.source).labels == model.labels


@pytest.mark.parametrize("form", [list, Matrix])
def test_floats_are_read_as_written_and_the_diagonal_may_be_rounded(form):
    rows = [[-(0.1 + 0.2), 0.1, 0.2], [0.1, -0.1, 0], [0.1, 0, -0.1]]
    assert symqueue.solve(symqueue.chain(form(rows)))["p[0]"] == Rational(1, 4)


@pytest.mark.parametrize("rate", [-x * (y - 3) ** 3 / 7, sympy.sqrt(x) / (x + y) ** 2, sympy.Max(x, 2) * x**-y])
def test_an_expression_keeps_its_meaning(rate):
    model = symqueue.chain([(0, 1, rate)])
    assert model.transitions[0].rate.xreplace(dict(model.originals)).subs({x: 4, y: 2}) == rate.subs({x: 4, y: 2})


@pytest.mark.parametrize(
    ("rates", "options", "says"),
    [
        (Matrix([[-x, x], [y, y]]), {}, "row of state 1: the row sums to"),
        (Matrix([[-1, 1, 0]]), {}, "list of 1 rates"),
        ([[-0.3, 0.31], [1, -1]], {}, "row sums to 1/100"),
        ([], {}, "0 rows"),
        (7, {}, "should be a list"),
        ([(0, 1)], {}, "neither a transition"),
        ([(0, 1, sympy.pi)], {}, "pi cannot be part of a rate"),
        ([(0, 1, None)], {}, "None cannot be part of a rate"),
        ([(0, 1, float("nan"))], {}, "nan cannot be part of a rate"),
        ([(0, 1, 10**5000)], {}, "limit"),
        ([(0, 1, sympy.Symbol("a b"))], {}, "cannot name a parameter"),
        ([(0, 1, sympy.Symbol("a") + sympy.Symbol("a", real=True))], {}, "two different symbols"),
        ([(0, 1, 1)], {"states": [0]}, "unknown state '1'"),
        ([(0, 1, 1)], {"measures": ["L"]}, "should be a dict"),
        ([(0, 1, 1)], {"passages": {"T": 1}}, "should be a pair"),
    ],
)
def test_refusals(rates, options, says):
    with pytest.raises(symqueue.InputError, match=says):
        symqueue.chain(rates, **options)
