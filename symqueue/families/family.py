"""What a family of models offers."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symqueue.derivation.solver import Solver
from symqueue.models.kendall import Kendall
from symqueue.models.model import Model
from symqueue.models.tables import ModelTable
from symqueue.notation.names import Notation

if TYPE_CHECKING:
    from symqueue.oracles.oracle import Oracle


@dataclass(frozen=True)
class Family:
    """How a kind of model is read, derived and checked."""

    model: type[Model]
    solver: Callable[[Any, Mapping[Any, Any], Notation], Solver]
    oracle: Callable[[Any], "Oracle"]
    from_kendall: Callable[[Kendall], Model | None] = lambda _: None  # None for another family's notation
    notations: tuple[str, ...] = ()  # that it reads, for messages
    standard: tuple[str, ...] = ()  # the models of the usual sheet
    named: tuple[Model, ...] = ()  # models that a word stands for, which is their source
    from_table: Callable[[ModelTable], Model] | None = None
    keys: tuple[str, ...] = ()  # any of which shows that a file is of this family


def on_demand(module: str, name: str) -> Callable[..., Any]:
    """A function or class that is imported when it is called, so that a command loads only what it uses."""
    return lambda *arguments: getattr(importlib.import_module(module), name)(*arguments)
