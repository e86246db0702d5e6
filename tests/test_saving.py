"""Nobody's work is lost to an output."""

import os
import shutil
from pathlib import Path

import pytest

import symqueue
from symqueue import ledger
from symqueue.cli import main
from symqueue.errors import InputError
from symqueue.saving import save_file

WEEK = 'output = "{}"\n[[section]]\nmodel = "M/M/1"\nmeasures = ["{}"]\n'
OWN = "% symqueue: model M/M/1\nMy lecture\n"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def backups():
    return {path.name: path.read_text(encoding="utf-8") for path in Path().glob("*.bak*")}


@pytest.mark.parametrize("name", ["a.tex", "a.qmd", "a.html", "a.txt", pytest.param("a.pdf", marks=pytest.mark.tex)])
def test_build_keeps_a_users_file_and_says_so(name, capsys):
    Path(name).write_text(OWN)
    for measure in ("p_0", "L"):
        Path("week.toml").write_text(WEEK.format(name, measure))
        assert main(["build", "week.toml"]) == 0
    assert backups() == {f"{name}.bak": OWN}
    assert capsys.readouterr().err.count(f"kept as {name}.bak") == 1


@pytest.mark.parametrize(
    "command",
    [
        "derive M/M/1 -m L -o a.tex",
        "sheet M/M/1 -m L -o a.md",
        "solve M/M/1 lambda=1..2 mu=3 -m L -o a.csv",
        "check 1=1 -o a.json",
    ],
)
def test_every_command_keeps_own_and_edited_files(command, capsys):
    path = Path(command.split()[-1])
    path.write_text(OWN)
    assert main(command.split()) == main(command.split()) == 0
    edited = path.read_text(encoding="utf-8") + "a remark"
    path.write_text(edited, encoding="utf-8")
    assert main(command.split()) == 0
    assert backups() == {f"{path}.bak": OWN, f"{path}.bak1": edited}
    assert capsys.readouterr().err.count("symqueue: ") == 2
    assert len(os.listdir()) == 3


def test_python_logs_the_backup(caplog):
    Path("a.md").write_text(OWN)
    symqueue.derive("M/M/1", measures="L").save("a.md")
    assert [(record.name, record.levelname) for record in caplog.records] == [("symqueue", "WARNING")]
    assert "a.md.bak" in caplog.text


def test_our_file_is_known_after_a_move_and_a_windows_checkout():
    save_file("a.tex", "one\ntwo\n")
    Path("b.tex").write_bytes(b"one\r\ntwo\r\n")
    save_file("b.tex", "three")
    assert backups() == {}


def test_an_output_from_a_clone_is_ours_once_build_finds_it_current(cache_folder):
    Path("week.toml").write_text(WEEK.format("a.md", "L"))
    symqueue.build("week.toml")
    shutil.rmtree(cache_folder)
    symqueue.build("week.toml")
    Path("week.toml").write_text(WEEK.format("a.md", "W"))
    symqueue.build("week.toml")
    assert backups() == {}


def test_with_no_usable_record_only_what_differs_is_kept(monkeypatch, tmp_path):
    Path("file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    for text in ("one", "one", "two"):
        save_file("a.txt", text)
    assert backups() == {"a.txt.bak": "one"}


def test_the_record_is_bounded(monkeypatch, cache_folder):
    monkeypatch.setattr(ledger, "_MOST_ENTRIES", 6)
    for number in range(20):
        save_file("a.txt", str(number))
    assert len(list(cache_folder.glob("*/*/*"))) in range(1, 7)


def test_a_backup_stays_private_and_follows_no_link():
    Path("a.txt").write_text(OWN)
    Path("a.txt").chmod(0o640)
    Path("a.txt.bak").symlink_to("elsewhere")
    save_file("a.txt", "new")
    assert Path("a.txt.bak1").stat().st_mode & 0o777 == 0o640
    assert not Path("elsewhere").exists()


@pytest.mark.parametrize("step", ["os.replace", "shutil.copy2", "pathlib.Path.write_bytes"])
def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(monkeypatch, step):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    Path("notes.tex").write_text("earlier")
    monkeypatch.setattr(step, full_disk)
    with pytest.raises(InputError, match="No space"):
        save_file("notes.tex", "later")
    assert [(each.name, each.read_text()) for each in Path().iterdir()] == [("notes.tex", "earlier")]


def test_an_input_is_not_overwritten_under_another_name():
    Path("model.toml").write_text("birth = 1")
    Path("out.tex").symlink_to("model.toml")
    with pytest.raises(InputError):
        save_file("out.tex", "text", ["model.toml"])
    assert Path("model.toml").read_text() == "birth = 1"
