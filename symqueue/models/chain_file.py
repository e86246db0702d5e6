"""A finite chain from the table of a model file."""

from typing import Any

from symqueue.errors import InputError
from symqueue.models.chain import Chain


def read_chain(table: dict[str, Any], name: str, source: str, place: str) -> Chain:
    """The chain that a table with `state`, `states` or `generator` describes."""
    raise InputError(f"{place}: finite chains cannot be read yet.")
