"""A chain's derivation: all of it for a small chain; for a large one its structure, and what was left out."""

from symqueue.algebra.elimination.polynomials import TooLarge
from symqueue.derivation.solver import DETAILS, Formulas
from symqueue.derivation.steps import Equation, Step, equation
from symqueue.errors import InputError, unknown
from symqueue.families.chains.derivation.argument.balance import balance_step
from symqueue.families.chains.derivation.argument.board import FULL, MAIN, Board
from symqueue.families.chains.derivation.argument.measures import left_out, measure_step
from symqueue.families.chains.derivation.argument.passage import passage_step
from symqueue.families.chains.derivation.argument.results import Answers
from symqueue.families.chains.derivation.argument.setting import generator_step, given, model_step
from symqueue.families.chains.derivation.argument.summary import example_step, named_parts, summary_step
from symqueue.families.chains.derivation.solution import ChainSolution
from symqueue.families.chains.questions import Combination, Mean, Time
from symqueue.families.chains.states import missing_values

METHODS = ("generator", "cut")


def steps(solver: ChainSolution, names: tuple[str, ...], method: str | None, detail: str) -> tuple[Step, ...]:
    """The argument in symbols, and then the results at the given rates."""
    if method not in (None, *METHODS):
        raise unknown("method for a finite chain", str(method), METHODS)
    if detail not in DETAILS:
        raise unknown("detail", detail, DETAILS)
    allowance = FULL if detail == "full" else MAIN
    general = _in_symbols(solver, names)
    results = Answers(Board(general, allowance))
    if method == "cut" and not general.exact.reversible:
        raise InputError(
            f"{solver.model.name}: the method cut needs detailed balance, which this chain lacks. Use generator."
        )
    argument = [model_step(results.board)]
    if detail == "results":
        argument.append(summary_step(results, names))
    else:
        argument += _argument(results, results.with_earlier(names), shortcuts=method != "generator")
    if general is not solver:
        argument.append(example_step(results, Answers(results.board.sequel(solver)), names))
    return tuple(argument)


def formulas(solver: ChainSolution, names: tuple[str, ...]) -> Formulas:
    """The results for a sheet. A measure that takes more than a line in the parameters is given by its definition."""
    results = Answers(Board(solver, MAIN))
    stated, solved, omitted = {}, [], []
    for name in results.with_earlier(names):
        result, definition = results[name], results.definition(name)
        if result.links and not (result.parts and definition is not None):
            stated[name] = Equation(result.left, result.links[:1])
            solved.append(name)
        elif definition is not None:
            stated[name] = equation(result.left, definition)
        else:
            omitted.append(result.left)
    definitions = (*given(results.board), *named_parts(results, tuple(solved)))
    return Formulas(stated, definitions, constraints=solver.conditions(), omitted=tuple(omitted))


def _in_symbols(solver: ChainSolution, names: tuple[str, ...]) -> ChainSolution:
    """The chain with only the values that shape it, unless the others change it too, as a rate of zero does."""
    shaping = {symbol: solver.values[symbol] for symbol in missing_values(solver.model, {})}
    if len(shaping) == len(solver.values):
        return solver
    general = solver.at(shaping)
    try:
        general.measures(names)
        arrows = [[list(row) for row in each.space.rates] for each in (general, solver)]
        general.exact.in_field(general.space.rates)
    except (InputError, TooLarge):
        return solver
    return general if arrows[0] == arrows[1] else solver


def _argument(results: Answers, names: tuple[str, ...], shortcuts: bool) -> list[Step]:
    board, questions = results.board, {name: results.questions[name] for name in names}
    argument = [generator_step(board)]
    means = {name: question for name, question in questions.items() if isinstance(question, Mean)}
    if means:
        argument += [balance_step(board), *results.distribution.steps(shortcuts)]
        stated = len(board.space.recurrent) == 1 or results.distribution.weights is not None
        new = [name for name, mean in means.items() if mean.reward is not None or not stated]
        argument += _section(results, new, combined=False)
    times = [(name, question) for name, question in questions.items() if isinstance(question, Time)]
    argument += [passage_step(results, name, time, first=number == 0) for number, (name, time) in enumerate(times)]
    combined = [name for name, question in questions.items() if isinstance(question, Combination)]
    return argument + _section(results, combined, combined=True)


def _section(results: Answers, names: list[str], combined: bool) -> list[Step]:
    measures = tuple(measure_step(results, name) for name in names)
    facts = {"combined": combined, "left_out": left_out(results, names)}
    return [Step("chain_measures", facts=facts, substeps=measures)] if measures else []
