"""The balance equations: one for each state of a small chain, one for each region of a large one."""

from collections.abc import Iterable

from sympy import Basic, Expr

from symqueue.algebra.elimination.graph import restricted, reverse
from symqueue.derivation.first_step import total_rate
from symqueue.derivation.steps import Equation, Step, equation
from symqueue.families.chains.derivation.argument.board import Board
from symqueue.families.chains.derivation.argument.regions import regions
from symqueue.notation.forms import Plus, Times
from symqueue.notation.names import quantity

_NAMED_STATES = 12


def balance_step(board: Board) -> Step:
    space, most = board.space, board.allowance.equations
    recurrent = space.recurrent
    transient = sorted(set(range(len(space.states))) - set(recurrent))
    by_region = len(recurrent) > most and bool(board.chain.rules)
    if by_region:
        found = regions(space, recurrent, board.allowance.regions, entering=True)
        equations = [
            _balance(
                quantity("p", *region.state),
                (rate for rate, _ in region.leaving),
                ((rate, quantity("p", *source)) for rate, source in region.entering),
                place,
                region.condition,
            )
            for place, region in enumerate(found)
        ]
        covered = sum(region.size for region in found)
    else:
        equations = state_by_state(board) if recurrent[1:] else []
        covered = min(len(recurrent), most)
    facts = {
        "p": quantity("p", *board.any_index),
        "state": board.any_state,
        "transient": len(transient),
        "transient_states": tuple(map(board.mention, transient)) if len(transient) <= _NAMED_STATES else (),
        "absorbing": None if recurrent[1:] else board.mention(recurrent[0]),
        "count": len(recurrent),
        "by_region": by_region,
        "unlisted": len(recurrent) - covered,
    }
    return Step("chain_balance", tuple(equations), facts, name="balance")


def state_by_state(board: Board) -> list[Equation]:
    recurrent = board.space.recurrent
    rates = restricted(board.space.rates, recurrent)
    return [
        _balance(
            board.p(recurrent[place]),
            rates[place].values(),
            ((rates[source][place], board.p(recurrent[source])) for source in sources),
            place,
        )
        for place, sources in enumerate(reverse(rates)[: board.allowance.equations])
    ]


def _balance(
    p: Expr, leaving: Iterable[Expr], entering: Iterable[tuple[Expr, Expr]], place: int, where: Basic | None = None
) -> Equation:
    inflow = Plus(*(Times(rate, source) for rate, source in entering))
    return equation(Times(total_rate(leaving), p), inflow, condition=where, label=f"balance-{place}")
