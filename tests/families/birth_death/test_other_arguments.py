"""The lines that are not about one fixed birth-death queue: limits, clocks, general rates and general service."""

from fractions import Fraction

import pytest
import sympy

import symqueue
from symqueue.derivation.steps import Step
from symqueue.families.registry import load_model, solver_for
from symqueue.notation.forms import evaluated
from tests.families.birth_death.blackboard import Blackboard
from tests.families.birth_death.brute_force import BruteForce, kendall, mp, real


def steps_of(model, kind, measures=()):
    steps = solver_for(load_model(model)).steps(measures, None, "full")
    return [part for step in steps for part in step.walk() if isinstance(part, Step) and part.kind == kind]


@pytest.mark.parametrize(
    ("model", "kind", "far"),
    [
        ("M/M/1/K", "unlimited_room", {"K": 150}),
        ("M/M/c/K", "unlimited_room", {"c": 3, "K": 150}),
        ("M/M/c", "unlimited_servers", {"c": 60}),
        ("M/M/c/c", "unlimited_servers", {"c": 60}),
    ],
)
def test_limits_agree_with_a_very_large_queue(model, kind, far):
    values = {"lambda": 1, "mu": 2, **far}
    board = Blackboard(kendall(model, values), values)
    scope = board.scope | {"a": mp.mpf(0.5), "rho": mp.mpf(0.5) / far.get("c", 1), "n": mp.mpf(4)}
    (step,) = steps_of(model, kind)
    assert len(step.equations) >= 2
    for line in step.equations:
        assert line.left.args[1] not in line.right.free_symbols
        assert abs(board.value(line.left.args[0], scope) - board.value(evaluated(line.right), scope)) < 1e-17


def test_the_race_of_two_clocks():
    (step,) = steps_of("M/M/1", "race")
    rates = dict(zip(step.facts["rates"], (2, 5), strict=True))
    sides = [evaluated(link.right).subs(rates).doit() for link in step.equations[0].links]
    assert sides == [sympy.Rational(2, 7)] * 4


def test_the_first_of_several_clocks():
    (step,) = steps_of("M/M/c", "earliest_clock")
    point = {step.facts["count"]: 3, step.facts["rate"]: 2, step.facts["time"]: 5}
    assert [evaluated(link.right).subs(point) for link in step.equations[0].links] == [sympy.exp(-30)] * 2


@pytest.mark.parametrize("method", ["generator", "cut", "kolmogorov"])
def test_general_rates(method):
    queue = BruteForce(lambda n: 1 + mp.sin(n) / 2, lambda n: 3 + mp.cos(n) + n)
    board = Blackboard(queue, {})
    steps = solver_for(load_model("birth-death")).steps(["p_n", "W", "W_q", "busy_period"], method, "full")
    assert board.faults(steps) == []
    assert board.checked > 100


def left_behind(arrivals_in_a_service):
    """The mean of the chain embedded at departures, from the flow across each cut."""
    more_than = [1 - mp.fsum(arrivals_in_a_service[: k + 1]) for k in range(len(arrivals_in_a_service))]
    weights = [mp.one]
    for n in range(len(more_than) - 1):
        up = weights[0] * more_than[n] + mp.fsum(weights[j] * more_than[n - j + 1] for j in range(1, n + 1))
        weights.append(up / arrivals_in_a_service[0])
    return mp.fsum(n * weight for n, weight in enumerate(weights)) / mp.fsum(weights)


@pytest.mark.parametrize(("model", "times"), [("M/D/1", ["1/4", "1/4"]), ("M/G/1", ["1/20", "9/20"])])
def test_general_service_against_the_embedded_chain(model, times):
    short, long = map(Fraction, times)
    values = {"lambda": 2, "mu": 4} | ({"sigma": (long - short) / 2} if model == "M/G/1" else {})
    arrivals = [
        mp.fsum(mp.exp(-2 * real(s)) * (2 * real(s)) ** k / mp.factorial(k) for s in times) / 2 for k in range(90)
    ]
    number, half = left_behind(arrivals), mp.mpf(0.5)
    truth = {"L": number, "L_q": number - half, "W": number / 2, "W_q": (number - half) / 2, "p_0": half}
    truth |= {"utilization": half, "P_wait": half, "busy_period": half, "lambda_eff": 2}
    solver = solver_for(load_model(model), values)
    assert {name: real(solver.number(name)) for name in truth} == pytest.approx(truth, rel=1e-18)

    class Board(Blackboard):
        def quantity(self, call, scope):
            name = type(call).__name__
            if name == "E":
                return mp.fsum(self.value(call.args[0], {"S": real(time)}) for time in times) / 2
            # Half the time a service is under way; it is picked in proportion to its length, and half of it remains.
            residual = half * mp.fsum(real(time) ** 2 / 2 for time in times) / mp.fsum(map(real, times))
            return {**truth, "residual": residual, "p": half}[name]

    board = Board(kendall("M/M/1", values), values)
    assert board.faults(solver.steps(list(truth))) == []
    assert board.checked > 30


def test_unlimited_servers_with_any_service_have_the_poisson_law():
    values = {"lambda": 7, "mu": 2}
    queue, solution = kendall("M/M/inf", values), symqueue.solve("M/G/inf", values | {"n": 5, "sigma": 9})
    truth = {name: queue.measures[name] for name in ("p_0", "L", "Var_N", "W")} | {"p_n": queue.p(5)}
    assert {name: real(solution.value(name)) for name in truth} == pytest.approx(truth, rel=1e-18)
