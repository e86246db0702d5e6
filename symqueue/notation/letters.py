"""Letters and signs as people paste them, and their plain spellings."""

import re
import unicodedata
from collections.abc import Iterable

_NAMES = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_NAMES += " phi chi psi omega"
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip(f"{_NAMES} {_CAPITALS}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))

_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "⁄": "/", "∕": "/"}
_SIGNS |= {"≤": "<=", "≥": ">=", "⩽": "<=", "⩾": ">=", "≠": "!=", "∞": "inf", "…": ".."}
_SPELT = str.maketrans(_SIGNS | {letter: name for name, letter in GREEK.items()})


def plain(text: str) -> str:
    """The text with λ, ², ₁, −, ≤ and their like spelt in ASCII."""
    if text.isascii():
        return text
    text = re.sub("[⁰¹²³⁴-⁹⁻ⁿ]+", lambda raised: f"^({raised[0]})", text)
    text = re.sub("_?([₀-₉]+)", r"_\1", text)
    text = unicodedata.normalize("NFKC", text.replace("…", ".."))
    # A Greek letter is a whole name, so one that touches another name is a product: nμ, λμ.
    text = re.sub(r"(?<=[^\W_])(?=[α-ωΓ-Ω])|(?<=[α-ωΓ-Ω])(?=[^\W\d_])", "*", text)
    return text.translate(_SPELT)


def free_letter(choices: str, taken: Iterable[str]) -> str:
    """The first of the space-separated names that is not taken."""
    used = set(taken)
    names = choices.split()
    numbered = (f"{names[0]}_{number}" for number in range(1, len(used) + 2))
    return next(name for name in (*names, *numbered) if name not in used)
