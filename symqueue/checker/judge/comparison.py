"""Whether a relation holds between two values."""

from flint import arb, fmpq

from symqueue.oracles.arithmetic import numbers
from symqueue.oracles.arithmetic.evaluation import HOLDS
from symqueue.oracles.arithmetic.expansions import Expansion
from symqueue.oracles.arithmetic.numbers import Diverges, Number, Undefined, Value
from symqueue.oracles.tree import INFINITY, Node, Undecided, bare


def compare(claim: Node, left: Value, right: Value) -> bool:
    """A failure is always certain. Balls count as equal only if they agree to twenty digits."""
    if isinstance(left, Diverges) or isinstance(right, Diverges):
        return _with_infinity(claim, left, right)
    gap = left - right
    if numbers.is_exact(gap):
        return numbers.sign(gap) in HOLDS[claim.text]
    if not isinstance(gap, Expansion):
        return _sign(claim, gap, abs(arb(left)) + abs(arb(right))) in HOLDS[claim.text]
    if claim.text not in "=≈":
        raise Undecided("cannot judge an inequality with o(...) in it")
    return all(_sign(claim, value, fmpq(1)) == 0 for value in gap.coefficients)


def _with_infinity(claim: Node, *sides: Value) -> bool:
    """A divergent sum equals no number, and two of them say nothing unless one is written as ∞."""
    left, right = ends = [side.sign if isinstance(side, Diverges) else None for side in sides]
    if None not in ends and not (left == right != 0 and INFINITY in map(bare, claim.args)):
        raise Undefined
    return 0 not in ends and numbers.sign(fmpq((left or 0) - (right or 0))) in HOLDS[claim.text]


def _sign(claim: Node, gap: Number, scale: Number) -> int:
    if numbers.is_exact(gap) or gap > 0 or gap < 0:
        return numbers.sign(gap)
    # A side that is zero by cancellation has no size of its own; the ball's width shows how many digits cancelled.
    is_sharp = numbers.is_sharp(gap, scale) or (not scale > 0 and gap.rad() < 1e-28)
    if gap.is_finite() and claim.text not in "<>" and (is_sharp or any(node.text == "within" for node in claim.walk())):
        return 0
    raise Undecided("the two sides could not be computed closely enough to compare")
