"""The true data of `--value`, as facts that hold throughout the notes."""

import re
from collections.abc import Mapping

from sympy import Expr, Symbol

from symqueue.checker.interpret.interpretation import Fact, Facts
from symqueue.checker.parse.units import read_unit
from symqueue.errors import InputError, quoted
from symqueue.models.measures import MEASURES
from symqueue.models.values import find_symbol
from symqueue.notation.expression import parse_value
from symqueue.notation.letters import GREEK, plain
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.sympy_trees import from_sympy
from symqueue.oracles.tree import ONE, PROBABILITY, Undecided, relation, variable

_COUNTS = ("c", "s", "m", "K", "N")
_USUAL = ("lambda", "mu", "theta", "sigma", *_COUNTS)
_POSITIVE = ("lambda", "mu", "rho", *_COUNTS)
_NO_DATA = {"n", "t", *PROBABILITY, *MEASURES}  # the state, the time and the results
_LETTER = re.compile(rf"(?:[A-Za-z]|{'|'.join(GREEK)})(?:_[A-Za-z0-9]+)?")


def given_facts(values: Mapping[str, object], oracle: Oracle | None) -> Facts:
    """A fact for each value. With a model, each name must be a parameter of it, or the load of its one server.

    Raises `InputError` for a name or a value that cannot be meant.
    """
    if not isinstance(values, Mapping):
        raise InputError(f"values: {quoted(values)} is not a dictionary. Write it as in: {{'lambda': 3, 'mu': 4}}")
    facts: dict[str, Fact] = {}
    for written, value in values.items():
        name = _name(str(written), oracle)
        if name in facts:
            raise InputError(f"{name} is given twice. Give it once.")
        is_count = name in (oracle.integers if oracle else _COUNTS)
        facts[name] = _fact(name, value, _number(name, value, is_count), oracle)
    if _is_load("rho", oracle) and {"lambda", "mu", "rho"} <= facts.keys():
        raise InputError("lambda and mu fix rho. Give two of the three.")
    return tuple(facts.values())


def _name(written: str, oracle: Oracle | None) -> str:
    spelt = re.sub(r"[\\{}]", "", plain(written)).strip().removesuffix("_")
    if _is_load(spelt.lower(), oracle):
        if oracle is None or oracle.servers != ONE or not {"lambda", "mu"} <= set(oracle.parameters):
            raise InputError(
                "rho is lambda/mu in some notes and lambda/(c mu) in others. "
                "Give lambda and mu, or a model with one server."
            )
        return "rho"
    known = oracle.parameters if oracle and not oracle.is_general else None
    if spelt not in (known or ()) and spelt.partition("_")[0] in _NO_DATA:
        raise InputError(f"{spelt} is not a parameter. Give the data from which it is worked out, such as lambda.")
    if known is None and _LETTER.fullmatch(spelt) and spelt.lower() not in ("lambda", "mu"):
        return spelt  # the notes may name any model, in any letters
    return str(find_symbol(spelt, map(Symbol, _USUAL if known is None else known)))


def _is_load(name: str, oracle: Oracle | None) -> bool:
    return name == "rho" and not (oracle and name in oracle.parameters)


def _number(name: str, value: object, is_count: bool) -> Expr:
    if isinstance(value, str) and read_unit(value.lstrip("0123456789.,/ ")):
        raise InputError(f"{name} = {value}: give the number alone, in the unit of time that the notes use.")
    number = parse_value(value, name)
    if is_count and not number.is_Integer:
        raise InputError(f"{name} = {value}: {name} must be a whole number.")
    if name in _POSITIVE and not number.is_positive:
        raise InputError(f"{name} = {value}: {name} must be positive.")
    if not number.is_nonnegative:
        raise InputError(f"{name} = {value}: {name} must be zero or positive.")
    return number


def _fact(name: str, value: object, number: Expr, oracle: Oracle | None) -> Fact:
    left = variable("lambda") / variable("mu") if _is_load(name, oracle) else variable(name)
    try:
        right = from_sympy(number)
    except Undecided:
        raise InputError(f"{name} = {value}: write it as a decimal or a fraction.") from None
    return Fact((relation(left, "=", right),), f"{name} = {str(value).strip()}", is_supposed=False, source="option")
