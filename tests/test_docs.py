"""The examples of the manual, run page by page in an empty folder.

A fence with a title is a file. In a `console` fence each `$ symqueue` line is run, and what follows must match its
output, with `...` for anything; `# exit 1` gives the status. A `pycon` fence is a doctest.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import symqueue
from symqueue.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def fences(page):
    return [token for token in MarkdownIt().parse(page.read_text(encoding="utf-8")) if token.type == "fence"]


def run_commands(text, capsys):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *words = shlex.split(command, comments=True)
        status = re.search(r"# exit (\d)", command)
        assert program == "symqueue"
        assert main(words) == (int(status[1]) if status else 0), command
        printed = "".join(line.rstrip() + "\n" for line in "".join(capsys.readouterr()).splitlines())
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for fence in fences(page):
        if title := re.search(r'title="(.+)"', fence.info):
            Path(title[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(title[1]).write_text(fence.content, encoding="utf-8")
        elif fence.info == "console":
            run_commands(fence.content, capsys)
        elif fence.info == "pycon":
            example = doctest.DocTestParser().get_doctest(fence.content, names, page.name, str(page), fence.map[0])
            report = []
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(example, out=report.append, clear_globs=False).failed == 0, "".join(report)
            names = example.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_reference_names_the_whole_api():
    reference = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in symqueue.__all__ if f"`{name}" not in reference] == []
