"""What every family must do, and that one line in the registry is enough for a new one."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

import symqueue
from symqueue.families import registry
from symqueue.oracles.arithmetic.evaluation import Evaluator

PUMP = {
    "states": ["both", "one", "none"],
    "generator": [["-lambda", "lambda", 0], ["mu", "-lambda - mu", "lambda"], [0, "mu", "-mu"]],
    "measures": {"A": "both or one"},
    "passage": {"T": {"until": "none"}},
}
SAMPLES = {
    "symqueue.families.birth_death": ["M/M/c/K", "M/M/c/c/N", {"birth": "lambda/(n + 1)", "death": "mu"}],
    "symqueue.families.general_service": ["M/G/1", "M/D/1", "M/G/inf"],
    "symqueue.families.chains": [PUMP],
}
VALUES = {"lambda": Fraction(2, 3), "mu": Fraction(5, 4), "sigma": Fraction(1, 3), "c": 2, "K": 4, "N": 5}
TOY = "tests.families.toy"
ALL_SAMPLES = [(package, sample) for package in registry.PACKAGES for sample in SAMPLES[package]] + [(TOY, "D/D/1")]


@pytest.fixture(autouse=True)
def with_the_toy(monkeypatch):
    monkeypatch.setattr(registry, "PACKAGES", [*registry.PACKAGES, TOY])


@pytest.mark.parametrize(("package", "sample"), ALL_SAMPLES, ids=str)
class TestContract:
    def test_the_model_is_the_familys_and_its_source_loads_again(self, package, sample):
        model = registry.load_model(sample)
        assert type(model).__module__.startswith(package)
        assert registry.load_model(model.source).parameters == model.parameters

    def test_the_solver_agrees_with_the_oracle(self, package, sample):
        model = registry.load_model(sample)
        values = {symbol.name: VALUES[symbol.name] for symbol in model.parameters}
        solver, oracle = registry.solver_for(model, values), registry.oracle_of(model)
        shared = [name for name in solver.offered() if oracle.lists_states or name in oracle.measures]
        numbers = {name: number for name in shared if (number := solver.number(name)) is not None}
        assert len(numbers) >= 4
        with ctx.workprec(128):
            world = oracle.world({name: fmpq(value.numerator, value.denominator) for name, value in values.items()})
            for name, number in numbers.items():
                assert abs(arb(world.quantity(name, [], Evaluator())) - arb(str(number))) < 1e-18, name

    def test_every_printed_link_holds_against_the_oracle(self, package, sample):
        report = symqueue.check(symqueue.derive(sample).render("article"))
        skipped = [claim.latex for claim in report.claims if claim.verdict == "unchecked"]
        assert not report.wrong
        assert len(skipped) <= len(report.claims) / 20, skipped
        assert report.counts["tested"] + report.counts["proved"] >= 4

    def test_it_goes_on_a_sheet(self, package, sample):
        assert registry.load_model(sample).name in str(symqueue.sheet([sample]))


def test_every_command_serves_the_toy(tmp_path):
    assert symqueue.solve("D/D/1", {"lambda": 1, "mu": 4})["W"] == Fraction(1, 4)
    assert [row["L"] for row in symqueue.tabulate("D/D/1", {"lambda": [1, 5], "mu": 4}).rows] == [0.25, None]
    (tmp_path / "week.toml").write_text('[[section]]\nmodel = "D/D/1"\nvalues = { lambda = 1, mu = 4 }')
    symqueue.build(tmp_path / "week.toml")
    assert "0.25" in (tmp_path / "week.tex").read_text()
    assert [claim.verdict for claim in symqueue.check("W = 1/(mu - lambda)", model="D/D/1").claims] == ["wrong"]
    with pytest.raises(symqueue.InputError, match=r"Supported: .*D/D/1"):
        symqueue.solve("D/D/2")
