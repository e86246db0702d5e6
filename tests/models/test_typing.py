"""Models and values as people type them."""

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy
from sympy import Rational, sqrt

import symqueue
from symqueue.families.registry import load_model
from symqueue.notation.expression import parameter, parse_expression, parse_value

lam, mu, n, c, N = map(parameter, ("lambda", "mu", "n", "c", "N"))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1½", "3/2"),
        ("1 ½", "3/2"),
        ("12¾", "51/4"),
        ("-1½", "-3/2"),
        ("2/½", "4"),
        ("⅓", "1/3"),
        ("1¹⁄₂", "3/2"),
        ("1 1⁄2", "3/2"),
        ("³⁄₁₆", "3/16"),
        ("2³", "8"),
        ("5×10⁻²", "1/20"),
        ("2·10⁺²", "200"),
        ("１２．５", "25/2"),
        ("𝟏𝟐", "12"),
        ("5%", "1/20"),
        ("2,5 ％", "1/40"),
        ("1,3", "13/10"),
        ("min(1,3)", "1"),
        (1 / 3, "1/3"),
        (-22 / 7, "-22/7"),
        (1 / 3e6, "1/3000000"),
        (sympy.Float(2 / 3), "2/3"),
        (0.1, "1/10"),
        (0.333333333333, "333333333333/1000000000000"),
        (0.1 + 0.2, "0.30000000000000004"),
        (Decimal("0.99999999999999999"), "0.99999999999999999"),
    ],
)
def test_numbers(typed, meant):
    assert parse_value(typed, "x") == Fraction(meant)


@pytest.mark.parametrize("typed", ["1②", "Ⅳ", "⑴", "1 2", "1 1/2", "1·5", "2₁", "1,000", "1,2,3", "nan", "5%2", "√-1"])
def test_a_doubtful_number_is_refused(typed):
    with pytest.raises(symqueue.InputError):
        parse_value(typed, "x")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2mu", 2 * mu),
        ("n mu", n * mu),
        ("nμ", n * mu),
        ("λ(N-n)", lam * (N - n)),
        ("(N-n)(n+1)lambda", lam * (N - n) * (n + 1)),
        ("2min(n,c)mu", 2 * sympy.Min(n, c) * mu),
        ("2^n mu", 2**n * mu),
        ("2ⁿμ", 2**n * mu),
        ("λ2ᶜ", parameter("lambda2") ** c),
        ("-2n^2", -2 * n**2),
        ("nmu", parameter("nmu")),
        ("μ₁₂", parameter("mu_12")),
        ("1,5mu", mu * 3 / 2),
        ("½μ", mu / 2),
        ("80% mu", mu * 4 / 5),
        ("mu sqrt(n)", mu * sqrt(n)),
        ("μ√n", mu * sqrt(n)),
    ],
)
def test_expressions(typed, meant, caplog):
    assert parse_expression(typed, {}, "rate") == meant
    assert not caplog.text


@pytest.mark.parametrize(("typed", "meant"), [("λ/2μ", lam / (2 * mu)), ("1/c mu", 1 / (c * mu)), ("1/2 mu", mu / 2)])
def test_a_slash_before_adjacent_factors_says_how_it_was_taken(typed, meant, caplog):
    assert parse_expression(typed, {}, "rate") == meant
    assert f"is taken as {meant}" in caplog.text


@pytest.mark.parametrize("typed", ["mu exp(-n)", "log(n + 1)", "mu(n)", "mu if n < 3 else 2mu", "mu 2", "2nan", "2inf"])
def test_what_is_no_product_is_refused(typed):
    with pytest.raises(symqueue.InputError):
        parse_expression(typed, {}, "rate")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("M|M|c|K", "M/M/c/K"),
        ("(M/M/2)", "M/M/2"),
        ("$M/M/\\infty$", "M/M/inf"),
        ("M/M/1/FCFS", "M/M/1"),
        ("M/M/1-FIFO", "M/M/1"),
        ("M/M/c/K/N/GD", "M/M/c/K/N"),
        ("M/M/c/GD/K/N", "M/M/c/K/N"),
        ("(M/M/c):(GD/K/∞)", "M/M/c/K/inf"),
        ("(M/M/1) : (FCFS/N/N)", "M/M/1/N/N"),
        ("M/M/c+M/FCFS", "M/M/c+M"),
        ("M/M/m(n)", "M/M/m/n"),
        ("MM1K", "M/M/1/K"),
        ("M/GI/1", "M/G/1"),
    ],
)
def test_kendall_notation(typed, meant):
    assert load_model(typed) == load_model(meant)


def test_a_capacity_may_be_a_sum():
    values = {"lambda": 1, "mu": 1, "c": 1, "K": 2}
    assert symqueue.solve("M/M/c/c+K", values)["P_block"] == Rational(1, 4)


def test_another_discipline_is_not_taken_for_first_come_first_served():
    with pytest.raises(symqueue.InputError, match="discipline"):
        load_model("(M/M/1):(LCFS/∞/∞)")


def test_a_float_in_a_file_is_the_number_written(tmp_path):
    (path := tmp_path / "near.toml").write_text("birth = 0.99999999999999999\ndeath = 1.0")
    assert symqueue.solve(path)["L"] == 10**17 - 1
    path.write_text("birth = 0.3333333333333333\ndeath = 1_0.0e-1")
    assert symqueue.solve(path)["p_0"] == Rational("0.6666666666666667")


def test_a_python_float_is_the_same_number_in_the_model_and_in_its_source():
    model = load_model({"birth": 1 / 3, "death": 1})
    assert symqueue.solve(model)["L"] == symqueue.solve(model.source)["L"] == Rational(1, 2)
    assert symqueue.solve(symqueue.chain([[-1 / 3, 1 / 3], [1, -1]]))["p[1]"] == Rational(1, 4)


@pytest.mark.parametrize("sigma", ["sqrt(4/3)", "(4/3)^0.5", "2/√3", sqrt(Rational(4, 3))])
def test_a_value_may_be_a_root(sigma):
    values = {"lambda": "1/2", "mu": 1, "sigma": sigma}
    assert symqueue.solve("M/G/1", values)["W_q"] == Rational(1, 2) * Rational(7, 3) / (2 * Rational(1, 2))
    assert "≈ 1.167" in str(symqueue.derive("M/G/1", values))


@pytest.mark.parametrize(
    ("model", "says"),
    [
        ({"birth": "lambda_n", "death": "mu"}, "lambda_n is taken as one constant"),
        ({"birth": "λ", "death": "μₙ"}, "mu_n is taken as one constant"),
        ({"birth": "lambda", "death": "min(n, c)*mu"}, "those of one server"),
        ({"birth": "lambda", "death": [{"when": "n < c", "rate": "n mu"}, {"rate": "c mu"}]}, "those of one server"),
        ({"generator": [[-1, 1], [2, -2]], "measures": {"U": "1 - p_0"}}, "p_0 in a measure is taken as a constant"),
        ({"state": {"i": [0, 1]}, "transition": {"to": {"i": "1 - i"}, "rate": "mu_i"}}, "mu_i is taken as one"),
    ],
)
def test_a_doubtful_model_says_what_was_taken(model, says, caplog):
    load_model(model)
    assert says in caplog.text


def test_a_plain_model_has_no_warning(caplog):
    load_model({"birth": "lambda_in", "death": "min(n, c)*mu", "servers": 1})
    load_model({"generator": [["-p_0", "p_0"], [2, -2]], "measures": {"U": "p_0*n"}})
    assert not caplog.text


@pytest.mark.parametrize("rows", [[[1, 1, 1], [1, 1, 1]], [[-1, 1, 0], [1, -2, 1]], [[-1, 1], [1, -1], [0, 0]]])
def test_a_matrix_that_is_not_square_is_refused(rows):
    with pytest.raises(symqueue.InputError, match="should be a list of"):
        symqueue.chain(rows)


def test_transitions_may_be_lists():
    assert symqueue.solve(symqueue.chain([[0, 1, 2], [1, 0, 3]]))["p[0]"] == Rational(3, 5)


def test_numbered_states_go_in_order_and_the_chain_starts_in_the_first_written():
    solution = symqueue.solve(symqueue.chain([(10, 2, 4), (2, 1, 2)]))
    assert list(solution) == ["p[1]", "p[2]", "p[10]", "T_absorb"]
    assert solution["T_absorb"] == Rational(1, 4) + Rational(1, 2)
    assert solution.generator()[2, :].tolist() == [[0, 4, -4]]


def test_absorption_needs_an_absorbing_state():
    with pytest.raises(symqueue.InputError, match="no absorbing state"):
        symqueue.solve(symqueue.chain([[-1, 1], [2, -2]]), measures="T_absorb")
