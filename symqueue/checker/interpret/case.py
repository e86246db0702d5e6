"""One link under one model, with the conditions under which the author may mean it."""

from collections.abc import Sequence
from functools import cached_property

from symqueue.checker.hints.mentions import without_bound
from symqueue.checker.interpret.context import Context, Fact, index_letters, merged
from symqueue.checker.interpret.links import Setting, WrittenLink
from symqueue.checker.judge import rounding
from symqueue.checker.judge.judge import Judge
from symqueue.checker.judge.points import whole_letters
from symqueue.checker.judge.queries import Outcome, Query
from symqueue.checker.resolve.sides import Resolver
from symqueue.families.birth_death.oracle import BirthDeathOracle
from symqueue.oracles.oracle import Oracle
from symqueue.oracles.tree import INFINITY, ONE, Node, Undecided, bare, free_letters, is_numeric, relation, variable


class Case:
    def __init__(self, link: WrittenLink, resolver: Resolver, context: Context, judge: Judge) -> None:
        self.link, self.resolver, self.context, self.judge = link, resolver, context, judge
        stated, sides = link.conditions, []
        for side in (link.left, link.right):
            if side.tree is None:
                raise Undecided(side.problem)
            tree = resolver.side(side.tree)
            if tree.kind == "where":
                tree, stated = tree.args[0], (*stated, tree.args[1])
            sides.append(tree)
        self.sign = "=" if link.sign.text in "≔≕" else link.sign.text
        self.claim = relation(sides[0], self.sign, sides[1])
        if self.sign == "∈" or self.claim.has("where"):
            raise Undecided("cannot judge membership of a set" if self.sign == "∈" else "cannot find this limit")
        self.oracle = _fitted(resolver.oracle, self.claim, stated)
        self.parameters = self.oracle.parameters if self.oracle else ()
        self.letters = free_letters(self.claim) | set(self.parameters if self.claim.has("quantity") else ())
        self.indices = index_letters(self.letters, self.parameters)
        self.stated = tuple(part for part in stated if self._bears_on(free_letters(part)))
        self.has_number_side = any(map(is_numeric, sides))
        # Whether it belongs to a worked example: no general formula has such numbers.
        self.is_numeric = self.has_number_side or any(
            node.kind == "number" and (len(node.text) > 1 or node.text > "4") for node in link.written
        )

    def _bears_on(self, letters: set[str]) -> bool:
        indices = index_letters(letters, self.parameters)
        related = self.letters | set(self.parameters if self.letters & set(self.parameters) else ())
        return bool(indices & self.letters if indices else letters & related)

    @cached_property
    def _in_base_units(self) -> Node:
        return next(rounding.unit_readings(self.claim, self.context.time_unit))

    def query(self, facts: Sequence[Fact], claim: Node | None = None) -> Query:
        return Query(
            claim or self._in_base_units,
            (*self.stated, *(part for fact in facts for part in fact.conditions)),
            self.oracle,
        )

    def run(self, facts: Sequence[Fact], claim: Node | None = None) -> Outcome:
        return self.judge.run(self.query(facts, claim))

    def setting(self, query: Query) -> Setting:
        context, is_example = self.context, self.is_numeric and not is_numeric(self.claim)
        values = frozenset(part for part in query.conditions if is_example and part.text == "=")
        needs_model = self.claim.has("quantity") or bool(values)
        stale = context.may_be_stale if values else ""
        model = needs_model, context.new_topic, context.is_in_passing
        return Setting(*model, values, values & context.guessed, stale, context.episode)

    def varies(self, facts: Sequence[Fact]) -> bool:
        """Whether a side that is set equal to a number depends on something that has no value."""
        others = [rounding.in_units(side, None) for side in self.claim.args if not is_numeric(side)]
        if len(others) != 1:
            return False
        outcome = self.run(facts, relation(others[0], "=", others[0]))
        return bool(outcome.holds) and not outcome.is_constant

    @cached_property
    def settings(self) -> dict[tuple[Fact, ...], bool]:
        """The facts under which the link may be meant, the likeliest first; and whether holding there is enough."""
        context = self.context
        conditions = [fact for fact in self._open(context.conditions) if self._bears_on(fact.letters)]
        latest = {
            fact.fixes if fact.fixes in self.parameters else frozenset(self._indices(fact) or fact.letters): fact
            for fact in conditions
        }.values()
        near = [fact for fact in latest if self._is_near(fact)]
        firm, values = self._values(context.firm_values), self._values(context.values)
        is_example = any(fact.fixes in ("lambda", "mu") for fact in values)
        if not (self.is_numeric or is_example):
            values = merged(firm, [fact for fact in values if self._is_near(fact)])
        # What has just been supposed cannot be set aside to excuse a line.
        is_bound = any(fact.supposed and fact.is_value and self._is_near(fact) for fact in (*values, *near))
        found = [(merged(values, near), True), *((facts, not is_bound) for facts in (values, merged(firm, near), firm))]
        found += [(merged(self._values(context.left_over), merged(values, near)), self.is_numeric)]
        for fact in reversed(conditions):
            # A range holds until the next one. An index is set to one value for a single formula.
            is_range = not fact.is_equation and (fact in latest or not self._indices(fact))
            is_current = is_range or fact.sentence == context.sentence
            if is_current or (fact in latest and not self._indices(fact)) or not fact.is_equation:
                is_enough = is_current or (self.is_numeric and fact.is_value and not is_bound)
                found.append((merged(values, [fact]), is_enough))
        earlier = context.earlier_values[::-1] if context.has_said("recalls") else []
        found += [(self._values(old), False) for old in (context.values, *earlier)]
        settings: dict[tuple[Fact, ...], bool] = {}
        for facts, is_enough in found:
            settings.setdefault(tuple(facts), is_enough)
        return settings

    def _indices(self, fact: Fact) -> set[str]:
        return index_letters(fact.letters, self.parameters)

    def _open(self, facts: list[Fact]) -> list[Fact]:
        """Less the facts about an index that the link restricts itself."""
        restricted = self._indices(Fact(self.stated))
        return [fact for fact in facts if self.letters and not self._indices(fact) & restricted]

    def _values(self, facts: list[Fact]) -> list[Fact]:
        """Less the values that the link's own conditions replace."""
        own = [fact for part in self.stated if not self._indices(fact := Fact((part,)))]
        return [fact for fact in merged(self._open(facts), own) if fact not in own]

    def _is_near(self, fact: Fact) -> bool:
        context = self.context
        if not fact.supposed or fact.sentence == context.sentence or context.is_in_heading(fact):
            return True
        # After "for c = 1 this is M/M/1", the next sentence is about all c again.
        if self.oracle and fact.fixes == self.oracle.servers.text and not self.is_numeric:
            is_general_again = fact.fixes in free_letters(self.claim) or fact.conditions[0].args[1] == ONE
            return fact.block == context.block and not is_general_again
        return fact.block == context.block


def _fitted(oracle: Oracle | None, claim: Node, conditions: tuple[Node, ...]) -> Oracle | None:
    """The model as this one link sees it."""
    letters = free_letters(claim)
    for part in conditions:
        if part.text == "=" and part.args[1] == INFINITY:
            letter = bare(part.args[0]).text
            oracle = without_bound(oracle, letter)
            if oracle is None or letter in letters:
                raise Undecided(f"cannot follow this as {letter or 'a parameter'} grows without bound")
    if not (isinstance(oracle, BirthDeathOracle) and oracle.is_general and claim.has("quantity")):
        return oracle
    # A general birth-death process has servers or a capacity only where a formula speaks of them.
    ends = {bare(node.args[2]).text for node in claim.walk() if node.kind == "sum"}
    found = [("servers", letter) for letter in "sc" if letter in whole_letters(claim)]
    found += [("capacity", letter) for letter in "NK" if letter in ends]
    parts = {part: variable(letter) for part, letter in found}
    return oracle.with_parts(letters, **parts) if parts else oracle
