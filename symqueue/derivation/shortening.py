"""The last lines of a chain: earlier results are put in, if that leaves something short."""

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from symqueue.algebra.substitution import substituted
from symqueue.algebra.tidy import merged, shortest, size, tidy
from symqueue.derivation.analysis import Analysis, measure_of
from symqueue.derivation.steps import Link, because, by, equation
from symqueue.notation.arrangement import spelt_out
from symqueue.notation.forms import Form, Over, evaluated

SHORT, LONG = 13, 45
_DEPTH = 2


def shortened(analysis: Analysis, named: Expr, longest: int = SHORT) -> list[Link]:
    """Links from `named` to a form in no other result and of at most that size, or to a shorter one; else none."""
    plain = evaluated(named)
    best: list[Link] = []
    links: list[Link] = []
    shown, value = named, plain
    for depth in range(_DEPTH + 1):
        if depth:
            known = _known(analysis, value)
            if not known:
                break
            shown = spelt_out(shown).xreplace(known)
            links = [*links, Link(shown, by(*sorted({measure_of(call) for call in known})))]
            value = merged(value.xreplace(known))
        ending = _ending(analysis, value)
        is_closed = not ending[-1].right.has(AppliedUndef)
        if size(ending[-1].right) < size(plain) or (depth and is_closed and size(ending[-1].right) <= longest):
            best, plain = links + ending, ending[-1].right
    return _without_stacked_fractions(best)


def _without_stacked_fractions(links: list[Link]) -> list[Link]:
    """A fraction over a letter is written as one fraction straight away."""
    if links[1:] and links[1].reason is None and isinstance(first := links[0].right, Over) and first.args[1].is_Atom:
        return [Link(links[1].right, links[0].reason), *links[2:]]
    return links


def _known(analysis: Analysis, expr: Expr) -> dict[Expr, Expr]:
    """The quantities in the expression whose formulas have no sum or case in them."""
    known = {}
    for call in expr.atoms(AppliedUndef):
        if measure_of(call) in analysis.rules:
            result = analysis.result(measure_of(call))
            if not result.right.has(Form, sympy.Sum, sympy.Product, sympy.hyper):
                known[call] = substituted(result.right, dict(zip(result.indices, call.args, strict=False)))
    return known


def _ending(analysis: Analysis, value: Expr) -> list[Link]:
    """The value tidied, and then in the rates if that is shorter."""
    if value.has(sympy.Sum, sympy.Product, sympy.hyper):
        return [Link(value)]
    letters, tidied = analysis.letters, tidy(value)
    tidied = shortest(tidied, value) if value.has(sympy.exp, sympy.log) else tidied
    # A pure number stays in the names, and so does a formula that must show where it breaks.
    has_rates = any(not symbol.is_integer for symbol in tidied.free_symbols - letters.meanings.keys())
    if not has_rates or (analysis.poles.keys() & tidied.free_symbols and tidied.has(sympy.Add)):
        return [Link(tidied)]
    other = shortest(tidied, letters.in_names(tidy(letters.in_rates(tidied))))
    names = tuple(
        equation(name, rates) for name, rates in letters.meanings.items() if tidied.has(name) or other.has(name)
    )
    return [Link(tidied), *([Link(other, because("names", definitions=names))] if other != tidied else [])]
