"""The little that the checker takes from the words between the formulas."""

import re

from flint import fmpq

from symqueue.checker.hints.words import CUES, READ_FOR_WORDS
from symqueue.checker.parse.units import SECONDS, read_unit
from symqueue.checker.resolve.vocabulary import described_mean
from symqueue.oracles.arithmetic.numbers import literal

_NUMBERS = re.compile(r"(?<![\w/|$_^(.])\d|\b(?:twice|half|three|four|five|six|ten|twenty|hour|minute)", re.IGNORECASE)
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
_SERVERS = re.compile(
    rf"(?:\b(?:with|has|have|only|by|are|to|an?|the) |[,:] |^)({'|'.join(_COUNTS)}|[1-9][0-9]{{0,2}})[- ]"
    rf"(?:identical |parallel |web ){{0,2}}(?:{CUES['server'].pattern})(?! (?:is|are|busy|idle|being|becomes?|finish))",
    re.IGNORECASE,
)
_NUMERALS = {1: "one", 2: "two", 3: "three", 4: "four"}
_LETTER = r"\$((?:\\bar )?\\?[A-Za-z]+(?:_\w+)?)\$|(?<![\w$\\])([B-HJ-Z](?:_?[a-z])?)\b"
_INTRODUCED = re.compile(rf"(?:{_LETTER}) ?(?:{CUES['describes'].pattern}) ?([^$.,;:]{{6,70}})", re.IGNORECASE)
_LOAD_OR_SERVERS = {"load": r"offered (?:load|traffic)|erlangs", "servers": rf"number of (?:{CUES['server'].pattern})"}
_AMOUNT = re.compile(r"(?<![\w.$/])([0-9]{1,9}(?:\.[0-9]{1,9})?)[- ]?(?=([^\d$]{1,40}))")
_NOT_DATA = re.compile(r"\$.*?\$|[(（]\w[)）]|^\W*\d{1,2} ?[.)](?:\s|$)|M[/|]\S+")  # formulas, and the numbers of items
_ENGLISH = re.compile(r"\b(?:the|and|of|is)\b", re.IGNORECASE)
_LONG_TEXT = 70  # bytes
_CLOCK = re.compile(
    r"\$([A-Z](?:_\w)?) ?\\sim ?\\?exp\w* ?\(([^()$]{1,20})\)"
    r"|\$([A-Z](?:_\w)?)\$ (?:is|be|has) (?:an? )?exponential[a-z ]{0,30}"
    r" with (?:rate|parameter|(mean)) \$([^$]{1,20})\$",
    re.IGNORECASE,
)
_TWO_CLOCKS = re.compile(
    r"\$([A-Z](?:_\w)?)\$ and \$([A-Z](?:_\w)?)\$ (?:be|are) independent,? (?:and )?exponential[a-z ]{0,30}"
    r" with (?:rates|parameters) \$([^$]{1,20})\$ and \$([^$]{1,20})\$"
)


def descriptions(text: str) -> dict[str, tuple[str, bool]]:
    """The measures that the text gives to names, and whether outright, as in "let $W$ be the wait in the queue"."""
    found = [(name, words, False) for words, name in _NAME_LAST.findall(text)]
    # In "T, W for the response / waiting time", the words after a name are not all about it.
    first = (one for one in _NAME_FIRST.finditer(text) if not text.endswith(("$, ", "$ and "), 0, one.start()))
    found += [(one[1], one[2], True) for one in first]
    whole = (one for one in found if not one[0][-1].isdecimal())  # W_2 is of one class or node
    return {name.lstrip("\\"): (meant, outright) for name, words, outright in whole if (meant := _described(words))}


def _described(words: str) -> str | None:
    constants = (meaning for meaning, pattern in _LOAD_OR_SERVERS.items() if re.search(pattern, words, re.IGNORECASE))
    return described_mean(words) or next(constants, None)


def introduced_letters(text: str) -> frozenset[str]:
    """The letters that the text says something of, as in "L is the share of time", whether or not we understand it."""
    found = _INTRODUCED.findall(text[:READ_FOR_WORDS])
    return frozenset((set_off or bare).lstrip("\\") for set_off, bare, words in found if not _described(words))


def has_numbers(text: str) -> bool:
    return bool(_NUMBERS.search(text))


def clocks(text: str) -> dict[str, str]:
    """The times that the text declares to be exponential, with their rates as LaTeX."""
    found = {
        short or long: rate or (f"1/({value})" if is_mean else value)
        for short, rate, long, is_mean, value in _CLOCK.findall(text)
    }
    for first, second, first_rate, second_rate in _TWO_CLOCKS.findall(text):
        found |= {first: first_rate, second: second_rate}
    return found


def counted_servers(text: str) -> int | None:
    found = _SERVERS.search(text)
    return (_COUNTS.get(found[1].lower()) or int(found[1])) if found else None


def may_count_servers(text: str, count: int) -> bool:
    """Whether the number stands near a word for servers, in one of several languages."""
    numeral, server = rf"(?:(?<!\d){count}(?!\d)|{CUES[_NUMERALS[count]].pattern})", f"(?:{CUES['server'].pattern})"
    words = re.sub(r"M[/|]\S+|\$.*?\$", " ", text)
    return bool(re.search(rf"{numeral}.{{0,12}}{server}|{server}\S* ?{numeral}", words, re.IGNORECASE))


def rates_in(text: str) -> list[tuple[fmpq, str]]:
    """Each rate or time in the words, as a rate per second, with its unit."""
    found = []
    for digits, words in _AMOUNT.findall(text[:READ_FOR_WORDS]):
        if (unit := read_unit(words)) and unit.endswith("1") and (amount := literal(digits)):
            name, _, power = unit.partition("^")
            found.append(((amount if power == "-1" else 1 / amount) / fmpq(*SECONDS[name]), unit))
    return found


def counts_in(text: str) -> list[int]:
    """The small whole numbers of the words that are no rate or time."""
    text = _NOT_DATA.sub(" ", text[:READ_FOR_WORDS])
    amounts = (found for found in _AMOUNT.findall(f"{text} ") if not read_unit(found[1]))
    spelt = [count for count, cue in _NUMERALS.items() if count > 1 and CUES[cue].search(text)]
    return [int(digits) for digits, _ in amounts if digits.isdecimal() and 0 < int(digits) <= 200] + spelt


def may_change_values(text: str) -> bool:
    """Whether the words may replace the values: by a number, a word of change, or a long text not in English."""
    text = _NOT_DATA.sub(" ", text[:READ_FOR_WORDS])
    is_unread = len(text.encode()) > _LONG_TEXT and not _ENGLISH.search(text)
    return is_unread or bool(_AMOUNT.search(text) or re.search(r"\w+ ?= ?[0-9]+", text) or CUES["changes"].search(text))
