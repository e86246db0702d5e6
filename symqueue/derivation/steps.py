"""The record of a derivation. It holds mathematics alone: the words are in the templates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy
from sympy import Basic


@dataclass(frozen=True)
class Reason:
    """Why a link holds. `kind` is a key of the `reasons` table in templates/words/."""

    kind: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    cites: tuple[str, ...] = ()  # labels of earlier equations


@dataclass(frozen=True)
class Link:
    """One `= right` of a chain."""

    right: Basic
    reason: Reason | None = None
    sign: str = "="  # or one of ≈ < ≤ > ≥


@dataclass(frozen=True)
class Equation:
    """A chain `left = a = b`, in which each link is one move."""

    left: Basic
    links: tuple[Link, ...]
    condition: Basic | None = None  # where it holds, such as 1 <= n <= c
    label: str = ""  # an equation with a label is numbered; several may share one, and are then cited together

    @property
    def right(self) -> Basic:
        """Where the chain ends."""
        return self.links[-1].right


@dataclass(frozen=True)
class Step:
    """One move of an argument, worded by templates/steps/<kind>.j2.

    A fact is an expression, an equation, a figure, a step, a flag, the user's own text, or a tuple of these.
    """

    kind: str
    equations: tuple[Equation, ...] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)
    substeps: tuple["Step", ...] = ()
    name: str = ""  # what a lecturer calls it to leave it blank in a handout: balance, p_0, L

    def walk(self) -> Iterator["Step | Equation"]:
        """This step, and every step and equation in it."""
        yield self
        yield from _parts((*self.equations, *self.facts.values(), *self.substeps))


def _parts(value: Any) -> Iterator[Step | Equation]:
    if isinstance(value, Step):
        yield from value.walk()
    elif isinstance(value, Equation):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _parts(item)


def because(kind: str, *cites: str, **facts: Any) -> Reason:
    """A reason, with the equations it cites."""
    return Reason(kind, facts, cites)


def by(*cites: str) -> Reason:
    """The reason that only cites equations."""
    return Reason("by", {}, cites)


def equation(left: Basic, *rights: Basic | Link | int, condition: Basic | None = None, label: str = "") -> Equation:
    """The chain through the given expressions and links, less any link that repeats the one before it."""
    links: list[Link] = []
    for right in rights:
        link = right if isinstance(right, Link) else Link(sympy.Integer(right) if isinstance(right, int) else right)
        if not links or link.right != links[-1].right:
            links.append(link)
    return Equation(left, tuple(links), condition, label)
