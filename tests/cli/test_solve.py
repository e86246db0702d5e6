"""The command line: what it accepts, and how it refuses."""

import json
import re

import pytest

from symqueue.cli import main

MODEL = (
    'name = "Café"\nbirth = "lambda/(n + 1)"\ndeath = [{ when = "n <= 2", rate = "mu" }, { rate = "2*mu - n^2/n^2" }]\n'
)


def value(capsys, *words):
    assert main(["solve", *words, "-m", "L", "--json"]) == 0
    return json.loads(capsys.readouterr().out)["results"]["L"]["value"]


@pytest.mark.parametrize(
    "words",
    [
        ["M/M/1", "lambda=2.5", "mu=10/3"],
        ["m/m/1", "λ=2,5", "µ=10/3"],
        ["M/M/1/∞", "Lambda=25e-1", "MU=10÷3"],
        ["M/M/s", "lambda=5/2", "mu=10/3", "s=1"],
    ],
)
def test_spellings(words, capsys):
    assert float(value(capsys, *words)) == 3  # rho = 3/4


@pytest.mark.parametrize(
    "data",
    [
        MODEL.encode("utf-8-sig"),
        MODEL.encode("utf-16"),
        MODEL.encode("utf-16-be"),
        MODEL.encode("cp1252"),
        MODEL.replace("\n", "\r\n").encode(),
        MODEL.replace(" ", "\u00a0").encode(),
        MODEL.replace("lambda", "λ")
        .replace("*mu", "×μ")
        .replace(" - ", " − ")
        .replace("^2", "²")
        .replace("<=", "≤")
        .encode(),
        MODEL.replace("birth", "Birth").replace("when", "WHEN").replace("mu", "Mu").encode(),
        ("format = 1\n" + MODEL).encode(),
    ],
)
def test_a_model_file_as_people_save_it(data, tmp_path, capsys):
    clean, saved = tmp_path / "clean.toml", tmp_path / "mein Modell é.TOML"
    clean.write_text(MODEL, encoding="utf-8")
    saved.write_bytes(data)
    assert value(capsys, str(saved), "lambda=3", "mu=2") == value(capsys, str(clean), "lambda=3", "mu=2")


@pytest.mark.parametrize(
    ("command", "says"),
    [
        ("solve M/M/c lambda=6 mu=2 c=3", r"no steady state.*lambda < c\*mu"),
        ("solve M/G/1 lambda=3 mu=2", "no steady state"),
        ("solve M/M/1 lambda=0", "must be positive"),
        ("solve M/M/c c=1.5", "whole number"),
        ("solve M/M/c/K c=5 K=3", "c <= K.*counts those in service"),
        ("solve M/M/1 lamda=1", "Did you mean lambda"),
        ("solve M/M/1 lambda=1,000", "thousands or decimals"),
        ("solve M/M/1 lambda=1 λ=2", "twice"),
        ("solve M/M/1 lambda", "name=value"),
        ("solve M/M/1 lambda=2^2^2^2^2^2", "limit"),
        ("solve M/M/c lambda=1 mu=1 c=1000000000", "limit of 2,000,000"),
        ("derive M/M/c lambda=1 mu=1 c=1000000000", "limit of 2,000,000"),
        ("solve M/M/1 -m T_k", "does not apply.*These do: p_0"),
        ("solve M/M/c+M -m F_W", "does not apply"),
        ("solve M/M/1 -m Lqq", "Did you mean L_q"),
        ("solve M/M/1 -m W_95", "Give a value to lambda, mu"),
        ("solve M/M/c/c c=3 k=5 -m T_k", "0 <= k <= c"),
        ("solve M/M/1/3 -m T[0,9]", "needs"),
        ("solve M/M/1 -m W_0.95", "share or a percentage"),
        ("solve M/M/1 -m p_3", "n=3"),
        ("solve M/M/1/K k=3", "Write K=3"),
        ("solve M/M/c c=3-5", r"3\.\.5"),
        ("solve M/M/1 --notation pi --notation P", "two choices"),
        ("solve {birth='log(n+2)',death='n'}", "log is not a function"),
        ("solve {birth=[{rate=1},{when='n>2',rate=2}],death='n'}", "piece 2: is never used"),
        ("solve {birth=[{when='n<3',rate=1},{when='n>3',rate=2}],death='n'}", "never reached"),
        ("templates latex/article.j2", "is a template"),
        ("solve {generator=[[-1,1],[2,-2]],measures={A='upp'}}", "measure A 'upp'"),
        ("solve M/E/1", "not supported"),
        ("derive M/M/1 --method magic", "generator, cut, kolmogorov"),
        ("derive M/G/1 --method cut", "does not apply"),
        ("solve M/M/1 --notation q", "Choose from"),
        ("solve {birth=3,death=2}", "no steady state"),
        ("solve {birth=1,death='n-1'}", "death rate is 0 in state 1"),
        ("solve {birth='lambda/n',death=1}", "not a finite real number in state 0"),
        ("solve {birth='7-2*n',death=1}", "negative in state 4"),
        ("solve {birth='lambda-n*theta',death=1}", "Give a value"),
        ("solve {birth='n+1',death='n+2'}", "L is infinite"),
        ("solve {birth='__import__(1)',death=1}", "birth: cannot read"),
        ("solve {birth=nan,death=1}", "not a number"),
    ],
)
def test_refusals(command, says, capsys):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert re.search(says, printed.err), printed.err
    assert printed.out == ""


def test_models_lists_what_solve_accepts(capsys):
    assert main(["models"]) == 0
    names = re.findall(r"^  (M/\S+|birth-death) ", capsys.readouterr().out, re.MULTILINE)
    assert len(names) == 15
    assert [main(["solve", name]) for name in names] == [0] * 15
