"""The wording of verdicts, from templates/check/words.toml."""

import tomllib
from functools import cache

from symqueue.render.shipped import SHIPPED


@cache
def _tables() -> dict[str, dict[str, str]]:
    return tomllib.loads((SHIPPED / "check" / "words.toml").read_text("utf-8"))


def say(table: str, key: str, /, **facts: object) -> str:
    return _tables()[table][key].format(**facts)
