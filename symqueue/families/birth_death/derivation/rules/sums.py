"""The lines by which a sum over the states is done."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, S, Sum, Symbol, oo

from symqueue.algebra.factorials import with_one_number
from symqueue.algebra.series import Series, summed
from symqueue.algebra.terms import at
from symqueue.algebra.tidy import merged
from symqueue.derivation.moves import summing
from symqueue.derivation.steps import Equation, Link, because, by, equation
from symqueue.families.birth_death.derivation.rates.weights import Weight
from symqueue.notation.arrangement import arranged
from symqueue.notation.forms import Plus, Times, evaluated


@dataclass(frozen=True)
class Part:
    """The sum of factor * weight over low..high."""

    factor: Expr
    weight: Weight
    low: Expr
    high: Expr


@dataclass(frozen=True)
class Total:
    """Parts added up. `links` lead from the sum with the weights put in to its `value`."""

    links: tuple[Link, ...]
    lemmas: tuple[Equation, ...]  # the parts that are done on lines of their own
    value: Expr
    rules: frozenset[str]

    @property
    def is_elementary(self) -> bool:
        return not self.rules & {"kept", "no_rule", "hypergeometric"}


def added_up(parts: Sequence[Part], n: Symbol, j: Symbol, not_one: Collection[Expr], scale: Expr, label: str) -> Total:
    """scale * (sum of the parts). One part that takes several lines is done in place; more are done beforehand."""
    series = [summed(part.factor, part.weight.whole, n, part.low, part.high, not_one) for part in parts]
    chains = [_lines(part, each, n, j) for part, each in zip(parts, series, strict=True)]
    values = [chain[-1].right for chain in chains]
    active = [place for place, chain in enumerate(chains) if chain[1:]]
    current = [chain[0].right for chain in chains]
    links = [Link(_scaled(scale, current), by(*dict.fromkeys(part.weight.label for part in parts)))]
    lemmas: tuple[Equation, ...] = ()
    if sum(len(chain) > 2 for chain in chains) > 1:
        lemmas = tuple(
            equation(chains[place][0].right, *chains[place][1:], label=f"{label}_part_{place}") for place in active
        )
        links.append(Link(_scaled(scale, values), by(*(lemma.label for lemma in lemmas))))
    else:
        for place in active:
            for link in chains[place][1:]:
                current[place] = link.right
                links.append(Link(_scaled(scale, current), link.reason))
    return Total(tuple(links), lemmas, _flat(values), frozenset(each.rule for each in series))


def _scaled(scale: Expr, sums: Sequence[Expr]) -> Expr:
    total = _flat(sums)
    return Times(total, scale) if evaluated(total).is_integer and not total.has(Sum) else Times(scale, total)


def _flat(sums: Sequence[Expr]) -> Expr:
    """One sum of all the terms, without brackets."""
    parts = (arranged(each) if each.is_Add else each for each in sums)
    return Plus(*(term for part in parts for term in (part.args if isinstance(part, Plus) else [part])))


def _lines(part: Part, series: Series, n: Symbol, j: Symbol) -> list[Link]:
    factor, weight, low, high = part.factor, part.weight.whole, part.low, part.high
    if series.rule == "written_out":
        terms = (merged(at(factor, n, low + step) * at(weight, n, low + step)) for step in range(high - low + 1))
        return [Link(Plus(*map(with_one_number, terms)))]
    if not factor.is_polynomial(n):
        factor, weight = S.One, merged(factor * weight)
    first, rest = series.first, merged(weight / series.first)
    whole = Sum(rest, (n, low, high))
    lines = [Link(Times(first, Sum(Times(factor, rest), *whole.limits)))]
    if series.rule in ("kept", "no_rule"):
        return lines
    if series.rule == "powers" and factor == rest == 1:
        return [*lines, Link(series.value, because("equal_terms"))]
    if low != 0:
        whole = Sum(at(rest, n, j + low), (j, 0, high if high is oo else high - low))
        shifted = Sum(Times(sympy.expand(factor.xreplace({n: j + low})), whole.function), *whole.limits)
        lines.append(Link(Times(first, shifted), because("shift", new=j, old=n - low)))
    return [*lines, *summing(series, whole)]
