"""Each formula of a document, together with what completes it in the text or the display after it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from symqueue import limits
from symqueue.checker.parse.chains import WrittenChain, read_chains
from symqueue.checker.parse.passages import SENTENCE_END, Passage
from symqueue.checker.parse.signs import AND, FOR, INEQUALITIES, WHERE, canonical
from symqueue.checker.parse.tokens import Token, is_ideographic
from symqueue.checker.parse.units import read_unit
from symqueue.oracles.tree import INDICES, Node, free_letters, is_numeric

_EVERY = r"(?: (?:all|every|each|any|tout|todo|ogni|alle|states?|integers?))*"
_BRINGS_CONDITION = re.compile(
    rf"[\s,(]*(?:(?:valid|which holds|holds) )?(?:{'|'.join(sorted(FOR))}|as long as|provided that|only if){_EVERY}\s*"
)
_BRINGS_MORE = re.compile(rf"[\s,]*(?:{'|'.join(sorted(AND))})?\s*")
_BRINGS_DEFINITIONS = re.compile(rf"[\s,(]*(?:{'|'.join(sorted(WHERE))}|in which)\b")
_GOES_ON = re.compile(r"\s*(?:,\s*)?(?:we|the|this|it|one|there|all|you)\b|\s*[时時]\s*[，,：:有]")
_MOST_COMPLETIONS = 8


@dataclass(frozen=True)
class Formula:
    chains: list[WrittenChain]
    is_inline: bool
    ends_sentence: bool
    has_range_in_words: bool  # "... for all states but the first"
    is_implied: bool = False  # whether a table or a code fence only implies that it is a claim

    @cached_property
    def _rows(self) -> dict[int, list[WrittenChain]]:
        rows: dict[int, list[WrittenChain]] = {}
        for chain in self.chains:
            for row in {chain.first_row, chain.last_row}:
                rows.setdefault(row, []).append(chain)
        return rows

    def leads_its_row(self, chain: WrittenChain) -> bool:
        """Whether a claim follows in the same row, as after `n = 0:`."""
        others = (other for other in self._rows[chain.last_row][:8] if other is not chain and other.signs)
        return any(other.lead != "for" and not _is_condition(other) for other in others)

    def is_used_before(self, chain: WrittenChain) -> bool:
        """Whether it begins with a letter that an earlier row has already used."""
        head = chain.sides[0].tree
        return head is not None and head.is_letter and self._first_rows.get(head.text, 0) < chain.first_row

    @cached_property
    def _first_rows(self) -> dict[str, int]:
        sides = ((chain, side.tree) for chain in reversed(self.chains) for side in chain.sides if side.tree)
        return {letter: chain.first_row for chain, tree in sides for letter in free_letters(tree)}

    def follows_claim(self, chain: WrittenChain) -> bool:
        """Whether its row begins with something other than a list of values such as λ = 2, μ = 3."""
        first = self._rows[chain.first_row][0]
        head = first.sides[0].tree
        return first is not chain and (head is None or not head.is_letter or head.text in "LWNTRU")


def _is_condition(chain: WrittenChain, is_announced: bool = False) -> bool:
    """Whether it looks like `n ≥ 1` or `n = 0, 1, 2`; or, after "for", like `ρ = 1`."""
    head = chain.sides[0].tree
    if not (chain.signs and head and (head.is_letter or head.kind in ("number", "function"))):
        return False
    is_case = is_announced and head.is_letter and head.text not in "LW"
    return chain.signs[0].text in INEQUALITIES | {"∈"} or head.text in INDICES or is_case


def read_formulas(passages: list[Passage], decimal_comma: bool) -> dict[int, Formula]:
    """The formulas by the id of the passage that each begins in."""

    def chains_of(tokens: Sequence[Token], end: int) -> list[WrittenChain]:
        chains = read_chains(tokens, decimal_comma)
        return (
            _with_unit(chains, passages[end].text) if end < len(passages) and passages[end].kind == "prose" else chains
        )

    formulas = {}
    taken: set[int] = set()
    for at, passage in enumerate(passages):
        if passage.kind not in ("inline", "display") or at in taken:
            continue
        tokens, end = list(passage.tokens), at + 1
        while passage.kind == "display" and (other := _next(passages, end)) and _continues(tokens, passages[other]):
            tokens += [passage.token.reading("\\\\"), *passages[other].tokens]
            taken.add(other)
            end = other + 1
        chains = chains_of(tokens, end)
        ends = next((token.text for token in reversed(tokens) if token.text not in ("}", "\\,", "\\\\")), "") == "."
        for other, lead in _completions(passages, end) if chains and not ends else ():
            more, row = chains_of(passages[other].tokens, other + 1), chains[-1].last_row
            if lead != "where" and not (more and all(_is_condition(chain, lead == "for") for chain in more)):
                break
            for chain in more:
                chain.lead = "where" if lead == "where" else "for"
                chain.first_row, chain.last_row, chain.sign_rows = row, row, [row] * len(chain.signs)
            chains += more
            taken.add(other)
        in_words = _has_range_in_words(passages, end, taken) or any(chain.has_range_in_words for chain in chains)
        formulas[id(passage)] = Formula(chains, passage.kind == "inline", ends, in_words, passage.is_implied)
    return formulas


def _next(passages: list[Passage], at: int) -> int | None:
    return next((other for other in range(at, min(at + 4, len(passages))) if passages[other].kind != "paragraph"), None)


def _has_range_in_words(passages: list[Passage], start: int, taken: set[int]) -> bool:
    at = _next(passages, start)
    if at is None or passages[at].kind != "prose" or at + 1 in taken or _begins_anew(passages, start, at):
        return False
    return bool(_BRINGS_CONDITION.match(passages[at].text))


def _begins_anew(passages: list[Passage], start: int, at: int) -> bool:
    """Whether the words at `at` open a paragraph of their own, and do not finish the formula before `start`."""
    if at == start:
        return False
    is_item = any(passage.level for passage in passages[start:at])
    return is_item or passages[start - 1].kind == "inline" or is_ideographic(passages[at].text.lstrip())


def _is_bare_condition(passage: Passage) -> bool:
    """Whether an inline formula begins like `∀ k ≤ c` or `(n ≥ 1)`, and so needs no "for" before it."""
    texts = [canonical(token.text) for token in passage.tokens[:20] if token.text not in ("(", "\\quad", "\\qquad")]
    if passage.kind != "inline" or not texts:
        return False
    is_range = not (INEQUALITIES | {"∈", "…"}).isdisjoint(texts)  # k = 2 may give a value
    return texts[0] == "\\forall" or (texts[0] in INDICES and is_range)


def _continues(tokens: list[Token], other: Passage) -> bool:
    first = next((canonical(token.text) for token in other.tokens if token.text not in ("&", "\\quad", "\\qquad")), "")
    last = canonical(tokens[-1].text) if tokens else ""
    fits = len(tokens) + len(other.tokens) <= limits.FORMULA_TOKENS
    return other.kind == "display" and fits and (first in ("+", "*", "=") or last in ("+", "-", "*", "="))


def _completions(passages: list[Passage], start: int) -> Iterator[tuple[int, str]]:
    """The formulas after "for" or "where" that may belong to the one before, or a display that is only a condition."""
    at, lead = _next(passages, start), ""
    if at is not None and passages[at].kind == "display":
        yield at, "comma"
    elif at == start and _is_bare_condition(passages[start]):
        yield start, "comma"
    for _ in range(_MOST_COMPLETIONS):
        other = _next(passages, at + 1) if at is not None and passages[at].kind == "prose" else None
        if at is None or other is None or SENTENCE_END.search(text := passages[at].text):
            return
        after = passages[other + 1].text if other + 1 < len(passages) else ""
        if _BRINGS_CONDITION.fullmatch(text) and not _GOES_ON.match(after):
            if not lead and _begins_anew(passages, start, at):
                return
            lead = "for"
        elif not lead and text.strip() in ("", ",") and _is_bare_condition(passages[other]) and _is_last(after):
            lead = "comma"
        elif _BRINGS_DEFINITIONS.match(text):
            lead = "where"
        elif not lead and text.strip() in ("(", ",") and after.lstrip()[:1] in (")", ".", ""):
            lead = "comma"
        elif lead != "where" and not (lead and _BRINGS_MORE.fullmatch(text)):
            return
        is_display = passages[other].kind == "display" and lead == "where"
        if not is_display and (passages[other].kind, other) != ("inline", at + 1):
            return
        yield other, lead
        if is_display and [token.text for token in passages[other].tokens[-1:]] != [","]:
            return
        at = _next(passages, other + 1)


def _is_last(following: str) -> bool:
    """Whether the words after a condition leave it to the formula before it."""
    return not _GOES_ON.match(following) and not following.lstrip().startswith(":")


def _with_unit(chains: list[WrittenChain], following: str) -> list[WrittenChain]:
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
