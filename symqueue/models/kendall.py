"""Kendall notation, which is only a short way to write down rates."""

import re

import sympy
from sympy import Expr, S, Symbol, oo

from symqueue.errors import InputError, quoted
from symqueue.models.queues import BirthDeath, GeneralService, birth_rate, death_rate
from symqueue.notation.expression import parameter
from symqueue.notation.letters import free_letter, plain

STANDARD_QUEUES = (
    "M/M/1",
    "M/M/c",
    "M/M/1/K",
    "M/M/c/K",
    "M/M/c/c",
    "M/M/inf",
    "M/M/1/N/N",
    "M/M/c/N/N",
    "M/M/c/c/N",
    "M/M/c+M",
    "M/G/1",
    "M/D/1",
)
_FIELDS = ("servers", "capacity", "sources")
_SUPPORTED = "Supported: M/M/servers[/capacity[/sources]][+M], M/G/1, M/D/1, M/G/inf, birth-death, or a TOML file."


def state_symbol(name: str) -> Symbol:
    """The symbol for the number of customers."""
    return Symbol(name, integer=True, nonnegative=True)


def general_birth_death() -> BirthDeath:
    """The process with rates lambda_n and mu_n."""
    n = state_symbol("n")
    return BirthDeath("birth-death", "birth-death", (), n, birth_rate(n), death_rate(n))


def read_kendall(text: str) -> BirthDeath | GeneralService:
    """The queue that `A/B/servers[/capacity[/sources]][+M]` stands for."""
    spelt = "".join(plain(text).split()).replace("|", "/")
    body, plus, patience = spelt.partition("+")
    arrivals, service, *fields = [*body.split("/"), ""][: max(2, body.count("/") + 1)]
    if not 1 <= len(fields) <= 3 or not fields[0]:
        raise InputError(f"{quoted(text)} is not Kendall notation. {_SUPPORTED}")
    if arrivals.upper() != "M" or service.upper() not in ("M", "G", "D") or patience.upper() != "M" * len(plus):
        raise InputError(f"{quoted(text)} is not supported. {_SUPPORTED}")
    bounds = [_bound(field, role, text) for field, role in zip([*fields, "", ""], _FIELDS, strict=False)]
    written = ("inf" if bound is oo and field else field for field, bound in zip(fields, bounds, strict=False))
    source = "/".join(["M", service.upper(), *written]).rstrip("/") + "+M" * len(plus)
    servers, capacity, sources = bounds
    if service.upper() == "M":
        return _markovian(source, servers, capacity, sources, impatient=bool(plus))
    if plus or servers not in (1, oo) or capacity is not oo or sources is not oo:
        raise InputError(f"{quoted(text)} is not supported. {_SUPPORTED}")
    arrival, rate = parameter("lambda"), parameter("mu")
    deviation = Symbol("sigma", nonnegative=True) if service.upper() == "G" else S.Zero
    parameters = (arrival, rate, *deviation.free_symbols)
    return GeneralService(source.replace("inf", "∞"), source, parameters, arrival, rate, deviation, servers)


def _bound(field: str, role: str, text: str) -> Expr:
    if field.lower() in ("", "inf", "infty", "infinity"):
        return oo
    if re.fullmatch(r"[0-9]{1,18}", field) and int(field) > 0:
        return sympy.Integer(field)
    if re.fullmatch(r"[A-Za-z](_?[0-9])?", field):
        return parameter(field, integer=True)
    raise InputError(f"{quoted(text)}: {role} must be a positive whole number, inf or a letter, not {quoted(field)}.")


def _markovian(source: str, servers: Expr, capacity: Expr, sources: Expr, impatient: bool) -> BirthDeath:
    if capacity.is_Integer and servers.is_Integer and capacity < servers and capacity != sources:
        raise InputError(
            f"{source}: the capacity, {capacity}, is below the {servers} servers. It counts those in service too: "
            f"for {capacity} waiting places write a capacity of {servers + capacity}."
        )
    letters = tuple(dict.fromkeys(bound for bound in (servers, capacity, sources) if bound.is_Symbol))
    n = state_symbol(free_letter("n k i j", (letter.name for letter in letters)))
    arrival, service = parameter("lambda"), parameter("mu")
    patience = parameter("theta") if impatient else None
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
        name=source.replace("inf", "∞"),
        source=source,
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
