"""A finite chain from the table of a model file."""

import re
from dataclasses import replace
from typing import Any

from sympy import Basic, Symbol
from sympy.core.relational import Relational

from symqueue import limits
from symqueue.errors import InputError, quoted, unknown, warn
from symqueue.families.chains.model import Chain, FirstPassage, Rule, Transition, Variable
from symqueue.families.chains.shapes import ListedStates, Shape, StateVariables, table_of
from symqueue.files import known_keys
from symqueue.models.tables import ModelTable
from symqueue.models.values import warn_of_indexed
from symqueue.notation.expression import names_in, parameter
from symqueue.notation.letters import GREEK, plain

KEYS = ("state", "states", "generator", "transition", "measures", "passage")


def from_table(file: ModelTable) -> Chain:
    """The chain that a table with `state`, `states` or `generator` describes."""
    place = file.place
    table = known_keys(file.entries, (*KEYS, "name", "format"), place)
    for one, other in (("state", "states"), ("state", "generator"), ("generator", "transition")):
        if one in table and other in table:
            raise InputError(f"{place}: {one} and {other} describe a chain in two ways. Remove one.")
    shape = StateVariables(table, place) if "state" in table else ListedStates(table, place)
    chain = Chain(
        file.name, file.source, (), shape.variables, shape.rules, shape.labels, shape.transitions, shape.first
    )
    measures, passages = (table_of(table.get(key, {}), f"{place}: {key}") for key in ("measures", "passage"))
    if len(measures) + len(passages) > limits.CHAIN_MEASURES:
        raise InputError(f"{place}: more measures and passages than the limit of {limits.CHAIN_MEASURES}. Remove some.")
    names = _result_names([*measures, *passages], place)
    chain = replace(
        chain,
        measures=tuple(
            (names[key], shape.measure(text, f"{place}: measure {names[key]}")) for key, text in measures.items()
        ),
        passages=tuple(_passage(shape, names[key], entry, place) for key, entry in passages.items()),
    )
    return _with_parameters(chain, names_in(table), place)


def _result_names(keys: list[str], place: str) -> dict[str, str]:
    names: dict[str, str] = {}
    for key in keys:
        name = " ".join(key.split())
        name = plain(name) if names_in(name) == [plain(name)] else name
        if not (name[:1].isalpha() and name.isprintable() and len(name) <= limits.CHAIN_NAME_CHARACTERS):
            raise InputError(
                f"{place}: {quoted(key)} cannot name a result. "
                f"Start with a letter, and keep to the limit of {limits.CHAIN_NAME_CHARACTERS} characters."
            )
        if name.startswith("p[") or name in names.values():
            raise InputError(f"{place}: the name {quoted(key)} is taken by another result. Choose another.")
        names[key] = name
    return names


def _passage(shape: Shape, name: str, entry: Any, file: str) -> FirstPassage:
    place = f"{file}: passage {name}"
    entry = known_keys(entry, ("from", "until"), place)
    until = shape.condition(entry["until"], f"{place}, until") if "until" in entry else None
    return FirstPassage(name, shape.start(entry.get("from"), f"{place}, from"), until)


def _with_parameters(chain: Chain, words: list[str], place: str) -> Chain:
    """The chain with its parameters listed, and those that count something made whole numbers."""
    counting = [part for variable in chain.variables for part in (variable.low, variable.high)]
    counting += [part for rule in chain.rules for part in (rule.when, *rule.to)]
    counting += [part for passage in chain.passages for part in (*passage.start, passage.until) if part is not None]
    rates = {*(rule.rate for rule in chain.rules), *(transition.rate for transition in chain.transitions)}
    used = _symbols([*counting, *rates]) - set(chain.symbols)
    rewards = [reward for _, reward in chain.measures]
    known = used | set(chain.symbols) | {parameter(name) for name, _ in chain.measures}
    for name, reward in chain.measures:
        if reward.is_Symbol and reward not in known:
            raise unknown(
                f"name for the measure {name}", reward.name, sorted(map(str, known - {parameter(name)})), place
            )
    constants = _symbols(rewards) - set(chain.symbols) - used - _results_in_measures(chain, used, place)
    _warn_of_probabilities(constants, place)
    used |= constants
    _warn_of_indices(used, chain, place)
    _refuse_two_spellings(used | set(chain.symbols), place)
    counting += [comparison for expr in (*rates, *rewards) for comparison in expr.atoms(Relational)]
    whole = {symbol: parameter(symbol.name, integer=True) for symbol in _symbols(counting) & used}

    def typed(expr: Any) -> Any:
        return expr if expr is None else expr.xreplace(whole)

    order = {word: rank for rank, word in enumerate(words)}
    return replace(
        chain,
        parameters=tuple(sorted(map(typed, used), key=lambda s: (bool(s.is_integer), order[s.name]))),
        variables=tuple(Variable(v.symbol, typed(v.low), typed(v.high)) for v in chain.variables),
        rules=tuple(Rule(typed(r.when), tuple(map(typed, r.to)), typed(r.rate)) for r in chain.rules),
        transitions=tuple(Transition(t.source, t.target, typed(t.rate)) for t in chain.transitions),
        measures=tuple((name, typed(reward)) for name, reward in chain.measures),
        passages=tuple(FirstPassage(p.name, tuple(map(typed, p.start)), typed(p.until)) for p in chain.passages),
    )


def _results_in_measures(chain: Chain, parameters: set[Symbol], place: str) -> set[Symbol]:
    """The names that stand for results in a measure, as L does in W = "L / lambda"."""
    results = {parameter(name) for name, _ in chain.measures} - parameters
    earlier = {parameter(passage.name) for passage in chain.passages} - parameters
    for name, reward in chain.measures:
        if later := reward.free_symbols & results - earlier:
            raise InputError(f"{place}: measure {name} uses {min(map(str, later))} before it is defined. Reorder them.")
        uses = reward.free_symbols & earlier
        if uses and (reward.has(*chain.symbols, Relational) or not reward.is_rational_function(*uses)):
            raise InputError(
                f"{place}: measure {name} uses the result {min(map(str, uses))}, so it may only add, multiply and "
                "divide results and parameters. Give its part that depends on the state a name of its own."
            )
        earlier |= {parameter(name)} & results
    return earlier


def _warn_of_probabilities(constants: set[Symbol], place: str) -> None:
    """p_0 may be a price, and is then a parameter like any other. More often a probability was meant."""
    for name in sorted(symbol.name for symbol in constants):
        if re.fullmatch(r"(p|P|pi)(_\w+|\d+)", name):
            warn(
                f"{place}: {name} in a measure is taken as a constant, not as a state's probability. "
                'For that, give the state a measure of its own, such as idle = "n == 0", and use its name.'
            )


def _warn_of_indices(parameters: set[Symbol], chain: Chain, place: str) -> None:
    for variable in chain.symbols if chain.rules else ():
        warn_of_indexed(parameters, variable, place)


def _refuse_two_spellings(symbols: set[Symbol], place: str) -> None:
    """Mu beside mu is a slip. Case does tell single letters apart, as in n and N, or lambda and Lambda."""
    seen: dict[str, str] = {}
    for name in sorted(symbol.name for symbol in symbols):
        stem = re.split(r"[_\d]", name)[0]
        key = name if len(stem) == 1 or (stem in GREEK and stem.istitle()) else name.lower()
        if seen.setdefault(key, name) != name:
            raise InputError(f"{place}: {seen[key]} and {name} differ only in case. Spell them alike, or rename one.")


def _symbols(expressions: list[Basic]) -> set[Symbol]:
    return {symbol for expr in set(expressions) for symbol in expr.free_symbols}
