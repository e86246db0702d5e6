"""A document cut where its model changes."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from symqueue.checker.hints.cues import CUES
from symqueue.checker.hints.directives import directive_parts, stated_model
from symqueue.checker.hints.mentions import Mention, heading_mentions, instance_values, mentions
from symqueue.checker.parse.passages import RUN_IN, SENTENCE_END, Passage
from symqueue.checker.parse.tokens import Token
from symqueue.oracles.oracle import Oracle


@dataclass
class Stretch:
    """`origin` is directive, option, heading, words (of a heading), text or none."""

    oracles: tuple[Oracle | None, ...]  # several if the words leave it open
    origin: str
    place: Token | None = None  # where the model is named
    why_none: str = "no model is in force"
    passages: list[Passage] = field(default_factory=list)
    # By the id of a passage, the other models that it names, and whether its sentence is about them.
    asides: dict[int, list[tuple[Oracle | None, bool]]] = field(default_factory=dict)
    new_topics: set[int] = field(default_factory=set)  # ids of headings that name no model and stand under none
    is_preamble: bool = False
    rival: Oracle | None = None  # the model before, if the text may not have left it

    @property
    def is_stated(self) -> bool:
        """Whether the model was stated outright, and not inferred from the text."""
        return self.origin in ("directive", "option")


class Sectioner:
    """A directive outranks `given`, which outranks the headings, which outrank a passing mention in the text."""

    def __init__(self, given: Oracle | None, folder: Path | None) -> None:
        self.folder = folder
        self.files: list[Path] = []
        self.sections = [Stretch((given,), "option" if given else "none")]
        self._headings: list[tuple[int, Stretch]] = []  # the open headings that name a model, with their levels
        self._in_example = self._is_of_example = False  # the second: whether the model was named by an example
        self._level = 0  # of the last heading
        self._text_level = -1  # of the heading under which the text last changed the model

    @property
    def current(self) -> Stretch:
        return self.sections[-1]

    @property
    def _kendall_heading(self) -> tuple[int, Stretch] | None:
        """The nearest heading above that names a model, if it does so in Kendall notation and is no mere title."""
        last = self._headings[-1] if self._headings else None
        return last if last and last[0] > 0 and last[1].origin == "heading" else None

    def cut(self, passages: list[Passage]) -> list[Stretch]:
        column, is_off = 0, False
        for passage, before in zip(passages, [None, *passages], strict=False):
            if passage.kind == "directive":
                word = directive_parts(passage)[0]
                is_off = word == "off" or (is_off and word != "on")
                if word == "model":
                    oracle, path = stated_model(passage, self.folder)
                    self.files += [path] if path else []
                    self.sections.append(Stretch((oracle,), "directive", passage.token))
            elif is_off:
                continue
            elif passage.kind == "cell":
                column = passage.level
            elif passage.kind == "heading":
                self._heading(passage)
            elif passage.kind == "prose":
                found = mentions(
                    passage.text, opens_paragraph=before is None or before.kind in ("paragraph", "heading")
                )
                if not column and not self.current.is_stated:
                    self._prose(passage, found)
                self._note_asides(passage, found)
            self.current.passages.append(passage)
        self.sections[0].is_preamble = self.sections[0].origin == "none" and len(self.sections) > 1
        return self.sections

    def _note_asides(self, passage: Passage, found: list[Mention]) -> None:
        self.current.asides[id(passage)] = [
            (oracle, mention.manner != "likened")
            for mention in found
            for oracle in mention.oracles
            if oracle not in self.current.oracles and not (mention.in_words and self._is_no_news(oracle))
        ]

    def _is_no_news(self, oracle: Oracle | None) -> bool:
        """M/M/1/K is a birth-death process too, and has one server too."""
        current = self.current.oracles[0]
        is_single = oracle and current and oracle.source == "M/M/1" and current.source.startswith("M/M/1/")
        return bool(is_single or (oracle and oracle.is_general))

    def _begin(self, mention: Mention, origin: str, passage: Passage) -> Stretch:
        if mention.oracles != self.current.oracles or mention.oracles == (None,):
            why_none = f"{mention.name} is not a model that symqueue knows"
            self.sections.append(Stretch(mention.oracles, origin, passage.token, why_none))
        elif self.current.origin != "heading":
            self.current.origin = origin
        return self.current

    def _heading(self, passage: Passage) -> None:
        found, origin = heading_mentions(passage.text), self.current.origin
        if self.current.is_stated:
            self._note_asides(passage, [mention for mention in found if origin == "directive" and not mention.in_words])
            return
        closed = [level for level, _ in self._headings if level >= passage.level]
        self._headings = [heading for heading in self._headings if heading[0] < passage.level]
        is_example = bool(CUES["example"].search(passage.text))
        level, parent = self._kendall_heading or (0, None)
        if found and self._is_new_topic(found[0], is_subsection=level > 1):
            section = self._begin(found[0], "words" if found[0].in_words or found[1:] else "heading", passage)
            self._headings.append((passage.level, section))
            self._is_of_example = False
            self._text_level = -1
        elif parent and (closed or passage.level <= self._text_level) and parent.oracles != self.current.oracles:
            # Back from a digression; though under a mere title, the digression may be the new topic.
            back, rival = (parent, self.current) if level > 1 or not closed else (self.current, parent)
            self.sections.append(replace(back, passages=[], asides={}, new_topics=set(), rival=rival.oracles[0]))
            self._text_level = -1
        elif (closed and self.current.oracles == (None,)) or (is_example and self._is_of_example and not parent):
            self.sections.append(Stretch((None,), "none", rival=self.current.oracles[0]))
        is_left = (
            bool(closed)
            or passage.level <= self._text_level
            or (bool(self.current.new_topics) and passage.level <= self._level)
        )
        is_covered = bool(self._headings) and self._headings[-1][1].oracles == self.current.oracles
        if is_left and not found and not is_covered:
            self.current.new_topics.add(id(passage))
        if is_example:
            self._in_example, self._is_of_example = True, bool(found)
        elif passage.level < RUN_IN:
            self._in_example = False
        self._level = passage.level if passage.level < RUN_IN else self._level
        self._note_asides(passage, found)

    def _is_new_topic(self, mention: Mention, is_subsection: bool) -> bool:
        if not mention.in_words:
            return mention.manner not in ("passing", "likened") or not self._headings
        # "The Erlang C formula" is still about M/M/s.
        is_current = any(instance_values(one, self.current.oracles[0]) is not None for one in mention.oracles)
        return not is_current and (mention.manner == "introduced" or not is_subsection)

    def _prose(self, passage: Passage, found: list[Mention]) -> None:
        section, oracle = self.current, self.current.oracles[0]
        is_open = oracle is None and section.origin in ("none", "text")
        if is_open and len({mention.oracles for mention in found}) > 2:
            return  # a list of examples
        chosen = None
        for mention in found:
            if is_open:
                is_remark = chosen is not None and mention.manner in ("passing", "likened")
                is_usable = mention.oracles != (None,) or mention.manner == "introduced"
                chosen = mention if is_usable and not is_remark else chosen
            elif not mention.in_words and mention.manner in ("introduced", "plain"):
                chosen = None if self._is_instance(mention) else mention if self._takes_over(mention) else chosen
        if chosen and chosen.oracles != section.oracles:
            carried = self._sentence_so_far(passage, chosen)
            new = self._begin(chosen, "text", passage)
            new.passages += carried
            is_certain = chosen.manner == "introduced" or (self._in_example and not self._is_of_example)
            new.rival = oracle if self._kendall_heading or not is_certain else None
            self._is_of_example, self._text_level = self._in_example, self._level

    def _is_instance(self, mention: Mention) -> bool:
        """Whether it is the current model, at most with numbers for its letters."""
        oracle, *others = self.current.oracles
        values = None if others else instance_values(oracle, mention.oracles[0])
        if values is None:
            return False
        return mention.oracles[0] == oracle or (
            bool(values) and ("1" not in values.values() or not self._takes_over(mention))
        )

    def _takes_over(self, mention: Mention) -> bool:
        is_firm = self._kendall_heading is not None
        if mention.oracles == (None,):
            return mention.manner == "introduced" and not is_firm
        return mention.manner == "introduced" or not is_firm

    def _sentence_so_far(self, passage: Passage, mention: Mention) -> list[Passage]:
        """The passages of the sentence with the mention, taken from the section that ends."""
        passages, taken = self.current.passages, []
        if not SENTENCE_END.search(passage.text[: mention.start]):
            while passages and passages[-1].kind in ("inline", "prose") and not SENTENCE_END.search(passages[-1].text):
                taken.append(passages.pop())
        return taken[::-1]
