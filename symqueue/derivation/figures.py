"""What a step can show besides equations. A figure says what is drawn; render/ decides how."""

from dataclasses import dataclass

from sympy import Basic


@dataclass(frozen=True)
class Station:
    """The picture of a queue: arrivals, a waiting room and servers. A number that is unlimited is None."""

    servers: Basic | None
    places: Basic | None  # in which to wait
    arrival_rate: Basic
    service_rate: Basic  # of one server
    abandonment_rate: Basic | None = None  # of one who waits
    loses: bool = False  # whether an arrival may be turned away


@dataclass(frozen=True)
class Ladder:
    """The transition diagram of a birth-death process: states in a row, with `DOTS` for those left out."""

    states: tuple[Basic, ...]
    births: tuple[Basic | None, ...]  # births[i] leads from states[i] to states[i + 1]; None draws no arrow
    deaths: tuple[Basic | None, ...]  # deaths[i] leads back
    cut: int | None = None  # a dashed line after states[cut]


@dataclass(frozen=True)
class Graph:
    """The transition diagram of any chain. Neighbouring nodes are about one unit apart, and y points up."""

    nodes: tuple[tuple[Basic, float, float], ...]  # label, x, y
    arrows: tuple[tuple[int, int, Basic], ...]  # from, to, rate


@dataclass(frozen=True)
class BorderedMatrix:
    """A matrix with its states written along the borders. None is a blank entry, `DOTS` marks what is left out."""

    name: Basic
    states: tuple[Basic, ...]
    rows: tuple[tuple[Basic | None, ...], ...]


@dataclass(frozen=True)
class Table:
    """Rows of mathematics. A string in a cell is a key of the `labels` table in templates/words/."""

    header: tuple[Basic | str, ...]
    rows: tuple[tuple[Basic | str | None, ...], ...]


Figure = Station | Ladder | Graph | BorderedMatrix | Table
