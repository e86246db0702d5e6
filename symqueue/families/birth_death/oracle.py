"""A birth-death queue, with each measure defined from its rates by a sum over the states."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from symqueue.families.birth_death.model import BirthDeath
from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.numbers import Point, Symbolic, Undefined, Value, is_exact, is_zero
from symqueue.oracles.arithmetic.sequences import Sequence, TooEarly
from symqueue.oracles.oracle import OTHER, SEED, STATE, Oracle, World
from symqueue.oracles.sympy_trees import from_sympy
from symqueue.oracles.tree import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Node,
    Undecided,
    bind,
    cases,
    free_letters,
    function,
    joined,
    number,
    quantity,
    relation,
    substitute,
    variable,
)
from symqueue.oracles.worlds import QueueWorld

_OF_A_STATE = {"p", "found", "met", "weight", "transient", "transient_slope", "T_k", "generator"}


@dataclass(frozen=True, kw_only=True)
class BirthDeathOracle(Oracle):
    birth: Node
    death: Node

    def with_parts(self, integers: set[str], **parts: Any) -> "BirthDeathOracle":
        """The birth-death process that has the rates, servers or capacity that the notes give, and otherwise ours."""
        letters = {letter for part in parts.values() for letter in free_letters(part) if "#" not in letter}
        parameters = self.parameters + tuple(sorted(letters - set(self.parameters)))
        general = replace(self, name="birth-death", source="birth-death", is_general=True, patience=None, sources=None)
        return replace(general, parameters=parameters, integers=self.integers | (integers & letters), **parts)

    @cached_property
    def measures(self) -> Mapping[str, Node]:
        return _measures(self)

    def world(self, values: Point) -> World:
        return _BirthDeathWorld(self, values)

    def hidden_values(self, point: Point) -> dict[str, str]:
        if not self.is_general or SEED not in point:
            return {}
        births, deaths = any_rates(int(point[SEED].p))
        rows = (("lambda_0, lambda_1", births, self.birth), ("mu_1, mu_2", deaths[1:], self.death))
        return {
            f"{key}, ...": ", ".join(map(str, [*rates, rates[-1], "..."]))
            for key, rates, rate in rows
            if rate.has("quantity")
        }

    def survival(self, which: str, time: Node, letter: str) -> Node | None:
        if not self.service or self.patience or self.is_general or (self.deviation and which != "W_q"):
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


def birth_death_oracle(model: BirthDeath) -> BirthDeathOracle:
    if model.is_general:
        return BirthDeathOracle.of(model, birth=quantity("any_birth", STATE), death=quantity("any_death", STATE))
    birth, death = (
        substitute(from_sympy(rate, variable), {model.state.name: STATE}) for rate in (model.birth, model.death)
    )
    oracle = BirthDeathOracle.of(model, birth=birth, death=death)
    if oracle.sources and oracle.servers != INFINITY and free_letters(oracle.sources + oracle.servers):
        return replace(oracle, constraints=(*oracle.constraints, relation(oracle.servers, "≤", oracle.sources)))
    return oracle


class _BirthDeathWorld(QueueWorld):
    def __init__(self, oracle: Oracle, values: Point) -> None:
        super().__init__(oracle, values)
        self._weights = [fmpq(1)]

    def _edges(self, name: str, state: int, *others: int) -> set[str]:
        edges = super()._edges(name, state, *others)
        may_end = self.oracle.is_general and name in _OF_A_STATE and not edges - {"end"}
        return {"above"} if may_end and is_zero(self._weight(fmpq(state))) else edges

    def _compute(self, name: str, indices: list[Value]) -> Value:
        if name == "weight":
            return self._weight(*indices)
        if name in ("any_birth", "any_death"):
            rates = any_rates(int(self.values[SEED].p))[name == "any_death"]
            return fmpq(rates[-1] if numbers.sign(indices[0] - len(rates)) >= 0 else rates[numbers.whole(indices[0])])
        return super()._compute(name, indices)

    def _weight(self, state: Value) -> Value:
        """p_n / p_0: across each cut the flow up equals the flow down."""
        if isinstance(state, Sequence):
            start = state.start()
            if start < 0 or (self.last_state is not None and start <= self.last_state):
                raise TooEarly((self.last_state or 0) - start + 1)
            first = self._weight(fmpq(start))
            return first if is_zero(first) else state.growing(first, self._compute("ratio", [state]))
        if isinstance(state, Symbolic):
            raise Undecided("an index is not a whole number")
        wanted, weights = numbers.whole(state), self._weights
        while len(weights) <= wanted and not is_zero(weights[-1]):
            top = fmpq(len(weights) - 1)
            rate = self._compute("birth", [top])
            if rate < 0:
                raise Undefined
            weights.append(
                rate
                if is_zero(rate)
                else numbers.held(weights[-1] * rate * numbers.reciprocal(self._compute("death", [top + 1])))
            )
            self._own.spend(weights[-1].height_bits() // 256 if is_exact(weights[-1]) else 1)
        return weights[wanted] if 0 <= wanted < len(weights) else fmpq(0)


def _measures(queue: BirthDeathOracle) -> dict[str, Node]:
    n, q, birth, death = variable("#n"), quantity, queue.birth, queue.death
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
        # Any law on the reachable states will do for p_n(t), as the start is open. The second index is the time.
        "any_weight": q("weight", STATE) * (STATE**3 + STATE * OTHER**2 + 3) / number(3) ** STATE,
        "any_total": queue.over_states("#n", q("any_weight", n, OTHER)),
        "transient": q("any_weight", STATE, OTHER) / q("any_total", 0, OTHER),
        "transient_slope": joined("add", [q("transient", m, OTHER) * q("generator", m, STATE) for m in neighbours]),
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


def any_rates(seed: int) -> tuple[list[int], list[int]]:
    """Birth and death rates from state 0 on; the last of each holds for all later states."""
    draw = random.Random(seed)
    length = min(2 + 2 * seed, 12)
    births, deaths = ([draw.randint(1, min(2 + 2 * seed, 9)) for _ in range(length)] for _ in "ab")
    return [*births, 1 + seed % 2], [0, *deaths[1:], 3 + seed % 3]
