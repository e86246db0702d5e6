"""The letters that a derivation adds to the model's own: named ratios such as rho, and indices."""

from collections.abc import Iterable

from sympy import Basic, Expr, Symbol

from symqueue.algebra.substitution import substituted
from symqueue.algebra.tidy import size, tidy
from symqueue.derivation.steps import Equation, equation
from symqueue.notation.names import Notation


class Letters:
    """Hands out letters that the model does not use, each from a list of choices."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.meanings: dict[Symbol, Expr] = {}  # in the model's parameters
        self.definitions: list[Equation] = []

    def _free(self, choices: str) -> str:
        return self.notation.avoiding(name.name for name in self.meanings).letter(choices)

    def index(self, choices: str) -> Symbol:
        return Symbol(self._free(choices), integer=True, nonnegative=True)

    def real(self, choices: str) -> Symbol:
        return Symbol(self._free(choices), nonnegative=True)

    @property
    def time(self) -> Symbol:
        return self.real("t x y")

    def start(self, state: Symbol) -> Symbol:
        """The state from which a first step is taken."""
        return self.index("m l r" if state.name == "k" else "k m l")

    def defining(self, names: Iterable[Basic]) -> tuple[Equation, ...]:
        """The definitions of those names, and of the names in them."""
        wanted = set(names)
        wanted |= {name for line in self.definitions if line.left in wanted for name in line.right.free_symbols}
        return tuple(line for line in self.definitions if line.left in wanted)

    def define(self, choices: str, meaning: Expr, in_names: Expr | None = None) -> Symbol:
        name = Symbol(self._free(choices), positive=True)
        self.meanings[name] = meaning
        self.definitions.append(equation(name, meaning, *([] if in_names is None else [in_names])))
        return name

    def in_rates(self, expr: Basic) -> Basic:
        return substituted(expr, self.meanings)

    def in_names(self, expr: Expr) -> Expr:
        """The expression with a name brought in, if that makes it simpler: lambda/mu becomes a."""
        forms = []
        for name, meaning in self.meanings.items():
            if not (rest := tidy(expr / meaning)).as_numer_denom()[0].free_symbols & meaning.free_symbols:
                forms.append(name * rest)
            for rate in meaning.free_symbols:
                if not rate.is_integer and rate not in (meaning / rate).free_symbols:
                    forms.append(tidy(expr.xreplace({rate: name * rate / meaning})))
        forms = [form for form in forms if form.free_symbols <= expr.free_symbols | self.meanings.keys()]
        return min(expr, *forms, key=lambda form: (size(form), len(form.free_symbols))) if forms else expr
