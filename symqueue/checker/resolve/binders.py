"""The meaning of sums, integrals, derivatives and limits: which letter each binds, and over what."""

from symqueue.checker.judge.points import whole_letters
from symqueue.checker.resolve.resolver import Bound, NameResolver
from symqueue.checker.resolve.vocabulary import STATE_LETTERS
from symqueue.oracles.tree import (
    INDICES,
    INFINITY,
    TRUE,
    ZERO,
    Node,
    Undecided,
    free_letters,
    name,
    quantity,
    relation,
    variable,
)


def series(resolver: NameResolver, node: Node, bound: Bound) -> Node:
    """A sum with no bounds runs over all states."""
    body, low, high = node.args
    letter, oracle = node.text, resolver.oracle
    if not letter:
        candidates = (free_letters(body) & INDICES) - {*bound, *resolver.parameters}
        if len(candidates) != 1:
            raise Undecided("cannot tell the index of the sum or product")
        letter = candidates.pop()
    if TRUE in (low, high):
        resolver.doubts.append("a sum or product does not give its bounds")
    last = oracle.capacity if oracle and node.kind == "sum" else INFINITY
    ends = ZERO if low == TRUE else resolver.count(low, bound), last if high == TRUE else resolver.count(high, bound)
    depth, inner = resolver.depth, resolver.fresh(letter)
    result = Node(node.kind, inner.text, (resolver.resolve(body, {**bound, letter: inner}), *ends))
    resolver.depth = depth
    return result


def varying(resolver: NameResolver, node: Node, bound: Bound) -> Node:
    """A derivative, a limit, or a value at a point. The limit of a measure becomes a `where` node."""
    body, point = node.args
    letter = node.text or _only_letter(resolver, body, point, bound)
    point = resolver.resolve(name(letter) if point.kind == "dots" else point, bound)
    depth, varied, inner = resolver.depth, resolver.varied, resolver.fresh(letter)
    resolver.varied = {**varied, letter: inner}
    inside = resolver.resolve(body, {**bound, letter: inner})
    resolver.depth, resolver.varied = depth, varied
    if node.kind == "limit" and letter == "t" and point == INFINITY:
        inside = _in_the_long_run(inside)
    outer, oracle = resolver.name(name(letter), {}), resolver.oracle
    if oracle and free_letters(outer) & set(oracle.parameters) and inside.has("quantity"):
        if node.kind == "derivative":
            resolver.doubts.append(f"a measure of the queue stands in a derivative by {letter}")
        # A finite chain's measures are continuous in its rates, and a bound that grows ceases to matter.
        elif letter in oracle.integers if point == INFINITY else oracle.capacity != INFINITY or oracle.lists_states:
            return Node("where", args=(resolver.resolve(body, bound), relation(outer, "=", point)))
        else:
            raise Undecided(f"cannot follow a measure of the queue as {letter} changes")
    elif outer.kind == "defined" and (free_letters(inside) & free_letters(outer)) - whole_letters(inside):
        resolver.doubts.append(f"cannot tell what is held fixed as {letter} changes")
    return Node(node.kind, inner.text, (inside, point), node.label)


def _only_letter(resolver: NameResolver, body: Node, point: Node, bound: Bound) -> str:
    """The letter that varies in (...)' or in [...]_a^b."""
    letters = free_letters(body) - {*bound, "e"} - (STATE_LETTERS - {"x", "s"})
    free = {letter for letter in letters if resolver.name(name(letter), {}) == variable(letter)}
    candidates = free - {"lambda", "mu", "theta", *free_letters(point)} or letters
    if len(candidates) != 1:
        raise Undecided("cannot tell which letter varies")
    return candidates.pop()


def _in_the_long_run(node: Node) -> Node:
    if node.kind == "quantity" and node.text.startswith("transient"):
        return quantity("p", node.args[0]) if node.text == "transient" else ZERO
    return node.map(_in_the_long_run)
