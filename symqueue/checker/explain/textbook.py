"""The right formula for a measure, from the derivation engine, in the author's notation."""

from dataclasses import replace
from functools import lru_cache

from symqueue.checker.interpret.findings import Finding
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.queries import Query
from symqueue.checker.parse.chains import read_expression
from symqueue.checker.parse.printing import latex
from symqueue.checker.resolve.sides import Resolver
from symqueue.errors import InputError
from symqueue.families.registry import load_model
from symqueue.oracles.tree import ZERO, Node, Undecided, bare, name, relation, substitute

_MEASURES = {"L", "L_q", "W", "W_q", "Var_N", "lambda_eff", "utilization", "P_wait", "P_block", "P_abandon"}


def right_formula(finding: Finding, judge: Judge, probability: Node | None) -> str | None:
    """Where one side is a measure, its formula. It is offered only if it passes the query that the link failed."""
    query, link, oracle = finding.query, finding.link, finding.interpretation.names.oracle
    if not (query and oracle and link.sign.text in "=≈") or oracle.lists_states or oracle.is_general:
        return None
    if any(map(rounding.stated_number, query.claim.args)):
        return None
    for written, side in zip((link.left.tree, link.right.tree), map(bare, query.claim.args), strict=True):
        measure = _measure(side)
        if written and measure and (found := _formula(oracle.source, measure)):
            formula, parts, state = found
            try:
                formula = _in_own_names(formula, parts, finding, judge, probability)
                formula = substitute(formula, {state: written.args[-1]}) if measure == "p_n" else formula
                if judge.run(
                    replace(query, claim=relation(side, "=", Resolver(finding.interpretation.names).side(formula)))
                ).holds:
                    return f"{latex(written)} = {latex(formula)}"
            except Undecided:
                continue
    return None


def _measure(side: Node) -> str | None:
    if side.kind == "quantity" and side.text == "p":
        return "p_0" if side.args == (ZERO,) else "p_n"
    return side.text if side.kind == "quantity" and side.text in _MEASURES else None


@lru_cache(maxsize=64)
def _formula(source: str, measure: str) -> tuple[Node, dict[str, Node], str] | None:
    """The engine's formula, what its names such as a and rho stand for, and its letter for the state."""
    from symqueue.families.registry import solver_for
    from symqueue.notation.latex import latex as printed

    def read(expr: object) -> Node | None:
        return read_expression(printed(expr))

    try:
        model = load_model(source)
        formulas = solver_for(model).formulas([measure])
    except InputError:
        return None
    parts: dict[str, Node] = {}
    for definition in formulas.definitions:
        if (named := read(definition.left)) and (body := read(definition.links[0].right)):
            parts[named.key] = substitute(body, parts)
    formula = read(formulas.results[measure].right) if measure in formulas.results else None
    return (formula, parts, str(getattr(model, "state", "n"))) if formula else None


def _in_own_names(
    formula: Node, parts: dict[str, Node], finding: Finding, judge: Judge, probability: Node | None
) -> Node:
    """The formula with the author's letter for p, and for each of our a and rho that the author has a letter for."""
    oracle, resolver = finding.interpretation.names.oracle, Resolver(finding.interpretation.names)
    own = [node for node in finding.link.written if node.is_letter and node.text in ("rho", "a", "r")]
    own += [name(signature.key) for signature in finding.interpretation.names.definitions if signature.key.isalpha()][
        -6:
    ]

    def letter_for(part: Node) -> Node:
        queries = ((one, Query(relation(resolver.side(part), "=", resolver.side(one)), (), oracle)) for one in own)
        return next((one for one, query in queries if judge.run(query).holds), part)

    def renamed(node: Node) -> Node:
        if node.kind == "name" and node.text == "p" and probability:
            return replace(
                node, text=probability.text, written=f"{probability.written.partition('_')[0]}_{{{node.label}}}"
            )
        return letters.get(node.key, node) if node.kind == "name" and node.key in letters else node.map(renamed)

    letters = {key: letter_for(part) for key, part in parts.items()}
    return renamed(formula)
