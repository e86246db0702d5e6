"""Text that stays text, in each format."""

import re
import unicodedata

from symqueue.notation.letters import GREEK
from symqueue.notation.spelling import escaped

_PUNCTUATION = {"’": "'", "‘": "`", "“": "``", "”": "''", "–": "--", "—": "---", "…": r"\ldots{}", "\u00a0": "~"}
# pdflatex has no Greek or signs in text, but has them all in mathematics.
_AS_MATHS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    "ε": r"\varepsilon",
    "φ": r"\varphi",
    "ϕ": r"\phi",
    "ς": r"\varsigma",
    "ο": "o",
    "µ": r"\mu",
    **{greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)},
    **{"∞": r"\infty", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "−": "-", "×": r"\times", "→": r"\to"},
    **{small: f"{{}}_{digit}" for digit, small in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{small: f"{{}}^{digit}" for digit, small in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_GREEK_ACCENTS = {"\u0301": r"\acute", "\u0308": r"\ddot"}
# The letters that LaTeX sets in its T1 encoding.
_LATIN = re.compile(r"[\n -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žȘ-ț„‚‹›€•†‡‰™]")


def clean(text: str) -> str:
    """The user's text on one line, with accents composed and no control characters."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(letter for letter in spaced if unicodedata.category(letter) not in ("Cc", "Cs", "Co"))


def latex_text(text: str) -> str:
    """Text with LaTeX's special characters escaped. `for_pdflatex` then sees to what is not ASCII."""
    # A name with no spaces may still have to break.
    parts = re.split(r"(?<=\S{12}[_/.-])(?=\S{8})", text) if len(text) > 30 else [text]
    spelt = r"\allowbreak{}".join(map(escaped, parts))
    unjoined = re.sub(r"(?<=([-,']))(?=\1)", "{}", spelt)  # TeX would make a dash or a quote of the pair
    return unjoined.replace("`", r"\textasciigrave{}")


def for_pdflatex(latex: str) -> str:
    """LaTeX with its Greek, signs and typographic punctuation spelt as commands."""
    return re.sub(r"[^\0-~]", lambda found: _spelt(found[0]), latex)


def _spelt(letter: str) -> str:
    if letter in _PUNCTUATION:
        return _PUNCTUATION[letter]
    base, *accents = [letter] if letter in _AS_MATHS else list(unicodedata.normalize("NFD", letter))
    if base not in _AS_MATHS or not all(accent in _GREEK_ACCENTS for accent in accents):
        return letter
    maths = _AS_MATHS[base]
    for accent in accents:
        maths = f"{_GREEK_ACCENTS[accent]}{{{maths}}}"
    return rf"\ensuremath{{{maths}}}"


def beyond_pdflatex(latex: str) -> str:
    """The characters of `for_pdflatex`'s result that only a Unicode engine can set."""
    return "".join(dict.fromkeys(_LATIN.sub("", latex.replace("\t", ""))))


def markdown_text(text: str) -> str:
    """Text in which no character is Markdown, HTML or the start of a formula."""
    entities = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\u00a0": " "}
    return re.sub(r"[\\`*_\[\]#$|~^@{}&<>\u00a0]", lambda found: entities.get(found[0], "\\" + found[0]), text)
