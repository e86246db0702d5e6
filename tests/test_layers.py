"""Imports point down the list of packages, and never up."""

import ast
import re
import subprocess
import sys
import tomllib
from collections import Counter
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import symqueue
from symqueue.families.registry import PACKAGES

SOURCE = Path(symqueue.__file__).parent
LAYERS = [
    "__main__",
    "cli",
    "__init__",
    "checker",
    "documents",
    "render",
    "families",
    "derivation",
    "oracles",
    "models",
]
LAYERS += ["notation", "algebra", "isolation", "saving", "ledger", "files", "errors", "limits"]
CHECKER = ["explain", "interpret", "hints", "resolve", "judge", "parse"]
PARSER = {f"checker.parse.{name}" for name in ("parser", "conditions", "named", "operands", "operators")}
TREES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for path in SOURCE.rglob("*.py")
}
FAMILIES = [package.removeprefix("symqueue.") for package in PACKAGES]


@cache
def imports(module):
    """The modules of ours that it imports anywhere, for types alone too."""
    found = set()
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("symqueue"):
            package = node.module.removeprefix("symqueue").removeprefix(".")
            parts = [f"{package}.{alias.name}".removeprefix(".") for alias in node.names]
            found |= {part if part in TREES else package or "__init__" for part in parts}
    return found


def reached(module):
    found, waiting = set(), [module]
    while waiting:
        new = imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


def modules_in(*packages):
    return [module for module in TREES if any(f"{module}.".startswith(f"{package}.") for package in packages)]


@pytest.mark.parametrize("order", [LAYERS, [f"checker.{phase}" for phase in CHECKER]])
def test_imports_point_down(order):
    for place, layer in enumerate(order):
        above = set(modules_in(*order[:place]))
        assert modules_in(layer)
        assert [(module, other) for module in modules_in(layer) for other in imports(module) & above] == []


def test_every_module_has_a_layer():
    assert set(modules_in(*LAYERS)) == set(TREES)


def test_only_the_parser_imports_in_a_circle():
    assert {module for module in TREES if module in reached(module)} == PARSER


def test_no_oracle_imports_a_derivation():
    derivations = {module for module in TREES if {"derivation", "solver"} & set(module.split("."))}
    for module in modules_in("oracles", *(f"{family}.oracle" for family in FAMILIES)):
        assert reached(module) & derivations == set(), module


def test_commands_and_documents_name_no_family():
    for module in modules_in("cli", "documents", "render", "checker.parse", "checker.resolve", "checker.judge"):
        assert imports(module) & set(modules_in(*FAMILIES)) == set(), module


def test_no_two_classes_have_one_name():
    classes = (node for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    names = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in names.items() if count > 1] == []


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
