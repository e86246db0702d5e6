"""The step-template language, part one: running the templates.

What a template prints is kept aside, and a token stands for it in the text. So the user's own text is never read as
markup, and a reference may come before its equation. markup.py then reads the text as blocks.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import jinja2
from jinja2.runtime import Context
from markupsafe import Markup
from sympy import Basic

from symqueue.derivation.figures import Figure
from symqueue.derivation.steps import Equation, Step
from symqueue.notation.names import Notation, quantity
from symqueue.render.blocks import Grid, Maths, ModelNote, Plot
from symqueue.render.equations import inline_latex
from symqueue.render.templates import Templates, explained

OPEN, CLOSE = "\ue000", "\ue001"
_WRITER = "__wording__"


@dataclass(frozen=True)
class Group:
    """Equations to be displayed together."""

    equations: tuple[Equation, ...]
    end: str = "."
    between: str = ","
    boxed: bool = False
    packed: bool = False


@dataclass(frozen=True)
class Citation:
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Inline:
    equation: Equation


@dataclass(frozen=True)
class Listed:
    items: tuple[Any, ...]
    last: str = "and"


@dataclass(frozen=True)
class Meanings:
    """Pairs of a symbol and what it means."""

    pairs: tuple[tuple[Any, Any], ...]


@dataclass(frozen=True)
class Capitalized:
    value: Any


@dataclass(frozen=True)
class Printed:
    """A value behind a token, with the names of the steps it was printed in."""

    value: Any
    within: tuple[str, ...]


class Phrase(str):
    """An entry of the words, itself in the template language."""


class Wording:
    """Runs templates for one model, in its notation."""

    def __init__(self, templates: Templates, notation: Notation) -> None:
        self.notation = notation
        self.printed: list[Printed] = []
        self._within: tuple[str, ...] = ()
        self._words = {
            name: {key: Phrase(phrase) for key, phrase in table.items()} for name, table in templates.words.items()
        }
        self._jinja = templates.environment(_finalize, **_FILTERS)
        self._globals = {_WRITER: self, "words": self._words, "ref": _ref, "q": quantity, "say": self.say}

    def part(self, template: str, /, **facts: Any) -> Markup:
        """The text of a template, as paragraphs of its own."""
        with explained(template):
            return Markup(f"\n\n{self._jinja.get_template(template).render(self._globals | facts)}\n\n")

    def say(self, table: str, key: str, /, **facts: Any) -> Markup:
        """A phrase from the words."""
        with explained(f"words: [{table}] {key}"):
            if key not in self._words.get(table, {}):
                raise jinja2.UndefinedError(f"the table [{table}] of the words has no {key!r}")
            return self._phrase(self._words[table][key], facts)

    def text(self, value: Any) -> Markup:
        """What `<< value >>` prints."""
        match value:
            case jinja2.Undefined():
                return Markup(str(value))  # which raises, with the name that is missing
            case Markup():
                return value
            case Phrase():
                return self._phrase(value, {})
            case None | () | [] | "":
                return Markup()
            case Step():
                return self._step(value)
            case Equation():
                return self._token(Group((value,)))
            case Inline():
                return self._token(Maths(inline_latex(value.equation, self.notation)))
            case Basic():
                return self._token(Maths(inline_latex(value, self.notation)))
            case Listed():
                return self._listed(value)
            case Capitalized():
                return self._capitalized(self.text(value.value))
            case tuple() | list() if all(isinstance(item, Equation) for item in value):
                return self._token(Group(tuple(value)))
            case tuple() | list():
                return Markup(" ").join(map(self.text, value))
            case Group() if not value.equations:
                return Markup()
            case _ if isinstance(value, Group | Citation | Figure | Grid | Plot | ModelNote):
                return self._token(value)
            case Meanings():
                return self._token(Meanings(tuple((self.text(a), self.text(b)) for a, b in value.pairs)))
            case int():
                return Markup(f"{value:,}" if value > 9999 else value)
        return self._token(str(value))

    def _token(self, value: Any) -> Markup:
        self.printed.append(Printed(value, self._within))
        return Markup(f"{OPEN}{len(self.printed) - 1}{CLOSE}")

    def _step(self, step: Step) -> Markup:
        outer, self._within = self._within, (*self._within, step.name) if step.name else self._within
        facts = {"equations": step.equations, "substeps": step.substeps, "name": step.name, **step.facts}
        text = self.part(f"steps/{step.kind}.j2", **facts)
        self._within = outer
        return text

    def _phrase(self, phrase: str, facts: Mapping[str, Any]) -> Markup:
        if "<<" not in phrase and "<%" not in phrase:
            return Markup(phrase)
        return Markup(_compiled(self._jinja, str(phrase)).render({**self._globals, **facts}))

    def _listed(self, listed: Listed) -> Markup:
        texts = [self.text(Inline(item) if isinstance(item, Equation) else item) for item in listed.items]
        last = self._words["document"].get(listed.last, listed.last)
        return Markup(f" {last} ").join(filter(None, [Markup(", ").join(texts[:-1]), *texts[-1:]]))

    def _capitalized(self, text: Markup) -> Markup:
        first, _, rest = text.partition(CLOSE)
        if first.startswith(OPEN) and isinstance(value := self.printed[int(first[1:])].value, str):
            return self._token(value[:1].upper() + value[1:]) + rest
        return text[:1].upper() + text[1:]


@lru_cache(maxsize=1024)
def _compiled(environment: jinja2.Environment, phrase: str) -> jinja2.Template:
    return environment.from_string(phrase)


@jinja2.pass_context
def _finalize(context: Context, value: Any) -> Markup:
    return context[_WRITER].text(value)


def _ref(*labels: str | Iterable[str]) -> Citation:
    return Citation(tuple(label for item in labels for label in ([item] if isinstance(item, str) else item)))


def _group(value: Any) -> Group:
    if isinstance(value, Group):
        return value
    equations = (value,) if isinstance(value, Equation) else tuple(value or ())
    if not all(isinstance(equation, Equation) for equation in equations):
        raise TypeError("`end`, `boxed` and `packed` are for equations")
    return Group(equations)


def _inline(value: Any) -> Any:
    return Inline(value) if isinstance(value, Equation) else Listed(tuple(value)) if isinstance(value, tuple) else value


_FILTERS: dict[str, Any] = {
    "inline": _inline,
    "listed": lambda items, last="and": Listed(tuple(items), last),
    "end": lambda value, mark=".", between=",": replace(_group(value), end=mark, between=between),
    "boxed": lambda value: replace(_group(value), boxed=True),
    "packed": lambda value: replace(_group(value), end="", between="", packed=True),
    "legend": lambda pairs: Meanings(tuple(pairs)),
    "capitalize": Capitalized,
}
