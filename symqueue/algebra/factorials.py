"""Factorials and binomial coefficients that stay as written once they are large: 20!, not its nineteen digits."""

from itertools import permutations

import sympy
from sympy import Expr

_WORKED_OUT = 4  # the largest factorial that is shorter as a number
_SHORT_GAP = 3
_JOINED = 12  # the largest factorial that is worked out to join other numbers


class Factorial(sympy.factorial):
    is_number = False

    @classmethod
    def eval(cls, n: Expr) -> Expr | None:
        return sympy.factorial(n) if n.is_Integer and n <= _WORKED_OUT else None


class Binomial(sympy.binomial):
    is_number = False

    @classmethod
    def eval(cls, n: Expr, k: Expr) -> Expr | None:
        if k == 0 or k == n:
            return sympy.S.One
        if k == 1 or k == n - 1:
            return n
        return sympy.binomial(n, k) if n.is_Rational and k.is_Integer and abs(n) <= _WORKED_OUT else None

    def in_factorials(self) -> Expr:
        n, k = self.args
        return Factorial(n) / (Factorial(k) * Factorial(n - k))


def with_binomials(product: Expr) -> Expr:
    """The product with N!/(n! (N-n)!) as a binomial coefficient, and n!/(n+1)! cancelled."""
    powers = {base.args[0]: power for base, power in product.as_powers_dict().items() if isinstance(base, Factorial)}
    for top, bottom in permutations(powers, 2):
        if not (powers[top].is_positive and powers[bottom].is_negative) or (top.is_number and bottom.is_number):
            continue
        gap = sympy.expand(top - bottom)
        if gap.is_Integer and abs(gap) <= _SHORT_GAP:
            return with_binomials(product * Factorial(bottom) / Factorial(top) * _between(bottom, int(gap)))
        has_third = (gap in powers and gap != bottom and powers[gap].is_negative) or (gap.is_Integer and gap > 1)
        if has_third and sympy.count_ops(bottom) <= sympy.count_ops(gap) + gap.is_Integer:
            whole = Factorial(top) / (Factorial(bottom) * Factorial(gap))
            return with_binomials(product / whole) * Binomial(top, bottom)
    return product


def with_one_number(product: Expr) -> Expr:
    """The product with its constants joined: 6! a/48 is 15 a, and 2^n/2 is 2^(n-1). A lone 5! stays."""
    coefficient, rest = product.as_coeff_Mul()
    for base, exponent in rest.as_powers_dict().items():
        if base.is_Integer and coefficient in (base, 1 / base) and exponent.is_Add and exponent.as_coeff_Add()[0]:
            return rest / base**exponent * base ** (exponent + (1 if coefficient == base else -1))
    calls = {base for base in rest.as_powers_dict() if isinstance(base, Factorial | Binomial)}
    are_small = all(call.args[0].is_Integer and call.args[0] <= _JOINED and not call.free_symbols for call in calls)
    is_lone_factorial = coefficient == 1 and [type(call) for call in calls] == [Factorial]
    if not are_small or is_lone_factorial:
        return product
    plain = {Factorial: sympy.factorial, Binomial: sympy.binomial}
    return product.xreplace({call: plain[type(call)](*call.args) for call in calls})


def _between(low: Expr, gap: int) -> Expr:
    """(low + gap)! / low!"""
    if gap < 0:
        return 1 / _between(low + gap, -gap)
    return sympy.Mul(*(low + step for step in range(1, gap + 1)))
