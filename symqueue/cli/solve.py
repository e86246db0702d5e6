"""`symqueue solve`"""

import argparse
import json
from pathlib import Path

from symqueue.cli import options, output
from symqueue.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_notation(parser)
    parser.add_argument("--json", action="store_true", help="print each result as LaTeX, as SymPy and as a number")
    table = parser.add_argument_group(
        "ranges", "A range as a value, such as c=10..20 or lambda=0.1..0.9, gives a table."
    )
    table.add_argument("-o", "--output", metavar="FILE", type=Path, help="a .csv, .tex, .pdf, .md, .html or .txt file")
    table.add_argument("--format", metavar="F", help="csv, or a format of `derive`; by default, as the extension says")


def run(arguments: argparse.Namespace) -> int:
    values = options.given_values(arguments.values)
    if any(".." in value or "…" in value for value in values.values()):
        return _tabulate(arguments, values)
    if arguments.output or arguments.format:
        raise InputError("-o and --format are for a range, such as c=10..20. For a document use `symqueue derive`.")
    from symqueue.documents.solution import solve

    solution = solve(arguments.model, values, measures=arguments.measures, notation=arguments.notation)
    print(json.dumps(solution.to_dict(), indent=2) if arguments.json else solution)
    return 0


def _tabulate(arguments: argparse.Namespace, values: dict[str, str]) -> int:
    from symqueue.documents.tabulation import tabulate

    if arguments.json and (arguments.output or arguments.format):
        raise InputError("--json prints its own format. Leave out -o and --format.")
    table = tabulate(arguments.model, values, measures=arguments.measures, notation=arguments.notation)
    if arguments.json:
        print(json.dumps({"rows": table.rows}, indent=2, default=str))
        return 0
    return output.deliver(table, arguments)
