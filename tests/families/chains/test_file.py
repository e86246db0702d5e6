import contextlib
import random
import re

import pytest

from symqueue import limits
from symqueue.errors import InputError
from symqueue.families.registry import load_model
from symqueue.files import parse_toml
from tests.chain_oracle import FAMILIES, PAIR, solver

TANDEM = (FAMILIES / "tandem.toml").read_text()
CYCLE = 'generator = [["-a", "a", 0], [0, "-b", "b"], [2.5, 0, -2.5]]\nmeasures.L = "n"'
WALK = 'state.n = [0, 3]\ntransition = [{ when = "n < 3", to = { n = "n + 1" }, rate = "a" }]\n'


def results(model, **values):
    chain = solver(model, **values)
    return [chain.expression(name) for name in chain.measures()]


def test_the_states_are_those_reached_from_the_lower_bounds():
    space = solver("priority", K=2).space
    assert space.states == [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0)]
    assert {space.states[j]: str(rate) for j, rate in space.rates[4].items()} == {(0, 1): "mu_1"}


def test_a_parameter_in_a_bound_is_a_whole_number():
    kinds = {symbol.name: bool(symbol.is_integer) for symbol in solver("tandem").model.parameters}
    assert kinds == {"lambda": False, "mu_1": False, "mu_2": False, "K": True}


def test_parallel_arrows_add_up_and_a_loop_is_ignored():
    arrows = ", ".join(f"{{ from = {i}, to = {j}, rate = 1 }}" for i, j in ("01", "01", "00", "10"))
    assert solver(f"transition = [{arrows}]").space.rates == [{1: 2}, {0: 1}]


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252 and CRLF": lambda text: f"# café\n{text}".replace("\n", "\r\n").encode("cp1252"),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "curly quotes": lambda text: re.sub('"(.*?)"', r"“\1”", text).encode(),
    "capitals": lambda text: re.sub(
        r"\b(states?|transition|rate|when|to|until|and|or|generator)\b", _up, text
    ).encode(),
    "pasted signs": lambda text: text.replace("lambda", "λ").replace("mu_1", "μ₁").translate(_SIGNS).encode(),
}
_SIGNS = str.maketrans("*", "×")


def _up(match):
    return match[0].upper()


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize(("text", "values"), [(TANDEM, {"K": 1}), (PAIR, {}), (CYCLE, {})], ids=["rules", "named", "Q"])
def test_files_as_people_save_them(tmp_path, form, text, values):
    path = tmp_path / "mon modèle.toml"
    path.write_bytes(SAVED[form](text))
    assert results(load_model(path), **values) == results(text, **values)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (WALK.replace("n < 3", "n < 4"), r"transition 1 leaves the bounds: from \(n = 3\) it takes n to 4"),
        (WALK.replace("n + 1", "n + 1/2"), "not a whole number"),
        (WALK.replace('"a"', '"1 - n*2"'), r"from \(n = 1\) to \(n = 2\) is -1, which is negative"),
        (WALK.replace('"a"', '"a/n"'), r"no value in state \(n = 0\): it divides by zero"),
        (WALK.replace('"a"', '"(n + 9)^(n + 9)^(n + 9)"'), "past the limit"),
        (WALK.replace('"a"', '"(n + 500)!"'), "limit of 400"),
        (WALK.replace('"a"', "\"__import__('os')\""), "transition 1, rate: cannot read"),
        (WALK.replace("rate", "rates"), "Did you mean rate"),
        (WALK.replace("{ n =", "{ m ="), "unknown state variable 'm'"),
        (WALK.replace("[0, 3]", "[3, 0]"), "the lower one first"),
        (WALK.replace("[0, 3]", '[0, "inf"]'), "is infinite"),
        (WALK.replace('"a"', '"fix + Fix"'), "Fix and fix differ only in case"),
        (WALK.replace('"a"', "nan"), "rate: .*nan"),
        (WALK.replace("3", "1000000000"), f"limit of {limits.CHAIN_STATES:,}"),
        (WALK.replace("3", "1000000000000"), r"10\^12 states, past the limit"),
        (WALK + 'states = ["a"]', "two ways"),
        (WALK + 'measures = { W = "L/a", L = "n" }', "uses L before it is defined"),
        (WALK + "passage.T = { from = { n = 7 } }", "not a state"),
        (TANDEM, "depend on K. Give it a value"),
        (PAIR.replace('to = "down"', 'to = "dwon"'), "transition 3, to: unknown state 'dwon'. Did you mean down"),
        (PAIR.replace('"degraded", "down"]', '"up"]'), "lists 'up' twice"),
        ('generator = [["-a", "a"], ["b", "b"]]', "row of state 1: the row sums to 2\\*b"),
        ("generator = [[1, -1], [1, -1]]", "negative"),
        ("generator = [[-1, 1], [1]]", "list of 2 rates"),
    ],
)
def test_refusals(text, says):
    with pytest.raises(InputError, match=says):
        results(text)


PIECES = [
    *("0", "1", "-1", "2.5", "1e400", "nan", "true", "[]", "{}", '""', "[[1]]", "1979-05-27", "a", "i", "n", "K", "L"),
    *("up", "inf", "-", "/", "^", "!", "<", "==", "and", "not", "min(i, a)", "(i - 1)", "(1 - a)", "1/0", "λ", "\\\\"),
]


def mutant(rng):
    tokens = re.findall(r"\w+|\s+|.", rng.choice([TANDEM, PAIR, CYCLE, WALK + 'measures = { L = "n", W = "L/a" }']))
    for _ in range(rng.randint(1, 2)):
        place = rng.choice([place for place, token in enumerate(tokens) if token[-1].isalnum()])
        piece = rng.choice(PIECES)
        tokens[place] = rng.choice([piece, f"{tokens[place]} {rng.choice('+-*/^<')} {piece}"])
    return "".join(tokens)


def work_out(text):
    """Whether the text is a chain. If it is not, it may only raise `InputError`."""
    with contextlib.suppress(InputError):
        model = load_model(parse_toml(text, "fuzz"))
        chain = solver(model, **{symbol.name: 1 for symbol in model.parameters if symbol.is_integer})
        for each in (chain, chain.at(dict.fromkeys(model.parameters, 2))):
            for name in each.measures():
                assert each.expression(name) is not None or each.number(name) is not None
        return bool(chain.steps())
    return False


def test_a_damaged_file_is_solved_or_refused():
    rng = random.Random(6)
    assert 20 < sum(work_out(mutant(rng)) for _ in range(400)) < 300
