"""Making a PDF with whatever TeX there is."""

import shutil
import subprocess

import pytest

import symqueue

PAIR = {"states": ["up", "down"], "generator": [["-a", "a"], ["b", "-b"]]}


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout


@pytest.mark.tex
@pytest.mark.parametrize("latexmk", [True, False])
def test_a_pdf_has_its_references_and_leaves_nothing_beside_it(tmp_path, monkeypatch, latexmk):
    which = shutil.which
    monkeypatch.setattr(shutil, "which", lambda name: which(name) if latexmk or name != "latexmk" else None)
    document, pdf = symqueue.derive("M/M/1", measures="L"), tmp_path / "né à" / "my notes.pdf"
    document.save(pdf)
    assert "(1)" in text_of(pdf)
    assert "??" not in text_of(pdf)
    assert list(pdf.parent.iterdir()) == [pdf]
    assert document.is_saved(pdf)
    assert not symqueue.derive("M/M/1", measures="L", title="Other").is_saved(pdf)


def test_with_no_tex_the_source_is_written_beside_the_users_own(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "notes.tex").write_text("mine")
    document = symqueue.derive(PAIR)
    for _ in range(2):
        with pytest.raises(symqueue.InputError, match=r"its LaTeX is in .*notes-2.tex.*Install TeX Live"):
            document.save(tmp_path / "notes.pdf")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "notes.tex": "mine",
        "notes-2.tex": document.render(),
    }


def test_tectonic_is_used_if_it_is_all_there_is(tmp_path, monkeypatch):
    program = tmp_path / "tectonic"
    program.write_text('#!/bin/sh\necho "%PDF $* startxref" > document.pdf\n')
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    symqueue.derive(PAIR).save(tmp_path / "out.pdf")
    assert (tmp_path / "out.pdf").read_text().startswith("%PDF --untrusted document.tex")


@pytest.mark.tex
def test_a_failed_run_keeps_the_earlier_pdf_and_runs_no_command(tmp_path):
    (tmp_path / "own" / "latex").mkdir(parents=True)
    template = r"\documentclass{article}\begin{document}\ifnum\pdfshellescape=0 \misspelt\fi x\end{document}"
    (tmp_path / "own" / "latex" / "article.j2").write_text(template)
    (tmp_path / "out.pdf").write_text("earlier")
    with pytest.raises(symqueue.InputError, match=r"Undefined control sequence.*misspelt"):
        symqueue.derive(PAIR, templates=tmp_path / "own").save(tmp_path / "out.pdf")
    assert (tmp_path / "out.pdf").read_text() == "earlier"
