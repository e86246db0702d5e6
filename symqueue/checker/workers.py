"""Sharing work among processes."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

# Unlike the standard pool, loky's neither forks nor runs the caller's script again, so that needs no main guard.
import loky

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_ON_WINDOWS = 60  # a process there can wait on only so many others


def worker_count(jobs: int | None) -> int:
    """The processes to start when that many are asked for; for None, one for each core."""
    wanted = jobs or loky.cpu_count()
    return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


def in_processes(work: Callable[[_Item], _Result], items: Sequence[_Item], workers: int) -> Iterator[_Result | None]:
    """The result for each item, in order; None for an item that kills its process."""
    done, alone = 0, False
    while done < len(items):
        # When a process dies, the first unfinished item is tried alone, to learn whether it was the cause.
        part = items[done : done + 1] if alone else items[done:]
        pool = loky.ProcessPoolExecutor(min(workers, len(part)))
        try:
            # `map` cancels its futures when it is left early, and loky then fails to end them.
            for future in [pool.submit(work, item) for item in part]:
                yield future.result()
                done += 1
            alone = False
        except BrokenProcessPool:
            if alone:
                done += 1
                yield None
            alone = not alone
        finally:
            pool.shutdown(kill_workers=done < len(items))
