"""Proof by algebra alone: both sides are the same ratio of polynomials in their letters and other parts."""

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symqueue.oracles.arithmetic.numbers import literal
from symqueue.oracles.tree import Node, bare

_ATOMS = 40
_MOST_TERMS = 400

Ratio = tuple[fmpq_mpoly, fmpq_mpoly]


class _TooManyTerms(Exception):
    pass


def is_identity(left: Node, right: Node) -> bool:
    """False says only that this kind of proof does not find it."""
    algebra = _Algebra()
    try:
        top, bottom = algebra.ratio(left - right)
    except _TooManyTerms:
        return False
    return top == 0 and bottom != 0


class _Algebra:
    def __init__(self) -> None:
        self.ring = fmpq_mpoly_ctx.get(("x", _ATOMS))
        self.one = self.ring.constant(1)
        self.atoms: dict[object, fmpq_mpoly] = {}

    def atom(self, key: object) -> Ratio:
        if key not in self.atoms:
            if len(self.atoms) == _ATOMS:
                raise _TooManyTerms
            self.atoms[key] = self.ring.gen(len(self.atoms))
        return self.atoms[key], self.one

    def ratio(self, node: Node) -> Ratio:
        node = bare(node)
        if node.kind == "number":
            return self.one * literal(node.text), self.one
        if node.kind == "pow":
            return self._power(*map(self.ratio, node.args))
        if node.kind not in ("add", "mul", "neg", "div"):
            return self.atom(node)
        (top, bottom), *others = map(self.ratio, node.args)
        for above, below in others:
            if node.kind == "div":
                above, below = below, above
            top, bottom = _reduced(top * below + above * bottom if node.kind == "add" else top * above, bottom * below)
        return (-top if node.kind == "neg" else top), bottom

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        """x^(n + 2) is the part x^n times x^2."""
        top, bottom = exponent
        constant = (
            top(*[fmpq(0)] * _ATOMS) / bottom.leading_coefficient() if bottom.is_constant() and bottom != 0 else fmpq(0)
        )
        count = int(constant.p) if constant.q == 1 and abs(constant) <= 12 else 0
        rest = top - bottom * count
        result = (self.one, self.one) if rest == 0 else self.atom((repr(base), repr((rest, bottom))))
        for _ in range(abs(count)):
            result = _reduced(result[0] * base[count < 0], result[1] * base[count > 0])
        return result


def _reduced(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Ratio:
    if bottom == 0 or any(len(part) > _MOST_TERMS or part.total_degree() > 200 for part in (top, bottom)):
        raise _TooManyTerms
    if any(part != 0 and part.leading_coefficient().height_bits() > 10_000 for part in (top, bottom)):
        raise _TooManyTerms
    common = top.gcd(bottom)
    common *= (bottom / common).leading_coefficient()
    return top / common, bottom / common
