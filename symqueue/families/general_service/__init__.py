"""Queues with Poisson arrivals whose service times are not exponential."""

from symqueue.families.family import Family, on_demand
from symqueue.families.general_service.model import GeneralService, from_kendall

FAMILY = Family(
    GeneralService,
    solver=on_demand(f"{__name__}.solver", "ServiceSolver"),
    oracle=on_demand(f"{__name__}.oracle", "service_oracle"),
    from_kendall=from_kendall,
    notations=("M/G/1", "M/D/1", "M/G/inf"),
    standard=("M/G/1", "M/D/1"),
)
