"""Ways of typing a formula that are easy to misread."""

import pytest

from symqueue.checker.parse.chains import read_expression
from tests.checker.reading import claims, formulas, saved

DISPLAYS = [
    (r"x = \pi_0\lambda + \pi_22\mu", r"x = \pi_0 \lambda + \pi_2 \cdot 2 \mu"),
    (r"p_10 = \rho p_9", r"p_{10} = \rho p_9"),
    (r"x = \exp^{-\mu t}", r"x = \exp(-\mu t)"),
    (r"a = 1 - \rho \;\;\; b = \rho", r"a = 1 - \rho; b = \rho"),
    (r"a \;\;=\;\; b \;\;-\;\; c = d", "a = b - c = d"),
    (r"a = \frac{1}{2} e \pi_0 = \frac{1}{3}", r"a = \frac{1}{2}; \pi_0 = \frac{1}{3}"),
    (r"a = 2 e = 2 e^1", "a = 2 e = 2 e^1"),
    (r"p_0:p_1:p_2 = 9:3:1", "? = ?"),
    (r"p_0 : p_1 = 3 : 1", "? = ?"),
    (r"(1)\ a = b \\ (2)\ c = d", "a = b; c = d"),
    (r"(2)(3) = 6", r"2 \cdot 3 = 6"),
    (r"W = \frac{1}{\mu} \cdots (3)", r"W = \frac{1}{\mu}"),
    (r"L = G^\prime (1)", "L = G'(1)"),
    (r"x = e^{-20\over 50}", r"x = e^{\frac{-20}{50}}"),
    (
        r"x = \left\{\;\begin{array}{ll}{n} & {n \le c} \\ {c} & {n > c}\end{array}\right.",
        r"x = \begin{cases} n & n \le c \\ c & n > c \end{cases}",
    ),
    (r"\langle n \rangle_{P(n)} = 1", "E[n] = 1"),
    (r"\langle n \rangle_q = 1", "? = 1"),
    (r"x = \frac{\cancel{\mu} a}{\cancel{\mu} b}", r"x = \frac{\mu a}{\mu b}"),
    (r"x = \frac{\cancel{4}^2}{\cancel{2}}", "x = ?"),
    (r"x = a + \cancel{b}", "x = ?"),
    (r"\mathit{RT} = \lambda \mathit{ST}", r"\text{RT} = \lambda \text{ST}"),
    (r"S = [0,660]", "S = 0, 660"),
    (r"x = ½ + ⅓", r"x = \frac{1}{2} + \frac{1}{3}"),
    (r"x = (a - b)_+", r"x = \max(a - b, 0)"),
    (r"p_{ij}^{(n)} = p_1^{(2)}", "? = p^{(2)}_1"),
    (r"F^c(x) = p^k(1-p)", "? = p^k(1 - p)"),
    (r"h = P_i(X = j)", "h = ?"),
    (
        r"x = \sum_{j=1, j \ne 2}^3 j",
        r"x = \sum_{j=1}^{3} \begin{cases} j & j \ne 2 \\ 0 & \text{otherwise} \end{cases}",
    ),
    (r"x = P(\text{there are } n \text{ jobs})", r"x = P(\text{there are n jobs})"),
    (r"\P{N > n} = \E{S^2} \E S", "P(N > n) = E[S^2] E[S]"),
    (
        r"x = \int_0^1 \1{t < 2} \text{d}t",
        r"x = \int_{0}^{1} \begin{cases} 1 & t < 2 \\ 0 & \text{otherwise} \end{cases}\,dt",
    ),
]
INLINE = [
    (r"$\mu$ $p_1$ = $\lambda$ $p_0$", [r"\mu p_1 = \lambda p_0"]),
    (r"$\lambda$/$\mu$ = 0.5", [r"\frac{\lambda}{\mu} = 0.5"]),
    (r"$W =$ $W_q$ + $1/\mu$", [r"W = W_q + \frac{1}{\mu}"]),
    (r"$W =$ 0.5", ["W = 0.5"]),
    (r"$a = 1$ $b = 2$ - $c$ is free", ["a = 1", "b = 2"]),
    (r"for all $n$ $p_n = 0$", ["p_n = 0"]),
    (r"$p_k = 1$ \quad $\forall k \le c$", ["p_k = 1; for k ≤ c"]),
    (r"$p_k = 1$, $k \le c$.", ["p_k = 1; for k ≤ c"]),
    (r"$\mu = 1$, $k = 2$ here", [r"\mu = 1", "k = 2"]),
    ("$L = 1$\n\n当 $\\rho = 1$\n\n$L = 2$", ["L = 1", r"\rho = 1", "L = 2"]),
]


@pytest.mark.parametrize(("typed", "read"), DISPLAYS)
def test_displays(tmp_path, typed, read):
    assert claims(saved(tmp_path, "notes.tex", f"\\[ {typed} \\]")) == [read]


@pytest.mark.parametrize("name", ["notes.tex", "notes.md"])
@pytest.mark.parametrize(("typed", "read"), INLINE)
def test_formulas_in_the_text(tmp_path, name, typed, read):
    assert claims(saved(tmp_path, name, typed)) == read


@pytest.mark.parametrize("typed", [r"\bar F(x+1)", "W_S[t]", r"B^*(\lambda - s)", r"\hat L_S(\lambda z)"])
def test_calls(typed):
    assert read_expression(typed).kind == "call"


def test_a_number_in_brackets_may_be_a_label_or_a_factor():
    assert read_expression(r"\frac{1}{\mu} (2)").kind == "either"
    assert read_expression(r"0.5\,(2)").kind == "mul"


def test_bold_letters_may_be_matrices(tmp_path):
    text = r"\[ \boldsymbol\pi A = \mathbf{P}(t) = \vec x = {\bf Q} = \mathbf{P}(N > 1) = \mathbf{E}[N] = \mathbf{2} \]"
    [chain] = formulas(saved(tmp_path, "notes.tex", text))[0].chains
    assert [side.is_bold for side in chain.sides] == [True] * 4 + [False] * 3
