"""The arithmetic under the verdicts, against mpmath and the brute-force queue."""

import mpmath
import pytest
from flint import arb, ctx, fmpq

from symqueue.checker.parse.chains import read_expression
from symqueue.checker.resolve.names import Names
from symqueue.checker.resolve.sides import Resolver
from symqueue.families.registry import load_model, oracle_of
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.numbers import PRECISION, Diverges
from symqueue.oracles.tree import Undecided
from tests.families.birth_death.samples import KENDALL, sample

mp = mpmath.mp.clone()
mp.dps = 40


def value(latex, subject=None, values=None):
    tree = Resolver(Names(subject)).side(read_expression(latex))
    with ctx.workprec(PRECISION):
        found = Evaluator(subject and subject.world(values)).value(tree, values or {})
        assert arb(found).rad() <= abs(arb(found)).upper() * 1e-20
        return mp.mpf(arb(found).mid().str(35, radius=False))


def series(term, start=0):
    return mp.fsum(term(mp.mpf(n)) for n in range(start, 400))


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\sum_{n=3}^\infty (n-7)^3 (-2/3)^n", series(lambda n: (n - 7) ** 3 * (-mp.mpf(2) / 3) ** n, 3)),
        (r"\sum_{n=0}^\infty \frac{30^n}{n!\,(n+2)}", series(lambda n: 30**n / mp.factorial(n) / (n + 2))),
        (r"\sum_{n=0}^\infty \frac{\max(n-40, 0)}{2^n (2n-9)}", series(lambda n: max(n - 40, 0) / 2**n / (2 * n - 9))),
        (r"\sum_{n=0}^\infty e^{-n} \sum_{k=0}^n k 2^{-k}", series(lambda n: mp.exp(-n) * (2 - (n + 2) / 2**n))),
        (r"\sum_{n=0}^\infty 3^{-n} \sum_{k=0}^n \frac{1}{k!}", mp.exp(mp.mpf(1) / 3) * 3 / 2),
        (r"\sum_{n=1}^\infty \sum_{k=n}^\infty 2^{-k}", 2),
        (
            r"\sum_{n=0}^\infty \prod_{k=1}^n \frac{5k-1}{7k+2}",
            mp.hyp2f1(1, mp.mpf(4) / 5, mp.mpf(9) / 7, mp.mpf(5) / 7),
        ),
        (
            r"\int_1^3 \int_0^y x^2 y e^{y-2x} dx\,dy",
            mp.quad(lambda y: y * mp.exp(y) * mp.gammainc(3, 0, 2 * y) / 8, [1, 3]),
        ),
        (r"\left. \frac{d^2}{dx^2} x^x \right|_{x=2}", mp.diff(lambda x: x**x, 2, 2)),
        (r"\lim_{x \to 0} \frac{\ln(1+x) - x}{x^2}", -0.5),
        (r"\lim_{n \to \infty} \frac{n 2^n + 1}{3n 2^n - n^5}", mp.mpf(1) / 3),
        (r"\Gamma(5/2, 3)", mp.gammainc(2.5, 3)),
    ],
    ids=range(12),
)
def test_values(latex, expected):
    assert mp.almosteq(value(latex), expected, 1e-19)


@pytest.mark.parametrize(
    "latex",
    [r"\sum_{n=1}^\infty 1/n", r"\sum_{n=0}^\infty n!/1000^n", r"\sum_{n=0}^\infty (-1)^n", r"\int_0^\infty x\,dx"],
)
def test_divergence(latex):
    with pytest.raises(Diverges):
        value(latex)


@pytest.mark.parametrize(
    "latex", [r"\sum_{n=1}^\infty 1/n^2", r"\sum_{n=1}^\infty 2^{-n^2}", r"\int_0^1 \frac{1}{1+x} dx"]
)
def test_what_cannot_be_bounded_is_not_guessed(latex):
    with pytest.raises(Undecided):
        value(latex)


@pytest.mark.parametrize("name", KENDALL)
def test_measures_agree_with_brute_force(name):
    model, given, queue = sample(name, 2)
    subject, values = oracle_of(load_model(model)), {letter: fmpq(str(number)) for letter, number in given.items()}
    measures = {"L": "L", "L_q": "L_q", "W": "W", r"\lambda_e": "lambda_eff", "V[N]": "Var_N", "P_w": "P_wait"}
    expected = {latex: queue.measures[measure] for latex, measure in measures.items()}
    if "+" not in name:
        expected |= {
            "F_W(1/50)": queue.done_by(mp.mpf(1) / 50, True),
            "F_{W_q}(1/50)": queue.done_by(mp.mpf(1) / 50, False),
        }
    for latex, number in expected.items():
        assert mp.almosteq(value(latex, subject, values), number, 1e-15, 1e-30), latex
