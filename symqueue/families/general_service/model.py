"""Poisson arrivals, and a service time that is not exponential."""

from dataclasses import dataclass

from sympy import Expr, S, Symbol, oo

from symqueue.models.kendall import Kendall
from symqueue.models.model import Description, Model
from symqueue.notation.expression import parameter


@dataclass(frozen=True)
class GeneralService(Model):
    """M/G/1, M/D/1 or M/G/inf, whose service time is known by its mean and deviation."""

    arrival_rate: Expr
    service_rate: Expr
    deviation: Expr
    servers: Expr

    @property
    def description(self) -> Description:
        return Description(
            kind="queue",
            title="queue",
            arrival_rate=self.arrival_rate,
            service_rate=self.service_rate,
            deviation=self.deviation,
            servers=None if self.servers is oo else self.servers,
        )


def from_kendall(kendall: Kendall) -> GeneralService | None:
    is_unbounded = kendall.capacity is oo and kendall.sources is oo and kendall.patience is None
    if (
        kendall.arrivals != "M"
        or kendall.service not in ("G", "D")
        or kendall.servers not in (1, oo)
        or not is_unbounded
    ):
        return None
    arrival, rate = parameter("lambda"), parameter("mu")
    deviation = Symbol("sigma", nonnegative=True) if kendall.service == "G" else S.Zero
    parameters = (arrival, rate, *deviation.free_symbols)
    return GeneralService(kendall.name, kendall.source, parameters, arrival, rate, deviation, kendall.servers)
