"""A worded document, before any format is chosen. Its mathematics is LaTeX."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Maths:
    latex: str


@dataclass(frozen=True)
class Emphasis:
    spans: "Spans"


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Number:
    """The number of an equation; in running text, a reference to it."""

    key: str
    count: int


Span = str | Maths | Emphasis | Code | Number
Spans = tuple[Span, ...]


@dataclass(frozen=True)
class Heading:
    level: int  # 0 for one of several models in a document
    spans: Spans


@dataclass(frozen=True)
class Paragraph:
    spans: Spans
    continues: bool = False  # it goes on with the sentence of the display before it


@dataclass(frozen=True)
class Items:
    items: tuple[Spans, ...]


@dataclass(frozen=True)
class Legend:
    entries: tuple[tuple[Spans, Spans], ...]  # a symbol and its meaning


@dataclass(frozen=True)
class Move:
    """One link of a chain. In a handout `right` is None, and the student fills it in."""

    sign: str
    right: str | None
    reason: Spans = ()


@dataclass(frozen=True)
class Statement:
    """One equation or chain of a display."""

    left: str
    moves: tuple[Move, ...]
    condition: str = ""
    end: str = ""
    number: Number | None = None
    boxed: bool = False


@dataclass(frozen=True)
class Display:
    statements: tuple[Statement, ...]
    answer: bool = False  # the solution to a blank of the handout
    packed: bool = False  # short equations share a row, as on a sheet


@dataclass(frozen=True)
class Diagram:
    """States at their places, with y pointing up. A state with no label stands for those left out."""

    states: tuple[tuple[str | None, float, float], ...]
    arrows: tuple[tuple[int, int, str], ...]
    cut: int | None = None
    in_a_row: bool = False


@dataclass(frozen=True)
class StationPicture:
    """The picture of a queue. Among its places and servers, False stands for those left out."""

    arrival_rate: str
    service_rate: str
    places: tuple[bool, ...]  # from the back of the queue, which is open if it begins with False
    servers: tuple[bool, ...]
    places_name: Spans = ()
    servers_name: Spans = ()
    lost: Spans = ()  # the label of the way out before the waiting room, if there is one
    abandoning: Spans = ()  # and of the way out of it


@dataclass(frozen=True)
class Matrix:
    name: str
    states: tuple[str, ...]  # along the top
    sides: tuple[str, ...]  # down the side
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Grid:
    """A table."""

    header: tuple[Spans, ...]
    rows: tuple[tuple[Spans, ...], ...]


@dataclass(frozen=True)
class Curve:
    name: Spans
    points: tuple[tuple[float, float | None], ...]  # None where there is no value to draw
    marked: bool = True


@dataclass(frozen=True)
class Plot:
    """Curves or bars, with the same numbers as a table for the formats that cannot draw."""

    across: Spans
    up: Spans
    curves: tuple[Curve, ...]
    table: Grid | None = None  # None if the document shows it anyway
    bars: bool = False
    unstable: tuple[float, ...] = ()
    unstable_name: Spans = ()
    categories: tuple[str, ...] = ()  # the labels at 0, 1, 2, ... across, if they are not numbers
    linear: bool = False  # even if its values span many powers of ten
    boundary: float | None = None  # of stability, drawn as a dashed line
    unbounded: bool = False  # the curve leaves through the top, on its way up the boundary


@dataclass(frozen=True)
class Space:
    """Room in a handout for a figure."""

    ems: float


@dataclass(frozen=True)
class ModelNote:
    """The comment that tells `symqueue check` which model the text after it is about."""

    source: str


Block = (
    Heading | Paragraph | Items | Legend | Display | StationPicture | Diagram | Matrix | Grid | Plot | Space | ModelNote
)


@dataclass(frozen=True)
class Page:
    """All that a format is given."""

    title: Spans
    blocks: tuple[Block, ...]
    name: str  # a few ASCII letters, with which its labels begin
    fingerprint: str  # of what was asked for; it keeps the labels of fragments apart
    titled: bool = False  # the user chose the title, so a fragment shows it too
    course: str = ""
    author: str = ""
    paper: str = "a4"
    columns: int = 0  # of a sheet
    closing: tuple[Block, ...] = ()  # of a sheet: set across the page, below the columns

    @property
    def top_level(self) -> int:
        """The level of the main headings."""
        return 0 if any(isinstance(block, Heading) and block.level == 0 for block in self.blocks) else 1


def sections(blocks: tuple[Block, ...]) -> list[list[Block]]:
    """The blocks, cut before each main heading."""
    cut: list[list[Block]] = [[]]
    for block in blocks:
        if isinstance(block, Heading) and block.level <= 1 and cut[-1]:
            cut.append([])
        cut[-1].append(block)
    return cut
