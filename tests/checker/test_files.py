"""Each kind of file, as people write and save it."""

import json

import pytest
import sympy

import symqueue
from tests.checker.notes import marks

LATEX = r"""\documentclass{article}
\usepackage{amsmath,mine}
\newcommand{\E}[1]{\mathsf{E}\left[#1\right]}
\renewcommand\L{L}
\newcommand{\odds}[1][\rho]{\frac{#1}{1-#1}}
\def\be{\begin{equation}} \def\ee{\end{equation}}
\DeclareMathOperator{\Variance}{Var}
\begin{document}
\section{The \queue{} queue} % L = 7 is a comment
It costs \$5, or 50\% more: $\E\L = \odds$.
\begin{verbatim} $L = 8$ \end{verbatim}
\be \Variance(N) = \odds[\rho]^2 \ee
\input{parts/wait}
\begin{align}
  L_q &= L - \rho \nonumber \\
      &= \rho L
\end{align}
\end{document}
$L = 9$
"""
MARKDOWN = """---
title: "The M/M/1 queue"
---
A ticket is $5 and a pass $20. In code, `$L = 7$`.

```{r}
x <- "$L = 8$"
```

> $$
> L = ρ/(1 − ρ)
> $$

```math
W = \\frac{1}{\\mu + \\lambda}
```

- \\(L_q = ρ² / (1 − ρ)\\), naïvely
"""
TEXT = """M/M/c
=====
a = lambda/mu, rho = a/c
P0 = 1/(sum(a^n/n!, n=0..c-1) + a^c/(c!*(1-rho)))
Lq = P0*a**c*rho/(c!*(1-rho)^2)   # the queue
Little gives Wq = Lq/lambda, and so
  W = Wq + 1/mu
    = L/mu
Pn = a^n/n! * P0 for n <= c
lambda = 6 per hour, mu = 4 per hour, c = 2
Wq = 0.321 hours = 19.3 minutes
"""


def places(report):
    return [(claim.line, claim.verdict) for claim in report.claims if claim.verdict != "definition"]


def wrong_lines(report):
    return [claim.line for claim in report.wrong]


@pytest.fixture
def thesis(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "mine.sty").write_text("\\newcommand{\\queue}{$M/M/1$}\n")
    (tmp_path / "parts" / "wait.tex").write_text("\n\\[ W = \\frac{1}{\\lambda - \\mu} \\]\n")
    (tmp_path / "notes.tex").write_text(LATEX)
    return tmp_path / "notes.tex"


def test_latex_with_macros_packages_and_inputs(thesis):
    found = [
        (claim.file.rpartition("/")[2], claim.line, claim.column, claim.verdict)
        for claim in symqueue.check(thesis).claims
    ]
    assert found == [
        ("notes.tex", 10, 35, "tested"),
        ("notes.tex", 12, 18, "wrong"),
        ("wait.tex", 2, 6, "wrong"),
        ("notes.tex", 15, 8, "tested"),
        ("notes.tex", 16, 8, "tested"),
    ]


def test_a_file_that_another_reads_in_is_checked_once(thesis):
    assert [file.file for file in symqueue.check(thesis.parent).files] == [str(thesis)]


@pytest.mark.parametrize("suffix", ["md", "qmd", "Rmd", "MD"])
def test_markdown(tmp_path, suffix):
    path = tmp_path / f"notes.{suffix}"
    path.write_text(MARKDOWN, encoding="utf-8")
    assert places(symqueue.check(path)) == [(11, "tested"), (15, "wrong"), (18, "tested")]


def test_plain_text():
    assert marks(TEXT) == "dd++++x+ddd++"


@pytest.mark.parametrize(
    "line",
    [
        "Lq = rho^2/(1-rho)",
        "L_q = RHO**2 / (1 - Rho)",
        "Lq = λ²/(μ(μ−λ))",
        "W = 1/mu(1-rho)",
        "pi_n = rho^n (1-rho), n >= 0",
        "L = sum_{n=0}^{inf} n*p_n",
        "L = sum(n*p(n), n, 0, oo)",
        "P(W > t) = exp(-(mu-lambda)*t)",
        "p_10 = rho^10*p0",
        "1) L = lambda*W   (Little's law)",
        "Mean wait: Wq = rho*(mu-lambda)^-1",
        r"L = \frac{\rho}{1-\rho}",
    ],
)
def test_one_plain_formula(line):
    assert marks(line, "M/M/1") == "+"


@pytest.mark.parametrize("ascii_only", [True, False])
def test_a_notebook_is_reported_at_the_lines_of_its_file(tmp_path, ascii_only):
    cells = [
        {"cell_type": "markdown", "source": ["# M/M/1\n", "\n", "$L = λW$"]},
        {"cell_type": "code", "source": ["'$L = 7$'"], "outputs": []},
        {"cell_type": "markdown", "source": ["$$\n", "L = λ W_q\n", "$$"]},
        {"cell_type": "markdown", "source": "In one string,\n$L = λW$"},
    ]
    text = json.dumps({"cells": cells}, indent=1, ensure_ascii=ascii_only)
    (tmp_path / "lab.ipynb").write_text(text, encoding="utf-8")
    lines = [row for row, line in enumerate(text.split("\n"), 1) if "L = " in line and "7$" not in line]
    assert places(symqueue.check(tmp_path / "lab.ipynb")) == list(
        zip(lines, ["tested", "wrong", "tested"], strict=True)
    )


@pytest.mark.parametrize(
    ("suffix", "text"), [("md", MARKDOWN), ("txt", TEXT), ("tex", "%symqueue: MODEL m/m/1\n$L=λW=W$")]
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings_line_ends_and_hard_spaces_change_nothing(tmp_path, suffix, text, encoding):
    clean, saved = tmp_path / f"clean.{suffix}", tmp_path / f"café notes (1).{suffix}"
    clean.write_text(text, encoding="utf-8")
    saved.write_bytes(text.replace(" = ", "\u00a0=\u00a0").replace("\n", "\r\n").encode(encoding))
    assert places(symqueue.check(saved)) == places(symqueue.check(clean))
    assert wrong_lines(symqueue.check(saved))


def test_windows_1252(tmp_path):
    (tmp_path / "été.txt").write_bytes(
        "M/M/1\r\nL = lambda × W\r\nW = 1/(µ – lambda)\r\nLq = rho²\r\n".encode("cp1252")
    )
    assert places(symqueue.check(tmp_path / "été.txt")) == [(2, "tested"), (3, "tested"), (4, "wrong")]


def test_a_formula_left_open_is_reported_and_does_not_hide_the_rest():
    assert marks("\\section{M/M/1}\n$L = \\lambda W\n\n$L_q = \\lambda W$ and $L_q = \\lambda W_q$") == "?x+"


def test_sympy():
    lam, mu, rho, n, L = sympy.symbols("lambda mu rho n L")
    p = sympy.IndexedBase("p")
    claims = [
        sympy.Eq(rho, lam / mu),
        (L, sympy.Sum(n * p[n], (n, 0, sympy.oo))),
        (sympy.Symbol("L_q"), rho / (1 - rho)),
        (sympy.Sum(p[n], (n, 0, sympy.oo)), 1),
        sympy.Symbol("W_q") < sympy.Symbol("W"),
    ]
    assert marks(claims, "M/M/1") == "d+x++"


@pytest.mark.parametrize("notes", [42, ("L", "rho"), sympy.Symbol("x"), (sympy.sin(sympy.Symbol("x")), 1)])
def test_what_is_not_notes_is_refused(notes):
    with pytest.raises(symqueue.InputError):
        symqueue.check(notes)


def test_a_chain_from_a_model_file(tmp_path):
    (tmp_path / "pair.toml").write_text(
        'states = ["up", "down"]\nmeasures = { A = "up" }\npassage.MTTF = { from = "up", until = "down" }\n'
        'transition = [{ from = "up", to = "down", rate = "lambda" }, { from = "down", to = "up", rate = "mu" }]\n'
    )
    (tmp_path / "notes.tex").write_text(
        "% symqueue: model pair.toml\n"
        r"$\lambda p_{\text{up}} = \mu p_{\text{down}}$ $A = \frac{\lambda}{\lambda+\mu}$ $\text{MTTF} = 1/\lambda$"
    )
    assert marks(tmp_path / "notes.tex") == "+x+"


def test_a_chain_with_state_variables():
    model = {
        "state": {"i": [0, "K"], "j": [0, 1]},
        "transition": [
            {"when": "i < K", "to": {"i": "i + 1"}, "rate": "lambda"},
            {"when": "i > 0", "to": {"i": "i - 1"}, "rate": "mu"},
            {"to": {"j": "1 - j"}, "rate": "nu"},
        ],
    }
    text = r"$p_{0,1} = p_{00}$ $\mu p_{i+1,j} = \lambda p_{i,j}$ $\sum_{i,j} p_{i,j} = 1$ $p_{1,0} = p_{0,0}$"
    assert marks(text, model) == "+++x"
