"""Ranges, their tables and their plots, against textbook formulas worked in fractions."""

import contextlib
import csv
import json
import math
import random
import re
from fractions import Fraction
from itertools import pairwise

import pytest

import symqueue
from symqueue.cli import main
from symqueue.documents.ranges import split_ranges
from symqueue.families.registry import load_model


def erlang_b(servers, load):
    blocked = Fraction(1)
    for count in range(1, servers + 1):
        blocked = load * blocked / (count + load * blocked)
    return blocked


def coordinates(latex):
    return [
        (float(x), float(y)) for x, y in re.findall(r"\(([-\d.e]+), ([-\d.e]+)\)", latex.partition(r"\begin{axis}")[2])
    ]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("c", "10..13", "10 11 12 13"),
        ("c", "10…30:10", "10 20 30"),
        ("c", "3..3", "3"),
        ("c", [5, 1, 2], "1 2 5"),
        ("lambda", "0.1..0.5", ".1 .2 .3 .4 .5"),
        ("λ", "0,1..0,4", ".1 .2 .3 .4"),
        ("lambda", "1..5", "1 2 3 4 5"),
        ("lambda", "10..50", "10 20 30 40 50"),
        ("lambda", "0.05..0.95", ".05 .15 .25 .35 .45 .55 .65 .75 .85 .95"),
        ("lambda", "1/3..1:1/3", "1/3 2/3 1"),
        ("mu", "1..2:0.4", "1 1.4 1.8"),
    ],
)
def test_the_points_of_a_range(name, text, expected):
    _, ranges = split_ranges(load_model("M/M/c"), {name: text})
    assert [Fraction(point.p, point.q) for point in ranges[name]] == list(map(Fraction, expected.split()))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"c": "5..2"}, "Write 2..5"),
        ({"c": "1.."}, "not a range"),
        ({"c": "1..2..3"}, "not a range"),
        ({"c": "1..5:0"}, "must be positive"),
        ({"c": "1..1e300"}, "limit of 1,000 points"),
        ({"c": range(10**12)}, "limit of 1,000 points"),
        ({"c": "1..100", "lambda": "1..100:1"}, "limit of 1,000 points"),
        ({"c": "1..2", "lambda": "1..2", "mu": "1..2"}, "at most two"),
        ({"c": "1..3", "lambda": 1}, "Give a value to mu"),
        ({"c": "1..2:0.5", "lambda": 1, "mu": 2}, "whole number"),
        ({"c": "1..3", "lambda": 9, "mu": 1}, "No point of the range is stable"),
        ({"x": "1..3"}, "unknown parameter"),
        ({"c": 2}, "needs a range"),
    ],
)
def test_a_bad_range_is_refused(values, message):
    with pytest.raises(symqueue.InputError, match=message):
        symqueue.tabulate("M/M/c", values)


def test_any_text_is_a_range_or_bad_input():
    rng, model = random.Random(1), load_model("M/M/c")
    pieces = ["..", "..", ".", ":", "1", "0", "25", "-", "/", ",", "e", "1e99", "…", " ", "x", "^", "(", "!"]
    pieces += list("123456789")
    read = 0
    for _ in range(1500):
        first, last = ("".join(rng.choices(pieces, k=rng.randint(1, 3))) for _ in range(2))
        with contextlib.suppress(symqueue.InputError):
            (points,) = split_ranges(model, {rng.choice(["c", "mu"]): f"{first}..{last}"})[1].values()
            assert list(points) == sorted(set(points))
            read += 1
    assert read > 30


def test_two_ranges_give_erlangs_table():
    table = symqueue.tabulate("M/M/c/c", {"c": "1..6", "lambda": [2, 5], "mu": 1}, measures="P_block")
    assert len(table.rows) == 12
    for row in table.rows:
        assert abs(Fraction(row["P_block"]) / erlang_b(int(row["c"]), Fraction(row["lambda"])) - 1) < 1e-18
    servers, *shown = str(table).splitlines()[-1].split()
    assert (servers, list(map(float, shown))) == ("6", pytest.approx([erlang_b(6, 2), erlang_b(6, 5)], rel=1e-5))


def test_unstable_points_are_marked_in_every_form(tmp_path, capsys):
    words = ["solve", "M/M/1", "lambda=0.5..1.25:0.25", "mu=1", "-m", "L"]
    for extra in (["-o", f"{tmp_path}/t.csv"], ["-o", f"{tmp_path}/t.tex"], []):
        assert main([*words, *extra]) == 0
    assert capsys.readouterr().out.split()[-4:] == ["1.00", "unstable", "1.25", "unstable"]
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines())) == [
        ["lambda", "L", "stable"],
        ["0.5", "1", "yes"],
        ["0.75", "3", "yes"],
        ["1", "", "no"],
        ["1.25", "", "no"],
    ]
    latex = (tmp_path / "t.tex").read_text()
    assert [x for x, _ in coordinates(latex.partition("only marks")[0])] == [0.5, 0.75]
    assert [x for x, _ in coordinates(latex)[2:]] == [1, 1.25]
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"][2] == {"lambda": "1", "L": None}


def test_a_range_of_states_or_times_keeps_its_letter_in_the_heading():
    assert str(symqueue.tabulate("M/M/1", {"lambda": 1, "mu": 2, "n": "0..2"}, measures="p_n")).split()[:2] == [
        "n",
        "pₙ",
    ]
    table = symqueue.tabulate("M/M/1", {"lambda": 1, "mu": 2, "t": "0..2:1"}, measures="F_W")
    assert str(table).split()[:2] == ["t", "F_W(t)"]
    assert [float(row["F_W"]) for row in table.rows] == pytest.approx([1 - math.exp(-t) for t in range(3)])


def test_the_plot_against_the_load():
    document = symqueue.derive("M/M/1", measures="L", plots="L")
    assert str(document).split()[-2:] == ["0.9", "9.0000"]
    points = coordinates(document.render())
    assert len(points) > 20
    assert [y for _, y in points] == pytest.approx([x / (1 - x) for x, _ in points], rel=1e-5)


def test_the_curve_is_smooth_and_climbs_beside_its_asymptote():
    document = symqueue.derive("M/M/1", measures="L", plots="L")
    latex = document.render()
    points = coordinates(latex)
    top = float(re.search("ymax=([^,]+)", latex)[1])
    assert points[0][0] < 0.01
    assert points[-1][0] > 0.97
    assert points[-1][1] == top
    slopes = [math.atan2((v - y) / top, 2.4 * (u - x)) for (x, y), (u, v) in pairwise(points)]
    assert max(after - before for before, after in pairwise(slopes)) < math.radians(4)
    assert "(axis cs:1, 0) -- (axis cs:1, " in latex
    assert "stroke-dasharray" in document.render("html").rpartition("<svg")[2]


def test_a_bounded_measure_is_drawn_up_to_the_boundary_and_a_finite_queue_has_none():
    assert coordinates(symqueue.derive("M/M/2", measures="P_wait", plots="P_wait").render())[-1] == pytest.approx(
        (1, 1)
    )
    finite = symqueue.derive("M/M/1/1", measures="L", plots="L").render()
    assert coordinates(finite)[-1] == pytest.approx((2, 2 / 3), rel=1e-5)
    assert "axis cs" not in finite


def test_the_bar_chart_shows_every_state_of_a_small_queue():
    points = coordinates(symqueue.derive("M/M/1/4", {"lambda": 1, "mu": 2}, measures="L", plots="p_n").render())
    assert points == [(n, pytest.approx(2 ** (4 - n) / 31, rel=1e-5)) for n in range(5)]


def test_the_bar_chart_of_a_large_queue_stays_near_its_mean():
    points = coordinates(symqueue.derive("M/M/inf", {"lambda": 10000, "mu": 1}, measures="L", plots="p_n").render())
    assert 30 < len(points) <= 60
    assert 9500 < points[0][0] < 9700 < 10300 < points[-1][0] < 10500


@pytest.mark.parametrize(
    ("model", "plot", "message"),
    [("M/M/c", "L", "Give a value to c"), ("M/M/1", "p_n", "lambda, mu"), ("birth-death", "L", "no load")],
)
def test_a_plot_says_what_it_lacks(model, plot, message):
    with pytest.raises(symqueue.InputError, match=message):
        symqueue.derive(model, plots=plot)


@pytest.mark.tex
def test_the_bar_chart_of_a_chain_names_its_states(pdflatex):
    chain = {"states": ["up, running", "down"], "generator": [["-a", "a"], ["3", "-3"]]}
    latex = symqueue.derive(chain, {"a": 1}, plots="p_n").render()
    assert coordinates(latex) == [(0, 0.75), (1, 0.25)]
    assert "up, running" in pdflatex(latex).text.rpartition("The distribution")[2]
