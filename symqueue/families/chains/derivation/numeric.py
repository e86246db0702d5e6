"""The answers as numbers with certain digits, for a chain whose parameters all have values."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache, cached_property
from math import prod

import flint
import sympy
from flint import arb
from sympy import Expr

from symqueue import limits
from symqueue.algebra.elimination.graph import restricted
from symqueue.algebra.elimination.polynomials import TooLarge
from symqueue.algebra.elimination.reduction import passage_time, stationary_weights
from symqueue.derivation.solver import DIGITS
from symqueue.families.chains.questions import Combination, Mean, Questions, Time

_SPARE_BITS = 16


class NumericAnswers:
    """Ball arithmetic at one working precision."""

    def __init__(self, questions: Questions, bits: int) -> None:
        self.questions, self.space, self.bits = questions, questions.space, bits
        self._balls: dict[str, arb] = {}

    def number(self, name: str) -> Decimal | None:
        """The value, or None if this precision leaves its digits in doubt."""
        with flint.ctx.workprec(self.bits):
            return certain_digits(self._ball(name))

    def _ball(self, name: str) -> arb:
        if name not in self._balls:
            match self.questions[name]:
                case Mean(rewards):
                    earned = (as_ball(reward) * self._distribution.get(state, 0) for state, reward in rewards.items())
                    self._balls[name] = sum(earned, arb(0))
                case Time() as time:
                    self._balls[name] = passage_time(_as_balls(time.rates), 0) if time.states else arb(0)
                case Combination(formula, results):
                    self._balls[name] = as_ball(formula, {key: self._ball(other) for key, other in results.items()})
        return self._balls[name]

    @cached_property
    def _distribution(self) -> dict[int, arb]:
        weights = stationary_weights(_as_balls(restricted(self.space.rates, self.space.recurrent)))
        total = sum(weights)
        return {state: weight / total for state, weight in zip(self.space.recurrent, weights, strict=True)}


def certain_digits(ball: arb) -> Decimal | None:
    """The first `DIGITS` digits of the ball, if it is narrow enough to have them."""
    if ball.is_zero():
        return Decimal(0)
    if not ball.is_finite() or ball.rel_accuracy_bits() < DIGITS * 10 // 3 + _SPARE_BITS:
        return None
    if abs(abs(ball).log()) / arb(10).log() > limits.CHAIN_RESULT_EXPONENT:
        raise TooLarge(f"its power of ten is past the limit of {limits.CHAIN_RESULT_EXPONENT:,}")
    return Decimal(ball.str(DIGITS, radius=False))


def as_ball(expr: Expr, known: Mapping[Expr, arb] | None = None) -> arb:
    """A ball around an exact number, at FLINT's working precision."""
    if expr.is_Rational:
        return arb(expr.p) / expr.q
    if known and expr in known:
        return known[expr]
    parts = [as_ball(part, known) for part in expr.args]
    if expr.is_Add:
        return sum(parts)
    if expr.is_Mul:
        return prod(parts)
    if expr.is_Pow:
        return parts[0] ** parts[1]
    if isinstance(expr, sympy.Abs):
        return abs(parts[0])
    # SymPy has already decided which of several numbers is the least, unless they are too close to tell.
    return parts[0].union(parts[1]) if len(parts) == 2 else arb.nan()


def _as_balls(rates: list[dict[int, Expr]]) -> list[dict[int, arb]]:
    convert = cache(as_ball)
    return [{target: convert(rate) for target, rate in row.items()} for row in rates]
