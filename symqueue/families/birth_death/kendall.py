"""The rates that M/M/... stands for."""

import sympy
from sympy import oo

from symqueue.errors import InputError
from symqueue.families.birth_death.model import BirthDeath, state_symbol
from symqueue.models.kendall import Kendall
from symqueue.notation.expression import parameter
from symqueue.notation.letters import free_letter


def from_kendall(kendall: Kendall) -> BirthDeath | None:
    if (kendall.arrivals, kendall.service) != ("M", "M") or kendall.patience not in (None, "M"):
        return None
    servers, capacity, sources = bounds = kendall.servers, kendall.capacity, kendall.sources
    if capacity.is_Integer and servers.is_Integer and capacity < servers and capacity != sources:
        raise InputError(
            f"{kendall.source}: the capacity, {capacity}, is below the {servers} servers. "
            f"It counts those in service too: for {capacity} waiting places write a capacity of {servers + capacity}."
        )
    letters = tuple(dict.fromkeys(letter for bound in bounds for letter in sorted(bound.free_symbols, key=str)))
    n = state_symbol(free_letter("n k i j", (letter.name for letter in letters)))
    arrival, service = parameter("lambda"), parameter("mu")
    patience = parameter("theta") if kendall.patience else None
    death = n * service if servers is oo else sympy.Min(n, servers, evaluate=False) * service
    if patience and servers is not oo:
        death += sympy.Max(n - servers, 0, evaluate=False) * patience
    constraints = []
    if capacity is oo or (capacity - sources).is_extended_positive:
        capacity = sources  # no more can be present than there are sources
    if capacity != sources and servers is not oo:
        constraints.append(sympy.Le(servers, capacity))
    if capacity != sources and sources is not oo:
        constraints.append(sympy.Le(capacity, sources))
    return BirthDeath(
        name=kendall.name,
        source=kendall.source,
        parameters=(arrival, service, *([patience] if patience else []), *letters),
        state=n,
        birth=arrival if sources is oo else (sources - n) * arrival,
        death=death,
        servers=servers,
        capacity=capacity,
        constraints=tuple(constraint for constraint in constraints if constraint is not sympy.true),
        arrival_rate=arrival,
        service_rate=service,
        abandonment_rate=patience,
        sources=None if sources is oo else sources,
    )
