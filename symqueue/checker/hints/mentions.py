"""The models that a heading or a sentence names, in Kendall notation or in words."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from symqueue.checker.hints.words import CUES, MODEL_WORDS, READ_FOR_WORDS
from symqueue.errors import InputError
from symqueue.families.registry import load_model, oracle_of
from symqueue.oracles.oracle import Oracle

_LAW = r"M(?:\^\S{1,4}|\[X\]|_t)?|GI?|D|[EH]_?[a-z\d]|PH|MAP|MMPP"
_FIELD = r"(?:[0-9]{1,6}|∞|[A-Za-z](?![A-Za-z]))"
_KENDALL = re.compile(
    rf"(?<![A-Z/])\(?(?P<arrivals>{_LAW}) ?(?P<bar>[/|]) ?(?P<service>{_LAW})"
    rf"(?P<rest>(?: ?(?P=bar) ?(?:{_FIELD}(?:\+{_FIELD}(?<!M))?|(?:FCFS|FIFO|GD|DG)\b|(?=(?P=bar)))){{1,5}})"
    r"(?P<patience> ?\+ ?[MGD](?![A-Za-z]))?(?:\)? ?: ?\((?P<later>[^()]{1,30})\))?"
    r"(?P<order>[-/ ](?:PS|LCFS|LIFO|SIRO)\b)?"
)
_IN_OTHER_LETTERS = re.compile(r"[MΜМ] ?[/|] ?[\w∞](?: ?[/|] ?[\w∞]+)+")  # Greek or Cyrillic ones
_LOOK_ALIKES = str.maketrans("ΜΚΝΕМКЕсСкт", "MKNEMKEcCkm")
_GLUED = re.compile(r"\bM([MGD])([1cs∞])([KNc])?\b")
# How a sentence brings in a model: a cue, and how many characters may stand between it and the name.
_MANNERS = [
    ("likened", "likened", 16),
    ("passing", "passing", 40),
    ("passing", "leaves", 16),
    ("introduced", "introduces", 30),
]
_IN_BRACKETS = re.compile(r"[(（][^()（）]{12,}$")  # a remark, and not just "(M/M/1)"


class Mention(NamedTuple):
    """`manner` is introduced ("now consider ..."), plain, passing ("this reduces to ...") or likened ("as in ...")."""

    name: str
    oracles: tuple[Oracle | None, ...]  # several if the words leave it open; None for a model that is not known
    start: int = 0
    in_words: bool = False
    manner: str = "plain"


@lru_cache(maxsize=256)
def kendall_oracle(source: str) -> Oracle | None:
    try:
        return oracle_of(load_model(source))
    except InputError:
        return None


def mentions(text: str, opens_paragraph: bool = False) -> list[Mention]:
    """Kendall notation if there is any, or else the first model that the words name."""
    text = _IN_OTHER_LETTERS.sub(lambda name: name[0].translate(_LOOK_ALIKES), text)
    text = re.sub(r"[$*{}]", "", text).replace("\\mid", "|").replace("\\|", "|")
    text = re.sub(r"\\infty|(?<=[/|] )(?:inf|infinity|infty|oo)\b|(?<=[/|])(?:inf|infinity|infty|oo)\b", "∞", text)
    text = re.sub(r"(?<=M/M/\w)[(（](\w)[)）]", r"/\1", text)  # M/M/m(n)
    text = re.sub(r"\bm/[mgd]/", lambda lower: lower[0].upper(), re.sub(r"\s+", " ", text))
    found = []
    for source, start in _kendall(text):
        before = text[max(0, start - 80) : start]
        is_title = opens_paragraph and re.fullmatch(r"[\W\d]*(?:[Tt]he )?", before)
        manner = "introduced" if is_title else _manner(before)
        found.append(Mention(source, (kendall_oracle(source),), start, manner=manner))
    if found:
        return found
    for sources, pattern in MODEL_WORDS.items():
        if words := pattern.search(text, 0, READ_FOR_WORDS):
            return [Mention(words[0], tuple(map(kendall_oracle, sources.split())), words.start(), in_words=True)]
    return []


def heading_mentions(text: str) -> list[Mention]:
    """A heading's other words can change its Kendall notation: "M/M/1 with balking", "M/G/1 with priorities"."""
    if word := CUES["beyond"].search(text):
        return [Mention(f"a system with '{word[0]}'", (None,), in_words=True, manner="introduced")]
    found, is_impatient = mentions(text), CUES["impatience"].search(text)
    if not (found and (is_impatient or CUES["varies"].search(text))):
        return found
    first, general = found[0], kendall_oracle("birth-death")
    if first.in_words or "+" in first.name:
        return [first._replace(manner="introduced")]
    impatient = kendall_oracle(f"{first.name}+M") if is_impatient else None
    return [first._replace(oracles=(impatient, general) if impatient else (general,))]


def _manner(before: str) -> str:
    clause = re.split("[.;:]", before)[-1]
    for manner, cue, reach in _MANNERS:
        is_cued = any(len(clause) - word.end() <= reach for word in CUES[cue].finditer(clause))
        if is_cued or (manner == "passing" and _IN_BRACKETS.search(before)):
            return manner
    return "plain"


def _kendall(text: str) -> Iterator[tuple[str, int]]:
    for found in _KENDALL.finditer(text):
        fields = f"{found['rest']}/{found['later'] or ''}".replace("|", "/").replace(" ", "").split("/")[1:]
        fields = [field for field in fields if not re.fullmatch(r"[A-Z]{2,4}", field)]
        while len(fields) > 1 and fields[-1] in ("", "∞"):
            fields.pop()
        if fields and fields[0]:
            source = "/".join([found["arrivals"], found["service"].replace("GI", "G"), *fields]).replace("∞", "inf")
            yield source + (found["patience"] or "").replace(" ", "") + (found["order"] or ""), found.start()
    for found in _GLUED.finditer(text):
        yield "/".join(filter(None, ("M", *found.groups()))).replace("∞", "inf"), found.start()


def instance_values(general: Oracle | None, special: Oracle | None) -> dict[str, str] | None:
    """The numbers that one Kendall string has for the letters of another: c = 2 for M/M/c and M/M/2."""
    if not (general and special):
        return None
    ours, theirs = (re.split(r"[/+]", oracle.source) for oracle in (general, special))
    if len(ours) != len(theirs) or bool(general.patience) != bool(special.patience):
        return None
    values: dict[str, str] = {}
    for our, their in zip(ours, theirs, strict=True):
        is_letter = our in general.integers and (their in special.integers or their.isdecimal())
        expected = values.setdefault(our, their) if is_letter else our
        if their != expected:
            return None
    letters = [their for their in values.values() if not their.isdecimal()]
    is_merged = len(set(letters)) < len(letters)  # M/M/c/c is a model of its own
    return None if is_merged else {our: their for our, their in values.items() if their.isdecimal()}


def instance_counts(general: Oracle | None, special: Oracle | None) -> dict[str, str]:
    """The `instance_values`; but none if one of them is 1, since M/M/1 is a model of its own beside M/M/c."""
    values = instance_values(general, special) or {}
    return {} if "1" in values.values() else values


def without_bound(oracle: Oracle | None, letter: str) -> Oracle | None:
    """M/M/1 for M/M/1/K and K."""
    if oracle is None or oracle.sources or not oracle.arrival or oracle.is_general:
        return None
    return kendall_oracle(re.sub(rf"(?<=/)(?:\w\+)?{re.escape(letter)}(?![^/+])", "inf", oracle.source))
