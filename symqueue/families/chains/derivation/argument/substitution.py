"""A small linear system solved as at the board: keep a few unknowns, read off the rest, and tie up the ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import fsum

from sympy import Expr, S

from symqueue.algebra.elimination.field import Field, Ratio
from symqueue.algebra.elimination.tearing import Tearing, tear
from symqueue.derivation.steps import Equation, Link, Step, by, equation
from symqueue.families.chains.derivation.argument.board import Allowance
from symqueue.families.chains.derivation.argument.room import LINE, lines, width
from symqueue.families.chains.derivation.written import written
from symqueue.notation.forms import Minus, Over, Plus, Times

Form = dict[int, Ratio]  # the coefficient of each unknown

_TERMS = 24  # of a coefficient; a longer one cannot fit a line


class _Unfit(Exception):
    """A line cannot be shown."""


@dataclass(frozen=True)
class System:
    """Linear forms that are zero. An unknown that is printed as 1 stands for the constant term."""

    field: Field
    equations: Sequence[Mapping[int, Ratio]]
    printed: Sequence[Equation]  # the same equations as the reader has seen them
    unknowns: Sequence[Expr]


def substitution(system: System, base: int, wanted: Sequence[int], allowance: Allowance) -> Step | None:
    """The wanted unknowns in terms of `base`; None if that is too long to show."""
    plans = [tear(system.equations, [base, *second]) for second in ([], *([k] for k in range(len(system.unknowns))))]
    fewest = min(len(plan.kept) for plan in plans)
    distinct = {frozenset(plan.kept): plan for plan in plans if len(plan.kept) == fewest}
    attempts = [_Work(system, plan).step(wanted, allowance.solution) for plan in distinct.values()]
    shown = (step for step in attempts if step and (step.facts["finished"] or allowance.unfinished))
    return min(shown, key=_untidiness, default=None)


def _untidiness(step: Step) -> tuple[bool, float]:
    shown = (part for part in step.walk() if isinstance(part, Equation))
    return not step.facts["finished"], fsum(width(part.right) for part in shown)


class _Work:
    def __init__(self, system: System, plan: Tearing) -> None:
        self.system, self.plan = system, plan
        self.field, self.unknowns = system.field, system.unknowns
        self.forms: dict[int, Form] = {unknown: {unknown: self.field.one} for unknown in plan.kept}
        self.ties: list[Step] = []

    def step(self, wanted: Sequence[int], room: int) -> Step | None:
        stages: list[tuple[Equation, ...]] = []
        try:
            stages.append(tuple(self._read_off(index, unknown) for index, unknown in self.plan.pivots))
            earlier = dict(self.forms)
            stages.append(tuple(self._ties()))
            last = [unknown for unknown in wanted if self.forms[unknown] != earlier[unknown]]
            stated = {(tie.left, tie.right) for tie in stages[1]}
            solved = (equation(self.unknowns[unknown], self._written(self.forms[unknown])) for unknown in last)
            stages.append(tuple(line for line in solved if (line.left, line.right) not in stated))
        except _Unfit:
            pass
        while lines(line.right for stage in stages for line in stage) > room:
            stages.pop()
        if not stages:
            return None
        read, _, back = (*stages, (), ())[:3]
        facts = {
            "kept": tuple(self.unknowns[unknown] for unknown in self.plan.kept if self.unknowns[unknown] != 1),
            "ties": tuple(self.ties) if stages[1:] else (),
            "back": back,
            "finished": len(stages) == 3,
        }
        return Step("chain_substitution", read, facts)

    def _read_off(self, index: int, unknown: int) -> Equation:
        """The equation, solved for its one new unknown."""
        row = self.system.equations[index]
        self.forms[unknown] = self._substituted(_solved(row, unknown))
        pivot = row[unknown] if _is_negative(row[unknown]) else -row[unknown]
        others = {other: entry if pivot == row[unknown] else -entry for other, entry in row.items() if other != unknown}
        turned = Over(self._written(others), self._coefficient(-pivot))
        result, reason = self._written(self.forms[unknown]), by(self.system.printed[index].label)
        if others.keys() <= set(self.plan.kept) or width(turned) + width(result) > 2 * LINE:
            return equation(self.unknowns[unknown], Link(result, reason))
        return equation(self.unknowns[unknown], Link(turned, reason), result)

    def _ties(self) -> list[Equation]:
        """Each spare equation gives one kept unknown in terms of those kept before it."""
        ties = []
        spare, free = list(self.plan.spare), self.plan.kept[1:]
        while free:
            rows = {index: self._substituted(self.system.equations[index]) for index in spare}
            choices = [(index, unknown) for index in spare for unknown in reversed(free) if unknown in rows[index]]
            index, unknown = min(choices, key=lambda choice: sum(entry.terms for entry in rows[choice[0]].values()))
            spare.remove(index)
            free.remove(unknown)
            filled = self._filled(index)
            self.forms[unknown] = _solved(rows[index], unknown)
            ties.append(equation(self.unknowns[unknown], self._written(self.forms[unknown])))
            self.ties.append(
                Step("chain_tie", (ties[-1],), {"cited": self.system.printed[index].label, "filled": filled})
            )
            self.forms = {other: self._substituted(form) for other, form in self.forms.items()}
        return ties

    def _filled(self, index: int) -> Equation | None:
        """The printed equation with what is known put in, if that fits a line."""
        line, unknowns = self.system.printed[index], self.system.equations[index]
        known = {self.unknowns[k]: self._written(self.forms[k]) for k in unknowns if self.unknowns[k] != 1}
        filled = equation(line.left.xreplace(known), line.right.xreplace(known))
        return filled if width(filled.left) + width(filled.right) <= 1.3 * LINE else None

    def _substituted(self, form: Mapping[int, Ratio]) -> Form:
        total: Form = {}
        for unknown, factor in form.items():
            for kept, entry in self.forms[unknown].items():
                total[kept] = total.get(kept, self.field.zero) + factor * entry
        return {unknown: entry for unknown, entry in total.items() if entry}

    def _written(self, form: Form) -> Expr:
        terms = []
        for unknown in sorted(form, key=lambda unknown: (_is_negative(form[unknown]), unknown)):
            negative = _is_negative(form[unknown])
            term = Times(self._coefficient(-form[unknown] if negative else form[unknown]), self.unknowns[unknown])
            terms.append(Minus(term) if negative else term)
        if any(width(term) > LINE for term in terms):
            raise _Unfit
        return Plus(*terms) if terms else S.Zero

    def _coefficient(self, ratio: Ratio) -> Expr:
        if ratio.terms > _TERMS or ratio.bits > 3 * LINE:
            raise _Unfit
        coefficient = written(self.field, ratio)
        # The field takes a root for one more variable, so a pivot such as (2^(1/2))^2 - 2 may be zero after all.
        if coefficient.has(S.ComplexInfinity, S.NaN):
            raise _Unfit
        return coefficient


def _solved(row: Mapping[int, Ratio], unknown: int) -> Form:
    return {other: -entry / row[unknown] for other, entry in row.items() if other != unknown}


def _is_negative(ratio: Ratio) -> bool:
    """Whether a person would write it with a minus in front, as -(1 - q) but not as 1 - q."""
    return (ratio.numerator.coeffs()[-1] < 0) != (ratio.denominator.coeffs()[-1] < 0)
