import random

import pytest
import sympy
from sympy import Rational, Sum, exp, factorial, oo

import symqueue
from symqueue.algebra.substitution import substituted
from symqueue.notation.arrangement import spelt_out
from symqueue.notation.forms import Label, Minus, Numeral, Over, Plus, Power, Times, evaluated
from symqueue.notation.latex import latex
from symqueue.notation.names import quantity, read_notation

lam, mu, rho, a, theta = sympy.symbols("lambda mu rho a theta", positive=True)
c, K = sympy.symbols("c K", positive=True, integer=True)
n, t = sympy.Symbol("n", integer=True, nonnegative=True), sympy.Symbol("t", nonnegative=True)
p0 = quantity("p", 0)


@pytest.mark.parametrize(
    ("expr", "written"),
    [
        (-rho / (rho - 1), r"\frac{\rho}{1 - \rho}"),
        (-1 / (lam - mu), r"\frac{1}{\mu - \lambda}"),
        (1 - rho ** (K + 1), r"1 - \rho^{K+1}"),
        (rho**n * (1 - rho), r"(1 - \rho)\rho^n"),
        (p0 * a**n / factorial(n), r"\frac{a^n}{n!}\, p_0"),
        (lam**n * mu**-n, r"\frac{\lambda^n}{\mu^n}"),
        (a**n * c ** (c - n) / factorial(c), r"\frac{a^n}{c!\, c^{n-c}}"),
        (p0 * a**c * rho / factorial(c) / (rho - 1) ** 2, r"\frac{a^c\rho}{c!\, (1 - \rho)^2}\, p_0"),
        (theta * (n - c) + mu * c, r"c\mu + (n - c)\theta"),
        (1 - exp(-t * (mu - lam)), r"1 - e^{-(\mu-\lambda)t}"),
        (a + quantity("L_q"), "L_q + a"),
        (Over(a**c / factorial(c), Sum(a**n / factorial(n), (n, 0, c))), r"\frac{a^c/c!}{\sum_{n=0}^{c} a^n/n!}"),
        (Times(Sum(rho**n, (n, 0, oo)), a), r"\left[\sum_{n=0}^{\infty} \rho^n\right]a"),
        (Times(2, Rational(1, 3)), r"2 \cdot \frac{1}{3}"),
        (Times(lam, Minus(mu)), r"\lambda(-\mu)"),
        (Plus(1, Minus(Plus(1, Minus(rho)))), r"1 - (1 - \rho)"),
        (Power(Numeral("1.5E-600"), 2), r"(1.5 \times 10^{-600})^2"),
        (Label(r"a_b & \c"), r"\text{a\_b \& \textbackslash{}c}"),
        (substituted(1 / (1 - rho ** (K + 1)), {K: sympy.Integer(10**5)}), r"\frac{1}{1 - \rho^{100001}}"),
    ],
)
def test_textbook_forms(expr, written):
    assert latex(expr) == written


def test_notation_changes_every_quantity_and_avoids_the_models_letters():
    chosen = read_notation("pi,E[N],E[R]").avoiding(["N"])
    names = [quantity("p", n), quantity("L_q"), quantity("W"), quantity("F_Wq", t), quantity("Var_N")]
    assert [latex(name, chosen) for name in names] == [
        r"\pi_n",
        "E[X_q]",
        "E[R]",
        "F_{R_q}(t)",
        r"\operatorname{Var}(X)",
    ]


def random_expression(dice, depth):
    if depth == 0:
        return dice.choice([lam, mu, rho, c, K, sympy.S.One, sympy.Integer(2), Rational(1, 3), rho**K, factorial(c)])
    one, other = random_expression(dice, depth - 1), random_expression(dice, dice.randrange(depth))
    return dice.choice([one + other, one - other, one * other, one / (other or 1), -one, one**2])


def test_arranging_and_printing_keep_the_value():
    dice = random.Random(7)
    point = {lam: Rational(3, 7), mu: Rational(11, 5), rho: Rational(2, 13), c: 3, K: 5}
    expressions = [random_expression(dice, 4) for _ in range(120)]
    values = [expr.subs(point) for expr in expressions]
    kept = [(expr, value) for expr, value in zip(expressions, values, strict=True) if value.is_finite]
    assert [evaluated(spelt_out(expr)).subs(point) for expr, _ in kept] == [value for _, value in kept]
    # The checker's own grammar reads the LaTeX back.
    given = ", ".join(f"${latex(symbol)} = {sympy.latex(value)}$" for symbol, value in point.items())
    notes = f"Let {given}.\n" + "".join(rf"\[ {sympy.latex(value)} = {latex(expr)} \]" + "\n" for expr, value in kept)
    verdicts = [claim.verdict for claim in symqueue.check(notes).claims if claim.line > 1]
    assert len(verdicts) == len(kept) and set(verdicts) <= {"proved", "tested"}
