"""The fenced blocks of Markdown: code, mathematics, MyST's directives, Quarto's raw blocks and pandoc's divs."""

import re

from markdown_it import MarkdownIt

from symqueue import limits
from symqueue.checker.parse.markup import Draft
from symqueue.checker.parse.plain import are_formulas
from symqueue.checker.parse.tokens import FENCED, PARAGRAPH

# Indented text and HTML blocks hold mathematics too often to be passed over.
BLOCKS = MarkdownIt("commonmark", {"maxNesting": limits.NESTING}).enable("table")
BLOCKS.disable(["inline", "code", "html_block", "reference"])
_DEEPEST_FENCE = 6

_FENCE_INFO = re.compile(r"\s*(?P<brace>\{?)\s*\.?(?P<name>[\w:=-]*)[^}]*?(?:\}\s*(?P<title>.*)|$)")
_PROSE_DIRECTIVE = re.compile(
    r"prf:\w+|(exercise|solution)(-start|-end)?|example|theorem|lemma|corollary|proposition|definition|proof|remark"
    r"|note|admonition|tip|hint|warning|important|attention|caution|seealso|dropdown|toggle|margin|sidebar|topic|card"
    r"|table|figure|tab-set|tab-item|div|only|block2?"
)
_OPTION = re.compile(r"[ \t>]*:[\w-]+:(?:\s|$)")
_DIV = re.compile(r"[ \t]*:{3,}(.*)")
_DIV_NAME = re.compile(r"#(exr|exm|sol|thm|lem|def)-|(?<![#\w-])(?:prf:)?([A-Za-z][\w-]*)")
_QUARTO = {"exr": "exercise", "exm": "example", "sol": "solution", "thm": "theorem", "lem": "lemma"}
_QUARTO |= {"def": "definition"}


def mark_fences(draft: Draft, first: int, last: int, depth: int = 0) -> None:
    """Deal with the fences in a range of lines, and with those inside a fence that holds text."""
    if first >= last or depth > _DEEPEST_FENCE:
        return
    text = draft.text(draft.lines[first][0], draft.lines[last - 1][1])
    for block in BLOCKS.parse(text + "\n") if "```" in text or "~~~" in text else ():
        if block.type != "fence" or not block.map:
            continue
        top, bottom = (first + row for row in block.map)
        start, end = draft.lines[top]
        start += draft.text(start, end).index(block.markup)
        is_closed = block.content.count("\n") < bottom - top - 1
        draft.erase(start, end)
        if is_closed:
            draft.erase(*draft.lines[bottom - 1])
        # A fence that was left open must not hide the rest of the notes.
        if not is_closed or _open_fence(draft, block.info, start, range(top + 1, bottom - 1)):
            mark_fences(draft, top + 1, bottom - is_closed, depth + 1)


def _open_fence(draft: Draft, info: str, start: int, rows: range) -> bool:
    """Mark what the fence at `start` is, and erase it if it is code. Returns whether its rows are Markdown."""
    found = _FENCE_INFO.match(info)
    name, title = (found["name"].lower(), found["title"] or "") if found else ("", "")
    is_directive = bool(found and found["brace"])
    lines, end = draft.lines[rows.start : rows.stop], draft.lines[rows.stop][0]
    opener_start, opener_end = draft.lines[rows.start - 1]
    if name == "math":
        _erase_options(draft, rows.start)
        draft.write(start, opener_end, "$$" + title.rjust(opener_end - start - 2))
        draft.write(end, end + 2, "$$")
    elif is_directive and name == "include":
        draft.mark(start, "\\input", "{", title.strip() or " ", "}")
    elif is_directive and _PROSE_DIRECTIVE.fullmatch(name):
        _erase_options(draft, rows.start)
        if not name.endswith("-end"):
            draft.mark(start, *_environment("\\begin", name))
        if not name.endswith("-start"):
            draft.mark(end, *_environment("\\end", name))
        if title and not name.startswith(("solution", "figure", "only")):  # theirs is a label
            draft.write(opener_end - len(title), opener_end, title)
        return True
    elif name not in ("=latex", "=tex", "=html"):
        texts = [draft.text(*line) for line in lines]
        if ">" in draft.text(opener_start, start):
            texts = [text.replace(">", " ", 1) for text in texts]
        is_read = name in ("", "text", "txt", "plain", "plaintext") and are_formulas(texts)
        for line, text in zip(lines, texts, strict=True):
            draft.erase(*line)
            if is_read and text.strip():
                draft.mark(line[0], FENCED + text)
    return False


def _erase_options(draft: Draft, row: int) -> None:
    while row < len(draft.lines) and _OPTION.match(draft.text(*draft.lines[row])):
        draft.erase(*draft.lines[row])
        row += 1


def _environment(command: str, name: str) -> list[str]:
    name = name.removeprefix("prf:").removesuffix("-start").removesuffix("-end")
    return [command, "{", name, "}", PARAGRAPH]


def mark_divs(draft: Draft) -> None:
    """Mark the blocks between `:::` lines, which pandoc and MyST have and CommonMark has not."""
    names: list[str] = []
    for row, (start, end) in enumerate(draft.lines):
        if not (div := _DIV.fullmatch(draft.text(start, end))):
            continue
        draft.erase(start, end)
        if div[1].strip(": \t"):
            found = _DIV_NAME.search(div[1])
            name = (_QUARTO.get(found[1]) or found[2].lower()) if found else "div"
            _erase_options(draft, row + 1)
            names.append(name)
            command = "\\end" if name.endswith("-end") else "\\begin"
        elif names and not (name := names.pop()).endswith(("-start", "-end")):
            command = "\\end"
        else:
            continue
        if name == "math":
            draft.write(start, start + 2, "$$")
        else:
            draft.mark(start, *_environment(command, name))
