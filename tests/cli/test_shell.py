"""The commands among pipes, full disks, code pages and shells that expand nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import symqueue
from symqueue.cli import main


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(symqueue.__file__).parents[1]))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def run(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    return subprocess.run([sys.executable, "-m", "symqueue", *words], stdout=stdout, stderr=stderr, check=False)


def test_reports_are_written_though_the_reader_has_left():
    Path("big.tex").write_text("$1 = 2$\n\n" * 100)
    reading, writing = os.pipe()
    os.close(reading)
    done = run("check", "big.tex", "-o", "m.csv", "-o", "m.json", stdout=writing, stderr=writing)
    os.close(writing)
    assert done.returncode == 141
    assert "big.tex,100,0,0,100," in Path("m.csv").read_text(encoding="utf-8")
    assert Path("m.json").exists()


@pytest.mark.parametrize("command", ["templates", "derive M/M/1 --format html", "check 1=2", "--help"])
def test_a_full_disk_gives_a_message_and_status_2(command):
    with open("/dev/full", "wb") as full:
        done = run(*command.split(), stdout=full)
    assert done.returncode == 2
    assert done.stderr == b"symqueue: the output cannot be written: No space left on device.\n"


def test_one_report_that_cannot_be_written_costs_no_other(capsys):
    Path("a.csv").mkdir()
    assert main(["check", "1=1", "-o", "a.csv", "-o", "b.csv"]) == 2
    assert "1 proved" in capsys.readouterr().out
    assert Path("b.csv").exists()


def test_redirected_output_is_utf8_whatever_the_code_page(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert "ρ" in run("solve", "M/M/1", "-m", "L").stdout.decode("utf-8")


def test_wildcards_are_expanded(capsys):
    Path("week [1]").mkdir()
    for name in "ab":
        Path(f"week [1]/{name}.txt").write_text("2*3 = 6")
        Path(f"week [1]/{name}.toml").write_text('output = "' + name + '.md"\n[sheet]\nmodels = "M/M/1"')
        Path(f"{name}.toml").write_text(f'name = "Queue {name}"\nbirth = "lambda"\ndeath = "{name}"')
    assert main(["check", "week [1]/*.txt", "2*2 = 4"]) == 0
    assert main(["build", "week [1]/?.toml"]) == 0
    assert main(["sheet", "*.toml", "-m", "L"]) == 0
    printed = capsys.readouterr().out
    assert [text for text in ("3 claims: 3 proved", "a.md", "b.md", "Queue a", "Queue b") if text not in printed] == []
    assert main(["check", "*.tex"]) == 2
    assert "*.tex: no such file" in capsys.readouterr().err


def test_a_table_with_an_accented_name_is_marked_for_excel():
    model = {"states": ["a", "b"], "generator": [["-x", "x"], [1, -1]], "measures": {"Verfügbar": "a"}}
    symqueue.tabulate(model, {"x": [1, 3]}, measures="Verfügbar").save("a.csv")
    assert Path("a.csv").read_bytes() == "x,Verfügbar,stable\n1,0.5,yes\n3,0.25,yes\n".encode("utf-8-sig")
