"""The words that the checker knows, from one file for each language, and the words around one formula."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum
from importlib.resources import files

from symqueue.checker.parse.passages import SENTENCE_END

READ_FOR_WORDS = 2_000  # characters of a passage
_FEW_WORDS = 12  # bytes of letters, since one character of Chinese says as much as three of English


def _languages() -> list[dict]:
    """English comes first, since its order of the models is their precedence."""
    paths = sorted((files(__package__) / "languages").iterdir(), key=lambda one: (one.name != "en.toml", one.name))
    return [tomllib.loads(path.read_text("utf-8")) for path in paths]


def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    choices = defaultdict(list)
    for language in _LANGUAGES:
        edge = r"\b" if table == "cues" and language.get("spaced", True) else ""
        for key, words in language.get(table, {}).items():
            choices[key].append(f"{edge}(?:{words}){edge}")
    return {key: re.compile("|".join(patterns), re.IGNORECASE) for key, patterns in choices.items()}


_LANGUAGES = _languages()
CUES = _patterns("cues")
MODEL_WORDS = _patterns("models")  # by the models that they may mean


def is_wordy(text: str) -> bool:
    """Whether there is more than a "Hence", so that the text may state a case."""
    return "=" in text or len(re.sub(r"\$.*?\$|\\[A-Za-z]+|[\W\d]", "", text).encode()) >= _FEW_WORDS


class Within(IntEnum):
    """How many characters before a formula a cue may stand."""

    FEW_WORDS = 20
    PHRASE = 25
    CLAUSE = 40
    LONG_CLAUSE = 60
    SENTENCE = 400


@dataclass(frozen=True)
class Words:
    """The prose around a formula. A block is a paragraph with the displays that follow it."""

    last: str = ""  # since the last formula
    sentence: str = ""
    block: str = ""
    lead_in: str = ""  # the end of the block before, if that is a colon
    after: str = ""

    @property
    def rest_of_sentence(self) -> str:
        return "" if self.after[:1].isupper() else SENTENCE_END.split(self.after)[0]

    @property
    def are_many(self) -> bool:
        return is_wordy(self.lead_in + self.block + self.rest_of_sentence)

    def say(self, cue: str, reach: Within = Within.SENTENCE) -> bool:
        """Whether the sentence has such a word within reach of the formula."""
        return bool(CUES[cue].search(self.sentence[-reach:]))

    def just_said(self, cue: str) -> bool:
        return bool(CUES[cue].fullmatch("".join(self.last.split()[-1:])))

    def block_says(self, cue: str) -> bool:
        return bool(CUES[cue].search(self.block))
