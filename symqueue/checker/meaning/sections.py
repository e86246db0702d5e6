"""A document cut where its model changes."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from symqueue.checker.judging.subjects import Subject, subject_of
from symqueue.checker.meaning.mentions import UNSUPPORTED, Mention, beyond_models, mentions, variant
from symqueue.checker.reading.macros import inside
from symqueue.checker.reading.passages import Passage
from symqueue.errors import InputError, quoted, unknown
from symqueue.models import load_model
from symqueue.models.loading import model_file

DIRECTIVES = ("model", "name", "off", "on")
SENTENCE_END = re.compile(r"(?<!\b[ie]\.[eg])(?<!\bEq)(?<!\beq)(?<!\bcf)(?<!\bvs)[.!?](?:\s|$)")


@dataclass
class Section:
    """`origin` is directive, option, heading, words (of a heading), text or none."""

    subjects: tuple[Subject | None, ...]  # several if the words leave it open
    origin: str
    line: int = 0
    why_none: str = "no model is in force"
    passages: list[Passage] = field(default_factory=list)
    asides: dict[int, list[Subject | None]] = field(default_factory=dict)  # other models named in a passage, by its id
    rival: Subject | None = None  # the model before, if the text may not have left it

    def resumed(self) -> "Section":
        return Section(self.subjects, self.origin, self.line, self.why_none)


@lru_cache(maxsize=256)
def kendall_subject(source: str) -> Subject | None:
    try:
        return None if source.startswith(UNSUPPORTED) else subject_of(load_model(source))
    except InputError:
        return None


def without_bound(subject: Subject | None, letter: str) -> Subject | None:
    """M/M/1 for M/M/1/K and K."""
    if subject is None or subject.sources or not subject.arrival:
        return None
    return kendall_subject(re.sub(rf"(?<=/){re.escape(letter)}(?![^/+])", "inf", subject.source))


def directive_parts(passage: Passage) -> tuple[str, str]:
    word, rest = re.match(r"(\w*)\s*[:=]?\s*(.*)", passage.text, re.DOTALL).groups()  # type: ignore[union-attr]
    if word.lower() not in DIRECTIVES:
        raise unknown("directive", word, DIRECTIVES, passage.token.place)
    return word.lower(), rest.strip()


def instance_values(general: Subject | None, special: Subject | None) -> dict[str, str] | None:
    """The letters of one Kendall string with what another has in their place: c = 2 for M/M/c and M/M/2."""
    if not (general and special):
        return None
    letters, others = (subject.source.split("/") for subject in (general, special))
    if len(letters) != len(others) or letters[:2] != others[:2] or ("+" in general.source) != ("+" in special.source):
        return None
    values: dict[str, str] = {}
    for letter, other in zip(letters[2:], others[2:], strict=True):
        letter, other = letter.removesuffix("+M"), other.removesuffix("+M")
        if (
            (letter not in general.parameters and letter != other)
            or other in ("inf", "") != (letter in ("inf", ""))
            or values.setdefault(letter, other) != other
        ):
            return None
    if len({*values.values()} & {*special.parameters}) < sum(other in special.parameters for other in values.values()):
        return None  # M/M/c/c is a model of its own
    return {letter: other for letter, other in values.items() if other.isdecimal() and letter != other}


class Sectioner:
    def __init__(self, given: Subject | None, folder: Path | None) -> None:
        self.folder = folder
        self.files: list[Path] = []
        self.sections = [Section((given,), "option" if given else "none")]
        self._headings: list[tuple[int, Section]] = []  # the open headings that name a model
        self._is_firm = False  # whether the nearest heading, or one above it, names the model

    @property
    def current(self) -> Section:
        return self.sections[-1]

    def cut(self, passages: list[Passage]) -> list[Section]:
        column, is_off = 0, False
        for passage in passages:
            if passage.kind == "directive":
                word, rest = directive_parts(passage)
                is_off = word == "off" or (is_off and word != "on")
                if word == "model":
                    self.sections.append(Section((self._load(rest, passage),), "directive", passage.token.line))
            elif is_off:
                continue
            column = passage.level if passage.kind == "cell" else column
            if passage.kind == "heading":
                self._heading(passage)
            elif passage.kind == "prose":
                self._prose(passage, in_table=bool(column))
            self.current.passages.append(passage)
        return self.sections

    def _load(self, text: str, passage: Passage) -> Subject | None:
        place = passage.token.place
        if text.lower() == "none":
            return None
        if model_file(text):
            path = inside(self.folder, text) if self.folder else None
            if path is None or (path.exists() and not path.is_file()):
                raise InputError(
                    f"{place}: the model {quoted(text)} is not a file in the document's folder. Move it there."
                )
            self.files.append(path)
        try:
            return subject_of(load_model(text, self.folder))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def _aside(self, passage: Passage, found: list[Mention]) -> None:
        subjects = [kendall_subject(source) for mention in found for source in mention.sources]
        if others := [subject for subject in subjects if subject is None or subject not in self.current.subjects]:
            self.current.asides[id(passage)] = others

    def _begin(self, mention: Mention, origin: str, passage: Passage) -> Section:
        subjects = tuple(map(kendall_subject, mention.sources))
        if subjects != self.current.subjects or subjects == (None,):
            why = f"{mention.sources[0].lstrip(UNSUPPORTED)} is not a model that symqueue knows"
            self.sections.append(Section(subjects, origin, passage.token.line, why))
        elif self.current.origin != "heading":
            self.current.origin = origin
        return self.current

    def _heading(self, passage: Passage) -> None:
        found, origin = mentions(passage.text), self.current.origin
        if origin == "option":
            return
        if origin == "directive":
            self._aside(passage, [mention for mention in found if not mention.in_words])
            return
        left = [section for level, section in self._headings if level >= passage.level]
        self._headings = [(level, section) for level, section in self._headings if level < passage.level]
        parent = self._headings[-1][1] if self._headings else None
        is_under_kendall = parent is not None and parent.origin == "heading" and self._headings[-1][0] > 1
        words = variant(passage.text)
        if beyond := beyond_models(passage.text):
            found = [Mention((f"{UNSUPPORTED}a system with {beyond}",), 0, in_words=True)]
        elif words and found and not found[0].in_words and "+" not in found[0].sources[0]:
            found = [Mention((found[0].sources[0] + "+M", "birth-death") if words[0] in "ria" else ("birth-death",), 0)]
        same_model = (
            bool(found)
            and found[0].in_words
            and any(
                instance_values(kendall_subject(source), self.current.subjects[0]) is not None
                for source in found[0].sources
            )
        )
        if (
            found
            and not same_model
            and (beyond or words or not (found[0].in_words and is_under_kendall))
            and not (found[0].is_passing and parent)
        ):
            section = self._begin(found[0], "words" if found[0].in_words or found[1:] else "heading", passage)
            self._headings.append((passage.level, section))
        elif (
            left
            and parent
            and parent.subjects != self.current.subjects
            and parent.subjects != (None,)
            and is_under_kendall
        ):
            self.sections.append(parent.resumed())
        elif left and self.current.subjects == (None,):
            self.sections.append(Section((None,), "none"))
        self._is_firm = bool(self._headings) and self._headings[-1][1].origin == "heading" and self._headings[-1][0] > 0
        self._aside(passage, found)

    def _prose(self, passage: Passage, in_table: bool) -> None:
        found, section = mentions(passage.text), self.current
        subject = section.subjects[0]
        is_open = section.origin == "none" or (section.origin == "text" and subject is None)
        chosen = None
        for mention in found:
            other = kendall_subject(mention.sources[0])
            if section.origin in ("directive", "option") or in_table or (mention.in_words and not is_open):
                continue
            if other is None and not (mention.is_introduced and not self._is_firm):
                continue
            values = instance_values(subject, other) if len(section.subjects) == 1 else None
            is_instance = values is not None and (
                self._is_firm or (values and "1" not in values.values()) or other == subject
            )
            is_plain = not mention.is_passing and (mention.is_introduced or not self._is_firm)
            chosen = (
                None
                if is_instance and not mention.is_passing
                else mention
                if is_open or (is_plain and not is_instance)
                else chosen
            )
        if chosen and tuple(map(kendall_subject, chosen.sources)) != section.subjects:
            carried = self._sentence_so_far(passage, chosen)
            new = self._begin(chosen, "text", passage)
            new.passages += carried
            new.rival = subject if self._is_firm or not chosen.is_introduced else None
        self._aside(
            passage, [mention for mention in found if not mention.in_words or mention.sources != ("birth-death",)]
        )

    def _sentence_so_far(self, passage: Passage, mention: Mention) -> list[Passage]:
        """The passages that belong to the sentence with the mention, taken from the section that ends."""
        passages, taken = self.current.passages, []
        if not SENTENCE_END.search(passage.text[: mention.start]):
            while passages and passages[-1].kind in ("inline", "prose") and not SENTENCE_END.search(passages[-1].text):
                taken.append(passages.pop())
        return taken[::-1]
