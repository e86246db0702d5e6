"""Why the rates are what they are: exponential clocks that race."""

import sympy
from sympy import Basic, Expr, Integral, exp, oo

from symqueue.algebra.tidy import tidy
from symqueue.derivation.letters import Letters
from symqueue.derivation.steps import Link, Step, because, equation
from symqueue.notation.forms import Minus, Over, Plus, Power, Times, evaluated
from symqueue.notation.names import quantity


def earliest_clock(letters: Letters, count: Expr, rate: Expr) -> Step:
    """The first of `count` clocks of that rate to ring is a clock of `count` times the rate."""
    t, first = letters.real("t x"), letters.real("Z V Y")
    all_later = Link(Power(exp(-rate * t), count), because("independence"))
    chain = equation(quantity("Pr", sympy.Gt(first, t, evaluate=False)), all_later, exp(-count * rate * t))
    return Step("earliest_clock", (chain,), {"count": count, "rate": rate, "first": first, "time": t})


def race(letters: Letters, one: Expr, other: Expr, condition: Basic | None = None) -> Step:
    """The chance that a clock of rate `one` rings before a clock of rate `other`.

    Both rates must be positive. If they depend on the state, `condition` gives the states in which they are.
    """
    x, y, first, second = (letters.real(choices) for choices in ("x u", "y v", "X U", "Y V"))
    density = Times(one, exp(-one * x), other, exp(-other * y))
    inner = Integral(Times(other, exp(-other * y), Plus(1, Minus(exp(-one * y)))), (y, 0, oo))
    outer = Plus(1, Minus(Over(other, one + other)))
    chain = equation(
        quantity("Pr", sympy.Lt(first, second, evaluate=False)),
        Link(Integral(density, (x, 0, y), (y, 0, oo)), because("independence")),
        Link(inner, because("integrate", x=x)),
        Link(outer, because("integrate", x=y)),
        tidy(evaluated(outer)),
        condition=condition,
    )
    t = letters.time
    facts = {
        "clocks": (first, second),
        "rates": (one, other),
        "time": t,
        "both_later": Times(exp(-one * t), exp(-other * t)),
    }
    return Step("race", (chain,), facts)
