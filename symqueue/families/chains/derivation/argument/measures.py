"""The steps from the stationary distribution to the chain's own measures."""

from collections.abc import Sequence
from math import prod

import sympy
from sympy import Basic, Expr, Symbol

from symqueue.derivation.steps import Link, Step, by, equation
from symqueue.families.chains.derivation.argument.results import Answers, turned
from symqueue.families.chains.questions import Mean
from symqueue.families.chains.rates import State

_NAMED = 8  # states or results in a sentence


def measure_step(results: Answers, name: str) -> Step:
    question, result, board = results.questions[name], results[name], results.board
    reward = question.reward if isinstance(question, Mean) and board.chain.rules else None
    rewards = question.rewards if isinstance(question, Mean) else {}
    is_set = set(rewards.values()) == {1}
    definition = results.definition(name)
    links = list(result.links)
    if definition is not None:
        if links and isinstance(question, Mean) and results.distribution.weights and board.space.recurrent[1:]:
            links[0] = Link(links[0].right, by("distribution"), links[0].sign)
        links.insert(0, Link(definition))
    facts = {
        "left": result.left,
        "combined": not isinstance(question, Mean),
        "state": board.mention(*rewards) if definition is None else None,
        "event": _event(reward, board.chain.symbols),
        "reward": None if reward is None else turned(reward, board.chain.symbols),
        "counted": tuple(map(board.mention, rewards)) if is_set and len(rewards) <= _NAMED else (),
        "padded": definition is not None and definition.has(sympy.Sum) and not _fills_its_box(board.space.states),
        "parts": result.parts,
        "solved": bool(result.links),
    }
    return Step("chain_measure", (equation(result.left, *links),) if links else (), facts, name=name)


def left_out(results: Answers, names: Sequence[str]) -> Step | None:
    """Says which of the results are not printed, and how to get them."""
    if not (missing := [name for name in names if not results[name].links]):
        return None
    facts = {
        "results": tuple(results[name].left for name in missing[:_NAMED]),
        "more": max(len(missing) - _NAMED, 0),
        "measure": missing[0],
        "at_hand": all(map(results.is_at_hand, missing)),
    }
    return Step("chain_left_out", facts=facts)


def clauses(condition: Basic, variables: Sequence[Symbol]) -> tuple[Basic, ...]:
    """The parts of a condition that must all hold, each with the state on its left."""
    return tuple(turned(part, variables) for part in sympy.ordered(sympy.And.make_args(condition)))


def _fills_its_box(states: Sequence[State]) -> bool:
    return len(states) == prod(max(values) - min(values) + 1 for values in zip(*states, strict=True))


def _event(reward: Expr | None, variables: Sequence[Symbol]) -> tuple[Basic, ...]:
    """The condition, if the reward is one that counts as 1 or 0."""
    if isinstance(reward, sympy.Piecewise) and [piece.expr for piece in reward.args] == [1, 0]:
        return clauses(reward.args[0].cond, variables)
    return ()
