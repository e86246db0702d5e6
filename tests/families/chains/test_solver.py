from decimal import Decimal

import pytest
import sympy
from sympy import Rational

import symqueue
from symqueue.errors import InputError
from tests import chain_oracle as oracle
from tests.chain_oracle import PAIR, SYMBOLS, solver

lam, mu, q = sympy.symbols("lambda mu q", positive=True)
FAMILIES = sorted(path.stem for path in oracle.FAMILIES.glob("*.toml"))
QUEUE = """
state.n = [0, "K"]
transition = [
  { when = "n < K", to = { n = "n + 1" }, rate = "lambda" },
  { to = { n = "n - 1" }, rate = "min(n, c)*mu" },
]
[measures]
L = "n"
L_q = "max(n - c, 0)"
P_block = "n == K"
lambda_eff = "lambda*(n < K)"
W = "L / lambda_eff"
"""
FORK = """
transition = [{ from = "s", to = "left", rate = "mu" }, { from = "s", to = "right", rate = "lambda" }]
"""


def same(one, other):
    return sympy.cancel(one - other) == 0


def agrees(number, exact):
    return abs(Rational(str(number)) - exact) <= abs(exact) / 10**19


def test_the_textbook_results_of_a_redundant_pair():
    pair = solver(PAIR)
    assert pair.measures() == ("p[up]", "p[degraded]", "p[down]", "A", "MTTF")
    assert same(pair.expression("MTTF"), (3 * lam + mu) / (2 * lam**2))
    assert same(pair.expression("A"), 1 - 2 * lam**2 / (2 * lam**2 + 2 * lam * mu + mu**2))
    assert pair.number("A") is None


@pytest.mark.parametrize(("family", "size"), [*((family, 2) for family in FAMILIES), ("tandem", 5), ("erlang", 12)])
def test_formula_and_number_agree_with_dense_algebra(family, size):
    general = solver(family, K=size)
    space, reward = general.space, dict(general.model.measures)["L"]
    at = oracle.point(set(general.model.parameters) - set(general.values))
    rewards = [reward.subs(zip(general.model.symbols, state, strict=True)) for state in space.states]
    truth = sum(p * r for p, r in zip(oracle.stationary(space.rates, at), rewards, strict=True))
    particular = general.at({**general.values, **at})
    assert general.expression("L").xreplace(at).doit() == particular.expression("L") == truth
    assert agrees(particular.number("L"), truth)


def test_a_passage_time_of_many_states_agrees_with_dense_algebra():
    chain = solver("tandem", K=5)
    at = oracle.point(set(chain.model.parameters) - set(chain.values))
    assert chain.expression("T_full").xreplace(at).doit() == oracle.passage_times(chain.space.rates, {35}, at)[0]


def test_numbers_of_random_chains():
    for seed in range(25):
        rates, at = oracle.random_rates(seed, 12), oracle.point(SYMBOLS, seed)
        arrows = [(i, j, rate.xreplace(at)) for i, j, rate in oracle.transitions(rates)]
        chain = solver(symqueue.chain(arrows, passages={"T": (1, 0)}))
        assert agrees(chain.number("p[1]"), oracle.stationary(rates, at)[1])
        assert agrees(chain.number("T"), oracle.passage_times(rates, {0}, at)[1])


@pytest.mark.parametrize(("servers", "capacity"), [(1, 4), (2, 2), (3, 7)])
def test_a_finite_queue_is_the_same_as_a_chain_and_as_a_birth_death_process(servers, capacity):
    chain, queue = solver(QUEUE, c=servers, K=capacity), symqueue.solve(f"M/M/{servers}/{capacity}")
    rates = {"lambda": "7/3", "mu": "0.9"}
    numbers = symqueue.solve(f"M/M/{servers}/{capacity}", rates)
    for name in ("p_0", "L", "L_q", "P_block", "lambda_eff", "W"):
        formula = queue[name].doit()
        general = formula.replace(
            sympy.Piecewise, lambda *cases: next(f for f, when in cases if when.subs(lam, 9 * mu))
        )
        assert same(chain.expression(name), general)
        assert chain.expression(name).subs(lam, servers * mu).cancel() == formula.subs(lam, servers * mu).cancel()
        assert chain.at({"c": servers, "K": capacity, **rates}).number(name) == numbers.value(name)


def test_a_number_too_large_to_write_is_refused():
    model = QUEUE + 'A = "(L + 9)^999"\nB = "A^999"\nC = "B^999"'
    with pytest.raises(InputError, match="power of ten"):
        solver(model, K=2, c=1, mu=1, **{"lambda": 1}).number("C")


def test_a_tiny_probability_keeps_its_digits():
    queue = solver(QUEUE, K=600, c=1, mu=10, **{"lambda": 1})
    rho = Rational(1, 10)
    assert agrees(queue.number("P_block"), (1 - rho) * rho**600 / (1 - rho**601))
    assert queue.expression("P_block") is None


def test_a_measure_that_cancels_gets_more_precision_or_is_exactly_zero():
    model = QUEUE + 'idle = "n == 0"\ngap = "lambda_eff - mu*(1 - idle)"\nnear = "gap + 1e-90"'
    queue = solver(model, K=5, c=1, mu=3, **{"lambda": 1})
    assert queue.number("gap") == 0
    assert queue.number("near") == Decimal("1e-90")


def test_a_measure_may_hold_a_parameter_that_no_rate_does():
    queue = solver(QUEUE + 'cost = "h*n + 2"', K=1, c=1, mu=3, **{"lambda": 1})
    assert same(queue.expression("cost"), sympy.Symbol("h", positive=True) / 4 + 2)
    assert queue.number("cost") is None


def test_a_root_in_a_rate():
    chain = solver('generator = [["-2^(1/2)", "2^(1/2)"], [1, -1]]')
    assert abs(chain.number("p[0]") - (Decimal(2).sqrt() - 1)) < Decimal("1e-19")


def test_transient_states_have_probability_zero():
    chain = solver('generator = [["-mu", "mu", 0], [0, "-lambda", "lambda"], [0, "mu", "-mu"]]')
    assert [chain.expression(name) for name in chain.measures()] == [0, mu / (lam + mu), lam / (lam + mu)]
    assert chain.expression("T_absorb") == 1 / mu


def test_two_closed_classes_have_an_absorption_time_but_no_distribution():
    assert solver(FORK).expression("T_absorb") == 1 / (lam + mu)
    with pytest.raises(InputError, match=r"2 closed classes, \{left\}, \{right\}"):
        solver(FORK).measures()


def test_a_passage_that_may_never_end_is_refused():
    with pytest.raises(InputError, match="no finite mean: from right"):
        solver(FORK + 'passage.T = { until = "left" }').measures(["T"])


def test_a_rate_that_may_be_negative_becomes_a_condition():
    model = 'transition = [{ from = 0, to = 1, rate = "(1 - q)*mu" }, { from = 1, to = 0, rate = "mu" }]'
    assert solver(model).conditions() == (q < 1,)
    assert solver(model, q=1).expression("p[1]") == 0
    with pytest.raises(InputError, match="from 0 to 1 is -mu, which is negative"):
        solver(model, q=2).measures()


@pytest.mark.parametrize("spelling", ["p[0,1]", "P[0, 1]", "p(0,1)", "p_{0,1}", "π[(0, 1)]"])
def test_spellings_of_a_state(spelling):
    assert solver("tandem", K=1).measures([spelling, "l"]) == ("p[0,1]", "L")


@pytest.mark.parametrize(("name", "says"), [("p[7,7]", "unknown state '7,7'"), ("T_ful", "Did you mean T_full")])
def test_unknown_names(name, says):
    with pytest.raises(InputError, match=says):
        solver("tandem", K=1).measures([name])


@pytest.mark.parametrize(
    ("values", "says"), [({"K": 40}, "1,681 states are past"), ({"K": 8, "mu_1": "1e900"}, "30,000 digits")]
)
def test_a_hopeless_formula_is_refused_before_it_is_begun(values, says):
    with pytest.raises(InputError, match=says):
        solver("tandem", **values).expression("L")


def test_a_generator_past_its_limit_is_refused():
    with pytest.raises(InputError, match="961 states is not between 1 and the limit"):
        solver("tandem", K=30).generator()


def test_too_many_states_for_symbols_names_the_way_out():
    with pytest.raises(InputError, match=r"441 states are past the limit.*Give values to lambda, mu_1, mu_2"):
        solver("tandem", K=20).expression("L")
