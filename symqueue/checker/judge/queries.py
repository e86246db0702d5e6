"""A relation to be tried, and how the query came out."""

from dataclasses import dataclass

from symqueue.oracles.arithmetic.numbers import Point, Value
from symqueue.oracles.oracle import Oracle, World
from symqueue.oracles.tree import Node, Undecided, free_letters

NO_POINT = Undecided("found no values that meet its conditions and give a steady state", "no-point")


@dataclass(frozen=True)
class Query:
    """A relation, where it is said to hold, and for which model."""

    claim: Node
    conditions: tuple[Node, ...] = ()
    oracle: Oracle | None = None


@dataclass(frozen=True)
class Witness:
    """A point, with both sides there. A side that is not finite is a `Diverges`."""

    point: Point
    left: Value
    right: Value
    world: World | None = None


@dataclass(frozen=True)
class Outcome:
    """`holds` is None if nothing can be said, and then `reason` says why."""

    holds: bool | None
    reason: str = ""
    code: str = ""
    witness: Witness | None = None  # where it fails, or the last point where it holds
    free: tuple[str, ...] = ()  # the parameters that no condition fixes
    is_exact: bool = False  # no letter was free, and no ball was needed
    is_constant: bool = False  # the left side is the same at all points
    undefined_at: Point | None = None
    diverges_somewhere: bool = False


def small_letters(claim: Node) -> set[str]:
    """The letters that o(...) says are small."""
    orders = (node for node in claim.walk() if node.kind == "function" and node.text in ("o", "O"))
    return {letter for node in orders for letter in free_letters(node)} & free_letters(claim)


def conjuncts(condition: Node) -> tuple[Node, ...]:
    if condition.kind not in ("and", "true"):
        return (condition,)
    return tuple(part for one in condition.args for part in conjuncts(one))
