"""`--value`: the true data. With lambda = 3 and mu = 4, M/M/1 has L = 3 and W = 1."""

from fractions import Fraction

import pytest

import symqueue
from symqueue.cli import main


def wrong_lines(notes, values, model="M/M/1"):
    return [claim.line for claim in symqueue.check(notes, model=model, values=values).wrong]


@pytest.mark.parametrize(
    "values",
    [
        {"lambda": 3, "mu": 4},
        {"λ": "6/2", "μ": "4.0"},
        {r"\lambda": 3.0, "Mu": Fraction(8, 2)},
        {"lambda_": "3", "rho": "0,75"},
        {"ρ": "75%", "mu": 4},
    ],
)
def test_results_are_held_against_the_data(values):
    report = symqueue.check("L = 3\nW = 2", model="M/M/1", values=values)
    assert [claim.verdict == "wrong" for claim in report.claims] == [False, True]
    assert report.counts["unchecked"] == 0


def test_a_value_that_contradicts_the_data_is_wrong():
    notes = "lambda = 3\nmu = 5"
    assert wrong_lines(notes, {}) == []
    assert wrong_lines(notes, {"lambda": 3, "mu": 4}) == [2]
    assert wrong_lines(notes, {"λ": 3, "mu": 4}, model=None) == [2]


def test_counts():
    """M/M/2/2 with lambda = mu has the weights 1, 1, 1/2."""
    assert wrong_lines("p_0 = 2/5\nK = 3", {"lambda": 1, "mu": 1, "c": 2, "K": 2}, "M/M/c/K") == [2]


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_submission_gets_the_data(tmp_path, monkeypatch, capsys, jobs):
    monkeypatch.chdir(tmp_path)
    for rate in (2, 3, 4, 5):
        (tmp_path / f"{rate}.txt").write_text(f"mu = {rate}")
    assert main(["check", ".", "--model", "M/M/1", "--value", "μ = 4", "--jobs", jobs]) == 1
    printed = capsys.readouterr().out
    assert [rate for rate in (2, 3, 4, 5) if f"{rate}.txt:1:4: wrong" in printed] == [2, 3, 5]
    assert "4.txt: with mu = 4, as given" in printed


@pytest.mark.parametrize(
    ("model", "values", "message"),
    [
        (None, ["lambda"], "as in --value lambda=3"),
        (None, ["lambda="], "as in --value lambda=3"),
        (None, ["lambda=3,mu=4"], "one name"),
        (None, ["mu=3", "mu=4"], "given twice"),
        (None, ["mu=3", "μ=4"], "given twice"),
        (None, ["lamda=3"], "Did you mean lambda?"),
        (None, ["L_q=3"], "not a parameter"),
        (None, ["mu=fast"], "fast"),
        (None, ["mu=0"], "must be positive"),
        (None, ["sigma=-1"], "zero or positive"),
        (None, ["c=2.5"], "whole number"),
        (None, ["mu=4/h"], "number alone"),
        (None, ["mu=4 per hour"], "number alone"),
        (None, ["rho=0.5"], "Give lambda and mu"),
        ("M/M/c", ["rho=0.5"], "Give lambda and mu"),
        ("M/M/1", ["rho=0.5", "lambda=1", "mu=2"], "two of the three"),
        ("M/M/1", ["c=2"], "Choose from: lambda, mu"),
    ],
)
def test_a_value_that_cannot_be_meant_is_refused(capsys, model, values, message):
    options = [f"--value={value}" for value in values] + (["--model", model] if model else [])
    assert main(["check", "1 = 1", *options]) == 2
    assert message in capsys.readouterr().err


def test_values_are_a_dictionary():
    with pytest.raises(symqueue.InputError, match="not a dictionary"):
        symqueue.check("1 = 1", values=["lambda=3"])
