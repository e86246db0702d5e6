"""Notes may go on to another queue and say so only in words, which may be in any language.

The formulas tell: several in a row hold for the other queue, and none among them holds only for the named one.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, permutations

from symqueue.checker.hints.mentions import kendall_oracle
from symqueue.checker.interpret.links import Finding, false_here
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE, Node, free_letters

_CONFIRMING = 3  # links
_MOST_LETTERS = 2
_FAR_OFF = ("M/M/2", "M/M/inf")  # from M/M/1, so that slips do not lead there


def candidates(oracle: Oracle | None, findings: list[Finding]) -> list[Oracle]:
    """The usual queues, in the author's letters, that could explain the links that are not confirmed."""
    if oracle is None or oracle.lists_states or not (oracle.arrival or oracle.is_general):
        return []
    failed = [finding for finding in findings if finding.verdict in ("wrong", "unchecked")]
    found = map(kendall_oracle, dict.fromkeys(_kendall_strings(oracle, failed)))
    return [other for other in found if other and other != oracle]


def _kendall_strings(oracle: Oracle, failed: list[Finding]) -> Iterator[str]:
    def several(code: str) -> bool:
        return sum(one.code == code for one in failed) >= _CONFIRMING

    if oracle.is_general and not several("unknown-name"):
        return
    letters = sorted(_counts(failed) - oracle.integers)[:_MOST_LETTERS]
    servers = oracle.servers.text if oracle.servers.kind == "variable" else "1"
    for letter in letters:
        yield from (f"M/M/{letter}", f"M/M/{letter}/{letter}", f"M/M/1/{letter}", f"M/M/1/{letter}/{letter}")
        if oracle.sources:
            yield f"M/M/{letter}/{oracle.sources.text}/{oracle.sources.text}"
    for count, bound in permutations([servers, *letters], 2):
        if bound != servers:
            yield from (f"M/M/{count}/{bound}", f"M/M/{count}/{bound}/{bound}")
    if oracle.is_general:
        yield from ("M/M/1", "M/M/inf")
    is_refuted = sum(one.has_failed for one in failed) >= _CONFIRMING
    if oracle.servers not in (ONE, INFINITY) and is_refuted:
        yield f"M/M/{oracle.servers.text}/{oracle.servers.text}"
    if oracle.source == "M/M/1" and is_refuted:
        yield from _FAR_OFF
    if several("needs-values"):
        yield from ("M/M/1", f"M/M/{servers}")
    if oracle.source == "M/D/1" and len(failed) >= _CONFIRMING:
        yield "M/G/1"


def _counts(findings: Iterable[Finding]) -> set[str]:
    """The letters that end a sum, and the usual counts where they stand in a factorial, an exponent or an index."""
    found: set[str] = set()
    for node in (node for finding in findings for node in finding.link.written):
        if node.kind == "sum":
            found |= free_letters(node.args[2])
        elif node.kind in ("pow", "name") or node.text == "factorial":
            parts = tuple(part for part in node.args[node.kind == "pow" :] if not part.has("mul", "div"))
            found |= free_letters(Node("list", args=parts)) & set("KNMUcms" if node.kind != "name" else "KN")
    return {letter for letter in found if len(letter) == 1 and letter.isascii()}


def gains(findings: list[Finding], others: list[Finding]) -> int:
    return sum(map(_is_gain, findings, _beside(findings, others)))


def merged_findings(findings: list[Finding], others: list[Finding]) -> list[Finding]:
    """The findings, with those for the other queue in each run of links that confirms it."""
    pairs = zip(findings, _beside(findings, others), strict=True)
    result: list[Finding] = []
    for _, group in groupby(pairs, key=lambda pair: _is_for_named_model(*pair)):
        run = list(group)
        places = [at for at, pair in enumerate(run) if _is_gain(*pair)]
        if len(places) < _CONFIRMING and not any(_has_new_count(*run[at]) for at in places):
            result += [old for old, _ in run]
        else:
            result += [_chosen(*pair, places[0] <= at <= places[-1]) for at, pair in enumerate(run)]
    return result


def without_stray_counts(findings: list[Finding]) -> list[Finding]:
    """Where N ends a sum although the model has no N, a link with N in it may be about another queue."""
    counts = _counts(findings) & set("NUMR")

    def strays(finding: Finding) -> list[str]:
        if not (finding.verdict == "wrong" and finding.has_measure and finding.query and finding.names.oracle):
            return []
        used = {node.written for node in finding.query.claim.walk() if node.kind == "quantity"}
        return sorted(counts & (used | free_letters(finding.query.claim)) - finding.names.oracle.integers)

    return [
        one.doubted(f"{letters[0]} is used as a count, which the model lacks") if (letters := strays(one)) else one
        for one in findings
    ]


def _beside(findings: list[Finding], others: list[Finding]) -> list[Finding]:
    by_sign = {id(finding.link.sign): finding for finding in others}
    return [by_sign.get(id(finding.link.sign), finding) for finding in findings]


def _is_for_named_model(old: Finding, new: Finding) -> bool:
    """A wrong index of λ_n would not show where all the rates are alike."""
    is_general = old.names.oracle is not None and old.names.oracle.is_general
    has_rates = any(node.text in ("lambda", "mu") and node.args for node in old.link.written)
    return (old.is_right and not new.is_right) or (is_general and has_rates)


def _is_gain(old: Finding, new: Finding) -> bool:
    """A plain M/M/c queue gains nothing from a wrong link: there λ would pass for the admitted rate."""
    oracle = new.names.oracle
    is_plain = oracle is None or (
        oracle.capacity == INFINITY and not oracle.deviation and oracle.source not in _FAR_OFF
    )
    return new.is_telling and not old.is_right and not (old.has_failed and is_plain)


def _has_new_count(old: Finding, new: Finding) -> bool:
    """No slip brings in a letter and gets the formula for it right, so one such link is enough."""
    before, after = (finding.names.oracle.integers if finding.names.oracle else set() for finding in (old, new))
    return bool(_counts([new]) & after - before)


def _chosen(old: Finding, new: Finding, is_among_gains: bool) -> Finding:
    if old.has_failed and new.is_right and not _is_gain(old, new) and new.names.oracle:
        return old.doubted(false_here(new.names.oracle))
    if new.verdict == "wrong" and old.verdict != "wrong" and new.setting.needs_model and new.names.oracle:
        return new.doubted(f"it is false for {new.names.oracle.name}, which is only a guess")
    return new if is_among_gains or (old.verdict == "wrong" and new.verdict != "wrong") else old
