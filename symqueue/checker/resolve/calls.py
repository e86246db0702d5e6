"""The meaning of a name with brackets after it: p(n), p_n(t), B(c, a), F_W(t), G(z), or just a product."""

from dataclasses import replace

from symqueue.checker.resolve import random_variables
from symqueue.checker.resolve.names import Signature
from symqueue.checker.resolve.resolver import Bound, NameResolver
from symqueue.checker.resolve.vocabulary import STATE_LETTERS
from symqueue.oracles.tree import (
    INDICES,
    INFINITY,
    PROBABILITY,
    Node,
    Undecided,
    bare,
    bind,
    free_letters,
    function,
    name,
    number,
    quantity,
    variable,
)

_TIMES = {"t", "'", "tau"}  # the prime stands for the argument of p'(t)
_STEPS = {"Delta t", "h", "delta", "Delta", "epsilon"}


def resolve(resolver: NameResolver, node: Node, bound: Bound) -> Node:
    head, *given = node.args
    arguments = tuple(resolver.count(argument, bound) for argument in given)
    indices = resolver.indices(head, bound)
    if head.key in ("o", "O") and len(given) == 1:
        return function(head.key, *arguments)
    if (head.key, len(given)) in (("Gamma", 1), ("Gamma", 2), ("gamma", 2)):
        return _gamma(resolver, head.key == "gamma", *arguments)
    found = (
        resolver.defined(Signature(head.key, 0, len(given)), head, arguments)
        or resolver.defined(Signature(head.text, len(indices), len(given)), head, indices + arguments)
        or (head.text in PROBABILITY and len(given) == 1 and _transient(resolver, indices, given[0], bound))
        or (_is_state(resolver, node, bound) and resolver.indexed(replace(head, written=""), arguments))
        or _usual_function(resolver, head, indices, arguments)
        or _product(resolver, node, arguments, bound)
    )
    return found or resolver.unknown(node, indices + arguments)


def regrouped(resolver: NameResolver, product: Node) -> Node:
    """x(n - 1) is typed like a product, but is a call once the notes have defined x(n); and NF may be one name."""
    known, parts = resolver.names.knows, [product.args[0]]
    for part in product.args[1:]:
        head, bracket = parts[-1], part.args[0] if part.kind == "pow" else part
        is_function = head.kind == "name" and known(Signature(head.key, 0, 1)) and not known(Signature(head.key))
        is_function |= head == name("x") and bracket.kind == "add" and resolver.read("state", Signature("x", 1)) == "p"
        if (
            head.kind in ("name", "words")
            and part.is_letter
            and not head.label
            and known(Signature(head.text + part.text))
        ):
            part = Node("words", parts.pop().text + part.text)
        elif is_function and bracket.kind == "add" and head.key not in ("lambda", "mu", "rho", *resolver.parameters):
            call = Node("call", args=(parts.pop(), bracket))
            part = part.with_args(call, part.args[1]) if part.kind == "pow" else call
        parts.append(part)
    return product.with_args(*parts)


def _is_state(resolver: NameResolver, node: Node, bound: Bound) -> bool:
    """Whether p(n) or μ(n + 1) is written for p_n or μ_{n+1}."""
    head, *given = node.args
    letters = free_letters(Node("list", args=tuple(given)))
    is_whole = letters <= STATE_LETTERS | (set(bound) - {*_TIMES, "z"}) and not ({"s", "x"} & letters & set(bound))
    if head.key in ("lambda", "mu") and given[0].kind == "add" and head.key in resolver.parameters:
        return resolver.read("call", Signature(f"{head.key}(n+1)")) == "rate"
    has_fraction = any(part.kind == "div" or "." in part.text for part in node.walk())
    return is_whole and not has_fraction and not head.label and Signature(head.key) not in resolver.names.definitions


def _product(resolver: NameResolver, node: Node, arguments: tuple[Node, ...], bound: Bound) -> Node | None:
    """c(x) is c times x, but λ(t) and ρ(λ) are functions."""
    head, *given = node.args
    factor = resolver.name(head, bound)
    is_number = factor.kind == "defined" or head.key in (*resolver.parameters, *bound, *INDICES, "lambda", "mu", "rho")
    is_function = given == [name("t")] or (factor.kind == "defined" and given[0].text in free_letters(bare(factor)))
    return (
        factor * arguments[0]
        if len(given) == 1 and is_number and not is_function and not factor.has("quantity")
        else None
    )


def _transient(resolver: NameResolver, indices: tuple[Node, ...], time: Node, bound: Bound) -> Node | None:
    """P_ij(t) is p_j(t), as long as a formula keeps to one start i."""
    if len(indices) == 2 and resolver.oracle and resolver.oracle.has_rates:
        resolver.starts.add(indices[0])
        if len(resolver.starts) > 1:
            raise Undecided("cannot judge transition probabilities from several states")
        indices = indices[1:]
    return _at_time(resolver, indices[0], time, bound) if len(indices) == 1 else None


def _at_time(resolver: NameResolver, state: Node, time: Node, bound: Bound) -> Node | None:
    """p_n(t), and p_n(t + h) to first order."""
    if not (resolver.oracle and "transient" in resolver.oracle.measures):
        is_poisson = resolver.read("call", Signature("p_n")) == "poisson"
        return random_variables.poisson(resolver, state, resolver.resolve(time, bound)) if is_poisson else None
    if time == INFINITY:
        return quantity("p", state)
    now, step = time.args if time.kind == "add" and len(time.args) == 2 else (time, None)
    step = name("Delta t") if step == name("d") * name("t") else step
    if not (now.is_letter and now.text in _TIMES) or (step and step.key not in _STEPS):
        return None
    at = resolver.resolve(now, bound)
    if step is None:
        return quantity("transient", state, at)
    small = resolver.bound_letter(step, bound) or variable(step.key)
    return quantity("transient", state, at) + small * quantity("transient_slope", state, at) + function("o", small)


def _usual_function(
    resolver: NameResolver, head: Node, indices: tuple[Node, ...], arguments: tuple[Node, ...]
) -> Node | None:
    key = head.key
    if len(arguments) == 1 and (found := random_variables.distribution(resolver, head, *arguments)):
        return found
    if head.text in ("B", "C", "E") and indices and len(arguments) == 1:  # E_c(a), E_{2,c}(a)
        key, arguments = "C" if indices[:-1] == (number(2),) else head.text, indices[-1:] + arguments
    signature = Signature(key, 0, len(arguments))
    meaning = resolver.read("call", signature)
    has_no_load = len(arguments) == 2 and all(
        free_letters(part) & set("nkNMcs") and not part.has("defined", "div", "mul") for part in arguments
    )
    if meaning.startswith("erlang") and len(arguments) <= 2 and not has_no_load:
        load = arguments[1] if arguments[1:] else resolver.meant("load", name("a"))
        return load and _erlang(resolver, meaning == "erlang_c", arguments[0], load)
    if meaning == "generating" and len(arguments) == 1 and resolver.oracle:
        state = resolver.fresh("n")
        return resolver.oracle.over_states(state.text, quantity("p", state) * arguments[0] ** state)
    return resolver.defined(signature, head, arguments, meaning)


def _erlang(resolver: NameResolver, waits: bool, servers: Node, load: Node) -> Node:
    """The share of the last state, or of all from it on, among the weights a^k / k!."""
    if free_letters(servers) & {"lambda", "rho", "a"} or "." in servers.text:
        servers, load = load, servers  # B(a, c)
    if load.text == "rho" and resolver.oracle and resolver.oracle.servers.text in free_letters(load):
        load = load * servers  # C(c, ρ)
    k, last = resolver.fresh("k"), load**servers / function("factorial", servers)
    last = last * servers / (servers - load) if waits else last
    return Node(
        "defined", "", (last / (bind("sum", k.text, load**k / function("factorial", k), 0, servers - 1) + last),)
    )


def _gamma(resolver: NameResolver, is_lower: bool, order: Node, point: Node | None = None) -> Node:
    whole = function("factorial", order - 1)
    if point is None:
        return whole
    j, k = resolver.fresh("j"), resolver.fresh("k")
    series = bind("sum", k.text, bind("product", j.text, point / (order + j), 1, k), 0, INFINITY)
    lower = point**order * function("exp", -point) / order * series
    return Node("defined", "", (lower if is_lower else whole - lower,))
