"""Units of time. A unit is written `min^1` or `h^-1`; a count of things, such as customers, is `^0`."""

import re

SECONDS = {"ms": (1, 1000), "s": (1, 1), "min": (60, 1), "h": (3600, 1), "day": (86400, 1), "week": (604800, 1)}
SECONDS |= {"year": (31536000, 1)}
COUNT = "^0"

_SPELLINGS = {
    "ms": r"ms|msecs?|milli?se[ck]\w*",
    "s": r"s|se[cgk]s?|se[ck][ou]nd\w*|segundos?|с|сек\w*|[秒초]\w*",
    "min": r"mins?|mn|minut\w*|menit|dakika|мин\w*|分(?:[钟鐘間ぁ-ん]\w*)?|분(?:[이입]\w*)?",
    "h": r"h|hrs?|hours?|hourly|horas?|or[ae]|heures?|std|stunden?|uur|jam|saat|godz\w*|ч|час\w*"
    r"|(?:小[时時]|時間|시간)\w*|[时時]",
    "day": r"days?|d[ií]as?|giorn[oi]|jours?|tage?n?|dag(?:en)?|сут\w*|[天日]",
    "week": r"weeks?|semanas?|settiman[ae]|semaines?|wochen?",
    "year": r"years?|yrs?|años?|anos?|ann[oi]|jahre?n?",
}
_TIME = re.compile("|".join(f"(?P<{unit}>{spelling})" for unit, spelling in _SPELLINGS.items()), re.IGNORECASE)
_PER = {"/", "per", "por", "par", "pro", "an", "a", "each", "every", "all", "al", "la", "l", "à", "je", "в", "na"}


def read_unit(text: str) -> str | None:
    """The unit of time that the text begins with: "minutes", "/h", "customers per hour", "s^-1"."""
    text = re.split(r"\.(?:\s|$)", text[:80])[0]
    words = re.findall(
        r"[^\W\d_]+|\^-1|\^2|[^\s.'{}$]", re.sub("[{}$]", "", text).replace("⁻¹", "^-1").replace("²", "^2")
    )[:5]
    for at, word in enumerate(words):
        if found := _TIME.fullmatch(word):
            if at and words[at - 1].lower() in _PER:
                return f"{found.lastgroup}^-1"
            if at:
                return None
            if words[1:2] == ["/"] and words[2:] and _TIME.fullmatch(words[2]):
                return COUNT  # min/h only converts
            return f"{found.lastgroup}{words[1] if words[1:2] in (['^-1'], ['^2']) else '^1'}"
        if not (word.isalpha() or word == "/") or at > 2:
            return None
    return None


def unit_latex(unit: str) -> str:
    name, _, power = unit.partition("^")
    if name in ("", "%"):
        return name.replace("%", "\\%")
    return f"\\text{{/{name}}}" if power == "-1" else f"\\text{{ {name}}}" + "^2" * (power == "2")
