"""Every printed line is held against dense linear algebra, at a random point."""

from itertools import product

import pytest
import sympy
from sympy.core.function import AppliedUndef

import symqueue
from symqueue.derivation.figures import BorderedMatrix
from symqueue.derivation.steps import Equation, Step
from symqueue.errors import InputError
from symqueue.families.chains.questions import Mean, Time
from symqueue.notation.forms import DOTS, evaluated
from symqueue.notation.names import quantity
from tests import chain_oracle as oracle
from tests.chain_oracle import PAIR, solver
from tests.families.chains.test_solver import FAMILIES, QUEUE

TWO_QUEUES = """
state = { i = [0, "K"], j = [0, "K"] }
transition = [
  { when = "i + j < K", to = { i = "i + 1" }, rate = "a" },
  { when = "i + j < K", to = { j = "j + 1" }, rate = "b" },
  { to = { i = "i - 1" }, rate = "i*c" },
  { when = "j > 0", to = { j = "j - 1" }, rate = "c" },
]
measures = { full = "i + j == K", empty = "j == 0" }
"""


def parts(steps, kind):
    return [part for step in steps for part in step.walk() if isinstance(part, kind)]


def kinds(steps):
    return {step.kind.removeprefix("chain_") for step in parts(steps, Step)}


def truths(chain, at):
    """The value of every probability, mean and result."""
    space = chain.space
    p = oracle.stationary(space.rates, at)
    known = dict(at)
    if chain.model.rules:
        sizes = (range(max(values) + 1) for values in zip(*space.states, strict=True))
        known |= {quantity("p", *state): 0 for state in product(*sizes)}
    known |= {quantity("p", *chain.indices(state)): value for state, value in enumerate(p)}
    for name in chain.measures():
        match chain.questions[name]:
            case Mean(rewards):
                value = sum(p[state] * sympy.S(reward).xreplace(at) for state, reward in rewards.items())
            case Time() as time:
                means = oracle.passage_times(space.rates, time.goal, at)
                known |= {quantity("m", *chain.indices(state)): mean for state, mean in enumerate(means)}
                value = means[time.start]
            case combination:
                earlier = {key: known[chain.quantity(other)] for key, other in combination.results.items()}
                value = combination.formula.xreplace(earlier | at)
        known[chain.quantity(name)] = value
    return known


def check_every_line(chain, **options):
    steps = chain.steps(**options)
    known = truths(chain, oracle.point(set(chain.model.parameters) - set(chain.values)))

    def value(expr, state=None):
        plain = evaluated(expr).xreplace(state or {})
        return sympy.S((plain.doit() if plain.has(sympy.Sum) else plain).xreplace(known)).doit()

    equations = [line for line in parts(steps, Equation) if line.left not in chain.values]
    for line in equations:
        if isinstance(line.left, AppliedUndef) and type(line.left).__name__ in "DABw":
            known.setdefault(line.left, value(line.right))
    states = [dict(zip(chain.model.symbols, map(sympy.S, state), strict=True)) for state in chain.space.states]
    for line in equations:
        where = states if line.left.has(*chain.model.symbols) else [{}]
        where = [state for state in where if line.condition is None or evaluated(line.condition).xreplace(state)]
        assert where
        for state, link in product(where, line.links):
            gap = value(link.right, state) / value(line.left, state) - 1 if link.sign == "≈" else None
            assert value(line.left, state) == value(link.right, state) if gap is None else abs(gap) < 1e-3, line
    return steps


@pytest.mark.parametrize(("family", "size"), [*product(FAMILIES, [1, 2]), ("tandem", 4), ("priority", 4)])
def test_every_line_of_a_family(family, size):
    assert len(parts(check_every_line(solver(family, K=size)), Equation)) > 5


@pytest.mark.parametrize("seed", range(25))
def test_every_line_of_a_random_chain(seed):
    arrows = oracle.transitions(oracle.random_rates(seed, 6))
    chain = symqueue.chain(arrows, measures={"R": {0: 2, 1: oracle.a}}, passages={"T": (1, 0)})
    check_every_line(solver(chain), detail="full" if seed % 2 else "main")


def test_detailed_balance_is_noticed_unless_the_method_says_otherwise():
    assert "detailed_balance" in kinds(check_every_line(solver(PAIR)))
    assert "detailed_balance" not in kinds(check_every_line(solver(PAIR), method="generator"))
    assert "detailed_balance" in kinds(check_every_line(solver(QUEUE, K=3, c=2)))
    assert "detailed_balance" in kinds(check_every_line(solver(QUEUE, K=15, c=2)))
    assert "detailed_balance" in kinds(check_every_line(solver(TWO_QUEUES, K=2)))


def test_a_large_product_form_is_stated_for_all_states():
    for chain in (solver(TWO_QUEUES, K=5), solver("closed-network", K=3)):
        general = quantity("p", *chain.model.symbols)
        assert any(line.left == general for line in parts(check_every_line(chain), Equation))


def test_a_grid_has_nine_forms_of_balance_equation():
    (balance,) = (step for step in solver("tandem", K=30).steps(["L"]) if step.name == "balance")
    assert (len(balance.equations), balance.facts["unlisted"]) == (9, 0)


def test_a_bent_region_is_cut_into_its_straight_parts():
    (passage,) = (step for step in solver("tandem", K=30).steps(["T_full"]) if step.name == "T_full")
    assert (len(passage.equations), passage.facts["unlisted"]) == (7, 0)


@pytest.mark.parametrize("size", [3, 7, 30])
def test_a_large_chain_prints_no_long_polynomial_and_says_so(size):
    steps = solver("tandem", K=size).steps()
    assert "left_out" in kinds(steps)
    assert max(len(total.args) for line in parts(steps, Equation) for total in line.right.atoms(sympy.Add)) < 40


def test_the_generator_has_the_rates_and_rows_that_sum_to_zero():
    chain = solver("tandem", K=1)
    (matrix,) = (f for step in chain.steps() for f in step.facts.values() if isinstance(f, BorderedMatrix))
    assert [list(map(evaluated, row)) for row in matrix.rows] == oracle.generator(chain.space.rates)
    assert DOTS not in matrix.states


def test_given_rates_go_into_a_worked_example():
    *argument, example = solver(PAIR, mu=2, **{"lambda": "1/100"}).steps(["MTTF"])
    assert [evaluated(link.right) for link in example.equations[0].links] == [10150, 10150]
    assert len(argument[-1].facts["result"].right.free_symbols) == 2


def test_a_value_that_removes_an_arrow_is_used_from_the_start():
    model = 'transition = [{ from = 0, to = 1, rate = "(1 - q)*mu" }, { from = 1, to = 0, rate = "mu" }]'
    assert "results" not in kinds(solver(model, q=1).steps())


def test_a_sheet_defines_its_letters_and_names_what_it_omits():
    small = solver("tandem", K=1).formulas(["L"])
    named = {line.left: line.right for line in small.definitions}
    assert (
        sympy.cancel(evaluated(small.results["L"].right.xreplace(named)) - solver("tandem", K=1).expression("L")) == 0
    )
    large = solver("tandem", K=5).formulas([])
    assert large.results["L"].right.has(sympy.Sum)
    assert [str(left) for left in large.omitted] == ["T_full"]


@pytest.mark.parametrize(("method", "says"), [("cut", "needs detailed balance"), ("kolmogorov", "generator, cut")])
def test_a_method_that_does_not_apply(method, says):
    with pytest.raises(InputError, match=says):
        solver("tandem", K=1).steps(method=method)
