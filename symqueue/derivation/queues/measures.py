"""The measures of a queue: the rule for each, which of them apply to a model, and which are usual."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from sympy import oo

from symqueue.derivation.queues.birth_death import Queue
from symqueue.derivation.queues.results import Analysis, Rules
from symqueue.derivation.queues.rules import distribution, means, next_arrival, passage, shares, waiting
from symqueue.errors import InputError, quoted, unknown
from symqueue.notation.letters import plain

RULES: Rules = {
    "p_0": distribution.empty_probability,
    "p_n": distribution.state_probability,
    "P_block": shares.blocked_share,
    "L": means.number_in_system,
    "L_q": means.number_in_queue,
    "Var_N": means.variance,
    "lambda_eff": means.admitted_rate,
    "W": partial(means.little, measure="W"),
    "W_q": partial(means.little, measure="W_q"),
    "utilization": means.utilization,
    "P_wait": shares.waiting_share,
    "P_abandon": shares.abandoning_share,
    "q": waiting.arrival_distribution,
    "F_Wq": waiting.waiting_time,
    "F_W": waiting.system_time,
    "T_k": next_arrival.next_arrival,
    "T_up": passage.passage_up,
    "T_down": passage.passage_down,
    "T[i,j]": passage.passage,
    "busy_period": passage.busy_period,
}
_HELPERS = ("q", "residual")  # results on the way to a measure
_PERCENTILE = re.compile(r"W_?(q?)_?p?(\d{1,2}(?:\.\d{1,12})?)%?", re.IGNORECASE)
_PASSAGE = re.compile(r"T_?[\[({](\d{1,9}),(\d{1,9})[\])}]", re.IGNORECASE)
_OTHER_SPELLINGS = {"utilisation": "utilization", "var": "Var_N", "e[n]": "L", "pi0": "p_0", "pin": "p_n"}


def applicable(analysis: Analysis) -> list[str]:
    """The measures that a model has. A percentile and a passage stand for their families."""
    names = [name for name in analysis.rules if name not in _HELPERS]
    if not isinstance(analysis, Queue):
        return names
    has = {
        "P_block": analysis.capacity is not oo,
        "utilization": analysis.servers is not oo,
        "P_abandon": analysis.model.abandonment_rate is not None,
        "F_W": waiting.has_waiting_times(analysis),
        "F_Wq": waiting.has_waiting_times(analysis),
        "T_k": next_arrival.has_next_arrival(analysis),
    }
    return [name for name in names if has.get(name, True)] + ["W_95", "Wq_95"] * has["F_W"]


def usual(analysis: Analysis) -> tuple[str, ...]:
    """What is derived when no measure is named."""
    if not isinstance(analysis, Queue):
        is_single = "residual" in analysis.rules
        return ("utilization", "p_0", "W_q", "L_q", "W", "L") if is_single else ("p_n", "p_0", "L", "W")
    queue, model = analysis, analysis.model
    is_kendall, waits = model.arrival_rate is not None, queue.has_queue and not model.is_general
    wanted = {
        "p_0": True,
        "p_n": True,
        "P_block": queue.rates.turned_away != 0,
        "P_wait": waits and is_kendall and queue.servers != 1,
        "L": True,
        "L_q": waits,
        "lambda_eff": not (queue.is_poisson and queue.capacity is oo),
        "W": True,
        "W_q": waits,
        "P_abandon": model.abandonment_rate is not None and waits,
        "utilization": is_kendall and queue.servers is not oo,
    }
    return tuple(name for name, is_wanted in wanted.items() if is_wanted)


def chosen(analysis: Analysis, asked: Sequence[str], model_name: str) -> tuple[str, ...]:
    """The asked measures in their proper spelling. Several may share one word, with commas between."""
    words = [word.strip() for text in asked for word in re.split(r",(?![^\[({]*[\])}])", str(text))]
    offered = applicable(analysis)
    names = []
    for word in words:
        name, family = _spelt(word)
        if family not in offered and family in (*RULES, "W_95", "Wq_95"):
            raise InputError(f"{name} does not apply to {model_name}. These do: {', '.join(offered)}.")
        if family not in offered:
            raise unknown("measure", word, offered)
        names.append(name)
    return tuple(dict.fromkeys(names)) or usual(analysis)


def _spelt(word: str) -> tuple[str, str]:
    """The measure, and the family that it belongs to."""
    text = "".join(plain(word).split())
    if (found := _PERCENTILE.fullmatch(text)) and Decimal(found[2]) > 0:
        if Decimal(found[2]) < 1:
            raise InputError(
                f"{quoted(word)} may be a share or a percentage. Write a percentage from 1 up, as in W_95."
            )
        return f"W{found[1].lower()}_{Decimal(found[2]).normalize():f}", f"W{found[1].lower()}_95"
    if found := _PASSAGE.fullmatch(text):
        if int(found[1]) == int(found[2]):
            raise InputError(f"{quoted(word)} goes nowhere. Name two different states, as in T[0,3].")
        return f"T[{int(found[1])},{int(found[2])}]", "T[i,j]"
    if found := re.fullmatch(r"p_?([1-9]\d*)", text, re.IGNORECASE):
        raise InputError(f"For {quoted(word)}, ask for p_n and give the state a value: -m p_n n={found[1]}.")
    if text.lower() == "t[i,j]":
        raise InputError("T[i,j] needs two states in numbers, as in T[0,3].")
    bare = text.lower().replace("_", "").replace("*", "")
    name = next((name for name in RULES if name.lower().replace("_", "") == bare and name not in _HELPERS), None)
    return (name := name or _OTHER_SPELLINGS.get(bare, word)), name


def percentile_of(measure: str) -> Decimal | None:
    """The probability, if the measure is a percentile."""
    found = _PERCENTILE.fullmatch(measure)
    return Decimal(found[2]) / 100 if found else None


def formula_of(measure: str) -> str:
    """The result that a measure is read from: for a percentile, the distribution."""
    found = _PERCENTILE.fullmatch(measure)
    return f"F_W{found[1]}" if found else measure
