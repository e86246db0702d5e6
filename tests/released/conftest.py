"""What release 1.0.0 promised: programs written against it keep working, and files stored with it open whole.

These tests use the public surface alone, and pass on that release. Add to them, but change neither them nor the files
in stored/ to suit the code. They leave room for new keys, names and arguments, new wording and better verdicts.
"""

import shutil
from pathlib import Path

import pytest

from symqueue.cli import main


@pytest.fixture(autouse=True)
def in_a_copy_of_the_stored_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("stored"), tmp_path / "stored"))


@pytest.fixture
def run(capsys):
    """Runs a command whose words have no spaces, checks its exit status, and gives what it printed."""

    def command(line, status=0):
        try:
            found = main(line.split())
        except SystemExit as stop:
            found = stop.code
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed.out

    return command
