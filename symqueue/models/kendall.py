"""Kendall notation, which is only a short way to write down rates."""

import re
from dataclasses import dataclass
from itertools import zip_longest

import sympy
from sympy import Expr, oo

from symqueue.errors import InputError, quoted
from symqueue.notation.expression import parameter
from symqueue.notation.letters import plain

_FIELDS = ("servers", "capacity", "sources")
_IN_ORDER_OF_ARRIVAL = ("FCFS", "FIFO", "GD", "DG")
_OTHER_DISCIPLINES = ("LCFS", "LIFO", "PS", "SIRO", "RSS", "PR", "NP", "NPRP", "PRP")


@dataclass(frozen=True)
class Kendall:
    """The fields of `A/B/servers[/capacity[/sources]][+patience]`. A bound that is left out is infinite."""

    source: str  # in its plain spelling
    arrivals: str
    service: str
    patience: str | None
    servers: Expr
    capacity: Expr
    sources: Expr

    @property
    def name(self) -> str:
        return self.source.replace("inf", "∞")


def read_kendall(text: str) -> Kendall | None:
    """The fields, or None if the text does not have their shape. A bad bound or discipline is refused."""
    body, patience = _patience(_with_slashes(text))
    laws, fields = body.upper().split("/")[:2], body.split("/")[2:]
    if any(field.upper() in _OTHER_DISCIPLINES for field in fields):
        raise InputError(f"{quoted(text)} is not supported: the discipline must be first come, first served.")
    fields = [field for field in fields if field.upper() not in _IN_ORDER_OF_ARRIVAL]
    if not 1 <= len(fields) <= 3 or not fields[0]:
        return None
    arrivals, service = laws[0], "G" if laws[1] == "GI" else laws[1]
    bounds = [_bound(field, role, text) for field, role in zip_longest(fields, _FIELDS, fillvalue="")]
    written = ["inf" if bound is oo and field else field for field, bound in zip(fields, bounds, strict=False)]
    source = "/".join([arrivals, service, *written]).rstrip("/") + (f"+{patience}" if patience else "")
    return Kendall(source, arrivals, service, patience, *bounds)


def _with_slashes(text: str) -> str:
    """Any of the usual ways to write the fields, as fields with slashes between."""
    spelt = re.sub(r"\\mid|\\?\|", "/", "".join(plain(text).split()))
    spelt = re.sub(r"[${}\\]", "", spelt)
    if glued := re.fullmatch(r"M([MGD])(\d|[cs]|inf)([KNc]?)", spelt):
        return "/".join(filter(None, ["M", *glued.groups()]))
    spelt = re.sub(r"\)?:\(?|(?<=\w)\(", "/", spelt).strip("()")  # (M/M/c):(GD/K/N) and M/M/c(K)
    disciplines = "|".join((*_IN_ORDER_OF_ARRIVAL, *_OTHER_DISCIPLINES))
    return re.sub(rf"[-,/]?({disciplines})$", r"/\1", spelt, flags=re.IGNORECASE)


def _patience(spelt: str) -> tuple[str, str | None]:
    """The fields, and the law of the patience if customers give up. Any other plus is part of a field."""
    found = re.fullmatch(r"(.*)\+([MGD]?)(/[A-Z]{2,4})?", spelt, re.IGNORECASE)
    return (found[1] + (found[3] or ""), found[2].upper()) if found else (spelt, None)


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
