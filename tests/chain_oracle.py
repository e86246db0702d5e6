"""Chains for tests, and their answers by a second road: dense linear algebra on exact numbers."""

import random
import tomllib
from pathlib import Path

import sympy
from flint import fmpq, fmpq_mat
from sympy import Rational

from symqueue.families.registry import load_model, solver_for

FAMILIES = Path(__file__).parents[1] / "benchmarks" / "models"
a, b, c = SYMBOLS = sympy.symbols("a b c", positive=True)
RATES = (a, b, c, 2 * a, 3 * b, a + b, a * b, c / 2, a / (b + c), sympy.S.One, Rational(5, 3))

PAIR = """
name = "Two units"
states = ["up", "degraded", "down"]
transition = [
  { from = "up", to = "degraded", rate = "2*lambda" },
  { from = "degraded", to = "up", rate = "mu" },
  { from = "degraded", to = "down", rate = "lambda" },
  { from = "down", to = "degraded", rate = "mu" },
]
measures = { A = "up or degraded" }
passage.MTTF = { from = "up", until = "down" }
"""


def solver(model, **values):
    """The solver of a family's name, a model file's text, or a model."""
    if isinstance(model, str):
        model = tomllib.loads(model) if "=" in model else FAMILIES / f"{model}.toml"
    return solver_for(load_model(model), values)


def random_rates(seed, most=7, choices=RATES):
    """An irreducible chain: a cycle through all the states, and some more arrows."""
    rng = random.Random(seed)
    order = list(range(rng.randint(2, most)))
    rng.shuffle(order)
    arrows = [*zip(order, [*order[1:], order[0]], strict=True)]
    arrows += [rng.sample(order, 2) for _ in range(rng.randint(0, 2 * len(order)))]
    rates = [{} for _ in order]
    for source, target in arrows:
        rates[source][target] = rng.choice(choices)
    return rates


def transitions(rates):
    return [(source, target, rate) for source, row in enumerate(rates) for target, rate in row.items()]


def point(symbols, seed=0):
    rng = random.Random(seed)
    return {symbol: Rational(rng.randint(1, 30), 31) for symbol in sorted(symbols, key=str)}


def generator(rates, at=None):
    rows = [[sympy.S(row.get(j, 0)).xreplace(at or {}) for j in range(len(rates))] for row in rates]
    return [[entry - sum(row) if i == j else entry for j, entry in enumerate(row)] for i, row in enumerate(rows)]


def stationary(rates, at=None):
    columns = [list(column) for column in zip(*generator(rates, at), strict=True)]
    return _solve([*columns[1:], [1] * len(rates)], [0] * (len(rates) - 1) + [1])


def passage_times(rates, goal, at=None):
    rows = generator(rates, at)
    rows = [[int(i == j) for j in range(len(rows))] if i in goal else row for i, row in enumerate(rows)]
    return _solve(rows, [0 if i in goal else -1 for i in range(len(rows))])


def _solve(rows, right):
    def matrix(entries):
        return fmpq_mat([[fmpq(*map(int, sympy.S(x).as_numer_denom())) for x in row] for row in entries])

    return [Rational(int(x.p), int(x.q)) for x in matrix(rows).solve(matrix([[x] for x in right])).entries()]
