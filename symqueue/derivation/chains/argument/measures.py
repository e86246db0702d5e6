"""The steps from the stationary distribution to the chain's own measures."""

from collections.abc import Sequence

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.relational import Relational

from symqueue.derivation.chains.argument.results import Results
from symqueue.derivation.chains.questions import Mean
from symqueue.derivation.steps import Link, Step, by, equation

_NAMED_RESULTS = 8


def measure_step(results: Results, name: str) -> Step:
    question, result, board = results.questions[name], results[name], results.board
    reward = question.reward if isinstance(question, Mean) and board.chain.rules else None
    definition = results.definition(name)
    links = list(result.links)
    if definition is not None:
        if links and isinstance(question, Mean) and results.distribution.weights and board.space.recurrent[1:]:
            links[0] = Link(links[0].right, by("distribution"), links[0].sign)
        links.insert(0, Link(definition))
    facts = {
        "left": result.left,
        "combined": not isinstance(question, Mean),
        "state": board.mention(*question.rewards) if isinstance(question, Mean) and definition is None else None,
        "event": _event(reward, board.chain.symbols),
        "reward": reward,
        "parts": result.parts,
        "solved": bool(result.links),
    }
    return Step("chain_measure", (equation(result.left, *links),) if links else (), facts, name=name)


def left_out(results: Results, names: Sequence[str]) -> Step | None:
    """Says which of the results are not printed, and how to get them."""
    if not (missing := [name for name in names if not results[name].links]):
        return None
    facts = {
        "results": tuple(results[name].left for name in missing[:_NAMED_RESULTS]),
        "more": max(len(missing) - _NAMED_RESULTS, 0),
        "measure": missing[0],
        "at_hand": all(map(results.is_at_hand, missing)),
    }
    return Step("chain_left_out", facts=facts)


def clauses(condition: Basic, variables: Sequence[Symbol]) -> tuple[Basic, ...]:
    """The parts of a condition that must all hold, each with the state on its left."""
    backward = [part for part in condition.atoms(Relational) if not part.lhs.has(*variables)]
    turned = {part: part.reversed for part in backward}
    return tuple(part.xreplace(turned) for part in sympy.ordered(sympy.And.make_args(condition)))


def _event(reward: Expr | None, variables: Sequence[Symbol]) -> tuple[Basic, ...]:
    """The condition, if the reward is one that counts as 1 or 0."""
    if isinstance(reward, sympy.Piecewise) and [piece.expr for piece in reward.args] == [1, 0]:
        return clauses(reward.args[0].cond, variables)
    return ()
