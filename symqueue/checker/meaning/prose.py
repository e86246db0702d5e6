"""The little that the checker takes from the words between the formulas."""

import re

from symqueue.checker.judging.numbers import literal
from symqueue.checker.meaning.context import Context
from symqueue.checker.meaning.vocabulary import described_mean

_NAME = r"\$(?:E ?[\[(])?((?:\\bar )?[A-Z](?:_\w+)?)[\])]?\$"
_WORDS = r"[^$.,;:()|]{4,70}"
_NAME_FIRST = re.compile(
    rf"{_NAME}\W{{0,4}}(?:is|be|denotes?|for|stands for|means|represents|:|—|-+|the)? ?(?:the|mean|average|expected|a customer's)\b({_WORDS})"
)
_NAME_LAST = re.compile(
    rf"\b(?:the|mean|average|expected)\b({_WORDS}?),? (?:(?:is |are )?(?:denoted|written|called)(?: by)? )?\(?{_NAME}",
    re.IGNORECASE,
)
_COUNTS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_SERVERS = re.compile(
    rf"\b({'|'.join(_COUNTS)}|\d{{1,3}})[- ](?:identical |parallel )*(?:servers?|tellers?|agents?|clerks?|channels?|cashiers?|operators?|repairm[ae]n)\b",
    re.IGNORECASE,
)
_RATE = re.compile(
    r"(?<![\w.$(])(\d{1,9}(?:\.\d{1,9})?) ?(?:%|(?:[a-z]+ ){0,2}(?:per|an|every|each) (?:hour|minute|second|day)|(?:[a-z]+)?/(?:h|min|s)|(?:minutes?|seconds?|hours?) (?:each|per|on average))",
    re.IGNORECASE,
)


def descriptions(text: str) -> dict[str, str]:
    """The measures that the text gives to names: "let $W$ be the mean wait in the queue"."""
    pairs = [
        (name, words)
        for words, name in _NAME_LAST.findall(text)
        if not re.search(r"\b(?:is|are|than|to|from|by|as)\s*$", words)
    ]
    pairs += [(name, re.split(r"\band\b", words)[0]) for name, words in _NAME_FIRST.findall(text)]
    return {name.lstrip("\\"): meaning for name, words in pairs if (meaning := described_mean(words))}


def counted_servers(text: str) -> int | None:
    found = _SERVERS.search(text)
    return (_COUNTS.get(found[1].lower()) or int(found[1])) if found else None


def loose_numbers(text: str, context: Context) -> str | None:
    """A rate or a change that the text gives in words alone, and that may replace the values in force."""
    for found in _RATE.finditer(text):
        is_known = literal(found[1]) in context.exact or literal(found[1]) in context.rounded
        if not is_known and not found[0].endswith("%"):
            return f"'{found[0]}'"
    return f"'{word}'" if (word := context.word("changes", text)) else None
