"""The checker's wording: of its verdicts, from templates/check/words.toml, and of its report, from report.toml."""

import tomllib
from functools import cache

from symqueue.render.shipped import SHIPPED


@cache
def tables() -> dict[str, dict[str, str | list[str]]]:
    texts = ((SHIPPED / "check" / name).read_text("utf-8") for name in ("words.toml", "report.toml"))
    return tomllib.loads("\n".join(texts))  # as one document, so that no two tables can have one name


def phrase(table: str, key: str, /, **facts: object) -> str:
    """The phrase with its facts filled in. Where it has two forms, the fact `count` chooses."""
    text = tables()[table][key]
    if isinstance(text, list):
        text = text[0] if facts["count"] == 1 else text[1]
    return text.format(**facts)
