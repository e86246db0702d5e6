"""Imports point down the list of packages, and never up."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import symqueue

SOURCE = Path(symqueue.__file__).parent
LAYERS = [
    "__main__",
    "cli",
    "__init__",
    "checker",
    "documents",
    "render",
    "derivation",
    "models",
    "notation",
    "algebra",
]
LAYERS += ["isolation", "saving", "ledger", "files", "errors", "limits"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module == "symqueue":
            yield from (alias.name if alias.name in LAYERS else "__init__" for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("symqueue."):
            yield node.module.split(".")[1]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    paths = [*(SOURCE / layer).rglob("*.py"), *SOURCE.glob(f"{layer}.py")]
    assert paths
    assert [
        (path.name, name) for path in paths for name in imported(path) if name in LAYERS[: LAYERS.index(layer)]
    ] == []


def test_no_user_text_can_reach_an_evaluator():
    calls = (
        node.func
        for path in SOURCE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
    )
    names = {getattr(call, "attr", getattr(call, "id", "")) for call in calls}
    assert not names & {"sympify", "parse_expr", "parse_latex", "eval", "exec", "lambdify"}


def test_help_does_not_import_sympy():
    script = "import sys, symqueue.cli as c\ntry: c.main(['derive', '-h'])\nfinally: assert 'sympy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 0


def test_every_runtime_dependency_is_imported():
    project = tomllib.loads((SOURCE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    source = "\n".join(path.read_text(encoding="utf-8") for path in SOURCE.rglob("*.py"))
    modules = set(re.findall(r"^ *(?:from|import) (\w+)", source, re.MULTILINE))
    used = {name.lower() for module, names in packages_distributions().items() if module in modules for name in names}
    assert {re.match(r"[\w-]+", requirement)[0] for requirement in project["dependencies"]} <= used
