"""The models that a heading or a sentence names, in Kendall notation or in words."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from symqueue.checker.hints.prose import SERVER
from symqueue.errors import InputError
from symqueue.families.registry import load_model, oracle_of
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE

_LAW = r"M(?:\^\S{1,4}|\[X\]|_t)?|GI?|D|[EH]_?[a-z\d]|PH|MAP|MMPP"
_FIELD = r"(?:[0-9]{1,6}|∞|[A-Za-z](?![A-Za-z]))"
_KENDALL = re.compile(
    rf"(?<![A-Za-z/])\(?(?P<arrivals>{_LAW}) ?(?P<bar>[/|]) ?(?P<service>{_LAW})"
    rf"(?P<rest>(?: ?(?P=bar) ?(?:{_FIELD}(?:\+{_FIELD}(?<!M))?|(?:FCFS|FIFO|GD|DG)\b|(?=(?P=bar)))){{1,5}})"
    r"(?P<patience> ?\+ ?[MGD](?![A-Za-z]))?(?:\)? ?: ?\((?P<later>[^()]{1,30})\))?"
    r"(?P<order>[-/ ](?:PS|LCFS|LIFO|SIRO)\b)?"
)
_READ_FOR_WORDS = 2_000  # characters of a passage
_GLUED = re.compile(r"\bM([MGD])([1cs∞])([KNc])?\b")
_IN_WORDS = {
    r"erlang[- ]?a\b|abandon|reneg|impatien": "M/M/c+M M/M/1+M",
    r"engset": "M/M/c/c/N",
    r"erlang[- ]?b\b|erlang(?:'s)? loss|loss (?:system|model)|verlustsystem"
    r"|(?:sistem|modell?)\w (?:a|de|con) p[eé]rdid?t?as?|[损損]失[制系]": "M/M/c/c",
    r"machine[- ](?:repair|interference)|finite[- ](?:source|population|calling)|repairm[ae]n"
    r"|(?:po[pb]\w+|fuente|fonte|sorgente) (?:fini|limit)\w+|endliche\w* quellen|r[eéi]para\w+"
    r"|有限源|源.?有限": "M/M/c/N/N M/M/1/N/N",
    r"infinite(?:ly many)?[- ]servers?|self[- ]service|ample servers|infinit\w+ serv"
    r"|[无無][限穷]\w{0,2}服务台": "M/M/inf",
    r"\b(?:finite|limited|bounded)[- ](?:capacity|buffer|waiting room|queue|storage)"
    r"|capaci\w+ (?:fini|limit)\w+|容量.?有限": "M/M/c/K M/M/1/K",
    r"pollaczek|general service": "M/G/1",
    r"erlang[- ]?c\b|erlang delay|multi(?:ple)?[- ]?(?:server|channel)|(?:several|many|parallel) servers"
    r"|(?:varios|m[uú]ltipl[eo]s|più|plusieurs) serv|多服务台": "M/M/c",
    rf"(?:single[- ]|one-|(?:^\W*|\d |\b(?:with|has) )one ){SERVER}|has one counter"
    r"|^\W*(?:un|um) (?:sol[oa] |seul |[uú]nico )?serv(?:idor|ente|eur)|单服务台": "M/M/1",
    r"birth\W{1,3}(?:and\W)?death|nacimiento y muerte|nascita e morte|naissance et (?:de )?mort|geburts?\W.{0,8}tod"
    r"|nascimento e morte|discourag|\bbalk|state[- ]dependent|гибели и размножения|生灭|出生死滅": "birth-death",
}
_BEYOND = re.compile(
    r"priorit\w+|vacation|\bnetworks? of|queue\w* networks?|jackson|tandem|\bbatch|\bbulk\b|retrial|breakdown"
    r"|set-?up time|feedback|processor[- ]sharing|heterogeneous|discrete[- ]time|phase[- ]type",
    re.IGNORECASE,
)
_VARIANT = re.compile(r"(?:discourag|\bbalk|reneg|impatien|abandon)\w*", re.IGNORECASE)
# How a sentence brings in a model, told by the words just before it.
_MANNERS = {
    "likened": r"(?:as (?:in|for|with)|like|same as|similar\w*|analog\w+"
    r"|como en|come (?:nel|per)\w*|comme|wie)\b.{0,16}",
    "passing": r"(?:compar\w+|contrast\w*|reduc\w+|recover\w*|collaps\w+|recall|agree\w*|match\w*|generali[sz]\w+"
    r"|extend\w*|unlike|next (?:lecture|week|time))\b[^.;:]{0,40}"
    r"|(?:than|becomes?|giv\w+|get|back|from|versus|vs|earlier|previous\w*|not|later|for an?)\b[^.;:]{0,16}",
    "introduced": r"(?:consider\w*|now|turn\w*|next|model\w*|take|study|suppose|example|exercise|problem|an?|une?"
    r"|eine?\w?|una|uma?)\b[^.;:]{0,30}",
}
_IN_BRACKETS = re.compile(r"[(（][^()（）]{12,}$")  # a remark, and not just "(M/M/1)"
_MANNER_PATTERNS = {manner: re.compile(rf"\b(?:{words})$", re.IGNORECASE) for manner, words in _MANNERS.items()}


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
    text = re.sub(r"[$*{}]", "", text).replace("\\mid", "|").replace("\\|", "|")
    text = re.sub(r"\\infty|(?<=[/|] )(?:inf|infinity|infty|oo)\b|(?<=[/|])(?:inf|infinity|infty|oo)\b", "∞", text)
    text = re.sub(r"(?<=M/M/\w)[(（](\w)[)）]", r"/\1", text)  # M/M/m(n)
    text = re.sub(r"\bm/[mgd]/", lambda lower: lower[0].upper(), re.sub(r"\s+", " ", text))
    found = []
    for source, start in _kendall(text):
        before = text[max(0, start - 80) : start]
        manner = next((manner for manner, pattern in _MANNER_PATTERNS.items() if pattern.search(before)), "plain")
        manner = "passing" if manner != "likened" and _IN_BRACKETS.search(before) else manner
        is_title = opens_paragraph and re.fullmatch(r"[\W\d]*(?:[Tt]he )?", before)
        found.append(Mention(source, (kendall_oracle(source),), start, False, "introduced" if is_title else manner))
    for pattern, sources in _IN_WORDS.items():
        if not found and (words := re.search(pattern, text[:_READ_FOR_WORDS], re.IGNORECASE)):
            found.append(Mention(words[0], tuple(map(kendall_oracle, sources.split())), words.start(), True))
    return found


def heading_mentions(text: str) -> list[Mention]:
    """A heading's other words can change its Kendall notation: "M/M/1 with balking", "M/G/1 with priorities"."""
    if word := beyond_models(text):
        return [Mention(f"a system with '{word}'", (None,), in_words=True, manner="introduced")]
    found = mentions(text)
    if not (found and (word := variant(text))):
        return found
    first, general = found[0], kendall_oracle("birth-death")
    if first.in_words or "+" in first.name:
        return [first._replace(manner="introduced")]
    impatient = kendall_oracle(f"{first.name}+M") if word.startswith(("reneg", "impatien", "abandon")) else None
    return [first._replace(oracles=(impatient, general) if impatient else (general,))]


def _kendall(text: str) -> Iterator[tuple[str, int]]:
    for found in _KENDALL.finditer(text):
        fields = f"{found['rest']}/{found['later'] or ''}".replace("|", "/").replace(" ", "").split("/")[1:]
        fields = [field for field in fields if not re.fullmatch(r"[A-Z]{2,4}", field)]
        while fields[1:] and fields[-1] in ("", "∞"):
            fields.pop()
        if fields and fields[0]:
            source = "/".join([found["arrivals"], found["service"].replace("GI", "G"), *fields]).replace("∞", "inf")
            yield source + (found["patience"] or "").replace(" ", "") + (found["order"] or ""), found.start()
    for found in _GLUED.finditer(text):
        yield "/".join(filter(None, ("M", *found.groups()))).replace("∞", "inf"), found.start()


def beyond_models(text: str) -> str | None:
    """A word that shows the text to be about a system that no model here describes."""
    found = _BEYOND.search(text)
    return found[0].lower() if found else None


def variant(text: str) -> str | None:
    """A word that shows the rates to differ from those of the Kendall notation."""
    found = _VARIANT.search(text)
    return found[0].lower() if found else None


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
        if not (values.setdefault(our, their) == their if is_letter else our == their):
            return None
    letters = [their for their in values.values() if not their.isdecimal()]
    is_merged = len(set(letters)) < len(letters)  # M/M/c/c is a model of its own
    return None if is_merged else {our: their for our, their in values.items() if their.isdecimal()}


def without_bound(oracle: Oracle | None, letter: str) -> Oracle | None:
    """M/M/1 for M/M/1/K and K."""
    if oracle is None or oracle.sources or not oracle.arrival or oracle.is_general:
        return None
    return kendall_oracle(re.sub(rf"(?<=/){re.escape(letter)}(?![^/+])", "inf", oracle.source))


def neighbours(oracle: Oracle | None, is_unbounded: bool) -> list[Oracle]:
    """The queues to which notes on this one turn for a remark: no waiting room, ample servers, or no bound."""
    if oracle is None or not oracle.source.startswith("M/M/") or oracle.servers == INFINITY:
        return []
    servers = oracle.servers.text
    sources = (
        ["M/M/" + "/".join([oracle.sources.text] * 3)] if oracle.sources else [f"M/M/{servers}/{servers}", "M/M/inf"]
    )
    sources += [f"M/M/{servers}"] * is_unbounded
    return [found for source in sources if (found := kendall_oracle(source)) and found != oracle]


def wider_model(oracle: Oracle | None, letters: set[str]) -> Oracle | None:
    """The queue with servers or a capacity that it lacks, where a formula has the usual letter for them."""
    if oracle is None or not oracle.has_rates or not oracle.arrival or oracle.patience or oracle.is_general:
        return None
    fields = oracle.source.split("/")
    if oracle.servers == ONE and (servers := sorted(letters & set("csm") - oracle.integers)):
        fields[2] = servers[0]
    if oracle.capacity == INFINITY and oracle.servers != INFINITY and "K" in letters - oracle.integers:
        fields[3:] = ["K"]
    return kendall_oracle("/".join(fields)) if "/".join(fields) != oracle.source else None
