"""One link under one interpretation, with the facts under which the author may mean it."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from symqueue.checker.hints.mentions import without_bound
from symqueue.checker.hints.records import Position
from symqueue.checker.interpret.interpretation import Fact, Facts, Interpretation, conditions_of, index_letters, merged
from symqueue.checker.interpret.links import WrittenLink
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import Outcome, Query
from symqueue.checker.parse.chains import Side
from symqueue.checker.resolve.sides import Resolver
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import (
    DOTS,
    INFINITY,
    ONE,
    Node,
    Undecided,
    bare,
    cases,
    free_letters,
    is_numeric,
    joined,
    quantity,
    relation,
    substitute,
    variable,
)

_SMALL_NUMBERS = ("0", "1", "2", "3", "4")  # which a general formula may hold
_MOST_ROWS = 3  # of a generator that are judged


class Case:
    """Raises `Undecided` if a side has no meaning."""

    def __init__(
        self, link: WrittenLink, reading: Interpretation, judge: Judge, resolver: Resolver | None = None
    ) -> None:
        self.link, self.interpretation, self.judge = link, reading, judge
        self.resolver = resolver or Resolver(reading.names)
        self.spot, self.words = link.spot, link.words
        self.sign = "=" if link.sign.text in "≔≕" else link.sign.text
        claim, stated = self._resolved()
        unbounded = [fact for fact in self._in_reach if fact.is_value and fact.value == INFINITY]
        self.oracle, self.claim = _fitted(reading.oracle, claim, stated + conditions_of(unbounded))
        self.parameters = self.oracle.parameters if self.oracle else ()
        self.has_measure = self.claim.has("quantity")
        self.letters = free_letters(self.claim) | set(self.parameters if self.has_measure else ())
        self.indices = index_letters(self.letters, self.parameters)
        self.stated = tuple(part for part in stated if self._bears_on(free_letters(part)))
        self.has_number_side = any(map(is_numeric, self.claim.args))
        has_data = any(node.kind == "number" and node.text not in _SMALL_NUMBERS for node in link.written)
        self.is_numeric = self.has_number_side or has_data  # so that it may belong to a worked example

    def _resolved(self) -> tuple[Node, tuple[Node, ...]]:
        link, stated, sides = self.link, self.link.conditions, []
        for side in (_described(link) or link.left, link.right):
            if side.tree is None:
                raise Undecided(side.problem, "unreadable")
            tree = self.resolver.side(side.tree)
            if tree.kind == "where":
                tree, stated = tree.args[0], (*stated, tree.args[1])
            sides.append(tree)
        claim, oracle = relation(sides[0], self.sign, sides[1]), self.interpretation.oracle
        if sides[1].kind == "matrix" and link.left.tree and link.left.tree.key == "Q" and oracle and oracle.has_rates:
            return _entries(sides[1], by_columns=self.resolver.alternative), ()
        is_bold = (link.left.is_bold or link.right.is_bold) and not any(map(is_numeric, sides))
        if is_bold or claim.has("matrix"):
            raise Undecided("", "vectors")
        if self.sign == "∈":
            raise Undecided("cannot judge membership of a set")
        if claim.has("where"):
            raise Undecided("cannot find this limit")
        return claim, stated

    def _bears_on(self, letters: Iterable[str]) -> bool:
        """Whether a condition on these letters restricts the link. One parameter brings in all the others."""
        if indices := index_letters(letters, self.parameters):
            return not self.letters.isdisjoint(indices)
        if self.letters.isdisjoint(self.parameters):
            return not self.letters.isdisjoint(letters)
        return not self.letters.union(self.parameters).isdisjoint(letters)

    @cached_property
    def _in_base_units(self) -> Node:
        return next(rounding.unit_readings(self.claim, self.interpretation.time_unit))

    @property
    def highest_state(self) -> int:
        """The 2 of p_2 = ρ p_1; 0 if no state is given by its number."""
        states = (node.args[0].text for node in self.claim.walk() if node.kind == "quantity" and node.args)
        return max((int(state) for state in states if state.isdecimal()), default=0)

    def query(self, facts: Iterable[Fact], claim: Node | None = None) -> Query:
        return Query(claim or self._in_base_units, self.stated + conditions_of(self._relevant(facts)), self.oracle)

    def _relevant(self, facts: Iterable[Fact]) -> list[Fact]:
        """The facts that share a letter with the link, directly or through one another."""
        facts, letters = list(facts), self.letters | free_letters(joined("and", self.stated))
        if letters & set(self.parameters):
            letters |= set(self.parameters)
        while more := set().union(*(fact.letters for fact in facts if fact.letters & letters)) - letters:
            letters |= more
        return [fact for fact in facts if fact.letters & letters]

    def run(self, facts: Iterable[Fact], claim: Node | None = None) -> Outcome:
        return self.judge.run(self.query(facts, claim))

    def varies(self, facts: Iterable[Fact]) -> bool:
        """Whether a side that is set equal to a number depends on something that has no value."""
        others = [rounding.in_units(side, None) for side in self.claim.args if not is_numeric(side)]
        return len(others) == 1 and bool(self.judge.varies(self.query(facts, relation(others[0], "=", others[0]))))

    @property
    def literal(self) -> Facts:
        """The values and conditions under which it stands."""
        return next(iter(self.settings))

    @property
    def literal_in_general(self) -> Facts:
        """The same, without the counts that were given under another heading, which a general formula may leave."""
        counts, scopes = self.oracle.integers if self.oracle else (), self.spot.place.scopes
        distant = [fact for fact in self.literal if fact.fixes in counts and fact.place.scopes[-1] not in scopes]
        return tuple(fact for fact in self.literal if self.is_numeric or fact not in distant)

    @cached_property
    def settings(self) -> dict[Facts, bool]:
        """The facts under which the link may be meant, the likeliest first; and whether holding there is enough."""
        settings: dict[Facts, bool] = {}
        for facts, is_enough in self._settings():
            settings.setdefault(tuple(self._relevant(facts)), is_enough)
        return settings

    def _settings(self) -> Iterator[tuple[Facts, bool]]:
        reading = self.interpretation
        conditions = [fact for fact in self._open(self._in_reach) if self._bears_on(fact.letters)]
        # A range from under another heading says little, unless there is a model whose states it may be about.
        conditions = [
            fact
            for fact in conditions
            if self.has_measure or fact.place.scopes[-1] in self.spot.place.scopes or not fact.is_supposed
        ]
        latest = {self._topic(fact): fact for fact in conditions}.values()
        near = [fact for fact in latest if self._is_near(fact)]
        firm, values = self._values(reading.firm_values), self._values(reading.values)
        if not (self.is_numeric or any(fact.is_rate for fact in values)):
            values = merged(firm, filter(self._is_near, values))
        # What has just been supposed cannot be set aside to excuse a line.
        is_free = not any(fact.is_supposed and fact.is_value and self._is_near(fact) for fact in (*values, *near))
        yield merged(values, near), True
        if self.claim.has("unknown"):  # then only an identity holds, and other facts are not worth their time
            return
        yield from ((facts, is_free) for facts in (values, merged(firm, near), firm))
        yield merged(self._values(reading.left_over), merged(values, near)), self.is_numeric
        for fact in reversed(conditions):
            # A range holds until the next one. An index is set to one value for a single formula.
            is_of_index = bool(index_letters(fact.letters, self.parameters))
            is_range = not fact.is_equation and (fact in latest or not is_of_index)
            is_current = is_range or fact.place.sentence == self.spot.place.sentence
            if is_current or not fact.is_equation or (fact in latest and not is_of_index):
                yield merged(values, [fact]), is_current or (self.is_numeric and fact.is_value and is_free)

    @cached_property
    def _in_reach(self) -> list[Fact]:
        """The conditions, less the cases that were taken under another heading."""
        here = self.spot.place

        def is_here(there: Position) -> bool:
            is_in_example = here.example != 0 and there.example == here.example
            return there.scopes == here.scopes or there.block in here.scopes or is_in_example

        return [fact for fact in self.interpretation.conditions if not fact.is_equation or is_here(fact.place)]

    def _topic(self, fact: Fact) -> object:
        """What a condition is about: a later one about the same replaces it."""
        if fact.fixes in self.parameters:
            return fact.fixes
        return frozenset(index_letters(fact.letters, self.parameters) or fact.letters)

    def _open(self, facts: Iterable[Fact]) -> list[Fact]:
        """Less the facts about an index that the link restricts itself."""
        restricted = index_letters(free_letters(joined("and", self.stated)), self.parameters)
        return [fact for fact in facts if self.letters and not fact.letters & restricted]

    def _values(self, facts: Facts) -> Facts:
        """Less the values that the link's own conditions replace."""
        own = [Fact((part,)) for part in self.stated if not index_letters(free_letters(part), self.parameters)]
        return tuple(fact for fact in merged(tuple(self._open(facts)), own) if fact not in own)

    def _is_near(self, fact: Fact) -> bool:
        here, there = self.spot.place, fact.place
        if not fact.is_supposed or there.sentence == here.sentence or there.block in here.scopes:
            return True
        if fact.is_lead_in and there.scopes == here.scopes:
            return True
        # After "for c = 1 this is M/M/1", the next sentence is about all c again.
        is_of_servers = self.oracle is not None and fact.fixes == self.oracle.servers.text and not self.is_numeric
        if is_of_servers and (fact.fixes in free_letters(self.claim) or fact.value == ONE):
            return False
        return there.block == here.block


def _described(link: WrittenLink) -> Side | None:
    """In p_n = P(there are n jobs) = ..., the words only say what p_n is, so the next link is about p_n."""
    tree = link.left.tree
    is_in_words = tree is not None and tree.has("words") and not tree.has("add", "mul", "div")
    return link.head if is_in_words and link.head.tree and link.head.tree.kind in ("name", "call") else None


def _entries(matrix: Node, by_columns: bool) -> Node:
    """That a matrix is the generator, up to its first dots."""
    rows = [row.args for row in matrix.args]
    size = next((at for at, row in enumerate(rows) if DOTS in row[: at + 1] or len(row) <= at), len(rows))
    size = min(size, *(row.index(DOTS) if DOTS in row else len(row) for row in rows[: max(size, 1)]), _MOST_ROWS)
    if size < 2:
        raise Undecided("", "vectors")
    i, j, parts = variable("i"), variable("j"), []
    for row in range(size):
        for column in range(size):
            parts += [rows[row][column], joined("and", [relation(i, "=", row), relation(j, "=", column)])]
    entry = quantity("generator", j, i) if by_columns else quantity("generator", i, j)
    return relation(entry, "=", cases(*parts))


def _fitted(oracle: Oracle | None, claim: Node, conditions: tuple[Node, ...]) -> tuple[Oracle | None, Node]:
    """The model and the claim as this one link sees them."""
    for part in conditions:
        if part.text == "=" and part.args[1] == INFINITY:
            letter = bare(part.args[0]).text
            ends = [node.args[2] for node in claim.walk() if node.kind == "sum"]
            uses = [node for node in claim.walk() if node == variable(letter)]
            oracle = without_bound(oracle, letter)
            if oracle is None or len(uses) > ends.count(variable(letter)):
                raise Undecided(f"cannot follow this as {letter or 'a parameter'} grows without bound")
            claim = substitute(claim, {letter: INFINITY})
    if not (isinstance(oracle, BirthDeathOracle) and oracle.is_general and claim.has("quantity")):
        return oracle, claim
    # A general birth-death process has servers or a capacity only where a formula speaks of them.
    last = {bare(node.args[2]).text for node in claim.walk() if node.kind == "sum"}
    letters = {"servers": whole_letters(claim) & {"c", "s"}, "capacity": last & {"K", "N"}}
    parts = {part: variable(min(found)) for part, found in letters.items() if found}
    if parts:
        oracle = oracle.with_parts(free_letters(claim), **parts)
    return oracle, claim
