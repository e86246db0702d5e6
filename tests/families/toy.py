"""The recipe of docs/architecture.md, tried on D/D/1: evenly spaced arrivals and a fixed service, so nobody waits."""

from dataclasses import dataclass
from functools import cached_property, partial

import sympy

from symqueue.derivation.analysis import Analysis, concluded
from symqueue.derivation.closed_forms import ClosedFormSolver
from symqueue.derivation.moves import L_Q, LAMBDA_EFF, L, little
from symqueue.derivation.steps import equation
from symqueue.derivation.summary import derivation, measure_steps
from symqueue.families.family import Family
from symqueue.models.model import Description, Model
from symqueue.models.values import read_values
from symqueue.notation.expression import parameter
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ZERO, bind, variable
from symqueue.oracles.worlds import QueueWorld

ARRIVAL, SERVICE = parameter("lambda"), parameter("mu")


@dataclass(frozen=True)
class Clockwork(Model):
    @property
    def description(self):
        return Description("queue", "queue", arrival_rate=ARRIVAL, service_rate=SERVICE, servers=sympy.S.One)


def from_kendall(kendall):
    return Clockwork("D/D/1", "D/D/1", (ARRIVAL, SERVICE)) if kendall.source == "D/D/1" else None


RULES = {
    "lambda_eff": lambda _: concluded(
        "admitted_rate", equation(LAMBDA_EFF, ARRIVAL, label="lambda_eff"), is_offered=True
    ),
    "L_q": lambda _: concluded("no_queue", equation(L_Q, 0, label="L_q")),
    "L": lambda _: concluded("little_number", equation(L, ARRIVAL / SERVICE, label="L")),
    "W": partial(little, measure="W"),
}


class ClockworkSolver(ClosedFormSolver):
    def __init__(self, model, given, notation):
        analysis = Analysis(notation, RULES)
        analysis.stability = ARRIVAL < SERVICE
        super().__init__(model, read_values(model.parameters, given), analysis)

    def at(self, given):
        return ClockworkSolver(self.model, given, self.notation)

    def steps(self, asked=(), method=None, detail="main"):
        return derivation(self, asked, detail, partial(measure_steps, self.analysis))


class ClockworkOracle(Oracle):
    @cached_property
    def measures(self):
        gap, service = self.constants["interarrival"], self.constants["service_time"]
        total = bind("sum", "#n", (service / gap) ** variable("#n"), 0, INFINITY)
        return {"total": total, "L": service / gap, "L_q": ZERO, "W": service, "lambda_eff": self.arrival}

    def world(self, values):
        return QueueWorld(self, values)


FAMILY = Family(Clockwork, ClockworkSolver, ClockworkOracle.of, from_kendall, notations=("D/D/1",))
