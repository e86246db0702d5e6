"""The little that the checker takes from the words between the formulas."""

import re
from collections.abc import Container

from flint import fmpq

from symqueue.checker.judging.numbers import literal
from symqueue.checker.meaning.vocabulary import described_mean
from symqueue.checker.reading.units import SECONDS, read_unit

SENTENCE_END = re.compile(r"(?<!\b[ie]\.[eg])(?<!\b[Ee]q)(?<!\bcf)(?<!\bvs)[.!?](?:\s|$)")

_WORDS_BY_CUE = {
    "defines": r"let|letting|defin\w+|denot\w+|write|writing|set|put|call\w*|name|introduc\w+|where|with"
    r"|sea|sia|soit|sei|seja|pose|donde|dove|wobei|où|onde",
    "supposes": r"if|when|whenever|for|at|with|setting|putting|taking|case|substitut\w+|plug\w*"
    r"|si|se|cuando|quando|para|per|pour|wenn|falls|für",
    "stipulates": r"let|suppose|assum\w+|consider|now|take|fix|sea|sia|soit|sei|seja|supong\w+|suppos\w+",
    "concludes": r"so|hence|thus|therefore|then|giv\w+|get|have|obtain\w*|yield\w*|is|are|find"
    r"|quindi|donc|also|luego|entonces|logo",
    "requires": r"need\w*|want\w*|requir\w+|target|must|should|solve|such that|ensure\w*|at most|at least|keep|goal"
    r"|roots?|equat(?:e|ing)|only if|iff|unless|whether|impos\w+|optim\w+|minimi[sz]\w+|maximi[sz]\w+"
    r"|break[- ]even|how (?:many|large|fast)",
    "approximates": r"(?:to|rightarrow) ?(?:\\infty|∞)|tends?|in the limit|limiting case|(?:heavy|light)[- ]traffic"
    r"|gg|ll|very (?:large|small)|grows without",
    "changes": r"doubl\w+|halv\w+|tripl\w+|twice as|(?:in|de)creas\w+ (?:by|to)|rais\w+|ris(?:es?|ing)|reduc\w+ by"
    r"|instead|another|a second|a third|extra|additional|add(?:s|ing|ed)? (?:an?|one)|faster|slower|new|option"
    r"|alternative|scenario|pool\w*|separate",
    "restricts": r"for|if|when|whenever|while|as long as|below|above|beyond|up to|until|fewer|(?:less|more) than"
    r"|at least|at most|all|once|case|states?|otherwise|busy|idle|per|para|pour|für|si|se|wenn|quando|cuando",
    "conditions": r"given that|condition(?:al|ed|ing)|(?:who|that) (?:do |must |have to |actually )?wait|finds?|sees?"
    r"|delayed customers?",
    "recalls": r"original\w*|back|before|was|were|from|compar\w+|instead of|previous\w*"
    r"|earlier|against|versus|old|first",
    "denies": r"tempt\w+|mistake\w*|incorrect\w*|wrong(?:ly)?|is false|not true|cannot be|naive\w*|fallacy",
    "bounds": r"room for|waiting (?:chairs|places|spaces|seats)|turned away|(?:is|are) lost|holds? (?:only|at most)",
    "erlang": r"erlang-\$?k",
    "exponential": r"e[xs]ponen\w+",
    "deterministic": r"determin[ií]s\w+|constant|fixed|takes exactly",
    "example": r"example|exercise|problem|question|task|ejemplo|ejercicio|esempio|esercizio|exemp\w+|exerc\w+"
    r"|aufgabe|beispiel",
}
CUES = {cue: re.compile(rf"\b(?:{words})\b", re.IGNORECASE) for cue, words in _WORDS_BY_CUE.items()}

NUMBERS = re.compile(
    rf"(?<![\w/|$_^(.])\d|\b(?:twice|half|three|four|five|six|ten|twenty|hour|minute)|{CUES['example'].pattern}",
    re.IGNORECASE,
)

_NAME = r"\$(?:E ?[\[(])?((?:\\bar )?[A-Z](?:_\w+)?)[\])]?\$"
_PHRASE = r"([^$.,;:()|]{4,70}?)"
_VERB = r"(?:is|be|denotes?|for|stands for|means|represents|:|—|-+)"
_NAME_FIRST = re.compile(rf"{_NAME}\W{{0,4}}{_VERB}? ?(?:the|mean|average|expected)\b{_PHRASE}(?:[$.,;:()|]|\band\b|$)")
_NAME_LAST = re.compile(
    rf"\b(?:the|mean|average|expected)\b{_PHRASE}(?<!\bis)(?<!\bto)(?<!\bby)(?<!\band)(?<!than)"
    rf"(?:,? (?:is |are )?(?:denoted|written|called)(?: by)?)? \(?{_NAME}(?! the)",
    re.IGNORECASE,
)
_COUNTS = {"one": 1, "a single": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
SERVER = (
    r"(?:server|teller|agent|clerk|channel|cashier|operator|repairer|repairm[ae]n|mechanic|technician|barber|doctor)"
)
_SERVERS = re.compile(
    rf"(?:\b(?:with|has|have|only|by|are|to|an?|the) |[,:] |^)({'|'.join(_COUNTS)}|[1-9][0-9]{{0,2}})[- ]"
    rf"(?:identical |parallel |web ){{0,2}}(?:{SERVER}|circuit|trunk|dock|counter)s?\b"
    r"(?! (?:is|are|busy|idle|being|becomes?|finish))",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"(?<![\w.$/])([0-9]{1,9}(?:\.[0-9]{1,9})?)[- ]?(?=([^\d$]{1,40}))")
_CLOCK = re.compile(
    r"\$([A-Z](?:_\w)?) ?\\sim ?\\?exp\w* ?\(([^()$]{1,20})\)"
    r"|\$([A-Z](?:_\w)?)\$ (?:is|be|has) (?:an? )?exponential[a-z ]{0,30}"
    r" with (?:rate|parameter|(mean)) \$([^$]{1,20})\$",
    re.IGNORECASE,
)


def descriptions(text: str) -> dict[str, tuple[str, bool]]:
    """The measures that the text gives to names, and whether outright, as in "let $W$ be the wait in the queue"."""
    found = [(name, words, False) for words, name in _NAME_LAST.findall(text)]
    found += [(name, words, True) for name, words in _NAME_FIRST.findall(text)]
    return {name.lstrip("\\"): (meant, outright) for name, words, outright in found if (meant := described_mean(words))}


def clocks(text: str) -> dict[str, str]:
    """The times that the text declares to be exponential, with their rates as LaTeX."""
    return {
        short or long: rate or (f"1/({value})" if is_mean else value)
        for short, rate, long, is_mean, value in _CLOCK.findall(text)
    }


def counted_servers(text: str) -> int | None:
    found = _SERVERS.search(text)
    return (_COUNTS.get(found[1].lower()) or int(found[1])) if found else None


def rates_in(text: str) -> list[tuple[fmpq, str]]:
    """Each rate or time in the words, as a rate per second, with its unit."""
    found = []
    for digits, words in _AMOUNT.findall(text[:2000]):
        if (unit := read_unit(words)) and unit.endswith("1") and (amount := literal(digits)):
            name, _, power = unit.partition("^")
            found.append(((amount if power == "-1" else 1 / amount) / fmpq(*SECONDS[name]), unit))
    return found


def change_of_values(text: str, *known: Container[fmpq]) -> str | None:
    """A rate or a change that the text gives in words alone, and that may replace the values in force."""
    for digits, words in _AMOUNT.findall(text[:2000]):
        is_rate = (read_unit(words) or "").endswith("-1") or re.match(r"\w+ (?:each|per|on average)", words)
        if is_rate and not any(literal(digits) in numbers for numbers in known):
            return " ".join([digits, *words.split()[:3]])
    found = CUES["changes"].search(text)
    return found[0] if found else None
