"""The chain itself: its states and rules, its diagram and its generator."""

from math import fsum

import sympy
from sympy import Basic, Expr

from symqueue.algebra.elimination.graph import search
from symqueue.derivation.figures import BorderedMatrix, Graph, Table
from symqueue.derivation.first_step import total_rate
from symqueue.derivation.givens import given_equations
from symqueue.derivation.steps import Equation, Step
from symqueue.families.chains.derivation.argument.board import Board, point
from symqueue.families.chains.derivation.argument.layout import places
from symqueue.families.chains.derivation.argument.room import LINE, width
from symqueue.notation.forms import DOTS, Ascending, Minus
from symqueue.notation.names import quantity

_NAMED_STATES = 12
DECIMALS = 6
_TABLE_ROWS = 24
_COLUMNS = 10
_CORNER = 6  # columns of a larger matrix
_MATRIX = 1.4 * LINE
_ARROW = 16  # characters of a rate in a diagram


def model_step(board: Board) -> Step:
    chain, count = board.chain, len(board.space.states)
    diagram = _diagram(board)
    drawn = len(diagram.nodes) if diagram else 0
    rows = _rules(board) if chain.rules else [] if drawn == count else _arrows(board)
    header = ("chain_to", "chain_rate", "chain_when") if chain.rules else ("chain_from", "chain_to", "chain_rate")
    facts = {
        "count": count,
        "state": board.any_state if chain.rules else None,
        "bounds": tuple(Ascending(v.low, v.symbol, v.high) for v in chain.variables) if chain.rules else (),
        "first": board.state(0),
        "states": tuple(map(board.mention, range(count))) if chain.labels and count <= _NAMED_STATES else (),
        "given": given(board),
        "conditions": tuple(board.space.conditions),
        "table": Table(header, tuple(rows[:_TABLE_ROWS])) if rows else None,
        "unlisted": max(len(rows) - _TABLE_ROWS, 0),
        "diagram": diagram,
        "whole": drawn == count,
    }
    return Step("chain_model", facts=facts, name="model")


def generator_step(board: Board) -> Step:
    space, count = board.space, len(board.space.states)
    matrix, diagonal = _generator(board)
    levels = [state[0] for state in space.states]
    by_levels = len(board.chain.variables) > 1 and len(set(levels)) > 2
    by_levels &= all(abs(levels[i] - levels[j]) <= 1 for i, row in enumerate(space.rates) for j in row)
    facts = {
        "matrix": matrix,
        "whole": matrix is not None and DOTS not in matrix.states,
        "diagonal": diagonal,
        "count": count,
        "arrows": sum(map(len, space.rates)),
        "level": board.chain.symbols[0] if by_levels else None,
    }
    return Step("chain_generator", facts=facts, name="generator")


def given(board: Board) -> tuple[Equation, ...]:
    """The values that the parameters have, in the model's order."""
    values = board.solver.values
    return given_equations({symbol: values[symbol] for symbol in board.chain.parameters if symbol in values}, DECIMALS)


def _rules(board: Board) -> list[tuple[Basic | str, ...]]:
    return [
        (point(rule.to), rule.rate, "chain_always" if rule.when is sympy.true else rule.when)
        for rule in board.chain.rules
    ]


def _arrows(board: Board) -> list[tuple[Basic | str, ...]]:
    rates = board.space.rates
    return [(board.state(i), board.state(j), rate) for i, row in enumerate(rates) for j, rate in row.items()]


def _diagram(board: Board) -> Graph | None:
    # States that are listed as "0,1" have a place on a grid too.
    indices = [board.solver.indices(state) for state in range(len(board.space.states))]
    paired = all(len(index) == 2 for index in indices)
    coordinates = [tuple(map(int, index)) for index in indices] if paired else board.space.states
    drawn = dict(sorted(places(board.space, coordinates).items()))
    nodes = {state: node for node, state in enumerate(drawn)}
    arrows = [(nodes[i], nodes[j], rate) for i in drawn for j, rate in board.space.rates[i].items() if j in drawn]
    if not arrows or any(width(rate) > _ARROW for *_, rate in arrows):
        return None
    return Graph(tuple((board.state(state), x, y) for state, (x, y) in drawn.items()), tuple(arrows))


def _generator(board: Board) -> tuple[BorderedMatrix | None, Expr | None]:
    """As much of Q as fits the page, and the name of its diagonal entries where they had to be given one."""
    count, rates, letter = len(board.space.states), board.space.rates, board.letter("q r v")
    nearest = list(search(rates, [0]) | dict.fromkeys(range(count)))
    for size in range(count if count <= _COLUMNS else _CORNER, min(count, 3) - 1, -1):
        shown = range(count) if size == count else nearest[:size]
        states = tuple(map(board.state, shown))
        for named in (False, True):
            rows = [[rates[i].get(j, sympy.S.Zero) for j in shown] for i in shown]
            for place, i in enumerate(shown):
                if rates[i]:
                    total = quantity(letter, *board.solver.indices(i)) if named else total_rate(rates[i].values())
                    rows[place][place] = Minus(total)
            if fsum(2 + max(map(width, column)) for column in (states, *zip(states, *rows, strict=True))) <= _MATRIX:
                if size < count:
                    states, rows = (*states, DOTS), [*([*row, DOTS] for row in rows), [DOTS] * (size + 1)]
                matrix = BorderedMatrix(quantity("Q"), states, tuple(map(tuple, rows)))
                return matrix, quantity(letter, *board.any_index) if named else None
    return None, None
