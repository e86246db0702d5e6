"""Bounds that are numbers, left unstated, or never reached."""

import pytest
import sympy

import symqueue
from tests.families.birth_death.brute_force import BruteForce, kendall, mp, real


def at(formula, values):
    return real(formula.subs({symbol: values[symbol.name] for symbol in formula.free_symbols}).doit())


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("M/M/c/6/6", {}),
        ("M/M/c//N", {"N": 6}),
        ({"birth": "(6 - n)*lambda", "death": "min(n, c)*mu", "servers": "c"}, {}),
        ({"birth": "max(0, 6 - n)*lambda", "death": "min(n, c)*mu", "servers": "c"}, {}),
    ],
)
def test_servers_are_taken_to_be_fewer_than_a_numeric_last_state(model, values):
    solution = symqueue.solve(model, values, measures="L_q")
    for shown in (solution, symqueue.derive(model, values), symqueue.sheet([model], values)):
        assert "c ≥ 7" not in str(shown)
        assert "L_q = 0" not in str(shown)
    point = {"lambda": 1, "mu": 3, "c": 2}
    assert at(solution["L_q"], point) == pytest.approx(kendall("M/M/c/6/6", point).measures["L_q"], rel=1e-25)


def test_room_beyond_the_sources_is_unused():
    values = {"lambda": 1, "mu": 1, "c": 2, "N": 4}
    table = symqueue.tabulate("M/M/c/K/N", values | {"K": [3, 6, 4]}, measures="L")
    for row in table.rows:
        expected = kendall("M/M/c/K/N", values | {"K": row["K"]}).measures["L"]
        assert real(row["L"]) == pytest.approx(expected, rel=1e-18)


@pytest.mark.parametrize(
    "birth", ["min(N, N + S - n)*lambda", [{"when": "n <= S", "rate": "N lambda"}, {"rate": "λ(N+S-n)"}]]
)
def test_a_rate_that_falls_to_zero_needs_no_capacity(birth):
    formula = symqueue.solve({"birth": birth, "death": "min(n, c)*mu", "servers": "c"})["L"]
    queue = BruteForce(lambda n: mp.mpf(min(4, 6 - n)), lambda n: mp.mpf(3 * min(n, 2)), 2, 6)
    assert at(formula, {"lambda": 1, "mu": 3, "N": 4, "S": 2, "c": 2}) == pytest.approx(queue.measures["L"], rel=1e-25)


def test_a_rate_may_have_the_stated_degree():
    empty = symqueue.solve({"birth": "lambda/(n+1)^12", "death": "mu"}, {"lambda": 1, "mu": 2}).value("p_0")
    queue = BruteForce(lambda n: mp.one / (n + 1) ** 12, lambda n: 2)
    assert real(empty) == pytest.approx(queue.p(0), rel=1e-18)
    with pytest.raises(symqueue.InputError, match="degree 12"):
        symqueue.solve({"birth": "lambda/(n+1)^13", "death": "mu"})


def test_a_is_the_offered_load_and_constants_are_joined():
    lines = str(symqueue.solve("M/M/2//6")).splitlines()
    assert lines[0] == "a = λ/μ"
    assert "6! aⁿ/((6 − n)! · 2ⁿ⁻¹)" in lines[1]
    assert "6!" not in next(line for line in lines if line.startswith("P_wait"))


def test_the_tail_sum_is_shown_only_for_a_geometric_tail():
    model = {"birth": "lambda*(n + 2)/(n + 1)", "death": "mu"}
    assert "P(N ≥" not in str(symqueue.derive(model, detail="full"))
    assert "P(N ≥" in str(symqueue.derive("M/M/1", detail="full"))


def test_a_probability_near_one_is_not_shown_as_one():
    pair = symqueue.chain([("up", "down", "lambda"), ("down", "up", "mu")], measures={"A": ["up"]})
    values = {"lambda": sympy.Rational(25, 10**6), "mu": 1}
    assert "≈ 0.999975" in str(symqueue.derive(pair, values))
    assert "0.999975" in str(symqueue.derive(pair, values | {"mu": [1, 2]}, measures="A"))


def test_a_sheet_defines_each_letter_for_the_number_in_the_system():
    legend = str(symqueue.sheet(notation="pi,E[N]")).partition("Little")[0]
    assert "E[N] or E[X] " in legend
    assert "E[N_q] or E[X_q] " in legend
