"""How letters and named quantities are written in LaTeX."""

import re
from collections.abc import Sequence

from symqueue.notation.letters import GREEK
from symqueue.notation.names import Notation

_SPECIALS = {char: f"\\{char}" for char in "&%$#_{}"}
_SPECIALS |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_SPECIALS |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


def escaped(text: str) -> str:
    """The user's text, as text."""
    return "".join(_SPECIALS.get(char, char) for char in text)


def script(text: str) -> str:
    """A subscript or superscript, braced unless it is one character."""
    return text if len(text) == 1 else f"{{{text}}}"


def letter(name: str) -> str:
    """A parameter: `mu`, `mu2`, `lambda_in`, `cost`."""
    if name == "Delta_t":
        return r"\Delta t"
    parts = re.fullmatch(r"([A-Za-z]+)(?:_?([0-9]+)|_([A-Za-z0-9]+))?", name)
    if not parts:
        return rf"\mathit{{{escaped(name)}}}"
    stem, below = _word(parts[1], "mathit"), parts[2] or parts[3]
    return f"{stem}_{script(_word(below, 'mathrm'))}" if below else stem


def _word(word: str, font: str) -> str:
    if word in GREEK:
        return f"\\{word}"
    return word if len(word) == 1 or word.isdigit() else rf"\{font}{{{word}}}"


def quantity_name(name: str, indices: Sequence[str], notation: Notation) -> str:
    """The quantity with its indices, which are LaTeX already."""
    joined = ",".join(indices)
    number, time = notation.letter("N X Y"), _time(notation)
    means = notation.number != "L" or "L" in notation.taken, time != "W"
    probability = letter(notation.letter(f"{notation.probability} p pi P"))
    match name:
        case "p":
            return f"{probability}_{script(joined)}" if indices else probability
        case "p_t":
            return f"{probability}_{script(indices[0])}({indices[1]})"
        case "L" | "L_q":
            return f"E[{number}{name[1:]}]" if means[0] else name
        case "W" | "W_q":
            return f"E[{time}{name[1:]}]" if means[1] else name
        case "F_W" | "F_Wq":
            return f"F_{script(time + '_q' * (name == 'F_Wq'))}({joined})"
        case "N" | "N_q":
            return number + name[1:] + (f"({joined})" if indices else "")
        case "Var_N":
            return rf"\operatorname{{Var}}({number})"
        case "utilization":
            return notation.letter("U u V")
        case "Pr" | "o":
            return f"{name[0]}({joined})"
        case "T_up" | "T_down":
            return f"T_{{{joined}}}"
        case "residual":
            return "E[S_r]"
        case "busy_period":
            return f"E[{notation.letter('B C Y')}]"
        case "percentile" | "percentile_q":
            return f"t_{{{'q,' * name.endswith('q')}{joined}}}"
        case "E":
            return f"E[{joined}]"
    spelt = letter(name)
    if not indices:
        return spelt
    return f"{spelt}({joined})" if "_" in spelt else f"{spelt}_{script(joined)}"


def _time(notation: Notation) -> str:
    """The letter of the time in the system."""
    return notation.letter(f"{notation.time.removeprefix('E[').removesuffix(']')} R T V")
