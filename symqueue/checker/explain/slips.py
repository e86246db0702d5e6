"""The likely slip: the smallest usual change to the author's own formula that makes the link hold."""

from dataclasses import replace
from itertools import islice

from flint import ctx

from symqueue.checker.explain.changes import Changes
from symqueue.checker.interpret.findings import Finding
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.queries import Witness, small_letters
from symqueue.checker.parse.printing import latex
from symqueue.checker.parse.signs import LATEX
from symqueue.checker.resolve.sides import Resolver
from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.expansions import Expansion
from symqueue.oracles.arithmetic.numbers import Diverges, Undefined
from symqueue.oracles.tree import Node, Undecided, free_letters, is_numeric

_MOST_NODES = 300  # of a link whose slip is looked for
_MOST_CHANGES, _MOST_QUERIES = 400, 12
_STEPS, _STEPS_EACH = 40_000, 1_500


def likely_slip(finding: Finding, judge: Judge) -> tuple[str, str] | None:
    """What went wrong, and the link put right."""
    link, query, witness = finding.link, finding.query, finding.outcome and finding.outcome.witness
    left, right = link.left.tree, link.right.tree
    if not (query and witness and left and right) or link.sign.text not in "=≈" or len(link.written) > _MOST_NODES:
        return None
    if is_numeric(left) or is_numeric(right):
        sides = [(at, side) for at, side in enumerate((left, right)) if side.has("sum") or not query.conditions]
    else:  # the later side is the likelier to hold the slip, and a lone name holds none
        sides = [(1, right)] + [(0, left)] * (left.kind not in ("name", "call", "mean"))
    maker, steps, queries = Changes(finding.interpretation.names.oracle, link.written), _STEPS, 0
    changes = [
        (rank - at, words, at, tree)
        for at, side in sides
        for rank, words, tree in islice(maker.of(side), _MOST_CHANGES)
    ]
    for _, words, at, tree in sorted(changes, key=lambda change: change[0]):
        if steps <= 0 or queries == _MOST_QUERIES:
            break
        try:
            resolved = rounding.in_units(Resolver(finding.interpretation.names).side(tree), None)
        except Undecided:
            continue
        claim = query.claim.with_args(*((query.claim.args[0], resolved) if at else (resolved, query.claim.args[1])))
        evaluator = Evaluator(witness.world, _STEPS_EACH)
        is_possible = claim.args[0] != claim.args[1] and not is_numeric(claim) and _may_hold(claim, witness, evaluator)
        steps, queries = steps - (_STEPS_EACH - max(evaluator.steps, 0)), queries + is_possible
        if is_possible and judge.run(replace(query, claim=claim)).holds:
            return (
                words,
                f"{latex(left if at else tree)} {LATEX.get(link.sign.text, '=')} {latex(tree if at else right)}",
            )
    return None


def _may_hold(claim: Node, witness: Witness, evaluator: Evaluator) -> bool:
    """A quick look at the one point where the link is known to fail."""
    at = {**witness.point, **dict.fromkeys(small_letters(claim), Expansion.small())}
    if not free_letters(claim) <= set(at) or (claim.has("quantity") and witness.world is None):
        return False
    try:
        with ctx.workprec(numbers.PRECISION):
            gap = evaluator.value(claim.args[0] - claim.args[1], at)
    except (Undecided, Undefined, Diverges):
        return False
    return not any(value > 0 or value < 0 for value in (gap.coefficients if isinstance(gap, Expansion) else [gap]))
