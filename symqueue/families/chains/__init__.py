"""Finite Markov chains."""

from symqueue.families.chains.file import from_table
from symqueue.families.chains.model import Chain
from symqueue.families.family import Family, on_demand

FAMILY = Family(
    Chain,
    solver=on_demand(f"{__name__}.derivation.solver", "ChainSolver"),
    oracle=on_demand(f"{__name__}.oracle", "chain_oracle"),
    from_table=from_table,
    keys=("state", "states", "transition", "generator"),
)
