"""Where the model came from, and how the names were read."""

from symqueue.checker.explain.phrases import phrase
from symqueue.checker.hints.records import ModelHint
from symqueue.checker.interpret.findings import Finding
from symqueue.checker.records import Assumption
from symqueue.checker.resolve.vocabulary import INHERITED, OWN, describe

_ALWAYS_TOLD = {"rho", "W", "a", "L_s"}  # names on which authors differ so often that the usual reading is news too


def assumptions_of(
    hint: ModelHint, findings: list[Finding], first_claim: int, earlier: list[Assumption]
) -> list[Assumption]:
    """Those of one stretch, unless they only repeat the last ones."""
    claims = [finding for finding in findings if finding.verdict != "definition"]
    if not claims:
        return []
    is_named_here = hint.origin != "earlier" and not claims[0].interpretation.rewritten_at
    start = hint.token if hint.token and is_named_here else findings[0].link.sign
    found = [Assumption(start.source.name, start.line, text, first_claim) for text in _texts(hint, claims)]
    own = next((one for one in claims if one.interpretation.rewritten_at), None)
    if own and not claims[0].interpretation.rewritten_at:
        sign = own.link.sign
        found.append(
            Assumption(sign.source.name, sign.line, phrase("assumptions", "own"), first_claim + findings.index(own))
        )
    is_repeated = [one.text for one in earlier[-len(found) :]] == [one.text for one in found]
    return [] if is_repeated else found


def _texts(hint: ModelHint, claims: list[Finding]) -> list[str]:
    reading = claims[0].interpretation
    oracle, is_in_aside = reading.oracle, claims[0].link.spot.in_cell or claims[0].link.spot.in_sentence
    oracle = hint.oracles[0] if is_in_aside else oracle
    if reading.rewritten_at:
        key = "own"
    elif oracle is None:
        key = "unknown" if hint.name and hint.oracles == (None,) else "none"
    elif hint.origin == "heading" and oracle in hint.oracles[1:]:
        key = "text"
    else:
        key = hint.origin if oracle in hint.oracles else "fitted"
    facts = {"model": oracle and oracle.name, "named": hint.name, "line": hint.token and hint.token.line}
    texts = [phrase("assumptions", key, **facts)]
    for one in {label: one for claim in claims for label, one in claim.readings.items()}.values():
        is_news = one.meaning != one.usage.meanings[0] or one.key in _ALWAYS_TOLD or one.meaning == INHERITED
        if one.meaning != OWN and is_news:
            texts.append(phrase("assumptions", "reading", name=one.name, meaning=describe(one.meaning)))
    return texts
