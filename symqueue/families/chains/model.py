"""A finite Markov chain, as the user described it."""

from dataclasses import dataclass

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symqueue.models.model import Description, Model


@dataclass(frozen=True)
class Variable:
    """One whole-number coordinate of the state."""

    symbol: Symbol
    low: Expr
    high: Expr


@dataclass(frozen=True)
class Rule:
    """From every state where `when` holds, the variables take the values `to` at the given rate."""

    when: Boolean
    to: tuple[Expr, ...]
    rate: Expr


@dataclass(frozen=True)
class Transition:
    """An arrow between two listed states, which go by their places in the list."""

    source: int
    target: int
    rate: Expr


@dataclass(frozen=True)
class FirstPassage:
    """The mean time from a state until a condition first holds; with no condition, until absorption."""

    name: str
    start: tuple[Expr, ...]
    until: Boolean | None


@dataclass(frozen=True)
class Chain(Model):
    """A chain given by `rules` on its variables, or by `transitions` between the states in `labels`.

    A chain of the second kind has one variable, the state's place in the list.
    """

    variables: tuple[Variable, ...]
    rules: tuple[Rule, ...] = ()
    labels: tuple[str, ...] = ()
    transitions: tuple[Transition, ...] = ()
    first: int = 0  # the place of the state that the user wrote first, where the chain starts
    measures: tuple[tuple[str, Expr], ...] = ()  # each is the stationary mean of a function of the state
    passages: tuple[FirstPassage, ...] = ()
    originals: tuple[tuple[Symbol, Symbol], ...] = ()  # a parameter, and the caller's own symbol for it

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        """The state variables."""
        return tuple(variable.symbol for variable in self.variables)

    @property
    def description(self) -> Description:
        return Description(kind="chain", is_queue=False, lists_states=True)
