"""An override that has no effect is told, and does not stop the document."""

import pytest

import symqueue
from symqueue.cli import main


def warnings(folder, files, capsys):
    assert main(["templates", str(folder)]) == 0
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    assert main(["derive", "M/M/1", "-m", "L", "--templates", str(folder)]) == 0
    return capsys.readouterr().err.splitlines()


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("steps/my_balance.j2", "", "no template of that name"),
        ("steps/little.txt", "", "Did you mean steps/little.j2?"),
        ("mine/little.j2", "", "no template of that name"),
        ("check/report.j2", "", "takes no templates"),
        ("words/de.toml", '[document]\nqeue = "x"', "Did you mean [document] queue?"),
        ("words/de.toml", '[documents]\nqueue = "x"', "Did you mean [document] queue?"),
        ("words/de.toml", '[sheet]\nstates = "x"', "[sheet] states is not used"),
    ],
)
def test_what_is_not_used_is_named(tmp_path, capsys, name, text, says):
    [line] = warnings(tmp_path, {name: text}, capsys)
    assert line.startswith(f"symqueue: {tmp_path / name}")
    assert says in line


def test_our_copies_and_what_the_users_templates_ask_for_are_fine(tmp_path, capsys):
    files = {
        "markdown/page.j2": '<% include "markdown/banner.j2" %>',
        "markdown/banner.j2": "<< words.school.motto >> << words['document']['term'] >>",
        "words/mine.toml": '[school]\nmotto = "Wait"\n[document]\nterm = "Spring"',
        "latex/logo.png": "",
    }
    assert warnings(tmp_path, files, capsys) == []
    assert symqueue.derive("M/M/1", measures="L", templates=tmp_path).render("markdown") == "Wait Spring\n"
