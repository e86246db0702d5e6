"""The measures of queues, under one name each for `solve` and `check` alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from symqueue.errors import InputError, quoted, unknown
from symqueue.notation.letters import plain

_QUEUE = "(?:[qQ]|queue|cola|coda|fila)"
_SYSTEM = "(?:sys|system|sist|sistema|tot|total)"
_PERCENTILE = re.compile(r"W_?(q?)_?p?(\d{1,2}(?:\.\d{1,12})?)%?", re.IGNORECASE)
_PASSAGE = re.compile(r"T_?[\[({](\d{1,9}),(\d{1,9})[\])}]", re.IGNORECASE)


@dataclass(frozen=True)
class Measure:
    key: str
    indices: tuple[str, ...] = ()  # each a state, a time or a share
    dimension: int = 0  # the power of time in its unit
    typed: tuple[str, ...] = ()  # after -m, besides the key; in lower case and with no underscore
    in_notes: str = ""  # a pattern for the names that mean nothing else there
    is_helper: bool = False  # a result on the way to others, which cannot be asked for


_MEASURES = (
    Measure("p_0", typed=("pi0",)),
    Measure("p_n", ("state",), typed=("pin",)),
    Measure("L", typed=("e[n]",), in_notes=f"L|bar [LNnk]|[LN]_{_SYSTEM}"),
    Measure("L_q", in_notes=f"(?:bar )?[LNn]_(?:{_QUEUE}|w)|bar [Qq]"),
    Measure("Var_N", typed=("var",), in_notes="Var_N"),
    Measure(
        "lambda_eff", (), -1, in_notes="[lL]ambda_(?:e|ef|eff|efe|efec|efect|effective|a|in|adm|admitted)|bar lambda"
    ),
    Measure("W", (), 1, in_notes=f"(?:bar )?T|bar t|[WT]_{_SYSTEM}|T_r"),
    Measure("W_q", (), 1, in_notes=f"(?:bar )?[WTRwt]_(?:{_QUEUE}|w|W|wait)"),
    Measure("utilization", typed=("utilisation",)),
    Measure("P_wait", in_notes="E_C"),
    Measure("P_block"),
    Measure("P_abandon", in_notes="(?:p|P|pi|Pi)_(?:[aA]b|abd|aband|abandon|abandonment|renege)"),
    Measure("q", ("state",), is_helper=True),
    Measure("F_W", ("time",)),
    Measure("F_Wq", ("time",)),
    Measure("W_95", ("share",), 1),
    Measure("Wq_95", ("share",), 1),
    Measure("T_k", ("state",)),
    Measure("T_up", ("state",), 1),
    Measure("T_down", ("state",), 1),
    Measure("T[i,j]", ("state", "state"), 1),
    Measure("busy_period", (), 1),
    Measure("residual", (), 1, is_helper=True),
)
MEASURES = {measure.key: measure for measure in _MEASURES}
HELPERS = {measure.key for measure in _MEASURES if measure.is_helper}


def chosen(asked: Sequence[str], offered: Sequence[str], model_name: str) -> tuple[str, ...]:
    """The asked measures in their proper spelling. Several may share one word, with commas between."""
    words = [word.strip() for text in asked for word in re.split(r",(?![^\[({]*[\])}])", str(text))]
    names = []
    for word in words:
        name = _spelt(word)
        if key_of(name) not in offered and key_of(name) in MEASURES:
            raise InputError(f"{name} does not apply to {model_name}. These do: {', '.join(offered)}.")
        if key_of(name) not in offered:
            raise unknown("measure", word, offered)
        names.append(name)
    return tuple(dict.fromkeys(names))


def _spelt(word: str) -> str:
    text = "".join(plain(word).split())
    if (found := _PERCENTILE.fullmatch(text)) and Decimal(found[2]) > 0:
        if Decimal(found[2]) < 1:
            raise InputError(
                f"{quoted(word)} may be a share or a percentage. Write a percentage from 1 up, as in W_95."
            )
        return f"W{found[1].lower()}_{Decimal(found[2]).normalize():f}"
    if found := _PASSAGE.fullmatch(text):
        if int(found[1]) == int(found[2]):
            raise InputError(f"{quoted(word)} goes nowhere. Name two different states, as in T[0,3].")
        return f"T[{int(found[1])},{int(found[2])}]"
    if found := re.fullmatch(r"p_?([1-9]\d*)", text, re.IGNORECASE):
        raise InputError(f"For {quoted(word)}, ask for p_n and give the state a value: -m p_n n={found[1]}.")
    if text.lower() == "t[i,j]":
        raise InputError("T[i,j] needs two states in numbers, as in T[0,3].")
    bare = text.lower().replace("_", "").replace("*", "")
    for measure in _MEASURES:
        if not measure.is_helper and bare in (measure.key.lower().replace("_", ""), *measure.typed):
            return measure.key
    return word


def key_of(name: str) -> str:
    """The catalogue's entry for a measure: W_95 for any percentile of W, and T[i,j] for any passage."""
    if (found := _PERCENTILE.fullmatch(name)) and percentile_of(name):
        return f"W{found[1]}_95"
    return "T[i,j]" if _PASSAGE.fullmatch(name) else name


def percentile_of(measure: str) -> Decimal | None:
    """The probability, if the measure is a percentile."""
    found = _PERCENTILE.fullmatch(measure)
    return Decimal(found[2]) / 100 if found else None


def formula_of(measure: str) -> str:
    """The result that a measure is read from: for a percentile, the distribution."""
    found = _PERCENTILE.fullmatch(measure)
    return f"F_W{found[1]}" if found else measure
