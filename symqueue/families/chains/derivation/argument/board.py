"""What all the steps of one chain's derivation share: its names, and how much may be written out."""

from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Basic, Expr

from symqueue.algebra.elimination.field import Field, Ratio
from symqueue.algebra.elimination.polynomials import Polynomial
from symqueue.derivation.steps import Equation, equation
from symqueue.families.chains.derivation.argument.room import LINE, width
from symqueue.families.chains.derivation.solution import ChainSolution
from symqueue.families.chains.derivation.written import multiplied_out, written
from symqueue.notation.forms import Label, Over
from symqueue.notation.names import quantity

_DENOMINATOR = "D G Z"


@dataclass(frozen=True)
class Allowance:
    """The most that a reader is shown."""

    equations: int  # of single states, in one list
    regions: int  # equations that each stand for many states
    polynomial: int  # lines, of one polynomial
    solution: int  # lines, of all that one solution takes
    unfinished: bool  # whether an elimination is begun that is too long to finish


MAIN = Allowance(equations=12, regions=16, polynomial=6, solution=24, unfinished=False)
FULL = Allowance(equations=36, regions=40, polynomial=16, solution=48, unfinished=True)


@dataclass(frozen=True)
class Shown:
    """A fraction as it is printed, with the definitions of the parts that were too long to stand in it."""

    right: Expr
    parts: tuple[Equation, ...] = ()


class Board:
    def __init__(self, solver: ChainSolution, allowance: Allowance) -> None:
        self.solver, self.allowance = solver, allowance
        self.space, self.chain, self.exact = solver.space, solver.model, solver.exact
        self._notation = solver.notation.avoiding(solver.questions.own)
        self._named = 0

    def sequel(self, solver: ChainSolution) -> "Board":
        """The board of the same chain at other values, which gives no letter a second meaning."""
        board = Board(solver, self.allowance)
        board._notation, board._named = self._notation.avoiding([self.letter(_DENOMINATOR)]), self._named
        return board

    def state(self, number: int) -> Basic:
        return point(self.solver.indices(number))

    def mention(self, number: int) -> Basic | str:
        """The state in a sentence, where a name is text."""
        state = self.state(number)
        return self.chain.labels[number] if isinstance(state, Label) else state

    def p(self, number: int) -> Expr:
        return quantity("p", *self.solver.indices(number))

    def letter(self, choices: str) -> str:
        """The first of the space-separated letters that means nothing else here."""
        return self._notation.letter(choices)

    @cached_property
    def any_index(self) -> tuple[Expr, ...]:
        """What stands for a state in general."""
        return (sympy.Symbol(self.letter("s x k")),) if self.chain.labels else self.chain.symbols

    @property
    def any_state(self) -> Basic:
        return point(self.any_index)

    @cached_property
    def denominator(self) -> Expr:
        """The name of the probabilities' common denominator."""
        return quantity(self.letter(_DENOMINATOR))

    def polynomial(self, field: Field, polynomial: Polynomial) -> Expr | None:
        """Factored if that fits a line, otherwise as a sum to be broken over lines; None if it is too long."""
        room = LINE * self.allowance.polynomial
        if not _is_shorter(polynomial, room):
            return None
        if width(factored := written(field, Ratio.whole(polynomial))) <= LINE:
            return factored
        return expanded if width(expanded := multiplied_out(field, polynomial)) <= room else None

    def fraction(self, field: Field, ratio: Ratio, denominator: Expr | None = None) -> Shown | None:
        """The ratio, or None if it is too long. `denominator` is the name that its denominator already has."""
        above = self.polynomial(field, ratio.numerator)
        below = denominator or self.polynomial(field, ratio.denominator)
        if above is None or below is None:
            return None
        if max(width(above), width(below)) <= LINE:
            return Shown(Over(above, below) if denominator else written(field, ratio))
        self._named += 1
        parts, sides = [], []
        for side, letter in ((above, self.letter("A U X")), (below, self.letter("B V Y"))):
            sides.append(side if width(side) <= LINE else quantity(letter, self._named))
            if sides[-1] != side:
                parts.append(equation(sides[-1], side))
        return Shown(Over(*sides), tuple(parts))


def point(coordinates: tuple[Expr, ...]) -> Basic:
    """A state as it is written: (i, j), or n alone."""
    return sympy.Tuple(*coordinates) if coordinates[1:] else coordinates[0]


def _is_shorter(polynomial: Polynomial, room: float) -> bool:
    """Whether the polynomial may fit so many characters: a quick look, before SymPy is asked to build it."""
    return len(polynomial) <= room / 3 and all(number.bit_length() <= 3 * room for number in polynomial.coeffs())
