"""What stays together on a page or a slide, and what stays near what."""

import re
import subprocess
from itertools import pairwise

import pytest

from symqueue.render import blocks as b
from symqueue.render.alignment import aligned
from symqueue.render.drawing import drawing
from symqueue.render.formats import write
from symqueue.render.formats.frames import frames
from symqueue.render.maths.sizes import INLINE, width
from symqueue.render.paging import page_breaks
from symqueue.render.tables import paged
from symqueue.render.templates import shipped_templates

SUM = r"\sum_{n=0}^{K} \frac{a^n}{n!}"


def words(text):
    return b.Paragraph((text,))


def chain(*rights, left="x", condition="", reason=()):
    return b.Statement(left, tuple(b.Move("=", right, reason) for right in rights), condition)


def table(rows, columns=2):
    cells = (tuple((b.Maths(str(7000 + row)),) for _ in range(columns)) for row in range(rows))
    return b.Grid((("Head",),) * columns, tuple(cells))


def written(blocks, format="article"):
    return write(b.Page(("Trial",), tuple(blocks), "trial", "0000"), format, shipped_templates())


def places(pdflatex, tmp_path, blocks):
    """The left, top, right and bottom of each word on the page, in points."""
    pdflatex(written(blocks))
    subprocess.run(["pdftotext", "-bbox", "typeset.pdf"], cwd=tmp_path, check=True)
    found = re.findall(
        r'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">(.*?)<', (tmp_path / "typeset.html").read_text()
    )
    return {word: tuple(map(float, box)) for *box, word in found}


PLOT = b.Plot(("Last",), ("up",), (b.Curve((), ((0, 0), (1, 1))),))
LADDER = b.Diagram((("0", 0, 0), ("1", 1, 0)), ((0, 1, r"\text{Last}"),), in_a_row=True)
TOGETHER = {
    "plot": ([PLOT], "Last"),
    "table": ([table(5)], "7004"),
    "long table": ([table(30, 7)], "7002"),
    "table and its plot": ([table(3), PLOT], "Last"),
    "rates and their diagram": ([b.Display((chain("1"),)), LADDER], "Last"),
    "chain": ([b.Display((chain(SUM, SUM, SUM, r"\text{Last}", reason=("why",)),))], "Last"),
    "summary": ([b.Display((*[chain(SUM, condition="n > 0")] * 5, chain(r"\text{Last}")))], "Last"),
}


@pytest.mark.tex
@pytest.mark.parametrize("name", TOGETHER)
def test_no_page_ends_between_a_sentence_and_what_it_leads_to(pdflatex, name):
    blocks, last = TOGETHER[name]
    heights = range(36, 64, 2)
    trials = "".join(
        rf"\newpage\vspace*{{{ems}em}}Filler" + "\n\n" + written([words("Leading."), *blocks], "fragment")
        for ems in heights
    )
    preamble = r"\usepackage[a4paper, vmargin=2.6cm]{geometry}\usepackage{amsmath, booktabs, longtable, pgfplots}"
    typeset = pdflatex(rf"\documentclass[11pt]{{article}}{preamble}\begin{{document}}{trials}\end{{document}}")
    pages = [page for page in typeset.text.split("\f") if "Leading" in page]
    assert [last in page for page in pages] == [True] * len(heights)
    assert not all("Filler" in page for page in pages)


@pytest.mark.tex
@pytest.mark.parametrize("columns", [2, 7])
def test_a_table_of_many_pages_still_breaks_when_a_plot_follows(pdflatex, columns):
    typeset = pdflatex(written([words("So"), table(300, columns), PLOT]))
    assert not typeset.overfull
    assert all(str(7000 + row) in typeset.text for row in range(300))


def test_a_tall_display_may_break_but_leaves_no_row_alone():
    assert page_breaks(aligned(b.Display((chain(*[SUM] * 9, reason=("why",)),)), 41).lines) == set(range(2, 8))
    pairs = b.Display((chain(SUM, SUM, reason=("why",)),) * 6)
    assert page_breaks(aligned(pairs, 41).lines) == {2, 4, 6, 8, 10}


@pytest.mark.tex
def test_reasons_and_conditions_are_near_their_formulas(pdflatex, tmp_path):
    reasoned = b.Display((chain(r"\text{One}", reason=("why",)),))
    ragged = b.Display((chain(r"\text{Two}", condition=r"\text{when}"), chain("a + " * 9 + "b", condition="n > 0")))
    at = places(pdflatex, tmp_path, [words("So"), reasoned, words("and"), ragged])
    assert 0 < at["why"][0] - at["One"][2] < 25
    assert 0 < at["when"][0] - at["Two,"][2] < 25


@pytest.mark.tex
def test_boxes_and_fractions_have_room(pdflatex, tmp_path):
    boxed = b.Display((b.Statement("x", (b.Move("=", r"\frac{\text{Top}}{2}"),), boxed=True),))
    rows = [chain(r"\frac{1}{\text{Under}}", condition="n > 0"), chain(r"\frac{\text{Over}}{2}", condition="n > 0")]
    at = places(pdflatex, tmp_path, [words("Hence"), boxed, words("and"), b.Display(tuple(rows))])
    assert at["Top"][1] - at["Hence"][3] > 9
    assert at["Over"][1] - at["Under"][3] > 7


@pytest.mark.tex
def test_a_matrix_has_the_states_of_its_rows_on_the_far_side(pdflatex, tmp_path):
    matrix = b.Matrix("Q", ("0",), (r"\text{Side}",), ((r"\text{Entry}",),))
    at = places(pdflatex, tmp_path, [words("So"), matrix])
    assert at["Q"][2] < at["Entry"][0] < at["Entry"][2] + 8 < at["Side"][0]
    assert re.search("Entry.*Side", written([matrix], "html"))


def test_the_rates_of_neighbouring_arrows_are_apart():
    rate = r"(N - c + 1)\lambda"
    states = tuple((str(i), i, 0) for i in range(9))
    layout = drawing(b.Diagram(states, tuple((i, i + 1, rate) for i in range(8)), in_a_row=True), 40)
    assert all(q.rate_centre.real - p.rate_centre.real > width(rate, INLINE) + 1.5 for p, q in pairwise(layout.arrows))


@pytest.mark.parametrize("rows", [5, 21, 45, 333])
def test_a_folded_table_keeps_its_rows_in_order(rows):
    tables = paged(table(rows), 41, 20)
    strips = [
        [row[column] for row in part.rows if row[column]] for part in tables for column in range(0, len(part.header), 3)
    ]
    assert [cell for strip in strips for cell in strip] == [row[0] for row in table(rows).rows]
    assert max(map(len, strips)) <= 20


def test_a_chain_too_tall_for_a_slide_is_cut_in_the_middle():
    rights = [f"{i} {SUM}" for i in range(8)]
    first, second = frames([words("So"), b.Display((chain(*rights, reason=("why",)),))])
    halves = [[move.right for move in frame[-1].statements[0].moves] for frame in (first, second)]
    assert halves == [rights[:4], rights[4:]]


def test_a_chain_is_not_cut_after_an_inequality():
    moves = (b.Move("<", SUM, ("why",)), *[b.Move("=", SUM, ("why",))] * 9)
    assert len(frames([b.Display((b.Statement("x", moves),))])) == 1


def test_a_slide_ends_with_a_sentence():
    sum_ = b.Display((chain(SUM),))
    sentence = [words("Take"), sum_, b.Paragraph(("where",), True), sum_, b.Paragraph(("and",), True), sum_]
    assert frames([words("First"), sum_, *sentence]) == [[words("First"), sum_], sentence]
