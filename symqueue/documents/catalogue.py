"""What there is to ask for: the standard models, and the measures of one model."""

from collections.abc import Iterable, Mapping

from symqueue.families.registry import load_model, solver_for
from symqueue.models.measures import HELPERS
from symqueue.render.templates import Templates


def overview() -> str:
    """The standard models, and all measures of queues."""
    words = Templates().words
    measures = {name: meaning for name, meaning in words["measures"].items() if name not in HELPERS}
    return "\n\n".join(
        [
            _listing("Models", words["models"].items()),
            _listing("Measures", measures.items()),
            words["catalogue"]["more"],
        ]
    )


def describe(spec: str, values: Mapping[str, str]) -> str:
    """One model's parameters, and the measures that apply to it."""
    solver = solver_for(load_model(spec), values)
    meanings = Templates().words["measures"] if solver.model.description.is_queue else {}
    measures = [(name, meanings.get(name, "")) for name in solver.offered()]
    parameters = ", ".join(symbol.name for symbol in solver.model.parameters) or "none"
    return f"{solver.model.name}\nParameters: {parameters}\n\n{_listing('Measures', measures)}"


def _listing(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    return "\n".join([heading, *(f"  {name:<13}{meaning}".rstrip() for name, meaning in rows)])
