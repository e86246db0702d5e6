"""A tree of the author's names as LaTeX again."""

from symqueue.checker.parse.signs import LATEX
from symqueue.checker.parse.units import unit_latex
from symqueue.oracles.tree import TRUE, Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LEVELS = dict.fromkeys(("add", "neg", "list"), _SUM) | {"pow": _POWER}
_LEVELS |= dict.fromkeys(("mul", "div", "unit", "sum", "product", "integral", "derivative", "limit"), _PRODUCT)
_OPEN_ENDED = ("sum", "product", "derivative", "limit")
_AROUND = {"abs": ("|", "|"), "floor": ("\\lfloor ", "\\rfloor"), "ceil": ("\\lceil ", "\\rceil")}
_MOMENTS = {"mean": ("E[", "]"), "variance": ("\\operatorname{Var}(", ")"), "probability": ("P(", ")")}


def latex(node: Node, level: int = _SUM) -> str:
    if node.kind == "either" or (node.kind == "add" and len(node.args) == 1):
        return latex(node.args[0], level)
    text = _bare(node)
    if _LEVELS.get(node.kind, _ATOM) >= level:
        return text
    return f"\\left({text}\\right)" if "\\frac" in text or "\\sum" in text else f"({text})"


def _bare(node: Node) -> str:
    parts = node.args
    match node.kind:
        case "number":
            return node.text
        case "name":
            return _name(node)
        case "words":
            return f"\\text{{{node.text}}}" + "".join(f"({latex(part)})" for part in parts)
        case "call":
            return f"{latex(parts[0])}({', '.join(map(latex, parts[1:]))})"
        case "add":
            later = (
                f" - {latex(part.args[0], _PRODUCT)}" if part.kind == "neg" else f" + {latex(part, _PRODUCT)}"
                for part in parts[1:]
            )
            return latex(parts[0]) + "".join(later)
        case "neg":
            return "-" + latex(parts[0], _PRODUCT)
        case "mul":
            texts = [
                latex(part, _ATOM if part.kind in _OPEN_ENDED and part is not parts[-1] else _PRODUCT) for part in parts
            ]
            return texts[0] + "".join(
                (" \\cdot " if text[0].isdecimal() else " " * (text[0] != "(")) + text for text in texts[1:]
            )
        case "div":
            return f"\\frac{{{latex(parts[0])}}}{{{latex(parts[1])}}}"
        case "pow":
            return f"{latex(parts[0], _ATOM)}^{_script(latex(parts[1]))}"
        case "function":
            return _function(node.text, parts)
        case "sum" | "product":
            below = node.text if parts[1] == TRUE else f"{node.text}={latex(parts[1])}".lstrip("=")
            above = "" if parts[2] == TRUE else f"^{{{latex(parts[2])}}}"
            return f"\\{node.kind[:4].rstrip()}_{{{below}}}{above} {latex(parts[0], _PRODUCT)}"
        case "integral":
            return (
                f"\\int_{{{latex(parts[1])}}}^{{{latex(parts[2])}}} {latex(parts[0], _PRODUCT)}\\,d{_letter(node.text)}"
            )
        case "derivative":
            if node.text == "'" and parts[0].kind == "call":
                return f"{latex(parts[0].args[0])}'({latex(parts[1])})"
            return (
                f"\\frac{{d}}{{d{_letter(node.text)}}} {latex(parts[0], _PRODUCT)}"
                if node.text
                else f"{latex(parts[0], _ATOM)}'"
            )
        case "limit":
            return f"\\lim_{{{_letter(node.text)} \\to {latex(parts[1])}}} {latex(parts[0], _PRODUCT)}"
        case "at":
            return f"\\left[{latex(parts[0])}\\right]_{{{(_letter(node.text) + '=').lstrip('=')}{latex(parts[1])}}}"
        case "cases":
            rows = (
                f"{latex(value)} & {latex(condition)}" for value, condition in zip(parts[::2], parts[1::2], strict=True)
            )
            return "\\begin{cases} " + " \\\\ ".join(rows) + " \\end{cases}"
        case "relation":
            return f"{latex(parts[0])} {LATEX.get(node.text, node.text)} {latex(parts[1])}"
        case "and" | "or" | "list":
            return (" \\text{ or } " if node.kind == "or" else ", ").join(map(latex, parts))
        case "mean" | "variance" | "probability":
            return " \\mid ".join(map(latex, parts)).join(_MOMENTS[node.kind])
        case "unit":
            return latex(parts[0], _PRODUCT) + unit_latex(node.text)
    return {"infinity": "\\infty", "true": "\\text{otherwise}"}.get(node.kind, node.written or node.text or "\\dots")


def _letter(text: str) -> str:
    return f"\\{text}" if len(text) > 1 else text


def _script(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


def _name(node: Node) -> str:
    stem, mark, below = node.written.partition("_{") if node.written else (_letter(node.text), "", "")
    if not node.label or (node.written and not mark):
        return stem
    is_index = not node.label.isalpha() or len(node.label) == 1
    if is_index and node.args:
        return (
            f"{stem}_{_script(','.join(latex(index).replace(' + ', '+').replace(' - ', '-') for index in node.args))}"
        )
    return f"{stem}_{{{below}" if mark else f"{stem}_{{\\mathrm{{{node.label}}}}}"


def _function(which: str, parts: tuple[Node, ...]) -> str:
    if which == "factorial":
        return latex(parts[0], _ATOM) + "!"
    if which == "binomial":
        return f"\\binom{{{latex(parts[0])}}}{{{latex(parts[1])}}}"
    inner = ", ".join(map(latex, parts))
    return inner.join(_AROUND.get(which, (f"\\{'ln' if which == 'log' else which}(", ")")))
