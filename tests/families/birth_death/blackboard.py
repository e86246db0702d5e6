"""Reads the lines of a derivation as a student would: each side is evaluated, with brute force for every quantity."""

import operator
from itertools import count, pairwise, product

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symqueue.derivation.steps import Equation
from symqueue.notation.forms import Numeral, evaluated
from tests.families.birth_death.brute_force import TINY, mp, real

SIGNS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
FUNCTIONS = {sympy.exp: mp.exp, sympy.log: mp.log, sympy.factorial: mp.factorial, sympy.binomial: mp.binomial}
FUNCTIONS |= {sympy.floor: mp.floor, sympy.ceiling: mp.ceil, sympy.Min: min, sympy.Max: max}
FUNCTIONS |= {
    sympy.Add: lambda *terms: cancelled(terms),
    sympy.Mul: lambda *factors: mp.fprod(factors),
    sympy.Pow: mp.power,
}
INSTANT = mp.mpf(10) ** -18


def cancelled(terms):
    """The sum, which is exactly 0 if only rounding is left of it."""
    total = mp.fsum(terms)
    return total if abs(total) > TINY * max(map(abs, terms)) else mp.zero


class NotAboutThisQueue(Exception):
    """The line is about clocks, or about the limit of a family of queues; other tests hold those."""


class OutsideTheCases(Exception):
    """The line says nothing of this state."""


class Blackboard:
    def __init__(self, queue, values):
        self.queue = queue
        self.scope = {name: real(value) for name, value in values.items()} | {"Delta_t": INSTANT}

    def value(self, expr, scope):
        if expr.is_Symbol:
            return scope[expr.name]
        if expr.is_Rational:
            return mp.mpf(expr.p) / expr.q
        if expr in (sympy.oo, sympy.E):
            return mp.inf if expr is sympy.oo else mp.e
        match expr:
            case sympy.Piecewise():
                for value, when in expr.args:
                    if self.holds(when, scope):
                        return self.value(value, scope)
                raise OutsideTheCases
            case sympy.Sum() | sympy.Product():
                return self.accumulated(expr, scope)
            case sympy.Integral():
                *inner, (x, low, high) = expr.limits
                if inner:
                    raise NotAboutThisQueue
                ends = [self.value(low, scope), self.value(high, scope)]
                with mp.workdps(20):
                    return mp.quad(
                        lambda at: self.value(expr.function, scope | {x.name: at}),
                        ends,
                        method="gauss-legendre" if high is not sympy.oo else "tanh-sinh",
                    )
            case sympy.Derivative():
                ((x, order),) = expr.variable_count
                return mp.diff(
                    lambda at: self.value(expr.expr, scope | {x.name: at}), scope[x.name], int(order), h=INSTANT / 100
                )
            case sympy.Limit():
                raise NotAboutThisQueue
            case sympy.hyper():
                ap, bq = ([self.value(part, scope) for part in parts] for parts in (expr.ap, expr.bq))
                return mp.hyper(ap, bq, self.value(expr.argument, scope))
            case AppliedUndef():
                return self.quantity(expr, scope)
            case sympy.UnevaluatedExpr():
                return self.value(expr.args[0], scope)
        function = next((function for kind, function in FUNCTIONS.items() if isinstance(expr, kind)), None)
        assert function, f"cannot evaluate {expr}"
        return function(*(self.value(part, scope) for part in expr.args))

    def accumulated(self, expr, scope):
        *inner, (index, low, high) = expr.limits
        term = expr.func(expr.function, *inner) if inner else expr.function
        low, high = int(self.value(low, scope)), self.value(high, scope)
        terms = (
            self.value(term, scope | {index.name: mp.mpf(i)})
            for i in (count(low) if high == mp.inf else range(low, int(high) + 1))
        )
        if isinstance(expr, sympy.Product):
            return mp.fprod(terms)
        total = mp.zero
        for place, value in enumerate(terms):
            total += value
            if high == mp.inf and place > 10 and abs(value) <= TINY**0.5 * abs(total):
                break
        return total

    def quantity(self, call, scope):
        queue, name = self.queue, type(call).__name__
        if name == "E" and call.args[0].is_Pow:
            return queue.mean(lambda n: n**2)
        if name == "Pr":
            if not call.args[0].lhs.is_Function:
                raise NotAboutThisQueue
            least = self.value(call.args[0].rhs, scope)
            return queue.mean(lambda n: n >= least)
        at = [self.value(index, scope) for index in call.args]
        known = {
            "p": queue.p,
            "q": queue.q,
            "lambda": queue.admitted,
            "mu": queue.leaving,
            "o": lambda _: 0,
            "p_t": lambda n, t: [*queue.transient(t), 0][int(n)],
            "F_W": lambda t: queue.done_by(t, True),
            "F_Wq": lambda t: queue.done_by(t, False),
            "T_up": queue.passage,
            "T_down": queue.passage,
            "T": lambda *states: queue.passage(*states) if states[1:] else queue.next_arrival(*states),
            "rho": lambda i: queue.admitted(i) / queue.leaving(i + 1),
            "s": lambda i: queue.admitted(i) / queue.leaving(i + 1),
            "r": lambda i, j: (queue.admitted if j > i else queue.leaving)(i) / (queue.admitted(i) + queue.leaving(i)),
        }
        return known[name](*at) if at else queue.measures[name]

    def holds(self, condition, scope):
        if isinstance(condition, Relational):
            gap = self.value(condition.lhs, scope) - self.value(condition.rhs, scope)
            return SIGNS[condition.rel_op](0 if abs(gap) < TINY else gap, 0)
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(self.holds(c, scope) for c in condition.args)
        return bool(condition)

    def faults(self, steps):
        """The links that are false somewhere in their range.

        Also counts the evaluations in `checked`, and lists in `skipped` each link that had no value at any point.
        """
        self.checked, self.skipped = 0, []
        lines = [part for step in steps for part in step.walk() if isinstance(part, Equation)]
        for line in lines:
            if line.left.is_Symbol and line.left.name not in self.scope:
                self.scope[line.left.name] = self.value(evaluated(line.links[0].right), self.scope)
        return [fault for line in lines for fault in self.line_faults(line)]

    def line_faults(self, line):
        """The first false link. A side with no value is passed over, and its neighbours are compared."""
        sides = [plain(side) for side in (line.left, *(link.right for link in line.links))]
        scopes, judged = list(self.scopes(sides, line.condition)), set()
        for scope in scopes:
            values = [(place, self.side(side, scope)) for place, side in enumerate(sides)]
            values = [(place, value) for place, value in values if value is not None]
            for (start, before), (end, after) in pairwise(values):
                self.checked += 1
                judged.add(end - 1)
                is_rounded = any(link.sign == "≈" for link in line.links[start:end])
                if not abs(before - after) <= (2e-3 if is_rounded else 1e-12) * max(abs(before), abs(after)) + 1e-28:
                    yield f"{line.left} = {line.links[end - 1].right} at {scope}: {before} and {after}"
                    return
        if scopes:
            self.skipped += [(line.left, link.right) for place, link in enumerate(line.links) if place not in judged]

    def scopes(self, sides, condition):
        """Each small choice of the free letters that meets the line's condition."""
        condition = sympy.true if condition is None else evaluated(condition)
        free = {s for part in (*sides, condition) for s in part.free_symbols if s.name not in self.scope}
        free = sorted(free, key=str)
        last = int(min(self.queue.capacity, len(self.queue.states) - 2 if self.queue.capacity == mp.inf else 9, 9))
        choices = [range(int(s.name == "i"), last + 1) if s.is_integer else [real("1/50")] for s in free]
        for point in product(*choices):
            scope = self.scope | {symbol.name: mp.mpf(value) for symbol, value in zip(free, point, strict=True)}
            if self.holds(condition, scope):
                yield scope

    def side(self, side, scope):
        try:
            return self.value(side, scope)
        except (OutsideTheCases, NotAboutThisQueue, ZeroDivisionError):  # the last: a ratio that is 1 here
            return None


def plain(side):
    if not side.has(Numeral):
        return evaluated(side)
    with sympy.evaluate(False):
        return evaluated(side)
