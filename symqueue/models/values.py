"""The values that a user gives to a model's parameters."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Expr, Symbol

from symqueue.errors import InputError, unknown, warn
from symqueue.notation.expression import parse_value
from symqueue.notation.letters import plain

Values = Mapping[Symbol, Expr]  # exact real numbers


def find_symbol(name: str | Symbol, symbols: Iterable[Symbol]) -> Symbol:
    """The symbol that the user means by `mu`, `μ`, `Mu` or, since Python reserves the word, `lambda_`."""
    known = {symbol.name: symbol for symbol in symbols}
    spelt = plain(str(name)).strip().removeprefix("\\").removesuffix("_")
    if spelt in known:
        return known[spelt]
    # The case of a single letter matters: n is the state and N the sources.
    alike = [symbol for word, symbol in known.items() if len(word) > 1 and word.lower() == spelt.lower()]
    if len(alike) == 1:
        return alike[0]
    error = unknown("parameter", str(name), known)
    if spelt == "rho":
        raise InputError(f"{error} To fix the load alone, give the rates, as in lambda=0.5 mu=1.")
    raise error


def read_values(symbols: Iterable[Symbol], given: Mapping[Any, Any]) -> Values:
    """Exact values by symbol, each checked against what its symbol may be."""
    known = list(symbols)
    values = {}
    for name, text in given.items():
        symbol = find_symbol(name, known)
        if symbol in values:
            raise InputError(f"{symbol} is given twice. Give it once.")
        value = values[symbol] = parse_value(text, symbol.name)
        if symbol.is_integer and not value.is_Integer:
            raise InputError(f"{symbol} = {text}: {symbol} must be a whole number.")
        if value < 0 or (value == 0 and symbol.is_positive):
            raise InputError(
                f"{symbol} = {text}: {symbol} must be {'positive' if symbol.is_positive else 'zero or positive'}."
            )
    return values


def warn_of_indexed(parameters: Iterable[Symbol], state: Symbol, place: str) -> None:
    """A name such as lambda_n is one parameter, though it looks like a rate for each state."""
    for name in sorted(symbol.name for symbol in parameters):
        if name.endswith(f"_{state.name}"):
            warn(
                f"{place}: {name} is taken as one constant, the same for every {state.name}. For a rate that varies, "
                f"write its formula in {state.name}; for general rates, use the model birth-death."
            )
