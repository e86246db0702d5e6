"""Letters and signs as people paste them, and their plain spellings."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby

_NAMES = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_NAMES += " phi chi psi omega"
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip(f"{_NAMES} {_CAPITALS}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))

_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "⁄": "/", "∕": "/"}
_SIGNS |= {"≤": "<=", "≥": ">=", "⩽": "<=", "⩾": ">=", "≠": "!=", "∞": "inf", "…": ".."}
_SPELT = str.maketrans(_SIGNS | {letter: name for name, letter in GREEK.items()})
_MIXED_NUMBER = re.compile(r"(?:(?<![\w.,])([0-9]+) ?)?⟨([0-9]+)⁄([0-9]+)⟩")
_TYPED_FRACTION = re.compile("([⁰¹²³⁴-⁹]+)[⁄/]([₀-₉]+)|(?<=[0-9] )([0-9]+)⁄([0-9]+)")


def plain(text: str) -> str:
    """The text with λ, ², ₁, ½, −, ≤ and their like spelt in ASCII. A sign with no such spelling stays as it is."""
    if text.isascii():
        return text
    text = _TYPED_FRACTION.sub(_marked_fraction, unicodedata.normalize("NFC", text.replace("…", "..")))
    text = "".join(_spelt_run(kind, "".join(run)) for kind, run in groupby(text, _kind)).replace("__", "_")
    text = _MIXED_NUMBER.sub(_bracketed_fraction, text)
    # A Greek letter is a whole name, so one that touches another name is a factor: nμ, λμ.
    text = re.sub(r"(?<=[^\W_])(?=[α-ωΓ-Ω])|(?<=[α-ωΓ-Ω])(?=[^\W\d_])", " ", text)
    return text.translate(_SPELT)


def _kind(char: str) -> str:
    """How Unicode says that the character differs from a plain one: <super>, <sub>, <fraction>, <font> and so on."""
    return unicodedata.decomposition(char).partition(" ")[0]


def _spelt_run(kind: str, run: str) -> str:
    """Normalising alone would turn 2² into 22, 1½ into 11/2 and 1② into 12."""
    normal = unicodedata.normalize("NFKC", run)
    if kind == "<super>":
        return f"^({normal})"
    if kind == "<sub>":
        return f"_{normal}"
    if kind == "<fraction>":
        return "".join(f"⟨{unicodedata.normalize('NFKC', char)}⟩" for char in run)
    return normal if run.isdecimal() or not run.isnumeric() else run


def _marked_fraction(found: re.Match[str]) -> str:
    above, below = (unicodedata.normalize("NFKC", part) for part in found.groups() if part)
    return f"⟨{above}⁄{below}⟩"


def _bracketed_fraction(found: re.Match[str]) -> str:
    whole, above, below = found.groups()
    return f"({whole}+{above}/{below})" if whole else f"({above}/{below})"


def free_letter(choices: str, taken: Iterable[str]) -> str:
    """The first of the space-separated names that is not taken."""
    used = set(taken)
    names = choices.split()
    numbered = (f"{names[0]}_{number}" for number in range(1, len(used) + 2))
    return next(name for name in (*names, *numbered) if name not in used)
