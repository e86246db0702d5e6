"""Models with values, each beside the same queue written out for brute force."""

import random
from fractions import Fraction
from math import inf

from symqueue.families.registry import load_model
from tests.families.birth_death.brute_force import BruteForce, kendall, mp, real

KENDALL = [
    "M/M/1",
    "M/M/c",
    "M/M/1/K",
    "M/M/c/K",
    "M/M/c/c",
    "M/M/inf",
    "M/M/1/N/N",
    "M/M/c/N/N",
    "M/M/c/c/N",
    "M/M/c/K/N",
    "M/M/inf/N/N",
    "M/M/c+M",
    "M/M/1+M",
    "M/M/c/K+M",
    "M/M/c//N+M",
    "M/M/2",
    "M/M/1/1",
    "M/M/1/2",
    "M/M/1/6",
    "M/M/2/3",
    "M/M/3/9",
    "M/M/6/6",
    "M/M/2/5/7",
    "M/M/m/n",
]

# The model's table, and its rates as functions of the values and the state.
CUSTOM = {
    "discouraged": ({"birth": "lambda/(n+1)", "death": "mu"}, lambda v, n: v["lambda"] / (n + 1), lambda v, n: v["mu"]),
    "immigration": (
        {"birth": "n*lambda + nu", "death": "n*mu", "servers": "inf"},
        lambda v, n: n * v["lambda"] + v["nu"],
        lambda v, n: n * v["mu"],
    ),
    "two speeds": (
        {"birth": "lambda", "death": [{"when": "n < T", "rate": "nu"}, {"rate": "mu"}]},
        lambda v, n: v["lambda"],
        lambda v, n: v["nu"] if n < v["T"] else v["mu"],
    ),
    "two speeds, finite": (
        {"birth": "lambda", "death": [{"when": "n <= T", "rate": "nu"}, {"rate": "mu"}], "capacity": "K"},
        lambda v, n: v["lambda"],
        lambda v, n: v["nu"] if n <= v["T"] else v["mu"],
    ),
    "logarithmic": (
        {"birth": "(n+1)*lambda", "death": "(n+1)*mu"},
        lambda v, n: (n + 1) * v["lambda"],
        lambda v, n: (n + 1) * v["mu"],
    ),
    "balking past a threshold": (
        {
            "birth": [{"when": "n >= T", "rate": "lambda/2"}, {"rate": "lambda"}],
            "death": "min(n, c)*mu",
            "servers": "c",
        },
        lambda v, n: v["lambda"] / (2 if n >= v["T"] else 1),
        lambda v, n: min(n, v["c"]) * v["mu"],
    ),
    "linear balking": (
        {"birth": "lambda*(1 - n/K)", "death": "mu"},
        lambda v, n: v["lambda"] * (1 - n / v["K"]),
        lambda v, n: v["mu"],
    ),
    "square root": (
        {"birth": "lambda", "death": "mu*n^(1/2)"},
        lambda v, n: v["lambda"],
        lambda v, n: v["mu"] * mp.sqrt(n),
    ),
    "halving": ({"birth": "lambda/2^n", "death": "mu"}, lambda v, n: v["lambda"] / 2**n, lambda v, n: v["mu"]),
    "quadratic": (
        {"birth": "lambda", "death": "mu*(n^2 + 1)", "servers": 3},
        lambda v, n: v["lambda"],
        lambda v, n: v["mu"] * (n**2 + 1),
    ),
    "slow start": (
        {"birth": [{"when": "n == 0", "rate": "nu"}, {"when": "n < 7", "rate": "lambda"}], "death": "mu"},
        lambda v, n: v["nu"] if n == 0 else v["lambda"] * (n < 7),
        lambda v, n: v["mu"],
    ),
    "a helper at half": (
        {"birth": "lambda", "death": "mu + nu*(2*n > K)", "capacity": "K"},
        lambda v, n: v["lambda"],
        lambda v, n: v["mu"] + v["nu"] * (2 * n > v["K"]),
    ),
    "more servers than the queue counts": (
        {"birth": "lambda", "death": "n*mu", "servers": 2},
        lambda v, n: v["lambda"],
        lambda v, n: n * v["mu"],
    ),
}


def draw(name, letters, seed):
    """The model, its values, and its brute-force twin. Seed 0 takes the smallest bounds, seed 1 a ratio of 1."""
    dice = random.Random(f"{name} {seed}")
    servers = 1 if seed == 0 else dice.randint(2, 4)
    room = servers + (0 if seed == 0 else dice.randint(1, 5))
    service = Fraction(dice.randint(2, 9), dice.randint(1, 3))
    pool = {
        "c": servers,
        "m": servers,
        "K": room,
        "n": room,
        "N": room + dice.randint(0, 3),
        "T": dice.randint(1, room + 2),
    }
    pool |= {"mu": service, "nu": service * Fraction(dice.randint(1, 9), 4), "theta": Fraction(dice.randint(2, 9), 4)}
    pool["lambda"] = service * Fraction(dice.randint(2, 9), 20)
    values = {letter: pool[letter] for letter in letters}
    if name in KENDALL:
        if seed == 1 and (queue := kendall(name, values)).capacity < inf and queue.servers < inf:
            values["lambda"] = service * queue.servers
        return name, values, kendall(name, values)
    table, birth, death = CUSTOM[name]
    if seed == 1 and "nu" in values:
        values["nu"] = values["lambda"]
    v = {letter: real(value) for letter, value in values.items()}
    servers, capacity = (
        float(values.get(bound, bound)) for bound in (table.get("servers", 1), table.get("capacity", inf))
    )
    capacity = {"linear balking": values.get("K"), "slow start": 7}.get(name, capacity)
    return table, values, BruteForce(lambda n: birth(v, mp.mpf(n)), lambda n: death(v, mp.mpf(n)), servers, capacity)


def sample(name, seed):
    letters = [symbol.name for symbol in load_model(name if name in KENDALL else CUSTOM[name][0]).parameters]
    return draw(name, letters, seed)
