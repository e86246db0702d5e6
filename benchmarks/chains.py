"""How fast finite chains are solved: `python benchmarks/chains.py [peers] [process] [families]`.

docs/chains.md holds the figures. Every peer's answer is compared with ours, so both have done the same job.
"""

import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import harness
import sympy
from sympy.polys.matrices import DomainMatrix

from symqueue.families.chains.derivation.solver import ChainSolver
from symqueue.families.registry import load_model
from symqueue.notation.names import Notation

MODELS = Path(__file__).parent / "models"
FAMILIES = {
    "tandem": 11,
    "three-stations": 3,
    "priority": 12,
    "shortest-queue": 9,
    "breakdowns": 40,
    "retrials": 40,
    "erlang": 200,
    "closed-network": 14,
}
POINT = {"lambda": 2, "mu_1": 3, "mu_2": 5}


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def solver(family: str, size: int, **values: int) -> ChainSolver:
    return ChainSolver(load_model(MODELS / f"{family}.toml"), {"K": size, **values}, Notation())


def ours(size: int) -> float:
    """The time from the rates to the numerator of every probability and their common denominator."""
    exact = solver("tandem", size).exact
    start = cpu_seconds()
    _ = exact.total, [exact.weights.sum({state: 1}) for state in range(len(exact.rates))]
    return cpu_seconds() - start


def balance_matrix(size: int) -> sympy.Matrix:
    """The transpose of the generator."""
    rates = solver("tandem", size).space.rates
    count = len(rates)
    return sympy.Matrix(count, count, lambda j, i: -sum(rates[i].values()) if i == j else rates[i].get(j, 0))


def domain_matrix(null_space: Callable[[DomainMatrix], DomainMatrix], size: int) -> tuple[float, sympy.Expr]:
    """The time to find the null space, and the first probability at `POINT`."""
    matrix = DomainMatrix.from_Matrix(balance_matrix(size))
    start = cpu_seconds()
    basis = null_space(matrix)
    seconds = cpu_seconds() - start
    weights = basis.to_Matrix()
    weights = weights.xreplace({symbol: sympy.Integer(POINT[symbol.name]) for symbol in weights.free_symbols})
    return seconds, weights[0] / sum(weights)


def gauss_jordan(matrix: DomainMatrix) -> DomainMatrix:
    """Not the default, but the quickest way that we have found in SymPy."""
    reduced, pivots = matrix.to_field().rref(method="GJ")
    return reduced.nullspace_from_rref(pivots)


def maxima(size: int) -> tuple[float, sympy.Expr]:
    """The time of linsolve by Maxima's own clock, and the first probability at `POINT`."""
    matrix = balance_matrix(size)
    unknowns = sympy.Matrix(sympy.symbols(f"p:{matrix.rows}"))
    equations = [*(matrix * unknowns)[:-1], sum(unknowns) - 1]
    point = ", ".join(f"{name} = {value}" for name, value in POINT.items())
    script = (
        f"display2d: false$ linel: 10000$ equations: {equations}$ start: elapsed_run_time()$ "
        f"solution: linsolve(equations, {list(unknowns)})$ seconds: elapsed_run_time() - start$ "
        f'print("RESULT", seconds, subst([{point}], subst(solution, p0)))$'
    ).replace("lambda", "lam")
    done = subprocess.run(["maxima", "--very-quiet"], input=script, capture_output=True, text=True, check=True)
    seconds, first = done.stdout.rpartition("RESULT")[2].split()
    return float(seconds), sympy.Rational(first)


def compare(name: str, peer: Callable[[int], tuple[float, sympy.Expr]], size: int, target: int) -> None:
    seconds, first = peer(size)
    if first != solver("tandem", size, **POINT).expression("p[0,0]"):
        raise SystemExit(f"{name} has another answer: {first}")
    best = min(ours(size) for _ in range(5))
    print(f"| {name} | {size} | {seconds:.2f} | {best:.4f} | {seconds / best:.0f} | {target} |", flush=True)


def peers() -> None:
    print("| Peer | K | Its seconds | Our seconds | Times as fast | Target |\n|---|---|---|---|---|---|")
    compare("SymPy `DomainMatrix.nullspace`", partial(domain_matrix, DomainMatrix.nullspace), 4, 200)
    compare('SymPy `DomainMatrix.rref(method="GJ")`', partial(domain_matrix, gauss_jordan), 4, 200)
    if shutil.which("maxima"):
        compare("Maxima `linsolve`", maxima, 7, 50)
    else:
        print("Maxima is not installed, and is skipped.")


def process() -> None:
    harness.print_header()
    for values, target in (("K=7", 4), ("K=9", 12), ("K=11", 100), ("K=49 lambda=1 mu_1=3/2 mu_2=5/4", 20)):
        arguments = ["solve", str(MODELS / "tandem.toml"), *values.split(), "-m", "L"]
        harness.report(f"`solve tandem.toml {values} -m L`", arguments, target, runs=3)


def families() -> None:
    print("| Model | K | States | Symbols | Terms in L | Times `import sympy` |\n|---|---|---|---|---|---|")
    baseline = min(harness.run_once(harness.BASELINE).seconds for _ in range(5))
    for family, size in FAMILIES.items():
        chain = solver(family, size)
        start = cpu_seconds()
        field, ratio = chain.answer("L")
        cost = (cpu_seconds() - start) / baseline
        counts = f"{len(chain.space.states)} | {len(field.variables)} | {ratio.terms:,}"
        print(f"| `{family}` | {size} | {counts} | {cost:.1f} |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (peers, process, families)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
        print()
