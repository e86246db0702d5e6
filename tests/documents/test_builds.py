"""Build files, and the ready-made documents."""

import os
from pathlib import Path

import pytest

import symqueue
from symqueue.cli import main

DERIVATIONS = Path(__file__).parents[2] / "derivations"
MODEL = 'name = "Café"\nbirth = "lambda"\ndeath = "mu"\ncapacity = 2\n'
WEEK = """title = "Semaine 3 à Orléans"
notation = "pi"
output = ["week.md", { file = "out/answers.md", solution = true }]

[[section]]
model = "M/M/1"
measures = ["L"]
values = { lambda = 0.1, mu = "1/3" }
blanks = ["L"]

[[section]]
model = "models/café.toml"
measures = "p_0"
"""


@pytest.fixture
def course(tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "café.toml").write_text(MODEL, encoding="utf-8")
    (tmp_path / "week.toml").write_text(WEEK, encoding="utf-8")
    return tmp_path


def test_the_ready_made_documents_are_current():
    outputs = symqueue.build(DERIVATIONS, check=True)
    assert [path.name for path, stale in outputs.items() if stale] == [], "run: symqueue build derivations"
    assert set(outputs) == set(DERIVATIONS.rglob("*.tex"))


def test_a_folder_is_built_once_and_then_left_alone(course):
    week, answers = course / "week.md", course / "out" / "answers.md"
    assert symqueue.build(course, check=True) == {week: True, answers: True}
    assert not week.exists()
    symqueue.build(course)
    text = answers.read_text(encoding="utf-8")
    assert "Semaine 3 à Orléans (solution)" in text
    assert "## Café" in text
    assert r"\pi_0" in text
    assert "0.4286" in text  # 0.3 / (1 - 0.3)
    os.utime(week, (1, 1))
    answers.write_text("edited")
    assert symqueue.build([course, course / "week.toml"]) == {week: False, answers: True}
    assert (week.stat().st_mtime, answers.read_text(encoding="utf-8")) == (1, text)


def test_check_fails_when_a_model_has_changed(course, capsys):
    assert main(["build", str(course)]) == main(["build", str(course), "--check"]) == 0
    (course / "models" / "café.toml").write_text(MODEL.replace("2", "3"), encoding="utf-8")
    assert main(["build", str(course), "--check"]) == 1
    assert "week.md is out of date" in capsys.readouterr().out


@pytest.mark.parametrize(
    "saved",
    [
        WEEK.encode("utf-8-sig"),
        WEEK.encode("utf-16"),
        WEEK.replace("\n", "\r\n").encode("cp1252"),
        WEEK.replace(" = ", "\u00a0= ").encode(),
        WEEK.replace("title", "Title").replace("section", "Section").replace("model =", "MODEL =").encode(),
        WEEK.replace("lambda = 0.1", '"λ" = "0,1"').replace("M/M/1", "m/m/1").replace("models/", "models\\\\").encode(),
    ],
    ids=["bom", "utf-16", "windows", "no-break spaces", "capitals", "pasted"],
)
def test_a_build_file_as_people_save_it_gives_the_same_documents(course, saved):
    symqueue.build(course)
    (course / "week.toml").write_bytes(saved)
    assert not any(symqueue.build(course, check=True).values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('titel = "x"\n[[section]]\nmodel = "M/M/1"', "Did you mean title"),
        ('[[sections]]\nmodel = "M/M/1"', "Did you mean section"),
        ('title = "x"', r"either \[\[section\]\]"),
        ('title = 3\n[[section]]\nmodel = "M/M/1"', "title = 3 should be text"),
        ("[[section]]\nmethod = 'cut'", "section 1: it has no model"),
        ('[[section]]\nmodel = "M/M/1"\n[[section]]\nmodel = "M/M/1"\nmeasures = ["Lx"]', "section 2: .*Lx"),
        ('[[section]]\nmodel = "M/M/1"\nvalues = [1]', "should be a table"),
        ('[[section]]\nmodel = "M/M/1"\nvalues = { lambda = 2, mu = 1 }', "section 1: "),
        ('[[section]]\nmodel = "gone.toml"', "gone.toml: no such file"),
        ('output = "week.md"\n[[section]]\nmodel = "M/M/1"', "also written by"),
        ('output = { file = "zz.toml", format = "text" }\n[[section]]\nmodel = "M/M/1"', "is an input"),
        ('output = "../elsewhere.tex"\n[[section]]\nmodel = "M/M/1"\nblanks = "nothing"', "step to leave blank"),
        ('output = { file = "a.tex", solution = true }\n[[section]]\nmodel = "M/M/1"', "there are none"),
        ('[sheet]\nmodels = "M/M/1"\ncolumns = 7', "number of columns"),
        ('[[section]]\nmodel = "M/M/1"\n' * 101, "limit of 100"),
    ],
    ids=lambda value: value[:20],
)
def test_one_bad_file_is_named_and_nothing_is_written(course, text, message):
    (course / "zz.toml").write_text(text)
    with pytest.raises(symqueue.InputError, match=message) as refusal:
        symqueue.build(course)
    assert "zz.toml" in str(refusal.value)
    assert not (course / "week.md").exists()


def test_a_file_that_was_written_by_hand_is_kept(tmp_path):
    (tmp_path / "week1.toml").write_text('[[section]]\nmodel = "M/M/1"\nmeasures = ["p_0"]\n')
    (tmp_path / "week1.tex").write_text("my lecture")
    symqueue.build(tmp_path)
    (tmp_path / "week1.toml").write_text('[[section]]\nmodel = "M/M/1"\nmeasures = ["L"]\n')
    symqueue.build(tmp_path)
    assert [path.read_text() for path in tmp_path.glob("*.bak*")] == ["my lecture"]
