from functools import partial

import pytest
import sympy

from symqueue.algebra.elimination.field import Field
from symqueue.families.chains.derivation.written import printed, written
from symqueue.notation.forms import evaluated
from symqueue.notation.latex import latex
from symqueue.notation.names import Notation
from symqueue.render.terminal import text
from tests.chain_oracle import a, b, c

lam, mu, cost = sympy.symbols("lambda mu_1 cost", positive=True)
LONG = [
    lam * ((lam + mu + 1) ** 11 + 1) / (2 * (lam + 2 * mu) ** 70 + 2),
    -((a - lam - cost) ** 12 + 3),
    ((lam - mu) ** 71 + mu**71 * 5) / a,
]


def form(expr):
    field = Field([expr])
    return written(field, field.ratio(expr))


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (b**2 + a * b * 3 + a**2 + c * a, "a^2 + 3 a b + a c + b^2"),
        (a * (1 - b) / (2 + 2 * a + 2 * a**2), r"\frac{a(1 - b)}{2(1 + a + a^2)}"),
        (-a / b, r"-\frac{a}{b}"),
    ],
)
def test_terms_are_in_dictionary_order(expr, expected):
    assert latex(form(expr)).replace(" ", "") == expected.replace(" ", "")


@pytest.mark.parametrize("expr", LONG)
def test_a_long_function_keeps_its_value_and_prints_as_it_would_the_slow_way(expr):
    at = {symbol: rank + 2 for rank, symbol in enumerate(sorted(expr.free_symbols, key=str))}
    assert evaluated(form(expr)).subs(at) == expr.subs(at)
    for show in (latex, partial(text, notation=Notation())):
        quick, slow = (
            shown.replace(r"\,", "").replace(" ", "") for shown in (printed(form(expr), show), show(form(expr)))
        )
        assert quick == slow
