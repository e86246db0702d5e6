"""A birth-death queue, as the user described it: rates and bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sympy import Expr, Function, S, Symbol, oo

from symqueue.models.model import Description, Model

# The general birth-death process leaves its rates as these two unknown functions of the state.
birth_rate = Function("lambda", positive=True)
death_rate = Function("mu", positive=True)


@dataclass(frozen=True)
class BirthDeath(Model):
    """A queue whose state is the number of customers, and changes by one at a time."""

    state: Symbol
    birth: Expr  # the offered rate: in the full state it is the rate of arrivals turned away
    death: Expr
    servers: Expr = S.One
    capacity: Expr = S.Infinity
    # Only Kendall notation says where the rates come from.
    arrival_rate: Expr | None = None
    service_rate: Expr | None = None
    abandonment_rate: Expr | None = None
    sources: Expr | None = None

    @property
    def is_general(self) -> bool:
        """Whether the rates are the unknown lambda_n and mu_n."""
        return bool(self.birth.has(birth_rate))

    @property
    def description(self) -> Description:
        is_kendall = self.arrival_rate is not None
        return Description(
            kind="queue" if is_kendall else "rates",
            title="birth_death" if self.is_general else "queue" if is_kendall else None,
            is_general=self.is_general,
            state=self.state,
            arrival_rate=self.arrival_rate,
            service_rate=self.service_rate,
            abandonment_rate=self.abandonment_rate,
            servers=None if self.servers is oo else self.servers,
            sources=self.sources,
            capacity=None if self.capacity is oo else self.capacity,
        )

    def with_values(self, values: Mapping[Expr, Expr]) -> "BirthDeath":
        """The model with those replacements made in its rates and bounds."""
        names = ("birth", "death", "servers", "capacity", "sources")
        fields = {name: part.xreplace(values) for name in names if (part := getattr(self, name)) is not None}
        constraints = (constraint.xreplace(values) for constraint in self.constraints)
        return replace(self, **fields, constraints=tuple(left for left in constraints if left is not S.true))


def state_symbol(name: str) -> Symbol:
    """The symbol for the number of customers."""
    return Symbol(name, integer=True, nonnegative=True)


def general_birth_death() -> BirthDeath:
    """The process with rates lambda_n and mu_n."""
    n = state_symbol("n")
    return BirthDeath("birth-death", "birth-death", (), n, birth_rate(n), death_rate(n))
