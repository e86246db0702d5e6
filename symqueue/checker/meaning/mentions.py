"""The models that a heading or a sentence names, in Kendall notation or in words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

UNSUPPORTED = "?"  # begins the name of a model that cannot be judged

_FIELD = r"(?:\d{1,6}|∞|[A-Za-z](?![A-Za-z]))"
_KENDALL = re.compile(
    rf"(?<![A-Za-z/])\(?(M(?:\^\S{{1,4}}|\[X\]|_t)?|GI?|D|E_?[a-z\d]|H_?[a-z\d]|PH|MAP|MMPP) ?([/|]) ?(M(?:\^\S{{1,4}})?|GI?|D|E_?[a-z\d]|H_?[a-z\d]|PH)"
    rf"((?: ?\2 ?(?:{_FIELD}(?:\+{_FIELD}(?<!M))?|(?:FCFS|FIFO|GD|DG)\b|(?=\2)))+)( ?\+ ?[MGD](?![A-Za-z]))?"
    rf"(?:\)? ?: ?\(([^()]{{1,30}})\))?([-/ ](?:PS|LCFS|LIFO|SIRO)\b)?"
)
_GLUED = re.compile(r"\bM([MGD])([1cs]|∞)([KNc])?\b")
_WORDS = {
    r"erlang[- ]?a\b|abandon|reneg|impatien": "M/M/c+M",
    r"engset": "M/M/c/c/N",
    r"erlang[- ]?b\b|erlang(?:'s)? loss|loss (?:system|model)": "M/M/c/c",
    r"machine[- ](?:repair|interference)|finite[- ](?:source|population|calling)|repairm[ae]n": "M/M/c/N/N M/M/1/N/N",
    r"infinite(?:ly many)?[- ]servers?|self[- ]service|ample servers": "M/M/inf",
    r"(?:finite|limited|bounded)[- ](?:capacity|buffer|waiting room|queue|storage)": "M/M/c/K M/M/1/K",
    r"pollaczek|general service": "M/G/1",
    r"erlang[- ]?c\b|erlang delay|multi(?:ple)?[- ]?(?:server|channel)|(?:several|many|parallel) servers": "M/M/c",
    r"(?:single|one)[- ](?:server|channel)": "M/M/1",
    r"birth\W{1,3}(?:and\W)?death|nacimiento y muerte|nascita e morte|naissance et (?:de )?mort|geburts?\W.{0,8}tod|nascimento e morte"
    r"|discourag|balk|state[- ]dependent": "birth-death",
}
_BEYOND = re.compile(
    r"priorit|vacation|\bnetworks? of|queue\w* networks?|jackson|tandem|\bbatch|\bbulk\b|retrial|breakdown|set-?up time|feedback"
    r"|processor[- ]sharing|heterogeneous|discrete[- ]time|embedded|\bclass(?:es)?\b [12k]|phase[- ]type",
    re.IGNORECASE,
)
_VARIANT = re.compile(r"discourag|\bbalk|reneg|impatien|state[- ]dependent|abandon", re.IGNORECASE)
_PASSING = re.compile(
    r"\b(?:compar\w+|contrast\w*|reduc\w+|recover\w*|collaps\w+|recall|agree\w*|match\w*|generali[sz]\w+|extend\w*|unlike|"
    r"next (?:lecture|week|time))\b[^.;:]{0,40}$"
    r"|\b(?:as (?:in|for|with)|like|than|becomes?|giv\w+|get|back|from|same as|versus|vs|earlier|previous\w*|not|later|"
    r"como en|come (?:nel|per)\w*|comme|wie)\b[^.;:]{0,16}$",
    re.IGNORECASE,
)
_INTRODUCING = re.compile(
    r"\b(?:consider\w*|now|turn\w*|next|model\w*|is an?|as an?|take|study|suppose|example|exercise|problem|an?|une?|eine?\w?|una?|uma?)\b[^.;:]{0,30}$",
    re.IGNORECASE,
)


class Mention(NamedTuple):
    sources: tuple[str, ...]  # for `load_model`; several if the words leave it open
    start: int
    in_words: bool = False
    is_passing: bool = False  # "as in the M/M/1 queue"
    is_introduced: bool = False  # "now consider the M/M/1 queue"


def plain_prose(text: str) -> str:
    text = re.sub(
        r"\\infty|(?<=[/| ])(?:inf(?:inity|ty)?|oo)\b(?!.(?:sum|series))",
        "∞",
        re.sub(r"[$*{}]", "", text),
        flags=re.IGNORECASE,
    )
    return re.sub(r"\s+", " ", text.replace("\\mid", "|").replace("\\|", "|"))


def mentions(text: str) -> list[Mention]:
    """Kendall notation if there is any, or else the first model that the words name."""
    text = plain_prose(text)
    found = [
        Mention((source,), start, False, bool(_PASSING.search(before)), bool(_INTRODUCING.search(before)))
        for source, start in _kendall(text)
        for before in [text[max(0, start - 80) : start]]
    ]
    for pattern, sources in _WORDS.items():
        if not found and (words := re.search(pattern, text, re.IGNORECASE)):
            found.append(Mention(tuple(sources.split()), words.start(), in_words=True))
    return found


def _kendall(text: str) -> Iterator[tuple[str, int]]:
    for found in _KENDALL.finditer(re.sub(r"\bm/([mgd])/", lambda lower: lower[0].upper(), text)):
        arrivals, bar, service, rest, patience, later, order = found.groups()
        fields = [
            field.strip()
            for field in (rest[rest.index(bar) + 1 :] + (f"/{later}" if later else "")).replace("|", "/").split("/")
        ]
        fields = [field for field in fields if not re.fullmatch(r"[A-Z]{2,4}", field)]
        while fields[1:] and fields[-1] in ("", "∞"):
            fields.pop()
        source = "/".join([arrivals, service.replace("GI", "G"), *fields]).replace("∞", "inf") + (
            patience or ""
        ).replace(" ", "")
        if fields and fields[0]:
            yield (UNSUPPORTED + source + order if order else source), found.start()
    for found in _GLUED.finditer(text):
        yield "/".join(filter(None, ("M", *found.groups()))).replace("∞", "inf"), found.start()


def beyond_models(text: str) -> str | None:
    """A word that shows the text to be about a system that no model here describes."""
    found = _BEYOND.search(text)
    return found and found[0].lower()  # type: ignore[return-value]


def variant(text: str) -> str | None:
    """A word that shows the rates to differ from those of the Kendall notation."""
    found = _VARIANT.search(text)
    return found and found[0].lower()  # type: ignore[return-value]
