"""Models that nobody has thought about: random pieces, thresholds and bounds."""

import random
from fractions import Fraction
from math import inf

import pytest
import sympy

from symqueue.derivation.solver import solver_for
from symqueue.models import load_model
from tests.derivation.queues.blackboard import Blackboard
from tests.derivation.queues.brute_force import BruteForce, mp, real

BIRTHS = {
    "lambda": lambda v, n: v["lambda"],
    "nu": lambda v, n: v["nu"],
    "lambda/(n + 1)": lambda v, n: v["lambda"] / (n + 1),
    "lambda/3": lambda v, n: v["lambda"] / 3,
    "nu*(n + 2)/(n + 1)": lambda v, n: v["nu"] * (n + 2) / (n + 1),
}
DEATHS = {
    "mu": lambda v, n: v["mu"],
    "2*mu": lambda v, n: 2 * v["mu"],
    "n*mu": lambda v, n: n * v["mu"],
    "mu + n*nu": lambda v, n: v["mu"] + n * v["nu"],
    "min(n, T)*mu": lambda v, n: min(n, v["T"]) * v["mu"],
}
CONDITIONS = {
    "n < T": lambda v, n: n < v["T"],
    "n > T": lambda v, n: n > v["T"],
    "n <= 2": lambda v, n: n <= 2,
    "n == 1": lambda v, n: n == 1,
    "n >= 2 and n < T + 3": lambda v, n: 2 <= n < v["T"] + 3,
}
MEASURES = ["p_0", "L", "L_q", "Var_N", "lambda_eff", "W_q", "P_wait", "utilization"]


def random_rate(dice, formulas, v):
    when, (one, other) = dice.choice(list(CONDITIONS)), dice.choices(list(formulas), k=2)
    return [{"when": when, "rate": one}, {"rate": other}], lambda n: formulas[one if CONDITIONS[when](v, n) else other](
        v, mp.mpf(n)
    )


@pytest.mark.parametrize("seed", range(24))
def test_results_formulas_and_steps(seed):
    dice = random.Random(seed)
    pool = {"lambda": Fraction(dice.randint(1, 4), 2), "nu": Fraction(dice.randint(1, 3), 2), "mu": dice.choice([5, 7])}
    pool |= {"T": dice.randint(1, 6), "K": dice.randint(1, 8)}
    servers, capacity = dice.choice([1, 1, 2]), dice.choice(["inf", "K", 7])
    if capacity != "inf" and seed % 3 == 0:
        pool["lambda"] = pool["mu"]
    v = {name: real(value) for name, value in pool.items()}
    (births, birth), (deaths, death) = random_rate(dice, BIRTHS, v), random_rate(dice, DEATHS, v)
    model = load_model({"birth": births, "death": deaths, "servers": servers, "capacity": capacity})
    values = {symbol.name: pool[symbol.name] for symbol in model.parameters}
    queue = BruteForce(birth, death, servers, inf if capacity == "inf" else pool.get(capacity, capacity))
    general, board = solver_for(model), Blackboard(queue, values)
    solver = general.at(values)
    for measure in MEASURES:
        assert real(solver.number(measure)) == pytest.approx(queue.measures[measure], rel=1e-18, abs=1e-30), measure
    if all(sympy.true if c.has(sympy.Sum) else c.subs(solver.values) for c in general.conditions()):
        assert board.value(general.expression("L"), board.scope) == pytest.approx(queue.measures["L"], rel=1e-15)
    assert board.faults(solver.steps(MEASURES, dice.choice(["generator", "cut", "kolmogorov"]), "full")) == []
