"""The verdict on one link: right if it holds as the author can have meant it, wrong only if no doubt is left."""

from collections.abc import Iterator
from dataclasses import replace

from flint import arb, fmpq

from symqueue.checker import doubts
from symqueue.checker.judging import rounding
from symqueue.checker.judging.identities import is_identity
from symqueue.checker.judging.numbers import Diverges, literal, shown
from symqueue.checker.judging.points import whole_letters
from symqueue.checker.judging.subjects import Subject
from symqueue.checker.judging.trial import Court, Outcome, Trial, conjuncts
from symqueue.checker.links import Aside, Finding, Link
from symqueue.checker.meaning.context import Context, Fact, index_letters, merged, with_value
from symqueue.checker.meaning.names import Names
from symqueue.checker.meaning.resolver import Resolver
from symqueue.checker.meaning.sections import without_bound
from symqueue.checker.tree import (
    INFINITY,
    ONE,
    ZERO,
    Node,
    Undecided,
    bare,
    free_letters,
    function,
    is_numeric,
    joined,
    relation,
    variable,
)

_HALF = fmpq(1, 2)


def decide(link: Link, names: Names, context: Context, court: Court, asides: list[Aside]) -> Finding:
    finding = Finding(link, "unchecked", names=names)
    resolver = Resolver(names)
    try:
        case = Case(link, resolver, context, court)
        case.decide(finding)
        if not finding.is_right:
            _reconsider(finding, case, asides)
    except Undecided as reason:
        finding.verdict, finding.reason = "unchecked", str(reason)
    finding.readings = resolver.readings
    return finding


def _reconsider(finding: Finding, case: "Case", asides: list[Aside]) -> None:
    """Try the other models that the text has named, and the other way to read ambiguous typing."""
    link, names = case.link, finding.names

    def again(resolver: Resolver) -> Finding:
        other = Finding(link, "unchecked", names=resolver.names)
        try:
            Case(link, resolver, case.context, case.court).decide(other)
        except Undecided:
            pass
        return other

    for aside in asides:
        if aside.subject is None:
            if aside.is_near and finding.verdict == "wrong":
                raise Undecided("it may be about the other model that the text names, which symqueue does not know")
            continue
        other = again(Resolver(replace(names, subject=aside.subject)))
        if not other.is_right and names.definitions:
            other = again(Resolver(replace(names, subject=aside.subject, definitions={})))
        if other.is_right and aside.is_near:
            finding.verdict, finding.reason, finding.note = (
                "tested",
                "",
                f"holds for {aside.subject.name}, which the text names here",
            )
            return
        if other.is_right and finding.verdict == "wrong":
            raise Undecided(
                f"it is false for {case.subject.name if case.subject else 'algebra'} but true for {aside.subject.name}; set the model with a directive"
            )
    if (
        finding.verdict == "wrong"
        and any(side.tree and side.tree.has("either") for side in (link.left, link.right))
        and again(Resolver(names, alternative=True)).is_right
    ):
        raise Undecided("it is true only on the less usual reading of a slash, a log or a mixed number; add brackets")


class Case:
    """One link under one model."""

    def __init__(self, link: Link, resolver: Resolver, context: Context, court: Court) -> None:
        self.link, self.resolver, self.context, self.court = link, resolver, context, court
        sides, self.stated = [], link.conditions
        for side in (link.left, link.right):
            if side.tree is None:
                raise Undecided(side.problem)
            tree = resolver.side(side.tree)
            if tree.kind == "where":
                tree, self.stated = tree.args[0], (*self.stated, tree.args[1])
            sides.append(tree)
        self.sign = "=" if link.sign.text in "≔≕" else link.sign.text
        self.claim = relation(sides[0], self.sign, sides[1])
        if self.sign == "∈" or self.claim.has("where"):
            raise Undecided("cannot judge membership of a set" if self.sign == "∈" else "cannot find this limit")
        self.subject = _fitted(resolver.subject, self.claim)
        for part in self.stated:
            if part.text == "=" and part.args[1] == INFINITY and (letter := bare(part.args[0]).text):
                self.subject = without_bound(self.subject, letter)
                if self.subject is None or letter in free_letters(self.claim):
                    raise Undecided(f"cannot follow this as {letter} grows without bound")
        self.parameters = self.subject.parameters if self.subject else ()
        self.letters = free_letters(self.claim) | set(self.parameters if self.claim.has("quantity") else ())
        self.indices = index_letters(self.letters, self.parameters)
        self.stated = tuple(part for part in self.stated if self._bears_on(free_letters(part)))
        written = [node for side in (link.left, link.right) if side.tree for node in side.tree.walk()]
        self.is_numeric = any(map(is_numeric, sides)) or any(
            node.kind == "number" and (rounding.is_decimal(node) or len(node.text) > 1 or node.text > "4")
            for node in written
        )

    def _bears_on(self, letters: set[str]) -> bool:
        indices = index_letters(letters, self.parameters)
        related = self.letters | set(self.parameters if self.letters & set(self.parameters) else ())
        return bool(indices & self.letters if indices else letters & related)

    def run(self, facts: list[Fact] | tuple[Node, ...], claim: Node | None = None) -> tuple[Trial, Outcome]:
        conditions = [part for fact in facts for part in (fact.conditions if isinstance(fact, Fact) else (fact,))]
        trial = Trial(
            claim or next(rounding.unit_readings(self.claim, self.context.time_unit)),
            (*self.stated, *conditions),
            self.subject,
        )
        return trial, self.court.run(trial)

    def decide(self, finding: Finding) -> None:
        if self.sign == "≠":
            return self._differs(finding)
        finding.trial, finding.outcome = general = self.run([])
        if general[1].holds:
            return self._confirm(finding, "")
        likely, *others = self._settings()
        for facts, is_enough in (likely, *others):
            if note := self._holds(facts, finding):
                if not is_enough:
                    raise Undecided(f"it holds only with {_listed(facts)}, which may not be meant here")
                return self._confirm(finding, note.strip())
        facts = likely[0]
        trial, outcome = self.run(facts)
        if outcome.holds is None and not (self.is_numeric and any(fact.is_equation for fact in facts)):
            facts, (trial, outcome) = [], general
        if outcome.holds is None:
            raise Undecided(outcome.reason)
        finding.trial, finding.outcome = trial, outcome
        if (enough := self._enough_servers()) and self.run([*facts, enough])[1].holds:
            return self._confirm(finding, f"holds for {enough.written}", self.run([*facts, enough]))
        if doubt := doubts.doubt(self, facts, outcome):
            raise Undecided(doubt)
        finding.verdict = "wrong"
        return None

    def _differs(self, finding: Finding) -> None:
        """`a ≠ b` denies an identity."""
        finding.trial, finding.outcome = self.run(
            self._settings()[0][0], self.claim.with_args(*next(rounding.unit_readings(self.claim, None)).args)
        )
        equal = self.court.run(
            replace(finding.trial, claim=relation(finding.trial.claim.args[0], "=", finding.trial.claim.args[1]))
        )
        if equal.holds is None or self.claim.has("unknown") or doubts.strangers(self):
            raise Undecided(equal.reason or "it has a name with no meaning here")
        if equal.holds and self.link.is_inline:
            raise Undecided("the two sides are equal here, but the sentence may be about another case")
        finding.verdict = "wrong" if equal.holds else "tested"

    def _confirm(self, finding: Finding, note: str, run: tuple[Trial, Outcome] | None = None) -> None:
        if run:
            finding.trial, finding.outcome = run
        trial, outcome = finding.trial, finding.outcome
        assert trial is not None and outcome is not None
        is_proved = outcome.is_exact or (
            self.sign in "=≈≤≥" and not trial.claim.has("infinity") and is_identity(*trial.claim.args)
        )
        finding.verdict, notes = "proved" if is_proved else "tested", [note]
        if outcome.undefined_at and not is_numeric(self.claim):
            notes.append(self._undefined(outcome))
        if outcome.diverges_somewhere:
            notes.append("holds where the series converges")
        finding.note = "; ".join(filter(None, notes))
        for side in self.claim.args:
            if digits := rounding.stated_number(side):
                self._remember(digits, trial, outcome)

    def _undefined(self, outcome: Outcome) -> str:
        assert outcome.undefined_at is not None
        point = outcome.undefined_at.point
        if point.get("lambda") is not None and point.get("mu") is not None:
            servers = self.subject.servers if self.subject else ONE
            count = literal(servers.text) if servers.kind == "number" else point.get(servers.text, 1)
            if point["lambda"] in (point["mu"], point["mu"] * count):
                each = (
                    ""
                    if point["lambda"] == point["mu"] * count == point["mu"] or point["lambda"] == point["mu"]
                    else f"{servers.text} "
                )
                each = f"{servers.text} " if servers != ONE and servers.text in self.letters and count == 1 else each
                return f"has no value at lambda = {each}mu, where it reads 0/0"
        values = ", ".join(
            f"{letter} = {shown(point[letter])}" for letter in sorted(free_letters(self.claim) & set(point))
        )
        return f"has no value at {values}"

    def _remember(self, digits: Node, trial: Trial, outcome: Outcome) -> None:
        value = literal(digits.text)
        if not any(node.text == "within" for node in trial.claim.walk()):
            self.context.exact.add(value)
        elif outcome.witness and value and not isinstance(outcome.witness.left, Diverges):
            left, right = (arb(side).mid() for side in (outcome.witness.left, outcome.witness.right))
            self.context.rounded[value] = float(abs(left - right) / abs(right)) if right != 0 else 0.0

    def _settings(self) -> list[tuple[list[Fact], bool]]:
        """The conditions under which the link may be meant, the likeliest first; and whether holding there is enough."""
        context = self.context
        fixed = {letter for part in self.stated for letter in index_letters(free_letters(part), self.parameters)}
        own = [
            Fact((part,), "", 0, 0, 0)
            for part in self.stated
            if part.text == "=" and not index_letters(free_letters(part), self.parameters)
        ]

        def usable(facts: list[Fact]) -> list[Fact]:
            if not self.letters:
                return []
            for fact in own if facts is not context.conditions else ():
                facts = [old for old in with_value(facts, fact) if old is not fact]
            return [fact for fact in facts if not index_letters(fact.letters, self.parameters) & fixed]

        conditions = [fact for fact in usable(context.conditions) if self._bears_on(fact.letters)]
        latest = {frozenset(index_letters(fact.letters, self.parameters) or fact.letters): fact for fact in conditions}
        near = [fact for fact in latest.values() if self._is_near(fact)]
        firm, values = usable(context.firm_values), usable(context.values)
        if not self.is_numeric and not all(map(self._is_near, values)):
            values = [fact for fact in values if self._is_near(fact)] + [fact for fact in firm if fact not in values]
        settings = [(facts, True) for facts in (merged(values, near), values, merged(firm, near), firm, near)]
        settings.append((merged(usable(context.left_over), values), self.is_numeric))
        for fact in reversed(conditions):
            is_range = not fact.is_equation and (
                fact in latest.values() or not index_letters(fact.letters, self.parameters)
            )
            if (
                is_range
                or self._is_near(fact)
                or not (fact.is_equation and index_letters(fact.letters, self.parameters))
            ):
                settings.append((merged(values, [fact]), is_range or self.is_numeric or fact.sentence == context.sentence))
        settings += [
            (usable(old), False)
            for old in (context.values, *context.earlier_values[::-1])
        ]
        unique = {tuple(facts): (facts, is_enough) for facts, is_enough in reversed(settings)}
        return [unique[key] for key in dict.fromkeys(tuple(facts) for facts, _ in settings)]

    def _is_near(self, fact: Fact) -> bool:
        context = self.context
        if not fact.supposed or fact.sentence == context.sentence or fact.block == context.heading:
            return True
        # After "for c = 1 this is M/M/1", a formula with c in it is about all c again.
        returns = (
            fact.is_equation
            and self.subject is not None
            and fact.fixes == self.subject.servers.text
            and not self.is_numeric
        )
        return fact.block == context.block and not (
            returns and (fact.fixes in free_letters(self.claim) or fact.conditions[0].args[1] == ONE)
        )

    def _holds(self, facts: list[Fact], finding: Finding) -> str | None:
        """A note, or a space for none, if the link holds under these facts as written or as rounded."""
        claims = [self.claim, *self.rounded()] if self.is_numeric else [self.claim]
        for claim in claims:
            for reading in rounding.unit_readings(claim, self.context.time_unit):
                trial, outcome = self.run(facts, reading)
                if outcome.holds and (claim is self.claim or not doubts.varies(self, facts)):
                    finding.trial, finding.outcome = trial, outcome
                    conditions = [fact for fact in facts if not self.is_numeric or not fact.is_equation]
                    return f"holds for {_listed(conditions)}" if conditions and not self.is_numeric else " "
        return None

    def rounded(self, generous: bool = False) -> Iterator[Node]:
        """The claim with intervals for the numbers that are rounded; or for all that may be, cut short ones too."""
        if self.sign not in "=≈":
            return
        context, (left, right) = self.context, self.claim.args
        result = right if rounding.stated_number(right) or not rounding.stated_number(left) else left
        digits = rounding.stated_number(result)

        def operand(node: Node) -> Node | None:
            value = literal(node.text)
            is_likely = value in context.rounded or (
                rounding.is_decimal(node)
                and value not in context.exact
                and rounding.significant_digits(node) >= (2 if generous else 3)
            )
            return rounding.within(node, -_HALF, 1 if generous else _HALF) if is_likely or node.label else None

        def final(node: Node) -> Node | None:
            is_whole = not rounding.is_decimal(node)
            if node is not digits or (
                is_whole and self.sign == "=" and result.kind != "unit" and (literal(node.text) < 20 or not generous)
            ):
                return None if node is digits or digits else operand(node)
            if is_whole and not literal(node.text):
                return None
            zeros = len(node.text) - len(node.text.rstrip("0")) if is_whole and self.sign == "≈" else 0
            is_cut = generous or self.sign == "≈" or bool(node.label)
            return rounding.within(
                node,
                -_HALF * (1 + (generous and self.sign == "≈")),
                1 if is_cut and not zeros else _HALF,
                fmpq(10) ** zeros if zeros else None,
            )

        loose = rounding.loosened(result, final)
        other = left if result is right else right
        for side in dict.fromkeys((other, rounding.loosened(other, operand))):
            if (claim := self.claim.with_args(*((side, loose) if result is right else (loose, side)))) != self.claim:
                yield claim
        if (
            generous
            and digits
            and context.rounded
            and (rounding.is_decimal(digits) or self.sign == "≈")
            and not is_numeric(other)
        ):
            carried = fmpq(min(int(3e6 * max(context.rounded.values())), 20_000), 10**6)
            yield relation(other * function("within", ONE, rounding.constant(carried)), self.sign, loose)

    def _enough_servers(self) -> Fact | None:
        """An author who writes out p_2 for c servers takes c to be at least 2."""
        servers = self.subject.servers if self.subject else ONE
        states = [node.args[0] for node in self.claim.walk() if node.kind == "quantity" and node.args]
        top = max((int(state.text) for state in states if state.kind == "number" and state.text.isdecimal()), default=0)
        if servers.kind != "variable" or top < 2:
            return None
        return Fact((relation(servers, "≥", top),), f"{servers.text} >= {top}", 0, 0, 0)


def _listed(facts: list[Fact]) -> str:
    return ", ".join(fact.written + (f" (line {fact.line})" if fact.line else "") for fact in facts)


def _fitted(subject: Subject | None, claim: Node) -> Subject | None:
    """A general birth-death process has servers or a capacity only where a formula speaks of them."""
    if not (subject and subject.is_general and claim.has("quantity")):
        return subject
    letters = free_letters(claim)
    parts = {"servers": variable(letter) for letter in "sc" if letter in letters & whole_letters(claim)}
    ends = {bare(node.args[2]).text for node in claim.walk() if node.kind == "sum"}
    parts |= {"capacity": variable(letter) for letter in "NK" if letter in ends}
    return subject.with_parts(letters, **parts) if parts else subject
