"""Short ways to see what is read, before anything is judged."""

from symqueue.checker.parse.documents import read_document, read_file
from symqueue.checker.parse.formulas import read_formulas
from symqueue.checker.parse.printing import latex


def saved(folder, name, text):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def parsed(path, root=None):
    return read_document(read_file(path), str(path), path, root)


def formulas(path, root=None):
    notes = parsed(path, root)
    return list(read_formulas(notes.passages, notes.decimal_comma).values())


def shown(chain):
    """The chain as LaTeX, with ? for a side that was not read."""
    first, *others = (latex(side.tree) if side.tree else "?" for side in chain.sides)
    text = first + "".join(f" {sign.text} {side}" for sign, side in zip(chain.signs, others, strict=True))
    return f"for {text}" if chain.lead == "for" else text


def claims(path, root=None):
    """One line for each formula."""
    return ["; ".join(shown(chain) for chain in one.chains if chain.signs) for one in formulas(path, root)]


def outline(path):
    """The passages that give a document its shape."""
    passages = parsed(path).passages
    shaping = (one for one in passages if one.kind in ("heading", "begin", "end", "paragraph"))
    return [f"{one.kind}{one.level or ''} {one.text}".strip() for one in shaping if one.level or one.text]
