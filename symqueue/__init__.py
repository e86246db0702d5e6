"""Derive queueing formulas step by step, check hand derivations, and export LaTeX.

The names in `__all__` are the whole public API. They load on first use, so that `--help` does not wait for SymPy.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symqueue.checker.batch import check as check
    from symqueue.checker.report import Report as Report
    from symqueue.documents.builds import build as build
    from symqueue.documents.derivation import derive as derive
    from symqueue.documents.document import Document as Document
    from symqueue.documents.sheets import sheet as sheet
    from symqueue.documents.solution import Solution as Solution
    from symqueue.documents.solution import solve as solve
    from symqueue.documents.tabulation import tabulate as tabulate
    from symqueue.errors import InputError as InputError
    from symqueue.errors import UnstableError as UnstableError
    from symqueue.families.chains.python import chain as chain

__version__ = "1.0.0"

_HOMES = {
    "check": "checker.batch",
    "Report": "checker.report",
    "InputError": "errors",
    "chain": "families.chains.python",
    "UnstableError": "errors",
    "solve": "documents.solution",
    "Solution": "documents.solution",
    "derive": "documents.derivation",
    "sheet": "documents.sheets",
    "tabulate": "documents.tabulation",
    "build": "documents.builds",
    "Document": "documents.document",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symqueue' has no attribute {name!r}")
    return getattr(importlib.import_module(f"symqueue.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
