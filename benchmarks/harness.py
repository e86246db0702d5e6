"""Whole-process time and memory, as multiples of `python -c "import sympy"` in the same run."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass

BASELINE = (sys.executable, "-c", "import sympy")
SYMQUEUE = (sys.executable, "-m", "symqueue")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def run_once(command: Sequence[str], statuses: Sequence[int] = (0,)) -> Cost:
    """The wall time and peak memory of one process."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            errors.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{errors.read().decode()}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def report(label: str, arguments: Sequence[str], target: float, runs: int = 5, statuses: Sequence[int] = (0,)) -> Cost:
    """Print a table row for a symqueue command: its best run over the best of the baseline runs between them."""
    pairs = [(run_once(BASELINE), run_once([*SYMQUEUE, *arguments], statuses)) for _ in range(runs)]
    baseline = min(pair[0].seconds for pair in pairs)
    cost = Cost(min(pair[1].seconds for pair in pairs), max(pair[1].megabytes for pair in pairs))
    print(f"| {label} | {cost.seconds / baseline:.2f} | {target:g} | {cost.megabytes:.0f} |", flush=True)
    return cost


def print_header() -> None:
    print("| Command | Times `import sympy` | Target | Peak MB |\n|---|---|---|---|")
