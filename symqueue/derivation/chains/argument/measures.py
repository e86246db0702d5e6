"""The steps from the stationary distribution to the chain's own measures."""

import sympy
from sympy import Basic, Expr

from symqueue.derivation.chains.argument.results import Results
from symqueue.derivation.chains.questions import Mean
from symqueue.derivation.steps import Step, equation


def measure_step(results: Results, name: str) -> Step:
    question, result, board = results.questions[name], results[name], results.board
    reward = question.reward if isinstance(question, Mean) and board.chain.rules else None
    definition = results.definition(name)
    links = (*([] if definition is None else [definition]), *result.links)
    facts = {
        "left": result.left,
        "combined": not isinstance(question, Mean),
        "state": board.state(*question.rewards) if isinstance(question, Mean) and definition is None else None,
        "event": _event(reward),
        "reward": reward,
        "parts": result.parts,
        "left_out": None if result.links else left_out(name, result.terms),
    }
    return Step("chain_measure", (equation(result.left, *links),) if links else (), facts, name=name)


def left_out(name: str, terms: int) -> Step:
    """Says that a formula is not printed, and how to get it."""
    return Step("chain_left_out", facts={"measure": name, "terms": terms})


def _event(reward: Expr | None) -> Basic | None:
    """The condition, if the reward is one that counts as 1 or 0."""
    if isinstance(reward, sympy.Piecewise) and [piece.expr for piece in reward.args] == [1, 0]:
        return reward.args[0].cond
    return None
