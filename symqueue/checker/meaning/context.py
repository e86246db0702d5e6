"""What the notes have said so far: values, conditions, and the prose around the formula at hand."""

import re
from dataclasses import dataclass, field

from flint import fmpq

from symqueue.checker.judging.points import INDICES
from symqueue.checker.meaning.sections import SENTENCE_END
from symqueue.checker.tree import ONE, ZERO, Node, bare, free_letters, is_numeric, joined

_KEPT = 12  # conditions and earlier sets of values

_CUES = {
    "defines": r"\b(?:let|letting|defin\w+|denot\w+|write|writing|set|put|call\w*|name|introduc\w+|where|with|sea|sia|soit|sei|seja|pose|donde|dove|wobei|où|onde)\b",
    "supposes": r"\b(?:if|when|whenever|for|at|with|setting|putting|taking|case|substitut\w+|plug\w*|si|se|cuando|quando|para|per|pour|wenn|falls|für)\b",
    "stipulates": r"\b(?:let|suppose|assum\w+|consider|now|take|fix|sea|sia|soit|sei|seja|supong\w+|suppos\w+)\b",
    "concludes": r"\b(?:so|hence|thus|therefore|then|giv\w+|get|obtain\w*|yield\w*|is|are|find|quindi|donc|also|luego|entonces|logo)\b",
    "requires": r"\b(?:need\w*|want\w*|requir\w+|target|must|should|solv\w+|such that|so that|ensure\w*|at most|at least|keep|goal|roots?|"
    r"equat(?:e|ing)|only if|iff|unless|whether|condition|impos\w+|optim\w+|minimi[sz]\w+|maximi[sz]\w+|break[- ]even|how (?:many|large|fast))\b",
    "approximates": r"(?:\\to|arrow|→) ?(?:\\infty|∞|\d)|\btends?\b|in the limit|limiting case|heavy[- ]traffic|light[- ]traffic|\\gg|\\ll\b|very (?:large|small)",
    "changes": r"\b(?:doubl\w+|halv\w+|tripl\w+|twice|increas\w+|decreas\w+|rais\w+|ris\w+|reduc\w+ (?:by|to \d)|instead|another|a second|a third|extra|additional|add(?:s|ing|ed)? (?:an?|one)|faster|slower|new|option|alternative|scenario|pool\w*|separate)\b",
    "restricts": r"\b(?:for|if|when|whenever|while|as long as|below|above|beyond|up to|until|fewer|less than|more than|at least|at most|all|once|case|states?|otherwise|busy|idle|per|para|pour|für|si|se|wenn|quando|cuando)\b",
    "conditions": r"\b(?:given that|condition(?:al|ed|ing)|who (?:do |must |have to |actually )?wait|that (?:do |must )?wait|finds?|sees?|delayed customers?)\b",
    "exponential": r"exponen[tcz]|esponenz",
    "deterministic": r"determin[ií]s|constant|fixed",
}
_PATTERNS = {cue: re.compile(pattern, re.IGNORECASE) for cue, pattern in _CUES.items()}


@dataclass(frozen=True)
class Fact:
    """A condition or a value. One that is only `supposed` holds for its sentence or paragraph."""

    conditions: tuple[Node, ...]
    written: str
    line: int
    sentence: int
    block: int
    supposed: bool = True

    @property
    def letters(self) -> set[str]:
        return free_letters(joined("and", self.conditions))

    @property
    def is_equation(self) -> bool:
        return any(part.text == "=" or part.kind == "or" for part in self.conditions)

    @property
    def is_special(self) -> bool:
        """Whether it names a special case, such as c = 1 or K = c, and not the data of an example."""
        left, right = self.conditions[0].args
        return not is_numeric(right) or (right in (ZERO, ONE) and bare(left).text not in ("lambda", "mu"))

    @property
    def fixes(self) -> str | None:
        """The letter to which this gives a value outright."""
        left = bare(self.conditions[0].args[0])
        return left.text if left.kind == "variable" else None


def index_letters(letters: set[str], parameters: tuple[str, ...]) -> set[str]:
    return (letters & {*INDICES, "m", "t"}) - set(parameters)


@dataclass
class Context:
    values: list[Fact] = field(default_factory=list)  # the latest, supposed or not
    firm_values: list[Fact] = field(default_factory=list)
    left_over: list[Fact] = field(default_factory=list)  # from the example before, which this one may reuse
    earlier_values: list[list[Fact]] = field(default_factory=list)
    conditions: list[Fact] = field(default_factory=list)
    time_unit: str | None = None  # of the rates
    rounded: dict[fmpq, float] = field(default_factory=dict)  # numbers seen to be rounded, with their relative errors
    exact: set[fmpq] = field(default_factory=set)  # numbers seen to be exact
    may_be_stale: str = ""  # why the values may belong to an earlier example
    sentence: int = 0
    block: int = 0  # a paragraph, with the displays that follow it
    heading: int = 0  # the block of the last heading
    sentence_text: str = ""
    block_text: str = ""

    def hear(self, prose: str) -> None:
        self.block_text = f"{self.block_text} {prose}"[-2000:]
        *ended, rest = SENTENCE_END.split(prose)
        if ended:
            self.end_sentence()
        self.sentence_text = f"{self.sentence_text} {rest}"[-400:]

    def end_sentence(self) -> None:
        self.sentence, self.sentence_text = self.sentence + 1, ""

    def end_block(self) -> None:
        self.end_sentence()
        self.block, self.block_text = self.block + 1, ""

    def says(self, cue: str, within: int | None = None) -> bool:
        """Whether the sentence so far has such a word; or the last so many characters of the paragraph."""
        return bool(_PATTERNS[cue].search(self.sentence_text if within is None else self.block_text[-within:]))

    def word(self, cue: str, text: str) -> str | None:
        found = _PATTERNS[cue].search(text)
        return found[0] if found else None

    def add_condition(self, fact: Fact) -> None:
        same = [old for old in self.conditions if old.conditions == fact.conditions]
        if not (same and same[0].block == self.heading):  # a heading's condition holds for its whole section
            self.conditions = [*(old for old in self.conditions if old not in same), fact][-_KEPT:]

    def begin_example(self) -> None:
        self.left_over = merged(self.left_over, self.values)
        self.values, self.firm_values, self.rounded, self.may_be_stale = [], [], {}, ""

    def confirm(self, conditions: tuple[Node, ...]) -> None:
        """A number agrees with these values, so they are still the ones meant."""
        self.may_be_stale = ""
        self.values = merged([fact for fact in self.left_over if fact.conditions[0] in conditions], self.values)

    def add_value(self, fact: Fact) -> None:
        values = with_value(self.values, fact)
        if len(values) <= len(self.values):
            self.earlier_values = [*self.earlier_values, self.values][-3:]
            self.rounded, self.exact = {}, set()
        self.values = values
        if not fact.supposed:
            self.firm_values = with_value(self.firm_values, fact)


def merged(values: list[Fact], facts: list[Fact]) -> list[Fact]:
    """The values with more facts, of which an equation replaces a value that it would contradict."""
    for fact in facts:
        if len(fact.conditions) == 1 and fact.conditions[0].text == "=":
            values = with_value(values, fact)
    return values + [fact for fact in facts if len(fact.conditions) > 1 or fact.conditions[0].text != "="]


def with_value(values: list[Fact], new: Fact) -> list[Fact]:
    """The values with one more, less the oldest of those that would now contradict it."""
    kept = [
        old
        for old in values
        if old.conditions[0].args[0] != new.conditions[0].args[0] and not (new.fixes and old.fixes == new.fixes)
    ]
    tied = [new]
    for _ in kept:  # all that share letters with the new value, directly or through others
        letters = set().union(*(fact.letters for fact in tied))
        tied += [old for old in kept if old not in tied and old.letters & letters]
    if len(tied) > len(set().union(*(fact.letters for fact in tied))):
        sharing = [old for old in kept if old.letters & new.letters]
        derived = (
            [old for old in sharing if not old.fixes] or [old for old in sharing if old.fixes == "lambda"] or sharing
        )
        kept = [old for old in kept if old not in derived[:1]]
    return [*kept, new][-2 * _KEPT :]
