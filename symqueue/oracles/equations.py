"""The model that some balance equations make, whatever chain they come from."""

import random
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq, fmpq_mat

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.numbers import Point, Undefined, Value
from symqueue.oracles.oracle import Oracle, World
from symqueue.oracles.tree import INDICES, ONE, ZERO, Node, Undecided, free_letters, joined, variable

_LAST = 16  # the last state for which an equation in n is written out
_COUNTS = frozenset("cmsKNM")
_ANOTHER = "another p"

State = tuple[int, ...]


@dataclass(frozen=True)
class Balance:
    """A tree that is zero, in the quantities p, wherever its conditions hold."""

    gap: Node
    where: tuple[Node, ...]

    @cached_property
    def coefficients(self) -> dict[Node, Node]:
        return {state: coefficient(self.gap, state) for state in states_in(self.gap)}


@dataclass(frozen=True, kw_only=True)
class EquationOracle(Oracle):
    """p is any one solution of the equations. It adds up to 1 if they are known to speak of all the states."""

    equations: tuple[Balance, ...] = ()
    is_closed: bool = False

    @classmethod
    def empty(cls) -> "EquationOracle":
        return cls("the equations of the notes", "none", (), frozenset())

    def with_equation(self, equation: Balance) -> "EquationOracle":
        letters = {*self.parameters, *free_letters(joined("and", [equation.gap, *equation.where]))} - INDICES
        rates = {"arrival": variable("lambda"), "service": variable("mu")} if {"lambda", "mu"} <= letters else {}
        grown = replace(self, equations=(*self.equations, equation), is_closed=False, **rates)  # type: ignore[arg-type]
        return replace(grown, parameters=tuple(sorted(letters)), integers=frozenset(letters & _COUNTS))

    def closed(self) -> "EquationOracle":
        return replace(self, is_closed=not any(free_letters(one.gap) & INDICES for one in self.equations))

    @cached_property
    def measures(self) -> dict[str, Node]:
        return {"p": ZERO}  # which the world gives

    def world(self, values: Point) -> World:
        return _Solutions(self, values)


def states_in(tree: Node) -> list[Node]:
    return list(dict.fromkeys(node for node in tree.walk() if node.kind == "quantity"))


def is_linear(tree: Node) -> bool:
    """Whether no probability is multiplied by another, or stands in a power, a function or a denominator."""
    holders = [part for part in tree.args if part.has("quantity")]
    if tree.kind == "quantity" or not holders:
        return tree.kind != "quantity" or tree.text == "p"
    is_scaled = len(holders) == 1 and (tree.kind == "mul" or (tree.kind == "div" and holders[0] is tree.args[0]))
    return (is_scaled or tree.kind in ("add", "neg", "defined")) and all(map(is_linear, holders))


def coefficient(tree: Node, state: Node | None) -> Node:
    """The tree with 1 for that probability, and 0 for the others."""
    if tree.kind == "quantity":
        return ONE if tree == state else ZERO
    return tree.map(lambda part: coefficient(part, state))


def in_another_solution(tree: Node) -> Node:
    return Node("quantity", _ANOTHER, tree.args) if tree.kind == "quantity" else tree.map(in_another_solution)


class _Solutions:
    def __init__(self, oracle: EquationOracle, values: Point) -> None:
        self.oracle, self.values = oracle, values

    @property
    def is_stable(self) -> bool:
        return all(map(numbers.is_exact, self.values.values())) and bool(self._solutions)

    @property
    def last_state(self) -> int | None:
        return max(state[0] for state in self._solutions["p"]) if self.oracle.is_closed else None

    def quantity(self, name: str, indices: list[Value], asker: Evaluator) -> Value:
        if not all(map(numbers.is_exact, indices)):
            raise Undecided("cannot add up over all the states of the notes' own equations")
        state = tuple(map(numbers.whole, indices))
        if state in self._solutions[name]:
            return self._solutions[name][state]
        is_outside = self.oracle.is_closed or min(state) < 0 or max(state) > _LAST
        asker.edges |= {"reversed"} if is_outside else set()
        return fmpq(0) if is_outside else fmpq(random.Random(f"{name} {state}").randint(1, 999), 1000)

    @cached_property
    def _solutions(self) -> dict[str, dict[State, fmpq]]:
        """Two solutions, each a random mixture of a basis; none if the equations have no value or only p = 0."""
        try:
            rows = [row for equation in self.oracle.equations for row in self._rows(equation)]
        except (Undefined, Undecided):
            return {}
        states = sorted({state for row in rows for state in row})
        matrix = fmpq_mat(len(rows), len(states), [row.get(state, 0) for row in rows for state in states])
        reduced, rank = matrix.rref()
        pivots = [next(column for column in range(len(states)) if reduced[row, column] != 0) for row in range(rank)]
        found = {}
        for name in ("p", _ANOTHER) if rank < len(states) else ():
            draw = random.Random(name)
            free = {column: fmpq(draw.randint(1, 999)) for column in range(len(states)) if column not in pivots}
            solved = {pivot: -sum(reduced[row, at] * x for at, x in free.items()) for row, pivot in enumerate(pivots)}
            total = sum((free | solved).values()) if self.oracle.is_closed else fmpq(1000)
            if total == 0:
                return {}
            found[name] = {states[column]: value / total for column, value in (free | solved).items()}
        return found

    def _rows(self, equation: Balance) -> list[dict[State, fmpq]]:
        evaluator, rows = Evaluator(), []
        letters = sorted(free_letters(equation.gap) & INDICES)
        if len(letters) > 1:
            raise Undefined
        for point in [{**self.values, letters[0]: fmpq(n)} for n in range(_LAST + 1)] if letters else [self.values]:
            if not all(evaluator.holds(part, point) for part in equation.where if free_letters(part) <= point.keys()):
                continue
            states = {
                p: tuple(numbers.whole(evaluator.value(index, point)) for index in p.args)
                for p in equation.coefficients
            }
            if all(min(state) >= 0 for state in states.values()):
                row: dict[State, fmpq] = {}
                for p, state in states.items():
                    row[state] = row.get(state, 0) + evaluator.value(equation.coefficients[p], point)
                rows.append(row)
        if not all(numbers.is_exact(entry) for row in rows for entry in row.values()):
            raise Undefined
        return rows
