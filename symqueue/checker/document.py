"""Checking one document, section by section."""

from dataclasses import replace
from pathlib import Path

from symqueue.checker.explaining.claims import explained
from symqueue.checker.judging.subjects import Subject
from symqueue.checker.judging.trial import Court
from symqueue.checker.meaning.context import Context, merged
from symqueue.checker.meaning.formulas import read_formulas
from symqueue.checker.meaning.names import Names
from symqueue.checker.meaning.sections import Sectioner
from symqueue.checker.reading.documents import Document
from symqueue.checker.readings import Judged, describe, judge_section
from symqueue.checker.report import Assumption, Claim, FileReport
from symqueue.checker.tree import free_letters

_ORIGINS = {
    "directive": "the directive",
    "heading": "the heading",
    "words": "the words of the heading",
    "text": "the text",
}


def check_document(document: Document, name: str, subject: Subject | None, folder: Path | None) -> FileReport:
    sectioner, court = Sectioner(subject, folder), Court()
    names, context = Names(), Context()
    claims: list[Claim] = []
    assumptions: list[Assumption] = []
    for section in sectioner.cut(document.passages):
        formulas = read_formulas(section.passages, document.decimal_comma)
        judged = judge_section(section, formulas, names, context, court)
        assumptions += _assumptions(judged, len(claims))
        claims += [explained(finding, court) for finding in judged.findings]
        names, context = _carried(judged)
    inputs = tuple(map(str, (*document.files, *sectioner.files)))
    return FileReport(name, tuple(claims), tuple(assumptions), None, inputs)


def _assumptions(judged: Judged, first_claim: int) -> list[Assumption]:
    section = judged.section
    if not any(finding.verdict != "definition" for finding in judged.findings):
        return []
    first = judged.findings[0].link.sign
    file, line = section.passages[0].token.source.name, section.line or first.line
    if judged.subject:
        texts = [
            f"model {judged.subject.name}, "
            + ("as given" if section.origin == "option" else f"from {_ORIGINS[section.origin]}")
        ]
    else:
        texts = [
            f"{section.why_none if section.origin != 'directive' else 'no model is in force'}, so only algebra is checked"
        ]
    texts += [
        f"{reading.written.replace(chr(92), '')} is read as {describe(reading.meaning)}" for reading in judged.readings
    ]
    return [Assumption(file, line, text, first_claim) for text in texts]


def _carried(judged: Judged) -> tuple[Names, Context]:
    """What outlives a change of model. Definitions become one reading among others, and values may be stale."""
    names, old = judged.walk.names, judged.walk.context
    directives = {key: one for key, one in names.definitions.items() if one.is_directive}
    is_preamble = judged.subject is None and judged.section.origin == "none"
    is_unused = not any(
        finding.verdict in ("proved", "tested", "wrong") and finding.trial and finding.trial.claim.has("quantity")
        for finding in judged.findings
    )
    inherited = dict(list({**names.inherited, **names.definitions}.items())[-200:])
    context = Context(
        sentence=old.sentence + 1,
        block=old.block + 1,
        heading=old.heading,
        time_unit=old.time_unit if old.values else None,
    )
    if is_preamble or is_unused:
        recent = [fact for fact in old.values if fact.block >= old.heading]
        context.values, context.firm_values = recent, [fact for fact in recent if not fact.supposed]
        context.exact, context.rounded = old.exact, old.rounded
    if not context.values:
        context.left_over = [fact for fact in merged(old.left_over, old.values) if fact.letters <= {"lambda", "mu", "theta"}]
    return Names(None, directives, inherited, names.described), context
