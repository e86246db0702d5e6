"""What every model has, whatever its family."""

from dataclasses import dataclass, field

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean


@dataclass(frozen=True)
class Description:
    """What sheets and charts say of a model. A part that it lacks, or that is unlimited, is None."""

    kind: str  # for the templates of a sheet: queue, rates or chain
    title: str | None = None  # a phrase of the [document] words; None if the name is the user's own
    is_queue: bool = True  # whether its measures are the catalogue's, and Little's law holds for them
    lists_states: bool = False  # whether each state has a result of its own, so that the bounds need values
    is_general: bool = False  # whether its rates are unknown functions, which no values make numbers
    state: Symbol | None = None  # the index of p_n, for a bar chart
    arrival_rate: Expr | None = None
    service_rate: Expr | None = None
    abandonment_rate: Expr | None = None
    deviation: Expr | None = None  # of the service time
    servers: Expr | None = None
    sources: Expr | None = None
    capacity: Expr | None = None


@dataclass(frozen=True)
class Model:
    """A system as the user described it, with no formulas."""

    name: str
    source: str  # one line from which `load_model` makes this model again
    parameters: tuple[Symbol, ...]
    constraints: tuple[Boolean, ...] = field(default=(), kw_only=True)

    @property
    def description(self) -> Description:
        raise NotImplementedError
