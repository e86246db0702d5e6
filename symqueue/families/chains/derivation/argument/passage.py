"""Mean passage and absorption times, by first-step analysis."""

from dataclasses import replace

from sympy import Expr, S

from symqueue.algebra.elimination.exact import first_step_equations
from symqueue.derivation.first_step import first_step_equation
from symqueue.derivation.steps import Step, equation
from symqueue.families.chains.derivation.argument.measures import clauses, left_out
from symqueue.families.chains.derivation.argument.regions import regions
from symqueue.families.chains.derivation.argument.results import Answers
from symqueue.families.chains.derivation.argument.substitution import System, substitution
from symqueue.families.chains.questions import Time
from symqueue.notation.names import quantity

_NAMED_STATES = 6


def passage_step(results: Answers, name: str, time: Time, first: bool) -> Step:
    """The argument for one passage. Only the `first` in a document explains the method."""
    board, result = results.board, results[name]
    space, most, field = board.space, board.allowance.equations, board.exact.field
    letter = results.questions.mean_letter(name)

    def mean(state: int) -> Expr:
        return S.Zero if state in time.goal else quantity(letter, *board.solver.indices(state))

    by_region = len(time.states) > most and bool(board.chain.rules)
    if by_region:
        found = regions(space, time.states, board.allowance.regions, entering=False)
        equations = [
            first_step_equation(
                quantity(letter, *region.state),
                [(rate, quantity(letter, *target)) for rate, target in region.leaving],
                condition=region.condition,
            )
            for region in found
        ]
        covered = sum(region.size for region in found)
    else:
        equations = [
            first_step_equation(mean(state), [(rate, mean(target)) for target, rate in space.rates[state].items()])
            for state in time.states[:most]
        ]
        covered = len(equations)
    equations = [
        replace(line, label=f"passage-{results.questions.own.index(name)}-{place}")
        for place, line in enumerate(equations)
    ]
    way = None
    if 1 < len(time.states) <= most:
        rows = first_step_equations(board.exact.in_field(time.rates), field, field.one)
        system = System(field, rows, equations, [*map(mean, time.states), S.One])
        way = substitution(system, len(time.states), [0], board.allowance)
    until = time.passage.until
    start = [mean(time.start)] if time.states else []
    facts = {
        "left": result.left,
        "start": board.mention(time.start),
        "until": clauses(until, board.chain.symbols) if board.chain.rules and until is not None else (),
        "absorption": until is None,
        "goal": tuple(map(board.mention, sorted(time.goal))) if len(time.goal) <= _NAMED_STATES else (),
        "goals": len(time.goal),
        "mean": quantity(letter, *board.any_index),
        "state": board.any_state,
        "first": first,
        "count": len(time.states),
        "by_region": by_region,
        "unlisted": len(time.states) - covered,
        "result": equation(result.left, *start, *result.links),
        "parts": result.parts,
        "left_out": left_out(results, [name]),
    }
    return Step("chain_passage", tuple(equations), facts, (way,) if way else (), name=name)
