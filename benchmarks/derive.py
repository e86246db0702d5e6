"""Derivations and numbers for queues. Run it from the top of the checkout: python benchmarks/derive.py"""

import compileall
import tempfile
from pathlib import Path

from harness import print_header, report

DERIVATIONS = [
    "birth-death",
    "M/M/1",
    "M/M/c",
    "M/M/1/K",
    "M/M/c/K",
    "M/M/c/c",
    "M/M/inf",
    "M/M/c/N/N",
    "M/M/c/K/N",
    "M/M/c+M",
    "M/G/1",
    "M/M/c/K lambda=40 mu=30 c=3 K=7",
    "M/M/c/K --method kolmogorov --detail full",
    "M/M/c -m F_W",
    "M/M/c/c -m T_k",
]
TWO_SPEEDS = 'birth = "lambda"\ndeath = [{ when = "n < T", rate = "mu" }, { rate = "nu" }]\n'


def main() -> None:
    compileall.compile_dir(Path(__file__).parent.parent / "symqueue", quiet=1)  # as an install does
    print_header()
    report("`--help`", ["--help"], 0.4)
    with tempfile.TemporaryDirectory() as folder:
        output, model = Path(folder, "out.tex"), Path(folder, "two-speeds.toml")
        model.write_text(TWO_SPEEDS)
        for words in DERIVATIONS:
            report(f"`derive {words}`", ["derive", *words.split(), "-o", str(output)], 3)
        report("`derive` a server with two speeds", ["derive", str(model), "-o", str(output)], 3)
    servers = "solve M/M/c lambda=99000 mu=1 c=100000"
    report(f"`{servers}`", servers.split(), 3)


if __name__ == "__main__":
    main()
