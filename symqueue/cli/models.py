"""`symqueue models`"""

import argparse

from symqueue.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", help="list this model's parameters and measures")
    parser.add_argument("values", metavar="name=value", nargs="*", help="the bounds of a finite chain, such as K=3")


def run(arguments: argparse.Namespace) -> int:
    from symqueue.documents.catalogue import describe, overview

    print(describe(arguments.model, options.given_values(arguments.values)) if arguments.model else overview())
    return 0
