"""Derivations as documents: of one model, or of several in a row."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from symqueue.derivation.solver import DETAILS
from symqueue.derivation.steps import Step
from symqueue.documents.document import Cover, Document, choice, names
from symqueue.documents.ranges import is_whole, split_ranges
from symqueue.errors import InputError, unknown
from symqueue.families.registry import ModelLike, load_model, solver_for
from symqueue.isolation import isolated
from symqueue.models.model import Model
from symqueue.models.tables import model_file
from symqueue.notation.names import Notation, read_notation
from symqueue.render.blocks import Block, Heading, ModelNote, Spans
from symqueue.render.escaping import clean
from symqueue.render.markup import BlockReader
from symqueue.render.templates import Templates
from symqueue.render.wording import Wording

NotationLike = Mapping[str, str] | str | Path | None


@isolated
def derive(
    model: ModelLike,
    values: Mapping[Any, Any] | None = None,
    *,
    measures: str | Sequence[str] = (),
    method: str | None = None,
    detail: str = "main",
    notation: NotationLike = None,
    plots: str | Sequence[str] = (),
    blanks: str | Sequence[str] = (),
    solution: bool = False,
    title: str | None = None,
    course: str | None = None,
    author: str | None = None,
    paper: str = "a4",
    templates: str | Path | None = None,
) -> Document:
    """The derivation of a model's formulas, with a worked example if values are given.

    A value may be a range such as "10..20", which adds a table and a plot. `plots` names measures to draw; `p_n` gives
    a bar chart. `blanks` names the steps that a handout leaves to the student, and `solution` fills them in.
    """
    section = Section(load_model(model), values or {}, names(measures), method, detail, names(plots), names(blanks))
    if not isinstance(solution, bool):
        raise InputError(f"solution={solution!r} should be True or False.")
    if solution and not blanks:
        raise InputError("A solution fills in the blanks of a handout, and none is named. Add one, as in --blank p_0.")
    cover = Cover(title, course, author, paper, templates)
    return compose([section], cover, read_notation(notation), solution, input_files([model], notation))


@dataclass(frozen=True)
class Section:
    """What is asked of one model."""

    model: Model
    values: Mapping[Any, Any] = field(default_factory=dict)
    measures: tuple[str, ...] = ()
    method: str | None = None
    detail: str = "main"
    plots: tuple[str, ...] = ()
    blanks: tuple[str, ...] = ()
    title: str = ""
    place: str = ""  # in a build file


def compose(
    sections: Sequence[Section], cover: Cover, notation: Notation, solution: bool, inputs: Iterable[Path]
) -> Document:
    """The document of the sections, with their equations numbered through."""
    templates = cover.load_templates()
    blocks: list[Block] = []
    titles, count = [], 0
    for number, section in enumerate(sections, 1):
        with placed(section.place):
            title, body, count = _section(section, templates, notation, solution, count, f"{number}:" * (number > 1))
        titles.append(title)
        blocks += [*[Heading(0, title)] * (len(sections) > 1), ModelNote(section.model.source), *body]
    reading = BlockReader(Wording(templates, notation))
    usual = titles[0] if len(titles) == 1 else reading.phrase("document", "title")
    request = [(s.model.source, s.values, s.measures, s.method, s.detail, s.blanks, solution) for s in sections]
    page = cover.page(usual, blocks, sections[0].model.name, (request, sorted(map(str, vars(notation).items()))))
    if solution:
        page = replace(page, title=(*page.title, " ", *reading.phrase("document", "solution")))
    return Document(page, templates, inputs)


def input_files(models: Iterable[ModelLike], notation: object, folder: Path | None = None) -> list[Path]:
    """The files that models and a notation are read from."""
    specs = [*models, notation] if isinstance(notation, str | Path) else models
    return [path for spec in specs if (path := model_file(spec, folder))]


def model_title(model: Model, wording: Wording) -> str:
    """The model's name as a heading: a Kendall string is a queue, and any other name is the user's own."""
    name, phrase = clean(model.name), model.description.title
    return wording.say("document", phrase, name=name) if phrase else wording.text(name)


def _section(
    section: Section, templates: Templates, notation: Notation, solution: bool, count: int, prefix: str
) -> tuple[Spans, tuple[Block, ...], int]:
    """The title and blocks of a section, and the number of its last equation."""
    fixed, ranges = split_ranges(section.model, section.values)
    solver = solver_for(section.model, fixed, notation)
    wording = Wording(templates, solver.notation)
    charts = ""
    if ranges or section.plots:
        from symqueue.documents.charts import Charts

        charts = Charts(solver, fixed, wording).text(ranges, section.measures, section.plots)
    if ranges:
        # The table takes the place of the worked example. A chain has no states until its bounds have values, though.
        firsts = fixed | {name: points[0] for name, points in ranges.items()}
        counts = {name: value for name, value in firsts.items() if is_whole(section.model, str(name))}
        solver = solver.at(counts if section.model.description.lists_states else {})
    steps = solver.steps(section.measures, section.method, choice("detail", section.detail, DETAILS))
    reading = BlockReader(wording, count, prefix, _blanks(section.blanks, steps), solution)
    blocks = reading.blocks(wording.text(steps) + charts)
    title = (clean(section.title),) if section.title else reading.spans(model_title(section.model, wording))
    return title, blocks, reading.count


def _blanks(asked: Sequence[str], steps: Sequence[Step]) -> set[str]:
    known = dict.fromkeys(part.name for step in steps for part in step.walk() if isinstance(part, Step) and part.name)
    chosen = set()
    for word in asked:
        alike = [name for name in known if name.lower().replace("_", "") == word.strip().lower().replace("_", "")]
        if not alike:
            raise unknown("step to leave blank", word, known)
        chosen.add(word if word in alike else alike[0])
    return chosen


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Add the place in a build file to the message of bad input."""
    try:
        yield
    except InputError as error:
        if not place or str(error).startswith(place):
            raise
        raise type(error)(f"{place}: {error}") from None
