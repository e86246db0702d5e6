"""Formula sheets."""

import pytest

import symqueue
from symqueue.cli import main
from symqueue.families.registry import standard_models

OWN = {"name": "R&D: 5% of $ <λ>", "birth": "lambda/(n + 1)", "death": "mu"}
PAIR = {"name": "Pair", "state": {"i": [0, "K"]}, "transition": [{"when": "i < K", "to": {"i": "i + 1"}, "rate": "a"}]}
PAIR["transition"].append({"when": "i > 0", "to": {"i": "0"}, "rate": "b"})


@pytest.fixture(scope="module")
def full():
    return symqueue.sheet()


@pytest.mark.tex
@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_the_full_sheet_has_every_standard_queue_on_one_leaf(pdflatex, paper):
    typeset = pdflatex(symqueue.sheet(paper=paper, course="OR 201").render())
    assert not typeset.overfull
    assert typeset.pages == 2
    for words in (
        *(name.replace("inf", "∞") for name in standard_models()),
        "Erlang B",
        "Erlang C",
        "Engset",
        "Little",
    ):
        assert words in typeset.text


@pytest.mark.tex
@pytest.mark.parametrize("options", [{"paper": "letter"}, {"columns": 1}, {"columns": 3}, {"layout": "table"}])
def test_each_layout_fits(pdflatex, options):
    typeset = pdflatex(symqueue.sheet(["M/M/1", "M/M/c/K", OWN, PAIR], {"K": 2}, **options).render())
    assert not typeset.overfull
    assert "R&D: 5% of $ <λ>" in typeset.text


@pytest.mark.chromium
def test_the_sheet_fits_its_columns_in_a_browser(full, chromium):
    too_wide = "[...document.querySelectorAll('.display')].filter(e => e.scrollWidth > e.clientWidth + 1).length"
    assert chromium(full.render("html"), too_wide) == "0"


@pytest.mark.parametrize("name", ["sheet.tex", "sheet.md"])
def test_a_sheet_passes_the_checker(tmp_path, name):
    symqueue.sheet(["M/M/1", "M/M/c", "M/M/1/K", OWN]).save(tmp_path / name)
    assert main(["check", str(tmp_path / name), "--strict"]) == 0


def test_a_model_has_its_stability_condition_and_its_case_rho_equals_one():
    unlimited, limited = str(symqueue.sheet(["M/M/1", "M/M/1/K"], measures="L")).split("\nM/M/1/K\n")
    assert "Stable if ρ < 1" in unlimited
    assert "Always stable" in limited
    assert any("K/2" in line and "ρ = 1" in line for line in limited.splitlines())


def test_the_users_own_rates_are_shown_with_their_ranges():
    model = {"birth": "lambda", "death": [{"when": "n < T", "rate": "mu"}, {"rate": "nu"}]}
    for values, ranges in (({}, ("μ, 1 ≤ n ≤ T − 1", "ν, n ≥ T")), ({"T": 4}, ("μ, 1 ≤ n ≤ 3", "ν, n ≥ 4"))):
        text = " ".join(str(symqueue.sheet(model, values, measures="p_0")).split())
        assert all(piece in text for piece in ("λₙ = λ, n ≥ 0", *ranges))
        assert "otherwise" not in text
    assert "ν, n ≥ T" in " ".join(str(symqueue.sheet(model, measures="p_0", layout="table")).split())


def test_a_measure_is_shown_for_the_models_that_have_it():
    text = str(symqueue.sheet(measures="P_abandon"))
    assert "M/M/c+M" in text
    assert "M/G/1" not in text
    with pytest.raises(symqueue.InputError, match="No model on the sheet has 'P_abandon'"):
        symqueue.sheet("M/G/1", measures="P_abandon")


def test_the_notation_changes_the_legend_and_the_formulas_alike():
    text = str(symqueue.sheet("M/M/1", notation="pi,E[N]"))
    assert "π₀ = 1 − ρ" in text
    assert "E[N] = ρ/(1 − ρ)" in text
    assert "p₀" not in text
    assert " L " not in text


def test_values_go_on_the_command_line_among_the_models(capsys):
    assert main(["sheet", "M/M/1/K", "K=4", "M/M/1"]) == 0
    assert capsys.readouterr().out.count("Here K = 4") == 1
    assert main(["sheet", "M/M/1", "K=4"]) == 2
