"""Each formula of a document, together with what completes it in the text or the display after it."""

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from symqueue.checker.meaning.names import Definition, Signature
from symqueue.checker.meaning.sections import SENTENCE_END
from symqueue.checker.reading.chains import Chain, Side, read_chains
from symqueue.checker.reading.passages import Passage
from symqueue.checker.reading.plain import plain_tokens
from symqueue.checker.reading.signs import AND, FOR, INEQUALITIES, SIGNS, WHERE, canonical
from symqueue.checker.reading.tidy import tidy
from symqueue.checker.reading.tokens import Source, Token
from symqueue.checker.reading.units import read_unit
from symqueue.checker.tree import Node, is_numeric
from symqueue.errors import InputError, quoted

if TYPE_CHECKING:
    from symqueue.checker.meaning.statements import Statements

_EVERY = r"(?: (?:all|every|each|any|tout|todo|ogni|alle|states?|integers?))*"
_BRINGS_CONDITION = re.compile(
    rf"[\s,(]*(?:(?:valid|which holds|holds) )?(?:{'|'.join(sorted(FOR))}|as long as|provided that|only if){_EVERY}\s*"
)
_BRINGS_MORE = re.compile(rf"[\s,]*(?:{'|'.join(sorted(AND))})?\s*")
_BRINGS_DEFINITIONS = re.compile(rf"[\s,(]*(?:{'|'.join(sorted(WHERE))}|in which)\b")
_GOES_ON = re.compile(r"\s*(?:,\s*)?(?:we|the|this|it|one|there|all|you)\b")
_MOST_JOINED = 200  # displays


@dataclass(frozen=True)
class Formula:
    chains: list[Chain]
    is_inline: bool
    ends_sentence: bool
    has_range_in_words: bool  # "... for all states but the first"

    def shares_row(self, chain: Chain) -> bool:
        """Whether another chain follows in the same row, as after `n = 0:`."""
        return any(
            other is not chain
            and other.rows[0] == chain.rows[-1]
            and other.has_sign
            and other.lead != "for"
            and not _is_condition(other)
            for other in self.chains
        )

    def has_claim_before(self, chain: Chain) -> bool:
        """Whether the row begins with something other than a list of values such as λ = 2, μ = 3."""
        first = next(other for other in self.chains if other.rows[-1] >= chain.rows[0])
        head = first.sides[0].tree
        return first is not chain and (head is None or not head.is_letter or head.text in "LWNTRU")


def _is_condition(chain: Chain) -> bool:
    head = chain.sides[0].tree
    is_short = head is not None and (head.is_letter or head.kind in ("number", "function"))
    return is_short and (chain.signs[0].text in INEQUALITIES | {"∈"} or (head is not None and head.text in "nkij"))


def read_formulas(passages: list[Passage], decimal_comma: bool) -> dict[int, Formula]:
    """The formulas by the id of the passage that each begins in."""
    formulas = {}
    taken: set[int] = set()

    def chains(tokens: list[Token], after: int) -> list[Chain]:
        try:
            found = read_chains(tidy(tokens, decimal_comma))
        except RecursionError:
            side = Side(tuple(tokens[:20]), None, "the formula is nested past the limit")
            return [Chain("row", tokens[:1], [0], [side, side], tokens[:1], [0])]
        following = passages[after] if after < len(passages) else None
        return _with_unit(found, following.text) if following and following.kind == "prose" else found

    for at, passage in enumerate(passages):
        if passage.kind not in ("inline", "display") or at in taken:
            continue
        tokens, end = list(passage.tokens), at + 1
        while (
            passage.kind == "display"
            and (other := _next(passages, end)) is not None
            and end - at < _MOST_JOINED
            and _continues(tokens, passages[other])
        ):
            tokens += [passage.token.reading("\\\\"), *passages[other].tokens]
            taken.add(other)
            end = other + 1
        own = chains(tokens, end)
        ends = next((token.text for token in reversed(tokens) if token.text not in ("}", "\\,", "\\\\")), "") == "."
        for other, lead in [] if ends or not own else _completions(passages, end):
            more = chains(list(passages[other].tokens), other + 1)
            if lead == "where" or (
                more
                and all(
                    chain.has_sign
                    and (
                        _is_condition(chain)
                        or (
                            lead == "for"
                            and chain.sides[0].tree is not None
                            and chain.sides[0].tree.is_letter
                            and chain.sides[0].tree.text not in "LW"
                        )
                    )
                    for chain in more
                )
            ):
                for chain in more:
                    chain.lead = "where" if lead == "where" else "for"
                    chain.rows = chain.sign_rows = [own[-1].rows[-1]] * len(chain.rows)
                    chain.sign_rows = chain.rows[: len(chain.signs)]
                own += more
                taken.add(other)
            else:
                break
        formulas[id(passage)] = Formula(own, passage.kind == "inline", ends, _has_range_in_words(passages, end, taken))
    return formulas


def _next(passages: list[Passage], at: int) -> int | None:
    return next((other for other in range(at, min(at + 4, len(passages))) if passages[other].kind != "paragraph"), None)


def _has_range_in_words(passages: list[Passage], start: int, taken: set[int]) -> bool:
    at = _next(passages, start)
    is_worded = (
        at is not None
        and passages[at].kind == "prose"
        and at + 1 not in taken
        and _BRINGS_CONDITION.match(passages[at].text)
    )
    return bool(is_worded) or any(
        token.is_words and FOR & set(token.text[1:].split()[:-1])
        for token in tidy(passages[start - 1].tokens[-40:], False)
    )


def _continues(tokens: list[Token], other: Passage) -> bool:
    first = next((canonical(token.text) for token in other.tokens if token.text not in ("&", "\\quad", "\\qquad")), "")
    last = canonical(tokens[-1].text) if tokens else ""
    return other.kind == "display" and (first in ("+", "*", "=") or last in ("+", "-", "*", "="))


def _completions(passages: list[Passage], start: int) -> list[tuple[int, str]]:
    """The formulas after "for" or "where" that belong to the one before, and a display that is only a condition."""
    at, found = _next(passages, start), []
    if at is not None and passages[at].kind == "display":
        return [(at, "comma")]
    lead = ""
    while at is not None and passages[at].kind == "prose" and (other := _next(passages, at + 1)) and len(found) < 8:
        is_display = passages[other].kind == "display"
        if not is_display and (passages[other].kind != "inline" or other > at + 1):
            break
        text = passages[at].text
        after = passages[at + 2].text if at + 2 < len(passages) else ""
        if SENTENCE_END.search(text):
            break
        if _BRINGS_CONDITION.fullmatch(text) and not _GOES_ON.match(after):
            lead = "for"
        elif _BRINGS_DEFINITIONS.match(text):
            lead = "where"
        elif not lead and text.strip() in ("(", ",") and after.lstrip()[:1] in (")", ".", ""):
            lead = "comma"
        elif lead != "where" and not (lead and _BRINGS_MORE.fullmatch(text)):
            break
        if is_display and lead != "where":
            break
        found.append((other, lead))
        if is_display and passages[other].tokens[-1:] and passages[other].tokens[-1].text != ",":
            break
        at = _next(passages, other + 1) if is_display else other + 1
    return found


def _with_unit(chains: list[Chain], following: str) -> list[Chain]:
    """The chains with the unit that the prose gives to the last number: `$W = 24$ minutes`."""
    side = chains[-1].sides[-1] if chains else None
    text = following.lstrip(" \\,")
    unit = (
        "%"
        if re.match(r"%|per ?cent", text)
        else read_unit(text)
        if not re.match(r"(?:and|so|is|in|at|for|or|the|which)\b", text)
        else None
    )
    if side and side.tree and unit and is_numeric(side.tree) and not side.tree.has("unit"):
        chains[-1].sides[-1] = replace(side, tree=Node("unit", unit, (side.tree,)))
    return chains


def bound_name(passage: Passage, text: str, statements: "Statements") -> tuple[Signature, Definition]:
    """What `% symqueue: name Q = L_q` says."""
    tokens = plain_tokens(Source(passage.token.source.name, text.replace("$", "")))
    chains = read_chains(tidy(tokens, False))
    sides = (
        [side.tree for side in chains[0].sides]
        if len(chains) == 1 and chains[0].signs[0:1] and chains[0].signs[0].text in SIGNS
        else []
    )
    found = statements.target(*sides) if len(sides) == 2 else None
    if found is None:
        raise InputError(
            f"{passage.token.place}: cannot read the directive {quoted(passage.text)}. Write it as in: name Q = L_q"
        )
    return found[0], Definition(found[1], found[2], passage.token.line, is_directive=True)
