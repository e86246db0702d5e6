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
from symqueue.derivation.letters import Letters
from symqueue.derivation.steps import Equation, Link, Step
from symqueue.notation.forms import evaluated
from symqueue.notation.names import Notation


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

    def breaks_at(self, values: Mapping[Symbol, Expr]) -> bool:
        """Whether the formula is 0/0 there. Wherever it is defined it is right, by continuity."""
        return bool(self.plain.xreplace(values).has(sympy.nan, sympy.zoo))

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
        self.fixed: dict[Symbol, Expr] = {}  # those of them that this case is about
        self.capacity: Expr = sympy.oo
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
        if result.indices or result.condition is None:
            return result.plain, result.indices
        # A mean whose series needs more than a steady state is infinite without it.
        return sympy.Piecewise((result.plain, result.condition), (sympy.oo, True)), ()

    def known_as(self, measure: str) -> str | None:
        """The key of the name that textbooks give to this model's formula."""
        return None

    def own_rates(self) -> tuple[Equation, ...]:
        """The rates, if they are the user's own."""
        return ()

    def at_poles(self, names: Iterable[Symbol]) -> "Analysis":
        """The analysis of the case in which those names take the values in `poles`."""
        return self

    def needed(self, names: Iterable[str], for_steps: bool = False) -> list[str]:
        """Those results and the ones that they mention, each after the ones it uses."""
        return in_order_of_use(names, lambda name: self._uses(name, for_steps))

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


def in_order_of_use(names: Iterable[str], uses: Callable[[str], Iterable[str]]) -> list[str]:
    """The results and all that they are made from, each after the ones it uses."""
    order: dict[str, None] = {}

    def add(name: str) -> None:
        if name not in order:
            for earlier in uses(name):
                add(earlier)
            order[name] = None

    for name in names:
        add(name)
    return list(order)
