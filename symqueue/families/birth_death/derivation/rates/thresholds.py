"""Which formula a piecewise rate follows from a given state on, and where that may next change."""

import sympy
from sympy import Basic, Expr, S, Symbol
from sympy.core.relational import Relational

from symqueue.algebra.order import Order
from symqueue.algebra.tidy import size, tidy
from symqueue.errors import InputError


class NeedsValues(InputError):
    """The shape of the model depends on the values of its parameters."""


class RateFrom:
    """A rate on the cuts above the state `start`. It first acts in start + lag: 0 for births, 1 for deaths."""

    def __init__(self, rate: Expr, n: Symbol, start: Expr, lag: int, order: Order) -> None:
        self._n, self._start, self._lag, self._order = n, start, lag, order
        self._ahead: set[Expr] = set()
        self.formula = self._chosen(rate)
        self.ends = {end + 1 if self._also_fits(rate, end) else end for end in self._ahead}

    def _also_fits(self, rate: Expr, end: Expr) -> bool:
        """Whether the formula holds for one more state, which has a shorter name: c, not c - 1."""
        state = {self._n: end + self._lag}
        return size(end + 1) < size(end) and sympy.expand(rate.subs(state) - self.formula.subs(state)) == 0

    def _chosen(self, expr: Expr) -> Expr:
        if isinstance(expr, sympy.Piecewise):
            return next((self._chosen(value) for value, condition in expr.args if self._holds(condition)), S.Zero)
        parts = [self._chosen(part) for part in expr.args]
        if isinstance(expr, sympy.Min | sympy.Max) and expr.has(self._n):
            best, sign = parts[0], 1 if isinstance(expr, sympy.Max) else -1
            for part in parts[1:]:
                best = part if self._is_positive(sign * (part - best), at_zero=None) else best
            return best
        return expr if parts == list(expr.args) else expr.func(*parts)

    def _holds(self, condition: Basic) -> bool:
        if not isinstance(condition, Relational):
            return bool(condition.func(*map(self._holds, condition.args)) if condition.args else condition)
        gap = self._chosen(condition.lhs) - self._chosen(condition.rhs)
        if condition.rel_op in ("==", "!="):
            is_equal = self._is_positive(gap, at_zero=True) and self._is_positive(-gap, at_zero=True)
            return is_equal == (condition.rel_op == "==")
        return self._is_positive(gap if ">" in condition.rel_op else -gap, at_zero="=" in condition.rel_op)

    def _is_positive(self, gap: Expr, at_zero: bool | None) -> bool:
        """`at_zero` is the answer where the gap is zero; None where either will do, as in min(n, c)."""
        n = self._n
        top, bottom = tidy(gap).as_numer_denom()
        above_zero = bottom.xreplace({n: n + 1}) if self._lag else bottom
        gap = sympy.expand(top if above_zero.is_nonnegative else top * bottom)
        if gap.is_positive or gap.is_negative or gap == 0:
            return bool(gap.is_positive or (gap == 0 and at_zero))
        if not gap.is_polynomial() and gap.free_symbols - {n}:
            raise NeedsValues(f"which piece of a rate applies depends on the sign of {gap}")
        if gap.is_integer and not gap.has(n):
            return self._order.decide(S(int(not at_zero)), gap)
        slope = gap.diff(n)
        if gap.is_polynomial(n) and not slope.has(n) and (slope.is_positive or slope.is_negative):
            root, rises = sympy.expand(n - gap / slope), bool(slope.is_positive)
            with_root = self._lag == 0 if at_zero is None else at_zero == rises
            return self._reached(sympy.ceiling(root) if with_root else sympy.floor(root) + 1) == rises
        if gap.free_symbols != {n}:
            raise NeedsValues(f"which piece of a rate applies depends on the sign of {gap}")
        if not gap.is_polynomial(n) or not all(c.is_Rational for c in sympy.Poly(gap, n).coeffs()):
            raise InputError(f"cannot tell where {gap} changes sign. Write the condition as a bound on n, as in n < 5.")
        # The sign can change only next to a root.
        steps = {sympy.floor(root) + step for root in sympy.Poly(gap, n).real_roots() for step in (0, 1)}
        value = gap.subs(n, max([S(self._lag), *(state for state in sorted(steps) if self._reached(state))]))
        return bool(value > 0 or (value == 0 and at_zero))

    def _reached(self, state: Expr) -> bool:
        """Whether n >= state. If not, the formula may end there."""
        end = state - self._lag
        if self._order.proves(end, self._start) or not self._order.decide(self._start, end):
            return True
        self._ahead.add(end)
        return False
