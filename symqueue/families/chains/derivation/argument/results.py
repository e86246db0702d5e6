"""Each result as it goes on paper: its formula where that is short enough, and its number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.relational import Relational

from symqueue.algebra.elimination.exact import is_quick
from symqueue.algebra.elimination.field import Ratio
from symqueue.derivation.analysis import in_order_of_use
from symqueue.derivation.steps import Equation, Link
from symqueue.families.chains.derivation.argument.board import Board, Shown
from symqueue.families.chains.derivation.argument.regions import typical
from symqueue.families.chains.derivation.argument.room import LINE, width
from symqueue.families.chains.derivation.argument.stationary import Distribution
from symqueue.families.chains.questions import Combination, Mean, Time
from symqueue.notation.forms import DOTS, Plus, Times, rounded
from symqueue.notation.names import quantity

_BUILT_ON = 200  # terms, and bits
_EXACT_NUMBER = 14  # characters, past which a fraction says less than its decimals


@dataclass(frozen=True)
class Answer:
    left: Expr
    links: tuple[Link, ...]  # the formula, then the number; none if it is left out
    parts: tuple[Equation, ...] = ()


def turned(expr: Basic, variables: Sequence[Symbol]) -> Basic:
    """With the state on the left of each comparison, where SymPy has made K > n of n < K."""
    backward = {part: part.reversed for part in expr.atoms(Relational) if not part.lhs.has(*variables)}
    with sympy.evaluate(False):
        return expr.xreplace(backward)


class Answers:
    def __init__(self, board: Board) -> None:
        self.board, self.solver, self.questions = board, board.solver, board.solver.questions
        self._at_hand: dict[str, bool] = {}
        self._known: dict[str, Answer] = {}

    @cached_property
    def distribution(self) -> Distribution:
        return Distribution(self.board)

    def __getitem__(self, name: str) -> Answer:
        if name not in self._known:
            self._known[name] = self._number(name) if self.solver.is_numeric(name) else self._formula(name)
        return self._known[name]

    def with_earlier(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """The names, each after the results that it is made from."""

        def uses(name: str) -> Iterable[str]:
            question = self.questions[name]
            return question.results.values() if isinstance(question, Combination) else ()

        return tuple(in_order_of_use(names, uses))

    def definition(self, name: str) -> Expr | None:
        """A measure in terms of the probabilities, or of the results that it is made from."""
        match self.questions[name]:
            case Combination(formula, results):
                return formula.xreplace({symbol: self.solver.quantity(other) for symbol, other in results.items()})
            case Mean(rewards, reward) if reward is not None:
                terms = [Times(value, self.board.p(state)) for state, value in rewards.items()]
                if len(terms) <= self.board.allowance.equations:
                    return Plus(*terms)
                return self._sum(rewards, reward) if self.board.chain.rules else Plus(*terms[:3], DOTS, terms[-1])
        return None

    def _sum(self, rewards: dict[int, Expr], reward: Expr) -> Expr:
        """The sum over the smallest box that holds the states that earn something."""
        space, symbols = self.board.space, self.board.chain.symbols
        earning = [space.states[state] for state in rewards]
        state = typical(earning, symbols)
        box = [(min(values), max(values)) for values in zip(*earning, strict=True)]
        inside = [s for s in space.states if all(low <= x <= high for x, (low, high) in zip(s, box, strict=True))]
        values = set(rewards.values())
        if len(values) == 1 and len(inside) == len(earning):
            (reward,) = values
        reward = reward.xreplace({**space.values, **dict(zip(symbols, state, strict=True))})
        term = Times(turned(reward, symbols), quantity("p", *state))
        ranges = [(index, *bounds) for index, bounds in zip(state, box, strict=True) if index.is_Symbol]
        return sympy.Sum(term, *reversed(ranges))

    def _number(self, name: str) -> Answer:
        left, number = self.solver.quantity(name), self.solver.number(name)
        assert number is not None
        exact = self.solver.expression(name) if self.is_at_hand(name) else None
        short = rounded(number)
        is_exact = exact is not None and short.value() == exact
        links = [Link(exact)] if exact is not None and width(exact) <= _EXACT_NUMBER else []
        if not (links and links[0].right.is_Integer):
            links.append(Link(short, sign="=" if is_exact else "≈"))
        return Answer(left, tuple(links))

    def _formula(self, name: str) -> Answer:
        board, left = self.board, self.solver.quantity(name)
        if not self.is_at_hand(name):
            return Answer(left, ())
        field, ratio = self.solver.answer(name)
        shown: Shown | None = None
        if isinstance(self.questions[name], Mean) and self.distribution.definition:
            # Over the common denominator, unless so much cancels that the fraction is shorter without it.
            above = ratio * field.adopt(Ratio.whole(self.distribution.total), board.exact.field)
            cancels = len(ratio.denominator) < len(self.distribution.total) and ratio.terms <= LINE / 6
            if not cancels and above.denominator.is_one():
                shown = board.fraction(field, above, board.denominator)
        if shown := shown or board.fraction(field, ratio):
            return Answer(left, (Link(shown.right),), shown.parts)
        return Answer(left, ())

    def is_at_hand(self, name: str) -> bool:
        """Whether the exact result is sure to be found in a moment."""
        if name not in self._at_hand:
            self._at_hand[name] = self._is_quick(name)
        return self._at_hand[name]

    def _is_quick(self, name: str) -> bool:
        match self.questions[name]:
            case Mean():
                return self.distribution.solved
            case Time() as time:
                return is_quick(self.board.exact.in_field(time.rates))
            case Combination(_, results):
                return all(self.is_at_hand(other) and self._is_short(other) for other in results.values())

    def _is_short(self, name: str) -> bool:
        """Whether a formula can be built on the result at no risk."""
        ratio = self.solver.answer(name)[1]
        return ratio.terms <= _BUILT_ON and ratio.bits <= _BUILT_ON
