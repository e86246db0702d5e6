import pytest

import symqueue
from symqueue.families.registry import load_model
from tests.chain_oracle import FAMILIES, PAIR, solver
from tests.families.chains.test_argument import TWO_QUEUES
from tests.families.chains.test_solver import FORK, QUEUE

TANDEM = load_model(FAMILIES / "tandem.toml")
ODD_NAMES = symqueue.chain([("50% & up", "a_b #1", "mu"), ("a_b #1", "café", 2), ("café", "50% & up", "1 - q")])
CASES = {
    "pair": (solver(PAIR).model, {"lambda": "0.01", "mu": 2}, "which is detailed balance"),
    "small": (TANDEM, {"K": 2}, "Substituting back"),
    "large": (TANDEM, {"K": 9, "mu_1": 2}, "symqueue solve"),
    "queue": (solver(QUEUE).model, {"K": 20, "c": 2}, "Derived measures"),
    "reversible": (solver(TWO_QUEUES).model, {"K": 2}, "the chain is reversible"),
    "product": (solver("closed-network").model, {"K": 4}, "product form"),
    "absorbed": (solver(FORK + "passage.T = {}").model, {}, "Mean time to absorption"),
    "names": (ODD_NAMES, {}, "50% & up"),
}


@pytest.mark.parametrize("case", CASES)
def test_each_argument_is_worded(case):
    model, values, says = CASES[case]
    assert says in " ".join(str(symqueue.derive(model, values)).replace("*", "").split())


@pytest.mark.parametrize("case", ["pair", "small", "large", "names"])
def test_the_pages_fit(pdflatex, case):
    model, values, _ = CASES[case]
    result = pdflatex(symqueue.derive(model, values).render())
    assert not result.overfull
    assert result.pages <= 6


def test_results_alone():
    text = str(symqueue.derive(TANDEM, {"K": 1}, detail="results"))
    assert "Results" in text
    assert "balance" not in text


def test_a_sheet_and_a_notebook_show_a_chain():
    pair = solver(PAIR).model
    assert r"\text{MTTF}" in symqueue.sheet([pair]).render()
    assert r"\text{MTTF} &= \frac{3\lambda + \mu}{2\lambda^2}" in symqueue.solve(pair)._repr_latex_()
