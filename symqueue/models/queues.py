"""Queues, as the user described them: rates and bounds, and no formulas."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sympy import Expr, Function, S, Symbol
from sympy.logic.boolalg import Boolean

# The general birth-death process leaves its rates as these two unknown functions of the state.
birth_rate = Function("lambda", positive=True)
death_rate = Function("mu", positive=True)


@dataclass(frozen=True)
class BirthDeath:
    """A queue whose state is the number of customers, and changes by one at a time."""

    name: str
    source: str  # one line from which `load_model` makes this model again
    parameters: tuple[Symbol, ...]
    state: Symbol
    birth: Expr  # the offered rate: in the full state it is the rate of arrivals turned away
    death: Expr
    servers: Expr = S.One
    capacity: Expr = S.Infinity
    constraints: tuple[Boolean, ...] = ()
    # Only Kendall notation says where the rates come from.
    arrival_rate: Expr | None = None
    service_rate: Expr | None = None
    abandonment_rate: Expr | None = None
    sources: Expr | None = None

    @property
    def is_general(self) -> bool:
        """Whether the rates are the unknown lambda_n and mu_n."""
        return bool(self.birth.has(birth_rate))

    def with_values(self, values: Mapping[Expr, Expr]) -> "BirthDeath":
        """The model with those replacements made in its rates and bounds."""
        names = ("birth", "death", "servers", "capacity", "sources")
        fields = {name: part.xreplace(values) for name in names if (part := getattr(self, name)) is not None}
        constraints = (constraint.xreplace(values) for constraint in self.constraints)
        return replace(self, **fields, constraints=tuple(left for left in constraints if left is not S.true))


@dataclass(frozen=True)
class GeneralService:
    """M/G/1, M/D/1 or M/G/inf: Poisson arrivals, and a service time known by its mean and deviation."""

    name: str
    source: str
    parameters: tuple[Symbol, ...]
    arrival_rate: Expr
    service_rate: Expr
    deviation: Expr
    servers: Expr
    constraints: tuple[Boolean, ...] = ()
