"""Files of format 1 open, and each of their keys has its effect. The expected values are worked out by hand."""

from pathlib import Path

import pytest

import symqueue

RATES = {"lambda": 1, "mu": 2}
MODELS = {
    # The weights are 1, 1, 1/2, 1/4.
    "rates": ({"lambda": 1, "mu": 1, "c": 2}, {"p_0": "4/11", "L": "1", "L_q": "1/11", "P_block": "1/11"}),
    # Births 2, 1 and deaths 2, 4, so the weights are 1, 1, 1/4.
    "pieces": (RATES, {"p_0": "4/9", "L": "2/3", "L_q": "1/9"}),
    # Poisson, with mean 3/2.
    "unlimited": ({"mu": 2}, {"p_0": "exp(-3/2)", "L": "3/2", "L_q": "0"}),
    # The weights are 4, 2, 1. MTTF = (2 lambda + mu)/lambda^2, and T_back is the same with the rates swapped.
    "named": (
        RATES,
        {"p[one]": "2/7", "A": "6/7", "down": "1/7", "cost": "1", "MTTF": "4", "T_back": "5/4", "T_first": "1"},
    ),
    # M/M/1/2, with weights 4, 2, 1, and an independent switch that is down for alpha/(alpha + beta) of the time.
    "variables": (
        RATES | {"K": 2, "alpha": 1, "beta": 3},
        {"p[0,1]": "1/7", "L": "4/7", "P_down": "1/4", "lambda_eff": "6/7", "W": "2/3", "T_full": "3"},
    ),
    # (alpha + beta + mu)/(alpha beta)
    "generator": ({"alpha": 1, "beta": 2, "mu": 4}, {"T_absorb": "7/2", "life": "7/2"}),
    # A round spends 1, 2 and 3 in the three states.
    "numbered": ({}, {"p[0]": "1/6", "L": "4/3"}),
}


def text(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", MODELS)
def test_model(name):
    values, expected = MODELS[name]
    solution = symqueue.solve(f"models/{name}.toml", values)
    assert {measure: str(solution[measure]) for measure in expected} == expected


def test_models_keep_their_names():
    assert "Two servers and room for three" in str(symqueue.derive("models/rates.toml", measures="p_0"))
    assert "A pump with a cold spare" in str(symqueue.derive("models/named.toml", detail="results"))


def test_notation():
    def shown(notation):
        return str(symqueue.solve("M/M/c", measures=["p_0", "L", "W"], notation=notation))

    assert all(sign in shown("notation.toml") for sign in ("π", "E[N]", "E[T]", "ρ = λ/μ"))
    Path("table.toml").write_text('[notation]\ntime = "E[R]"\nrho = "lambda/(c*mu)"\nload = "r"\n')
    assert all(sign in shown("table.toml") for sign in ("E[R]", "r = λ/μ"))


@pytest.mark.parametrize("extension", ["tex", "md", "txt"])
def test_directives(extension):
    claims = symqueue.check(f"notes/directives.{extension}").claims
    verdicts = {claim.line: claim.verdict.replace("proved", "tested") for claim in claims}
    assert verdicts == {3: "tested", 4: "wrong", 9: "tested", 11: "tested"}
    assert claims[0].model == "M/M/1" and claims[-1].model is None


def test_build_files_and_overrides():
    assert len(symqueue.build(".")) == 7
    handout, answers = text("out/week.md"), text("out/answers.md")
    assert "Mein Artikel: OR 201, Agner Erlang, letter, Week four" in text("out/week.tex")
    assert "{beamer}" in text("out/slides.tex")
    assert 'lang="de"' in text("out/week.html") and "Mein Diagramm" in text("out/week.html")
    assert "0.3125" in answers and "0.3125" not in handout  # L = 5/(21 - 5)
    for expected in [
        "Meine Seite: OR 201, Agner Erlang, Week four",
        "One server",
        "Two servers and room for three",
        "0.0909",  # L_q = 1/11 with two servers
        r"\pi_",
        "Gesucht: Mittlere Anzahl",
        "Willkommen, Ada.",
        "Liste x, y and z; x or y; Gross; mittlere Anzahl",
        "Schlange",
    ]:
        assert expected in answers
    exam = text("out/exam.tex").replace("{", "")
    assert "Mein Blatt: 3 Spalten" in exam and "P_0" in exam and "MTTF" in exam
    assert r"\pi_" in text("least.tex")


@pytest.mark.parametrize("setting", ['method = "cut"', 'detail = "full"', 'plots = ["L"]'])
def test_a_setting_of_a_section_changes_the_document(setting):
    for name, line in (("plain", ""), ("set", setting)):
        Path(f"{name}.toml").write_text(f'output = "{name}.txt"\n[[section]]\nmodel = "M/M/1"\nmeasures = "L"\n{line}')
    symqueue.build(["plain.toml", "set.toml"])
    assert text("plain.txt") != text("set.txt")
