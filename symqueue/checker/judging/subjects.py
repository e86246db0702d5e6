"""The model under discussion, with each measure defined from its rates by a sum over the states.

No closed form of the derivation engine is used here: that is what makes a verdict a second opinion.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from symqueue.checker.reading.sympy_trees import from_sympy
from symqueue.checker.tree import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Node,
    bind,
    cases,
    free_letters,
    function,
    number,
    quantity,
    relation,
    substitute,
    variable,
)
from symqueue.models import BirthDeath, Chain, GeneralService, Model

# The arguments of an indexed measure. The mark keeps them apart from the author's letters.
STATE, OTHER, TIME = variable("#0"), variable("#1"), variable("#t")
PASSAGE = "passage "  # begins the name of the mean time from a state to the goal of a chain's passage
SEED = "#seed"  # picks the rates of a general birth-death process


@dataclass(frozen=True)
class Subject:
    """A birth-death queue if it has `birth`; else M/G/1 if it has `deviation`; else a finite chain."""

    name: str
    source: str
    parameters: tuple[str, ...]
    integers: frozenset[str]
    constraints: tuple[Node, ...] = ()
    birth: Node | None = None
    death: Node | None = None
    servers: Node = ONE
    capacity: Node = INFINITY
    sources: Node | None = None
    arrival: Node | None = None
    service: Node | None = None
    patience: Node | None = None
    deviation: Node | None = None
    chain: Chain | None = None

    @property
    def is_general(self) -> bool:
        return self.source == "birth-death"

    def with_parts(self, integers: set[str], **parts: Any) -> "Subject":
        """The birth-death process that has the rates, servers or capacity that the notes give, and otherwise ours."""
        letters = {letter for part in parts.values() for letter in free_letters(part) if "#" not in letter}
        parameters = self.parameters + tuple(sorted(letters - set(self.parameters)))
        general = replace(self, name="birth-death", source="birth-death", patience=None, sources=None)
        return replace(general, parameters=parameters, integers=self.integers | (integers & letters), **parts)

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
        return {name: tree for name, tree in found.items() if tree and tree != INFINITY and not self.chain}

    @cached_property
    def measures(self) -> Mapping[str, Node]:
        if self.birth and self.death:
            return _birth_death(self, self.birth, self.death)
        return _general_service(self.constants) if self.deviation else {}

    def over_states(self, letter: str, term: Node) -> Node:
        return bind("sum", letter, term, 0, self.capacity)

    def busy(self, state: Node) -> Node:
        return state if self.servers == INFINITY else function("min", state, self.servers)

    def survival(self, which: str, time: Node, letter: str) -> Node | None:
        """P(time > t) of an admitted arrival, served in order of arrival, for t >= 0. `letter` is free to be bound."""
        if not (self.service and self.birth) or self.patience or self.is_general or (self.deviation and which != "W_q"):
            return None
        mu, servers, k = self.service, self.servers, variable(letter)
        if which == "service_time" or (servers == INFINITY and which == "W"):
            return function("exp", -(mu * time))
        if servers == INFINITY:
            return ZERO
        if which == "W":  # still in service, or still waiting when the service that ends it all began
            waiting = self.survival("W_q", time - k, letter + "'")
            assert waiting is not None
            return function("exp", -(mu * time)) + bind(
                "integral", letter, mu * function("exp", -(mu * k)) * waiting, 0, time
            )
        # The wait exceeds t if k departures by then leave someone ahead.
        departures = servers * mu * time
        if self.capacity == INFINITY:  # the tail falls by one ratio, so the Poisson mixture is an exponential
            ratio = quantity("birth", servers) / quantity("death", servers + 1)
            return quantity("P_wait") * function("exp", departures * (ratio - 1))
        poisson = function("exp", -departures) * departures**k / function("factorial", k)
        return bind("sum", letter, poisson * quantity("found_from", servers + k), 0, self.capacity - servers - 1)


def subject_of(model: Model) -> Subject:
    subject = Subject(
        name=model.name,
        source=model.source,
        parameters=tuple(symbol.name for symbol in model.parameters),
        integers=frozenset(symbol.name for symbol in model.parameters if symbol.is_integer),
        constraints=tuple(from_sympy(rule, variable) for rule in model.constraints),
    )
    if isinstance(model, Chain):
        return replace(subject, chain=model)

    def tree(expr: object) -> Node | None:
        state = {model.state.name: STATE} if isinstance(model, BirthDeath) else {}
        return None if expr is None else substitute(from_sympy(expr, variable), state)

    subject = replace(
        subject,
        servers=from_sympy(model.servers, variable),
        arrival=tree(model.arrival_rate),
        service=tree(model.service_rate),
    )
    if isinstance(model, GeneralService):
        subject = replace(subject, deviation=tree(model.deviation))
        # With a server for everyone, the number present depends on the service time only through its mean.
        return (
            replace(subject, birth=subject.arrival, death=STATE * variable("mu"))
            if subject.servers == INFINITY
            else subject
        )
    if model.is_general:
        return replace(subject, birth=quantity("any_birth", STATE), death=quantity("any_death", STATE))
    subject = replace(
        subject, birth=tree(model.birth), death=tree(model.death), capacity=from_sympy(model.capacity, variable)
    )
    if (sources := tree(model.sources)) and subject.servers != INFINITY and free_letters(sources + subject.servers):
        subject = replace(subject, constraints=(*subject.constraints, relation(subject.servers, "≤", sources)))
    return replace(subject, sources=sources, patience=tree(model.abandonment_rate))


def _birth_death(queue: Subject, birth: Node, death: Node) -> dict[str, Node]:
    n, q = variable("#n"), quantity
    servers, capacity = queue.servers, queue.capacity

    def mean(reward: Node, of: str = "p") -> Node:
        return queue.over_states("#n", reward * q(of, n))

    def share(condition: Node, of: str = "p") -> Node:
        return mean(cases(1, condition, 0, TRUE), of)

    def inside(value: Node, low: int, sign: str) -> Node:
        return cases(0, relation(STATE, "<", low), value, relation(STATE, sign, capacity), 0, TRUE)

    neighbours = STATE - 1, STATE, STATE + 1
    all_busy, full = relation(n, "≥", servers), relation(n, "≥", capacity)
    found = {
        "offered_birth": birth,
        "birth": inside(birth, 0, "<"),
        "death": inside(death, 1, "≤"),
        "weight": q("weight", STATE),  # p_n / p_0, which a world works out state by state
        "total": queue.over_states("#n", q("weight", n)),
        "p": q("weight", STATE) / q("total"),
        "ratio": q("birth", STATE) / q("death", STATE + 1),
        "L": mean(n),
        "busy": mean(queue.busy(n)),
        "L_q": mean(n - queue.busy(n)),
        "Var_N": mean((n - q("L")) ** 2),
        "deviation_N": q("Var_N") ** (ONE / 2),
        "lambda_eff": mean(q("birth", n)),
        "lambda_offered": mean(q("offered_birth", n)),
        "lambda_lost": q("lambda_offered") - q("lambda_eff"),
        "W": q("L") / q("lambda_eff"),
        "W_q": q("L_q") / q("lambda_eff"),
        "found": q("birth", STATE) * q("p", STATE) / q("lambda_eff"),
        "met": inside(birth, 0, "≤") * q("p", STATE) / q("lambda_offered"),
        "found_from": bind("sum", "#n", q("found", n), STATE, capacity),
        "P_wait": share(all_busy, "found"),
        "P_wait_of_all": q("P_wait") * q("lambda_eff") / q("lambda_offered"),
        "P_all_busy": share(all_busy),
        "P_block": q("lambda_lost") / q("lambda_offered"),
        "P_full": share(full),
        "P_empty": q("p", 0),
        "P_busy": ONE - q("p", 0),
        "generator": cases(
            q("birth", STATE), relation(OTHER, "=", STATE + 1),
            q("death", STATE), relation(OTHER, "=", STATE - 1),
            -(q("birth", STATE) + q("death", STATE)), relation(OTHER, "=", STATE),
            0, TRUE,
        ),
        # Any distribution will do for p_n(t), since the chain may start anywhere.
        "any_weight": inside((STATE**3 + 2) / number(2) ** STATE, 0, "≤"),
        "any_total": queue.over_states("#n", q("any_weight", n)),
        "transient": q("any_weight", STATE) / q("any_total"),
        "transient_slope": Node("add", args=tuple(q("transient", m) * q("generator", m, STATE) for m in neighbours)),
    }  # fmt: skip
    if servers != INFINITY:
        found |= {"utilization": q("busy") / servers, "idle": servers - q("busy")}
    if queue.sources:
        found |= {"working": queue.sources - q("L")}
    if queue.patience:
        found |= {"P_abandon": queue.patience * q("L_q") / q("lambda_offered")}
    if queue.service:
        found |= {"throughput": queue.service * q("busy")}
    if queue.service and queue.arrival and not queue.sources and capacity == servers:
        # Each of the busy servers is still busy at the next arrival if that clock rings first.
        found |= {"T_k": STATE * queue.arrival / (queue.arrival + queue.service)}
    if queue.service and queue.arrival and not queue.sources and not queue.patience and capacity != servers:
        found |= {"busy_period": q("P_busy") / (queue.arrival * q("p", 0))}
    return found


def _general_service(constants: Mapping[str, Node]) -> dict[str, Node]:
    """Mean values: an arrival waits for the rest of the current service, and for a whole one for each ahead."""
    arrival, mean, q = constants["lambda"], constants["service_time"], quantity
    idle = ONE - arrival * mean
    return {
        "total": bind(
            "sum", "#n", (arrival * mean) ** variable("#n"), 0, INFINITY
        ),  # finite just if the queue is stable
        "W_q": constants["residual_work"] / idle,
        "W": q("W_q") + mean,
        "L": arrival * q("W"),
        "L_q": arrival * q("W_q"),
        "P_empty": idle,
        "busy_period": mean / idle,
        "P_block": ZERO,
        **dict.fromkeys(("lambda_eff", "throughput"), arrival),
        **dict.fromkeys(("busy", "utilization", "P_wait", "P_busy"), arrival * mean),
    }
