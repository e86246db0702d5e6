"""A document is a row of passages: headings, prose, directives and formulas."""

import re
from dataclasses import dataclass

from symqueue.checker.parse.tokens import Token

EXAMPLE = 7  # the level of the heading that opens an example or an exercise
RUN_IN = 8  # the level of bold words at the start of a paragraph

SENTENCE_END = re.compile(r"(?<!\b[ie]\.[eg])(?<!\b[Ee]q)(?<!\bcf)(?<!\bvs)[.!?](?:\s|$)|[。！？]")


@dataclass(frozen=True)
class Passage:
    """`kind` is heading, prose, paragraph, begin, end, cell, directive, problem, inline or display.

    The `text` of begin and end is the name of the environment, in lower case. The `level` is a heading's rank, the
    depth of the list for a paragraph that is an item, or a cell's column: from 1, and 0 where the table ends.
    """

    kind: str
    token: Token  # where it begins
    text: str = ""  # in prose, a formula with no relation is kept between dollars
    tokens: tuple[Token, ...] = ()
    level: int = 0
    is_implied: bool = False  # whether it is a formula that a table or a code fence only implies
