import json
from decimal import Decimal

import pytest
import sympy

import symqueue

lam, mu = sympy.symbols("lambda mu", positive=True)


def test_results_are_sympy_expressions_in_the_parameters():
    solution = symqueue.solve("M/M/1")
    assert sympy.cancel(solution["L"] - lam / (mu - lam)) == 0
    assert solution.conditions == (lam < mu,)
    assert solution.value("L") is None
    assert "L_q" in solution and "Var_N" not in solution


def test_any_subset_of_the_values_may_be_given():
    solution = symqueue.solve("M/M/c", {"c": 2, "mu": 1})
    assert sympy.cancel(solution["L"] - 4 * lam / (4 - lam**2)) == 0
    assert solution.conditions == (lam < 2,)
    assert symqueue.solve("M/M/inf", {"mu": 4}).value("W") == Decimal("0.25")


def test_a_state_past_the_capacity_has_probability_zero():
    assert symqueue.solve("M/M/1/K", {"lambda": 1, "mu": 2, "K": 3, "n": 4})["p_n"] == 0


def test_more_servers_than_sources():
    formula = symqueue.solve("M/M/c/N/N")["L"]
    point = {symbol: {"lambda": 1, "mu": 2, "c": 9, "N": 3}[symbol.name] for symbol in formula.free_symbols}
    assert formula.subs(point).doit() == 1  # each of three sources is away a third of the time


@pytest.mark.parametrize(("model", "values"), [("M/M/c+M", {}), ("M/M/1/K", {"K": 100_000}), ("birth-death", {})])
def test_the_json_reads_back(model, values):
    solution = symqueue.solve(model, values, measures="p_0")
    entry = json.loads(json.dumps(solution.to_dict()))["results"]["p_0"]
    assert str(sympy.sympify(entry["sympy"])) == str(solution["p_0"])
    assert entry["value"] is None


def test_the_generator_is_a_matrix():
    whole = symqueue.solve("M/M/2/3", {"mu": 5}).generator()
    assert whole == sympy.Matrix([[-lam, lam, 0, 0], [5, -lam - 5, lam, 0], [0, 10, -lam - 10, lam], [0, 0, 10, -10]])
    assert symqueue.solve("M/M/1").generator(2) == sympy.Matrix([[-lam, lam], [mu, -lam - mu]])
    with pytest.raises(symqueue.InputError, match="how many"):
        symqueue.solve("M/M/1").generator()


def test_it_shows_as_mathematics_in_a_notebook():
    assert r"L &= \frac{\rho}{1 - \rho}" in symqueue.solve("M/M/1")._repr_latex_()
    assert r"\frac{2}{3} \approx 0.6666666667" in symqueue.solve("M/M/1", {"lambda": 2, "mu": 3})._repr_latex_()


def test_a_mean_is_infinite_where_its_series_diverges():
    # The weights are 1/binomial(n + b, n), so the mean is 1/(b - 2) for b > 2.
    formula = symqueue.solve({"birth": "n + 1", "death": "n + b"}, measures="L")["L"]
    (b,) = formula.free_symbols
    assert formula.subs(b, sympy.Rational(3, 2)) is sympy.oo
    assert float(formula.subs(b, 6)) == pytest.approx(1 / 4)
