"""What the headings, prose and tables of a section tell about the formulas among them."""

import re
from dataclasses import replace

from symqueue.checker.hints.cues import CUES
from symqueue.checker.hints.mentions import instance_values, kendall_oracle, without_bound
from symqueue.checker.hints.prose import (
    LONG_TEXT,
    change_of_values,
    clocks,
    counted_servers,
    counts_in,
    descriptions,
    rates_in,
)
from symqueue.checker.hints.sections import Stretch
from symqueue.checker.interpret.decision import Asides
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.parse.chains import read_expression
from symqueue.checker.parse.passages import Passage
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE, ZERO, Node, number, relation, variable

_MOST_ASIDES = 4
_MERE_NAME = 30  # characters of a heading such as "The M/M/1/K queue"
_NEW_SENTENCE = re.compile(r"\s*(?:[.!?]|[A-Z][a-z])")
_GROWS = re.compile(r"\b([A-Za-z]) ?(?:\\to|\\rightarrow|→) ?(?:\\infty|∞)")
_DEVIATIONS = {"deterministic": ZERO, "exponential": ONE / variable("mu")}
_DEVIATIONS["erlang"] = ONE / (variable("mu") * variable("k") ** (ONE / 2))
_FAR = -1


class Surroundings:
    def __init__(self, section: Stretch, scope: Scope) -> None:
        self.section, self.scope, self.context = section, scope, scope.context
        # Other models that the text has named, each with its sentence.
        self._asides: dict[Oracle | None, int] = {section.rival: _FAR} if section.rival else {}
        self.context.is_in_passing = section.origin == "text"
        self._in_heading: set[Oracle | None] = set()
        self._paragraph_ended = False
        self._row = self._column = self._topic_level = 0
        self._table: dict[tuple[str, int], Oracle] = {}  # the models that head its rows and columns

    @property
    def asides(self) -> Asides:
        recent = list(self._asides.items())[: -_MOST_ASIDES - 1 : -1]
        return [(other, sentence == self.context.sentence or other in self._in_heading) for other, sentence in recent]

    @property
    def cell_oracle(self) -> Oracle | None:
        """The model of this cell's row or column, in a table that compares models."""
        return self._table.get(("row", self._row)) or self._table.get(("column", self._column))

    def meet(self, passage: Passage, following: Passage | None) -> None:
        kind, context = passage.kind, self.context
        if kind in ("prose", "inline") and self._paragraph_ended and not passage.text[:1].islower():
            context.end_block()
        self._paragraph_ended = kind == "paragraph" or (self._paragraph_ended and kind == "display")
        context.next_words = following.text[:100] if following and following.kind == "prose" else ""
        if kind == "heading":
            self._heading(passage)
        elif kind == "prose":
            self._words(passage)
        elif kind == "cell":
            self._cell(passage.level)
        elif kind in ("inline", "display") and following and not _NEW_SENTENCE.match(following.text):
            # "... for the M/M/1 queue" comes after the formula.
            named = self.section.asides.get(id(following), ()) if following.kind == "prose" else ()
            self._asides |= {other: context.sentence for other, is_about in named if is_about}

    def _cell(self, column: int) -> None:
        self._row, self._column = (self._row + (column == 1), column) if column else (0, 0)
        if not column:
            self._table = {}
        if column <= 1:
            self.context.end_block()
            self.context.last_words = "for" * column  # a row's first cell gives the case that the row is about

    def _heading(self, passage: Passage) -> None:
        self.context.begin_heading(passage.level)
        if id(passage) in self.section.new_topics:
            self.context.new_topic = self.context.block
        elif passage.token is self.section.place or passage.level <= self._topic_level:
            self.context.new_topic = 0
        self._topic_level = passage.level if id(passage) in self.section.new_topics else self._topic_level
        if CUES["example"].search(passage.text):
            self.context.begin_example()
        named = {other for other, _ in self.section.asides.get(id(passage), ())}
        if self.section.origin != "directive":  # which a later heading does not overrule
            self._asides, self._in_heading = {}, named
        self._words(passage)
        if passage.token is self.section.place and len(passage.text) < _MERE_NAME:
            self.context.block_text = "."  # the model's name states no special case
        self._asides |= dict.fromkeys(named & set(self._asides), _FAR)
        self._paragraph_ended = not any(sign in passage.text for sign in ("=", "<", ">", "\\ne", "\\le", "\\ge"))

    def _words(self, passage: Passage) -> None:
        context, scope, oracle, text = self.context, self.scope, self.scope.oracle, passage.text
        context.hear(text)
        if found := descriptions(text):
            scope.names = replace(scope.names, described={**scope.names.described, **found})
        if rates := {key: rate for key, latex in clocks(text).items() if (rate := read_expression(latex))}:
            scope.names = replace(scope.names, clocks={**scope.names.clocks, **rates})
        context.hear_data(rates_in(text), counts_in(text) if passage.kind == "prose" else [])
        if oracle and not scope.is_stated and (misfit := _misfit(text, oracle)):
            context.other_system = misfit
        if words := context.values and change_of_values(text, context.exact, context.rounded):
            context.may_be_stale = f"the text before it says '{words}', which may change the values"
            context.stale_block = context.block
        context.episode += bool(words) or len(text.encode()) > LONG_TEXT
        for other, is_about in self.section.asides.get(id(passage), ()):
            if self._column and other:
                self._table[("row", self._row) if self._column == 1 < self._row else ("column", self._column)] = other
            elif (values := instance_values(oracle, other)) and "1" not in values.values():
                for letter, digits in values.items():
                    self._give(variable(letter), number(digits), passage, supposed=False)
            else:
                self._asides.pop(other, None)
                self._asides[other] = context.sentence if is_about else _FAR
        if (
            (grows := _GROWS.search(text))
            and grows[1] in scope.parameters
            and (limit := without_bound(oracle, grows[1]))
        ):
            self._asides[limit] = context.sentence
        if oracle and oracle.servers.kind == "variable" and (count := counted_servers(text)):
            self._give(oracle.servers, number(count), passage, supposed=True)
        if oracle and oracle.source == "M/D/1" and CUES["exponential"].search(text):
            self._asides[kendall_oracle("M/M/1")] = context.sentence
        elif oracle and oracle.source.startswith("M/M/") and CUES["deterministic"].search(text):
            self._asides.setdefault(kendall_oracle("M/D/1"), _FAR)
        for cue, deviation in _DEVIATIONS.items():
            if "sigma" in scope.parameters and CUES[cue].search(text):
                condition = relation(variable("sigma"), "=", deviation)
                context.add_condition(context.fact((condition,), f"{cue} service", passage.token.line))

    def _give(self, letter: Node, value: Node, passage: Passage, supposed: bool) -> None:
        context, written = self.context, f"{letter.text} = {value.text}"
        fact = context.fact((relation(letter, "=", value),), written, passage.token.line, supposed)
        if supposed and any(old.fixes == letter.text for old in context.values):
            context.add_condition(fact)
        else:
            context.add_value(fact)


def _misfit(text: str, oracle: Oracle) -> str | None:
    """Words that speak of a bound or of a number of servers that the model does not have."""
    if oracle.capacity == INFINITY and (found := CUES["bounds"].search(text)):
        return found[0]
    count = counted_servers(text)
    return f"{count} servers" if count and oracle.servers.kind == "number" and oracle.servers != number(count) else None
