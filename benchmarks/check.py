"""`symqueue check` on generated notes: one lecture, ten lectures in one file, and a folder of submissions.

usage: python benchmarks/check.py [NOTES ...]    Further files are timed too, against the target for one lecture.
"""

import sys
import tempfile
from pathlib import Path

from harness import SYMQUEUE, print_header, report, run_once

import symqueue

SUBMISSIONS = 300
WRONG = (0, 1)


def lecture(number: int) -> str:
    """A derivation with its worked example. Each has other numbers, so that no verdict is found in a cache."""
    values = {"lambda": number + 1, "mu": number + 3}
    text = symqueue.derive(f"M/M/1/{number + 12}", values, method="kolmogorov").render("markdown")
    return f"{text}\n$$L = L_q + \\frac{{\\lambda}}{{\\mu}}$$\n"


def main() -> None:
    lectures = [lecture(number) for number in range(10)]
    print_header()
    for path in sys.argv[1:]:
        report(f"check {Path(path).name}", ["check", path], 8, statuses=WRONG)
    with tempfile.TemporaryDirectory() as scratch:
        one, ten, folder = Path(scratch, "one.md"), Path(scratch, "ten.md"), Path(scratch, "class")
        one.write_text(lectures[0], encoding="utf-8")
        ten.write_text("".join(lectures), encoding="utf-8")
        claims = [len(symqueue.check(path).claims) for path in (one, ten)]
        small = report(f"check, {claims[0]} claims", ["check", str(one)], 8, statuses=WRONG)
        large = report(f"check, {claims[1]} claims", ["check", str(ten)], 8 * 12, runs=2, statuses=WRONG)
        print(f"\nTen times the claims take {large.seconds / small.seconds:.1f} times as long (target: 12).")
        folder.mkdir()
        for number in range(SUBMISSIONS):
            text = f"# M/M/1\n$\\lambda = {number + 1}$, $\\mu = {number + 4}$\n"
            text += f"$$L = \\frac{{\\rho}}{{1-\\rho}} = {number}$$\n"
            text += "$$L_q = \\sum_{n=1}^\\infty (n-1) p_n = L - \\rho = \\lambda W_q = \\rho^2/(1-\\rho)$$\n"
            (folder / f"{number}.md").write_text(text, encoding="utf-8")
        alone, together = (run_once([*SYMQUEUE, "check", str(folder), *jobs], WRONG) for jobs in (["--jobs", "1"], []))
        print(f"{SUBMISSIONS} submissions: {alone.seconds:.1f} s on one core, {together.seconds:.1f} s on all.")


if __name__ == "__main__":
    main()
