"""A walk through one section, in the order in which a reader takes its formulas."""

import os
from dataclasses import replace

from symqueue.checker.hints.directives import bound_name, directive_parts
from symqueue.checker.hints.mentions import kendall_oracle
from symqueue.checker.hints.sections import Stretch
from symqueue.checker.interpret import definitions, givens
from symqueue.checker.interpret.context import index_letters
from symqueue.checker.interpret.decision import decide
from symqueue.checker.interpret.links import Finding, WrittenLink
from symqueue.checker.interpret.scope import Scope
from symqueue.checker.interpret.surroundings import Surroundings
from symqueue.checker.parse.chains import Side, WrittenChain
from symqueue.checker.parse.formulas import Formula
from symqueue.checker.parse.units import read_unit
from symqueue.checker.resolve.sides import Resolver
from symqueue.checker.resolve.vocabulary import OWN
from symqueue.oracles.tree import Node, free_letters

Placed = list[tuple[int, Node]]  # conditions, each with its row

_MOST_CONDITIONS = 60


class Walk:
    def __init__(self, section: Stretch, formulas: dict[int, Formula], scope: Scope) -> None:
        self.scope, self.context = scope, scope.context
        self.surroundings = Surroundings(section, scope)
        self.findings: list[Finding] = []
        self._has_no_model = section.origin == "none"
        self._last: tuple[Side, Side] | None = None  # the head and the end of the last chain
        for passage, following in zip(section.passages, [*section.passages[1:], None], strict=False):
            self.surroundings.meet(passage, following)
            if passage.kind == "directive" and directive_parts(passage)[0] == "name":
                scope.names = scope.names.defining(*bound_name(passage, scope.parameters))
            elif passage.kind == "problem":
                side = Side((), None)
                self.findings.append(
                    Finding(WrittenLink(side, passage.token, side, side), "unchecked", scope.names, passage.text)
                )
            elif formula := formulas.get(id(passage)):
                self._in_its_cell(formula)

    def _in_its_cell(self, formula: Formula) -> None:
        scope, names = self.scope, self.scope.names
        own = self.surroundings.cell_oracle
        if own is None or own == scope.oracle:
            self._formula(formula)
            return
        kept = {signature: one for signature, one in names.definitions.items() if signature.key != "rho"}
        scope.names = replace(names, oracle=own, definitions=kept)
        self._formula(formula)
        scope.names = names

    def _formula(self, formula: Formula) -> None:
        """Conditions and `where` clauses are read before the claims that they follow."""
        start = len(self.findings)
        claims: list[tuple[WrittenChain, Placed]] = []
        waiting: list[Placed] = []  # of the claims that the next condition is about
        for chain in formula.chains:
            conditions = self._trailing(chain, formula) if claims and chain.signs else None
            if conditions is not None:
                for placed in waiting:
                    placed += [(chain.first_row, part) for part in conditions]
            elif chain.signs or not claims:
                claims.append((chain, []))
                is_same_breath = chain.lead == "comma" and waiting and not waiting[-1]
                waiting = [*waiting[-8:], claims[-1][1]] if is_same_breath else [claims[-1][1]]
        for chain, placed in claims:
            self._chain(chain, placed, formula)
        order = {id(sign): at for at, sign in enumerate(sign for chain in formula.chains for sign in chain.signs)}
        self.findings[start:] = sorted(self.findings[start:], key=lambda finding: order[id(finding.link.sign)])
        self.context.last_words = ""
        if formula.ends_sentence:
            self.context.end_sentence()

    def _links(self, chain: WrittenChain, formula: Formula) -> list[WrittenLink]:
        sides, head = list(chain.sides), chain.sides[0]
        # In "idle time $= 1.6$", the words are the left side.
        words = self.context.last_words.strip()
        is_worded = words.rstrip(")]}*:")[-2:].isalpha()
        is_named_by_words = formula.is_inline and is_worded and not (read_unit(words) and len(words) < 20)
        if not head.tokens and self._last and not is_named_by_words:
            head, sides[0] = self._last
        links = [
            WrittenLink(
                sides[at],
                sign,
                sides[at + 1],
                head,
                tuple(sides[at + 2 : at + 5]),
                formula.is_inline,
                formula.has_range_in_words,
            )
            for at, sign in enumerate(chain.signs)
        ]
        return [*links[:-1], *(replace(link, leftover=chain.leftover) for link in links[-1:])]

    def _trailing(self, chain: WrittenChain, formula: Formula) -> tuple[Node, ...] | None:
        """The conditions in a chain that follows a claim, with its definitions made; None if it is a claim itself."""
        scope, links = self.scope, self._links(chain, formula)
        if chain.lead in ("implies", "colon") or (chain.lead == "row" and formula.leads_its_row(chain)):
            return None
        is_defined_late = (
            chain.lead == "row" and formula.is_used_before(chain) and definitions.is_undefined(links[0], scope)
        )
        found = [givens.conditions_in(link, scope) for link in links]
        conditions = tuple(part for parts in found for part in parts or ())
        if None not in found:
            if conditions:
                self.context.add_condition(replace(scope.fact(links, conditions), sentence=-1, block=-1))
            is_margin = chain.lead in ("reason", "remark")  # where j = n - c is a change of index
            return tuple(
                part for part in conditions if not (is_margin and part.text == "=" and free_letters(part.args[1]))
            )
        head = scope.meaning(links[0].left.tree)
        follows_claim = chain.lead == "comma" and formula.follows_claim(chain)
        is_case = chain.lead in ("for", "reason") or (follows_claim and not (head and scope.is_determined(head)))
        if is_case and len(links) == 1 and (fact := givens.value_in(links[0], scope, is_supposed=True)):
            self.context.add_condition(replace(fact, block=-1))
            return fact.conditions
        if chain.lead == "remark":
            return ()
        is_name = head is not None and head.kind in ("variable", "defined", "unknown")
        if chain.lead != "reason" and not (
            is_name and (follows_claim or is_defined_late or chain.lead in ("where", "for"))
        ):
            return None
        start, last = len(self.findings), self._last
        self.context.hear("where")
        self._chain(chain, [], formula)
        self._last = last
        if chain.lead == "reason":  # a reason is a hint, often cut short, so only a right one counts
            self.findings[start:] = [finding for finding in self.findings[start:] if finding.is_right]
        return conditions

    def _chain(self, chain: WrittenChain, placed: Placed, formula: Formula) -> None:
        scope, links = self.scope, self._links(chain, formula)
        head = scope.meaning(links[0].head.tree) if links else None
        # In L = ... < 1/(1 - ρ), the inequality is a claim about L.
        is_about_measure = head is not None and head.has("quantity", "sum")
        restricting: list[WrittenLink] = []
        stated: tuple[Node, ...] = ()
        for link, row in zip(links, chain.sign_rows, strict=True):
            found = None if is_about_measure and not link.is_first else givens.conditions_in(link, scope)
            if found is None:
                self.findings.append(self._link(replace(link, conditions=_in_row(placed, row, scope.parameters))))
            else:
                restricting, stated = [*restricting, link], stated + found
        if stated:
            is_standing = self.context.says("stipulates") and not any(part.text == "=" for part in stated)
            self.context.add_condition(scope.fact(restricting, stated, supposed=not is_standing))
        elif chain.signs or not formula.is_inline:
            self._last = (links[0].head if links else chain.sides[0]), chain.sides[-1]

    def _link(self, link: WrittenLink) -> Finding:
        scope = self.scope
        if self._has_no_model and scope.oracle is None and givens.is_rate_of_a_state(link):
            scope.change_oracle(kendall_oracle("birth-death"))
        names = scope.names
        try:
            takers = [definitions.is_convention, givens.recounts, definitions.introduces]
            takers[:0] = [givens.sets_rate] * bool(scope.oracle and scope.oracle.is_general)
            if any(takes(link, scope) for takes in takers):
                readings = definitions.readings_of(link, Resolver(names))
                own = {label: reading for label, reading in readings.items() if reading.meaning == OWN}
                return Finding(link, "definition", names, readings=own)
            if fact := givens.value_in(link, scope):
                self.context.add_value(fact)
                return Finding(link, "definition", names, readings=definitions.readings_of(link, Resolver(names)))
            finding = decide(link, scope, self.surroundings.asides)
            if not finding.is_right and (givens.sets_rate(link, scope) or definitions.redefines(link, finding, scope)):
                return Finding(link, "definition", names, readings=finding.readings)
        except RecursionError:
            return Finding(link, "unchecked", names, "with its definitions written out, it is nested past the limit")
        except Exception as error:  # a fault of ours on one link must not cost the verdicts on the others
            if os.environ.get("SYMQUEUE_DEBUG"):
                raise
            return Finding(link, "unchecked", names, f"symqueue failed on this link ({error!r})")
        return finding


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
