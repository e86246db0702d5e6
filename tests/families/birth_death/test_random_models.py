"""Models that nobody has thought about: random pieces, thresholds, cut-offs and bounds."""

import os
import random
from fractions import Fraction
from math import inf

import pytest
import sympy

from symqueue.families.registry import load_model, solver_for
from tests.families.birth_death.blackboard import Blackboard
from tests.families.birth_death.brute_force import BruteForce, mp, real

SEEDS = int(os.environ.get("SYMQUEUE_SEEDS", 24))  # raise it for a longer search
BIRTHS = {
    "lambda": lambda v, n: v["lambda"],
    "nu": lambda v, n: v["nu"],
    "lambda/(n + 1)": lambda v, n: v["lambda"] / (n + 1),
    "lambda/3": lambda v, n: v["lambda"] / 3,
    "nu*(n + 2)/(n + 1)": lambda v, n: v["nu"] * (n + 2) / (n + 1),
}
# Each of these ends the arrivals by itself.
ENDING_BIRTHS = {
    "lambda*(n < K)": lambda v, n: v["lambda"] * (n < v["K"]),
    "lambda*(n < 3)": lambda v, n: v["lambda"] * (n < 3),
    "nu*(n + 1)*(n <= K)": lambda v, n: v["nu"] * (n + 1) * (n <= v["K"]),
    "max(0, 10 - 3n)": lambda v, n: mp.mpf(max(0, 10 - 3 * n)),
    "lambda*max(0, K - n)": lambda v, n: v["lambda"] * max(0, v["K"] - n),
    "lambda*max(0, 5 - 2n)": lambda v, n: v["lambda"] * max(0, 5 - 2 * n),
    "lambda*(7 - n)*(n < 4)": lambda v, n: v["lambda"] * (7 - n) * (n < 4),
    "min(K, K + T - n)*nu": lambda v, n: v["nu"] * max(0, min(v["K"], v["K"] + v["T"] - n)),
    "min(2, 5 - n)*lambda": lambda v, n: v["lambda"] * max(0, min(2, 5 - n)),
    "lambda*(n < T) + nu*(n < 4)": lambda v, n: v["lambda"] * (n < v["T"]) + v["nu"] * (n < 4),
    "lambda*(n == 0)": lambda v, n: v["lambda"] * (n == 0),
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
TIME = Fraction(3, 10)


def random_values(dice):
    pool = {"lambda": Fraction(dice.randint(1, 4), 2), "nu": Fraction(dice.randint(1, 3), 2), "mu": dice.choice([5, 7])}
    return pool | {"T": dice.randint(1, 6), "K": dice.randint(1, 8), "c": dice.randint(1, 4)}


def random_rate(dice, formulas, v):
    when, (one, other) = dice.choice(list(CONDITIONS)), dice.choices(list(formulas), k=2)

    def rate(n):
        return formulas[one if CONDITIONS[when](v, n) else other](v, mp.mpf(n))

    return [{"when": when, "rate": one}, {"rate": other}], rate


def assert_right(table, pool, queue, method):
    """Every measure that applies, as a number, as a formula and in each printed line."""
    model = load_model(table)
    values = {symbol.name: pool[symbol.name] for symbol in model.parameters}
    general, board = solver_for(model), Blackboard(queue, values)
    solver = general.at({**values, "t": TIME, "n": 1, "k": 1})
    measures = [name.replace("i,j", "0,1") for name in solver.offered()]
    measures = [name for name in measures if name != "T_up" or queue.capacity > 1]
    for measure in measures:
        assert_number(solver, measure, queue)
    if all(sympy.true if c.has(sympy.Sum) else c.subs(solver.values) for c in general.conditions()):
        assert board.value(general.expression("L"), board.scope) == pytest.approx(queue.measures["L"], rel=1e-15)
    derived = [name for name in measures if "95" not in name]
    assert board.faults(general.at(values).steps(derived, method, "full")) == []


def assert_number(solver, measure, queue):
    number = real(solver.number(measure))
    if "95" in measure:
        share = queue.done_by(number, measure == "W_95")
        assert share == pytest.approx(real("0.95"), rel=1e-16) or (number == 0 and share > 0.95), measure
        return
    indexed = {
        "p_n": lambda: queue.p(1),
        "F_W": lambda: queue.done_by(real(TIME), True),
        "F_Wq": lambda: queue.done_by(real(TIME), False),
        "T_k": lambda: queue.next_arrival(1),
        "T_up": lambda: queue.up(1),
        "T_down": lambda: queue.down(1),
        "T[0,1]": lambda: queue.up(0),
    }
    expected = indexed[measure]() if measure in indexed else queue.measures[measure]
    assert number == pytest.approx(expected, rel=1e-18, abs=1e-30), measure


@pytest.mark.parametrize("seed", range(SEEDS))
def test_rates_in_pieces(seed):
    dice = random.Random(seed)
    pool = random_values(dice)
    servers, capacity = dice.choice([1, 1, 2]), dice.choice(["inf", "K", 7])
    if capacity != "inf" and seed % 3 == 0:
        pool["lambda"] = pool["mu"]
    v = {name: real(value) for name, value in pool.items()}
    (births, birth), (deaths, death) = random_rate(dice, BIRTHS, v), random_rate(dice, DEATHS, v)
    table = {"birth": births, "death": deaths, "servers": servers, "capacity": capacity}
    queue = BruteForce(birth, death, servers, inf if capacity == "inf" else pool.get(capacity, capacity))
    assert_right(table, pool, queue, dice.choice(["generator", "cut", "kolmogorov"]))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_arrivals_that_end_by_themselves(seed):
    dice = random.Random(seed)
    pool = random_values(dice)
    v = {name: real(value) for name, value in pool.items()}
    births = list(ENDING_BIRTHS)[seed % len(ENDING_BIRTHS)]
    servers, room = dice.choice([1, 2, "c"]), dice.choice([inf, inf, 3])
    count = pool.get(servers, servers)

    def birth(n):
        return ENDING_BIRTHS[births](v, n)

    table = {"birth": births, "death": f"min(n, {servers})*mu", "servers": servers, "capacity": room}
    last = next(n for n in range(20) if n == room or birth(n) == 0)
    queue = BruteForce(birth, lambda n: min(n, count) * v["mu"], count, last)
    assert_right(table, pool, queue, dice.choice(["generator", "cut", "kolmogorov"]))


@pytest.mark.parametrize(
    "birth",
    [
        "lambda*(n < 4)",
        "lambda*(n <= 3)",
        "lambda*(n != 4)*(n < 5)",
        "lambda*min(1, 4 - n)",
        "lambda*max(0, min(1, 4 - n))",
        [{"when": "n < 4", "rate": "lambda"}],
        [{"when": "n >= 4", "rate": 0}, {"rate": "lambda"}],
        [{"when": "n < 2", "rate": "lambda"}, {"when": "2 <= n <= 3", "rate": "lambda"}],
    ],
)
@pytest.mark.parametrize("death", ["min(n, 2)mu", [{"when": "n == 1", "rate": "mu"}, {"rate": "2mu"}]])
def test_one_queue_written_in_several_ways(birth, death):
    queue = BruteForce(lambda n: mp.mpf(3) * (n < 4), lambda n: mp.mpf(2) * min(n, 2), 2, 4)
    model = load_model({"birth": birth, "death": death, "servers": 2})
    solver = solver_for(model, {"lambda": 3, "mu": 2, "t": TIME})
    for measure in ("L", "L_q", "W", "P_wait", "utilization", "F_W", "F_Wq", "W_95", "Wq_95"):
        assert_number(solver, measure, queue)
