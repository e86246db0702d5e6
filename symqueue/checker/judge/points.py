"""The points at which a relation is tried. They depend on nothing but the relation, so verdicts repeat."""

import random
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product

from flint import fmpq

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.numbers import Diverges, Point, Undefined, Value
from symqueue.oracles.oracle import SEED, Oracle
from symqueue.oracles.tree import INDICES, INFINITY, Node, bare, free_letters, joined, variable

_COUNTS = frozenset("cmKNM")
_SIZES = (5, 6, 7, 9, 12)
_REALS = [
    fmpq(*pair)
    for pair in ((2, 1), (3, 1), (5, 1), (7, 1), (1, 2), (4, 3), (11, 2), (2, 5), (9, 4), (7, 3), (13, 4), (6, 7))
]
_FRACTIONS = [fmpq(*pair) for pair in ((1, 2), (1, 3), (2, 3), (1, 4), (2, 5), (3, 7), (5, 7), (1, 9), (3, 5), (4, 11))]
_SCALES = [fmpq(10) ** power for power in (0, 1, -1, 2, -2, 3, -3)]
_SOLVED_FIRST = ("sigma", "theta", "lambda", "mu")
_LEAST_POINTS, _TRIES = 20, 14


def whole_letters(tree: Node) -> set[str]:
    """The letters that count something, by their use or by custom."""
    found = free_letters(tree) & (INDICES | _COUNTS)
    for node in tree.walk():
        if node.kind in ("sum", "product"):
            counted = node.args[1:]
        elif node.kind == "quantity" or (node.kind == "function" and node.text in ("factorial", "binomial")):
            counted = node.args[: 1 if node.text.startswith("transient") else 2]
        else:
            continue
        found |= {letter for part in counted if not part.has("function", "div") for letter in free_letters(part)}
    return found & free_letters(tree)


class Sampler:
    """Values for the letters of a relation that meet its equality conditions; the others are left to the caller."""

    def __init__(self, oracle: Oracle | None, claim: Node, conditions: tuple[Node, ...]) -> None:
        everything = joined("and", [claim, *conditions])
        letters = free_letters(everything)
        parameters = set(oracle.parameters) if oracle else set()
        self.oracle = oracle if everything.has("quantity") or letters & parameters else None
        if self.oracle:
            letters |= parameters
        is_seeded = claim.has("unknown") or (
            self.oracle is not None and self.oracle.is_general and claim.has("quantity")
        )
        whole = (whole_letters(everything) - parameters) | (set(oracle.integers) & letters if oracle else set())
        # A letter that sets a rate, as k does in σ² = 1/(kμ²), is drawn with the rates.
        rates = parameters - whole
        shaping = {
            letter
            for part in conditions
            if part.text == "=" and free_letters(part) & rates
            for letter in free_letters(part)
        }
        self.counts = sorted(whole & (parameters | shaping | _COUNTS - {"m"}))
        self.indices = sorted(whole - set(self.counts))
        self.reals = sorted(letters - whole)
        self.seeds = [SEED] * is_seeded
        is_endless = any(node.kind == "sum" and bare(node.args[2]) == INFINITY for node in claim.walk())
        # A power series is about small arguments, unless the conditions say otherwise.
        self._fractions = {
            letter for letter in self.reals if is_endless or letter in ("rho", "p", "q", "z", "t")
        } - parameters
        marks = (int(node.text) for node in everything.walk() if node.kind == "number" and node.text.isdecimal())
        self._marks = sorted({mark for mark in marks if 5 < mark < 5_000})[:3]
        self._equations = [
            part
            for part in conditions
            if part.kind == "relation" and part.text == "=" and not part.has("quantity", "unknown", "infinity")
        ]
        self.plan = self._plan(self._equations)
        self._constants: dict[str, Value] = {}  # the planned letters that are the same at all points
        self.free = [letter for letter in (*self.counts, *self.reals, *self.seeds) if letter not in self.plan]

    def _plan(self, equations: list[Node]) -> dict[str, Node]:
        """Which letter each equation fixes, in the order in which they can be worked out."""
        plan: dict[str, Node] = {}
        used: set[str] = set()
        waiting = list(equations)
        while waiting:
            equation = min(waiting, key=lambda one: len(free_letters(one) - set(plan)))
            waiting.remove(equation)
            unknowns = free_letters(equation) - set(plan) - used
            alone = [bare(side).text for side in equation.args if bare(side).kind == "variable"]
            ranked = [
                *(letter for letter in alone if letter in self.indices),
                *alone,
                *_SOLVED_FIRST,
                *self.reals,
                *self.indices,
                *self.counts,
            ]
            if letter := next((letter for letter in ranked if letter in unknowns), None):
                plan[letter] = equation
                used |= free_letters(equation)
        return plan

    def settings(self) -> Iterator[Iterator[Point]]:
        """Each shape of the model, with several choices of its rates, of which the caller takes the first that fits."""
        counts = [letter for letter in self.counts if letter in self.free]
        shapes = _shapes(len(counts), tuple(self._marks) if counts else ())
        for place in range(max(len(shapes), _LEAST_POINTS // (1 + bool(self.indices))) if self.free else 1):
            shape = dict(zip(counts, shapes[place % len(shapes)], strict=True))
            yield (
                shape | self._draw(place, attempt) for attempt in range(_TRIES if set(self.free) - set(counts) else 1)
            )
        oracle = self.oracle
        if oracle and oracle.arrival and oracle.service and {"lambda", "mu"} <= set(self.free):
            for place in (0, 1):
                point = dict(zip(counts, shapes[place % len(shapes)], strict=True)) | self._draw(place, 0)
                yield from (iter([special]) for special in oracle.special_points(point))

    def _draw(self, place: int, attempt: int) -> dict[str, Value]:
        point = {SEED: fmpq(place + attempt)} if self.seeds else {}
        for letter in self.reals:
            pool = _FRACTIONS if letter in self._fractions and attempt < _TRIES // 2 else _REALS
            pick = _pick(letter, place, attempt)
            # Beside a large or small given value, only numbers of its size give a steady state.
            scale = _SCALES[pick // 100 % len(_SCALES)] if self.plan and attempt > 1 else 1
            point[letter] = pool[pick % len(pool)] * scale
        return point

    def small_settings(self) -> Iterator[Point]:
        """Settings with the smallest numbers first, for a counterexample that can be checked by hand."""
        fractions = [*_FRACTIONS[:4], fmpq(2)]
        letters = self.free[:6]
        for ranks in islice(_by_total(len(letters)), 120):
            point = self._draw(0, 0) | dict.fromkeys(self.counts, fmpq(1))
            for letter, rank in zip(letters, ranks, strict=True):
                point[letter] = (
                    fractions[rank % len(fractions)] if letter in self._fractions else fmpq(rank + (letter != SEED))
                )
            yield point

    def solved(self, setting: Point, with_indices: bool) -> Point:
        """The point with the planned letters worked out, so far as they do or do not depend on the indices."""
        point = dict(setting)
        late = set(self.indices)
        for letter, equation in self.plan.items():
            if is_late := bool(free_letters(equation) & late):
                late.add(letter)
            if is_late == with_indices:
                point[letter] = (
                    self._constants[letter] if letter in self._constants else _solve(equation, letter, point)
                )
                if free_letters(equation) <= {letter, *self._constants}:
                    self._constants[letter] = point[letter]
                if letter not in self.reals and not numbers.is_whole(point[letter]):
                    raise Undefined
            elif is_late:
                point.setdefault(letter, fmpq(1))
        return point

    def with_indices(self, setting: Point, last_state: int | None) -> Iterator[Point]:
        """The setting with each choice of the indices: all small ones, and those around each count and mark."""
        letters = [letter for letter in self.indices if letter not in self.plan]
        ends = [int(setting[letter].p) for letter in self.counts] + self._marks + [last_state or 0]
        if self.oracle and self.oracle.servers.kind == "number":
            ends.append(int(self.oracle.servers.text))
        values = sorted({*range(5), 11, *(end + step for end in ends for step in (-1, 0, 1, 2, 4))} - {-1})
        choices = list(islice(product(values, repeat=len(letters)), 2_000))
        if len(choices) > 48:
            choices = sorted(random.Random(repr(sorted(setting.items()))).sample(choices, 48), key=sum)
        for choice in choices:
            try:
                yield self.solved({**setting, **dict(zip(letters, map(fmpq, choice), strict=True))}, with_indices=True)
            except (Undefined, Diverges):
                continue


@lru_cache(maxsize=4096)
def _pick(letter: str, place: int, attempt: int) -> int:
    return random.Random(f"{letter} {place} {attempt}").randrange(10**6)


@lru_cache(maxsize=64)
def _shapes(count: int, marks: tuple[int, ...]) -> list[tuple[fmpq, ...]]:
    """Every small choice of the counts, with larger ones mixed in early."""
    draw = random.Random(count)
    small = list(islice(product(range(1, 5 if count < 3 else 4), repeat=count), 40))
    large = [tuple(draw.choice((2, 3, 4, *_SIZES)) for _ in range(count)) for _ in range(8 * count if count > 1 else 0)]
    large += [
        (size,) * count for size in (*_SIZES[:: 1 if count == 1 else 3], *(mark + 1 for mark in marks if mark < 200))
    ]
    shapes = list(dict.fromkeys(small + large))
    draw.shuffle(shapes)
    return [tuple(map(fmpq, shape)) for shape in shapes]


def _by_total(count: int) -> Iterator[tuple[int, ...]]:
    ranks = product(range(8 if count < 4 else 4), repeat=count)
    return iter(sorted(ranks, key=lambda choice: (sum(choice), max(choice, default=0))))


def _solve(equation: Node, letter: str, point: Point) -> Value:
    """The value of the letter, where the equation is a ratio of linear functions of it or of its square."""
    evaluator = Evaluator()
    for side, other in (equation.args, equation.args[::-1]):
        if bare(side) == variable(letter) and letter not in free_letters(other):
            return evaluator.value(other, point)
    gap = equation.args[0] - equation.args[1]
    trials = [fmpq(101, 97), fmpq(211, 89), fmpq(307, 83)]
    u, v, w = (evaluator.value(gap, {**point, letter: trial}) for trial in trials)
    for degree in (1, 2):
        x, y, z = (trial**degree for trial in trials)
        # Such a function keeps cross ratios.
        share = numbers.reciprocal((w - v) * u * (z - x) - (w - u) * v * (z - y))
        root = numbers.power(((w - v) * u * (z - x) * y - (w - u) * v * (z - y) * x) * share, fmpq(1, degree))
        miss = evaluator.value(gap, {**point, letter: root})
        if not (miss > 0 or miss < 0):
            return root
    raise Undefined
