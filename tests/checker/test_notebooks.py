"""Notebooks that are old, or full of pictures."""

import io
import json
import sys

import pytest

import symqueue
from symqueue import limits
from symqueue.cli import main

PICTURE = "iVBORw0K" * (limits.FILE_BYTES // 7)


def saved(notebook, tmp_path):
    path = tmp_path / "lab.ipynb"
    path.write_text(json.dumps(notebook, indent=1))
    return path


@pytest.mark.parametrize("end", ["\n", ""], ids=["with line ends", "without"])
def test_format_3(tmp_path, end):
    first = [
        {"cell_type": "heading", "level": 2, "source": ["M/M/1"]},
        {"cell_type": "code", "input": ["'$L = 7$'"], "outputs": []},
    ]
    second = [{"cell_type": "markdown", "source": [rf"$L = \lambda W$ and{end}", r"$L = \lambda W_q$"]}]
    path = saved({"nbformat": 3, "worksheets": [{"cells": first}, {"cells": second}]}, tmp_path)
    right, wrong = (row for row, line in enumerate(path.read_text().split("\n"), 1) if "lambda" in line)
    report = symqueue.check(path)
    assert [(claim.line, claim.verdict) for claim in report.claims] == [(right, "tested"), (wrong, "wrong")]
    assert "from the heading" in str(report)


@pytest.mark.parametrize(
    "cell",
    [
        {"cell_type": "code", "source": [], "outputs": [{"data": {"image/png": PICTURE}}]},
        {"cell_type": "markdown", "source": "![](attachment:a)", "attachments": {"a": {"image/png": PICTURE}}},
        {"cell_type": "markdown", "source": f"![](data:image/png;base64,{PICTURE}==)"},
    ],
    ids=["output", "attachment", "pasted"],
)
def test_pictures_do_not_count_against_the_limit(tmp_path, monkeypatch, cell):
    path = saved({"cells": [cell, {"cell_type": "markdown", "source": "$1 = 2$"}]}, tmp_path)
    assert [claim.verdict for claim in symqueue.check(path).claims] == ["wrong"]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    assert main(["check", "-"]) == 1


def test_text_does(tmp_path):
    with pytest.raises(symqueue.InputError, match="limit of 5,000,000"):
        symqueue.check(saved({"cells": [{"cell_type": "markdown", "source": PICTURE}]}, tmp_path))
