"""The step-template language, on hand-made steps."""

import pytest
from sympy import symbols

from symqueue.derivation.steps import Link, Step, because, by, equation
from symqueue.errors import InputError
from symqueue.notation.names import Notation
from symqueue.render.blocks import Code, Emphasis, Heading, Items, Maths, Number, Paragraph
from symqueue.render.markup import BlockReader
from symqueue.render.templates import Templates
from symqueue.render.wording import Wording

x, y, mu = symbols("x y mu")


@pytest.fixture
def worded(tmp_path):
    def run(template, *equations, words="", notation=None, blanks=(), **facts):
        for name, text in (("steps/trial.j2", template), ("words/own.toml", words)):
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        wording = Wording(Templates(tmp_path), notation or Notation())
        return BlockReader(wording, blanks=blanks).blocks(wording.text(Step("trial", equations, facts, name="trial")))

    return run


def test_headings_paragraphs_and_lists(worded):
    assert worded("# One\n## Two $x$\nA *b*\nc `d -m`.\n- e\n  f\n- g\n\nH \\$5") == (
        Heading(1, ("One",)),
        Heading(2, ("Two ", Maths("x"))),
        Paragraph(("A ", Emphasis(("b",)), " c ", Code("d -m"), ".")),
        Items((("e f",), ("g",))),
        Paragraph(("H $5",)),
    )


@pytest.mark.parametrize("text", ["# $a$ *b* << 1/0 >> <% x %>", "- a\n\nb &amp; `c`", "\ue0000\ue001"])
def test_the_users_text_is_never_markup(worded, text):
    assert worded("<< text >>", text=text) == (Paragraph((text,)),)


def test_an_expression_is_bare_between_dollars(worded):
    assert worded("$<< a >>x + 1$ << a >>", a=mu) == (Paragraph((Maths(r"\mu x + 1"), " ", Maths(r"\mu"))),)


def test_quantities_follow_the_notation(worded):
    assert worded('<< q("p", 0) >>', notation=Notation(probability="pi")) == (Paragraph((Maths(r"\pi_0"),)),)


def test_a_reference_may_come_first_and_a_run_of_them_is_a_range(worded):
    equations = [equation(x, number, label="many") for number in (1, 2, 3)]
    first, display = worded('See << ref("many") >> << equations >>', *equations)
    assert [span.count if isinstance(span, Number) else span for span in first.spans] == ["See ", 1, "–", 3]
    assert len({statement.number.key for statement in display.statements}) == 3
    assert [statement.end for statement in display.statements] == [",", ",", "."]


def test_an_equation_stated_again_gets_no_second_number(worded):
    first, again = worded("<< equations >>\n\n<< equations | boxed | end(';') >>", equation(x, 1, label="x"))
    assert (first.statements[0].number.count, again.statements[0].number) == (1, None)
    assert (again.statements[0].boxed, again.statements[0].end) == (True, ";")


def test_reasons_are_worded_and_cite_only_what_is_shown(worded):
    chain = equation(y, Link(x, because("shift", "x", step=mu)), Link(x + 1, by("elsewhere")))
    words = '[reasons]\nshift = "move << step >> in << cites >>"'
    (display,) = worded("<< equations >>", equation(x, 1, label="x"), chain, words=words)
    reasons = [move.reason for move in display.statements[1].moves]
    assert reasons == [("move ", Maths(r"\mu"), " in ", Number("x", 1)), ()]


def test_filters_and_macros(worded):
    template = "<% macro m(v) %>*<< v >>*<% endmacro %><< m(name | capitalize) >> << items | listed('or') >> << none >>"
    (paragraph,) = worded(template, items=(x, "a & b", equation(y, 2)))
    assert paragraph.spans[:6] == (Emphasis(("Trial",)), " ", Maths("x"), ", a & b or ", Maths("y = 2"))


def test_text_after_a_display_continues_its_sentence(worded):
    blocks = worded("So\n<< equations >>\nwhere.\n\nNext.", equation(x, 1))
    assert [block.continues for block in blocks if isinstance(block, Paragraph)] == [False, True, False]


def test_a_blank_keeps_its_left_side_and_number(worded):
    (display,) = worded("<< equations >>", equation(x, y, 1, label="x"), blanks={"trial"})
    (statement,) = display.statements
    assert (statement.left, [move.right for move in statement.moves], statement.number.count) == ("x", [None, None], 1)


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("a\n<< misspelt >>", r"trial.j2:2: 'misspelt' is undefined"),
        ("<% if %>", r"trial.j2:1: "),
        ("<< 1 / 0 >>", r"trial.j2:1: division by zero"),
        ("<< name.__class__ >>", "unsafe"),
        ('<% include "../../secret" %>', "no template"),
        ('<% include "steps/trial.j2" %>', "recursion"),
        ("<< name | boxed >>", "are for equations"),
        ('<< say("labels", "nothing") >>', "has no 'nothing'"),
        ("It costs $5.", "does not close it"),
    ],
)
def test_a_faulty_template_is_bad_input(worded, template, message):
    with pytest.raises(InputError, match=message):
        worded(template)
