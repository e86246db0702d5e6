"""What the checker and the tests ask of a model: its measures as trees, and their values at a point."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, Self

from flint import fmpq

from symqueue.models.model import Model
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.numbers import Point, Value, literal
from symqueue.oracles.sympy_trees import from_sympy
from symqueue.oracles.tree import INFINITY, ONE, Node, bind, function, variable

# The arguments of an indexed measure. The mark keeps them apart from the author's letters.
STATE, OTHER = variable("#0"), variable("#1")
SEED = "#seed"  # picks the rates of a general birth-death process


class World(Protocol):
    """A model with a value for each parameter, whose measures are numbers."""

    @property
    def is_stable(self) -> bool: ...

    @property
    def last_state(self) -> int | None: ...

    def quantity(self, name: str, indices: list[Value], asker: Evaluator) -> Value:
        """The value of a measure. An index outside the states is noted in `asker.edges`."""


@dataclass(frozen=True)
class Oracle:
    """A family adds `measures` and `world`. A model that is no queue leaves the parts of a queue as they are."""

    name: str
    source: str
    parameters: tuple[str, ...]
    integers: frozenset[str]
    constraints: tuple[Node, ...] = ()
    servers: Node = ONE
    capacity: Node = INFINITY
    sources: Node | None = None
    arrival: Node | None = None
    service: Node | None = None
    patience: Node | None = None
    deviation: Node | None = None  # of the service time, if that is not exponential
    is_general: bool = False  # whether its rates are any at all, picked by SEED
    lists_states: bool = False  # whether its states and measures have the user's own names
    dimension: int = 1  # the indices of one state

    @classmethod
    def of(cls, model: Model, **own: Any) -> Self:
        """The oracle with the parts that the model describes, and those that its family adds."""
        described = model.description
        parts = {"servers": described.servers, "capacity": described.capacity, "sources": described.sources}
        parts |= {"arrival": described.arrival_rate, "service": described.service_rate}
        parts |= {"patience": described.abandonment_rate, "deviation": described.deviation}
        trees: dict[str, Any] = {"servers": INFINITY} if described.is_queue else {}
        trees |= {key: from_sympy(part, variable) for key, part in parts.items() if part is not None}
        return cls(
            model.name,
            model.source,
            tuple(symbol.name for symbol in model.parameters),
            frozenset(symbol.name for symbol in model.parameters if symbol.is_integer),
            tuple(from_sympy(rule, variable) for rule in model.constraints),
            is_general=described.is_general,
            lists_states=described.lists_states,
            **trees | own,
        )

    @cached_property
    def measures(self) -> Mapping[str, Node]:
        """What each measure is, in STATE, OTHER, the parameters and other measures."""
        return {}

    def world(self, values: Point) -> World:
        raise NotImplementedError

    def special_points(self, point: Point) -> list[Point]:
        """The point in balanced, light and heavy traffic: where formulas divide by zero and inequalities turn."""
        servers = literal(self.servers.text) if self.servers.kind == "number" else point.get(self.servers.text, 1)
        loads = (fmpq(1), fmpq(1, 20), fmpq(19, 20))
        return [{**point, "lambda": point["mu"] * load * each} for load in loads for each in (1, servers)]

    def hidden_values(self, point: Point) -> dict[str, str]:
        """What a counterexample must show of the point besides its letters."""
        return {}

    def own_name(self, name: Node, indices: Callable[[], tuple[Node, ...]]) -> Node | None:
        """The quantity that a name stands for, if it is one of the model's own."""
        return None

    def survival(self, which: str, time: Node, letter: str) -> Node | None:
        """P(time > t) of an admitted arrival, served in order of arrival, for t >= 0. `letter` is free to be bound."""
        return None

    @property
    def has_rates(self) -> bool:
        """Whether it has a birth and a death rate in each state."""
        return "birth" in self.measures

    @cached_property
    def constants(self) -> Mapping[str, Node]:
        """What can be said from the parameters alone."""
        found = {"servers": self.servers, "capacity": self.capacity, "sources": self.sources}
        found |= {"lambda": self.arrival, "mu": self.service, "theta": self.patience}
        if self.arrival and self.service:
            load, mean = self.arrival / self.service, ONE / self.service
            deviation = self.deviation or mean
            square = deviation**2 + mean**2
            found |= {"load": load, "rho": load if self.servers in (ONE, INFINITY) else load / self.servers}
            found |= {"interarrival": ONE / self.arrival, "service_time": mean, "service_square": square}
            found |= {"service_deviation": deviation, "service_variance": deviation**2, "one": ONE}
            found |= {"service_variation": deviation * self.service, "residual": square / (mean * 2)}
            found |= {"residual_work": self.arrival * square / 2}
        return {name: tree for name, tree in found.items() if tree and tree != INFINITY and not self.lists_states}

    def over_states(self, letter: str, term: Node) -> Node:
        return bind("sum", letter, term, 0, self.capacity)

    def busy(self, state: Node) -> Node:
        return state if self.servers == INFINITY else function("min", state, self.servers)
