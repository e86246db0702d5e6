"""Sizes against TeX's own, and line breaks and plain text against the value of the formula."""

import math
import random
import re

import pytest
import sympy
from sympy import Rational, Sum, binomial, factorial, symbols

from symqueue.derivation.steps import equation
from symqueue.notation.forms import Ascending, Cases, Over, Plus, Power, Times, evaluated
from symqueue.notation.latex import latex
from symqueue.notation.names import Notation, quantity
from symqueue.render.maths.breaking import INDENT, broken, restyled_cases
from symqueue.render.maths.mathml import mathml
from symqueue.render.maths.plain import plain
from symqueue.render.maths.sizes import size, width
from symqueue.render.maths.tree import joined, parse
from symqueue.render.terminal import text

a, c, n, K, lam, mu, rho = symbols("a c n K lambda mu rho", positive=True)
POINT = {a: Rational(3, 2), c: Rational(5, 3), lam: Rational(7, 5), mu: Rational(9, 4)}


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice([*POINT, sympy.Integer(rng.randint(2, 40)), Power(rng.choice([*POINT]), rng.randint(2, 12))])
    parts = [random_formula(rng, rng.randint(max(0, depth - 2), depth - 1)) for _ in range(rng.randint(2, 4))]
    return rng.choice(
        [Plus(*parts), Plus(*parts), Times(*parts), Over(parts[0], Plus(*parts[1:])), Power(Plus(*parts), 2)]
    )


FORMULAS = [random_formula(random.Random(seed), 2 + seed % 3) for seed in range(90)]


def value_of(line):
    """What a reader takes the plain text to mean: a product binds as in Python, and needs no sign."""
    line = re.sub(
        "[⁻⁰¹²³⁴-⁹]+", lambda raised: f"^({raised[0].translate(str.maketrans('⁻⁰¹²³⁴⁵⁶⁷⁸⁹', '-0123456789'))})", line
    )
    line = line.translate(str.maketrans("[]−×·λμ", "()-**lm"))
    assert not re.search(r"/(\d+|[aclm])(\^\(\d+\))? ?[aclm(]", line), f"a/bc is ambiguous: {line}"
    line = re.sub(r"(?<=[\daclm)]) ?(?=[aclm(])", "*", line).replace("^", "**")
    return eval(line, dict(zip("aclm", map(float, POINT.values()), strict=True)))


@pytest.mark.parametrize("formula", FORMULAS, ids=range(len(FORMULAS)))
def test_plain_text_and_broken_lines_keep_the_value(formula):
    expected, source = float(evaluated(formula).subs(POINT)), latex(formula)
    assert joined(parse(source)) == source
    assert math.isclose(value_of(plain(source)), expected, rel_tol=1e-9)
    for room in (16, 30):
        assert math.isclose(value_of(plain(" ".join(broken(source, room)))), expected, rel_tol=1e-9)


def test_broken_lines_fit():
    for formula in FORMULAS:
        first, *others = broken(latex(formula), 26)
        assert max([width(first), *(width(line) + INDENT for line in others)]) <= 26.5, latex(formula)


def test_a_sum_breaks_before_a_plus_and_outside_brackets():
    assert broken(r"(a + b + c)(d + e + f) + (g + h + i)(j + k + l)", 17) == [
        "(a + b + c)(d + e + f)",
        "+ (g + h + i)(j + k + l)",
    ]


def test_cases_end_inside_their_brace():
    source = latex(Cases((1, sympy.Lt(n, c)), (2, sympy.Ge(n, c))))
    assert restyled_cases(source, ".").endswith(r"n \ge c. \end{cases}")


@pytest.mark.tex
def test_sizes_are_close_to_those_of_tex(pdflatex):
    sources = [latex(formula) for formula in FORMULAS if 8 < width(latex(formula)) < 60]
    sources += [latex(Power(Plus(Sum(a**n / factorial(n), (n, 0, c - 1)), a**c / factorial(c) / (1 - rho)), -1))]
    sources += [latex(binomial(K, n) * (lam / mu) ** n * quantity("p", 0) + quantity("L_q") / quantity("lambda_eff"))]
    boxes = "".join(
        rf"\sbox0{{$\displaystyle {source}$}}\typeout{{BOX \the\wd0 \the\ht0 \the\dp0}}" "\n" for source in sources
    )
    log = pdflatex(rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}x{boxes}\end{{document}}").log
    measured = re.findall(r"BOX ([\d.]+)pt([\d.]+)pt([\d.]+)pt", log)
    assert len(measured) == len(sources) > 30
    for source, (wide, high, deep) in zip(sources, measured, strict=True):
        assert 0.985 < size(source).width / (float(wide) / 10) < 1.12, source
        assert -0.35 < size(source).height - (float(high) + float(deep)) / 10 < 1.5, source


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (Over(rho, Plus(1, -rho)), "ρ/(1 − ρ)"),
        (Times(Over(a**n, factorial(n)), quantity("p", 0)), "(aⁿ/n!) p₀"),
        (Over(lam, Times(c, mu)), "λ/(cμ)"),
        (Power(rho, Plus(K, 1)), "ρ^(K+1)"),
        (Sum(Over(a**n, factorial(n)), (n, 0, c - 1)), "Σ[n=0..c−1] (aⁿ/n!)"),
        (sympy.Derivative(1 / (1 - rho), rho), "d/dρ (1/(1 − ρ))"),
        (Power(Over(lam, mu), n), "(λ/μ)ⁿ"),
        (equation(quantity("p", n), Power(rho, n), condition=Ascending(0, n, K)), "pₙ = ρⁿ, 0 ≤ n ≤ K"),
    ],
)
def test_terminal_text(formula, expected):
    assert text(formula, Notation()) == expected


@pytest.mark.parametrize("source", ["", "{", "}", r"\frac", r"\left(a", "a^", r"\begin{cases} a &", "(a]]", "_", "\\"])
def test_unfinished_latex_is_no_crash(source):
    assert joined(parse(source)) == source
    assert width(source) >= 0
    assert len(plain(source)) <= len(source) + 3
    assert "<script" not in mathml(source)


def test_any_jumble_of_latex_can_be_laid_out():
    rng = random.Random(1)
    commands = ("frac", "left(", "right)", "sum", "text", "begin{cases}", "end{cases}", "Biggl", "\\")
    pieces = [*"{}()[]^_&+/x1", *(f"\\{command}" for command in commands)]
    for _ in range(600):
        source = " ".join(rng.choices(pieces, k=rng.randint(1, 14)))
        assert joined(parse(source)) == source
        assert plain(" ".join(broken(source, 5))).count("x") <= source.count("x")


def test_a_state_named_like_a_sign_is_only_text():
    assert plain(r"p_{\text{+}} + \text{cases}") == "p₊ + cases"
    assert broken(r"\text{=} \text{+}", 1) == [r"\text{=} \text{+}"]


def test_text_in_mathml_stays_text():
    assert "<mtext>&lt;b&gt;&amp;#x41;_</mtext>" in mathml(r"\text{\textless{}b\textgreater{}\&\#x41;\_}")
