"""A failing point in the author's own names."""

from flint import arb, ctx

from symqueue.checker.deciding.links import Finding
from symqueue.checker.judging.evaluation import Evaluator
from symqueue.checker.judging.expansions import Expansion
from symqueue.checker.judging.numbers import PRECISION, Diverges, Undefined, Value, is_exact, is_zero, shown
from symqueue.checker.judging.subjects import SEED
from symqueue.checker.judging.trial import Court, Witness, small_letters
from symqueue.checker.judging.worlds import any_rates
from symqueue.checker.report import Counterexample
from symqueue.checker.tree import Node, Undecided, free_letters


def counterexample(finding: Finding, court: Court) -> Counterexample:
    trial = finding.trial
    assert trial is not None and finding.outcome is not None
    witness = court.run(trial, smallest=True).witness or finding.outcome.witness
    assert witness is not None
    parameters = trial.subject.parameters if trial.subject else ()
    letters = free_letters(trial.claim) | set(parameters if trial.claim.has("quantity") else ())
    small = small_letters(trial.claim)
    if any(node.text.startswith("transient") for node in trial.claim.walk()):
        letters -= {"t"}
    ordered = [letter for letter in (*parameters, *sorted(letters - set(parameters))) if letter in letters - small]
    values = {letter: shown(witness.point[letter]) for letter in ordered if letter in witness.point}
    if SEED in witness.point and trial.subject and trial.subject.is_general:
        births, deaths = any_rates(int(witness.point[SEED].p))
        for key, rates, rate in (
            ("lambda_0, lambda_1, ...", births, trial.subject.birth),
            ("mu_1, mu_2, ...", deaths[1:], trial.subject.death),
        ):
            if rate and rate.has("quantity"):
                values[key] = ", ".join(map(str, [*rates, rates[-1], "..."]))
    with ctx.workprec(PRECISION):
        values |= _named_parts(trial.claim, witness)
        sides = [_side(side, min(small, default="h")) for side in (witness.left, witness.right)]
        if sides[0] == sides[1] and finding.link.sign.text != "≠":
            sides = [arb(side).mid().str(40, radius=False) for side in (witness.left, witness.right)]
    return Counterexample(values, *sides)


def _named_parts(claim: Node, witness: Witness) -> dict[str, str]:
    """The values of ρ and its like, and of the p_n(t) that were taken."""
    found = {}
    for node in claim.walk():
        is_named = (
            node.kind == "defined"
            and node.text
            and node.written
            and not node.has("quantity")
            and node.args[0].kind != "variable"
        )
        is_transient = node.kind == "quantity" and node.text == "transient"
        if (is_named or is_transient) and free_letters(node.args[0]) <= set(witness.point):
            try:
                evaluator = Evaluator(witness.world)
                key = node.text if is_named else f"p_{evaluator.value(node.args[0], witness.point)}(t)"
                found[key] = shown(evaluator.value(node.with_args(node.args[0]), witness.point))
            except (Undecided, Undefined, Diverges):
                continue
    return found


def _side(value: Value, small: str) -> str:
    if isinstance(value, Diverges):
        return {1: "infinity", -1: "-infinity", 0: "no value: it diverges"}[value.sign]
    if isinstance(value, Expansion):
        powers = {0: "", 1: f" {small}"}
        terms = [
            f"({shown(value[degree])}){powers.get(degree, f' {small}^{degree}')}"
            for degree in range(value.lowest, min(value.order, 3))
            if not is_zero(value[degree])
        ]
        return " + ".join([*terms, "..."])
    return shown(value) if is_exact(value) or not value.contains(0) else "0"
