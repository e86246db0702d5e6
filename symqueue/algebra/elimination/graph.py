"""Which states lead to which. A graph is a sequence that gives, for each state, the states it has an arrow to."""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")
Graph = Sequence[Collection[int]]


def search(graph: Graph, starts: Iterable[int], avoid: Container[int] = ()) -> dict[int, int | None]:
    """The states reached without entering `avoid`, nearest first, each with the state it was reached from."""
    parents: dict[int, int | None] = dict.fromkeys(starts)
    queue = list(parents)
    for state in queue:
        for target in graph[state]:
            if target not in parents and target not in avoid:
                parents[target] = state
                queue.append(target)
    return parents


def reverse(graph: Graph) -> list[list[int]]:
    """The same arrows, turned round."""
    sources: list[list[int]] = [[] for _ in graph]
    for state, targets in enumerate(graph):
        for target in targets:
            sources[target].append(state)
    return sources


def restricted(rates: Sequence[Mapping[int, T]], states: Sequence[int]) -> list[dict[int, T]]:
    """The rates within a closed class, whose states now go by their places in it."""
    places = {state: place for place, state in enumerate(states)}
    return [{places[target]: rate for target, rate in rates[state].items()} for state in states]


def closed_classes(graph: Graph) -> list[list[int]]:
    """The sets of states that all lead to each other and to no other state, in order."""
    # Kosaraju: in a depth-first search of the reversed graph, the last state to finish lies in a closed class.
    backward = reverse(graph)
    classes = []
    settled: set[int] = set()
    for state in reversed(_finishing_order(backward)):
        if state not in settled:
            classes.append(sorted(search(graph, [state])))
            settled.update(search(backward, [state], avoid=settled))
    return sorted(classes)


def _finishing_order(graph: Graph) -> list[int]:
    order = []
    seen: set[int] = set()
    stack = [(-1, iter(range(len(graph))))]
    while stack:
        state, targets = stack[-1]
        target = next((target for target in targets if target not in seen), None)
        if target is None:
            order.append(state)
            stack.pop()
        else:
            seen.add(target)
            stack.append((target, iter(graph[target])))
    return order[:-1]
