"""The arguments and the last step of the commands that make a document."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symqueue.render.formats import FORMATS, choose_format

if TYPE_CHECKING:
    from symqueue.documents.document import Document


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="FILE", type=Path, help="a .tex, .pdf, .md, .html or .txt file")
    group.add_argument("--format", metavar="F", help=f"{', '.join(FORMATS)}; by default, as the extension says")
    group.add_argument("--title", metavar="TEXT")
    group.add_argument("--course", metavar="TEXT")
    group.add_argument("--author", metavar="TEXT")
    group.add_argument("--paper", metavar="SIZE", default="a4", help="a4 (the default) or letter")
    group.add_argument("--templates", metavar="DIR", help="a folder of your own templates; see `symqueue templates`")


def cover(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments that `derive` and `sheet` share, once the output is known to be one that can be written."""
    choose_format(arguments.format, arguments.output)
    return {name: getattr(arguments, name) for name in ("notation", "title", "course", "author", "paper", "templates")}


def deliver(document: "Document", arguments: argparse.Namespace) -> int:
    """Write the document to its file, or print it."""
    if arguments.output:
        document.save(arguments.output, arguments.format)
        print(f"Wrote {arguments.output}")
        return 0
    if arguments.format:  # a file by way of a pipe, which is UTF-8 whatever the console is
        sys.stdout.buffer.write(document.render(arguments.format).encode())
    else:
        print(document)
    return 0
