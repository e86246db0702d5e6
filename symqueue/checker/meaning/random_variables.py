"""E[...], Var(...) and P(...) of the number of customers, and of their times, as sums and integrals."""

import re
from typing import TYPE_CHECKING

from symqueue.checker.meaning.names import Signature
from symqueue.checker.meaning.vocabulary import described_event, described_mean
from symqueue.checker.reading.printing import latex
from symqueue.checker.reading.signs import MIRRORED
from symqueue.checker.tree import (
    INFINITY,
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
    substitute,
    variable,
)

if TYPE_CHECKING:
    from symqueue.checker.meaning.resolver import Bound, Resolver

_COUNTS = ("L", "L_q", "busy")
_TIMES = ("W", "W_q", "service_time")
_MEAN_ONLY = ("interarrival", "residual", "residual_work", "busy_period")
_MARK = "@"  # begins the letter of a random variable


def resolve(resolver: "Resolver", node: Node, bound: "Bound") -> Node:
    found = resolver.defined(Signature(latex(node)), node, ()) or (resolver.subject and _known(resolver, node, bound))
    letters = sorted(free_letters(node) & {*bound, *"nkij"})
    return found or resolver.unknown(node, tuple(resolver.resolve(name(letter), bound) for letter in letters))


def _known(resolver: "Resolver", node: Node, bound: "Bound") -> Node | None:
    body, *given = node.args
    if body.kind == "words" and not given:
        if node.kind == "probability" and (chance := _short_interval(resolver, body.text)):
            return chance
        meaning = described_event(body.text) if node.kind == "probability" else described_mean(body.text)
        if meaning == "P_no_wait":
            waits = resolver.meant("P_wait", node)
            return waits and ONE - waits
        if meaning and node.kind == "probability":
            return resolver.meant(resolver.read("name", Signature(meaning)) if meaning in _WARY else meaning, node)
        body = variable(_MARK + meaning) if meaning else body
    if body.has("words") or any(part.has("words") for part in given):
        return None
    body, *given = (resolver.resolve(_marked(resolver, part, bound), bound) for part in (body, *given))
    if node.kind == "probability" and body.kind not in ("relation", "and", "or"):
        return None

    def mean(of: Node) -> Node | None:
        if not given:
            return _mean(resolver, of)
        both, condition = _mean(resolver, _when(of, given[0])), _mean(resolver, _when(ONE, given[0]))
        return both and condition and both / condition

    if node.kind == "probability":
        result = mean(_when(ONE, body))
    else:
        result = mean(body)
    if node.kind == "variance" and result:
        square = mean(body**2)
        result = square and square - result**2
    return result and Node("defined", "", (result,), written=latex(node))


def _short_interval(resolver: "Resolver", words: str) -> Node | None:
    """P(one arrival in (t, t + h]) and its like, where the rate does not depend on the state."""
    subject, found = resolver.subject, _IN_A_MOMENT.fullmatch(words)
    if not (subject and found and subject.arrival and subject.service and not subject.sources):
        return None
    if not found["arrival"] and (subject.servers != ONE or subject.deviation or subject.patience):
        return None
    step, rate = (
        variable(found["step"].replace("delta t", "Delta t")),
        subject.arrival if found["arrival"] else subject.service,
    )
    return (ONE - rate * step if found["none"] else rate * step if found["one"] else ZERO) + function("o", step)


_IN_A_MOMENT = re.compile(
    r"(?:(?P<none>no|0|zero)|(?P<one>(?:exactly )?(?:one|1|an?)|(?=[ads]))|more than (?:one|1)|(?:two|2) or more|[>] 1|≥ 2) ?"
    r"(?:(?P<arrival>arrival)|departure|service(?: completion)?)s?(?: occurs?)? (?:in|during) [^+]{0,12}?(?:\+ )?(?P<step>[Dd]elta t|h|delta)\W*"
)
_WARY = ("P_wait", "P_block")  # on whose exact meaning authors differ


def _when(value: Node, condition: Node) -> Node:
    if value.kind == "cases" and value.args[2:] == (ZERO, TRUE):
        return _when(value.args[0], Node("and", args=(value.args[1], condition)))
    return cases(value, condition, 0, TRUE)


def _marked(resolver: "Resolver", node: Node, bound: "Bound", may_be_index: bool = True) -> Node:
    """The tree with a marked variable for each name that is a random variable."""
    if node.kind in ("mean", "variance", "probability"):
        return node
    if node.kind == "pow" and node.args[0].is_letter and node.args[1] == name("q"):
        node = Node("name", node.args[0].text, (), "q", node.args[0].written + "^q")
    head = node.args[0] if node.kind == "call" and node.args[1:] in ((name("t"),), (INFINITY,)) else node
    if head.kind != "name":
        has_capital = any(part.kind == "name" and part.text[0].isupper() for part in node.walk())
        return node.map(lambda part: _marked(resolver, part, bound, may_be_index and not has_capital))
    signature = Signature(head.key)
    if head.key in bound or (head.key in "nk" and not may_be_index):
        return node
    if definition := resolver.names.definitions.get(signature):
        meant = bare(resolver.resolve(head, {})) if definition.is_directive else None
        if meant and meant.kind == "quantity":
            return variable(_MARK + meant.text)
        is_value = not definition.body.has("name") or head.text[0].islower()
        if is_value or definition.is_directive:
            return node
    meaning = resolver.read("random", signature)
    return variable(_MARK + meaning) if meaning in (*_COUNTS, *_TIMES, *_MEAN_ONLY) else node


def _random_in(node: Node) -> set[str]:
    return {letter[1:] for letter in free_letters(node) if letter.startswith(_MARK)}


def _mean(resolver: "Resolver", body: Node) -> Node | None:
    subject, involved = resolver.subject, _random_in(body)
    assert subject is not None
    parameters = {*subject.parameters, *"nkijmtzsxuw", "alpha", "tau"}
    if (
        not involved
        or body.has("unknown")
        or any(letter not in parameters and letter[0] != _MARK and "#" not in letter for letter in free_letters(body))
    ):
        return None
    if body.kind == "variable":
        return resolver.meant(body.text[1:], name(body.text[1:]))
    if body == variable(_MARK + "service_time") ** 2:
        return subject.constants.get("service_square")
    if involved <= set(_COUNTS):
        return _over_states(resolver, body)
    if body.kind in ("add", "neg"):
        parts = [_mean(resolver, part) if _random_in(part) else part for part in body.args]
        return None if None in parts else body.with_args(*filter(None, parts))
    return _over_time(resolver, body, involved.pop()) if len(involved) == 1 else None


def _over_states(resolver: "Resolver", body: Node) -> Node | None:
    subject = resolver.subject
    assert subject is not None
    if "p" not in subject.measures:
        count = variable(_MARK + "L")
        idle, events = quantity("P_empty"), {("=", ZERO): 0, (">", ZERO): 1, ("≥", ONE): 1}
        event = body.args[1] if body.kind == "cases" and body.args[0] == ONE and not subject.chain else TRUE
        is_busy = (
            events.get((event.text, event.args[1])) if event.kind == "relation" and event.args[0] == count else None
        )
        return None if is_busy is None else ONE - idle if is_busy else idle
    state = variable(resolver.fresh("n"))
    if ends := _range_of_states(body):
        return quantity("p", ends[0]) if ends[0] is ends[1] else bind("sum", state.text, quantity("p", state), *ends)
    values = {_MARK + "L": state, _MARK + "busy": subject.busy(state), _MARK + "L_q": state - subject.busy(state)}
    return subject.over_states(state.text, substitute(body, values) * quantity("p", state))


def _range_of_states(body: Node) -> tuple[Node, Node] | None:
    """The first and last state of an event such as N > k. As bounds, they let k be the index of another sum."""
    event = body.args[1] if body.kind == "cases" and body.args[0] == ONE and body.args[2:] == (ZERO, TRUE) else TRUE
    if event.kind != "relation" or event.args[0] != variable(_MARK + "L") or _random_in(mark := event.args[1]):
        return None
    if mark.has("div", "quantity", "function", "pow") or any(
        node.kind == "number" and not node.text.isdecimal() for node in mark.walk()
    ):
        return None
    return {
        "=": (mark, mark),
        "≥": (mark, INFINITY),
        ">": (mark + 1, INFINITY),
        "≤": (ZERO, mark),
        "<": (ZERO, mark - 1),
    }.get(event.text)


def _over_time(resolver: "Resolver", body: Node, which: str) -> Node | None:
    """E[g(X); low < X <= high] = g(low) S(low) - g(high) S(high) + the integral of g' S, with S(t) = P(X > t)."""
    time = variable(_MARK + which)
    value, low, high = body, None, INFINITY
    if body.kind == "cases" and body.args[2:] == (ZERO, TRUE):
        value, conditions = body.args[0], [body.args[1]]
        while conditions:
            event = conditions.pop()
            if event.kind == "and":
                conditions += event.args
                continue
            if event.kind != "relation" or time not in event.args:
                return None
            sign, mark = (
                (event.text, event.args[1])
                if event.args[0] == time
                else (event.text.translate(MIRRORED), event.args[0])
            )
            if _random_in(mark) or sign == "≠" or (sign == "=" and mark != ZERO) or (sign in "≥<" and mark == ZERO):
                return None
            if sign in ">≥":
                low = mark if low in (None, ZERO) else low if mark == ZERO else function("max", low, mark)
            else:
                high = mark if high == INFINITY else function("min", high, mark)

    def at(point: Node) -> Node:
        return substitute(value, {time.text: point})

    ends = [
        ONE if low is None else _survival(resolver, which, low),
        ZERO if high == INFINITY else _survival(resolver, which, high),
    ]
    if ends[0] is None or ends[1] is None:
        return None
    start = low or ZERO
    terms = [at(start) * ends[0]] + ([] if high == INFINITY else [-(at(high) * ends[1])])
    if _random_in(value):
        x, y = variable(resolver.fresh("x")), variable(resolver.fresh("y"))
        if (tail := _survival(resolver, which, x)) is None:
            return None
        terms.append(bind("integral", x.text, bind("derivative", y.text, at(y), x) * tail, start, high))
    return joined("add", terms)


def _survival(resolver: "Resolver", which: str, time: Node) -> Node | None:
    subject = resolver.subject
    assert subject is not None
    if which == "W_q" and time == ZERO:
        return resolver.meant(resolver.read("name", Signature("P_wait")), name("P"))
    return subject.survival(which, time, resolver.fresh("k")) if which in _TIMES else None


def distribution(resolver: "Resolver", head: Node, time: Node) -> Node | None:
    """F_W(t), f_{W_q}(t), W_q(t) or w(t): the distribution function or the density of a customer's time."""
    found = re.fullmatch(r"(?:[Ff]|bar F)_([WTRSD])_?([qQs]?)|([Ww])_?([qQ]?)", head.key)
    if not (found and resolver.subject) or (found[3] and (free_letters(time) & set(resolver.subject.parameters))):
        return None
    letter, label = found[1] or "W", found[2] or found[4]
    which, is_density = resolver.read("random", Signature(f"{letter}_{label}" if label else letter)), head.text in "fw"
    x = variable(resolver.fresh("t"))
    tail = ZERO if time == INFINITY else _survival(resolver, which, x if is_density else time)
    if tail is None:
        return None
    value = -bind("derivative", x.text, tail, time) if is_density else tail if "bar" in head.text else ONE - tail
    return Node("defined", "", (value,))
