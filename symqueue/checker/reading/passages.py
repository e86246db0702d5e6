"""A document is a row of passages: headings, prose, directives and formulas."""

from dataclasses import dataclass

from symqueue.checker.reading.tokens import Token

RUN_IN = 8  # the level of bold words at the start of a paragraph


@dataclass(frozen=True)
class Passage:
    """`kind` is heading, prose, paragraph, cell, directive, problem, inline or display."""

    kind: str
    token: Token  # where it begins
    text: str = ""  # in prose, a formula with no relation is kept between dollars
    tokens: tuple[Token, ...] = ()
    level: int = 0  # of a heading; the column of a cell, from 1, or 0 where the table ends
