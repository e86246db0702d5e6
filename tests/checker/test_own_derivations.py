"""Our own derivations pass the checker, and it tells their false mutants from their true ones."""

import random
from dataclasses import replace
from pathlib import Path

import pytest
import sympy
from sympy.core.function import AppliedUndef

import symqueue
from symqueue.derivation.steps import Equation, Link, Step
from symqueue.families.registry import load_model, solver_for
from symqueue.notation.forms import Cases, Minus, Over, Plus, Times, evaluated
from symqueue.notation.latex import latex
from tests.families.birth_death.blackboard import Blackboard, NotAboutThisQueue
from tests.families.birth_death.samples import sample

TANDEM = Path(__file__).parents[2] / "benchmarks" / "models" / "tandem.toml"
MOST_STEPS = 20_000
MUTANTS = 20  # for each model


@pytest.mark.parametrize(
    ("model", "values", "options", "suffix"),
    [
        ("birth-death", {}, {}, "tex"),
        ("M/M/1", {}, {"method": "kolmogorov", "measures": ["L", "F_W"]}, "tex"),
        ("M/M/c", {}, {"notation": "pi,E[N],E[R]"}, "md"),
        ("M/M/c/K", {"lambda": 40, "mu": 30, "c": 3, "K": 7}, {}, "tex"),
        ("M/M/1/K", {}, {"method": "cut"}, "tex"),
        ("M/M/c+M", {}, {}, "tex"),
        ("M/G/1", {}, {}, "md"),
        ({"birth": "n*lambda + nu", "death": "n*mu", "servers": "inf"}, {}, {}, "tex"),
        (TANDEM, {"K": 1}, {}, "tex"),
    ],
)
def test_every_line_is_confirmed(tmp_path, model, values, options, suffix):
    path = tmp_path / f"notes.{suffix}"
    symqueue.derive(model, values, **options).save(path)
    report = symqueue.check(path)
    assert [claim.latex for claim in report.claims if claim.verdict in ("wrong", "unchecked")] == []
    assert report.counts["proved"] + report.counts["tested"] >= 15


def mutated(expr, letters, dice):
    """The expression with one part changed as a tired hand would; or, now and then, only rewritten."""
    if isinstance(expr, sympy.Sum | sympy.Product) and dice.random() < 0.3:
        index, *ends = expr.limits[0]
        ends[dice.randrange(2)] += dice.choice((1, -1))
        return expr.func(expr.function, (index, *ends), *expr.limits[1:])
    if isinstance(expr, sympy.Sum | sympy.Product):
        return expr.func(mutated(expr.function, letters, dice), *expr.limits)
    is_whole = isinstance(expr, sympy.Derivative | sympy.Limit | sympy.Piecewise | sympy.hyper | Cases | AppliedUndef)
    if expr.args and not is_whole and dice.random() < 0.8:
        parts, at = list(expr.args), dice.randrange(len(expr.args))
        is_count = isinstance(expr, sympy.factorial | sympy.binomial) or (at == 1 and "Pow" in type(expr).__name__)
        parts[at] = parts[at] + 1 if is_count else mutated(parts[at], letters, dice)
        return expr.func(*parts)
    letter = dice.choice(letters)
    changes = [Plus(expr, 1), Times(letter, expr), Over(expr, letter), Times(2, expr), Minus(expr), letter]
    return dice.choice([*changes, Over(Times(letter, expr), letter), Plus(expr, letter, Minus(letter))])


@pytest.mark.parametrize("name", ["M/M/1", "M/M/c", "M/M/1/K", "M/M/c/K", "M/M/c/c", "M/M/inf", "M/M/c/N/N", "M/M/c+M"])
def test_false_mutants_are_caught_and_true_ones_are_not_accused(name):
    model, dice = load_model(name), random.Random(name)
    lines = [part for step in solver_for(model).steps() for part in step.walk() if isinstance(part, Equation)]
    definitions = [replace(line, links=line.links[:1]) for line in lines if line.left.is_Symbol]
    links = [
        Equation(left, (Link(link.right),), line.condition)
        for line in lines
        for left, link in zip((line.left, *(link.right for link in line.links)), line.links, strict=False)
        if not left.is_Symbol and link.sign == "=" and not left.has(sympy.Limit) and not link.right.has(sympy.Limit)
    ]
    boards = [ShortBoard(queue, values) for _, values, queue in (sample(name, seed) for seed in range(5))]
    for board in boards:
        assert board.faults([Step("definitions", tuple(definitions))]) == []
    head = "".join(f"Let ${latex(line.left)} = {latex(line.right)}$.\n\n" for line in definitions)
    seen = {True: 0, False: 0}
    while sum(seen.values()) < MUTANTS:
        line = dice.choice(links)
        mutant = replace(line, links=(Link(mutated(line.right, model.parameters, dice)),))
        # Beside a bare number, the checker takes a measure to be part of an example whose values it lacks.
        is_general = all(side.atoms(sympy.Symbol, AppliedUndef) for side in (mutant.left, mutant.right))
        if (
            is_general
            and not evaluated(mutant.right).has(sympy.zoo)
            and is_true(line, boards)
            and (truth := is_true(mutant, boards)) is not None
        ):
            condition = "" if line.condition is None else f", \\quad {latex(line.condition)}"
            formula = f"{latex(mutant.left)} = {latex(mutant.right)}{condition}"
            claim = symqueue.check(f"{head}\\[ {formula} \\]", model=name).claims[-1]
            assert claim.verdict in (("proved", "tested") if truth else ("wrong",)), (formula, claim.reason)
            seen[truth] += 1
    assert seen[False] > MUTANTS / 2


class ShortBoard(Blackboard):
    """Gives up on a mutant whose sum does not settle."""

    steps = 0

    def value(self, expr, scope):
        self.steps += 1
        if self.steps > MOST_STEPS:
            raise NotAboutThisQueue
        return super().value(expr, scope)


def is_true(line, boards):
    """By brute force on several queues; None if the line could be evaluated on too few of them."""
    evaluated = 0
    for board in boards:
        board.checked = board.steps = 0
        if next(board.line_faults(line), None):
            return False
        if board.steps > MOST_STEPS:
            return None
        evaluated += board.checked > 0
    return True if evaluated >= 3 else None
