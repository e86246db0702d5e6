"""`symqueue sheet`"""

import argparse

from symqueue.cli import options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("models", metavar="MODEL", nargs="*", help="the models to show; by default the standard queues")
    options.add_measures(parser)
    options.add_notation(parser)
    parser.add_argument(
        "--layout", metavar="L", default="columns", help="columns (the default), or table: side by side"
    )
    parser.add_argument("--columns", metavar="N", type=int, default=2, help="1, 2 (the default) or, in landscape, 3")
    output.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    cover = output.cover(arguments)
    from symqueue.documents.sheets import sheet

    document = sheet(
        arguments.models, measures=arguments.measures, layout=arguments.layout, columns=arguments.columns, **cover
    )
    return output.deliver(document, arguments)
