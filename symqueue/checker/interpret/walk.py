"""A walk through one stretch, in the order in which a reader takes its formulas."""

import os
from dataclasses import replace

from symqueue.checker.hints.directives import bound_name, directive_parts
from symqueue.checker.hints.records import Spot, Stretch
from symqueue.checker.interpret import givens
from symqueue.checker.interpret.findings import Finding, remark
from symqueue.checker.interpret.guesses import unit_in_words
from symqueue.checker.interpret.interpretation import Fact, Interpretation, index_letters
from symqueue.checker.interpret.links import WrittenLink, fact_in
from symqueue.checker.interpret.roles import Roles
from symqueue.checker.judge.judge import Judge
from symqueue.checker.parse.chains import Side, WrittenChain
from symqueue.checker.parse.formulas import Formula
from symqueue.checker.parse.signs import EQUALITIES
from symqueue.checker.parse.units import read_unit
from symqueue.checker.resolve.names import Signature
from symqueue.oracles.tree import Node, free_letters, is_numeric

Placed = list[tuple[int, Node]]  # conditions, each with its row
_MOST_CONDITIONS = 60
_MOST_WAITING = 9  # claims that share one condition
_MOST_LATER = 10  # sides of its chain that a link sees ahead


class Walk:
    """Gives the `findings`, and the interpretation that is in force at the `end`."""

    def __init__(self, stretch: Stretch, start: Interpretation, judge: Judge) -> None:
        self.start, self.end, self.judge = start, start, judge
        self.findings: list[Finding] = []
        self._roles = Roles(stretch, judge)
        self._last: tuple[Side, Side] | None = None  # the head and the end of the last chain
        for spot in stretch.spots:
            self._hear(spot)
            passage = spot.passage
            if spot.formula:
                self._in_its_cell(spot, spot.formula)
            elif passage.kind == "directive" and directive_parts(passage)[0] == "name":
                self.end = self.end.defining(*bound_name(passage, self.end.parameters))
            elif passage.kind == "problem":
                side = Side((), None)
                link = WrittenLink(side, passage.token, side, side, spot)
                self.findings.append(Finding(link, "unchecked", self.end, remark("unreadable", detail=passage.text)))

    def _hear(self, spot: Spot) -> None:
        reading, heard = self.end, spot.heard
        clocks = {**reading.names.clocks, **heard.clocks}
        if (heard.described, clocks) != (reading.names.described, reading.names.clocks):
            reading = replace(reading, names=replace(reading.names, described=heard.described, clocks=clocks))
        if heard.rates and not reading.values:
            reading = replace(reading, time_unit=unit_in_words(heard))
        for condition, written, is_supposed in spot.given:
            fact = Fact((condition,), written, spot.passage.token.line, spot.place, is_supposed)
            is_aside = is_supposed and any(old.fixes == fact.fixes for old in reading.values)
            reading = reading.with_condition(fact) if is_aside else reading.with_value(fact)
        self.end = reading

    def _in_its_cell(self, spot: Spot, formula: Formula) -> None:
        names = self.end.names
        if spot.in_cell is None or spot.in_cell == names.oracle:
            self._formula(spot, formula)
            return
        kept = {signature: one for signature, one in names.definitions.items() if signature.key != "rho"}
        self.end = replace(self.end, names=replace(names, oracle=spot.in_cell, definitions=kept))
        self._formula(replace(spot, is_stated=True), formula)
        self.end = replace(self.end, names=names)

    def _formula(self, spot: Spot, formula: Formula) -> None:
        """Conditions and `where` clauses are read before the claims that they follow."""
        start = len(self.findings)
        claims: list[tuple[WrittenChain, Placed]] = []
        waiting: list[Placed] = []  # of the claims that the next condition is about
        for chain in formula.chains:
            self.end = givens.reopened(chain, spot, self.end)
            conditions = self._trailing(chain, spot, formula) if claims and chain.signs else None
            if conditions is not None:
                for placed in waiting:
                    placed += [(chain.first_row, part) for part in conditions]
            elif chain.signs or not claims:
                claims.append((chain, []))
                is_same_breath = chain.lead == "comma" and waiting and not waiting[-1]
                waiting = [*waiting, claims[-1][1]][-_MOST_WAITING:] if is_same_breath else [claims[-1][1]]
        for chain, placed in claims:
            self._chain(chain, placed, spot)
        order = {id(sign): at for at, sign in enumerate(sign for chain in formula.chains for sign in chain.signs)}
        self.findings[start:] = sorted(self.findings[start:], key=lambda finding: order[finding.link.key])

    def _links(self, chain: WrittenChain, spot: Spot) -> list[WrittenLink]:
        sides, head = list(chain.sides), chain.sides[0]
        is_resumed = False
        if not head.tokens and self._last and chain.signs and _goes_on(chain, spot):
            head, sides[0] = self._last
            is_resumed = any(map(str.isalpha, spot.words.last)) and not read_unit(spot.words.last.strip())
        links = [
            WrittenLink(sides[at], sign, sides[at + 1], head, spot, tuple(sides[at + 2 : at + 2 + _MOST_LATER]))
            for at, sign in enumerate(chain.signs)
        ]
        if links:
            links[0] = replace(links[0], is_resumed=is_resumed, leftover=chain.cut_off)
            links[-1] = replace(links[-1], leftover=links[-1].leftover or chain.leftover)
        return links

    def _trailing(self, chain: WrittenChain, spot: Spot, formula: Formula) -> tuple[Node, ...] | None:
        """The conditions in a chain that follows a claim, with its definitions made; None if it is a claim itself."""
        if chain.lead in ("implies", "colon") or (chain.lead == "row" and formula.leads_its_row(chain)):
            return None
        reading, links = self.end, self._links(chain, spot)
        found = [givens.conditions_in(link, reading) for link in links]
        conditions = tuple(part for parts in found for part in parts or ())
        if None not in found:
            if conditions:
                elsewhere = replace(spot.place, sentence=-1, block=-1)  # so that it holds for this formula alone
                fact = replace(fact_in(links, conditions), place=elsewhere, is_lead_in=False)
                self.end = reading.with_condition(fact)
            if chain.lead in ("reason", "remark"):  # in the margin, j = n - c is a change of index
                return tuple(part for part in conditions if not (part.text == "=" and free_letters(part.args[1])))
            return conditions
        first = links[0].left.tree
        head = reading.meaning(first)
        follows_claim = chain.lead == "comma" and formula.follows_claim(chain)
        is_open = follows_claim and not (head and givens.is_determined(head, reading, self.judge))
        is_case = chain.lead in ("for", "reason") or is_open
        if is_case and len(links) == 1 and (valued := givens.with_value(links[0], reading, self.judge, is_case=True)):
            fact = replace(valued[1], place=replace(spot.place, block=-1), is_lead_in=False)
            self.end = reading.with_condition(fact)
            return fact.conditions
        if chain.lead == "remark":
            return ()
        is_undefined = first is not None and Signature(first.key) not in reading.names.definitions
        is_solved_for = chain.sides[-1].tree is not None and is_numeric(chain.sides[-1].tree)
        is_defined_late = chain.lead == "row" and formula.is_used_before(chain) and is_undefined and not is_solved_for
        is_name = head is not None and head.kind in ("variable", "defined", "unknown")
        is_where_clause = is_name and (follows_claim or is_defined_late or chain.lead in ("where", "for"))
        if chain.lead != "reason" and not is_where_clause:
            return None
        self._where_clause(chain, spot)
        return conditions

    def _where_clause(self, chain: WrittenChain, spot: Spot) -> None:
        """Read the chain as if "where" stood before it. A later chain does not go on from it."""
        start, last = len(self.findings), self._last
        words = replace(spot.words, last="where", sentence=f"{spot.words.sentence} where")
        self._chain(chain, [], replace(spot, words=words))
        self._last = last
        if chain.lead == "reason":  # a reason is a hint, often cut short, so only a right one counts
            self.findings[start:] = [finding for finding in self.findings[start:] if finding.is_right]

    def _chain(self, chain: WrittenChain, placed: Placed, spot: Spot) -> None:
        links = self._links(chain, spot)
        head = self.end.meaning(links[0].head.tree) if links else None
        # In L = ... < 1/(1 - ρ), the inequality is a claim about L.
        is_about_measure = head is not None and head.has("quantity", "sum")
        restricting: list[WrittenLink] = []
        stated: tuple[Node, ...] = ()
        for link, row in zip(links, chain.sign_rows, strict=True):
            found = None if is_about_measure and not link.is_first else givens.conditions_in(link, self.end)
            if found is None:
                self._link(replace(link, conditions=_in_row(placed, row, self.end.parameters)))
            else:
                restricting.append(link)
                stated += found
        if stated:
            is_standing = spot.words.say("stipulates") and not any(part.text == "=" for part in stated)
            self.end = self.end.with_condition(fact_in(restricting, stated, is_supposed=not is_standing))
        elif chain.signs or spot.passage.kind != "inline":
            self._last = (links[0].head if links else chain.sides[0]), chain.sides[-1]

    def _link(self, link: WrittenLink) -> None:
        try:
            finding, self.end = self._roles.read(link, self.end)
        except RecursionError:
            finding = Finding(link, "unchecked", self.end, remark("too-deep"))
        except Exception as error:  # a fault of ours on one link must not cost the verdicts on the others
            if os.environ.get("SYMQUEUE_DEBUG"):
                raise
            finding = Finding(link, "unchecked", self.end, remark("fault", detail=repr(error)))
        self.findings.append(finding)


def _goes_on(chain: WrittenChain, spot: Spot) -> bool:
    """Whether a chain that begins with its sign continues the last, as "idle time $= 1.6$" does not."""
    words = spot.words.last.strip()
    is_named_by_words = words.rstrip(")]}*:")[-2:].isalpha() and not (read_unit(words) and len(words) < 20)
    return spot.passage.kind != "inline" or (chain.signs[0].text in {*EQUALITIES, "≈"} and not is_named_by_words)


def _in_row(placed: Placed, row: int, parameters: tuple[str, ...]) -> tuple[Node, ...]:
    """A condition holds for its whole chain, unless a nearer row has one on the same letters."""
    rows: dict[frozenset[str], list[int]] = {}
    keyed = []
    for at, part in placed[:_MOST_CONDITIONS]:
        key = frozenset(index_letters(free_letters(part), parameters) or free_letters(part))
        rows.setdefault(key, []).append(at)
        keyed.append((at, key, part))
    nearest = {key: min((at for at in ats if at >= row), default=max(ats)) for key, ats in rows.items()}
    return tuple(part for at, key, part in keyed if at == nearest[key])
