"""Whatever is typed for a model or a value, the answer is a result or a message."""

import contextlib
from decimal import Decimal

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symqueue

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=150)
ATOMS = st.sampled_from(["n", "n", "lambda", "mu", "K", "0", "1", "2", "0.5"])
SHAPES = [
    "({} + {})",
    "({} - {})",
    "{}*{}",
    "{}/{}",
    "min({}, {})",
    "max({}, {})",
    "({} < {})",
    "({} == {})",
    "({})^({})",
]
RATES = st.recursive(ATOMS, lambda part: st.builds(str.format, st.sampled_from(SHAPES), part, part), max_leaves=4)
NOISE = st.lists(
    st.sampled_from([*"()+-*/^!,.<=_ eEnλ²∞'\"{}[]\\09", "min", "and", "not", "inf", "1e999"]), max_size=12
).map("".join)


def answers(model, values=None):
    with contextlib.suppress(symqueue.InputError):
        solution = symqueue.solve(model, values, measures=["p_0", "W"])
        empty = solution.to_dict()["results"]["p_0"]["value"]
        assert not any(result.has(sympy.nan, sympy.zoo) for result in solution.values())
        assert empty is None or 0 < Decimal(empty) <= 1


@QUICK
@given(RATES, RATES, st.sampled_from(["inf", "K", 5]))
def test_well_formed_rates(birth, death, capacity):
    answers({"birth": birth, "death": death, "capacity": capacity})


@QUICK
@given(NOISE)
def test_noise_as_a_rate_or_a_value(text):
    answers({"birth": text, "death": "n*mu"})
    answers("M/M/1/4", {"lambda": text, "mu": 1})


@QUICK
@given(st.lists(st.sampled_from([*"MGD//////cKn0123+ .{∞", "inf", "+M", "M/M/"]), max_size=8).map("".join))
def test_noise_as_a_model(text):
    answers(text)
