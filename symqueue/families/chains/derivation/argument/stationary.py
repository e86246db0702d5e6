"""From the balance equations to the stationary distribution, by the shortest way that is open."""

from functools import cached_property

from sympy import Expr

from symqueue.algebra.elimination.exact import balance_equations, is_quick
from symqueue.algebra.elimination.field import Ratio
from symqueue.algebra.elimination.polynomials import Polynomial, TooLarge
from symqueue.derivation.steps import Equation, Step, equation
from symqueue.families.chains.derivation.argument.balance import state_by_state
from symqueue.families.chains.derivation.argument.board import Board
from symqueue.families.chains.derivation.argument.room import LINE, lines, width
from symqueue.families.chains.derivation.argument.shortcuts import detailed_balance_step, product_formula
from symqueue.families.chains.derivation.argument.substitution import System, substitution
from symqueue.families.chains.derivation.written import written
from symqueue.notation.forms import Over, Plus, evaluated
from symqueue.notation.names import quantity

_PRODUCT_STATES = 400  # up to which a product form is looked for
_PRODUCT_TERMS = 5_000


class Distribution:
    """The stationary distribution, as far as it can be shown. States go by their places in the closed class."""

    def __init__(self, board: Board) -> None:
        self.board, self.exact, self.field = board, board.exact, board.exact.field
        self.states = board.space.recurrent
        self.listed = len(self.states) <= board.allowance.equations

    @cached_property
    def products(self) -> dict[int, Ratio] | None:
        try:
            return self.exact.products if len(self.states) <= _PRODUCT_STATES else None
        except TooLarge:
            return None

    @cached_property
    def solved(self) -> bool:
        """Whether the exact solution is at hand. A derivation does not wait for one that it could never print."""
        if self.products:
            return sum(ratio.terms for ratio in self.products.values()) <= _PRODUCT_TERMS
        return is_quick(self.exact.rates)

    @cached_property
    def total(self) -> Polynomial:
        return self.exact.total * self._sign

    @cached_property
    def definition(self) -> Equation | None:
        """The common denominator, where it is worth a name and short enough to print."""
        if not self.solved or self.total.is_constant():
            return None
        total = self.board.polynomial(self.field, self.total)
        return None if total is None else equation(self.board.denominator, total)

    @cached_property
    def weights(self) -> list[Expr] | None:
        """The numerators of the probabilities, if they are all printed."""
        if not (self.solved and self.listed and (self.definition or self.total.is_constant())):
            return None
        numerators = [self.exact.weights.sum({place: self._sign}) for place in range(len(self.states))]
        shown = [self.board.polynomial(self.field, numerator) for numerator in numerators]
        weights = [weight for weight in shown if weight is not None]
        return weights if weights == shown and lines(weights) <= self.board.allowance.solution else None

    def steps(self, shortcuts: bool) -> tuple[Step, ...]:
        """The solution and its normalisation. Without `shortcuts`, detailed balance is not used."""
        if len(self.states) == 1:
            return ()
        way = self._way(shortcuts)
        solution = Step("chain_solution", facts={"count": len(self.states)}, substeps=(way,) if way else (), name="p_n")
        return solution, self._normalisation()

    def _way(self, shortcuts: bool) -> Step | None:
        # With two states, detailed balance would only repeat the balance equation.
        if shortcuts and len(self.states) > 2 and self.products and self.exact.reversible:
            return detailed_balance_step(self.board)
        if self.listed:
            unknowns = [self.board.p(state) for state in self.states]
            system = System(
                self.field, balance_equations(self.exact.rates, self.field), state_by_state(self.board), unknowns
            )
            if step := substitution(system, 0, range(len(unknowns)), self.board.allowance):
                return step
        formula = product_formula(self.board, self.products) if self.products else None
        return Step("chain_product_form", (formula,)) if formula else None

    @cached_property
    def _sign(self) -> int:
        """The weights are known up to a factor, and people write 1 - q rather than q - 1."""
        return 1 if self.exact.total.coeffs()[-1] > 0 else -1

    def _normalisation(self) -> Step:
        board, weights, parts = self.board, self.weights or [], []
        if any(width(weight) > LINE for weight in weights):
            names = [quantity(board.letter("w u v"), *board.solver.indices(state)) for state in self.states]
            weights, parts = names, [equation(*pair) for pair in zip(names, weights, strict=True)]
        below = board.denominator if self.definition else self.field.expanded(self.total) if weights else None
        probabilities = [
            equation(
                self._p(place),
                Over(weight, below) if self.definition else evaluated(weight) / below,
                label="distribution",
            )
            for place, weight in enumerate(weights)
        ]
        facts = {
            "first": self._p(0),
            "reciprocal": self._reciprocal(),
            "parts": tuple(parts),
            "denominator": self.definition,
            "terms": len(self.total) if self.solved and self.field.variables else 0,
            "degree": int(self.total.total_degree()) if self.solved else 0,
        }
        return Step("chain_normalisation", tuple(probabilities), facts, name="p_0")

    def _reciprocal(self) -> Equation | None:
        """1 / p_0 as the sum of the p_i / p_0, if that fits a line or two."""
        if self.weights is None or any(width(weight) > LINE for weight in self.weights):
            return None
        numerators = [self.exact.weights.sum({place: 1}) for place in range(len(self.states))]
        total = Plus(*(written(self.field, Ratio.of(numerator, numerators[0])) for numerator in numerators))
        return equation(Over(1, self._p(0)), total) if width(total) <= 1.5 * LINE else None

    def _p(self, place: int) -> Expr:
        return self.board.p(self.states[place])
