"""Scopes, the author's own model, suspects and echoes. Each row is the marks, then the paragraphs."""

import tomllib

import pytest

import symqueue
from symqueue.render.shipped import SHIPPED
from tests.checker.notes import fine_marks

MM1, MMC = "## The M/M/1 queue", "## The M/M/c queue"
RATES = r"$\lambda = 3$, $\mu = 4$"
FLOWS = (r"$$2 p_0 = 3 p_1$$", r"$$4 p_1 = 2 p_0 + 5 p_2$$", r"$$p_0 + p_1 + p_2 = 1$$")  # p = (15, 10, 2)/27

SCOPES = [
    (
        "+x",
        "## M/G/1",
        "### One law",
        r"For exponential service $L = \frac{\rho}{1-\rho}$.",
        "### Any law",
        r"$$L_q = \frac{\rho^2}{1-\rho}$$",
    ),
    (
        "++",
        MM1,
        "A bound on the room gives the M/M/1/K queue.",
        r"$p_0 = \frac{1-\rho}{1-\rho^{K+1}}$",
        r"$L_q = L - 1 + p_0$",
    ),
    ("+x", MM1, "Some banks run the M/M/2 queue.", r"$L = \frac{\rho}{1-\rho}$", r"$W = \frac{2}{\mu-\lambda}$"),
    ("++", MM1, "### Example", r"In M/M/∞, $L = \lambda/\mu$.", "### The mean", r"$L = \frac{\lambda}{\mu-\lambda}$"),
    ("dd+?", MM1, "### Example 1", RATES, "$L = 3$", "### Example 2", "$L = 4$"),
    ("+", "## Μ/Μ/1/Κ", r"$\lambda(1 - p_K) = \mu(1 - p_0)$"),
    ("+", "## Система М/М/1", r"$p_0 = 1 - \lambda/\mu$"),
    ("+", MMC, r"$$1/p_0 = \sum_{i=0}^{k-1} \frac{a^i}{i!} + \frac{a^k}{k!(1 - a/k)}$$"),
    ("d+", MM1, r"With $\rho = \lambda E[t_{all}]$,", r"$$L = \frac{\rho}{1-\rho}$$"),
    ("++", MM1, r"$L_c = \frac{\rho}{1-\rho}$, $W_c = L_c/\lambda$"),
]
OWN_MODELS = [
    ("d++x", r"$$\pi_0 = 0.7\pi_0 + 0.4\pi_1$$", r"$$\pi_1 = 0.3\pi_0 + 0.6\pi_1$$", r"$\pi_0 = 4/7$, $\pi_1 = 2/7$"),
    ("ddd+s", *FLOWS, "$p_0 = 5/9$", "Now take another chain.", "$p_0 = 1/9$"),
    ("ddd++x", *FLOWS, "$p_0 = 5/9$, $p_1 = 10/27$, $p_2 = 1/9$"),
    (
        "d++x",
        r"$$P = \begin{pmatrix} 0.5 & 0.5 \\ 0.25 & 0.75 \end{pmatrix}$$",
        r"$\pi_0 = 1/3$, $\pi_1 = 2\pi_0$, $\pi_1 = 0.75$",
    ),
    ("d+x", r"$$(n+1) p_{n+1} = 2 p_n$$", "$p_2 = 2 p_0$, $p_3 = 2 p_0$"),
    ("d?", r"$$2 p_0 = 3 p_1$$", "$p_0 = 3/5$"),
    (
        "+",
        MM1,
        r"$$Q = \begin{pmatrix} -\lambda & \lambda & \cdots \\ \mu & -\lambda-\mu & \cdots \end{pmatrix}$$",
    ),
    ("x", "## M/M/1/1", r"$$Q = \begin{pmatrix} -\lambda & \lambda \\ \mu & \mu \end{pmatrix}$$"),
    ("?", "## M/M/1/1", r"$$Q = \begin{pmatrix} -\lambda & \mu \\ \lambda & -\mu \end{pmatrix}$$"),
]
SUSPECTS = [
    ("s", MM1, r"$$E[T] = \sum_{i=1}^{\infty} i p_i$$"),
    ("ds", MM1, r"Let $\mu$ be the mean service time, and $\rho = \lambda\mu$.", r"$$L = \frac{\rho}{1-\rho}$$"),
    ("s", r"Some call this an M/M/1 queue, and find $L = 2\rho$."),
    ("s", MMC, r"$$L_q = \frac{P_w}{1 - p}$$"),
    ("+s", r"In the M/M/1 queue, $p_0 = 1 - \rho$.", r"$E[T] = \sum_{i=1}^{\infty} i p_i$"),
    ("+ss", "## M/M/1/K", r"$\mu_n = \mu$, $\lambda_1 = \lambda/2$, $\lambda_2 = \lambda/3$"),
    ("dd+s", MM1, RATES, "$L = 3$", "Z ruchem o 10% większym $L = 4.71$."),
]
NO_CLAIMS = [
    ("dd?", MM1, RATES, "The simulation gave $L = 3.07$."),
    ("?", MM1, r"A server that is twice as fast gives $W = \frac{1}{2\mu-\lambda}$."),
    ("x", MM1, r"The mean time in the system is then $W = \frac{1}{2\mu-\lambda}$."),
    ("?", MM1, r"Its median is $W = \frac{\ln 2}{\mu-\lambda}$."),
    ("?", MM1, r"$$W \ne \frac{1}{\mu-\lambda}$$"),
    ("+?", r"$$\sum_{n \ge 1} 2^{-n} = 1$$", "and the first sum is", r"$$= 2$$"),
    ("?", MM1, r"\begin{align} 2 & p_0 = 2 - 2\rho \end{align}"),
    ("?", "## M/G/1", "$N^a = N$"),
    ("+", r"$$\sum_{j=1}^{r} \frac{1}{r} = 1$$"),
    ("?", "## M/M/1/1", "$p_0(t) = 4/7$"),
]
ECHOES = [
    ("ddxe", MM1, RATES, "$L = 4.5$, $W = 1.5$"),
    ("xe", MM1, r"$L = \frac{\rho}{1+\rho}$", r"$W = \frac{1}{\mu+\lambda}$"),
    ("xx", MM1, r"$L = \frac{\rho}{1+\rho}$", r"$W = \frac{2}{\mu-\lambda}$"),
    ("xe", MM1, r"$$\mu p_n = \lambda p_{n+1}$$", r"$$p_1 = \frac{\mu}{\lambda} p_0$$"),
]


@pytest.mark.parametrize("row", SCOPES + OWN_MODELS + SUSPECTS + NO_CLAIMS + ECHOES)
def test_notes(row):
    expected, *paragraphs = row
    assert fine_marks("\n\n".join(paragraphs)) == expected


@pytest.mark.parametrize(
    ("expected", "text"),
    [
        ("+x", r"$\mu = 4$ per hour, so $W = 1$ minute."),
        ("d+", r"If $\mu = 5$, then $W = 0.5$."),
        ("xe", r"$\mu = 5$, $L = 1.5$"),
    ],
)
def test_given_values(expected, text):
    assert fine_marks(text, model="M/M/1", values={"lambda": 3, "mu": 4}) == expected


def test_a_suspect_has_a_counterexample_and_its_directive_settles_it():
    text = r"Some call this an M/M/1 queue, and find $L = 2\rho$."
    [claim] = symqueue.check(text).claims
    assert (claim.verdict, claim.code) == ("unchecked", "unconfirmed-model")
    assert claim.counterexample.left != claim.counterexample.right
    assert fine_marks(f"<!-- symqueue: {claim.directive} -->\n\n{text}") == "x"


def test_an_echo_names_the_line_of_its_slip():
    text = "\n\n".join([MM1, r"$L = \frac{\rho}{1+\rho}$", r"$W = \frac{1}{\mu+\lambda}$"])
    assert [claim.follows_from for claim in symqueue.check(text).claims] == [None, 3]


def test_the_manual_lists_every_code(request):
    codes = tomllib.loads((SHIPPED / "check" / "words.toml").read_text("utf-8"))["reasons"]
    manual = (request.config.rootpath / "docs" / "checking.md").read_text("utf-8")
    assert [code for code in codes if f"`{code}`" not in manual] == []
