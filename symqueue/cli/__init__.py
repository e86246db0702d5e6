"""The command line: arguments in, text out. SymPy is imported only once a command needs it."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from symqueue.cli import streams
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
    streams.choose_encodings()
    try:
        with streams.warnings_shown():
            try:
                return _run(list(sys.argv[1:] if argv is None else argv))
            finally:
                sys.stdout.flush()
    except InputError as error:
        streams.say(str(error))
        return 2
    except KeyboardInterrupt:
        streams.say("stopped")
        return 130
    except BrokenPipeError:  # the reader, such as head, has what it wants
        return 141
    except OSError as error:
        streams.say(f"{error.filename or 'the output cannot be written'}: {error.strerror or error}.")
        return 2
    finally:
        streams.drop_unwritable_output()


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
