"""A progress bar for long eliminations."""

import sys
from collections.abc import Collection, Iterable
from typing import TypeVar

T = TypeVar("T")


def tracked(items: Collection[T], activity: str, least: int = 0) -> Iterable[T]:
    """The items, with a bar on standard error if that is a terminal and the loop lasts more than a second.

    A loop that is mostly short and often run sets `least`, to be spared the cost of a bar for fewer items.
    """
    if len(items) < least or sys.stderr is None or not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    # Steps differ too much in cost for an estimate of the time left to mean anything.
    layout = "{desc}: {bar} {n_fmt}/{total_fmt} [{elapsed}]"
    return tqdm(items, desc=activity, delay=1, leave=False, miniters=1, bar_format=layout)
