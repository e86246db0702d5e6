"""A failing point in the author's own names."""

from collections.abc import Callable
from contextlib import suppress

from flint import arb, ctx

from symqueue.checker.interpret.findings import Finding
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.queries import Query, Witness, small_letters
from symqueue.checker.parse.printing import latex
from symqueue.checker.parse.signs import LATEX
from symqueue.checker.records import Counterexample
from symqueue.oracles.arithmetic.evaluation import Evaluator
from symqueue.oracles.arithmetic.expansions import Expansion
from symqueue.oracles.arithmetic.numbers import PRECISION, Diverges, Undefined, Value, digits, is_exact, is_zero, shown
from symqueue.oracles.tree import INDICES, Node, Undecided, free_letters, number

Show = Callable[[Value], str]


def counterexample(finding: Finding, judge: Judge) -> Counterexample:
    query = finding.query
    assert query is not None and finding.outcome is not None
    witness = judge.run(query, "smallest").witness or finding.outcome.witness
    assert witness is not None
    has_decimals = any(node.kind == "number" and rounding.is_decimal(node) for node in finding.link.written)
    show, small = digits if has_decimals else shown, min(small_letters(query.claim), default="")
    with ctx.workprec(PRECISION):
        values = _letters(query, witness, show) | _named_parts(query.claim, witness, show)
        sides = [_side(side, show, small) for side in (witness.left, witness.right)]
        if sides[0] == sides[1] and query.claim.text == "=":
            sides = [digits(side, 60) for side in (witness.left, witness.right)]
    return Counterexample(values, *sides)


def right_number(finding: Finding) -> str | None:
    """Where a link ends in a decimal with no unit, the link with the right one."""
    link, outcome = finding.link, finding.outcome
    written, value = link.right.tree, outcome and outcome.witness and outcome.witness.left
    if not (link.left.tree and written and written.kind == "number" and link.sign.text in "=≈" and outcome):
        return None
    is_fixed = not outcome.free and outcome.witness and not set(outcome.witness.point) & INDICES
    if not is_fixed or isinstance(value, Diverges | Expansion) or link.left.tree.has("unit"):
        return None
    with ctx.workprec(PRECISION):
        text = digits(value, max(3, min(rounding.significant_digits(written), 30)))
    return None if "e" in text else f"{latex(link.left.tree)} {LATEX.get(link.sign.text, '=')} {latex(number(text))}"


def _letters(query: Query, witness: Witness, show: Show) -> dict[str, str]:
    claim, oracle = query.claim, query.oracle
    parameters = oracle.parameters if oracle else ()
    letters = free_letters(claim) | set(parameters if claim.has("quantity") else ())
    letters -= small_letters(claim) | {"t" for node in claim.walk() if node.text.startswith("transient")}
    ordered = [letter for letter in (*parameters, *sorted(letters - set(parameters))) if letter in letters]
    values = {letter: show(witness.point[letter]) for letter in ordered}
    return values | (oracle.hidden_values(witness.point) if oracle else {})


def _named_parts(claim: Node, witness: Witness, show: Show) -> dict[str, str]:
    """The values of ρ and its like, and of the p_n(t) that were taken."""
    found, evaluator = {}, Evaluator(witness.world)
    for node in claim.walk():
        is_named = node.kind == "defined" and node.text and node.written and node.args[0].kind != "variable"
        is_transient = node.kind == "quantity" and node.text == "transient"
        if (is_transient or (is_named and not node.has("quantity"))) and free_letters(node) <= set(witness.point):
            with suppress(Undecided, Undefined, Diverges):
                key = f"p_{evaluator.value(node.args[0], witness.point)}(t)" if is_transient else node.text
                found[key] = show(evaluator.value(node, witness.point))
    return found


def _side(value: Value, show: Show, small: str) -> str:
    if isinstance(value, Diverges):
        return {1: "infinity", -1: "-infinity", 0: "divergent"}[value.sign]
    if isinstance(value, Expansion):
        degrees = (degree for degree in range(value.lowest, min(value.order, 3)) if not is_zero(value[degree]))
        powers = {0: "", 1: f" {small}"}
        return " + ".join([*(f"({show(value[one])}){powers.get(one, f' {small}^{one}')}" for one in degrees), "..."])
    return show(value) if is_exact(value) or not arb(value).contains(0) else "0"
