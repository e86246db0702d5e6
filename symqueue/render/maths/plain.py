"""A LaTeX formula as one line of Unicode, with the brackets that the missing fraction bars make necessary."""

import re

from symqueue.notation.letters import GREEK
from symqueue.render.maths.tree import (
    BINOMIALS,
    FRACTIONS,
    LARGE,
    OPERATORS,
    RELATIONS,
    MathNode,
    Row,
    is_derivative,
    joined,
    parse,
)

_NAMES = """
    sum Σ prod Π int ∫ infty ∞ le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ to → in ∈ mid | pm ± times × cdot ·
    cdots ⋯ ldots … dots … vdots ⋮ ddots ⋱ partial ∂ varepsilon ε varphi φ lvert | rvert | lfloor ⌊ rfloor ⌋
    lceil ⌈ rceil ⌉ wedge ∧ vee ∨ land ∧ lor ∨ neg ¬ sim ~ equiv ≡ Rightarrow ⇒ rightarrow → prime ′ top T ell ℓ
"""
_SIGNS = dict(re.findall(r"(\S+) (\S+)", _NAMES)) | GREEK
_SIGNS |= dict.fromkeys([",", ";", ":", " ", "quad", "qquad"], " ")
_SIGNS |= dict.fromkeys(["!", "displaystyle", "textstyle", "limits", "nolimits"], "")
_FUNCTIONS = (r"\ln", r"\log", r"\exp", r"\min", r"\max")
_RAISED = dict(zip("0123456789+−nijkcmst", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱʲᵏᶜᵐˢᵗ", strict=True))
_LOWERED = dict(zip("0123456789+−nijkm", "₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖₘ", strict=True))
_TEXT_COMMANDS = {"backslash": "\\", "asciitilde": "~", "asciicircum": "^", "less": "<", "greater": ">", "bar": "|"}
_TEXT_COMMANDS |= {"asciigrave": "`"}


def plain(latex: str) -> str:
    """The formula in Unicode."""
    return _row(parse(latex))


def unescaped(text: str) -> str:
    r"""The characters that the content of a \text stands for."""
    return re.sub(
        r"\\text([a-z]+)(?:\{\}| )?|\\([^A-Za-z])|[{}]",
        lambda found: _TEXT_COMMANDS.get(found[1], found[0]) if found[1] else found[2] or "",
        text,
    )


def _row(row: Row) -> str:
    shown = [(node, text) for node in row if (text := _node(node))]
    solid = [place for place, (_, text) in enumerate(shown) if text.strip()]
    words = [text for _, text in shown]
    for order, place in enumerate(solid):
        node, text = shown[place]
        before = shown[solid[order - 1]][0] if order else None
        after = shown[solid[order + 1]][0] if order + 1 < len(solid) else None
        infix = node.name in OPERATORS and before is not None and not _is_sign(before)
        if infix or node.name in RELATIONS or is_derivative(node):
            words[place] = f" {text} "
        elif node.name in FRACTIONS and (_multiplies(after) or _multiplies(before)):
            words[place] = f" ({text})" + " " * _multiplies(after)
        elif node.name in (",", ";") or (_trails(node, text) and _multiplies(after) and not _is_call(node, after)):
            words[place] = f"{text} "
        if _multiplies(before) and (_leads(node) or node.name in BINOMIALS):
            words[place] = f" {words[place]}"
    return re.sub(" +", " ", "".join(words)).strip()


def _is_sign(node: MathNode) -> bool:
    return node.kind == "atom" and (node.name in RELATIONS or node.name in ("+", "-", r"\pm", ",", ";", "."))


def _multiplies(node: MathNode | None) -> bool:
    return node is not None and not _is_sign(node)


def _leads(node: MathNode) -> bool:
    """Whether it is a sum or a function, which acts on what follows."""
    base = node.rows[0][0] if node.kind == "scripts" and node.rows[0] else node
    return base.name in LARGE or base.name in _FUNCTIONS


def _trails(node: MathNode, text: str) -> bool:
    """Whether the next factor would seem to belong to it."""
    return _leads(node) or node.name in ("!", *BINOMIALS) or (node.kind == "scripts" and bool(re.search("[_^]", text)))


def _is_call(node: MathNode, after: MathNode | None) -> bool:
    named = node.name in _FUNCTIONS or (node.kind == "scripts" and not node.rows[2] and not _leads(node))
    return named and after is not None and after.kind == "fence" and len(after.rows[0]) == 1


def _node(node: MathNode) -> str:
    match node.kind:
        case "atom":
            return _SIGNS.get(node.name[1:], node.name[1:]) if node.name[:1] == "\\" else node.name.replace("-", "−")
        case "text":
            return (
                re.sub(r"\$(.*?)\$", lambda maths: plain(maths[1]), node.name[1:-1])
                if _has_maths(node)
                else unescaped(node.name)
            )
        case "scripts":
            return _scripts(*node.rows)
        case "fence":
            opener, closer = (
                "" if name == "." else _node(MathNode("atom", name, (), "")) for name in node.name.split(" ")
            )
            return opener + _row(node.rows[0]) + closer
        case "grid":
            lines = ("  ".join(_row(cell.rows[0]) for cell in line) for line in node.rows)
            return ("{%s}" if node.name == "cases" else "[%s]") % "; ".join(line.rstrip(",") for line in lines)
        case "call" if is_derivative(node):
            return "/".join(map(_row, node.rows))
        case "call" if node.name in FRACTIONS:
            top, bottom = node.rows
            loose = any(_is_sign(part) or _leads(part) or part.name in FRACTIONS for part in top if part.name != ".")
            return f"{f'({_row(top)})' if loose else _row(top)}/{_unit(bottom)}"
        case "call" if node.name in BINOMIALS:
            return f"binom({_row(node.rows[0])}, {_row(node.rows[1])})"
        case "call" if node.name == r"\sqrt":
            return f"√{_unit(node.rows[0])}"
        case "call" if node.name in (r"\bar", r"\overline", r"\hat", r"\tilde"):
            return _row(node.rows[0]) + {r"\hat": "\u0302", r"\tilde": "\u0303"}.get(node.name, "\u0304")
    return _row(node.rows[-1])


def _has_maths(node: MathNode) -> bool:
    return bool(re.search(r"(?<!\\)\$", node.name))


def _unit(row: Row) -> str:
    """The row, in brackets unless it is one thing."""
    core = row[:-1] if row[1:] and row[-1].name == "!" else row
    single = (len(core) == 1 and core[0].name not in FRACTIONS) or re.fullmatch(r"[\d.]+", joined(core))
    return _row(row) if single else f"({_row(row)})"


def _scripts(base: Row, low: Row, high: Row) -> str:
    if base and base[0].name in LARGE:
        bounds = "..".join(_row(row).replace(" ", "") for row in (low, high) if row)
        return f"{_row(base)}[{bounds}]"
    text = f"({_row(base)})" if base and base[0].name in FRACTIONS else _row(base)
    return text + _script(low, "_", _LOWERED) + _script(high, "^", _RAISED)


def _script(row: Row, mark: str, small: dict[str, str]) -> str:
    text = _row(row) if any(node.kind == "text" for node in row) else _row(row).replace(" ", "")
    if all(letter in small for letter in text):
        return "".join(small[letter] for letter in text)
    single = len(text) == 1 or (mark == "_" and text.isalnum()) or (len(row) == 1 and row[0].kind == "fence")
    return mark + (text if single else f"({text})")
