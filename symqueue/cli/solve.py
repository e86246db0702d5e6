"""`symqueue solve`"""

import argparse
import json

from symqueue.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    options.add_notation(parser)
    parser.add_argument("--json", action="store_true", help="print each result as LaTeX, as SymPy and as a number")


def run(arguments: argparse.Namespace) -> int:
    from symqueue.documents.solution import solve

    values = options.given_values(arguments.values)
    solution = solve(arguments.model, values, measures=arguments.measures, notation=arguments.notation)
    print(json.dumps(solution.to_dict(), indent=2) if arguments.json else solution)
    return 0
