"""A walk through one section, in the order in which a reader takes its formulas."""

import re
from dataclasses import replace
from itertools import pairwise

from symqueue.checker.decision import decide
from symqueue.checker.judging import rounding
from symqueue.checker.judging.subjects import Subject
from symqueue.checker.judging.trial import Court
from symqueue.checker.links import Aside, Finding, Link
from symqueue.checker.meaning.context import Context, Fact, index_letters
from symqueue.checker.meaning.formulas import Formula, bound_name
from symqueue.checker.meaning.names import Names
from symqueue.checker.meaning.prose import counted_servers, descriptions, loose_numbers
from symqueue.checker.meaning.sections import Section, directive_parts, instance_values
from symqueue.checker.meaning.statements import Statements
from symqueue.checker.reading.chains import Chain, Side
from symqueue.checker.reading.passages import Passage
from symqueue.checker.tree import ONE, ZERO, Node, Undecided, free_letters, is_numeric, number, relation, variable

_NEW_EXAMPLE = re.compile(
    r"example|exercise|problem|question|task|ejemplo|ejercicio|esempio|esercizio|exemp|exerc|aufgabe|beispiel",
    re.IGNORECASE,
)


class Walk:
    def __init__(
        self, section: Section, formulas: dict[int, Formula], names: Names, context: Context, court: Court
    ) -> None:
        self.section, self.formulas, self.context, self.court = section, formulas, context, court
        self.statements = Statements(names, context, court)
        self.findings: list[Finding] = []
        self._asides: dict[Subject | None, int] = {section.rival: -1} if section.rival else {}  # with their blocks
        self._last: tuple[Side, Side] | None = None  # the head and the end of the last chain
        self._paragraph_ended = False
        self._cell = (0, 0)  # row and column
        self._table: dict[tuple[str, int], Subject] = {}  # the models of its rows and columns

    @property
    def names(self) -> Names:
        return self.statements.names

    def run(self) -> list[Finding]:
        passages = self.section.passages
        for at, passage in enumerate(passages):
            if passage.kind in ("prose", "inline") and self._paragraph_ended and not passage.text[:1].islower():
                self.context.end_block()
            self._paragraph_ended = passage.kind == "paragraph" or (self._paragraph_ended and passage.kind == "display")
            if passage.kind in ("heading", "prose"):
                self._words(passage)
            elif passage.kind == "cell":
                self._enter_cell(passage.level)
            elif passage.kind == "directive" and (parts := directive_parts(passage))[0] == "name":
                self.statements.names = self.names.defining(*bound_name(passage, parts[1], self.statements))
            elif passage.kind == "problem":
                side = Side((), None)
                self.findings.append(Finding(Link(side, passage.token, side, side), "unchecked", passage.text))
            elif formula := self.formulas.get(id(passage)):
                self._look_ahead(passages[at + 1 : at + 3])
                self._formula(formula)
        return self.findings

    def _enter_cell(self, column: int) -> None:
        self._cell = (self._cell[0] + (column == 1), column) if column else (0, 0)
        if not column:
            self._table = {}
        if column <= 1:
            self.context.end_block()

    def _look_ahead(self, following: list[Passage]) -> None:
        """ "... for the M/M/1 queue" may come after the formula."""
        if following and following[0].kind == "prose" and not re.match(r"\s*[.!?]|\s*[A-Z][a-z]", following[0].text):
            self._asides |= dict.fromkeys(self.section.asides.get(id(following[0]), ()), self.context.block)

    def _words(self, passage: Passage) -> None:
        context, subject = self.context, self.names.subject
        if passage.kind == "heading":
            context.end_block()
            context.heading = context.block
            context.conditions = [fact for fact in context.conditions if not fact.is_equation]
            if _NEW_EXAMPLE.search(passage.text) and context.values:
                context.begin_example()
            self._asides = {
                other: -1 for other, block in self._asides.items() if self.section.origin == "directive" and block < -1
            }
            self._paragraph_ended = not any(sign in passage.text for sign in "=<>")
        context.hear(passage.text)
        if found := descriptions(passage.text):
            self.statements.names = replace(self.names, described={**self.names.described, **found})
        if context.values and (numbers := loose_numbers(passage.text, context)):
            context.may_be_stale = f"the text before it speaks of {numbers}, which may change the values"
        for other in self.section.asides.get(id(passage), ()):
            if self._cell[1] and other:
                self._table[
                    "row" if self._cell[1] == 1 and self._cell[0] > 1 else "column",
                    self._cell[0 if self._cell[1] == 1 and self._cell[0] > 1 else 1],
                ] = other
            elif (values := instance_values(subject, other)) and "1" not in values.values():
                for letter, digits in values.items():
                    self._suppose(variable(letter), number(digits), passage, firm=True)
            else:
                is_heading = passage.kind == "heading"
                self._asides.pop(other, None)
                self._asides[other] = (
                    context.block if not is_heading else -2 if self.section.origin == "directive" else context.heading
                )
        if subject and subject.servers.kind == "variable" and (count := counted_servers(passage.text)):
            self._suppose(subject.servers, number(count), passage, firm=False)
        if subject and "sigma" in subject.parameters:
            for cue, deviation in (("exponential", ONE / variable("mu")), ("deterministic", ZERO)):
                if context.says(cue):
                    context.add_condition(
                        Fact(
                            (relation(variable("sigma"), "=", deviation),),
                            f"{cue} service",
                            passage.token.line,
                            context.sentence,
                            context.block,
                        )
                    )

    def _suppose(self, letter: Node, value: Node, passage: Passage, firm: bool) -> None:
        context = self.context
        fact = Fact(
            (relation(letter, "=", value),),
            f"{letter.text} = {value.text}",
            passage.token.line,
            context.sentence,
            context.block,
            not firm,
        )
        if firm or not any(old.fixes == letter.text for old in context.values):
            context.add_value(fact)
        else:
            context.add_condition(fact)

    def _formula(self, formula: Formula) -> None:
        """Conditions and `where` clauses are read before the claims that they follow."""
        names = self.names
        if own := self._table.get(("row", self._cell[0])) or self._table.get(("column", self._cell[1])):
            self.statements.names = replace(
                names,
                subject=own,
                definitions={
                    key: one for key, one in names.definitions.items() if key.key != "rho" or own == names.subject
                },
            )
        attached: dict[int, list[tuple[int, Node]]] = {}
        claims: list[Chain] = []
        waiting: list[Chain] = []  # the claims that the next condition is about
        start = len(self.findings)
        for chain in formula.chains:
            conditions = self._trailing(chain, formula) if claims and chain.has_sign else None
            if conditions is None:
                is_same_breath = chain.lead == "comma" and waiting and id(waiting[-1]) not in attached
                if chain.has_sign or not claims:
                    waiting = [*waiting, chain] if is_same_breath else [chain]
                    claims.append(chain)
            else:
                for claim in waiting:
                    attached.setdefault(id(claim), []).extend((chain.rows[0], part) for part in conditions)
        for chain in claims:
            self._chain(chain, attached.get(id(chain), []), formula)
        order = {id(sign): place for place, sign in enumerate(sign for chain in formula.chains for sign in chain.signs)}
        self.findings[start:] = sorted(self.findings[start:], key=lambda finding: order[id(finding.link.sign)])
        if own:
            self.statements.names = names
        if formula.ends_sentence:
            self.context.end_sentence()

    def _links(self, chain: Chain, formula: Formula) -> list[Link]:
        sides, head = list(chain.sides), chain.sides[0]
        if not sides[0].tokens and self._last:
            head, sides[0] = self._last
        is_alone = len(chain.signs) == 1 and bool(chain.sides[0].tokens)
        return [
            Link(
                left,
                sign,
                right,
                head,
                (),
                formula.is_inline,
                is_alone,
                formula.has_range_in_words,
                tuple(sides[at + 2 : at + 5]),
            )
            for at, ((left, right), sign) in enumerate(zip(pairwise(sides), chain.signs, strict=True))
        ]

    def _trailing(self, chain: Chain, formula: Formula) -> tuple[Node, ...] | None:
        """The conditions in a chain that follows a claim, with its definitions made; None if it is a claim itself."""
        statements, links = self.statements, self._links(chain, formula)
        conditions = [statements.condition(link) for link in links]
        is_margin = chain.lead in ("reason", "remark")
        is_apart = chain.lead in ("row", "implies", "colon")
        if None not in conditions and not (is_apart and (chain.lead != "row" or formula.shares_row(chain))):
            found = tuple(part for parts in conditions for part in parts or ())
            self.context.add_condition(
                replace(statements.fact(links[0], found), sentence=-1, block=-1)
            ) if found else None
            return tuple(
                part for part in found if not (is_margin and part.text == "=" and part.args[1].has("variable"))
            )
        if is_apart:
            return None
        first = links[0]
        is_new_value = chain.lead in ("for", "where", "reason") or (
            formula.has_claim_before(chain) and not (first.left.tree and self._is_determined(first.left.tree))
        )
        if (
            is_new_value
            and len(links) == 1
            and chain.lead != "where"
            and (fact := statements.value(first, is_supposed=True))
        ):
            self.context.add_condition(replace(fact, block=-1))
            return fact.conditions
        if chain.lead == "remark":
            return ()
        if (
            chain.lead == "reason"
            or (chain.lead in ("where", "for") or formula.has_claim_before(chain))
            and self._defines(first)
        ):
            count = len(self.findings)
            self.context.hear("where")
            self._chain(chain, [], formula, keeps_last=True)
            if chain.lead == "reason":  # a reason is a hint, often cut short, so only a right one counts
                self.findings[count:] = [finding for finding in self.findings[count:] if finding.is_right]
            return tuple(part for parts in map(statements.condition, links[1:]) for part in parts or ())
        return None

    def _is_determined(self, tree: Node) -> bool:
        try:
            return self.statements.is_determined(self.statements.resolved(tree))
        except Undecided:
            return False

    def _defines(self, link: Link) -> bool:
        """Whether the link begins with a name that is no measure."""
        try:
            tree = link.left.tree
            return (
                tree is not None
                and self.statements.target(tree, tree) is not None
                and self.statements.resolved(tree).kind != "quantity"
            )
        except Undecided:
            return False

    def _chain(
        self, chain: Chain, conditions: list[tuple[int, Node]], formula: Formula, keeps_last: bool = False
    ) -> None:
        links = self._links(chain, formula)
        stated: tuple[Node, ...] = ()
        for link, row in zip(links, chain.sign_rows, strict=True):
            link = replace(link, conditions=_in_row(conditions, row, self.statements.parameters))
            found = self.statements.condition(link)
            if found is not None and not self._is_checkable(link, found):
                stated += found
                last = link
            elif finding := self._link(link):
                self.findings.append(finding)
        if stated:
            first = replace(last, left=links[0].left) if len(links) == 1 else last
            fact = self.statements.fact(
                first, stated, supposed=not self.context.says("stipulates") or any(part.text == "=" for part in stated)
            )
            self.context.add_condition(fact)
        elif not keeps_last and (chain.has_sign or not formula.is_inline):
            self._last = (links[0].head if links else chain.sides[0]), chain.sides[-1]

    def _is_checkable(self, link: Link, conditions: tuple[Node, ...]) -> bool:
        """An inequality in a chain that began with a measure is a claim about it."""
        return (
            link.left is not link.head
            and link.head.tree is not None
            and not self._defines(replace(link, left=link.head))
            and link.head.tree.kind != "number"
            and self.statements.condition(replace(link, left=link.head)) is None
        )

    def _link(self, link: Link) -> Finding | None:
        statements, context = self.statements, self.context
        defined = Finding(link, "definition", names=self.names)
        try:
            if (
                statements.is_convention(link)
                or statements.recount(link)
                or statements.rates(link)
                or statements.introduces(link)
                or statements.is_in_words(link)
            ):
                defined.readings = statements.readings_of(link, defined.names)
                return defined
            if fact := statements.value(link, is_supposed=False):
                if fact.supposed and fact.is_special:
                    context.add_condition(fact)
                else:
                    context.add_value(fact)
                    context.may_be_stale = ""
                return defined
            recent = list(self._asides.items())[-4:][::-1]
            asides = [Aside(other, block in (context.block, context.heading)) for other, block in recent]
            finding = decide(link, self.names, context, self.court, asides)
            if not finding.is_right and statements.redefines(link, finding):
                defined.readings = finding.readings
                return defined
        except Undecided as reason:
            return Finding(link, "unchecked", str(reason))
        except RecursionError:
            return Finding(link, "unchecked", "the formula is nested past the limit")
        if (
            finding.is_right
            and finding.trial
            and finding.trial.conditions
            and not is_numeric(finding.trial.claim)
            and any(map(is_numeric, finding.trial.claim.args))
        ):
            context.confirm(finding.trial.conditions)
        if finding.verdict == "unchecked" and self.names.subject is None and self.section.origin != "none":
            finding.reason = finding.reason.replace("no model is in force", self.section.why_none)
        return finding


def _in_row(conditions: list[tuple[int, Node]], row: int, parameters: tuple[str, ...]) -> tuple[Node, ...]:
    """A condition holds for its whole chain, unless another row has one on the same letters."""

    def subject(part: Node) -> frozenset[str]:
        return frozenset(index_letters(free_letters(part), parameters) or free_letters(part))

    def nearest(part: Node) -> int:
        rows = [other_row for other_row, other in conditions if subject(other) == subject(part)]
        return min((other for other in rows if other >= row), default=max(rows))

    return tuple(part for at, part in conditions[:60] if at == nearest(part))
