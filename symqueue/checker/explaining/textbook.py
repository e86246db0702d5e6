"""The right formula for a measure, from the derivation engine, in the author's notation."""

from dataclasses import replace
from functools import lru_cache

from symqueue.checker.judging import rounding
from symqueue.checker.judging.trial import Court
from symqueue.checker.links import Finding
from symqueue.checker.meaning.names import Names
from symqueue.checker.meaning.resolver import Resolver
from symqueue.checker.meaning.vocabulary import PROBABILITY
from symqueue.checker.reading.chains import read_chains
from symqueue.checker.reading.macros import latex_tokens
from symqueue.checker.reading.printing import latex
from symqueue.checker.reading.tidy import tidy
from symqueue.checker.reading.tokens import Source
from symqueue.checker.tree import Node, Undecided, bare, free_letters, is_numeric, name, relation, substitute
from symqueue.errors import InputError
from symqueue.models import load_model

_MEASURES = {"L", "L_q", "W", "W_q", "Var_N", "lambda_eff", "utilization", "P_wait", "P_block", "P_abandon"}


def right_formula(finding: Finding, court: Court) -> str | None:
    """Where one side is a measure, its formula. It is offered only once it has passed the same trial as the author's."""
    trial, link, subject = finding.trial, finding.link, finding.names.subject
    if (
        not (trial and subject and link.sign.text in "=≈")
        or subject.chain
        or subject.is_general
        or any(map(rounding.stated_number, trial.claim.args))
    ):
        return None
    for written, side in zip((link.left.tree, link.right.tree), map(bare, trial.claim.args), strict=True):
        measure = _measure(side)
        if written and measure and (found := _formula(subject.source, measure)):
            try:
                formula = _in_own_names(found, finding, written, court)
                if court.run(replace(trial, claim=relation(side, "=", Resolver(finding.names).side(formula)))).holds:
                    return f"{latex(written)} = {latex(formula)}"
            except Undecided:
                continue
    return None


def _measure(side: Node) -> str | None:
    if side.kind != "quantity":
        return None
    if side.text == "p":
        return "p_0" if is_numeric(side.args[0]) and side.args[0].text == "0" else "p_n"
    return side.text if side.text in _MEASURES else None


@lru_cache(maxsize=64)
def _formula(source: str, measure: str) -> tuple[Node, dict[str, Node], str] | None:
    """The engine's formula, the names that it uses such as a and rho, and its letter for the state."""
    from symqueue.derivation.solver import solver_for
    from symqueue.notation.latex import latex as printed

    def read(text: str) -> Node | None:
        chains = read_chains(tidy(list(latex_tokens(Source("", text))), False))
        return chains[0].sides[0].tree if len(chains) == 1 else None

    try:
        model = load_model(source)
        solver = solver_for(model)
        formulas = solver.formulas([measure])
    except InputError:
        return None
    parts = {printed(one.left).lstrip("\\"): read(printed(one.links[0].right)) for one in formulas.definitions}
    formula = read(printed(formulas.results[measure].right)) if measure in formulas.results else None
    return formula and (formula, {key: part for key, part in parts.items() if part}, str(getattr(model, "state", "n")))


def _in_own_names(found: tuple[Node, dict[str, Node], str], finding: Finding, written: Node, court: Court) -> Node:
    formula, parts, state = found
    assert finding.trial is not None
    trial, ours, theirs = finding.trial, Resolver(Names(finding.names.subject)), Resolver(finding.names)
    used = [node for side in (finding.link.left, finding.link.right) if side.tree for node in side.tree.walk()]
    letter = next((node for node in used if node.kind == "name" and node.text in PROBABILITY and node.args), None)
    own = [name(key.key) for key in finding.names.definitions if key.key.isalpha() and not key.indices + key.arguments][
        -6:
    ]
    own = [node for node in used if node.is_letter and node.text in ("rho", "a", "r")] + own

    def renamed(node: Node) -> Node:
        if node.key in parts:
            part = parts[node.key].map(renamed)
            meant = ours.side(part) if not free_letters(part) & {one.text for one in own} else theirs.side(part)
            same = (
                one
                for one in own
                if court.run(replace(trial, claim=relation(meant, "=", theirs.side(one)), conditions=())).holds
            )
            return next(same, part)
        if node.kind == "name" and node.text == "p" and letter:
            return Node(
                "name", letter.text, node.args, node.label, letter.written.partition("_")[0] + f"_{{{node.label}}}"
            )
        return node.map(renamed)

    is_state = written.kind in ("name", "call") and bool(written.args) and bare(trial.claim.args[0]).text == "p"
    return substitute(renamed(formula), {state: written.args[-1]} if is_state else {})
