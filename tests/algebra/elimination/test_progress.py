import io
import sys

from symqueue.algebra.elimination.progress import tracked


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_gets_a_bar_and_a_pipe_gets_none(monkeypatch):
    items = [1, 2, 3]
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    assert tracked(items, "Solving") is items
    monkeypatch.setattr(sys, "stderr", Terminal())
    bar = tracked(items, "Solving")
    assert str(bar).startswith("Solving: ")
    assert list(bar) == items
