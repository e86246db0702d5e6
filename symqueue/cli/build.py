"""`symqueue build`"""

import argparse

from symqueue.cli.wildcards import expanded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a build file, or a folder of them")
    parser.add_argument("--check", action="store_true", help="write nothing, and exit with 1 if a file is out of date")


def run(arguments: argparse.Namespace) -> int:
    from symqueue.documents.builds import build

    outputs = build(expanded(arguments.paths), check=arguments.check)
    stale = [path for path, is_stale in outputs.items() if is_stale]
    for path in stale:
        print(f"{path} is out of date" if arguments.check else f"Wrote {path}")
    if len(stale) < len(outputs):
        print(f"{len(outputs) - len(stale)} of {len(outputs)} up to date")
    return int(arguments.check and bool(stale))
