"""What the author is told, in each form."""

import csv
import io
import json
import sys
from fractions import Fraction

import pytest

import symqueue
from symqueue.cli import main
from tests.checker.notes import only_claim

NOTES = "# M/M/1\n\n$$L = \\frac{\\rho}{1-\\rho} = \\frac{\\lambda}{\\mu+\\lambda}$$\n\n$Z_n = \\oplus$\n"


@pytest.mark.parametrize(
    ("model", "formula", "slip", "correction"),
    [
        ("M/M/1/K", r"W_q = L_q/\lambda", "admitted", r"W_q = \frac{L_q}{\lambda_{\mathrm{eff}}}"),
        ("M/M/c", r"L = L_q + \rho \text{ where } \rho = \lambda/(c\mu)", "other rho", r"L = L_q + c \rho"),
        ("M/M/1", r"\pi_n = \rho^n", "factor pi_0", r"\pi_n = \rho^n \pi_0"),
        ("M/M/1", r"W = \mu - \lambda", "reciprocal", r"W = \frac{1}{\mu - \lambda}"),
        ("M/M/1", r"1 = \sum_{n=1}^\infty p_n", "lower bound", None),
        ("M/M/1/K", r"P_0 = \frac{1-\rho}{1-\rho^K}", "exponent", r"P_0 = \frac{1 - \rho}{1 - \rho^{K + 1}}"),
        ("M/M/inf", r"p_n = a^n e^{-a}", "division by n!", r"p_n = \frac{a^n e^{-a}}{n!}"),
        ("M/M/1", r"L_q = L + \rho", "sign", r"L_q = L - \rho"),
    ],
)
def test_the_likely_slip(model, formula, slip, correction):
    [claim] = symqueue.check(f"Let $W$ be the time in the system.\n\n\\[ {formula} \\]", model=model).wrong
    assert slip in claim.slip
    assert correction in (None, claim.correction)


def test_with_no_likely_slip_the_right_formula_is_given_in_the_authors_notation():
    text = r"Let $r = \lambda/\mu$. Then $\pi_1 = r\pi_0$ and $E[N] = E[N_q] + r^3 + 1$."
    [claim] = symqueue.check(text, model="M/M/c/K").wrong
    assert (claim.slip, claim.correction) == (None, r"E[N] = L_q + r(1 - \pi_K)")


def test_the_counterexample_is_small_and_true():
    example = only_claim(r"p_0 = \frac{1-\rho}{1+\rho}, \quad c \ge 2", "M/M/c").counterexample
    assert example.values == {"lambda": "1", "mu": "1", "c": "3", "rho": "1/3"}
    weights = 1 + 1 + Fraction(1, 2) + Fraction(1, 6) / (1 - Fraction(1, 3))
    assert (Fraction(example.left), Fraction(example.right)) == (1 / weights, Fraction(1, 2))


def test_sides_that_differ_late_are_shown_with_enough_digits():
    example = only_claim(r"e + 10^{-15} = e").counterexample
    assert example.left != example.right


@pytest.fixture
def notes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.md").write_text(NOTES)
    return "notes.md"


def test_the_text_report(notes, capsys):
    assert main(["check", notes]) == 1
    assert capsys.readouterr().out.splitlines()[:7] == [
        "notes.md:1: model M/M/1, from the heading",
        "notes.md:3:27: wrong for M/M/1",
        r"    $$L = \frac{\rho}{1-\rho} = \frac{\lambda}{\mu+\lambda}$$",
        r"          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^",
        "    counterexample: at lambda = 1, mu = 2, rho = 1/2, the left side is 1 and the right side is 1/3",
        "    likely slip: the sign of lambda is wrong",
        r"    should be: \frac{\rho}{1 - \rho} = \frac{\lambda}{\mu - \lambda}",
    ]


def test_json(notes, capsys):
    main(["check", notes, "--json"])
    report = json.loads(capsys.readouterr().out)
    right, wrong, unread = report["claims"]
    assert right == {
        "file": notes,
        "line": 3,
        "column": 5,
        "latex": r"L = \frac{\rho}{1-\rho}",
        "verdict": "tested",
        "model": "M/M/1",
    }
    assert wrong["counterexample"] == {"values": {"lambda": "1", "mu": "2", "rho": "1/2"}, "left": "1", "right": "1/3"}
    assert unread["reason"] == r"cannot read \oplus here"
    assert report["counts"] == {"proved": 0, "tested": 1, "wrong": 1, "definition": 0, "unchecked": 1}


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["L = lambda*W", "--model", "M/M/1"], 0),
        (["r = lambda/mu", "L = r", "--model", "M/M/1"], 1),
        (["L = lambda*W"], 0),
        (["L - L_q = 1 - p_0", "--strict"], 1),
        (["missing.tex"], 2),
        (["notes.md", "missing.tex"], 2),
        (["notes.md", "--model", "M/X/1"], 2),
        (["notes.md", "-o", "report.doc"], 2),
        (["notes.md", "--jobs", "0"], 2),
    ],
)
def test_exit_status(notes, arguments, status):
    assert main(["check", *arguments]) == status


def test_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(NOTES.encode("utf-16"))))
    assert main(["check", "-"]) == 1
    assert "<stdin>:3:27: wrong" in capsys.readouterr().out


def test_a_report_never_overwrites_an_input(tmp_path, capsys):
    (tmp_path / "sheet.txt").write_text("1 = 1")
    assert main(["check", str(tmp_path), "-o", str(tmp_path / "sheet.txt")]) == 2
    assert (tmp_path / "sheet.txt").read_text() == "1 = 1"


def test_the_summary_of_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"=cmd.md": NOTES, "b.tex": "$1 = 1$", "c.ipynb": "[", "d.txt": "1 = 2\n2 = 3"}.items():
        (tmp_path / name).write_text(text)
    assert main(["check", ".", "-o", "marks.csv"]) == 2
    with open("marks.csv", newline="", encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert [row[:8] for row in rows] == [
        ["file", "claims", "proved", "tested", "wrong", "definition", "unchecked", "wrong_lines"],
        ["'=cmd.md", "3", "0", "1", "1", "0", "1", "3"],
        ["b.tex", "1", "1", "0", "0", "0", "0", ""],
        ["c.ipynb", "0", "0", "0", "0", "0", "0", ""],
        ["d.txt", "2", "0", "0", "2", "0", "0", "1 2"],
    ]
    assert "not a Jupyter notebook" in rows[3][8]


def test_the_page_is_self_contained_and_keeps_text_as_text(tmp_path):
    hostile = (
        r"$L = \text{<script>alert(1)</script>} + \href{javascript:x}{y} \style{color:red}{z}$ $\text{a} = <img src=x>$"
    )
    (tmp_path / "<b>.md").write_text(NOTES + hostile)
    symqueue.check(tmp_path / "<b>.md").save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<mfrac>" in page and "the sign of lambda is wrong" in page
    assert not any(text in page for text in ("<script", "<img", "<b>.md", 'href="javascript', 'src="'))


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in str(symqueue.check("$1 = 2$ \x1b[2J"))
