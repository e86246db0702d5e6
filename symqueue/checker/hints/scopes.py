"""Which model is in force. An example or a subsection takes its own model and words with it when it ends."""

from dataclasses import dataclass, replace

from symqueue.checker.hints.mentions import Mention, heading_mentions, instance_counts, instance_values
from symqueue.checker.hints.records import Heard, ModelHint
from symqueue.checker.hints.words import CUES
from symqueue.checker.parse.passages import EXAMPLE, RUN_IN, Passage

_INHERITED = ("heading", "words", "text")
_MOST_MODELS = 3


@dataclass
class Scope:
    number: int
    level: float
    model: ModelHint
    heard: Heard
    example: int = 0  # the number of the example that it is, or is in
    is_stated: bool = False  # whether a heading over it names the model in Kendall notation
    is_named: bool = False  # whether its own text has named a model


class Scopes:
    """A directive outranks the given model, which outranks the headings, which outrank the text."""

    def __init__(self, given: ModelHint | None) -> None:
        self.open = [Scope(0, -1, ModelHint(), Heard())]
        self.given = given
        self._ended: list[Scope] = []  # the example that has just ended, which its solution takes up again

    @property
    def current(self) -> Scope:
        return self.open[-1]

    @property
    def model(self) -> ModelHint:
        return self.given or self.current.model

    def heading(self, passage: Passage, number: int) -> list[Mention]:
        """Close the scopes that the heading ends, and open its own. Returns the models that it names."""
        found, before = heading_mentions(passage.text), self.current
        is_example = bool(CUES["example"].search(passage.text[:30]))
        level: float = EXAMPLE if is_example and passage.level == RUN_IN else passage.level
        if CUES["solution"].match(passage.text):
            self.resume_example()
            level = self.current.level + 0.5 if self.current.example else level
        self._ended, self.open = [], [scope for scope in self.open if scope.level < level]
        scope = replace(self.current, number=number, level=level)
        if is_example:
            heard = replace(scope.heard, rates=(), counts=(), has_numbers=False) if not scope.example else scope.heard
            scope = replace(scope, example=number, heard=heard, is_stated=False, is_named=False)
        if found and self._is_new_topic(found[0], scope):
            origin = "words" if found[0].in_words or len(found) > 1 else "heading"
            scope.model = ModelHint(origin, found[0].oracles, found[0].name, passage.token)
            scope.heard = replace(scope.heard, rivals=(), variant="")
            scope.is_stated = origin == "heading"
        elif before not in self.open:
            self._after(before, scope)
        self.open.append(scope)
        return found

    def _after(self, ended: Scope, scope: Scope) -> None:
        """Notes often go on with the last model under a heading that names none. That is only a guess."""
        is_sibling_example = ended.example and ended.example != scope.example and scope.example
        has_model = scope.model.origin in _INHERITED and scope.model.oracles != (None,)
        is_same_topic = ended.level >= RUN_IN or ended.model.oracles == scope.model.oracles
        if ended.example == scope.example and is_same_topic:
            scope.model, scope.heard = ended.model, ended.heard
            scope.is_stated = ended.is_stated and (scope.is_stated or (ended.level >= RUN_IN and scope.level >= RUN_IN))
        elif not has_model and not is_sibling_example and ended.model.oracles != (None,):
            scope.model, scope.is_stated = replace(ended.model, origin="earlier"), False

    def end_example(self) -> None:
        example = self.current.example
        if ended := [scope for scope in self.open if example and scope.example == example]:
            self._ended, self.open = ended, self.open[: -len(ended)]

    def resume_example(self) -> None:
        self._ended, self.open = [], self.open + self._ended

    def mention(self, found: list[Mention], passage: Passage) -> Mention | None:
        """Let the model that a sentence brings in take over, and return it."""
        scope, chosen = self.current, None
        is_open = scope.model.oracles == (None,) or scope.model.origin == "earlier"
        if self.given or (is_open and len({mention.oracles for mention in found}) > 2):
            return None  # the second is a list of examples
        for mention in found:
            is_remark = mention.manner in ("passing", "likened")
            if mention.in_words:
                takes_over = scope.model.origin == "none"
            elif is_remark:
                takes_over = chosen is None and scope.model.origin == "none" and mention.oracles != (None,)
            else:
                takes_over = True
            if takes_over:
                chosen = mention
        if chosen is None or (self._is_instance(chosen) and scope.model.origin != "earlier"):
            return None
        if scope.is_stated and chosen.manner != "introduced":
            # The heading's model stays the likeliest, and the formulas that follow decide.
            first, *others = scope.model.oracles
            oracles = tuple(dict.fromkeys([first, *chosen.oracles, *others]))[:_MOST_MODELS]
            scope.model = replace(scope.model, oracles=oracles, token=passage.token)
            return chosen
        if scope.example and scope.is_named and (old := scope.model.oracles[0]):
            scope.heard = replace(scope.heard, rivals=(*scope.heard.rivals, old))
            if chosen.oracles[0]:
                chosen = chosen._replace(oracles=tuple(dict.fromkeys([*chosen.oracles, old])))
        scope.is_named = True
        scope.model = ModelHint("text", chosen.oracles, chosen.name, passage.token)
        scope.heard, scope.is_stated = replace(scope.heard, variant=""), False
        return chosen

    def _is_instance(self, mention: Mention) -> bool:
        """Whether it is the current model, at most with numbers other than 1 for its letters."""
        oracle, *others = self.current.model.oracles
        if others and self.current.model.origin != "text":
            return False
        named = mention.oracles[0]
        return (oracle is not None and named == oracle) or bool(instance_counts(oracle, named))

    def _is_new_topic(self, mention: Mention, scope: Scope) -> bool:
        if not mention.in_words:
            return mention.manner not in ("passing", "likened") or not scope.is_stated
        # "The Erlang C formula" is still about M/M/s.
        is_current = any(instance_values(one, scope.model.oracles[0]) is not None for one in mention.oracles)
        return not is_current and (mention.manner == "introduced" or not scope.is_stated or self.current.level <= 1)
