"""Results depend neither on the caller's settings, nor on other threads, nor on the version of Python."""

import builtins
import decimal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flint
import pytest

import symqueue

VALUES = {"lambda": "1.2345", "mu": 7}
RANGE = {"lambda": "1000.25..1000.75:0.25", "mu": 3000}
CALLS = {
    "tabulate": lambda: symqueue.tabulate("M/M/1", RANGE, measures="L").render("html"),
    "rows": lambda: symqueue.tabulate("M/M/1", RANGE, measures="L").rows,
    "derive": lambda: symqueue.derive("M/M/1", VALUES, measures=["L", "W_99.95"], plots="L").render(),
    "solve": lambda: str(symqueue.solve("M/M/1", VALUES, measures=["L", "W_99.95"])),
    "value": lambda: symqueue.solve("M/M/1", VALUES).value("W_99.95"),
    "sheet": lambda: symqueue.sheet("M/M/1", VALUES, measures=["L", "W_99.95"]).render(),
    "check": lambda: symqueue.check("$e = 2.71829$ $e = 2.71828$").to_dict(),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_callers_precisions_change_nothing_and_are_kept(call):
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_UP, traps=[decimal.Inexact]), flint.ctx.workprec(4):
        found = call()
        assert (decimal.getcontext().prec, flint.ctx.prec) == (3, 4)
    assert found == call()


def test_threads_do_not_change_each_others_verdicts():
    def verdicts(power):
        text = rf"$e^{{{power}}} + 10^{{-25}} = e^{{{power}}}$ $\sqrt{{2}} e^{{{power}}} \sqrt{{2}} = 2e^{{{power}}}$"
        return [claim.verdict == "wrong" for claim in symqueue.check(text).claims]

    interval, bits = sys.getswitchinterval(), flint.ctx.prec
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(verdicts, [1, 2, 3] * 20)) == [[True, False]] * 60
    finally:
        sys.setswitchinterval(interval)
    assert flint.ctx.prec == bits


def test_no_layout_rests_on_how_sum_rounds(monkeypatch):
    """Python 3.12 changed that for floats, and 3.14 for complex numbers."""
    usual, places = builtins.sum, set()

    def watched(items, start=0):
        total, caller = usual(items, start), sys._getframe(1)
        if isinstance(total, float | complex) and caller.f_globals["__name__"].startswith("symqueue."):
            places.add((Path(caller.f_code.co_filename).name, caller.f_lineno))
        return total

    monkeypatch.setattr(builtins, "sum", watched)
    cycle = {"states": ["a", "b", "c"], "generator": [["-x", "x", 0], [0, "-y", "y"], [1, 1, -2]]}
    queue = symqueue.derive("M/M/c", {"lambda": 5, "mu": 2, "c": "3..5"}, measures="L", detail="full")
    for document in (queue, symqueue.derive(cycle, detail="full")):
        for format in ("html", "article", "beamer", "markdown"):
            document.render(format)
    assert places == set()
