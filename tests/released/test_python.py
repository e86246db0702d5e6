"""A program that uses every released name, argument and member."""

import json
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from sympy import Matrix, Rational

import symqueue

lam, mu = sympy.symbols("lambda mu", positive=True)
COVER = {"title": "Week", "course": "OR201", "author": "Agner", "paper": "letter", "templates": "mine"}


def test_names():
    released = "solve derive sheet tabulate build check chain Solution Document Report InputError UnstableError"
    assert set(released.split()) <= set(symqueue.__all__)
    assert isinstance(symqueue.__version__, str)


def test_errors():
    assert issubclass(symqueue.UnstableError, symqueue.InputError)
    assert issubclass(symqueue.InputError, ValueError)
    with pytest.raises(symqueue.UnstableError):
        symqueue.solve("M/M/1", {"lambda": 2, "mu": 1})["L"]
    with pytest.raises(symqueue.InputError):
        symqueue.check("missing.tex")


def test_solution():
    queue = symqueue.solve("M/M/1", measures=["L", "W"])
    assert isinstance(queue, symqueue.Solution) and isinstance(queue, Mapping)
    assert list(queue) == ["L", "W"]
    assert sympy.cancel(queue["L"] - lam / (mu - lam)) == 0
    assert sympy.cancel(queue["p_0"] - (1 - lam / mu)) == 0
    assert queue.value("L") is None
    assert [condition.subs({lam: x, mu: 2}) for condition in queue.conditions for x in (1, 3)] == [True, False]
    assert queue.generator(2) == queue.generator(states=2) == Matrix([[-lam, lam], [mu, -lam - mu]])
    assert queue.to_dict()["results"].keys() == {"L", "W"}
    assert queue._repr_latex_()
    assert sympy.Symbol("K", positive=True, integer=True) in symqueue.solve("M/M/1/K")["p_0"].free_symbols


@pytest.mark.parametrize("model", ["M/M/1", {"birth": "lambda", "death": "mu"}])
@pytest.mark.parametrize("rate", [0.5, Fraction(1, 2), Rational(1, 2), "1/2", "0,5", "5e-1"])
def test_solve_with_values(model, rate):
    queue = symqueue.solve(model=model, values={"λ": rate, "mu": 1}, measures="W", notation=None)
    assert queue["W"] == 2
    assert isinstance(queue.value("W"), Decimal) and queue.value(measure="W") == 2
    assert isinstance(queue["W_95"], sympy.Float)


@pytest.mark.parametrize("notation", ["pi,E[N],load=r", {"probability": "pi"}, "notation.toml", Path("notation.toml")])
def test_notation(notation):
    assert "π" in str(symqueue.solve("M/M/1", measures="p_0", notation=notation))


def test_derive():
    options = {"measures": ["L"], "method": "cut", "detail": "full", "notation": "pi", "plots": ["p_n"]}
    notes = symqueue.derive("M/M/1", {"lambda": 1, "mu": 2}, **options, blanks=["L"], solution=True, **COVER)
    assert isinstance(notes, symqueue.Document)
    assert "Mein Artikel: OR201, Agner, letter, Week" in notes.render()


def test_document():
    notes = symqueue.derive(model=Path("models/unlimited.toml"), values=None, measures="L", title="Week")
    for format in ("article", "fragment", "beamer", "markdown", "html", "text"):
        assert "Week" in notes.render(format) == notes.render(format=format)
    assert "Week" in str(notes) and "Week" in notes._repr_html_()
    assert not notes.is_saved("a.tex")
    notes.save("a.tex", "beamer")
    notes.save(path=Path("b.md"), format=None)
    assert notes.is_saved("a.tex", "beamer") and not notes.is_saved(path="a.tex", format="article")
    assert notes.is_saved("b.md", "markdown")


def test_sheet():
    sheet = symqueue.sheet(["M/M/1", "M/M/1/K"], {"K": 2}, measures=["L"], notation="pi", columns=3, **COVER)
    assert isinstance(sheet, symqueue.Document)
    assert "Mein Blatt: 3 Spalten" in sheet.render()
    assert "M/D/1" in str(symqueue.sheet(models="M/D/1", values=None, measures="L", layout="table"))
    assert "M/M/c" in str(symqueue.sheet(measures="P_abandon"))


def test_tabulate():
    table = symqueue.tabulate("M/M/1", {"lambda": [1, 2], "mu": 2}, measures="L", notation="pi")
    assert isinstance(table, symqueue.Document)
    assert [(row["lambda"], row["L"]) for row in table.rows] == [(1, 1), (2, None)]
    assert table.render("csv").splitlines() == ["lambda,L,stable", "1,1,yes", "2,,no"]
    assert len(symqueue.tabulate(model="M/M/1", values={"lambda": "1..2:0.5", "mu": "3..4:1"}).rows) == 6


def test_build():
    assert symqueue.build("least.toml", check=True) == {Path("least.tex"): True}
    assert symqueue.build([Path("least.toml")]) == {Path("least.tex"): True}
    assert symqueue.build(paths="least.toml", check=False) == {Path("least.tex"): False}


def test_chain():
    a, b = sympy.symbols("a b")
    switch = symqueue.solve(symqueue.chain(Matrix([[-a, a], [b, -b]]), states=["on", "off"]))
    assert sympy.cancel(switch["p[on]"] - b / (a + b)) == 0
    assert switch.generator() == Matrix([[-a, a], [b, -b]])
    assert symqueue.solve(symqueue.chain([[-2, 2], [0, 0]], passages={"T": (0, None)}))["T"] == Rational(1, 2)
    cycle = symqueue.chain(
        rates=[("idle", "busy", a), ("busy", "rest", "b"), ("rest", "idle", 1)],
        measures={"cost": {"busy": 5, "rest": 1}, "off": ["idle", "rest"], "on": "busy"},
        passages={"T": ("idle", "rest"), "U": ("idle", ["busy", "rest"])},
        name="Cycle",
    )
    # A round spends 1, 1/2 and 1 in the three states.
    expected = {"cost": "7/5", "off": "4/5", "on": "1/5", "T": "3/2", "U": "1"}
    assert {name: str(symqueue.solve(cycle, {"a": 1, "b": 2})[name]) for name in expected} == expected
    assert "Cycle" in str(symqueue.derive(cycle, detail="results"))


def test_check():
    L, rho = sympy.symbols("L rho")
    right = rho / (1 - rho)
    for notes in ((L, right), sympy.Eq(L, right), [(L, right)], r"$L = \rho/(1 - \rho)$"):
        [claim] = symqueue.check(notes, model="M/M/1", jobs=None, progress=False).claims
        assert claim.verdict in ("proved", "tested")


def test_report():
    report = symqueue.check(Path("notes/directives.tex"), "missing.md", jobs=1, progress=True)
    assert isinstance(report, symqueue.Report)
    read, missing = report.files
    assert Path(read.file).name == "directives.tex" and read.error is None and missing.error
    assert read.assumptions and list(read.claims) == list(report.claims) and read.counts == report.counts
    [claim] = report.wrong
    assert (claim.file, claim.line, claim.column, claim.verdict) == (read.file, 4, 4, "wrong")
    for key in ("latex", "model", "reason", "note", "slip", "correction"):
        assert isinstance(getattr(claim, key), str | None)
    example = claim.counterexample
    x, y = (Fraction(example.values[name]) for name in ("lambda", "mu"))
    assert (Fraction(example.left), Fraction(example.right)) == (x * x / (y * (y - x)), x / (y - x))
    report.save("a.json")
    report.save(path=Path("a.html"))
    assert json.loads(Path("a.json").read_text()) == report.to_dict()
    assert str(report) and report._repr_html_()
