"""The order in which a person solves sparse equations: keep a few unknowns, and read the others off one by one.

An equation with a single new unknown gives that unknown in terms of the kept ones, and the only division is by one
of its own coefficients. What is left is a small system in the kept unknowns: 6 for a grid of 144 states.
"""

from collections import Counter, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass

_CANDIDATES = 48  # unknowns tried each time another must be kept


@dataclass(frozen=True)
class Tearing:
    kept: list[int]
    pivots: list[tuple[int, int]]  # (equation, the unknown it gives), in order
    spare: list[int]  # the equations left over, which tie the kept unknowns together


def tear(equations: Sequence[Collection[int]], first: Sequence[int]) -> Tearing:
    """Plan the solution of equations, given as the unknowns in each, starting by keeping the unknowns `first`."""
    planner = _Planner(equations)
    for unknown in first:
        planner.keep(unknown)
    while any(planner.missing):
        planner.keep(max(planner.candidates(), key=planner.gain))
    used = {equation for equation, _ in planner.pivots}
    return Tearing(planner.kept, planner.pivots, [index for index in range(len(equations)) if index not in used])


class _Planner:
    def __init__(self, equations: Sequence[Collection[int]]) -> None:
        self.missing = [set(equation) for equation in equations]
        self.uses: dict[int, list[int]] = {}
        for index, equation in enumerate(equations):
            for unknown in equation:
                self.uses.setdefault(unknown, []).append(index)
        self.known: set[int] = set()
        self.kept: list[int] = []
        self.pivots: list[tuple[int, int]] = []

    def keep(self, unknown: int) -> None:
        """Keep the unknown, and read off all that then follows."""
        if unknown in self.known:
            return
        self.kept.append(unknown)
        ready = deque(self._learn(unknown))
        while ready:
            index = ready.popleft()
            if self.missing[index]:
                (found,) = self.missing[index]
                self.pivots.append((index, found))
                ready.extend(self._learn(found))

    def _learn(self, unknown: int) -> list[int]:
        self.known.add(unknown)
        uses = self.uses.get(unknown, [])
        for index in uses:
            self.missing[index].discard(unknown)
        return [index for index in uses if len(self.missing[index]) == 1]

    def candidates(self) -> list[int]:
        """The unknowns of the equations that lack the fewest."""
        fewest = min(len(missing) for missing in self.missing if missing)
        unknowns = {unknown for missing in self.missing if len(missing) == fewest for unknown in missing}
        return sorted(unknowns)[:_CANDIDATES]

    def gain(self, unknown: int) -> int:
        """How many unknowns would follow from keeping this one."""
        queue, found = [unknown], {unknown}
        supplied: Counter[int] = Counter()
        for known in queue:
            for index in self.uses[known]:
                supplied[index] += 1
                if len(self.missing[index]) - supplied[index] == 1:
                    queue.extend(new := self.missing[index] - found)
                    found |= new
        return len(found)
