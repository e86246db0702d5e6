"""Checking one document, section by section."""

from pathlib import Path

from symqueue.checker.explain.claims import explained
from symqueue.checker.hints.sections import Sectioner, Stretch
from symqueue.checker.interpret.context import Context, merged
from symqueue.checker.interpret.jury import Judged, Jury
from symqueue.checker.judge.judge import Judge
from symqueue.checker.parse.documents import ParsedNotes
from symqueue.checker.parse.formulas import read_formulas
from symqueue.checker.records import Assumption, Claim, FileReport
from symqueue.checker.resolve.names import INHERITED, Names
from symqueue.checker.resolve.vocabulary import OWN, describe
from symqueue.oracles.oracle import Oracle

_ORIGINS = {"option": "as given", "directive": "from the directive", "text": "from the text"}
_ORIGINS |= {"heading": "from the heading", "words": "from the words of the heading", "none": "as before"}
_ALWAYS_TOLD = {"rho", "W", "a", "L_s"}  # names on which authors differ so often that the usual reading is news too
_MOST_INHERITED = 200


def check_document(document: ParsedNotes, name: str, oracle: Oracle | None, folder: Path | None) -> FileReport:
    sectioner, judge = Sectioner(oracle, folder), Judge()
    names, context = Names(), Context()
    claims: list[Claim] = []
    assumptions: list[Assumption] = []
    for section in sectioner.cut(document.passages):
        formulas = read_formulas(section.passages, document.decimal_comma)
        judged = Jury(section, formulas, context, judge).verdicts(names)
        assumptions += _assumptions(section, judged, len(claims))
        claims += explained(judged.findings, judge)
        names, context = _carried_names(judged), _carried_context(judged)
    inputs = tuple(map(str, (*document.files, *sectioner.files)))
    return FileReport(name, tuple(claims), tuple(assumptions), _inputs=inputs)


def _assumptions(section: Stretch, judged: Judged, first_claim: int) -> list[Assumption]:
    if all(finding.verdict == "definition" for finding in judged.findings):
        return []
    if oracle := judged.names.oracle:
        texts = [f"model {oracle.name}, {_ORIGINS[section.origin]}"]
    else:
        texts = [f"{section.why_none}, so only algebra is checked"]
    for reading in judged.readings():
        is_news = reading.meaning != reading.usage.meanings[0] or reading.key in _ALWAYS_TOLD
        if reading.meaning != OWN and (is_news or reading.meaning == INHERITED):
            texts.append(f"{reading.name} is read as {describe(reading.meaning)}")
    place = section.place or judged.findings[0].link.sign
    return [Assumption(place.source.name, place.line, text, first_claim) for text in texts]


def _carried_names(judged: Judged) -> Names:
    """After a change of model, a definition is only one reading among others. An author's usage of W stays."""
    names = judged.scope.names
    directives = {signature: one for signature, one in names.definitions.items() if one.is_directive}
    inherited = dict(list({**names.inherited, **names.definitions}.items())[-_MOST_INHERITED:])
    usage = {label: meaning for label, meaning in names.choices.items() if label[1] not in ("rho", "c", "N", "K", "a")}
    return Names(None, directives, inherited, names.described, usage)


def _carried_context(judged: Judged) -> Context:
    """Values given just before a model is named belong to it. Rates from an earlier model may be reused."""
    old = judged.scope.context
    context = Context(sentence=old.sentence + 1, block=old.block + 1, headings=old.headings)
    if not any(finding.query and finding.query.claim.has("quantity") for finding in judged.findings):
        context.values = [fact for fact in old.values if all(fact.block >= block for _, block in old.headings)]
        context.firm_values = [fact for fact in context.values if not fact.supposed]
    rates = [fact for fact in merged(old.left_over, old.values) if fact.letters <= {"lambda", "mu", "theta"}]
    context.left_over = [fact for fact in rates if fact not in context.values]
    context.rates_in_words = old.rates_in_words
    if context.values or context.left_over or old.rates_in_words:
        context.exact, context.rounded, context.time_unit = old.exact, old.rounded, old.time_unit
    return context
