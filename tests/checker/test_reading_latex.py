"""The shape of a LaTeX document, and the files that it takes its macros from."""

from pathlib import Path

import pytest

import symqueue
from tests.checker.reading import claims, outline, saved

MACRO = r"\newcommand{\two}{2}"


def test_outline(tmp_path):
    text = r"""\newcommand{\Problem}{\textbf{Problem}}
\begin{Exercise*}[Tills] \begin{center} \begin{enumerate} \item \begin{itemize} \item \end{itemize} \item
\end{center} \end{Exercise*} \Problem Find it."""
    assert outline(saved(tmp_path, "notes.tex", text)) == [
        *("begin exercise", "heading7 Example Tills", "begin enumerate", "paragraph1", "begin itemize", "paragraph2"),
        *("end itemize", "paragraph1", "end enumerate", "end exercise", "heading7 Example"),
    ]


def test_sweave(tmp_path):
    text = "<<one>>=\nx$y = 1\n@\n$a = b$ and $c = \\Sexpr{x$y}$"
    assert claims(saved(tmp_path, "notes.Rnw", text)) == ["a = b", "c = ?"]


def test_an_imported_file_names_its_inputs_from_its_own_folder(tmp_path):
    saved(tmp_path, "one/part.tex", r"\input{macros} \subimport{two/}{more}")
    saved(tmp_path, "one/macros.tex", MACRO)
    saved(tmp_path, "one/two/more.tex", r"$a = \two$")
    assert claims(saved(tmp_path, "book.tex", r"\import{one/}{part}")) == ["a = 2"]


@pytest.mark.parametrize("start", [r"\documentclass[../book]{subfiles}", "% !TEX root = ../book.tex"])
def test_a_part_takes_only_the_macros_of_its_book(tmp_path, start):
    book = saved(tmp_path, "book.tex", MACRO + "\\title{Book}\n\\begin{document} $b = 1$ \\subfile{parts/one}")
    part = saved(tmp_path, "parts/one.tex", start + "\n$a = \\two$")
    assert (claims(part, tmp_path), outline(part)) == (["a = 2"], [])
    assert claims(part) == ["a = ?"]
    assert claims(book) == ["b = 1", "a = 2"]


def test_an_include_of_quarto(tmp_path):
    saved(tmp_path, "_part.qmd", "```{r}\n'$1 = 2$'\n```\n$a = b$")
    assert claims(saved(tmp_path, "notes.qmd", "{{< include _part.qmd >}}")) == ["a = b"]


def test_only_notes_and_macros_are_read_from_above(tmp_path):
    saved(tmp_path, "outside.tex", "$a = 1$")
    saved(tmp_path, "work/marks.csv", "$a = 2$")
    (tmp_path / "work/link.tex").symlink_to(tmp_path / "outside.tex")
    notes = saved(tmp_path, "work/one/notes.tex", r"\input{../../outside} \input{../marks.csv} \input{../link}")
    assert claims(notes, tmp_path / "work") == []


def test_a_submission_reads_nothing_above_its_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, "macros.tex", MACRO)
    saved(tmp_path, "other.tex", "")
    notes = saved(Path(), "ada/notes.tex", r"\input{../macros} $\two + 2 = 5$")
    assert len(symqueue.check(notes).wrong) == 1
    assert not symqueue.check("ada").wrong
    assert not symqueue.check(notes, "other.tex").wrong
