"""Results that are worked out when first asked for, each from the ones before it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from symqueue.algebra.substitution import substituted
from symqueue.algebra.tidy import size, tidy
from symqueue.derivation.steps import Equation, Link, Step, equation
from symqueue.notation.forms import evaluated
from symqueue.notation.names import Notation


class Letters:
    """The letters that a derivation adds to the model's own: named ratios such as rho, and indices."""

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
        return min(expr, *forms, key=lambda form: (size(form), len(form.free_symbols))) if forms else expr


@dataclass(frozen=True)
class Result:
    """A quantity in named parts and earlier results, with the step that derives it."""

    left: Expr
    right: Expr
    step: Step
    condition: Basic | None = None  # on the index, or on the parameters

    @cached_property
    def plain(self) -> Expr:
        return evaluated(self.right)

    @property
    def indices(self) -> tuple[Symbol, ...]:
        return tuple(index for index in self.left.args if index.is_Symbol)


Rules = Mapping[str, Callable[..., Result]]


def concluded(kind: str, chain: Equation, *earlier: Equation, **facts: Any) -> Result:
    """The result at the end of a chain. The step's template calls that chain `result`, and the others `equations`."""
    return Result(
        chain.left, chain.right, Step(kind, earlier, {"result": chain, **facts}, name=chain.label), chain.condition
    )


def measure_of(call: AppliedUndef) -> str:
    """The result that defines a quantity."""
    name = type(call).__name__
    if name == "T" and call.args[1:]:
        return "T[{},{}]".format(*call.args)
    return {"p": "p_0" if call.args == (0,) else "p_n", "T": "T_k"}.get(name, name)


class Analysis:
    """A model's results by name. Each rule takes the analysis and derives one of them."""

    def __init__(self, notation: Notation, rules: Rules) -> None:
        self.rules = rules
        self.letters = Letters(notation)
        self.stability: Basic | None = None  # in named parts
        self.constraints: tuple[Basic, ...] = ()
        self.poles: dict[Symbol, Expr] = {}  # the values of names at which a closed form is 0/0
        self._results: dict[str, Result] = {}

    def result(self, name: str) -> Result:
        if name not in self._results:
            # T[2,5] is derived by the rule T[i,j].
            family, *indices = re.split(r"[\[,]", name.rstrip("]"))
            rule = self.rules[family + "[i,j]" * bool(indices)]
            self._results[name] = rule(self, *map(sympy.Integer, indices))
        return self._results[name]

    def definition(self, call: AppliedUndef) -> tuple[Expr, tuple[Symbol, ...]]:
        """What a quantity stands for, and the symbols that take its indices."""
        result = self.result(measure_of(call))
        return result.plain, result.indices

    def at_poles(self, names: Iterable[Symbol]) -> "Analysis":
        """The analysis of the case in which those names take the values in `poles`."""
        return self

    def needed(self, names: Iterable[str], for_steps: bool = False) -> list[str]:
        """Those results and the ones that they mention, each after the ones it uses."""
        order: dict[str, None] = {}
        for name in names:
            if name not in order:
                order |= dict.fromkeys([*self.needed(self._uses(name, for_steps), for_steps), name])
        return list(order)

    def _uses(self, name: str, for_steps: bool) -> list[str]:
        result = self.result(name)
        used = {measure_of(call) for call in result.right.atoms(AppliedUndef)}
        if for_steps:
            used |= {label for link in links_in(result.step) if link.reason for label in link.reason.cites}
            used |= set(result.step.facts.get("after", ()))
        return [other for other in self.rules if other in used - {name}]

    def in_parameters(self, expr: Expr) -> Expr:
        """The expression with every quantity and name written out."""
        calls = {}
        for call in expr.atoms(AppliedUndef):
            formula, symbols = self.definition(call)
            if formula.func != call.func:  # the general lambda_n stands for itself
                calls[call] = self.in_parameters(substituted(formula, dict(zip(symbols, call.args, strict=False))))
        return self.letters.in_rates(expr.xreplace(calls))


def links_in(step: Step) -> Iterator[Link]:
    return (link for part in step.walk() if isinstance(part, Equation) for link in part.links)


def is_undefined(expr: Basic) -> bool:
    return bool(expr.has(sympy.nan, sympy.zoo))
