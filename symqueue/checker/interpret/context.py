"""What the notes have said so far: values, conditions, and the prose around the formula at hand."""

import re
from dataclasses import dataclass, field, replace

from flint import fmpq

from symqueue.checker.hints.cues import CUES
from symqueue.checker.hints.prose import LONG_TEXT, NUMBERS
from symqueue.checker.parse.passages import RUN_IN, SENTENCE_END
from symqueue.oracles.tree import INDICES, ONE, ZERO, Node, bare, free_letters, is_numeric, joined

_FEW_WORDS = 12  # bytes of letters, since one character of Chinese says as much as three of English
_RATES_KEPT = 5
_KEPT = 12  # conditions, and twice as many values


@dataclass(frozen=True)
class Fact:
    """A condition or a value. One that is only `supposed` holds for its sentence or its block."""

    conditions: tuple[Node, ...]
    written: str = ""
    line: int = 0
    sentence: int = -1
    block: int = -1
    supposed: bool = True

    @property
    def letters(self) -> set[str]:
        return free_letters(joined("and", self.conditions))

    @property
    def is_equation(self) -> bool:
        return any(part.text == "=" or part.kind == "or" for part in self.conditions)

    @property
    def is_value(self) -> bool:
        return len(self.conditions) == 1 and self.conditions[0].text == "="

    @property
    def is_special(self) -> bool:
        """Whether this value names a special case, such as c = 1 or K = c, and not the data of an example."""
        left, right = self.conditions[0].args
        return not is_numeric(right) or (right in (ZERO, ONE) and bare(left).text not in ("lambda", "mu"))

    @property
    def fixes(self) -> str | None:
        """The letter to which this gives a value outright."""
        left = bare(self.conditions[0].args[0])
        return left.text if self.is_value and left.kind == "variable" else None


def index_letters(letters: set[str], parameters: tuple[str, ...]) -> set[str]:
    return (letters & {*INDICES, "m", "t"}) - set(parameters)


@dataclass
class Context:
    """A block is a paragraph with the displays that follow it. Blocks and sentences are known by their numbers."""

    values: list[Fact] = field(default_factory=list)  # the latest, supposed or not
    firm_values: list[Fact] = field(default_factory=list)
    left_over: list[Fact] = field(default_factory=list)  # from the example before, which this one may reuse
    earlier_values: list[list[Fact]] = field(default_factory=list)
    may_be_stale: str = ""  # why the values may no longer be the ones meant
    stale_block: int = -1  # in which that was said
    episode: int = 0  # counts the places where words could have changed them
    guessed: frozenset[Node] = frozenset()  # the values of counts that were taken from the words
    new_topic: int = 0  # the block of the last heading, if that left the model's own heading and named no model
    is_in_passing: bool = False  # whether only a sentence has named the model
    has_numbers: bool = False  # whether the section has shown any sign of a worked example
    conditions: list[Fact] = field(default_factory=list)
    rates_in_words: tuple[fmpq, ...] = ()  # per second, since the example began
    counts_in_words: tuple[int, ...] = ()
    other_system: str = ""  # words of this example that do not fit the model
    rates_given: tuple[str, int] = ("", 0)  # birth or death, and the block in which the last piece was given
    time_unit: str | None = None  # of the rates
    exact: set[fmpq] = field(default_factory=set)  # numbers seen to be exact
    rounded: dict[fmpq, fmpq] = field(default_factory=dict)  # numbers seen to be rounded, and how far they may be off
    sentence: int = 0
    block: int = 0
    headings: tuple[tuple[int, int], ...] = ()  # the level and the block of each heading above this place
    next_words: str = ""  # the start of the prose after the formula at hand
    last_words: str = ""  # the prose since the last formula
    sentence_text: str = ""
    block_text: str = ""
    lead_in: str = ""  # the last words before this block, if they end in a colon

    def copy(self) -> "Context":
        return replace(self, exact=set(self.exact), rounded=dict(self.rounded))

    def hear(self, prose: str) -> None:
        self.block_text = f"{self.block_text} {prose}"[-2000:]
        self.last_words = prose[-200:]
        self.has_numbers |= bool(NUMBERS.search(prose))
        *ended, rest = SENTENCE_END.split(prose)
        if ended:
            self.end_sentence()
        self.sentence_text = f"{self.sentence_text} {rest}"[-400:]

    def end_sentence(self) -> None:
        self.sentence, self.sentence_text = self.sentence + 1, ""

    def end_block(self) -> None:
        self.end_sentence()
        if _is_wordy(self.block_text):
            self.lead_in = self.block_text[-300:] if self.block_text.rstrip().endswith((":", "：")) else ""
        self.block, self.block_text = self.block + 1, ""

    def begin_heading(self, level: int) -> None:
        self.end_block()
        self.lead_in = ""
        self.other_system = self.other_system if level >= RUN_IN else ""
        self.headings = (*(heading for heading in self.headings if heading[0] < level), (level, self.block))
        self.conditions = [fact for fact in self.conditions if not fact.is_equation or self.is_in_heading(fact)]

    @property
    def in_sentence(self) -> list[Fact]:
        """The conditions that this very sentence states."""
        return [fact for fact in self.conditions if fact.sentence == self.sentence]

    @property
    def rest_of_sentence(self) -> str:
        return "" if self.next_words[:1].isupper() else SENTENCE_END.split(self.next_words)[0]

    @property
    def has_words(self) -> bool:
        """Whether there is more around the formula than a "Hence", so that a case may be stated."""
        return _is_wordy(self.lead_in + self.block_text[-300:] + self.rest_of_sentence)

    def is_in_heading(self, fact: Fact) -> bool:
        """Whether a heading above this place states it, as "The case ρ = 1" does."""
        return any(fact.block == block for _, block in self.headings)

    def says(self, cue: str, within: int = 400) -> bool:
        """Whether the last so many characters of the sentence have such a word."""
        return bool(CUES[cue].search(self.sentence_text[-within:]))

    def has_just_said(self, cue: str) -> bool:
        """Whether the word before the formula is such a word."""
        return bool(CUES[cue].fullmatch("".join(self.last_words.split()[-1:])))

    def has_said(self, cue: str) -> bool:
        """Whether the last few lines of the block have such a word."""
        return bool(CUES[cue].search(self.block_text[-300:]))

    def fact(self, conditions: tuple[Node, ...], written: str, line: int, supposed: bool = True) -> Fact:
        return Fact(conditions, written, line, self.sentence, self.block, supposed)

    def add_condition(self, fact: Fact) -> None:
        same = [old for old in self.conditions if old.conditions == fact.conditions]
        if not any(map(self.is_in_heading, same)):
            self.conditions = [*(old for old in self.conditions if old not in same), fact][-_KEPT:]

    def add_value(self, fact: Fact) -> None:
        if fact.supposed and fact.is_special:
            self.add_condition(fact)
            return
        values = merged(self.values, [fact])
        if len(values) <= len(self.values):
            self.earlier_values = [*self.earlier_values, self.values][-3:]
        self.values, self.has_numbers = values, True
        # A new ρ does not say which rate has changed, and after a long sentence one value may not be all.
        if fact.fixes and not (self.stale_block == self.block and len(self.sentence_text.encode()) > LONG_TEXT):
            self.may_be_stale = ""
        if not fact.supposed:
            self.firm_values = merged(self.firm_values, [fact])

    def hear_data(self, rates: list[tuple[fmpq, str]], counts: list[int]) -> None:
        self.counts_in_words = (*self.counts_in_words, *counts)[-_RATES_KEPT:]
        if rates and not (self.values or self.rates_in_words):
            self.time_unit = max((unit for _, unit in rates), key=lambda unit: "-" in unit).partition("^")[0]
        self.rates_in_words = (*self.rates_in_words, *(rate for rate, _ in rates))[-_RATES_KEPT:]

    def begin_example(self) -> None:
        self.left_over, self.rates_in_words, self.counts_in_words = merged(self.left_over, self.values), (), ()
        self.values, self.firm_values, self.rounded, self.may_be_stale = [], [], {}, ""
        self.other_system = ""

    def confirm(self, conditions: tuple[Node, ...]) -> None:
        """A number agrees with these values, so they are still the ones meant."""
        if self.stale_block != self.block:  # within the block, it may only be a number that the change leaves alone
            self.may_be_stale = ""
        self.values = merged([fact for fact in self.left_over if fact.conditions[0] in conditions], self.values)


def _is_wordy(text: str) -> bool:
    return "=" in text or len(re.sub(r"\$.*?\$|\\[A-Za-z]+|[\W\d]", "", text).encode()) >= _FEW_WORDS


def merged(values: list[Fact], facts: list[Fact]) -> list[Fact]:
    """The values with more facts. A new value replaces an old one that it would contradict."""
    for fact in facts:
        if fact.is_value:
            values = _with_value(values, fact)
    return values + [fact for fact in facts if not fact.is_value]


def _with_value(values: list[Fact], new: Fact) -> list[Fact]:
    kept = [old for old in values if bare(old.conditions[0].args[0]) != bare(new.conditions[0].args[0])]
    tied, letters = [new], new.letters  # all that share letters with the new value, directly or through others
    while more := [old for old in kept if old not in tied and old.letters & letters]:
        tied, letters = tied + more, letters.union(*(old.letters for old in more))
    if len(tied) > len(letters):
        # A new ρ is most often reached by changing λ.
        sharing = [old for old in kept if old.letters & new.letters]
        kept.remove(min(sharing, key=lambda old: ("lambda" not in old.letters, old.fixes is not None)))
    return [*kept, new][-2 * _KEPT :]
