"""Formula sheets. Every formula on one comes from a solver."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from markupsafe import Markup
from sympy import Basic, hyper

from symqueue import limits
from symqueue.derivation.givens import given_equations
from symqueue.derivation.solver import Formulas, Solver
from symqueue.derivation.steps import Equation, because
from symqueue.documents.derivation import NotationLike, input_files
from symqueue.documents.document import Cover, Document, choice, names
from symqueue.errors import InputError, quoted
from symqueue.families.registry import ModelLike, load_model, solver_for, standard_models
from symqueue.isolation import isolated
from symqueue.models.model import Model
from symqueue.models.values import find_symbol
from symqueue.notation.names import Notation, quantity, read_notation
from symqueue.render.blocks import Block, Grid, Maths, ModelNote, Spans
from symqueue.render.equations import inline_latex
from symqueue.render.escaping import clean
from symqueue.render.markup import BlockReader
from symqueue.render.maths.breaking import stroked
from symqueue.render.templates import Templates
from symqueue.render.wording import Listed, Wording

LAYOUTS = ("columns", "table")
_ROLES = ("arrival_rate", "service_rate", "abandonment_rate", "deviation", "servers", "sources", "capacity")
_IN_LITTLES_LAW = ("lambda_eff", "L", "L_q", "W", "W_q")
_COLUMNS = ("1", "2", "3")


@isolated
def sheet(
    models: ModelLike | Sequence[ModelLike] = (),
    values: Mapping[Any, Any] | None = None,
    *,
    measures: str | Sequence[str] = (),
    notation: NotationLike = None,
    layout: str = "columns",
    columns: int = 2,
    title: str | None = None,
    course: str | None = None,
    author: str | None = None,
    paper: str = "a4",
    templates: str | Path | None = None,
) -> Document:
    """The formula sheet of the models, or of the standard queues. A value or a measure goes to each model that has it.

    The layout `columns` gives each model a box; `table` sets the models side by side.
    """
    specs: list[Any] = list(models) if isinstance(models, list | tuple) else [models]
    if len(specs) > limits.DOCUMENT_SECTIONS:
        raise InputError(f"A sheet has a limit of {limits.DOCUMENT_SECTIONS} models. Make several.")
    cover, inputs = Cover(title, course, author, paper, templates), input_files(specs, notation)
    return compose_sheet(
        list(map(load_model, specs)),
        values or {},
        names(measures),
        layout,
        columns,
        cover,
        read_notation(notation),
        inputs,
    )


def compose_sheet(
    models: Sequence[Model],
    values: Mapping[Any, Any],
    measures: Sequence[str],
    layout: str,
    columns: object,
    cover: Cover,
    notation: Notation,
    inputs: Iterable[Path],
) -> Document:
    """The sheet of models that are loaded already."""
    side_by_side = choice("layout", layout, LAYOUTS) == "table"
    count = int(choice("number of columns", columns, _COLUMNS))
    templates = cover.load_templates()
    solvers = _solvers(models, values, notation)
    if side_by_side and not measures:  # a row is filled in for every model that can
        measures = list(dict.fromkeys(name for solver in solvers for name in solver.measures()))
    entries = _entries(solvers, measures, templates, keep_all=bool(models))
    wording = Wording(templates, notation)
    reading = BlockReader(wording)
    blocks = reading.blocks(_legend(entries, wording))
    closing: tuple[Block, ...] = ()
    if side_by_side:
        closing = reading.blocks(wording.part("parts/sheet_table.j2", table=_comparison(entries, reading)))
        closing += tuple(block for entry in entries for block in entry.worded("parts/sheet_rates.j2"))
    else:
        blocks += tuple(block for entry in entries for block in entry.worded("parts/sheet_model.j2"))
    request = ([entry.solver.model.source for entry in entries], values, measures, layout)
    page = cover.page(reading.phrase("sheet", "title"), blocks, "sheet", request)
    return Document(replace(page, columns=2 if side_by_side else count, closing=closing), templates, inputs)


@dataclass(frozen=True)
class _Entry:
    """One model's part of a sheet."""

    solver: Solver
    formulas: Formulas
    wording: Wording

    def worded(self, template: str) -> tuple[Block, ...]:
        formulas, model = self.formulas, self.solver.model
        results = tuple(_named(result, formulas.known_as.get(name)) for name, result in formulas.results.items())
        facts = (
            vars(formulas) | _description(model) | {"results": results, "given": given_equations(self.solver.values)}
        )
        return BlockReader(self.wording).blocks(self.wording.part(template, **facts))

    def maths(self, formulas: Iterable[Basic | Equation | None], small: bool = False) -> Spans:
        texts = [inline_latex(formula, self.solver.notation) for formula in formulas if formula is not None]
        text = r",\ ".join(map(stroked, texts) if small else texts)
        return (Maths(text),) if text else ()


def _solvers(models: Sequence[Model], values: Mapping[Any, Any], notation: Notation) -> list[Solver]:
    chosen = {model.source: model for model in models or map(load_model, standard_models())}.values()
    parameters = [symbol for model in chosen for symbol in model.parameters]
    named = {find_symbol(name, parameters).name: value for name, value in values.items()}
    return [
        solver_for(model, {each.name: named[each.name] for each in model.parameters if each.name in named}, notation)
        for model in chosen
    ]


def _entries(solvers: Sequence[Solver], measures: Sequence[str], templates: Templates, keep_all: bool) -> list[_Entry]:
    """The formulas of each model. One with none of the measures is left out, unless the user named it."""
    shown: list[list[str]] = [[] if measures else list(solver.measures()) for solver in solvers]
    for measure in measures:
        refusals = []
        for solver, own in zip(solvers, shown, strict=True):
            try:
                own += solver.measures([measure])
            except InputError as error:
                refusals.append(error)
        if len(refusals) == len(solvers):
            raise InputError(f"No model on the sheet has {quoted(measure)}: {refusals[0]}")
    return [
        _Entry(solver, solver.formulas(own) if own else Formulas({}), Wording(templates, solver.notation))
        for solver, own in zip(solvers, shown, strict=True)
        if own or keep_all
    ]


def _named(result: Equation, key: str | None) -> Equation:
    """The result with no number, and with its usual name if it has one."""
    link = replace(result.links[-1], reason=because("known_as", key=key) if key else None)
    return replace(result, links=(link,), label="")


def _description(model: Model) -> dict[str, Any]:
    """The facts from which a template says what kind of model this is."""
    described = model.description
    facts = {key: getattr(described, key) for key in ("kind", "servers", "capacity", "sources", "deviation")}
    facts["impatient"] = described.abandonment_rate is not None
    return {**facts, "name": clean(model.name), "note": ModelNote(model.source)}


def _legend(entries: Sequence[_Entry], wording: Wording) -> Markup:
    queues = [entry for entry in entries if entry.solver.model.description.is_queue]
    if not queues:
        return Markup()
    roles: dict[str, dict[Basic, None]] = {role: {} for role in _ROLES}
    for entry in queues:
        # A letter in two places, as in M/M/c/c, is explained by the first of them.
        letters = {getattr(entry.solver.model.description, role): role for role in reversed(_ROLES)}
        for letter, role in letters.items():
            if letter is not None and letter.is_Symbol:
                roles[role][letter] = None
    finite = any(entry.solver.model.description.sources for entry in queues)
    meanings: list[tuple[Any, Markup]] = [
        (Listed(tuple(letters), "or"), wording.say("parameters", role, finite=finite))
        for role, letters in roles.items()
        if letters
    ]
    for name in dict.fromkeys([*_lefts(queues), *_IN_LITTLES_LAW]):
        meanings.append(_meaning(name, queues, wording))
    if any(result.right.has(hyper) for entry in queues for result in entry.formulas.results.values()):
        meanings.append((Markup("${}_pF_q$"), wording.say("parameters", "hypergeometric")))
    return wording.part("parts/sheet_legend.j2", meanings=meanings, note=ModelNote(queues[0].solver.model.source))


def _meaning(name: str, entries: Sequence[_Entry], wording: Wording) -> tuple[Listed, Markup]:
    """A measure in each way that the sheet writes it, and what it is. A model with N sources has E[X] for E[N]."""
    stating = [entry for entry in entries if name in entry.formulas.results]
    lefts = [(entry.formulas.results[name].left, entry.solver.notation) for entry in stating]
    if name in _IN_LITTLES_LAW:
        lefts.insert(0, (quantity(name), wording.notation))
    spellings = dict.fromkeys(Markup(f"${inline_latex(left, notation)}$") for left, notation in lefts)
    if name == "p_n":
        return Listed(tuple(spellings), "or"), wording.say("parameters", "state", state=lefts[0][0].args[0])
    return Listed(tuple(spellings), "or"), wording.say("measures", name)


def _comparison(entries: Sequence[_Entry], reading: BlockReader) -> Grid:
    """A column for each model, and a row for each measure that any of them has."""

    def label(key: str) -> Spans:
        return reading.phrase("sheet", key)

    def cell(entry: _Entry, name: str, left: Spans) -> Spans:
        result = entry.formulas.results.get(name)
        if result is None:
            return ()
        # A model may have to write a measure in another letter than its row does.
        if entry.maths([result.left]) != left:
            return entry.maths([result])
        return entry.maths([result.right, result.condition])

    rows = [
        (label("where"), *(entry.maths(entry.formulas.definitions, small=True) for entry in entries)),
        (label("stable"), *(entry.maths([entry.formulas.stability]) or label("always") for entry in entries)),
        (label("given"), *(entry.maths(given_equations(entry.solver.values)) for entry in entries)),
        (label("provided"), *(entry.maths(entry.formulas.constraints) for entry in entries)),
    ]
    rows += [(left, *(cell(entry, name, left) for entry in entries)) for name, left in _lefts(entries).items()]
    header = ((), *((clean(entry.solver.model.name),) for entry in entries))
    return Grid(header, tuple(row for row in rows if any(row[1:])))


def _lefts(entries: Sequence[_Entry]) -> dict[str, Spans]:
    """Every measure on the sheet as it is written, each after those that it follows in some model."""
    order: list[str] = []
    lefts: dict[str, Spans] = {}
    for entry in entries:
        place = 0
        for name, result in entry.formulas.results.items():
            if name not in lefts:
                order.insert(place, name)
                lefts[name] = entry.maths([result.left])
            place = max(place, order.index(name) + 1)
    return {name: lefts[name] for name in order}
