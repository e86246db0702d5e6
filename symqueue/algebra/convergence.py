"""Whether a series of positive terms converges, from the ratio of one term to the one before."""

from dataclasses import dataclass

import sympy
from sympy import Basic, Expr, S, Symbol, oo

from symqueue.algebra.tidy import tidy


@dataclass(frozen=True)
class Growth:
    """The ratio is limit * (1 - decay/n + ...) for large n. None is not known."""

    limit: Expr | None
    decay: Expr | None = None

    def converges(self, power: int = 0) -> Basic | None:
        """The condition for the sum of n^power times the term to converge, by the ratio test or by Gauss's."""
        if self.limit is None or (self.limit == 1 and self.decay is None):
            return None
        return sympy.Gt(self.decay, power + 1) if self.limit == 1 else sympy.Lt(self.limit, 1)


def growth(ratio: Expr, n: Symbol) -> Growth:
    """How the ratio behaves as n grows."""
    top, bottom = tidy(ratio).as_numer_denom()
    if not (top.is_polynomial(n) and bottom.is_polynomial(n)):
        return Growth(_limit(ratio, n))
    above, below = ([*sympy.Poly(part, n).all_coeffs(), S.Zero] for part in (top, bottom))
    if len(above) != len(below):
        return Growth(oo if len(above) > len(below) else S.Zero)
    return Growth(tidy(above[0] / below[0]), tidy(below[1] / below[0] - above[1] / above[0]))


def _limit(ratio: Expr, n: Symbol) -> Expr | None:
    # With a letter under or in an exponent, the limit may depend on its size, and SymPy then guesses.
    powers = [power for power in ratio.atoms(sympy.Pow) if power.has(n)]
    if ratio.atoms(sympy.core.function.AppliedUndef) or any(
        len(power.free_symbols) > 1 for power in powers if not power.exp.is_Integer
    ):
        return None
    try:
        limit = sympy.limit(ratio, n, oo)
    except (NotImplementedError, ValueError, TypeError):
        return None
    return limit if limit.is_extended_nonnegative and not limit.has(sympy.Limit, sympy.sign) else None
