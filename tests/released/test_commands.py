"""A script that uses every released command and flag, and reads their JSON and CSV."""

import csv
import io
import json
import math
import re
from decimal import Decimal
from pathlib import Path

import pytest
import sympy

COVER = "--title Week --course OR201 --author Agner --paper letter --templates mine"
OUTPUT = "-o --output --format --title --course --author --paper --templates"
FLAGS = {
    "": "--version",
    "solve": "-m --measure --notation --json -o --output --format",
    "derive": f"-m --measure --notation --method --detail --plot --blank --solution {OUTPUT}",
    "sheet": f"-m --measure --notation --layout --columns {OUTPUT}",
    "check": "--model --strict --all --json -o --output --jobs",
    "build": "--check",
    "models": "",
    "templates": "",
}
VERDICTS = {"proved", "tested", "wrong", "definition", "unchecked"}


def text(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize("command", FLAGS)
def test_flags_keep_their_whole_names(run, command):
    """A flag that grew longer would still pass in the other tests, as an abbreviation."""
    assert {"-h", "--help", *FLAGS[command].split()} <= set(re.findall(r"-[\w-]+", run(f"{command} --help")))


def test_version_and_bad_input(run):
    assert re.match(r"symqueue \d+\.\d+", run("--version"))
    run("solve M/M/1 lambda=2 mu=1", status=2)
    run("check missing.tex", status=2)


def test_solve_json(run):
    found = json.loads(run("solve M/M/1 mu=3 -m W --measure L --notation pi --notation E[N] --json"))
    assert list(found["results"]) == ["W", "L"]
    wait = found["results"]["W"]
    assert sympy.cancel(sympy.sympify(wait["sympy"]) - 1 / (3 - sympy.Symbol("lambda", positive=True))) == 0
    assert r"\lambda" in wait["latex"] and wait["value"] is None
    assert isinstance(found["conditions"], list) and r"\lambda" in found["conditions"][0]
    results = json.loads(run("solve M/M/1 lambda=1 mu=4 -m W -m W_95 --json"))["results"]
    assert results["W"]["value"].startswith("0." + "3" * 20) and results["W_95"]["sympy"] is None


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("M/M/1", {"p_0": 1 / 2, "L": 1, "L_q": 1 / 2, "Var_N": 2, "W": 1, "W_q": 1 / 2, "utilization": 1 / 2}),
        ("M/M/1", {"busy_period": 1, "T[0,2]": 4, "W_95": math.log(20), "Wq_99.9": math.log(500)}),
        ("M/M/1 t=1", {"F_W": 1 - 1 / math.e, "F_Wq": 1 - 1 / (2 * math.e)}),
        ("M/M/1 n=2", {"p_n": 1 / 8}),
        ("M/M/1 k=1", {"T_up": 3, "T_down": 1}),
        ("M/M/s s=2", {"P_wait": 1 / 10}),
        ("M/M/c/c c=2 k=1", {"P_block": 1 / 13, "lambda_eff": 12 / 13, "T_k": 1 / 3}),
        ("M/M/1//2", {"p_0": 2 / 5}),
        ("M/M/1/2+M theta=2", {"P_abandon": 2 / 13}),
        ("M/G/1 sigma=1", {"L_q": 5 / 4}),
        ("M/D/1", {"L_q": 1 / 4}),
        ("M/G/inf", {"L": 1 / 2}),
    ],
)
def test_models_and_measures(run, model, expected):
    results = json.loads(run(f"solve {model} lambda=1 mu=2 --json -m {' -m '.join(expected)}"))["results"]
    assert {name: float(result["value"]) for name, result in results.items()} == pytest.approx(expected)


def test_solve_over_a_range(run):
    command = "solve M/M/1 lambda=1..2:1 mu=2 -m L"
    stable, unstable = json.loads(run(f"{command} --json"))["rows"]
    assert all(isinstance(stable[key], str) and Decimal(stable[key]) == 1 for key in ("lambda", "L"))
    assert Decimal(unstable["lambda"]) == 2 and unstable["L"] is None
    run(f"{command} -o a.csv")
    run(f"{command} --output b.txt --format csv")
    assert text("a.csv") == text("b.txt") == "lambda,L,stable\n1,1,yes\n2,,no\n"


def test_derive(run):
    options = "--method kolmogorov --detail full --notation pi --plot p_n --blank balance --blank L --solution"
    run(f"derive M/M/1 lambda=1 mu=2 -m L --measure W {options} {COVER} -o a.tex")
    assert "Mein Artikel: OR201, Agner, letter, Week" in text("a.tex")
    run("derive birth-death -m p_0 --method generator --detail main --paper a4 --format beamer --output b.tex")
    assert "{beamer}" in text("b.tex")
    assert "M/D/1" in run("derive M/D/1 -m L --detail results")


def test_sheet(run):
    run(f"sheet M/M/1 M/M/1/K K=2 -m L --measure W --notation pi --layout columns --columns 1 {COVER} -o a.tex")
    assert "Mein Blatt: 1 Spalten" in text("a.tex")
    run("sheet M/M/1 -m L --layout table --format html --output b.html")
    assert "<table" in text("b.html")


def test_build(run):
    run("build least.toml --check", status=1)
    run("build least.toml")
    run("build least.toml --check")


def test_models_and_templates(run):
    assert "M/M/c" in run("models")
    assert "P_down" in run("models models/variables.toml K=2")
    assert "latex/article.j2" in run("templates").split()
    run("templates copies latex/article.j2 words")
    assert Path("copies/latex/article.j2").is_file() and Path("copies/words").is_dir()


def test_check(run, monkeypatch):
    run("check --model M/M/1 L=lambda*W --all --strict")
    run("check --model M/M/1 L=lambda*W+1", status=1)
    unread = r"$1 = \nonsense{2}$"
    for flag, status in (("", 0), ("--strict", 1)):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(unread.encode())))
        run(f"check - {flag}", status)
    run("check notes --jobs 1 -o a.csv --output a.html -o a.json -o a.txt", status=1)
    rows = list(csv.DictReader(io.StringIO(text("a.csv").removeprefix("\ufeff"))))
    assert {"file", "claims", *VERDICTS, "wrong_lines", "error"} <= rows[0].keys()
    assert [row["wrong_lines"] for row in rows] == ["4"] * 3
    assert text("a.html") and text("a.txt") and json.loads(text("a.json"))["claims"]


def test_check_json(run):
    Path("a.tex").write_text(
        "\\section{M/M/1/K}\n$p_0 = (1 - \\rho)/(1 - \\rho^{K+1})$.\n\n$W_q = L_q/\\lambda$.\n\n$1 = \\nonsense{2}$.\n"
    )
    found = json.loads(run("check a.tex missing.tex --jobs 1 --json", status=2))
    right, wrong, unread = found["claims"]
    place = {"file": str, "line": int}
    claim = place | {"column": int, "latex": str, "verdict": str}
    for record, shape in [
        (right, claim | {"model": str, "note": str}),
        (wrong, claim | {"model": str, "slip": str, "correction": str}),
        (wrong["counterexample"], {"values": dict, "left": str, "right": str}),
        (wrong["counterexample"]["values"], {"lambda": str, "mu": str, "K": str}),
        (unread, claim | {"reason": str}),
        (found["assumptions"][0], place | {"text": str}),
        (found["errors"][0], {"file": str, "message": str}),
        (found["counts"], dict.fromkeys(VERDICTS, int)),
    ]:
        assert {key: type(record.get(key)) for key in shape} == shape
    assert "counterexample" not in right
