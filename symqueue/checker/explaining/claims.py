"""A finding as the claim that the author is shown."""

from symqueue.checker.deciding.links import Finding, Link
from symqueue.checker.explaining.counterexamples import counterexample, right_number
from symqueue.checker.explaining.slips import likely_slip
from symqueue.checker.explaining.textbook import right_formula
from symqueue.checker.judging.court import Court
from symqueue.checker.meaning.vocabulary import PROBABILITY
from symqueue.checker.reading.numerals import UNIT
from symqueue.checker.reading.pieces import LAYOUT
from symqueue.checker.reading.signs import LATEX
from symqueue.checker.reading.tokens import Token, spelt
from symqueue.checker.reading.units import unit_latex
from symqueue.checker.report import Claim
from symqueue.checker.tree import Node

_TALL = {"\\frac", "\\sum", "\\prod", "\\int", "\\binom"}
_WIDTH = 110  # of an excerpt


def explained(findings: list[Finding], court: Court) -> list[Claim]:
    """The claims of one section."""
    written = (node for finding in findings for node in finding.link.written)
    probability = next(
        (node for node in written if node.kind == "name" and node.text in PROBABILITY and node.args), None
    )
    return [_claim(finding, court, probability) for finding in findings]


def _claim(finding: Finding, court: Court, probability: Node | None) -> Claim:
    link, subject = finding.link, finding.names.subject
    example = slip = correction = None
    if finding.verdict == "wrong":
        example = counterexample(finding, court)
        slip, correction = likely_slip(finding, court) or (
            None,
            right_number(finding) or right_formula(finding, court, probability),
        )
    line, column = link.sign.source.locate(link.sign.start)
    return Claim(
        link.sign.source.name, line, column, _latex(link), finding.verdict, subject.name if subject else None,
        finding.reason or None, finding.note or None, example, slip, correction, _excerpt(link),
    )  # fmt: skip


def _latex(link: Link) -> str:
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


def _excerpt(link: Link) -> tuple[str, str, str]:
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
