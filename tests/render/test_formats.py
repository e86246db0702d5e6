"""Every format on a hand-made page that is harder to fit than any derivation."""

import re
from dataclasses import replace
from itertools import combinations

import pytest
from markdown_it import MarkdownIt

from symqueue.errors import InputError
from symqueue.render import blocks as b
from symqueue.render.drawing import drawing
from symqueue.render.formats import choose_format, write
from symqueue.render.templates import shipped_templates


def polynomial(terms):
    return " + ".join(rf"{7 * i + 2}\lambda^{{{i}}}\mu_1^{{{terms - i}}}" for i in range(terms))


REASON = ("by the sum of a finite geometric series, with ", b.Maths(r"\rho \ne 1"), ", and ", b.Number("first", 1))
RIGHTS = [
    polynomial(30),
    rf"\frac{{{polynomial(12)}}}{{1 + x}}",
    rf"\frac{{{polynomial(11)}}}{{{polynomial(14)}}}",
    rf"p_0 \left[\sum_{{n=0}}^{{c}} \frac{{a^n}}{{n!}} + {polynomial(15)}\right]^{{-1}}",
    rf"\begin{{cases}} {polynomial(12)}, & n < c \\ \dfrac{{1}}{{2}}, & n \ge c \end{{cases}}",
]
CHAIN = b.Statement(
    "L_q", tuple(b.Move("=", right, REASON) for right in RIGHTS), r"0 \le n", ".", b.Number("first", 1), True
)
RATE = r"c\mu + (K - c - 1)\theta"
LADDER = b.Diagram(
    tuple((None if i == 4 else f"c + {i}", i, 0) for i in range(11)),
    tuple(arrow for i in range(10) for arrow in ((i, i + 1, r"\lambda"), (i + 1, i, RATE))),
    cut=2,
    in_a_row=True,
)
SKIPS = b.Diagram(tuple((str(i), i, 0) for i in range(4)), ((0, 1, "a"), (1, 0, "b"), (0, 2, "c"), (3, 0, "d")))
STATES = tuple(f"({i}, 0)" for i in range(10))
CURVE = b.Curve((b.Maths("c = 1"),), ((1, 1e-12), (2, 0.5), (3, None), (4, 7e3)))
BLOCKS = (
    b.Heading(1, ("Long lines",)),
    b.Paragraph(("So",)),
    b.Display((CHAIN,)),
    b.Display(tuple(b.Statement(polynomial(9), (b.Move("=", polynomial(3)),), "n > 0", ",") for _ in range(12))),
    b.Display((b.Statement("x", (b.Move("=", "1234567890" * 11),), number=b.Number("digits", 2)),)),
    LADDER,
    SKIPS,
    b.Matrix("Q", STATES, STATES, ((RATE,) * 10,) * 10),
    b.Grid((("Wide",),) * 14, (((b.Maths("0.123456"),),) * 14,) * 45),
    b.Grid((), ((("words " * 30,), (b.Maths(polynomial(14)),)),) * 3),
    b.Grid((), (((b.Maths("n"),), (b.Maths(r"\frac{1}{2}"),)), ((b.Maths("m"),), (b.Maths("2"),))) * 12),
    b.Items((("[an] item " * 25,),) * 9),
    b.Plot((b.Maths("c"),), (b.Maths(r"P_{\text{block}}"),), (CURVE, CURVE), None, False, (3,), ("unstable",)),
)
PAGE = b.Page(("a_file_name_" * 9,), BLOCKS, "trial", "0000")
HOSTILE = r"R&D 5% a_b #1 $2 \input{x} <b> {~^} *é* [ü](ñ) --"


def written(format, **changes):
    return write(replace(PAGE, **changes), format, shipped_templates())


def hostile(format, text=HOSTILE):
    blocks = (b.Heading(1, (text,)), b.Paragraph((text,)), b.Grid((), (((text,),),)))
    return written(format, title=(text,), course=text, blocks=blocks)


@pytest.mark.tex
@pytest.mark.parametrize("format", ["article", "beamer"])
def test_nothing_overflows(pdflatex, format):
    typeset = pdflatex(written(format))
    assert not typeset.overfull
    assert typeset.text.count("0.123456") >= 45 * 14


@pytest.mark.tex
def test_a_fragment_needs_only_the_packages_it_names(pdflatex):
    fragment = written("fragment")
    packages = re.search(r"% +(\\usepackage.*)", fragment)[1]
    assert not pdflatex(
        f"\\documentclass[11pt]{{article}}{packages}\\begin{{document}}\n{fragment}\\end{{document}}"
    ).overfull


@pytest.mark.tex
@pytest.mark.parametrize("format", ["article", "beamer"])
def test_text_comes_out_of_latex_as_it_went_in(pdflatex, format):
    text = pdflatex(hostile(format, f"{HOSTILE} λ")).text
    assert "".join(f"{HOSTILE} λ".split()) in "".join(text.split())


def test_text_comes_out_of_markdown_and_html_as_it_went_in():
    as_html = HOSTILE.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert MarkdownIt().enable("table").render(hostile("markdown")).count(as_html) == 5
    assert hostile("html").count(as_html) == 6
    assert hostile("text").count(HOSTILE) == 5


def test_another_script_asks_for_another_engine():
    assert hostile("article", "Очередь").startswith("% !TeX program = xelatex")
    assert hostile("article", "Ουρά à l’Øresund").startswith(r"\documentclass")
    with pytest.raises(InputError, match="right to left"):
        hostile("article", "תור")


def test_markdown_leaves_formulas_alone():
    """GitHub reads Markdown first and mathematics after, so no formula may hold anything that Markdown changes."""
    inline = b.Paragraph((b.Maths(r"\{a\}_1 < b_{2}\, c^*"), " and ", b.Maths(r"(x)_{n} |y| E[N](t) z^*")))
    source = written("markdown", blocks=(*BLOCKS, inline))
    page = MarkdownIt().enable("table").render(source).replace("&amp;", "&").replace("<br />", "\\")
    formulas = re.findall(r"\$\$[^$]+\$\$|\$[^$]+\$", source)
    assert len(formulas) > 100
    for formula in formulas:
        assert re.sub(r"[\s\\]", "", formula) in re.sub(r"[\s\\]", "", page)
        assert not re.search(r"\\[^A-Za-z\s]", re.sub(r"\\\\(\[.*\])?\n", "", formula))
        assert formula.count(r"\tag") <= 1


@pytest.mark.chromium
def test_the_page_is_typeset_and_fits_with_no_network(chromium):
    page = written("html")
    assert not re.search(r"https?:|<script|<code|@import|url\(", page)
    facts = """[
        [...document.querySelectorAll('.display, figure')].filter(e => e.scrollWidth > e.clientWidth + 1).length,
        [...document.querySelectorAll('a')].filter(a => !document.getElementById(a.hash.slice(1))).length,
        [...document.querySelectorAll('mfrac')].filter(
            f => f.children[0].getBoundingClientRect().bottom > f.children[1].getBoundingClientRect().top).length,
        document.querySelectorAll('svg').length]"""
    too_wide, dead_links, flat_fractions, pictures = chromium(page, facts).split(",")
    assert (too_wide, dead_links, flat_fractions, pictures) == ("2", "0", "0", "3")  # the number and the matrix scroll


def test_an_arrow_goes_round_the_states_in_its_way():
    layout = drawing(SKIPS, 40)
    for arrow in layout.arrows:
        others = [state for i, state in enumerate(layout.states) if i not in (arrow.source, arrow.target)]
        gaps = [abs(arrow.point(t / 50) - state.centre) for t in range(51) for state in others]
        assert min(gaps) > layout.radii.real
    assert min(abs(p.rate_centre - q.rate_centre) for p, q in combinations(layout.arrows, 2)) > 1


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        (None, "x.docx", "names no format"),
        ("beemer", None, "Did you mean beamer"),
        ("pdf", None, "-o notes.pdf"),
        ("html", "x.tex", "Use .html"),
        ("fragment", "x.pdf", "makes no PDF"),
    ],
)
def test_a_format_that_does_not_fit_is_refused(tmp_path, name, file, message):
    with pytest.raises(InputError, match=message):
        choose_format(name, file and tmp_path / file)
