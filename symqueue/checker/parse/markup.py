"""The markup within Markdown's lines: code, links, labels, roles and HTML."""

import html
import re
from collections import defaultdict

from symqueue.checker.parse.tokens import COMPUTED, HEADING, PARAGRAPH, UNSEEN, blank, directive

_ATTRIBUTE = r"""\s+[A-Za-z_:][\w:.-]*+(?:\s*=\s*(?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>$]++))?"""
_BLOCK_TAGS = "p|div|li|ul|ol|tr|td|th|table|thead|tbody|blockquote|details|summary|center|section|article|hr|figure"
_OTHER_TAGS = "a|b|i|u|em|strong|span|font|br|img|small|mark|nav|header|footer|main|body|html|head|meta|link|figcaption"
_INLINE = re.compile(
    r"(?P<comment><!--.*?(?:-->|\Z))"
    r"|(?P<element><(?P<hidden>script|style|svg|pre|code|title)\b(?:(?!</?(?P=hidden)\b).)*+</(?P=hidden)>)"
    r"|(?P<ticked>\$`(?!r )[^`$]++`\$)"
    r"|(?P<role>\{math\}`[^`]++`)"
    r"|(?P<computed>`(?:r|\{(?:r|python|julia)\}) [^`]++`|\{(?:eval|glue[:\w]*)\}`[^`]++`)"
    r"|(?P<code>(?:\{[\w:-]{1,20}\})?(?<!`)(?P<ticks>`{1,3})[^`\n]{1,500}+(?P=ticks))"
    r"|(?P<include>\{\{< *include +(?P<file>[^\s>]++) *>\}\})"
    r"|(?P<link>(?<=\])\((?:https?:|data:|attachment:|#|[\w./%-]{0,300}\.[A-Za-z]{2,5}\b)[^()\s]{0,500}\))"
    r"|(?P<label>\(\\#[\w:-]++\)|\\@ref\([\w:-]++\)|^\([\w:-]++\)=[ \t]*$)"
    r"|(?P<attributes>(?:(?<=\$\$)|(?<= ))\{(?:[#.][A-Za-z][^{}\n]{0,200}|-)\}[ \t]*$)"
    rf"|(?P<tag></?(?P<name>h[1-6]|su[bp]|{_BLOCK_TAGS}|{_OTHER_TAGS})(?:{_ATTRIBUTE})*+\s*/?>)"
    r"|(?P<entity>&(?:[A-Za-z]{2,8}\d{0,2}|#\d{2,5}|#x[\da-f]{2,4});)",
    re.DOTALL | re.MULTILINE | re.IGNORECASE,
)
_DOUBLED = re.compile(r"\\\\\((?:(?!\\\\[()]).)*+\\\\\)|\\\\\[(?:(?!\\\\[\[\]]).)*+\\\\\]", re.DOTALL)


class Draft:
    """A text that is overwritten in place, and the marks that stand before its characters."""

    def __init__(self, text: str) -> None:
        self.original = text
        self.lines = [found.span() for found in re.finditer("(?m)^.*$", text)]
        self.marks: defaultdict[int, list[str]] = defaultdict(list)
        self._characters = list(text)

    def text(self, start: int = 0, end: int | None = None) -> str:
        return "".join(self._characters[start:end])

    def write(self, start: int, end: int, text: str) -> None:
        """Put the text there, padded with spaces to the same length."""
        self._characters[start:end] = text.ljust(end - start)[: end - start]

    def erase(self, start: int, end: int) -> None:
        self.write(start, end, blank(self.text(start, end)))

    def mark(self, at: int, *texts: str) -> None:
        self.marks[at] += texts


def blanked(found: re.Match[str]) -> str:
    return blank(found[0])


def clear_inline(draft: Draft) -> None:
    """Leave only words and mathematics in the lines, with dollars or LaTeX's brackets around the mathematics."""
    for found in _INLINE.finditer(draft.text()):
        if not draft.text(found.start(), found.start() + 1).isspace():
            _clear(draft, found)
    # mdBook and Jekyll take one backslash of two for themselves.
    for found in _DOUBLED.finditer(draft.text()):
        halved = re.sub(
            r"\\\\\\\\|\\\\(?!\s)|\\(?=\*)", lambda run: run[0][: len(run[0]) // 2].rjust(len(run[0])), found[0]
        )
        draft.write(*found.span(), halved)


def _clear(draft: Draft, found: re.Match[str]) -> None:
    start, end = found.span()
    text = found[0]
    if found["attributes"] and _is_div(found):
        return
    draft.erase(start, end)
    match found.lastgroup:
        case "comment":
            for at in range(start, end):
                draft.marks.pop(at, None)
            if said := directive(text):
                draft.mark(start, said)
        case "ticked":
            draft.write(start, end, f"\\({text[2:-2]}\\)")
        case "role":
            draft.write(start, end, "\\(".ljust(len("{math}`")) + text[len("{math}`") : -1])
            draft.mark(end - 1, "\\)")
        case "computed":
            draft.write(start, start + 1, UNSEEN)
            draft.mark(start, COMPUTED)
        case "label" | "code":
            draft.write(start, start + 1, UNSEEN)
        case "include":
            draft.mark(start, "\\input", "{", found["file"], "}")
        case "entity":
            draft.write(start, end, re.sub(r"[\s\0-\x1f]", " ", html.unescape(text)))
        case "tag":
            _tag(draft, found["name"].lower(), start, end, text.startswith("</"))


def _is_div(found: re.Match[str]) -> bool:
    """Whether the attributes are those of a `:::` line, which give the block its name."""
    return found.string[max(0, found.start() - 8) : found.start()].rstrip(" ").endswith(":::")


def _tag(draft: Draft, name: str, start: int, end: int, closes: bool) -> None:
    if name in ("sub", "sup"):
        draft.write(start, end, "}".rjust(end - start) if closes else "_{" if name == "sub" else "^{")
        return
    draft.write(start, start + 1, UNSEEN)
    if re.fullmatch("h[1-6]", name):
        draft.mark(start, *(["}"] if closes else [HEADING + name[1], "{"]))
    elif re.fullmatch(_BLOCK_TAGS, name):
        draft.mark(start, PARAGRAPH)
