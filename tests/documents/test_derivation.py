"""Whole derivations: their formats, handouts, templates and files."""

import re

import pytest

import symqueue
from symqueue.cli import main

MM1_LENGTH = r"\frac{\rho}{1 - \rho}"


@pytest.mark.tex
@pytest.mark.parametrize(
    ("model", "values", "options", "format"),
    [
        ("M/M/c/K+M", {}, {"method": "kolmogorov", "detail": "full"}, "article"),
        ("M/M/c/K", {"lambda": 40, "mu": 30, "c": 3, "K": 7}, {"plots": ["p_n", "L"]}, "beamer"),
        ("M/M/c", {"lambda": 5, "mu": 1, "c": "4..30"}, {"blanks": ["p_0", "L_q"]}, "article"),
    ],
)
def test_a_derivation_fits_its_pages(pdflatex, model, values, options, format):
    assert not pdflatex(symqueue.derive(model, values, **options).render(format)).overfull


@pytest.mark.tex
def test_a_host_document_inputs_three_fragments(tmp_path, pdflatex):
    for name, model in (("one", "M/M/1"), ("again", "M/M/1"), ("servers", "M/M/c")):
        assert main(["derive", model, "--format", "fragment", "-o", str(tmp_path / f"{name}.tex")]) == 0
    packages = re.search(r"% +(\\usepackage.*)", (tmp_path / "servers.tex").read_text())[1]
    inputs = r"\input{one}\input{again}\input{servers}"
    host = rf"\documentclass{{article}}{packages}\begin{{document}}{inputs}\end{{document}}"
    typeset = pdflatex(host, runs=2)
    assert not re.search("multiply|undefined", typeset.log)
    assert not typeset.overfull


@pytest.mark.parametrize(("format", "name"), [("article", "a.tex"), ("beamer", "b.tex"), ("markdown", "c.md")])
def test_an_export_passes_the_checker(tmp_path, format, name):
    symqueue.derive("M/M/c", measures="L_q").save(tmp_path / name, format)
    assert main(["check", str(tmp_path / name), "--strict"]) == 0


def test_every_format_has_the_same_words():
    document = symqueue.derive("M/M/1", measures="L")
    sentence = max(re.findall(r"[a-z]+(?: [a-z]+)+", str(document)), key=len)
    for format in ("article", "fragment", "beamer", "markdown", "html"):
        assert sentence in " ".join(document.render(format).split())


def test_jupyter_gets_mathematics():
    document = symqueue.derive("M/M/1", measures="L")
    assert "<math" in document._repr_html_()
    assert "<html" not in document._repr_html_()
    assert MM1_LENGTH in document._repr_markdown_()


def test_a_handout_does_not_give_away_its_blank_and_its_solution_has_the_same_numbers():
    handout, solution = (
        symqueue.derive("M/M/1", measures="L", blanks="l", solution=flag).render() for flag in (False, True)
    )
    assert MM1_LENGTH in solution
    assert MM1_LENGTH not in handout
    assert re.findall(r"\\label{.*?}", handout) == re.findall(r"\\label{.*?}", solution)


def test_one_template_and_one_phrase_can_be_overridden(tmp_path, capsys):
    own = tmp_path / "own"
    assert main(["templates", str(own), "markdown/page.j2"]) == 0
    (own / "markdown" / "page.j2").write_text("Kurs: << title >>")
    (own / "words").mkdir()
    (own / "words" / "deutsch.toml").write_bytes('[document]\nqueue = "Das << name >>-Modell für Sie"'.encode("utf-16"))
    assert main(["templates", str(own), "markdown"]) == 0
    assert "kept your 1" in capsys.readouterr().out
    assert symqueue.derive("M/M/1", templates=own).render("markdown") == "Kurs: Das M/M/1-Modell für Sie\n"


def test_a_template_in_the_wrong_place_is_refused(tmp_path):
    (tmp_path / "article.j2").write_text("")
    with pytest.raises(symqueue.InputError, match=r"Move it to .*latex/article.j2"):
        symqueue.derive("M/M/1", templates=tmp_path)


def test_an_output_never_overwrites_an_input_and_a_failure_keeps_the_earlier_file(tmp_path, capsys):
    model, earlier = tmp_path / "model.toml", tmp_path / "out.tex"
    model.write_text('birth = "a"\ndeath = "b"')
    earlier.write_text("earlier")
    assert main(["derive", str(model), "--format", "text", "-o", str(model)]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert main(["derive", str(model), "a=2", "b=1", "-o", str(earlier)]) == 2
    assert (model.read_text(), earlier.read_text()) == ('birth = "a"\ndeath = "b"', "earlier")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paper": "a5"}, "a4, letter"),
        ({"detail": "all"}, "results, main, full"),
        ({"blanks": "balnce"}, "Did you mean balance"),
        ({"solution": True}, "none is named"),
        ({"title": "x" * 400}, "limit of 300"),
        ({"templates": "nowhere"}, "no such folder"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(symqueue.InputError, match=message):
        symqueue.derive("M/M/1", **options)
