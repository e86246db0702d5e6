"""The arguments that several commands share."""

import argparse
from collections.abc import Sequence
from typing import Any

from symqueue.errors import InputError, quoted


class _Joined(argparse.Action):
    """An option that may be repeated: its values are joined by commas."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, value if earlier is None else f"{earlier},{value}")


def add_model(parser: argparse.ArgumentParser) -> None:
    """MODEL and its values."""
    parser.add_argument("model", metavar="MODEL", help="Kendall notation such as M/M/c/K, birth-death, or a TOML file")
    parser.add_argument("values", metavar="name=value", nargs="*", help="exact values, such as lambda=2.5 or mu=10/3")


def add_measures(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-m",
        "--measure",
        dest="measures",
        metavar="MEASURE",
        action="append",
        default=[],
        help="a measure such as L_q; may be repeated (`symqueue models` lists them)",
    )


def add_notation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--notation",
        metavar="CHOICES",
        action=_Joined,
        help="choices such as 'pi,E[N],E[R],rho=lambda/mu,load=r', or a TOML file of them",
    )


def given_values(words: Sequence[str]) -> dict[str, str]:
    """The `name=value` words as a table."""
    given: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise InputError(
                f"{quoted(word)} should be name=value with no spaces, such as lambda=2.5. A measure needs its own -m."
            )
        if name in given:
            raise InputError(f"{name} is given twice. Give it once.")
        given[name] = value
    return given
