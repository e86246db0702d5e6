"""A document is a row of passages: headings, prose, directives and formulas."""

import re
from dataclasses import dataclass

from symqueue.checker.parse.tokens import Token

RUN_IN = 8  # the level of bold words at the start of a paragraph

SENTENCE_END = re.compile(r"(?<!\b[ie]\.[eg])(?<!\b[Ee]q)(?<!\bcf)(?<!\bvs)[.!?](?:\s|$)|[。！？]")


@dataclass(frozen=True)
class Passage:
    """`kind` is heading, prose, paragraph, cell, directive, problem, inline or display."""

    kind: str
    token: Token  # where it begins
    text: str = ""  # in prose, a formula with no relation is kept between dollars
    tokens: tuple[Token, ...] = ()
    level: int = 0  # of a heading; the column of a cell, from 1, or 0 where the table ends
