"""E[...], Var(...) and P(...) as sums and integrals.

A random variable is a number of customers, a customer's time, a count of Poisson arrivals, or a time that the notes
declare to be exponential. While a formula is worked on, it is a variable whose name begins with a mark.
"""

import re

from symqueue.checker.parse.printing import latex
from symqueue.checker.parse.signs import MIRRORED
from symqueue.checker.resolve.names import Signature
from symqueue.checker.resolve.resolver import Bound, NameResolver
from symqueue.checker.resolve.vocabulary import described_event, described_mean
from symqueue.oracles.tree import (
    INFINITY,
    MOMENTS,
    ONE,
    TRUE,
    ZERO,
    Node,
    bare,
    bind,
    cases,
    free_letters,
    function,
    joined,
    name,
    quantity,
    relation,
    substitute,
    variable,
)

_MARK = "@"
_COUNTS = ("L", "L_q", "busy")
_TIMES = ("W", "W_q", "service_time")
_MEAN_ONLY = ("interarrival", "residual", "residual_work", "busy_period")
_CLOCK = "clock "  # begins the meaning of exponential times; several of them stand for the earliest
_SMALL = ("n", "j", "k", "i", "theta", "tau", "x", "t")  # letters that are random where no capital is
_CONSTANTS = {*"nkijmtzsxuwh", "alpha", "tau", "lambda", "mu"}  # letters that are surely not random
_IN_A_MOMENT = re.compile(
    r"(?:(?P<none>no|0|zero)|(?P<one>(?:exactly )?(?:one|1|an?)|(?=[ads]))"
    r"|more than (?:one|1)|(?:two|2) or more|> 1|≥ 2)"
    r" ?(?:(?P<arrival>arrival)|departure|service(?: completion)?)s?(?: occurs?)? (?:in|during) [^+]{0,12}?(?:\+ )?"
    r"(?P<step>Delta t|h|delta)\W*"
)


def resolve(resolver: NameResolver, node: Node, bound: Bound) -> Node:
    if found := resolver.defined(Signature(latex(node)), node) or _known(resolver, node, bound):
        return found
    letters = sorted(free_letters(node) & {*bound, *"nkij"})
    return resolver.unknown(node, tuple(resolver.resolve(name(letter), bound) for letter in letters))


def _known(resolver: NameResolver, node: Node, bound: Bound) -> Node | None:
    body, *given = node.args
    if body.kind == "words" and not given:
        if node.kind == "probability":
            return _event_in_words(resolver, node)
        body = variable(_MARK + meaning) if (meaning := described_mean(body.text)) else body
    if given and given[0].kind == "words" and described_event(given[0].text) == "P_wait":
        given = [relation(variable(_MARK + "W_q"), ">", 0)]
    if any(part.has("words") for part in (body, *given)):
        return None
    letters = [part.text for part in node.walk() if part.kind == "name"]
    small = next((letter for letter in _SMALL if letter in letters), "")
    is_first = letters[:1] == [small]  # as in P(j ≥ K)
    small = small if is_first or not any(letter[0].isupper() for letter in letters) else ""
    body, *given = (resolver.resolve(_marked(resolver, part, bound, small), bound) for part in (body, *given))

    def mean(of: Node) -> Node | None:
        if not given:
            return _mean(resolver, of)
        both, condition = _mean(resolver, _when(of, given[0])), _mean(resolver, _when(ONE, given[0]))
        return both and condition and both / condition

    if node.kind == "probability":
        result = mean(_when(ONE, body)) if body.kind in ("relation", "and", "or") else None
    else:
        result = mean(body)
    if node.kind == "variance" and result:
        square = mean(body**2)
        result = square and square - result**2
    return result and Node("defined", "", (result,), written=latex(node))


def _event_in_words(resolver: NameResolver, node: Node) -> Node | None:
    words, oracle = node.args[0].text, resolver.oracle
    if (moment := _IN_A_MOMENT.fullmatch(words)) and (rate := _steady_rate(resolver, bool(moment["arrival"]))):
        step = variable(moment["step"])
        return (ONE - rate * step if moment["none"] else ZERO if moment["one"] is None else rate * step) + function(
            "o", step
        )
    meaning = described_event(words)
    if not (meaning and oracle):
        return None
    usual = "P_wait" if meaning == "P_no_wait" else meaning
    found = resolver.meant(resolver.read("name", Signature(usual)) if usual in ("P_wait", "P_block") else usual, node)
    return found and (found if usual == meaning else ONE - found)


def _steady_rate(resolver: NameResolver, of_arrivals: bool) -> Node | None:
    """The rate of arrivals, or of a busy server's departures, if it does not depend on the state."""
    oracle = resolver.oracle
    if oracle is None:
        return variable("lambda" if of_arrivals else "mu")
    if of_arrivals:
        return None if oracle.sources else oracle.arrival
    return oracle.service if oracle.servers == ONE and not (oracle.deviation or oracle.patience) else None


def _when(value: Node, condition: Node) -> Node:
    inner, event = _split(value)
    return cases(inner, condition if event == TRUE else Node("and", args=(event, condition)), 0, TRUE)


def _split(body: Node) -> tuple[Node, Node]:
    """A value, and the event outside which it counts as zero."""
    return (body.args[0], body.args[1]) if body.kind == "cases" and body.args[2:] == (ZERO, TRUE) else (body, TRUE)


def _marked(resolver: NameResolver, node: Node, bound: Bound, small: str) -> Node:
    """The tree with a marked variable for each random variable. Of the small letters, only `small` is one."""
    if node.kind in MOMENTS:
        return node
    if node.kind == "pow" and node.args[0].is_letter and node.args[1] == name("q"):
        node = Node("name", node.args[0].text, (), "q")
    if node.kind == "call" and len(node.args) == 2 and node.args[0].key in "NXAQL":
        if resolver.read("call", Signature(f"{node.args[0].key}(t)")) == "poisson":
            return Node("arrivals", args=node.args[1:])
        node = node.args[0] if node.args[1] in (name("t"), INFINITY) else node
    if node.kind != "name":
        node = node.map(lambda part: _marked(resolver, part, bound, small))
        is_race = node.text == "min" and all(part.text.startswith(_MARK + _CLOCK) for part in node.args)
        return variable(_MARK + "".join(sorted({part.text[1:] for part in node.args}))) if is_race else node
    if node.key in bound or (node.key in _SMALL and node.key != small):
        return node
    if node.key in resolver.names.clocks:
        return variable(_MARK + _CLOCK + node.key)
    if definition := resolver.names.definitions.get(Signature(node.key)):
        meant = bare(resolver.resolve(node, {})) if definition.is_directive else ZERO
        if meant.kind == "quantity":
            return variable(_MARK + meant.text)
        if definition.is_directive or not definition.body.has("name") or node.text[0].islower():
            return node
    meaning = resolver.read("random", Signature(node.key))
    return variable(_MARK + meaning) if meaning in (*_COUNTS, *_TIMES, *_MEAN_ONLY) else node


def _random_in(node: Node) -> set[str]:
    return {letter[1:] for letter in free_letters(node) if letter.startswith(_MARK)}


def _mean(resolver: NameResolver, body: Node) -> Node | None:
    oracle, involved = resolver.oracle, _random_in(body)
    others = {letter for letter in free_letters(body) if letter[0] != _MARK and "#" not in letter}
    if body.has("unknown") or not others <= {*resolver.parameters, *_CONSTANTS}:
        return None
    if body.has("arrivals"):
        return None if involved else _over_arrivals(resolver, body)
    if body.kind == "variable" and involved and (found := resolver.meant(body.text[1:], name(""))):
        return found
    if oracle and body == variable(_MARK + "service_time") ** 2:
        return oracle.constants.get("service_square")
    if involved and involved <= set(_COUNTS):
        return _over_states(resolver, body)
    if body.kind in ("add", "neg"):
        parts = [_mean(resolver, part) if _random_in(part) else part for part in body.args]
        return None if None in parts else body.with_args(*filter(None, parts))
    if len(involved) == 2:
        return _race(resolver, body)
    return _over_time(resolver, body, involved.pop()) if len(involved) == 1 else None


def poisson(resolver: NameResolver, count: Node, time: Node) -> Node:
    """The probability of so many Poisson arrivals in that time."""
    mean = resolver.name(name("lambda"), {}) * time
    value = function("exp", -mean) * mean**count / function("factorial", count)
    return Node("defined", "", (cases(value, Node("relation", "≥", (count, ZERO)), 0, TRUE),))


def _over_arrivals(resolver: NameResolver, body: Node) -> Node | None:
    counts = {node for node in body.walk() if node.kind == "arrivals"}
    if len(counts) > 1:
        return None
    count, k = counts.pop(), resolver.fresh("k")

    def at_k(node: Node) -> Node:
        return k if node == count else node.map(at_k)

    return bind("sum", k.text, at_k(body) * poisson(resolver, k, count.args[0]), 0, INFINITY)


def _over_states(resolver: NameResolver, body: Node) -> Node | None:
    oracle, state, ends = resolver.oracle, resolver.fresh("n"), _range_of_states(body)
    if oracle is None or "p" not in oracle.measures:
        idle = resolver.meant("P_empty", name("")) if ends else None
        return idle and {(ZERO, ZERO): idle, (ONE, INFINITY): ONE - idle, (ZERO + 1, INFINITY): ONE - idle}.get(
            ends or (ONE, ONE)
        )
    if ends:
        return quantity("p", ends[0]) if ends[0] == ends[1] else bind("sum", state.text, quantity("p", state), *ends)
    values = {_MARK + "L": state, _MARK + "busy": oracle.busy(state), _MARK + "L_q": state - oracle.busy(state)}
    return oracle.over_states(state.text, substitute(body, values) * quantity("p", state))


def _range_of_states(body: Node) -> tuple[Node, Node] | None:
    """The first and last state of an event such as N > k. As bounds, they let k be the index of another sum."""
    value, event = _split(body)
    if value != ONE or event.kind != "relation" or event.args[0] != variable(_MARK + "L"):
        return None
    mark = event.args[1]
    if (
        _random_in(mark)
        or mark.has("div", "quantity", "function", "pow")
        or any("." in node.text for node in mark.walk())
    ):
        return None
    ranges = {
        "=": (mark, mark),
        "≥": (mark, INFINITY),
        ">": (mark + 1, INFINITY),
        "≤": (ZERO, mark),
        "<": (ZERO, mark - 1),
    }
    return ranges.get(event.text)


def _race(resolver: NameResolver, body: Node) -> Node | None:
    """P(X < Y) for two independent exponential times: the integral of the density of X times P(Y > x)."""
    value, event = _split(body)
    if (
        value != ONE
        or event.text not in ("<", "≤", ">", "≥")
        or not all(part.text.startswith(_MARK + _CLOCK) for part in event.args)
    ):
        return None
    first, second = (part.text[1:] for part in event.args[:: 1 if event.text in "<≤" else -1])
    x, y = resolver.fresh("x"), resolver.fresh("y")
    early, late = _survival(resolver, first, y), _survival(resolver, second, x)
    return early and late and bind("integral", x.text, -bind("derivative", y.text, early, x) * late, 0, INFINITY)


def _over_time(resolver: NameResolver, body: Node, which: str) -> Node | None:
    """E[g(X); low < X <= high] = g(low) S(low) - g(high) S(high) + the integral of g' S, with S(t) = P(X > t)."""
    time, (value, event) = variable(_MARK + which), _split(body)
    if (interval := _interval(time, event)) is None:
        return None
    low, high = interval
    x, y = resolver.fresh("x"), resolver.fresh("y")
    above_low = ONE if low is None else _survival(resolver, which, low)
    above_high = ZERO if high == INFINITY else _survival(resolver, which, high)
    above_x = _survival(resolver, which, x) if _random_in(value) else ZERO
    if not (above_low and above_high and above_x):
        return None

    def at(point: Node) -> Node:
        return substitute(value, {time.text: point})

    terms = [at(low or ZERO) * above_low] + ([] if high == INFINITY else [-(at(high) * above_high)])
    if _random_in(value):
        terms.append(bind("integral", x.text, bind("derivative", y.text, at(y), x) * above_x, low or ZERO, high))
    return joined("add", terms)


def _interval(time: Node, event: Node) -> tuple[Node | None, Node] | None:
    """The event as low < time <= high. Only at zero, where a wait has an atom, does < differ from <=."""
    low: Node | None = None
    high, events = INFINITY, [event]
    while events:
        if (event := events.pop()).kind in ("and", "true"):
            events += event.args
            continue
        if event.kind != "relation" or time not in event.args:
            return None
        sign, mark = (
            (event.text, event.args[1]) if event.args[0] == time else (event.text.translate(MIRRORED), event.args[0])
        )
        if _random_in(mark) or sign not in ("=≤>" if mark == ZERO else "<≤>≥"):
            return None
        if sign in ">≥":
            low = mark if low is None or low == ZERO else low if mark == ZERO else function("max", low, mark)
        else:
            high = mark if high == INFINITY else function("min", high, mark)
    return low, high


def _survival(resolver: NameResolver, which: str, time: Node) -> Node | None:
    oracle = resolver.oracle
    if which.startswith(_CLOCK):
        rates = [resolver.resolve(resolver.names.clocks[key], {}) for key in which.split(_CLOCK)[1:]]
        return function("exp", -(joined("add", rates) * time))
    if which == "W_q" and time == ZERO:
        return resolver.meant(resolver.read("name", Signature("P_wait")), name("P"))
    return oracle.survival(which, time, resolver.fresh("k").text) if oracle and which in _TIMES else None


def distribution(resolver: NameResolver, head: Node, time: Node) -> Node | None:
    """F_W(t), f_{W_q}(t), W_q(t) or w(t): the distribution function or the density of a time."""
    found = re.fullmatch(r"(?:[Ff]|bar F)_([A-Z])_?([qQs]?)|([Ww])_?([qQ]?)", head.key)
    if not found or (found[3] and free_letters(time) & set(resolver.parameters)):
        return None
    key = "_".join(filter(None, (found[1] or "W", found[2] or found[4])))
    which = _CLOCK + key if key in resolver.names.clocks else resolver.read("random", Signature(key))
    is_density, x = head.text in "fw", resolver.fresh("t")
    tail = _survival(resolver, which, x if is_density or time == INFINITY else time)
    if tail is None:
        return None
    tail = bind("limit", x.text, tail, time) if time == INFINITY else tail
    value = -bind("derivative", x.text, tail, time) if is_density else tail if "bar" in head.text else ONE - tail
    return Node("defined", "", (value,))
