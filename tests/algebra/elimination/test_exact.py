import pytest
import sympy

from symqueue import limits
from symqueue.algebra.elimination.exact import balance_equations, is_quick, passage_time, stationary_weights
from symqueue.algebra.elimination.field import Field, Ratio
from symqueue.algebra.elimination.polynomials import TooLarge
from symqueue.algebra.elimination.product_form import detailed_balance, product_form
from tests import chain_oracle as oracle
from tests.chain_oracle import SYMBOLS, a, b, c

HOMOGENEOUS = (a, b, c, 2 * a, a + b)
NUMBERS = tuple(map(sympy.Rational, (1, 2, "7/3", "1/1000")))


def in_field(rates):
    field = Field(rate for row in rates for rate in row.values())
    return [{target: field.ratio(rate) for target, rate in row.items()} for row in rates], field


@pytest.mark.parametrize("choices", [oracle.RATES, HOMOGENEOUS, (a, 2 * a), NUMBERS])
def test_the_weights_of_a_random_chain_solve_pq_0_exactly(choices):
    for seed in range(40):
        symbolic = oracle.random_rates(seed, 9, choices)
        rates, field = in_field(symbolic)
        weights = stationary_weights(rates, field)
        found = [Ratio.whole(weights.sum({state: 1})) for state in range(len(rates))]
        for column in balance_equations(rates, field):
            assert not sum((found[state] * rate for state, rate in column.items()), field.zero)
        at = oracle.point(SYMBOLS, seed)
        numbers = [sympy.S(field.expanded(weight.numerator).xreplace(at)) for weight in found]
        assert [number / sum(numbers) for number in numbers] == oracle.stationary(symbolic, at)


@pytest.mark.parametrize("choices", [oracle.RATES, HOMOGENEOUS, NUMBERS])
def test_the_passage_time_of_a_random_chain(choices):
    for seed in range(30):
        symbolic = oracle.random_rates(seed, 8, choices)
        rates, field = in_field(symbolic)
        at = oracle.point(SYMBOLS, seed)
        time = field.expression(passage_time(rates[:-1], field, 0))
        assert time.xreplace(at).doit() == oracle.passage_times(symbolic, {len(rates) - 1}, at)[0]


def test_detailed_balance_needs_equal_products_both_ways_round_a_loop():
    rates, field = in_field([{1: a, 2: b}, {0: c, 2: b}, {0: c, 1: a}])
    assert [field.expression(ratio) for ratio in detailed_balance(rates, field).values()] == [1, a / c, b / c]
    assert detailed_balance(*in_field([{1: a, 2: b}, {0: c, 2: b}, {0: c, 1: 2 * a}])) is None
    assert detailed_balance(*in_field([{1: a}, {2: b}, {0: c}])) is None


def test_a_product_form_is_found_where_there_is_one_and_is_never_wrong():
    found = 0
    for seed in range(80):
        symbolic = oracle.random_rates(seed, 5)
        rates, field = in_field(symbolic)
        if ratios := product_form(rates, field):
            at = oracle.point(SYMBOLS, seed)
            truth = oracle.stationary(symbolic, at)
            assert all(field.expression(r).xreplace(at).doit() == truth[s] / truth[0] for s, r in ratios.items())
            found += 1
    assert 10 < found < 80


def test_many_symbols_on_many_arrows_are_not_quick():
    def complete(n):
        return in_field([{j: sympy.Symbol(f"q{i}_{j}") for j in range(n) if j != i} for i in range(n)])[0]

    assert is_quick(complete(4))
    assert not is_quick(complete(9))


def test_an_elimination_stops_at_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "ELIMINATION_TERMS", 500)
    with pytest.raises(TooLarge, match="500 terms"):
        stationary_weights(*in_field(oracle.solver("tandem", K=4).space.rates))
