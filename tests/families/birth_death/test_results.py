"""Every number and every closed form, against the queue worked out state by state."""

from fractions import Fraction

import pytest
import sympy

import symqueue
from symqueue.families.registry import load_model, solver_for
from tests.families.birth_death.blackboard import Blackboard
from tests.families.birth_death.brute_force import real
from tests.families.birth_death.samples import CUSTOM, KENDALL, sample

TIME = Fraction(2, 7)


def expected(queue, measure, state, start):
    indexed = {
        "p_n": lambda: queue.p(state),
        "F_W": lambda: queue.done_by(real(TIME), True),
        "F_Wq": lambda: queue.done_by(real(TIME), False),
        "T_k": lambda: queue.next_arrival(start),
        "T_up": lambda: queue.up(start),
        "T_down": lambda: queue.down(start),
        "T[1,0]": lambda: queue.passage(1, 0),
    }
    return indexed[measure]() if measure in indexed else queue.measures[measure]


@pytest.mark.parametrize("name", [*KENDALL, *CUSTOM])
def test_numbers_and_formulas_agree_with_brute_force(name):
    general = solver_for(load_model(sample(name, 0)[0]))
    measures = [m.replace("i,j", "1,0") for m in general.offered() if "95" not in m]
    formulas = {m: sympy.sympify(symqueue.Solution(general, [m]).to_dict()["results"][m]["sympy"]) for m in measures}
    for seed in range(4):
        _, values, queue = sample(name, seed)
        state, start = (0, 5, 2, 11)[seed], int(min(queue.capacity - 1, seed + 1))
        letters = ("k", "m") if name == "M/M/m/n" else ("n", "k")
        values |= {letters[0]: state, "l" if name == "M/M/m/n" else letters[1]: start, "t": TIME}
        solver, board = general.at(values), Blackboard(queue, values)
        for measure in measures:
            if (measure == "T_down" and start == 0) or measure not in [*solver.offered(), "T[1,0]"]:
                continue
            truth = pytest.approx(expected(queue, measure, state, start), rel=1e-18, abs=1e-30)
            assert real(solver.number(measure)) == truth, (measure, values)
            looser = pytest.approx(truth.expected, rel=1e-15, abs=1e-30)
            assert board.value(formulas[measure], board.scope) == looser, (measure, values)
