"""A birth-death queue from the user's own rates."""

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Expr, Symbol, oo
from sympy.core.relational import Relational

from symqueue import limits
from symqueue.errors import InputError, quoted, warn
from symqueue.families.birth_death.model import BirthDeath, state_symbol
from symqueue.files import known_keys
from symqueue.models.tables import ModelTable
from symqueue.models.values import warn_of_indexed
from symqueue.notation.expression import names_in, parameter, parse_condition, parse_expression

KEYS = ("birth", "death", "servers", "capacity")


def from_table(file: ModelTable) -> BirthDeath:
    """The queue that a table with `birth` and `death` describes."""
    table, place = file.entries, file.place
    n = state_symbol("n")
    birth, death = (_rate(table, key, n, place) for key in ("birth", "death"))
    servers = _bound(table.get("servers", 1), n, f"{place}: servers")
    capacity = _bound(table.get("capacity", "inf"), n, f"{place}: capacity")
    counts = servers.free_symbols | capacity.free_symbols | {*_thresholds(birth, n), *_thresholds(death, n)}
    if capacity is oo:
        counts |= sympy.Tuple(*_stops(birth, n)).free_symbols
        capacity = _last_state(birth, n)
    whole = {symbol: parameter(symbol.name, integer=True) for symbol in counts}
    birth, death, servers, capacity = (expr.xreplace(whole) for expr in (birth, death, servers, capacity))
    for key, bound in (("servers", servers), ("capacity", capacity)):
        if bound is not oo and (not bound.is_integer or bound.is_nonpositive or not bound.is_polynomial()):
            raise InputError(f"{place}: {key} must be a positive whole number, inf, or a sum of such, not {bound}.")
    used = {symbol.name: symbol for symbol in sympy.Tuple(birth, death, servers, capacity).free_symbols - {n}}
    in_order = [used[word] for word in names_in([table.get(key) for key in KEYS]) if word in used]
    parameters = tuple(sorted(in_order, key=lambda symbol: bool(symbol.is_integer)))
    constraints = tuple(sympy.Ge(bound, 1) for bound in (servers, capacity) if not bound.is_extended_positive)
    warn_of_indexed(parameters, n, place)
    if "servers" not in table and _has_two_servers(death, n):
        warn(
            f"{place}: the death rate looks like that of several servers, but `servers` is not set, so L_q, W_q and "
            'P_wait are those of one server. Add a line such as servers = "c", "inf" or 1.'
        )
    return BirthDeath(file.name, file.source, parameters, n, birth, death, servers, capacity, constraints=constraints)


def _rate(table: dict[str, Any], key: str, n: Symbol, file: str) -> Expr:
    place = f"{file}: {key}"
    if key not in table:
        raise InputError(f'{file}: the {key} rate is missing. Add a line such as {key} = "2*mu".')
    pieces = table[key] if isinstance(table[key], list) else [{"rate": table[key]}]
    if not 1 <= len(pieces) <= limits.RATE_PIECES:
        raise InputError(f"{place}: has {len(pieces)} pieces; give from 1 to the limit of {limits.RATE_PIECES}.")
    branches: list[tuple[Expr, Any]] = []
    for number, written in enumerate(pieces, 1):
        here = f"{place}, piece {number}" if pieces[1:] else place
        piece = known_keys(written, ("when", "rate"), here)
        if "rate" not in piece:
            raise InputError(f'{here}: the rate is missing. Write {{ when = "n < 3", rate = "mu" }}.')
        when = parse_condition(piece["when"], {"n": n}, here) if "when" in piece else sympy.true
        if branches and branches[-1][1] is sympy.true:
            raise InputError(f"{here}: is never used, since the piece before it always matches. Put that one last.")
        rate = parse_expression(piece["rate"], {"n": n}, here)
        if rate.has(oo):
            raise InputError(f"{here}: a rate cannot be infinite.")
        _check_size(rate, here)
        branches.append((rate, when))
    return sympy.Piecewise(*branches, (0, True))


def _check_size(rate: Expr, place: str) -> None:
    sizes = (_expanded_size(rate, letter) for letter in rate.free_symbols)
    if any(degree > limits.RATE_DEGREE or terms > limits.RATE_TERMS for degree, terms in sizes):
        raise InputError(
            f"{place}: multiplied out, the rate is past the limit of degree {limits.RATE_DEGREE} "
            f"or {limits.RATE_TERMS} terms. Give its constant parts a name."
        )


def _expanded_size(expr: Expr, letter: Symbol) -> tuple[int, int]:
    """Upper bounds on the degree in that letter, and on the number of terms."""
    if expr.is_Atom:
        return int(expr == letter), 1
    sizes = [_expanded_size(part, letter) for part in expr.args] or [(0, 1)]
    degrees, terms = zip(*sizes, strict=True)
    if expr.is_Mul:
        return sum(degrees), sympy.prod(terms)
    if expr.is_Pow and expr.exp.is_Rational:
        times = min(int(sympy.ceiling(abs(expr.exp))), limits.RATE_DEGREE + 1)
        return degrees[0] * times, int(sympy.binomial(terms[0] + times - 1, times))
    return max(degrees), sum(terms) if expr.is_Add else max(terms)


def _bound(text: Any, n: Symbol, place: str) -> Expr:
    bound = parse_expression(text, {"n": n}, place)
    if bound.has(n):
        raise InputError(f"{place}: {quoted(text)} depends on the state n. Use another letter.")
    _check_size(bound, place)
    return bound


def _last_state(birth: Expr, n: Symbol) -> Expr:
    """The state where a rate of one formula, such as (N - n) lambda, reaches zero; or infinity."""
    return oo if birth.has(sympy.Min, sympy.Piecewise) else next(_stops(birth, n), oo)


def _stops(birth: Expr, n: Symbol) -> Iterator[Expr]:
    """The states at which a falling factor of the rate's last piece ends the arrivals: N + S for N + S - n."""
    if isinstance(birth, sympy.Piecewise):
        birth = birth.args[-1].expr
    for factor in sympy.Mul.make_args(sympy.factor(birth) if birth.is_rational_function(n) else birth):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sympy.Min):
            for choice in base.args:
                yield from _stops(choice, n)
        elif exponent == 1 and base.is_Add and base.is_polynomial(n) and base.diff(n) in (1, -1):
            root = sympy.expand(n - base / base.diff(n))
            terms = sympy.Add.make_args(root)
            if root.is_positive and all(term.is_Symbol or term.is_Integer for term in terms):
                yield root


def _has_two_servers(death: Expr, n: Symbol) -> bool:
    """Whether two customers leave twice as fast as one, when the counts are large."""
    large = {symbol: sympy.Integer(100) for symbol in death.free_symbols - {n} if symbol.is_integer}
    one, two = (death.xreplace({**large, n: sympy.Integer(state)}) for state in (1, 2))
    return bool(one != 0 and two == 2 * one)


def _thresholds(rate: Expr, n: Symbol) -> Iterator[Symbol]:
    """The parameters that the state is compared with. They count customers, so they are whole numbers."""
    gaps = [comparison.lhs - comparison.rhs for comparison in rate.atoms(Relational)]
    gaps += [x - y for choice in rate.atoms(sympy.Min, sympy.Max) for x in choice.args for y in choice.args]
    for gap in gaps:
        for factor in sympy.Mul.make_args(sympy.factor_terms(gap)):
            if factor.has(n) and factor.is_polynomial() and factor.diff(n).is_number:
                yield from factor.free_symbols - {n}
