"""The command line: arguments in, text out. SymPy is imported only once a command needs it."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from symqueue.errors import InputError

COMMANDS = {
    "derive": "work out a model's formulas step by step",
    "solve": "print a model's formulas or numbers",
    "sheet": "make a formula sheet",
    "check": "find the wrong lines in notes",
    "build": "write the documents that build files describe",
    "models": "list the models and their measures",
    "templates": "copy the templates, to change wording or layout",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    _tolerate_narrow_encodings()
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        print(f"symqueue: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("symqueue: stopped", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as head, has what it wants. Keep the flush at exit from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _run(words: list[str]) -> int:
    name = words[0].lower() if words else ""
    if name not in COMMANDS:
        _overview().parse_args(words or ["--help"])
    command = importlib.import_module(f"symqueue.cli.{name}")
    parser = argparse.ArgumentParser(f"symqueue {name}", description=f"{COMMANDS[name].capitalize()}.")
    command.add_arguments(parser)
    return command.run(parser.parse_intermixed_args(words[1:]))


def _overview() -> argparse.ArgumentParser:
    from symqueue import __version__

    parser = argparse.ArgumentParser(
        "symqueue",
        description="Derive queueing formulas step by step, check hand derivations, and export LaTeX.",
        epilog="Try: symqueue derive M/M/c -o mmc.tex",
    )
    parser.add_argument("--version", action="version", version=f"symqueue {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        commands.add_parser(name, help=purpose)
    return parser


def _tolerate_narrow_encodings() -> None:
    """A console or pipe with no Greek gets escapes, not a crash."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
