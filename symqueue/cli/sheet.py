"""`symqueue sheet`"""

import argparse
import re

from symqueue.cli import options, output
from symqueue.cli.wildcards import expanded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models",
        metavar="MODEL",
        nargs="*",
        help="the models to show, by default the standard queues; and any name=value they need",
    )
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

    settings = [word for word in arguments.models if re.match(r"\\?\w*=", word)]
    models = expanded(word for word in arguments.models if word not in settings)
    layout = {"layout": arguments.layout, "columns": arguments.columns}
    document = sheet(models, options.given_values(settings), measures=arguments.measures, **layout, **cover)
    return output.deliver(document, arguments)
