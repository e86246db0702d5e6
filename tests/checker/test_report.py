"""The order and grouping of the report. The verdicts are written out here, so that the layout is tested alone."""

import csv
import re
from dataclasses import replace

import pytest

import symqueue
from symqueue.checker.explain.terminal import report_text
from symqueue.checker.records import Assumption, Claim, Counterexample, FileReport
from symqueue.cli import main

EXAMPLE = Counterexample({"lambda": "1"}, "2", "3")


def claim(line, verdict, file="a.tex", **facts):
    return Claim(file, line, 3, f"x = {line}", verdict, _excerpt=("$", f"x = {line}", "$"), **facts)


def unknown(line, name, file="a.tex"):
    return claim(line, "unchecked", file, code="unknown-name", reason=f"what is {name}", directive=f"name {name} = ...")


def suspect(line, file="a.tex"):
    facts = {"code": "unconfirmed-model", "reason": "it fails for M/M/1", "directive": "model M/M/1"}
    return claim(line, "unchecked", file, suspect=True, counterexample=EXAMPLE, **facts)


def report_of(*claims, assumptions=()):
    return symqueue.Report((FileReport(claims[0].file, claims, assumptions),))


REPORT = report_of(
    claim(2, "tested", note="holds where the series converges"),
    unknown(3, "Q"),
    unknown(4, "Z"),
    unknown(5, "Z"),
    claim(6, "unchecked", code="vectors", reason="no vectors"),
    suspect(11),
    claim(21, "wrong", model="M/M/c", counterexample=EXAMPLE, slip="a sign"),
    claim(22, "wrong", model="M/M/c", counterexample=EXAMPLE),
    claim(23, "wrong", model="M/M/c", counterexample=EXAMPLE, follows_from=21),
    claim(31, "proved"),
    assumptions=(
        Assumption("a.tex", 1, "model M/D/1, from the heading", 0),
        Assumption("a.tex", 10, "model M/M/1, from the text", 5),
        Assumption("a.tex", 20, "model M/M/c, from the heading", 6),
        Assumption("a.tex", 20, "W is read as the wait in the queue", 6),
        Assumption("a.tex", 30, "model M/D/1, from the heading", 9),
    ),
)
TEXT = """\
a.tex:20: model M/M/c, from the heading
a.tex:20: W is read as the wait in the queue
a.tex:21:3: wrong for M/M/c
    $x = 21$
     ^^^^^^
    counterexample: at lambda = 1, the left side is 2 and the right side is 3
    likely slip: a sign
a.tex:23:3: wrong, but follows from line 21: x = 23

a.tex:22:3: wrong for M/M/c
    $x = 22$
     ^^^^^^
    counterexample: at lambda = 1, the left side is 2 and the right side is 3

a.tex:10: model M/M/1, from the text
a.tex:11:3: suspect: it fails for M/M/1
    $x = 11$
     ^^^^^^
    counterexample: at lambda = 1, the left side is 2 and the right side is 3
    to settle it: % symqueue: model M/M/1

Not checked, 4 claims:
a.tex:3:3: unchecked: 3 claims with a name that has no known meaning
    what is Z (lines 4, 5)
    what is Q (line 3)
a.tex:6:3: unchecked: no vectors
    x = 6

This directive, before line 4, could settle 2 claims (write what it stands for in place of the dots):
    % symqueue: name Z = ...

Right, with a note:
a.tex:2:3: note: holds where the series converges
    x = 2

Also assumed:
a.tex:1: model M/D/1, from the heading
    also from line 30

10 claims: 1 proved, 1 tested, 3 wrong, 0 definitions, 5 unchecked; \
the wrong are 2 slips and 1 echo; 1 of the unchecked is suspect"""


def test_the_text():
    assert str(REPORT) == TEXT


def test_colour_adds_nothing_else():
    coloured = report_text(REPORT, colour=True)
    assert coloured != TEXT and re.sub(r"\033\[[\d;]+m", "", coloured) == TEXT


def test_all_lists_every_claim_in_order():
    text = report_text(REPORT, every_claim=True)
    assert re.findall(r"^a.tex:(\d+):3: ", text, re.MULTILINE) == [
        "2",
        "3",
        "4",
        "5",
        "6",
        "11",
        "21",
        "22",
        "23",
        "31",
    ]
    assert "follows from: line 21" in text and "a.tex:30: model M/D/1" in text


def test_the_page_has_the_same_order():
    page = REPORT._repr_html_()
    landmarks = ["<h3>Wrong", "W is read as", "follows rightly from line 21", "<h3>Suspect", "% symqueue: model M/M/1"]
    landmarks += ["<h3>Not checked", "lines 3, 4, 5", "name Z = ...", "series converges", "M/D/1", "Every claim"]
    found = [page.index(text) for text in landmarks]
    assert found == sorted(found)


def test_the_summary_counts_slips_and_suspects(tmp_path):
    REPORT.save(tmp_path / "marks.csv")
    [row] = csv.DictReader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines())
    assert list(row.items())[-5:] == [
        ("wrong_lines", "21 22 23"),
        ("error", ""),
        ("slips", "2"),
        ("suspects", "1"),
        ("suspect_lines", "11"),
    ]
    assert [one.line for one in REPORT.suspects] == [11]


def test_no_place_is_lost_among_many_reasons():
    text = str(report_of(*(unknown(line, f"Z_{line}") for line in range(100, 160))))
    assert len(text.splitlines()) < 20
    assert all(re.search(rf"\b{line}\b", text) for line in range(100, 160))


def test_a_code_with_no_wording_is_still_listed():
    claims = [claim(line, "unchecked", code="brand-new", reason=f"why {line}") for line in (1, 2)]
    assert "2 claims of the kind brand-new\n    why 1 (line 1)\n    why 2 (line 2)" in str(report_of(*claims))


def test_a_place_in_another_file_names_it():
    assert "line 1; lines 7, 8 of b.tex" in str(report_of(unknown(1, "Z"), *(unknown(n, "Z", "b.tex") for n in (7, 8))))


def test_an_echo_of_no_wrong_line_is_shown_in_full():
    text = str(report_of(suspect(1), claim(2, "wrong", counterexample=EXAMPLE, follows_from=1)))
    assert "a.tex:2:3: wrong\n" in text and "follows from: line 1" in text and "echo" not in text


def test_a_model_is_not_advised_for_claims_under_other_headings():
    lost = [claim(line, "unchecked", code="no-model", reason="no model", directive="model ...") for line in (1, 2, 3)]
    headings = tuple(Assumption("a.tex", line, "no model", line - 1) for line in (1, 2, 3))
    assert "line 4, could settle 2" in str(report_of(*lost, unknown(4, "Z"), unknown(5, "Z"), assumptions=headings))


@pytest.mark.parametrize(
    ("file", "typed"),
    [
        ("a.Rnw", "% symqueue: model M/M/1"),
        ("a.qmd", "<!-- symqueue: model M/M/1 -->"),
        ("a.ipynb", "<!-- symqueue: model M/M/1 -->"),
        ("a.txt", "# symqueue: model M/M/1"),
        ("<claim>", "--model M/M/1"),
    ],
)
def test_a_directive_is_in_the_syntax_of_its_file(file, typed):
    assert f"to settle it: {typed}\n" in str(report_of(suspect(1, file)))


@pytest.mark.parametrize("notes", ["L - L_q = 1 - p_0", "$L - L_q = 1 - p_0$", "\\section{A}\n$L - L_q = 1 - p_0$"])
def test_the_advised_directive_works_when_pasted(notes):
    [directive] = re.findall(r"^    (.*symqueue: model \.\.\..*)", str(symqueue.check(notes)), re.MULTILINE)
    settled = symqueue.check(f"{directive.replace('...', 'M/M/1')}\n{notes}")
    assert [one.verdict for one in settled.claims] in (["proved"], ["tested"])


def test_the_carets_stand_under_the_link_after_wide_letters():
    wrong = replace(claim(1, "wrong"), _excerpt=("平均 $", "1 = 2", "$"))
    assert str(report_of(wrong)).splitlines()[1:3] == ["    平均 $1 = 2$", "          ^^^^^"]


def test_text_from_the_notes_stays_text(tmp_path):
    bad = "<img src=x>\x1b[2J\u202e\nforged"
    example = Counterexample({bad: bad}, bad, bad)
    facts = {"model": bad, "counterexample": example, "slip": bad, "correction": bad, "_excerpt": (bad, bad, bad)}
    claims = [
        Claim(bad, 1, 1, bad, "wrong", **facts),
        Claim(bad, 2, 1, bad, "wrong", follows_from=1, **facts),
        Claim(bad, 3, 1, bad, "unchecked", reason=bad, suspect=True, directive=f"name {bad}", **facts),
        *(Claim(bad, 4, 1, bad, "unchecked", reason=bad * n, code=bad, directive=f"name {bad}") for n in (1, 2)),
        Claim(bad, 5, 1, bad, "tested", note=bad),
    ]
    assumptions = tuple(Assumption(bad, 1, bad, at) for at in (0, 3, 5))
    report = symqueue.Report(
        (FileReport("a.tex", tuple(claims), assumptions, _given=(bad,)), FileReport(bad, error=bad))
    )
    report.save(tmp_path / "marks.csv")
    page = report._repr_html_()
    for text in (str(report), report_text(report, True), page, (tmp_path / "marks.csv").read_text("utf-8")):
        assert not re.search("[\x1b\u202e]|\nforged", text)
    assert "<img" not in page


def test_all_holds_for_a_saved_text_too(tmp_path, capsys):
    assert main(["check", "1 + 1 = 2", "--all", "-o", str(tmp_path / "report.txt")]) == 0
    saved = (tmp_path / "report.txt").read_text("utf-8")
    assert "proved: 1 + 1 = 2" in saved and capsys.readouterr().out in saved
