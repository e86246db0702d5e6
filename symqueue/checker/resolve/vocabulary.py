"""The usual names, and what each may stand for. A meaning is a constant or a measure of `Subject`, or OWN."""

import re
from functools import lru_cache
from typing import NamedTuple

from symqueue.models.measures import MEASURES

OWN = "own"  # a letter of the author's own
INHERITED = "inherited"  # what a definition made of it under an earlier model


class Usage(NamedTuple):
    """The meanings of a name, the likeliest first.

    A wary name changes its meaning on the word of one link only if one of its `siblings` has the first meaning.
    """

    meanings: tuple[str, ...]
    wary: bool = False
    siblings: frozenset[str] = frozenset()


def _usage(meanings: str, siblings: str | None = None) -> Usage:
    return Usage(tuple(meanings.split()), siblings is not None, frozenset((siblings or "").split()))


MEANS = ("L", "L_q", "W", "W_q")  # which authors call by each other's names
STATE_LETTERS = frozenset("nkijmcsKNMSCrx")  # that may stand in the index of a state
_P = "(?:p|P|pi|Pi)_"

_NAMES = {
    "lambda": _usage("lambda"),
    "mu": _usage("mu"),
    "rho": _usage("rho load"),
    "a": _usage("load own"),
    "p": _usage("own rho load", ""),
    "r|A|A_[0o]|u|alpha|psi": _usage("own load"),
    "theta": _usage("theta"),
    "gamma": _usage("own theta throughput"),
    "c": _usage("servers own"),
    "s|m": _usage("own servers"),
    "S": _usage("own servers service_time"),
    "C": _usage("own servers P_wait service_variation"),
    "K": _usage("capacity own"),
    "M": _usage("own sources capacity servers"),
    "N": _usage("L capacity sources"),
    "(?:bar )?[LN]_[sS]": _usage("L busy", "L N"),
    "Q": _usage("own L_q L"),
    "bar K": _usage("own L"),
    "[LN]_(?:serv|service|srv|busy|b)|bar [cm]": _usage("busy own"),
    "bar s": _usage("own busy W service_time"),
    "(?:bar )?W|bar w": _usage("W W_q", "T R S V J W_s W_S T_s"),
    "(?:bar )?[WT]_[sS]": _usage("W service_time", "W T"),
    "(?:bar )?R": _usage("W residual_work residual load", "W T"),
    "(?:bar )?(?:T_[fa]|W_[fc])": _usage("own W_q W"),
    "w|D|d": _usage("own W_q W"),
    "lambda[*']|tilde lambda|Lambda|X|TH": _usage("own lambda_eff"),
    "lambda_(?:lost|loss|blocked|rej|perd[a-z]*)": _usage("lambda_lost"),
    "U|rho_(?:e|ef|eff)": _usage("utilization busy P_busy own", ""),
    _P + "(?:[wWQq]|wait|waiting|delay|queue|espera|attesa|attente)": _usage("P_wait P_wait_of_all P_all_busy", ""),
    _P + "(?:B|bl|blk|block|blocked|blocking|[lL]|loss|lost|rej|reject|drop|bloq|perd)": _usage("P_block P_full", ""),
    _P + "b": _usage("P_block P_full P_all_busy P_busy"),
    _P + "[dD]": _usage("own P_wait P_block"),
    _P + "[cr]": _usage("own P_block P_wait"),  # where the letter is no count or index
    _P + "full": _usage("P_full"),
    _P + "busy": _usage("own P_all_busy P_busy"),
    _P + "(?:idle|empty)": _usage("P_empty own"),
    "B|E_B": _usage("own P_block P_full"),
    "sigma|sigma_[sSBbX]": _usage("service_deviation own"),
    "sigma_[NLn]": _usage("deviation_N"),
    "[Cc]_[sSBbvVX]": _usage("service_variation own"),
    "[Cc]_[aA]": _usage("own one"),
    "bar [xXSB]": _usage("service_time own"),
    "tau|b|h|beta": _usage("own service_time"),
    "W_0": _usage("own residual_work"),
    **{measure.in_notes: _usage(key) for key, measure in MEASURES.items() if measure.in_notes},
    "lambda_[aA]": _usage("own lambda"),
    "(?:lambda|mu)_[sS]": _usage("own mu"),
    "[LN]_[a-zA-Z]+": _usage("own L L_q"),
    "[WT]_[a-zA-Z]+": _usage("own W W_q"),
}
# Inside E[...], Var(...) and P(...), where a letter is a random variable. Other letters are looked up above.
_RANDOM = {
    "N|k|j|i": _usage("L"),
    "n": _usage("L L_q", ""),
    "q": _usage("own L_q L"),
    "theta|tau|t|x": _usage("own service_time"),
    "X": _usage("own L service_time"),
    "X_[wWqQ]": _usage("own L_q"),
    "X_[sSbB]": _usage("own busy L"),
    "Q": _usage("L_q L", "N_q L_q"),
    "S": _usage("service_time W", "B X"),
    "B": _usage("own service_time busy_period busy"),
    "[SXB]_[rRe]|R_[sS]": _usage("residual residual_work"),
    "D": _usage("own W_q W"),
    "V|J": _usage("own W"),
    "A|I": _usage("own interarrival"),
    "Y|C": _usage("own busy_period"),
    "T": _usage("W own service_time"),
    "U|c|s|m|K": _usage("own"),
}
_OF_A_STATE = {
    "p|P|pi": _usage("p"),
    "Pi": _usage("p weight", "p_0 P_0"),
    "lambda": _usage("birth"),
    "mu": _usage("death"),
    "rho": _usage("own ratio"),
    "a|q|r|alpha|pi\\*|p\\*|P\\*": _usage("own found met"),
    "C|w": _usage("own weight"),
    "x": _usage("own p"),
    "T": _usage("T_k"),
}
_CALLS = {
    "B|E|E_1|E_B": _usage("erlang_b own"),
    "C|E_2|E_C": _usage("erlang_c own"),
    r"(?:lambda|mu)\(n\+1\)": _usage("own rate"),
    r"p_n|[NXA]\(t\)": _usage("own poisson"),
    "P|G|Pi|G_N|P_N|P_L": _usage("own generating"),
}
_TABLES = {
    "name": _NAMES,
    "random": _RANDOM | {key: usage for key, usage in _NAMES.items() if key not in _RANDOM},
    "state": _OF_A_STATE,
    "call": _CALLS,
}
_PATTERNS = {
    kind: [(re.compile(pattern), usage) for pattern, usage in table.items()] for kind, table in _TABLES.items()
}

_DESCRIPTIONS = {
    INHERITED: "it was defined before",
    OWN: "a letter with no fixed meaning",
    "rho": "lambda/(c mu), the load on each server",
    "load": "lambda/mu",
    "servers": "the number of servers",
    "capacity": "the capacity",
    "sources": "the number of sources",
    "theta": "the abandonment rate",
    "L": "the number in the system",
    "L_q": "the number in the queue",
    "busy": "the number in service",
    "W": "the time in the system",
    "W_q": "the wait in the queue",
    "service_time": "the service time",
    "interarrival": "the time between arrivals",
    "residual": "the rest of a service under way",
    "residual_work": "the rest of the current service, or 0 if there is none",
    "lambda_eff": "the rate of admitted arrivals",
    "P_wait": "the share of admitted arrivals that wait",
    "P_wait_of_all": "the share of all arrivals that wait",
    "P_all_busy": "the share of time when all servers are busy",
    "P_block": "the share of arrivals that are turned away",
    "P_full": "the share of time when the system is full",
    "P_busy": "the share of time when the system is not empty",
    "found": "the state that an admitted arrival finds",
    "met": "the state that an arrival finds",
    "weight": "p_n/p_0",
    "ratio": "lambda_n/mu_(n+1)",
    "generating": "the generating function of p_n",
    "rate": "the rate in that state, and not a product",
    "poisson": "about a Poisson process of rate lambda",
    "erlang_b": "Erlang B",
    "erlang_c": "Erlang C",
}


_PLAIN = re.compile(
    rf"(?:bar )?[LW](?:_[qQsS])?|{_P}(?:n|[wWBQ]|wait|block\w*|loss|ab\w*)|lambda_e\w*|bar lambda|Var_N|T_k"
)


def is_plain_name(key: str) -> bool:
    """Whether few authors use the name for anything but its usual measure. An indexed name is given as p_n."""
    return bool(_PLAIN.fullmatch(key))


def describe(meaning: str) -> str:
    return _DESCRIPTIONS.get(meaning, meaning.replace("_", " "))


@lru_cache(maxsize=1024)
def usage_of(kind: str, key: str) -> Usage:
    """How a name is used as a `name`, as a `random` variable, indexed by a `state`, or in a `call`."""
    return next((usage for pattern, usage in _PATTERNS[kind] if pattern.fullmatch(key)), Usage((OWN,)))


_TIME = re.compile(r"\btime|wait\b|delay|sojourn|response|tiempo|tempo|temps|zeit")
_COUNT = re.compile(r"number|length|size|customers|jobs|#|\bno\b|occupancy|n[uú]mero|nombre|anzahl")
_PLACES = {
    "queue": r"queue(?!ing system)|queueing delay|\bline\b|buffer|waiting room"
    r"|before (?:its |their )?service|cola|coda|fila|schlange",
    "system": r"s[iy]st[eè]m|sojourn|response|total time",
    "service": r"service|busy|being served|servicio",
}
_MEANS = {("time", "queue"): "W_q", ("time", "system"): "W", ("time", "service"): "service_time"}
_MEANS |= {("count", "queue"): "L_q", ("count", "system"): "L", ("count", "service"): "busy"}
_TERMS = {"utilization": "utilization", "utilisation": "utilization", "throughput": "throughput"}
_TERMS |= {"bp": "busy_period", "busy period": "busy_period"}
_TERMS |= {"aht": "service_time", "asa": "W_q"}  # a call centre's average handle time and speed of answer
_EVENTS = {
    r"(?:no|not|zero|without) (?:wait|delay|queue)\w*|immediate service": "P_no_wait",
    r"(?:all )?(?:(?:the|c) )?(?:servers? )?(?:is |are )?busy": "P_all_busy",
    r"wait\w*|delay\w*|queue\w*|espera\w*|co[dl]a|attesa|attente|warten": "P_wait",
    r"block\w*|los[st]|reject\w*|drop\w*|turned away|bloqueo": "P_block",
    r"(?:system |queue )?(?:is )?full": "P_full",
    r"(?:system |server )?(?:is )?(?:empty|idle)": "P_empty",
    r"ab|abandon\w*|reneg\w*": "P_abandon",
}
_SUBJECT = r"(?:an? |the )?(?:arriving )?(?:arrival |customer |job |call )?(?:must |has to |is |will |finds |sees )?"


def described_mean(words: str) -> str | None:
    """The measure that words such as "time in the system" name without doubt."""
    words = words.lower()
    if named := _TERMS.get(words.removeprefix("server ")):
        return named
    kind = "time" if _TIME.search(words) else "count" if _COUNT.search(words) else None
    places = [place for place, pattern in _PLACES.items() if re.search(pattern, words)]
    places = ["queue"] if "before" in words and "queue" in places else places
    if re.search(
        r"\b(plus|and|including|given|if|when|who|of time"
        r"|finds?|found|ahead|residual|remaining|arriv\w*|until|per|next)\b|\d",
        words,
    ):
        return None
    return _MEANS.get((kind or "", places[0])) if len(places) == 1 else None


def described_event(words: str) -> str | None:
    """The measure that P(words) stands for."""
    return next(
        (name for pattern, name in _EVENTS.items() if re.fullmatch(f"{_SUBJECT}(?:{pattern})", words.lower())), None
    )
