"""The claims that a table implies: `name = cell`, for the values that the cell's row or column gives.

A table is seen as fields and records. A field has a name, such as L_q; the fields are its columns or else its rows.
A cell is a claim only where it is clear which case its record is about.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from symqueue.checker.parse.chains import read_chains
from symqueue.checker.parse.passages import Passage
from symqueue.checker.parse.plain import plain_tokens
from symqueue.checker.parse.signs import SIGNS, canonical
from symqueue.checker.parse.tokens import WORDS, Source, Token, spelt
from symqueue.checker.parse.units import read_unit
from symqueue.oracles.tree import MOMENTS, Node, is_numeric

_PARAMETERS = {"lambda", "mu", "theta", "rho", "a", "c", "s", "m", "k", "K", "N", "M", "n", "i", "t"}
_LOADS = {"rho", "a"}  # results, where the table gives both rates
_MODEL = re.compile(r"\b(?:[MGD]|GI|E_?\w) ?[/|] ?(?:[MGD]|E_?\w) ?[/|] ?[^\s$]+|Erlang[ -]?[ABC]\b")
_NO_EXACT_VALUE = re.compile(
    r"simul|\bsim\b|observ|measured|empiri|experim|estimat|appro[xs]|aprox|bound|limit|asympt|error|diff|wrong|target"
    r"|unit(?!l)|unidad|einheit|dimension|range|domain|default|typical|example|仿真|模拟|单位",
    re.IGNORECASE,
)
_IN_BRACKETS = re.compile(r"\(\$?(?:[λμµρ]|\\[a-z]+)\$?\)")
_NUMBER = re.compile(r"(-?\d+(?:[.,]\d+)*|\.\d+) ?(\\?%|[^\W\d][^\d$]*)?")
_PLAIN_NAME = re.compile(r"[LWKNcnλμµρθ]|[^\W\d](?:_?[qs0-9nK]|_\{ *\w+ *\})|lambda|mu|rho|[EP][\[(][\w<>= ]{1,9}[\])]")
_MOST_FIELDS = 40


@dataclass(eq=False)
class _Cell:
    passages: list[Passage] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        text = " ".join(passage.text or spelt(passage.tokens) for passage in self.passages)
        return text.replace("\\hline", "").replace("\\midrule", "").replace("\\toprule", "").strip(" *")

    @cached_property
    def formulas(self) -> list[Sequence[Token]]:
        """Those with a sign, and those that the prose keeps between dollars."""
        found: list[Sequence[Token]] = []
        for passage in self.passages:
            if passage.kind in ("inline", "display"):
                found.append(passage.tokens)
            elif passage.kind == "prose":
                dollars = [at for at, token in enumerate(passage.tokens) if token.text == "$"]
                found += [passage.tokens[a + 1 : b] for a, b in zip(dollars[::2], dollars[1::2], strict=False)]
        return found

    @cached_property
    def name(self) -> list[Token]:
        """The quantity that it names: `$L_q$`, `Mean wait $W$ (min)`, `Lq`, or `$L = λW$`."""
        words = re.sub(r" [(\[].*", "", self.text)
        if len(self.formulas) == 1:
            tokens = list(takewhile(lambda token: canonical(token.text) not in SIGNS, self.formulas[0]))
            tokens = list(self.formulas[0]) if _tree(self.formulas[0]) else tokens
        elif not self.formulas and _PLAIN_NAME.fullmatch(words):
            tokens = plain_tokens(Source("", words))
        else:
            return []
        tree = _tree(tokens)
        return tokens if tree and tree.kind in ("name", "call", *MOMENTS) and not self.setting else []

    @cached_property
    def key(self) -> str:
        tree = _tree(self.name)
        return tree.key if tree and tree.kind == "name" else ""

    @cached_property
    def unit(self) -> str:
        """What a heading says of its numbers in brackets, as in "W (min)"."""
        found = re.search(r"[(\[](?:in )?([^()\[\]$]+)[)\]]$", self.text)
        return found[1] if found and (found[1] in ("%", "\\%") or read_unit(found[1])) else ""

    @cached_property
    def setting(self) -> list[Sequence[Token]]:
        """The formulas in it that give a parameter its value, as in `$c = 2$`."""
        return [tokens for tokens in self.formulas if _sets_parameter(tokens)]

    @cached_property
    def value(self) -> list[Token]:
        """The number, the formula or the chain of equalities that is all that it holds."""
        kinds = [passage.kind for passage in self.passages]
        if kinds in (["display"], ["inline"]):
            tokens = [] if self.setting else list(self.formulas[0])
        elif kinds != ["prose"]:
            return []
        elif number := _NUMBER.fullmatch(self.text.replace("$", "")):
            place = self.passages[0].token
            is_read = not number[2] or number[2].endswith("%") or read_unit(number[2])
            tokens = [*_at(place, *number[1]), *_unit(place, number[2] or "")] if is_read else []
            tokens = tokens or (list(self.formulas[0]) if self._is_one_formula else [])
        else:
            tokens = list(self.formulas[0]) if self._is_one_formula else self._plain_formula()
        chains = read_chains(tokens)
        if len(chains) != 1 or not chains[0].sides[0].tokens or _MODEL.search(self.text):
            return []
        is_chain = all(sign.text in "=≈" for sign in chains[0].signs)
        is_own_claim = bool(chains[0].signs and self.name)  # W = 1/(μ - λ)
        return tokens if is_chain and not is_own_claim else []

    @property
    def _is_one_formula(self) -> bool:
        return len(self.formulas) == 1 and bool(re.fullmatch(r"\$[^$]*\$\.?", self.text))

    def _plain_formula(self) -> list[Token]:
        """A formula without its dollars, such as ρ/(1-ρ)."""
        if self.formulas or not re.search(r"[λμµρ]|\b(?:lambda|mu|rho)\b", self.text):
            return []
        tokens = plain_tokens(Source("", self.text))
        return [] if any(token.is_words for token in tokens) else _moved(tokens, self.passages[0].token)

    @cached_property
    def is_number(self) -> bool:
        """Whether its value is a number, or comes to one."""
        tree = read_chains(self.value)[0].sides[-1].tree if self.value else None
        return tree is not None and is_numeric(tree)


def with_implied_formulas(passages: list[Passage]) -> list[Passage]:
    """The passages, with a formula in place of each cell that a table makes a claim of."""
    implied: dict[int, Passage] = {}
    for rows in _tables(passages):
        implied.update(_claims(*_fields_and_records(rows)))
    return [implied.get(id(passage), passage) for passage in passages]


def _tables(passages: list[Passage]) -> Iterator[list[list[_Cell]]]:
    """The rows of each table whose rows are all of one length. Any other has cells that span several columns."""
    rows: list[list[_Cell]] = []
    for passage in passages:
        if passage.kind == "cell" and passage.level:
            if passage.level == 1 or not rows:
                rows.append([])
            rows[-1].append(_Cell())
        elif passage.kind == "cell":
            rows = [row for row in rows if row[1:] or re.search(r"(?<![\\\w])\w", row[0].text)]
            if rows and len({len(row) for row in rows}) == 1:
                yield rows
            rows = []
        elif rows and passage.kind != "paragraph":
            rows[-1][-1].passages.append(passage)


def _fields_and_records(rows: list[list[_Cell]]) -> tuple[list[_Cell], list[list[_Cell]]]:
    """The cells that name the fields, and the records. There are none if both the rows and the columns have names."""
    columns = [list(column) for column in zip(*rows, strict=True)]
    named_column = max(columns[:3], key=lambda column: sum(bool(cell.name) for cell in column))
    across = any(cell.name for cell in rows[0] if cell is not named_column[0])
    down = sum(bool(cell.name) for cell in named_column[1:])
    if not down:
        return rows[0], rows[1:]
    if across or 2 * down < len(rows) - 1:
        return [], []
    return named_column, [column for column in columns if column is not named_column]


def _claims(fields: list[_Cell], records: list[list[_Cell]]) -> Iterator[tuple[int, Passage]]:
    """Each implied formula, with the id of the passage that it replaces."""
    if len(fields) > _MOST_FIELDS or not any(cell.name for cell in fields):
        return
    keys = {cell.key for cell in fields}
    parameters = _PARAMETERS - _LOADS if {"lambda", "mu"} <= keys else _PARAMETERS
    has_commas = any(re.match(r"\$?0,\d", cell.text) for record in records for cell in record)
    pairs = (list(zip(fields, record, strict=True)) for record in records)
    cases = [_Record(cells, parameters, has_commas) for cells in pairs]
    cases = [case for case in cases if case.results or case.conditions]
    kinds = Counter(case.has_formulas for case in cases)
    identities = Counter(case.identity for case in cases)
    for case in cases:
        if kinds[case.has_formulas] == 1:
            yield from case.claims(is_alone=True)
        elif case.is_clear and identities[case.identity] == 1:
            yield from case.claims(is_alone=False)


class _Record:
    """One row or column of values."""

    def __init__(self, cells: list[tuple[_Cell, _Cell]], parameters: set[str], has_commas: bool) -> None:
        self.has_commas = has_commas
        labels = [cell for head, cell in cells if not head.name]
        words = " ".join(cell.text for cell in labels)
        self.model = " ".join(_MODEL.findall(words))
        # A heading such as "Rate (μ)" says that the values are not those of the names beside them.
        is_exact = not (labels and (_NO_EXACT_VALUE.search(labels[0].text) or _IN_BRACKETS.search(labels[0].text)))
        named = [(head, cell) for head, cell in cells if head.name and cell.value and is_exact]
        self.givens: list[tuple[_Cell, _Cell]] = []
        self.results: list[tuple[_Cell, _Cell]] = []
        for head, cell in named:
            if head.key in parameters and cell.is_number and _tree(cell.value):
                self.givens.append((head, cell))
            elif self._is_result(head, cell):
                self.results.append((head, cell))
        self.settings = [tokens for head, cell in cells for tokens in cell.setting]
        self.conditions = [*self.settings, *(self._equation(*given) for given in self.givens)]
        self.has_formulas = any(not cell.is_number for _, cell in self.results)
        # A number under a heading in words, such as "servers", may be a parameter that we cannot name.
        has_unnamed = any(cell.is_number for cell in labels)
        self.is_clear = not has_unnamed and bool(self.conditions or (self.model and self.has_formulas))
        self.identity = (self.has_formulas, self.model, *map(spelt, self.conditions))

    def _is_result(self, head: _Cell, cell: _Cell) -> bool:
        """Whether the cell is a value of its field, and not a set, an estimate or another name for it."""
        tree = _tree(cell.value)
        is_name = bool(cell.name) and not self.model
        return not (is_name or (tree and tree.kind == "list") or _NO_EXACT_VALUE.search(head.text))

    def claims(self, is_alone: bool) -> Iterator[tuple[int, Passage]]:
        """The only record of a table gives its parameters as a list would. Among several, they are conditions."""
        conditions = self.settings if is_alone else self.conditions
        for head, cell in [*self.givens, *self.results] if is_alone else self.results:
            place = cell.passages[0].token
            tokens = self._equation(head, cell)
            for condition in conditions:
                tokens += [*_at(place, "\\quad", WORDS + "for"), *_moved(condition, place)]
            yield id(cell.passages[0]), Passage("inline", place, tokens=tuple(tokens), is_implied=True)

    def _equation(self, head: _Cell, cell: _Cell) -> list[Token]:
        place, value = cell.passages[0].token, cell.value
        if cell.is_number and self.has_commas:
            value = [token.reading(".") if token.text == "," else token for token in value]
        unit = _unit(place, head.unit) if value[-1].text.isdecimal() and cell.is_number else []
        return [*_moved(head.name, place), place.reading("≈" if place.text == "~" else "="), *value, *unit]


def _tree(tokens: Sequence[Token]) -> Node | None:
    chains = read_chains(tokens)
    return chains[0].sides[0].tree if len(chains) == 1 and not chains[0].signs else None


def _sets_parameter(tokens: Sequence[Token]) -> bool:
    chains = read_chains(tokens)
    for chain in chains:
        name, value = chain.sides[0].tree, chain.sides[-1].tree
        if len(chain.signs) != 1 or not (name and value and name.key in _PARAMETERS and is_numeric(value)):
            return False
    return bool(chains)


def _unit(place: Token, words: str) -> list[Token]:
    if not words:
        return []
    return _at(place, "%" if words.endswith("%") else WORDS + words)


def _at(place: Token, *texts: str) -> list[Token]:
    return [Token(text, place.source, place.start, place.end) for text in texts]


def _moved(tokens: Sequence[Token], place: Token) -> list[Token]:
    return [token._replace(source=place.source, start=place.start, end=place.end) for token in tokens]
