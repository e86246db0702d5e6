"""`symqueue templates`"""

import argparse
from pathlib import Path

from symqueue.render.shipped import copy_templates, replaceable_names


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", nargs="?", type=Path, help="where to copy them; without it, list them")
    parser.add_argument("names", metavar="NAME", nargs="*", help="only these, such as latex/article.j2 or words")


def run(arguments: argparse.Namespace) -> int:
    if arguments.folder is None:
        print(*replaceable_names(), sep="\n")
        return 0
    copied = copy_templates(arguments.folder, arguments.names)
    new = sum(copied.values())
    kept = f", and kept your {len(copied) - new}" if new < len(copied) else ""
    print(f"Copied {new} of the templates to {arguments.folder}{kept}. Use them with --templates {arguments.folder}")
    return 0
