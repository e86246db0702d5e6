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
_IN_ORDER_OF_ARRIVAL = ("FCFS", "FIFO", "GD", "DG")
_OTHER_DISCIPLINES = ("LCFS", "LIFO", "PS", "SIRO", "RSS", "PR", "NP", "NPRP", "PRP")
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
    body, plus, patience = _patience(_with_slashes(text))
    arrivals, service, *fields = [*body.split("/"), ""][: max(2, body.count("/") + 1)]
    service = "G" if service.upper() == "GI" else service
    if any(field.upper() in _OTHER_DISCIPLINES for field in fields):
        raise InputError(f"{quoted(text)} is not supported: the discipline must be first come, first served.")
    fields = [field for field in fields if field.upper() not in _IN_ORDER_OF_ARRIVAL]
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


def _with_slashes(text: str) -> str:
    """Any of the usual ways to write the fields, as fields with slashes between."""
    spelt = re.sub(r"\\mid|\\?\|", "/", "".join(plain(text).split()))
    spelt = re.sub(r"[${}\\]", "", spelt)
    if glued := re.fullmatch(r"M([MGD])(\d|[cs]|inf)([KNc]?)", spelt):
        return "/".join(filter(None, ["M", *glued.groups()]))
    spelt = re.sub(r"\)?:\(?|(?<=\w)\(", "/", spelt).strip("()")  # (M/M/c):(GD/K/N) and M/M/c(K)
    disciplines = "|".join((*_IN_ORDER_OF_ARRIVAL, *_OTHER_DISCIPLINES))
    return re.sub(rf"[-,/]?({disciplines})$", r"/\1", spelt, flags=re.IGNORECASE)


def _patience(spelt: str) -> tuple[str, str, str]:
    """The fields, a plus if customers give up, and the law of their patience. Any other plus is part of a field."""
    found = re.fullmatch(r"(.*)\+([MGD]?)(/[A-Z]{2,4})?", spelt, re.IGNORECASE)
    return (found[1] + (found[3] or ""), "+", found[2]) if found else (spelt, "", "")


def _bound(field: str, role: str, text: str) -> Expr:
    if field.lower() in ("", "inf", "infty", "infinity", "oo"):
        return oo
    return sympy.Add(*(_count(term, role, text) for term in field.split("+")))


def _count(term: str, role: str, text: str) -> Expr:
    if re.fullmatch(r"[0-9]{1,18}", term) and int(term) > 0:
        return sympy.Integer(term)
    if re.fullmatch(r"[A-Za-z](_?[0-9])?", term):
        return parameter(term, integer=True)
    raise InputError(f"{quoted(text)}: {role} must be a positive whole number, inf or a letter, not {quoted(term)}.")


def _markovian(source: str, servers: Expr, capacity: Expr, sources: Expr, impatient: bool) -> BirthDeath:
    if capacity.is_Integer and servers.is_Integer and capacity < servers and capacity != sources:
        raise InputError(
            f"{source}: the capacity, {capacity}, is below the {servers} servers. It counts those in service too: "
            f"for {capacity} waiting places write a capacity of {servers + capacity}."
        )
    bounds = (servers, capacity, sources)
    letters = tuple(dict.fromkeys(letter for bound in bounds for letter in sorted(bound.free_symbols, key=str)))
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
