"""Every printed line, against the queue worked out state by state."""

import pytest
import sympy

from symqueue.derivation.steps import Equation, Link, Step, equation
from symqueue.families.registry import load_model, solver_for
from symqueue.notation.names import quantity, read_notation
from tests.families.birth_death.blackboard import Blackboard
from tests.families.birth_death.brute_force import kendall
from tests.families.birth_death.samples import CUSTOM, KENDALL, sample


@pytest.mark.parametrize("name", [*KENDALL, *CUSTOM])
def test_every_link_is_true(name):
    for seed, method in enumerate(["generator", "cut", "kolmogorov"]):
        model, values, queue = sample(name, seed)
        solver = solver_for(load_model(model), values, read_notation("rho=lambda/mu" if seed == 1 else None))
        measures = [m.replace("i,j", "0,1") for m in solver.offered() if "95" not in m]
        board = Blackboard(queue, values)
        assert board.faults(solver.steps(measures, method, "full")) == [], values
        assert board.checked > 40
        assert len(board.skipped) < board.checked / 4, board.skipped


def test_the_blackboard_sees_a_slip():
    model, values, queue = sample("M/M/c", 2)
    solver = solver_for(load_model(model), values)
    right = solver.analysis.result("L_q")
    slip = Step("slip", (Equation(right.left, (Link(right.right * solver.analysis.servers),)),))
    assert len(Blackboard(queue, values).faults([*solver.steps(["L_q"]), slip])) == 1


def test_a_side_with_no_value_hides_no_slip():
    values = {"lambda": 1, "mu": 2}
    arrival, service = sympy.symbols("lambda mu")
    board = Blackboard(kendall("M/M/1", values), values)
    for no_value in (1 / (service - 2 * arrival), sympy.Limit(arrival, arrival, 1)):
        assert board.faults([Step("slip", (equation(quantity("L"), 999, no_value),))])
        assert board.faults([Step("slip", (equation(quantity("L"), no_value, 999),))])
        assert not board.faults([Step("right", (equation(quantity("L"), 1, no_value),))])
        assert len(board.skipped) == 1
