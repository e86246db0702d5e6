"""A LaTeX formula as the MathML that browsers implement, which is less than latex2mathml writes."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from symqueue.render.maths.plain import plain, unescaped
from symqueue.render.maths.tree import TEXT_CALL

_MARK = "\ue002"
_DESCENDING = frozenset("fgjpqyQβγζημξρφϕχψ")
_SCRIPTED = {"msub": "munder", "msup": "mover", "msubsup": "munderover", "munder": "munder", "munderover": "munderover"}


@lru_cache(maxsize=4096)
def mathml(latex: str, display: bool = False) -> str:
    """The math element of a formula. One that cannot be converted is shown as plain text."""
    if not latex:
        return ""
    texts: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        texts.append(unescaped(found[2]))
        return rf"\text{{{_MARK}{len(texts) - 1}}}"

    source = re.sub(r"(?<=\\\\)\[[\d.]+e[mx]\]", "", TEXT_CALL.sub(set_aside, latex))
    source = source.replace("{aligned}", "{split}")
    try:
        root = convert_to_element(source, display="block" if display else "inline")
    except Exception:  # its errors have no common class
        return f"<code>{html.escape(plain(latex))}</code>"
    root.attrib = {"displaystyle": "true"} if display else {}
    for element in root.iter():
        _adapt(element, texts)
    for element in list(root.iter("msub")):
        _level_subscript(element)
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _level_subscript(element: Element) -> None:
    """A browser lowers a subscript by the depth of its letter, as TeX does not. So that depth is hidden."""
    if element[0].tag == "mi" and element[0].text in _DESCENDING:
        padded = Element("mpadded", depth="0")
        padded.append(element[0])
        element[0] = padded


def _adapt(element: Element, texts: list[str]) -> None:
    text = html.unescape(element.text or "")
    element.text = texts[int(text[1:])].replace(" ", "\u00a0") if text.startswith(_MARK) else text
    if element.tag == "menclose":
        element.tag, element.attrib = "mrow", {"class": "boxed"}
    elif element.tag == "mtable":
        element.attrib = {"displaystyle": "true"}
    elif element.tag == "mtd":
        element.attrib = {}
    elif element.tag == "mi" and re.fullmatch("[Α-Ω]", text):
        element.set("mathvariant", "normal")
    elif text in ("/", ".", ";") and element.tag != "mtext":
        element.tag, element.attrib = "mo", {"lspace": "0", "rspace": "0.17em" if text == ";" else "0"}
    if element.tag in _SCRIPTED:
        if html.unescape(element[0].text or "") in ("∑", "∏", "lim"):
            element.tag = _SCRIPTED[element.tag]
        # TeX puts no space round the signs in a script.
        for sign in (sign for script in element[1:] for sign in script.iter("mo")):
            sign.attrib |= {"lspace": "0", "rspace": "0"}
