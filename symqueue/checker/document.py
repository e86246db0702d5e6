"""Checking one document, stretch by stretch."""

from pathlib import Path

from symqueue.checker.explain.assumptions import assumptions_of
from symqueue.checker.explain.claims import explained
from symqueue.checker.hints.gather import gather
from symqueue.checker.interpret.carrying import Carrier
from symqueue.checker.interpret.choice import interpreted
from symqueue.checker.interpret.interpretation import Facts
from symqueue.checker.judge.judge import Judge
from symqueue.checker.parse.documents import ParsedNotes
from symqueue.checker.records import Assumption, Claim, FileReport
from symqueue.oracles.oracle import Oracle


def check_document(
    notes: ParsedNotes, name: str, oracle: Oracle | None, folder: Path | None, values: Facts = ()
) -> FileReport:
    stretches, model_files = gather(notes, oracle, folder)
    judge, carrier = Judge(), Carrier(values)
    claims: list[Claim] = []
    assumptions: list[Assumption] = []
    for stretch in stretches:
        judge.allow_for(
            sum(len(chain.signs) for spot in stretch.spots if spot.formula for chain in spot.formula.chains)
        )
        walk, findings = interpreted(stretch, carrier.start(stretch), judge)
        carrier.finish(stretch, walk)
        assumptions += assumptions_of(stretch.model, findings, len(claims), assumptions)
        claims += explained(findings, judge)
    inputs = tuple(map(str, (*notes.files, *model_files)))
    return FileReport(name, tuple(claims), tuple(assumptions), _inputs=inputs)
