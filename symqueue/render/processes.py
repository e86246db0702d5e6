"""Running a program that starts others, so that none of them outlives a time limit."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path


def run(command: Sequence[str], folder: Path, environment: Mapping[str, str], seconds: float) -> tuple[int, str]:
    """The program's exit status and all that it printed.

    On `subprocess.TimeoutExpired` or Ctrl-C, the program and whatever it started are ended.
    """
    with subprocess.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as process:
        try:
            output, _ = process.communicate(timeout=seconds)
        except BaseException:
            _end_family(process)
            raise
    return process.returncode, output.decode(errors="replace")


def _end_family(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):  # they may have ended by themselves just now
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
