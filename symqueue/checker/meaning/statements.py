"""The links that are no claims: they define a name, give a value, or set a condition."""

from contextlib import suppress
from dataclasses import replace

from symqueue.checker.judging import rounding
from symqueue.checker.judging.numbers import literal
from symqueue.checker.judging.points import INDICES, whole_letters
from symqueue.checker.judging.subjects import STATE
from symqueue.checker.judging.trial import Court, Trial, conjuncts
from symqueue.checker.links import Finding, Link
from symqueue.checker.meaning.context import Context, Fact, index_letters
from symqueue.checker.meaning.names import Definition, Names, Reading, Signature
from symqueue.checker.meaning.resolver import Resolver
from symqueue.checker.meaning.sections import kendall_subject
from symqueue.checker.meaning.vocabulary import OWN, PROBABILITY
from symqueue.checker.reading.conditions import condition
from symqueue.checker.reading.printing import latex
from symqueue.checker.reading.signs import EQUALITIES
from symqueue.checker.reading.tokens import spelt
from symqueue.checker.tree import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Node,
    Undecided,
    bare,
    cases,
    free_letters,
    function,
    is_numeric,
    joined,
    number,
    quantity,
    relation,
    substitute,
    variable,
)

_CALCULUS = ("sum", "product", "integral", "derivative", "limit")
_NICKNAMES = {"rho", "load", "service_variation", "one"}  # meanings that only stand in for a missing definition
_LOOSE = {"T", "R", "U", "N"}  # usual names that authors also take for constants of their own


class Statements:
    """Keeps the names and the context up to date as the links go by."""

    def __init__(self, names: Names, context: Context, court: Court) -> None:
        self.names, self.context, self.court = names, context, court
        self._rates_block = -1

    def resolved(self, tree: Node) -> Node:
        return Resolver(self.names).side(tree)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.names.subject.parameters if self.names.subject else ()

    def condition(self, link: Link) -> tuple[Node, ...] | None:
        """The link as conditions, if it restricts an index or the parameters and claims nothing."""
        left, right, sign = link.left.tree, link.right.tree, link.sign.text
        if left is None or right is None or sign in "≔≕≈":
            return None
        try:
            # A state is often called N or X in a condition, where no mean can be meant.
            bound = {
                letter: variable(letter)
                for letter in free_letters(left) & INDICES
                if Signature(letter) not in self.names.definitions
            }
            tree = rounding.in_units(
                Resolver(self.names).side(condition(left, sign, right), bound), self.context.time_unit
            )
        except Undecided:
            return None
        if tree.has("quantity", "unknown", *_CALCULUS) or is_numeric(tree):
            return () if sign == "<" and right == INFINITY else None
        if sign == "=" and right.kind != "list":
            is_index = (
                left.is_letter
                and left.text not in free_letters(right)
                and index_letters({left.text}, self.parameters)
                and bare(tree.args[0]).kind == "variable"
            )
            is_sum_of_indices = (
                left.kind == "add"
                and free_letters(left) <= INDICES
                and len(free_letters(left)) > 1
                and is_numeric(right)
            )
            is_count = not (free_letters(tree) - whole_letters(tree) - {"t"}) and not tree.has("unit", "div")
            return (tree,) if (is_index and is_count) or is_sum_of_indices else None
        return conjuncts(tree)

    def fact(self, link: Link, conditions: tuple[Node, ...], supposed: bool = True) -> Fact:
        written = spelt(
            [
                *link.left.tokens,
                link.sign._replace(spaced=True),
                link.right.tokens[0]._replace(spaced=True),
                *link.right.tokens[1:],
            ]
        )
        return Fact(
            conditions,
            written.replace("\\", "").replace("\2", " "),
            link.sign.line,
            self.context.sentence,
            self.context.block,
            supposed,
        )

    def is_determined(self, tree: Node) -> bool:
        """Whether the values given so far fix the tree's value."""
        conditions = tuple(part for fact in self.context.values for part in fact.conditions)
        if not conditions or not free_letters(tree):
            return not free_letters(tree) and not tree.has("quantity", "unknown")
        return self.court.run(Trial(relation(tree, "=", tree), conditions, self.names.subject)).is_constant

    def value(self, link: Link, is_supposed: bool) -> Fact | None:
        """The link as a value for a parameter, or for something made of parameters such as ρ or 1/μ."""
        trees = [side.tree for side in (link.left, link.right, link.head)]
        if link.sign.text not in EQUALITIES or trees[0] is None or trees[1] is None or trees[2] is None:
            return None
        try:
            left, right, head = (self.resolved(tree) for tree in trees if tree)
        except Undecided:
            return None
        if any(
            tree.has("quantity", "unknown", "list", "matrix", "cases", *_CALCULUS) for tree in (left, right, head)
        ) or not free_letters(left):
            return None
        letters, is_parameter = free_letters(left), bare(left).kind == "variable"
        if not letters <= set(self.parameters) | (
            set() if self.names.subject and not self.names.subject.is_general else letters
        ):
            return None
        if is_numeric(right):
            is_new = is_supposed or (
                link.is_alone
                and link.is_inline
                and (self.context.says("stipulates") or self.context.says("requires") or self._is_bare_supposition())
            )
            is_first = link.left is link.head
            is_simple = trees[2].kind in ("name", "mean", "variance", "div", "pow") or not self.context.says(
                "concludes"
            )
            if not ((is_parameter and is_first) or (is_simple and (is_new or not self.is_determined(left)))):
                return None
            if trees[0].kind == "name" and not is_first and not is_parameter and self.is_determined(left):
                return None
        elif not self._ties_parameters(link, left, right):
            return None
        right = self._with_later_unit(right, link)
        self.context.time_unit = self.context.time_unit or rounding.time_unit(right)
        right = rounding.in_units(right, self.context.time_unit)
        is_special = not is_numeric(right) or (right in (ZERO, ONE) and bare(left).text not in ("lambda", "mu"))
        supposed = is_supposed or (
            not self.context.says("stipulates")
            and (self.context.says("supposes") or (is_special and link.is_inline) or not is_numeric(right))
        )
        if self.names.subject and self.names.subject.chain and bare(left).text in self.names.subject.integers:
            supposed = is_supposed  # it says which states there are
        if digits := rounding.stated_number(right):
            self.context.exact.add(literal(digits.text))
        return self.fact(link, (relation(left, "=", right),), supposed)

    def _with_later_unit(self, value: Node, link: Link) -> Node:
        """In E[S] = 2 + 3 = 5 min, the unit belongs to the sum too."""
        for side in link.later:
            if side.tree and side.tree.kind == "unit" and is_numeric(value + side.tree) and not value.has("unit"):
                about = side.tree.args[0] * function("within", 1, ONE / 20)
                if self.court.run(Trial(relation(value, "=", rounding.in_units(self.resolved(about), None)))).holds:
                    return side.tree.with_args(value)
        return value

    def _is_bare_supposition(self) -> bool:
        """ "At ρ = 0.9", as against "with λ = 9 and μ = 10 we get ρ = 0.9"."""
        is_fresh = any(fact.sentence == self.context.sentence for fact in self.context.values)
        return self.context.says("supposes") and not is_fresh and not self.context.says("concludes", 20)

    def _ties_parameters(self, link: Link, left: Node, right: Node) -> bool:
        """Whether the link is like λ = 2μ, K = c or E[S²] = 2/μ²: an assumption, and no slip in an identity."""
        if (
            link.left is not link.head
            or not self.names.subject
            or self.court.run(Trial(relation(left, "=", right), (), self.names.subject)).holds
        ):
            return False
        own = free_letters(left) - free_letters(right)
        is_monomial = not any(node.kind == "add" and node.args[1:] for side in (left, right) for node in side.walk())
        if "sigma" in own or (bare(left).kind == "variable" and own):
            return not (is_monomial is False and self.is_determined(left) and self.is_determined(right))
        written = link.left.tree
        return (
            link.is_alone
            and is_monomial
            and bool(own)
            and not free_letters(left) & free_letters(right)
            and written is not None
            and written.kind == "mul"
        )

    def recount(self, link: Link) -> bool:
        """After M/M/2, the words "c = 3" make it M/M/3."""
        subject, left, right = self.names.subject, link.left.tree, link.right.tree
        digits = right and rounding.stated_number(right)
        if not (
            subject
            and subject.arrival
            and left
            and left.is_letter
            and digits
            and digits.text.isdecimal()
            and link.sign.text == "="
        ):
            return False
        place = 2 if left.text in "cs" else 3 if left.text == "K" else 0
        fields = subject.source.split("/")
        if (
            not place
            or place >= len(fields)
            or not fields[place].isdecimal()
            or Signature(left.text) in self.names.definitions
        ):
            return False
        fields = [
            digits.text if at == place or (at > place and field == fields[place]) else field
            for at, field in enumerate(fields)
        ]
        self.names = replace(self.names, subject=kendall_subject("/".join(fields)) or subject)
        return True

    def rates(self, link: Link) -> bool:
        """In a general birth-death process, λ_n = ... says what the rates are."""
        subject, left, right = self.names.subject, link.left.tree, link.right.tree
        if not (
            subject and subject.is_general and left and right and link.sign.text in "=≔" and link.left is link.head
        ):
            return False
        index = left.args[-1] if left.kind in ("name", "call") and left.args else None
        key = {"lambda": "birth", "mu": "death"}.get((left.args[0] if left.kind == "call" else left).text)
        if not (key and index):
            return False
        try:
            letter = index.text if index.is_letter and index.text in INDICES else None
            rate = Resolver(self.names).side(right, {letter: STATE} if letter else {})
            where = (
                [substitute(part, {letter: STATE}) for part in link.conditions]
                if letter
                else [relation(STATE, "=", self.resolved(index))]
            )
        except Undecided:
            return False
        if rate.has("quantity", "unknown") or index_letters(free_letters(joined("and", [rate, *where])), ()):
            return False
        old = getattr(subject, key)
        pieces = rate.args if rate.kind == "cases" else (rate, joined("and", where))
        new = (
            rate
            if not where and rate.kind != "cases"
            else cases(
                *pieces, old if self._rates_block == self.context.block or not letter else self._rest(key, pieces), TRUE
            )
        )
        if sum(1 for _ in new.walk()) > 400:
            return False
        self._rates_block = self.context.block
        counts = whole_letters(new) | {letter for part in pieces[1::2] for letter in free_letters(part)}
        self.names = replace(self.names, subject=subject.with_parts(counts, **{key: rounding.in_units(new, None)}))
        return True

    def _rest(self, key: str, pieces: tuple[Node, ...]) -> Node:
        """Where no birth rate is given there are no births. The last death rate goes on."""
        return ZERO if key == "birth" else pieces[-2]

    def target(self, tree: Node | None, body: Node | None) -> tuple[Signature, tuple[str, ...], Node] | None:
        """What `tree = body` would define: the signature, the letters of its arguments, and the body."""
        if tree is None or body is None:
            return None
        if tree.kind == "pow" and tree.args[1] == number(2) and tree.args[0].kind == "name":
            tree, body = tree.args[0], body ** (ONE / 2)
        if tree.kind in ("mean", "variance", "probability") or (tree.kind == "words" and not tree.args):
            return Signature(tree.text or latex(tree)), (), body
        head, arguments = (tree.args[0], tree.args[1:]) if tree.kind == "call" else (tree, ())
        if head.kind != "name" or not all(argument.is_letter for argument in arguments):
            return None
        is_indexed = bool(head.args) and all(
            index.is_letter
            and index.text not in self.parameters
            and (index.text in INDICES or (index.text == "m" and "m" in free_letters(body)))
            for index in head.args
        )
        indices = head.args if is_indexed else ()
        signature = Signature(head.text if is_indexed else head.key, len(indices), len(arguments))
        return signature, tuple(part.text for part in (*indices, *arguments)), body

    def introduces(self, link: Link) -> bool:
        """Define the link's name if it has no meaning yet, or only one that stood in for a definition."""
        is_explicit = link.sign.text in "≔≕"
        for this, other in ((link.left, link.right), (link.right, link.left))[:: -1 if link.sign.text == "≕" else 1]:
            if link.sign.text not in EQUALITIES or this.tree is None or (this is link.left and this is not link.head):
                continue
            found = self.target(this.tree, other.tree)
            if (
                found is None
                or (found[0] in self.names.definitions and not is_explicit)
                or self._is_circular(found[0], found[2])
            ):
                continue
            try:
                named = this.tree.args[0] if this.tree.kind == "pow" else this.tree
                meaning, body = self.resolved(named), self._body(found[2])
            except Undecided:
                continue
            is_named = this.tree.kind not in ("mean", "variance", "probability") or is_explicit
            is_new = meaning.kind == "unknown" or (
                meaning.kind == "variable"
                and meaning.text not in self.parameters
                and not (meaning.text in ("lambda", "mu") and is_numeric(body))
            )
            if (
                this is link.right
                and not is_explicit
                and (body.kind in ("variable", "unknown") or is_numeric(body) or this.tree.kind != "name")
            ):
                continue
            if (
                this is link.left
                and this.tree.kind == "words"
                and is_new
                and link.right.tree
                and link.right.tree.kind == "name"
            ):
                is_new = True
            is_nickname = (
                (meaning.label in _NICKNAMES or this.tree.text == "a")
                and not is_numeric(body)
                and not body.has("quantity")
                and this is link.left
            )
            if (
                is_named
                and (is_new or is_nickname)
                and (
                    self.names.subject
                    or this.tree.text not in (*PROBABILITY, "L", "W")
                    or is_explicit
                    or self.context.says("defines", 40)
                )
            ):
                self.define(found, link)
                return True
        return False

    def _body(self, tree: Node) -> Node:
        return self.resolved(tree) if not tree.has("matrix") else tree

    def _is_circular(self, signature: Signature, body: Node) -> bool:
        return any(
            node.kind == "name"
            and (node.key == signature.key or (signature.indices and node.text == signature.key and node.args))
            for node in body.walk()
        )

    def define(self, found: tuple[Signature, tuple[str, ...], Node], link: Link) -> None:
        signature, letters, body = found
        self.context.time_unit = self.context.time_unit or rounding.time_unit(body)
        self.names = self.names.defining(signature, Definition(letters, body, link.sign.line, block=self.context.block))

    def redefines(self, link: Link, finding: Finding) -> bool:
        """Take a link that does not hold as a new definition, where the author says or shows that it is one."""
        tree, context = link.left.tree, self.context
        found = self.target(tree, link.right.tree) if link.left is link.head and link.sign.text in "=≔" else None
        if found is None or tree is None or self._is_circular(found[0], found[2]):
            return False
        try:
            meaning, body = self.resolved(tree), self._body(found[2])
        except Undecided:
            return False
        old = self.names.definitions.get(found[0])
        is_plain = not body.has("quantity", *_CALCULUS) and not any(
            node.kind == "add" and node.args[1:] for node in found[2].walk()
        )
        if link.sign.text == "≔":
            is_new = bare(meaning).kind != "variable"
        elif old and not old.is_directive:
            is_value = is_numeric(found[2]) and not is_numeric(old.body)
            is_other_ratio = (
                is_plain
                and not self.resolved(old.body).has("quantity")
                and (tree.key != "rho" or free_letters(body) >= {"lambda", "mu"} and old.block != context.block)
            )
            is_new = not is_value and (
                context.says("defines", 60)
                or is_numeric(old.body)
                or is_other_ratio
                or old.block < context.heading
                or (old.body.has("sum") and found[2].kind == "sum" and old.block != context.block)
            )
        else:
            bases = {node.text for node in found[2].walk() if node.kind == "name" and node.args} & PROBABILITY
            is_other_distribution = (
                tree.text in PROBABILITY
                and found[0].indices
                and bases
                and tree.text not in bases
                and {tree.text, *bases} != {"p", "P"}
            )
            is_own_rate = (
                tree.text in ("lambda", "mu") and tree.label in ("1", "2", "3") and (is_numeric(body) or link.is_inline)
            )
            is_constant = (
                tree.key in _LOOSE
                and is_plain
                and (context.says("defines", 40) or (tree.key in "TR" and not is_numeric(body)))
            )
            is_inherited = any(
                reading.meaning == "inherited" and reading.name.endswith(f" {found[0].key}")
                for reading in finding.readings.values()
            )
            is_new = not old and bool(
                is_other_distribution or is_own_rate or is_constant or (is_inherited and not is_numeric(body))
            )
        if is_new:
            self.define(found, link)
        return is_new

    def is_convention(self, link: Link) -> bool:
        """The generator matrix, πQ = 0 and dp/dt = 0: they say what Q, π and the steady state are."""
        texts = [
            "".join(token.text.lstrip("\\") for token in side.tokens if token.text not in ("\\,", "{", "}"))
            for side in (link.left, link.right)
        ]
        if link.sign.text != "=":
            return link.sign.text == "≔" and not link.right.tokens
        is_matrix = (
            link.right.tree.kind == "matrix"
            if link.right.tree
            else texts[1].startswith("bordermatrix")
            or (link.left is link.head and texts[0] == "Q" and any(token.text == "&" for token in link.right.tokens))
        )
        if (
            (is_matrix and link.left.tree and link.left.tree.kind == "name")
            or (texts[0] in ("pQ", "piQ", "PQ", "pi*Q", "p*Q") and texts[1] == "0")
            or (
                texts[0] in ("pi1", "p1", "pie", "pi*1")
                and texts[1] == "1"
                and "_" not in texts[0]
                and link.left.tree is not None
                and link.left.tree.kind == "mul"
            )
        ):
            return True
        if link.left.tree is None or link.right.tree != ZERO or link.left.tree.kind != "derivative":
            return False
        body = link.left.tree.args[0]
        return (body.args[0] if body.kind == "call" else body).text in PROBABILITY and link.left.tree.text in ("t", "'")

    def is_in_words(self, link: Link) -> bool:
        """Whether the link says in words what a name is: p_n(t) = P(n present at time t)."""
        left, right = link.left.tree, link.right.tree
        if link.sign.text != "=" or link.left is not link.head or left is None or left.kind not in ("name", "call"):
            return False
        if right is None:
            return link.is_inline and not link.right.tokens
        is_worded = right.kind == "words" or (right.kind in ("mean", "probability") and right.args[0].kind == "words")
        return is_worded and self.resolved(right).kind == "unknown"

    def readings_of(self, link: Link, names: Names) -> dict[str, Reading]:
        """The readings on which it rests that the link's first side is no measure."""
        resolver = Resolver(names)
        with suppress(Undecided):
            resolver.side(link.left.tree or ZERO)
        return {key: reading for key, reading in resolver.readings.items() if reading.meaning == OWN}
