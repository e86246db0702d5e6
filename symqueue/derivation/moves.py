"""The lines that the arguments for several kinds of queue have in common."""

import sympy
from sympy import Basic, Derivative, Expr, Symbol, oo

from symqueue.algebra.series import Series, X
from symqueue.derivation.analysis import Analysis, Result, concluded
from symqueue.derivation.shortening import shortened
from symqueue.derivation.steps import Link, because, equation
from symqueue.notation.forms import Ascending, Over, Plus, Times
from symqueue.notation.names import quantity

L, L_Q, LAMBDA_EFF = quantity("L"), quantity("L_q"), quantity("lambda_eff")


def p(state: Expr | int) -> Expr:
    return quantity("p", state)


def states(n: Symbol, low: Expr | int, high: Expr) -> Basic:
    """The condition low <= n <= high."""
    if low == high:
        return sympy.Eq(n, low, evaluate=False)
    return sympy.Ge(n, low, evaluate=False) if high is oo else Ascending(low, n, high)


def defined(right: Expr) -> Link:
    return Link(right, because("definition"))


def throughput(analysis: Analysis) -> Expr:
    """lambda_eff, or plain lambda where nobody is turned away."""
    rate = analysis.result("lambda_eff").right
    return rate if rate.is_Atom else LAMBDA_EFF


def little(analysis: Analysis, measure: str, service_time: Expr | None = None, some_give_up: bool = False) -> Result:
    """W or W_q by Little's law. `service_time` is the whole stay, where nobody waits."""
    number = quantity(measure.replace("W", "L"))
    named = Over(number, throughput(analysis))
    links = shortened(analysis, named)
    if service_time is not None and not links:
        links = [Link(service_time, because("only_service"))]
    chain = equation(quantity(measure), named, *links, label=measure)
    return concluded("little", chain, rate=throughput(analysis), some_give_up=some_give_up)


def summing(series: Series, whole: Expr) -> list[Link]:
    """The lines that apply a series' rule. `whole` is the sum without its polynomial factor."""
    # x d/dx is the same operator in any letter that x is a multiple of.
    letters = sorted(series.x.free_symbols - series.generating.free_symbols, key=str)
    x = next((x for x in letters if not x.is_integer and not (series.x / x).has(x)), None)
    if x is None or not series.derivatives[1:]:
        return [Link(series.value, because(series.rule))]

    def derivatives(function: Expr) -> Expr:
        orders = ((k, coefficient) for k, coefficient in enumerate(series.derivatives) if coefficient != 0)
        terms = (Times(coefficient, x**k, Derivative(function, (x, k)) if k else function) for k, coefficient in orders)
        return Times(series.first, Plus(*terms))

    termwise = [Link(derivatives(whole), because("term_by_term"))] if series.hidden == 1 else []
    closed = Link(derivatives(series.generating.xreplace({X: series.x})), because(series.rule))
    return [*termwise, closed, Link(series.value, because("differentiate"))]
