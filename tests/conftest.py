"""A private cache for every test, and markers and fixtures for those that need TeX or a browser."""

import os
import re
import shutil
import subprocess
import uuid
from dataclasses import dataclass

import pytest

os.environ["SYMQUEUE_DEBUG"] = "1"  # a fault in the checker fails the test, and does not pass as `unchecked`

TOOLS = {"tex": ("pdflatex", "pdftotext"), "chromium": ("chromium",)}


def pytest_configure(config):
    for marker, tools in TOOLS.items():
        config.addinivalue_line("markers", f"{marker}: needs {' and '.join(tools)}, and is skipped without")


def pytest_runtest_setup(item):
    for marker, tools in TOOLS.items():
        missing = [tool for tool in tools if item.get_closest_marker(marker) and not shutil.which(tool)]
        if missing:
            pytest.skip(f"needs {' and '.join(missing)}, which is not installed")


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    """Keeps the record of written files away from the user's own, and from the other tests'."""
    folder = tmp_path_factory.getbasetemp() / "caches" / uuid.uuid4().hex
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder))
    return folder


@dataclass
class Typeset:
    log: str
    text: str

    @property
    def pages(self):
        return self.text.count("\f")

    @property
    def overfull(self):
        """The boxes that are more than a point too wide or too high."""
        boxes = re.findall(r"(Overfull \\[hv]box \(([\d.]+)pt.*)", self.log)
        return [line for line, points in boxes if float(points) > 1]


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles LaTeX in the test's folder, and gives the log and the text of the PDF."""

    def run(source, runs=1):
        (tmp_path / "typeset.tex").write_text(source, encoding="utf-8")
        for _ in range(runs):
            command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "typeset.tex"]
            log = _output(command, tmp_path)
        return Typeset(log, _output(["pdftotext", "typeset.pdf", "-"], tmp_path))

    return run


@pytest.fixture
def chromium(tmp_path):
    """Loads a page in headless Chromium, and gives the value of a JavaScript expression on it, as text."""

    def run(page, expression, width=1000):
        probe = f"<script>onload = () => document.body.textContent = 'VALUE ' + ({expression}) + ' END'</script>"
        path = tmp_path / "probed.html"
        path.write_text(page.replace("</head>", f"{probe}</head>"), encoding="utf-8")
        options = ["--headless", "--disable-gpu", "--disable-background-networking", f"--window-size={width},900"]
        options += [f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
        return re.search(
            "<body>VALUE (.*) END", _output(["chromium", *options, "--dump-dom", path.as_uri()], tmp_path)
        )[1]

    return run


def _output(command, folder):
    environment = os.environ | {"max_print_line": "1000"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=180, check=False)
    output = done.stdout.decode(errors="replace")
    assert done.returncode == 0, output[-1500:] + done.stderr.decode(errors="replace")[-500:]
    return output
