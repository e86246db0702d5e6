"""`symqueue derive`"""

import argparse

from symqueue.cli import options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_measures(parser)
    parser.add_argument("--method", metavar="M", help="the argument to use: generator (the default), cut or kolmogorov")
    parser.add_argument("--detail", metavar="D", default="main", help="results, main (the default) or full")
    options.add_notation(parser)
    teaching = parser.add_argument_group("teaching", "A range as a value, such as c=10..20, adds a table and a plot.")
    teaching.add_argument(
        "--plot",
        metavar="MEASURE",
        action="append",
        default=[],
        help="plot a measure against the load or the range; p_n gives a bar chart",
    )
    teaching.add_argument(
        "--blank",
        metavar="STEP",
        action="append",
        default=[],
        help="make a handout with this step left blank, such as balance, p_0 or L; may be repeated",
    )
    teaching.add_argument("--solution", action="store_true", help="fill in the handout's blanks, in colour")
    output.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    cover = output.cover(arguments)
    from symqueue.documents.derivation import derive

    document = derive(
        arguments.model,
        options.given_values(arguments.values),
        measures=arguments.measures,
        method=arguments.method,
        detail=arguments.detail,
        plots=arguments.plot,
        blanks=arguments.blank,
        solution=arguments.solution,
        **cover,
    )
    return output.deliver(document, arguments)
