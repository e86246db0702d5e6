"""Numbers at which doubles fail."""

from fractions import Fraction

import pytest

import symqueue
from tests.families.birth_death.brute_force import kendall, mp, real


def relative_error(model, values, measure, truth):
    return abs(real(symqueue.solve(model, values).value(measure)) / truth - 1)


def test_a_hundred_thousand_servers():
    blocking = mp.one
    for servers in range(1, 100_001):
        blocking = 99_000 * blocking / (servers + 99_000 * blocking)
    waiting = blocking / (1 - real("0.99") * (1 - blocking))
    assert relative_error("M/M/c", {"lambda": 99_000, "mu": 1, "c": 100_000}, "P_wait", waiting) < 1e-19
    assert relative_error("M/M/100000/100000", {"lambda": 99_000, "mu": 1}, "P_block", blocking) < 1e-19


@pytest.mark.parametrize(
    ("model", "values", "measure"),
    [
        ("M/M/1/K", {"lambda": "1.000000001", "mu": 1, "K": 4}, "L"),
        ("M/M/1/K", {"lambda": Fraction(10**40 + 1, 10**40), "mu": 1, "K": 3000}, "Var_N"),
        ("M/M/1/2000", {"lambda": 2, "mu": 1}, "p_0"),
        ("M/M/c/c", {"lambda": 1, "mu": 1, "c": 300}, "P_block"),
        ("M/M/1/N/N", {"lambda": "1e-15", "mu": 1, "N": 5}, "L_q"),
        ("M/M/c+M", {"lambda": 1100, "mu": 1, "theta": "0.5", "c": 1000}, "P_abandon"),
    ],
)
def test_every_digit_is_right(model, values, measure):
    assert relative_error(model, values, measure, kendall(model, values).measures[measure]) < 1e-19


@pytest.mark.parametrize("model", ["M/M/c", "M/M/c/K", "M/M/c/N/N"])
def test_percentiles_invert_the_distribution(model):
    values = {"lambda": 5, "mu": 3, "c": 2} | {"M/M/c/K": {"K": 6}, "M/M/c/N/N": {"N": 5}}.get(model, {})
    solution, queue = symqueue.solve(model, values), kendall(model, values)
    assert abs(queue.done_by(real(solution.value("W_99.9")), True) - real("0.999")) < 1e-19
    assert abs(queue.done_by(real(solution.value("Wq_90")), False) - real("0.9")) < 1e-19


def test_a_percentile_is_zero_if_that_many_do_not_wait():
    assert symqueue.solve("M/M/1", {"lambda": 1, "mu": 2}).value("Wq_50") == 0


def test_the_stay_when_the_wait_and_the_service_have_one_rate():
    values = {"lambda": 4, "mu": 2, "c": 3}
    assert relative_error("M/M/c", values | {"t": 1}, "F_W", kendall("M/M/c", values).done_by(mp.one, True)) < 1e-19
