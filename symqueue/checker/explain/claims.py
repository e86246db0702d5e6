"""A finding as the claim that the author is shown."""

from symqueue.checker.explain.counterexamples import counterexample, right_number
from symqueue.checker.explain.phrases import phrase
from symqueue.checker.explain.slips import likely_slip
from symqueue.checker.explain.textbook import right_formula
from symqueue.checker.interpret.findings import Finding
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge.judge import Judge
from symqueue.checker.parse.numerals import UNIT
from symqueue.checker.parse.pieces import LAYOUT
from symqueue.checker.parse.signs import LATEX
from symqueue.checker.parse.tokens import Token, spelt
from symqueue.checker.parse.units import unit_latex
from symqueue.checker.records import Claim
from symqueue.oracles.tree import PROBABILITY, Node

_TALL = {"\\frac", "\\sum", "\\prod", "\\int", "\\binom"}
_WIDTH = 110  # of an excerpt


def explained(findings: list[Finding], judge: Judge) -> list[Claim]:
    """The claims of one section."""
    written = (node for finding in findings for node in finding.link.written)
    probability = next(
        (node for node in written if node.kind == "name" and node.text in PROBABILITY and node.args), None
    )
    return [_claim(finding, judge, probability) for finding in findings]


def _claim(finding: Finding, judge: Judge, probability: Node | None) -> Claim:
    link, oracle, reason = finding.link, finding.interpretation.oracle, finding.reason
    is_slip = finding.verdict == "wrong" and finding.follows_from is None
    slip, correction = _correction(finding, judge, probability) if is_slip else (None, None)
    line, column = link.sign.source.locate(link.sign.start)
    return Claim(
        file=link.sign.source.name,
        line=line,
        column=column,
        latex=_latex(link),
        verdict=finding.verdict,
        model=oracle.name if oracle else None,
        reason=phrase("reasons", reason.code, **reason.facts) if reason else None,
        note="; ".join(phrase("notes", note.code, **note.facts) for note in finding.notes) or None,
        counterexample=counterexample(finding, judge) if finding.verdict == "wrong" or finding.is_suspect else None,
        slip=slip,
        correction=correction,
        code=reason.code if reason else None,
        suspect=finding.is_suspect or None,
        follows_from=finding.follows_from,
        directive=(reason and reason.directive) or None,
        _excerpt=_excerpt(link),
    )


def _correction(finding: Finding, judge: Judge, probability: Node | None) -> tuple[str | None, str | None]:
    return likely_slip(finding, judge) or (None, right_number(finding) or right_formula(finding, judge, probability))


def _latex(link: WrittenLink) -> str:
    """The link with its macros expanded and its layout left out."""
    if not (link.left.tokens or link.right.tokens):
        return link.sign.source.text[link.sign.start : link.sign.end]
    return " ".join(
        (_side(link.left.tokens), LATEX.get(link.sign.text, link.sign.text), _side(link.right.tokens))
    ).strip()


def _side(tokens: tuple[Token, ...]) -> str:
    shown: list[Token] = []
    environments: list[str] = []
    opened: list[int] = []
    for token, before in zip(tokens, ("", *(token.text for token in tokens)), strict=False):
        text = LATEX.get(token.text, token.text)
        if before == "\\begin":
            environments.append("cases" if text == "cases" else "pmatrix")
            text = f"{{{environments[-1]}}}"
        elif text == "\\end":
            text = f"\\end{{{environments.pop() if environments else 'cases'}}}"
        elif text.startswith(UNIT):
            text = unit_latex(text[1:])
        elif text in LAYOUT and not environments:
            text = ""
        elif text in ("(", "["):
            opened.append(len(shown))
        elif text in (")", "]") and opened:
            start = opened.pop()
            if any(part.text in _TALL for part in shown[start : start + 200]):
                shown[start], text = shown[start].reading("\\left" + shown[start].text), "\\right" + text
        is_tight = text in ("_", "^", "{", "}") or before in ("_", "^", "{")
        shown += [token._replace(text=text, spaced=token.spaced and not is_tight)] * bool(text)
    return spelt(shown)


def _excerpt(link: WrittenLink) -> tuple[str, str, str]:
    """The sign's line, cut into what comes before the link, the link, and what comes after."""
    sign, text = link.sign, link.sign.source.text
    first, last = sign.source.line_around(sign.start)
    tokens = [
        token
        for token in (*link.left.tokens, sign, *link.right.tokens)
        if token.source is sign.source and first <= token.start < last
    ]
    start, end = min(token.start for token in tokens or [sign]), min(last, max(token.end for token in tokens or [sign]))
    start, end = max(start, sign.start - 2 * _WIDTH), min(end, sign.start + 2 * _WIDTH)
    start -= text.endswith("\\left", 0, start) * len("\\left")
    room = max(12, (_WIDTH - (end - start)) // 2)
    before, after = text[max(first, start - room) : start], text[end : min(last, end + room)]
    return (
        ("..." * (start - room > first) + before).lstrip(),
        text[start:end],
        (after + "..." * (end + room < last)).rstrip(),
    )
