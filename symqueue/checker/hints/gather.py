"""One pass over the passages, which gathers all the hints."""

import re
from dataclasses import replace
from pathlib import Path

from symqueue.checker.hints import prose
from symqueue.checker.hints.directives import directive_parts, stated_model
from symqueue.checker.hints.mentions import Mention, instance_counts, kendall_oracle, mentions, without_bound
from symqueue.checker.hints.records import Given, ModelHint, Position, Spot, Stretch
from symqueue.checker.hints.scopes import Scopes
from symqueue.checker.hints.words import CUES, Within, Words, is_wordy
from symqueue.checker.parse.chains import read_expression
from symqueue.checker.parse.documents import ParsedNotes
from symqueue.checker.parse.formulas import Formula, read_formulas
from symqueue.checker.parse.passages import EXAMPLE, SENTENCE_END, Passage
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE, ZERO, number, relation, variable

_KEPT = 5  # rates, counts and rivals
_MERE_NAME = 30  # characters of a heading such as "The M/M/1/K queue"
_AFTER, _LAST, _BLOCK = 100, 200, 300  # characters that are kept of each part of `Words`
_NEW_SENTENCE = re.compile(r"\s*(?:[.!?]|[A-Z][a-z])")
_GROWS = re.compile(r"\b([A-Za-z]) ?(?:\\to|\\rightarrow|→) ?(?:\\infty|∞)")
_DEVIATIONS = {
    "deterministic": ZERO,
    "exponential": ONE / variable("mu"),
    "erlang": ONE / (variable("mu") * variable("k") ** (ONE / 2)),
}


def gather(notes: ParsedNotes, given: Oracle | None, folder: Path | None) -> tuple[list[Stretch], list[Path]]:
    """The stretches of the notes, and the model files that their directives name."""
    reader = _Gatherer(given, folder)
    passages = _switched_on(notes.passages)
    formulas = read_formulas(passages, notes.decimal_comma)
    for passage, following in zip(passages, [*passages[1:], None], strict=False):
        reader.meet(passage, following)
        if formula := formulas.get(id(passage)):
            reader.add(passage, formula=formula)
            reader.words = replace(reader.words, last="")
            if formula.ends_sentence:
                reader.end_sentence()
    return reader.stretches, reader.files


def _switched_on(passages: list[Passage]) -> list[Passage]:
    kept, is_off = [], False
    for passage in passages:
        if passage.kind == "directive":
            word = directive_parts(passage)[0]
            is_off = word == "off" or (is_off and word != "on")
        if passage.kind == "directive" or not is_off:
            kept.append(passage)
    return kept


class _Gatherer:
    def __init__(self, given: Oracle | None, folder: Path | None) -> None:
        self.scopes = Scopes(ModelHint("option", (given,), given.name) if given else None)
        self.folder = folder
        self.files: list[Path] = []
        self.stretches: list[Stretch] = []
        self.words = Words()
        self._sentence = self._block = self._passage = 0
        self._in_sentence: tuple[Oracle | None, ...] = ()
        self._examples: list[bool] = []  # of each open environment, whether it is an example or its solution
        self._paragraph_ended = True
        self._row = self._column = 0
        self._table: dict[tuple[str, int], Oracle] = {}  # the models that head its rows and columns

    @property
    def oracle(self) -> Oracle | None:
        return self.scopes.model.oracles[0]

    def meet(self, passage: Passage, following: Passage | None) -> None:
        kind, opens_paragraph = passage.kind, self._paragraph_ended
        if kind in ("prose", "inline") and opens_paragraph and not passage.text[:1].islower():
            self._end_block()
        self._paragraph_ended = kind == "paragraph" or (opens_paragraph and kind not in ("prose", "inline"))
        after = following.text if following and following.kind == "prose" else ""
        self.words = replace(self.words, after=after[:_AFTER])
        if kind == "heading":
            self._heading(passage)
        elif kind == "prose":
            self._prose(passage, opens_paragraph)
        elif kind == "cell":
            self._cell(passage.level)
        elif kind in ("begin", "end"):
            self._environment(passage, following)
        elif kind == "directive" and directive_parts(passage)[0] == "model":
            oracle, path = stated_model(passage, self.folder)
            if path:
                self.files.append(path)
            self.scopes.given = ModelHint("directive", (oracle,), "", passage.token)
        elif kind in ("directive", "problem"):
            self.add(passage)
        elif kind in ("inline", "display") and not _NEW_SENTENCE.match(after):
            self._note_others(mentions(SENTENCE_END.split(after)[0]))  # "... for the M/M/1 queue"

    def add(self, passage: Passage, formula: Formula | None = None, given: tuple[Given, ...] = ()) -> None:
        scope, model = self.scopes.current, self.scopes.model
        numbers = tuple(one.number for one in self.scopes.open)
        spot = Spot(
            passage,
            Position(self._sentence, self._block, numbers, scope.example, self._passage),
            self.words,
            scope.heard,
            formula=formula,
            given=given,
            is_stated=model.is_given or (scope.is_stated and not scope.heard.variant),
            in_sentence=self._in_sentence,
            in_cell=self._table.get(("row", self._row)) or self._table.get(("column", self._column)),
        )
        last = self.stretches[-1] if self.stretches else None
        if last is None or last.spots[-1].place.example != scope.example:
            self.stretches.append(Stretch(model))
        elif last.model != model:
            rival = last.model.oracles[0] if model.origin == "text" else None
            self.stretches.append(Stretch(model, rival))
        self.stretches[-1].spots.append(spot)

    def end_sentence(self) -> None:
        self._sentence, self._in_sentence = self._sentence + 1, ()
        self.words = replace(self.words, sentence="")

    def _end_block(self) -> None:
        words = self.words
        spots = self.stretches[-1].spots if self.stretches else []
        is_unfinished = not SENTENCE_END.search(words.block) and len(words.block.encode()) < _MERE_NAME
        is_alone = [spot.place.block for spot in spots[-2:]].count(self._block) == 1
        if is_alone and words.block.strip() and is_unfinished and spots[-1].passage.kind == "inline":
            spots[-1] = replace(spots[-1], is_lead_in=True)
        lead_in = words.block if words.block.rstrip().endswith((":", "：")) else ""
        self.end_sentence()
        self.words = Words(words.last, lead_in=lead_in if is_wordy(words.block) else words.lead_in)
        self._block += 1

    def _heading(self, passage: Passage) -> None:
        self._end_block()
        self.words = Words()
        found = self.scopes.heading(passage, self._block)
        self._hear(passage, found)
        if found and len(passage.text) < _MERE_NAME:
            self.words = replace(self.words, block=".")  # the model's name states no special case
        self._in_sentence = ()
        self._paragraph_ended = not any(sign in passage.text for sign in ("=", "<", ">", "\\ne", "\\le", "\\ge"))

    def _environment(self, passage: Passage, following: Passage | None) -> None:
        if passage.kind == "begin":
            is_solution = bool(CUES["solution"].fullmatch(passage.text)) and not any(self._examples)
            is_example = following is not None and following.kind == "heading" and following.level == EXAMPLE
            self._examples.append(is_example or is_solution)
            if is_solution:
                self.scopes.resume_example()
        elif self._examples and self._examples.pop():
            self.scopes.end_example()

    def _cell(self, column: int) -> None:
        """Columns count from 1, and column 0 ends the table."""
        self._column = column
        if column == 0:
            self._row, self._table = 0, {}
            self._end_block()
            self.words = replace(self.words, last="")
        elif column == 1:
            self._row += 1
            self._end_block()
            self.words = replace(self.words, last="for")  # a row's first cell gives the case of the row

    def _prose(self, passage: Passage, opens_paragraph: bool) -> None:
        found = mentions(passage.text, opens_paragraph)
        if self._column:
            for oracle in filter(None, (mention.oracles[0] for mention in found)):
                is_row = self._column == 1 and self._row > 1
                self._table[("row", self._row) if is_row else ("column", self._column)] = oracle
            found = []
        elif (chosen := self.scopes.mention(found, passage)) and not SENTENCE_END.search(passage.text[: chosen.start]):
            self._restart_with_sentence()
        self._hear(passage, found)

    def _restart_with_sentence(self) -> None:
        """A model holds for the whole of the sentence that names it."""
        spots = self.stretches[-1].spots if self.stretches else []
        taken = []
        while spots and spots[-1].place.sentence == self._sentence and spots[-1].passage.kind == "inline":
            taken.append(replace(spots.pop(), is_stated=self.scopes.current.is_stated))
        if taken:
            self.stretches = [stretch for stretch in self.stretches if stretch.spots]
            self.stretches.append(Stretch(self.scopes.model, None, taken[::-1]))

    def _hear(self, passage: Passage, found: list[Mention]) -> None:
        text, scope = passage.text, self.scopes.current
        *ended, rest = SENTENCE_END.split(text)
        if ended:
            self.end_sentence()
        block = f"{self.words.block} {text}"[-_BLOCK:]
        sentence = f"{self.words.sentence} {rest}"[-Within.SENTENCE :]
        self.words = replace(self.words, last=text[-_LAST:], block=block, sentence=sentence)
        if prose.may_change_values(text):
            self._passage += 1
        heard = scope.heard
        clocks = {key: rate for key, latex in prose.clocks(text).items() if (rate := read_expression(latex))}
        scope.heard = replace(
            heard,
            described={**heard.described, **prose.descriptions(text)},
            introduced=heard.introduced | prose.introduced_letters(text),
            clocks={**heard.clocks, **clocks},
            rates=(*heard.rates, *prose.rates_in(text))[-_KEPT:],
            counts=(*heard.counts, *(prose.counts_in(text) if passage.kind == "prose" else ()))[-_KEPT:],
            has_numbers=heard.has_numbers or (passage.kind == "prose" and prose.has_numbers(text)),
            variant=heard.variant or self._misfit(text, found),
        )
        self._note_others(found, since=len(text) - len(rest) - _MERE_NAME // 2 if ended else 0)
        if self.oracle:
            self._in_sentence += tuple(filter(None, _limits(rest, self.oracle)))
            if given := tuple(_given(text, found, self.oracle)):
                self.add(passage, given=given)

    def _note_others(self, found: list[Mention], since: int = 0) -> None:
        scope, model = self.scopes.current, self.scopes.model
        current = model.oracles[:1] if model.origin in ("heading", "text") else model.oracles
        for mention in found:
            for other in mention.oracles:
                if other in current or instance_counts(self.oracle, other) or _is_no_news(mention, other, self.oracle):
                    continue
                if other and other not in scope.heard.rivals:
                    scope.heard = replace(scope.heard, rivals=(*scope.heard.rivals, other)[-_KEPT:])
                if mention.manner != "likened" and mention.start >= since and other not in self._in_sentence:
                    self._in_sentence += (other,)

    def _misfit(self, text: str, found: list[Mention]) -> str:
        """Words that speak of something which the model does not have."""
        oracle = self.oracle
        if oracle is None or oracle.lists_states:
            return ""
        cues = ["beyond"]
        if not (oracle.is_general or oracle.patience):
            cues += ["varies", "impatience"]
        if oracle.capacity == INFINITY:
            cues.append("bounds")
        elif not oracle.sources:
            cues.append("unbounds")
        words = [word[0] for cue in cues if (word := CUES[cue].search(text))]
        words += [mention.name for mention in found if mention.oracles == (None,) and mention.manner != "likened"]
        count = prose.counted_servers(text)
        if count and oracle.servers.kind == "number" and oracle.servers != number(count):
            words.append(f"{count} servers")
        return words[0] if words else ""


def _is_no_news(mention: Mention, other: Oracle | None, current: Oracle | None) -> bool:
    """M/M/1/K is a birth-death process too, and has one server too."""
    if not (mention.in_words and other):
        return False
    return other.is_general or (other.source == "M/M/1" and current is not None and current.servers == ONE)


def _limits(sentence: str, oracle: Oracle) -> list[Oracle | None]:
    """The models that the sentence turns this one into: by a bound that grows, or by another law of service."""
    grows = _GROWS.search(sentence)
    found = [without_bound(oracle, grows[1])] if grows and grows[1] in oracle.parameters else []
    if oracle.source == "M/D/1" and CUES["exponential"].search(sentence):
        found.append(kendall_oracle("M/M/1"))
    return found


def _given(text: str, found: list[Mention], oracle: Oracle) -> list[Given]:
    """What the words say of the model's letters: M/M/2 under M/M/c, "three tellers", "constant service"."""
    instances = (instance_counts(oracle, mention.oracles[0]) for mention in found)
    counts = [(letter, digits, False) for values in instances for letter, digits in values.items()]
    if oracle.servers.kind == "variable" and (count := prose.counted_servers(text)):
        counts.append((oracle.servers.text, str(count), True))
    given = [
        Given(relation(variable(letter), "=", number(digits)), f"{letter} = {digits}", is_supposed)
        for letter, digits, is_supposed in counts
    ]
    for cue, deviation in _DEVIATIONS.items():
        if "sigma" in oracle.parameters and CUES[cue].search(text):
            given.append(Given(relation(variable("sigma"), "=", deviation), f"{cue} service", is_supposed=True))
    return given
