"""Every printed line, against the queue worked out state by state."""

import pytest

from symqueue.derivation.queues.measures import applicable
from symqueue.derivation.solver import solver_for
from symqueue.derivation.steps import Equation, Link, Step
from symqueue.models import load_model
from symqueue.notation.names import read_notation
from tests.derivation.queues.blackboard import Blackboard
from tests.derivation.queues.samples import CUSTOM, KENDALL, sample


@pytest.mark.parametrize("name", [*KENDALL, *CUSTOM])
def test_every_link_is_true(name):
    for seed, method in enumerate(["generator", "cut", "kolmogorov"]):
        model, values, queue = sample(name, seed)
        solver = solver_for(load_model(model), values, read_notation("rho=lambda/mu" if seed == 1 else None))
        measures = [m.replace("i,j", "0,1") for m in applicable(solver.analysis) if "95" not in m]
        board = Blackboard(queue, values)
        assert board.faults(solver.steps(measures, method, "full")) == [], values
        assert board.checked > 40


def test_the_blackboard_sees_a_slip():
    model, values, queue = sample("M/M/c", 2)
    solver = solver_for(load_model(model), values)
    right = solver.analysis.result("L_q")
    slip = Step("slip", (Equation(right.left, (Link(right.right * solver.analysis.servers),)),))
    assert len(Blackboard(queue, values).faults([*solver.steps(["L_q"]), slip])) == 1
