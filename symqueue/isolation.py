"""Keeping our arithmetic apart from the settings of the program that calls us, and from its other threads."""

import decimal
import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import flint

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# The two libraries' own defaults, spelt out because a caller may have changed those too.
_BITS = 53
_DECIMALS = decimal.Context(
    prec=28,
    rounding=decimal.ROUND_HALF_EVEN,
    Emin=-999_999,
    Emax=999_999,
    capitals=1,
    clamp=0,
    traps=[decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow],
)
# FLINT has one precision for the whole process, so threads must take turns.
_TURN = threading.RLock()


def isolated(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Run the function in one thread at a time, with the default precisions, and then put the caller's back.

    Each public function or method that computes needs this.
    """

    @wraps(function)
    def run(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with _TURN, flint.ctx.workprec(_BITS), decimal.localcontext(_DECIMALS):
            return function(*arguments, **keywords)

    return run
