"""Marking a class: every file gets a row."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import symqueue
from symqueue.checker.workers import in_processes, worker_count
from symqueue.cli import main

SUBMISSIONS = ["class/a.txt", "class/b.txt", "class/c.txt"]


@pytest.fixture(autouse=True)
def submissions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class").mkdir()
    for name in SUBMISSIONS:
        Path(name).write_text("1 + 1 = 2")


def problems(path="marks.csv"):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return {row["file"].removeprefix("class/"): row["error"] for row in csv.DictReader(file)}


def test_every_file_gets_a_row_in_every_report(capsys):
    for name in ("class/Zoë.pdf", "class/README", "class/.DS_Store", "outside.txt"):
        Path(name).write_text("1 = 2")
    Path("class/link.txt").symlink_to("../outside.txt")
    Path("class/up").symlink_to("..")
    Path("class/gone.txt").symlink_to("nothing")
    Path("class/loop.txt").symlink_to("loop.txt")
    os.mkfifo("class/pipe.txt")
    assert main(["check", "class", "-o", "marks.csv", "-o", "marks.json", "-o", "marks.html"]) == 0
    skipped = {
        "README": "a name with no extension is not a format of notes",
        "Zoë.pdf": ".pdf is not a format of notes",
        "gone.txt": "a broken link",
        "link.txt": "a link that leads outside the folder",
        "loop.txt": "a broken link",
        "pipe.txt": "not a regular file",
        "up": "a link that leads outside the folder",
    }
    rows = {name: f"not checked: {reason}" for name, reason in skipped.items()}
    assert problems() == {"a.txt": "", "b.txt": "", "c.txt": "", **rows}
    assert Path("marks.csv").read_bytes().startswith(b"\xef\xbb\xbffile,")
    assert len(json.loads(Path("marks.json").read_bytes())["skipped"]) == 7
    assert Path("marks.html").read_text(encoding="utf-8").count("Not checked") == 7
    assert capsys.readouterr().out.count("not checked") == 7
    assert main(["check", "class", "--strict"]) == 1


def test_a_students_folder_with_no_notes_stops_nobody_else():
    Path("dee").mkdir()
    Path("dee/scan.pdf").touch()
    assert main(["check", "class", "dee", "-o", "marks.csv"]) == 2
    assert list(problems()) == ["a.txt", "b.txt", "c.txt", "dee", "dee/scan.pdf"]
    with pytest.raises(symqueue.InputError, match="holds no notes"):
        symqueue.check("dee")


def test_files_that_read_each_other_keep_their_rows():
    Path("class/x.tex").write_text(r"\input{y}")
    Path("class/y.tex").write_text(r"\input{x}")
    assert len(symqueue.check("class").files) == 5


def test_a_file_with_no_claims_fails_only_strictly(capsys):
    assert main(["check", "class", "--strict"]) == 0
    Path("class/d.md").write_text("I ran out of time.")
    assert main(["check", "class"]) == 0
    assert main(["check", "class", "--strict"]) == main(["check", "class/d.md", "--strict"]) == 1
    assert "class/d.md: no claims" in capsys.readouterr().err


def test_a_submission_taken_for_the_output_is_kept_and_has_a_row(capsys):
    main(["check", "-o", *SUBMISSIONS])
    printed = capsys.readouterr()
    assert Path("class/a.txt.bak").read_text() == "1 + 1 = 2"
    assert "class/a.txt: not checked: it came after -o" in printed.out
    assert "kept as class/a.txt.bak" in printed.err
    main(["check", "class", "-o", "marks.csv"])
    assert problems()["a.txt.bak"] == "not checked: a backup of a.txt"


def test_marks_kept_in_the_folder_can_be_made_again():
    for _ in range(2):
        assert main(["check", "class", "--strict", "-o", "class/marks.csv"]) == 0
        assert list(problems("class/marks.csv")) == ["a.txt", "b.txt", "c.txt"]


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_script_needs_no_main_guard(method, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(symqueue.__file__).parents[1]))
    Path("class/d.txt").write_text("L = W")
    Path("mark.py").write_text(
        f"import multiprocessing, symqueue\nmultiprocessing.set_start_method({method!r}, force=True)\nprint('start')\n"
        "print([claim.verdict for claim in symqueue.check('class', model='M/M/1', jobs=2).claims])"
    )
    done = subprocess.run([sys.executable, "mark.py"], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("start\n['proved', 'proved', 'proved', 'wrong']\n", "")


def test_an_item_that_kills_its_process_costs_no_other():
    results = in_processes(lambda number: number or os._exit(1), [1, 0, 2, 3], 2)
    assert list(results) == [1, None, 2, 3]


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert worker_count(128) <= 61
