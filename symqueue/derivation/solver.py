"""What every kind of model answers, whatever the argument behind it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Protocol

from sympy import Basic, Expr, Matrix

from symqueue.derivation.steps import Equation, Step
from symqueue.models.model import Model
from symqueue.models.values import Values
from symqueue.notation.names import Notation

DETAILS = ("results", "main", "full")
DIGITS = 20


@dataclass(frozen=True)
class Formulas:
    """Results as a textbook states them: in named parts, each defined before it is used."""

    results: Mapping[str, Equation]  # by measure, with the earlier results that they use; one link each
    definitions: tuple[Equation, ...] = ()  # a = lambda/mu, rho = a/c
    stability: Basic | None = None  # rho < 1; None if a steady state always exists
    constraints: tuple[Basic, ...] = ()  # c <= K
    known_as: Mapping[str, str] = field(default_factory=dict)  # measure -> key in the `labels` words: erlang_b
    omitted: tuple[Basic, ...] = ()  # the quantities whose formulas are too long for paper
    rates: tuple[Equation, ...] = ()  # of a birth-death process whose rates are the user's own


class Solver(Protocol):
    """A model with some of its values given. Nothing is computed before it is asked for."""

    @property
    def model(self) -> Model: ...

    @property
    def values(self) -> Values: ...

    @property
    def notation(self) -> Notation:
        """The lecturer's notation, changed where it would clash with the model's own letters."""

    @property
    def has_long_formulas(self) -> bool:
        """Whether the terminal gets each formula whole, from `printed`, and not in the named parts of `formulas`."""

    def offered(self) -> Sequence[str]:
        """The measures that `symqueue models` lists."""

    def measures(self, asked: Sequence[str] = ()) -> tuple[str, ...]:
        """The asked measures in their proper spelling, or the usual ones. One that does not apply is refused."""

    def quantity(self, measure: str) -> Basic:
        """The left side of the measure's formula."""

    def conditions(self) -> tuple[Basic, ...]:
        """What the parameters that remain must satisfy."""

    def expression(self, measure: str) -> Expr | None:
        """Plain SymPy in the parameters that remain; None if none remains and the exact form is huge."""

    def printed(self, measure: str, show: Callable[[Basic], str]) -> str:
        """That expression as `show` prints it, while symbols remain. A very long one is printed in pieces."""

    def generator(self, states: int | None = None) -> Matrix:
        """Q, or its first rows and columns."""

    def number(self, measure: str) -> Decimal | None:
        """The value to `DIGITS` correct digits; None while symbols remain."""

    def formulas(self, measures: Sequence[str]) -> Formulas:
        """The results for a sheet or the terminal, with the given values in them."""

    def steps(self, asked: Sequence[str] = (), method: str | None = None, detail: str = "main") -> tuple[Step, ...]:
        """The derivation of the asked measures, or of the usual ones, with a worked example if values are given."""

    def at(self, given: Mapping[Any, Any]) -> "Solver":
        """The same model with other values, reusing what does not depend on them."""
