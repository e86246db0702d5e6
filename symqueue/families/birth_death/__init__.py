"""Queues whose one state variable changes by one at a time."""

from symqueue.families.birth_death import file, kendall
from symqueue.families.birth_death.model import BirthDeath, general_birth_death
from symqueue.families.family import Family, on_demand

_POISSON = ("M/M/1", "M/M/c", "M/M/1/K", "M/M/c/K", "M/M/c/c", "M/M/inf")

FAMILY = Family(
    BirthDeath,
    solver=on_demand(f"{__name__}.derivation.solver", "BirthDeathSolver"),
    oracle=on_demand(f"{__name__}.oracle", "birth_death_oracle"),
    from_kendall=kendall.from_kendall,
    notations=("M/M/servers[/capacity[/sources]][+M]",),
    standard=(*_POISSON, "M/M/1/N/N", "M/M/c/N/N", "M/M/c/c/N", "M/M/c+M"),
    named=(general_birth_death(),),
    from_table=file.from_table,
    keys=file.KEYS,
)
