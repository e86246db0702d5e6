"""The means of M/G/1, by the mean value argument; and M/G/inf, by its insensitivity."""

from collections.abc import Mapping
from functools import cached_property

from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.families.general_service.model import GeneralService
from symqueue.oracles.arithmetic.numbers import Point
from symqueue.oracles.oracle import STATE, Oracle, World
from symqueue.oracles.tree import INFINITY, ONE, ZERO, Node, bind, quantity, variable
from symqueue.oracles.worlds import QueueWorld


def service_oracle(model: GeneralService) -> Oracle:
    if model.servers == 1:
        return _OneServerOracle.of(model)
    # With a server for everyone, the number present depends on the service time only through its mean.
    return BirthDeathOracle.of(model, birth=variable("lambda"), death=STATE * variable("mu"))


class _OneServerOracle(Oracle):
    def world(self, values: Point) -> World:
        return QueueWorld(self, values)

    @cached_property
    def measures(self) -> Mapping[str, Node]:
        """An arrival waits for the rest of the current service, and for a whole one for each customer ahead."""
        arrival, mean, q = self.constants["lambda"], self.constants["service_time"], quantity
        idle = ONE - arrival * mean
        return {
            "total": bind("sum", "#n", (arrival * mean) ** variable("#n"), 0, INFINITY),
            "W_q": self.constants["residual_work"] / idle,
            "W": q("W_q") + mean,
            "L": arrival * q("W"),
            "L_q": arrival * q("W_q"),
            "P_empty": idle,
            "busy_period": mean / idle,
            "P_block": ZERO,
            **dict.fromkeys(("lambda_eff", "throughput"), arrival),
            **dict.fromkeys(("busy", "utilization", "P_wait", "P_busy"), arrival * mean),
        }
