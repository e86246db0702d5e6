"""Stationary weights and mean passage times as balls, by state reduction (Grassmann, Taksar and Heyman).

Taking a state out and sending its arrivals on to where they go next only adds, multiplies and divides positive
numbers. Nothing cancels, so a probability of 1e-600 has as many right digits as one of 0.5.
The working precision is FLINT's, which the caller sets.
"""

from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from flint import arb

from symqueue import limits
from symqueue.algebra.elimination.graph import Graph, reverse
from symqueue.algebra.elimination.polynomials import TooLarge
from symqueue.algebra.elimination.progress import tracked

Rates = Sequence[Mapping[int, arb]]


def stationary_weights(rates: Rates) -> list[arb]:
    """A solution of pQ = 0 for an irreducible chain."""
    weights = [arb(1)] * len(rates)
    for state, arrivals, departure in reversed(list(_reduce(rates, keep={0}))):
        weights[state] = sum(weights[source] * rate for source, rate in arrivals.items()) / departure
    return weights


def passage_time(rates: Rates, start: int) -> arb:
    """The mean time from the start to the goal, which is state `len(rates)` and which every state leads to."""
    goal = len(rates)
    rows = [*rates, {}]
    # The first-step equation of state i is (its rate out) m_i = constants[i] + sum of (rate to j) m_j.
    constants = [arb(1)] * goal
    for state, arrivals, departure in _reduce(rows, keep={start, goal}, then=[start]):
        stay = constants[state] / departure
        for source, rate in arrivals.items():
            constants[source] += rate * stay
    return stay


def _reduce(rates: Rates, keep: set[int], then: Sequence[int] = ()) -> Iterator[tuple[int, dict[int, arb], arb]]:
    """Take out all states but `keep`, and then some of those. Yields each with its rates in and its total rate out."""
    rows = [dict(row) for row in rates]
    sources = [set(column) for column in reverse(rows)]
    for state in tracked([*_order(rows, keep), *then], "Eliminating"):
        row, rows[state] = rows[state], {}
        departure = sum(row.values())
        shares = [(target, rate / departure) for target, rate in row.items()]
        arrivals = {source: rows[source].pop(state) for source in sources[state]}
        for source, rate in arrivals.items():
            onward = rows[source]
            for target, share in shares:
                onward[target] = onward[target] + rate * share if target in onward else rate * share
            onward.pop(source, None)
        _bypass(sources, state, list(row))
        yield state, arrivals, departure


def _order(graph: Graph, keep: set[int]) -> list[int]:
    """Fewest neighbours first. The order is found on the bare graph, so too much work is refused before it is begun."""
    neighbours = [{*targets, *sources} for targets, sources in zip(graph, reverse(graph), strict=True)]
    left = set(range(len(graph))) - keep
    heap = [(len(neighbours[state]), state) for state in left]
    heapify(heap)
    order, updates = [], 0
    while left:
        degree, state = heappop(heap)
        if state not in left or degree != len(neighbours[state]):
            continue
        updates += degree**2
        # Its neighbours are now all linked to each other, and that much work is still to come.
        if updates + degree**3 // 3 > limits.ELIMINATION_UPDATES:
            raise TooLarge(f"the elimination would pass the limit of {limits.ELIMINATION_UPDATES:,} steps")
        left.remove(state)
        order.append(state)
        around = list(neighbours[state])
        _bypass(neighbours, state, around)
        for neighbour in left.intersection(around):
            heappush(heap, (len(neighbours[neighbour]), neighbour))
    return order


def _bypass(links: list[set[int]], state: int, neighbours: list[int]) -> None:
    """Hand the links of a state to the neighbours that were linked through it."""
    for neighbour in neighbours:
        links[neighbour] |= links[state]
        links[neighbour] -= {state, neighbour}
    links[state] = set()
