"""Making a PDF with whatever TeX there is."""

import os
import select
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


def own_article(folder, body):
    (folder / "latex").mkdir(parents=True)
    (folder / "latex" / "article.j2").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    return symqueue.derive(PAIR, templates=folder)


@pytest.mark.tex
@pytest.mark.parametrize("name", ["plain", "OR 201, spring", "a:b", "{x}$HOME"])
def test_tex_finds_the_users_files_whatever_the_folder_is_called(tmp_path, name):
    document = own_article(tmp_path / name, r"\input{parts/motto}")
    (tmp_path / name / "parts").mkdir()
    (tmp_path / name / "parts" / "motto.tex").write_text("Patience")
    document.save(tmp_path / "out.pdf")
    assert "Patience" in text_of(tmp_path / "out.pdf")


def test_tectonic_finds_them_beside_the_document(tmp_path, monkeypatch):
    document = own_article(tmp_path / "own", "")
    (tmp_path / "own" / "motto.tex").write_text("Patience\n")
    program = tmp_path / "tectonic"
    program.write_text('#!/bin/sh\nread motto < motto.tex && echo "$motto startxref" > document.pdf\n')
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    document.save(tmp_path / "out.pdf")
    assert (tmp_path / "out.pdf").read_text().startswith("Patience")


def test_a_timeout_ends_the_engine_as_well_as_latexmk(tmp_path, monkeypatch):
    """The engine holds a pipe open for as long as it lives, and the time is up as soon as it has started."""
    os.mkfifo(tmp_path / "alive")
    for name, script in {"latexmk": "pdflatex & wait", "pdflatex": f"exec sleep 60 > '{tmp_path}/alive'"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    pipes = []

    def time_is_up(process, timeout):
        pipes.append(os.open(tmp_path / "alive", os.O_RDONLY))
        raise subprocess.TimeoutExpired(process.args, timeout)

    monkeypatch.setattr(subprocess.Popen, "communicate", time_is_up)
    with pytest.raises(symqueue.InputError, match="latexmk ran past the limit"):
        symqueue.derive(PAIR).save(tmp_path / "out.pdf")
    closed, _, _ = select.select(pipes, [], [], 30)
    os.close(*pipes)
    assert closed
