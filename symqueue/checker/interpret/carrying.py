"""What one stretch hands on to the next. An example takes its values and letters with it when it ends."""

from dataclasses import replace

from symqueue.checker.hints.records import Stretch
from symqueue.checker.interpret.interpretation import RATES, Facts, Interpretation, merged
from symqueue.checker.interpret.walk import Walk
from symqueue.checker.resolve.names import Names
from symqueue.oracles.tree import INDICES, Node, free_letters

_MOST_INHERITED = 200
_OF_ONE_MODEL = ("rho", "c", "N", "K", "a")  # names whose meaning often changes with the model
_LOCAL = {*INDICES, *"stxz", "tau", "lambda", "mu"}  # letters that each topic takes afresh
_REUSED = RATES | {"theta"}  # values that a new model may take over


class Carrier:
    def __init__(self, given: Facts) -> None:
        self.given = given  # by --value
        self._last: Interpretation = Interpretation()
        self._ends: dict[int, tuple[Stretch, Walk]] = {}  # the last stretch of each example, and of the text outside

    def finish(self, stretch: Stretch, walk: Walk) -> None:
        self._last = walk.end
        self._ends[stretch.spots[0].place.example] = stretch, walk

    def start(self, stretch: Stretch) -> Interpretation:
        """What is in force where the stretch begins."""
        reading, last = self._carried(stretch), self._last.names
        directives = {signature: one for signature, one in last.definitions.items() if one.is_directive}
        earlier = list({**last.inherited, **last.definitions}.items())[-_MOST_INHERITED:]
        inherited = {key: one for key, one in earlier if not (one.is_presumed or key.key in _LOCAL)}
        names = replace(
            reading.names,
            definitions={**reading.names.definitions, **directives},
            inherited=inherited,
            has_state_rates=_has_state_rates(stretch) or reading.rewritten_at is not None,
        )
        values, firm_values = merged(reading.values, self.given), merged(reading.firm_values, self.given)
        return replace(reading, names=names, values=values, firm_values=firm_values)

    def _carried(self, stretch: Stretch) -> Interpretation:
        """What the last stretch of the same example, or of the text outside, leaves to this one."""
        place, last, oracle = stretch.spots[0].place, self._last, stretch.model.oracles[0]
        home = next((scope for scope in reversed(place.scopes) if scope in self._ends), None)
        before, walk = self._ends[home] if home is not None else (None, None)
        opens_example = place.example and not home
        if not (before and walk and oracle and before.model.oracles[0] == oracle):
            reading = _under_new_model(stretch, walk, last)
        elif before.model.token is not stretch.model.token or (opens_example and walk.end.rewritten_at):
            reading = _afresh(walk.end, stretch)
        else:
            reading = walk.end
        if not opens_example:
            return reading
        left_over = merged(last.left_over, last.values)
        return replace(reading, values=(), firm_values=(), conditions=(), roundings={}, left_over=left_over)


def _afresh(reading: Interpretation, stretch: Stretch) -> Interpretation:
    """The model is named again, or an example begins, so whatever rates the author gave it in between have lapsed."""
    if stretch.model.origin == "earlier" and not reading.rewritten_at:
        return reading
    return replace(reading.under(stretch.model.oracles[0]), rewritten_at=None)


def _under_new_model(stretch: Stretch, walk: Walk | None, last: Interpretation) -> Interpretation:
    """Values given just before a model is named belong to it. Rates from an earlier model may be reused."""
    usage = {label: meaning for label, meaning in last.names.choices.items() if label[1] not in _OF_ONE_MODEL}
    names = Names(stretch.model.oracles[0], choices=usage)
    if walk is None:
        return Interpretation(names)
    old, scopes = walk.end, stretch.spots[0].place.scopes
    are_unused = not any(finding.has_measure for finding in walk.findings)
    values = tuple(fact for fact in old.values if are_unused and fact.place.scopes[-1] in scopes)
    rates = tuple(fact for fact in merged(old.left_over, old.values) if fact.letters <= _REUSED and fact not in values)
    firm_values = tuple(fact for fact in values if not fact.is_supposed)
    return Interpretation(names, values, firm_values, left_over=rates, time_unit=old.time_unit, roundings=old.roundings)


def _has_state_rates(stretch: Stretch) -> bool:
    is_network = any(node.key in ("rho_i", "rho_j") for node in stretch.names)
    return not is_network and any(map(_is_state_rate, stretch.names))


def _is_state_rate(name: Node) -> bool:
    """λ_n, as against the λ_1 of a node or a class."""
    head, indices = (name.args[0], name.args[1:]) if name.kind == "call" else (name, name.args)
    if head.text not in RATES:
        return False
    return any(free_letters(index) & {"n", "k"} or (index.key in INDICES and head.text == "mu") for index in indices)
