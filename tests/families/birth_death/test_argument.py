"""What a derivation holds, and what it leaves out."""

import pytest

import symqueue
from symqueue.derivation.steps import Step
from symqueue.families.registry import load_model, solver_for


def kinds(model, measures=(), method=None, detail="main", values=None):
    steps = solver_for(load_model(model), values).steps(measures, method, detail)
    return [part.kind for step in steps for part in step.walk() if isinstance(part, Step)]


def test_one_measure_gets_only_the_steps_it_needs():
    found = kinds("M/M/c", ["L_q"])
    assert {"generator", "normalisation", "queue_length"} <= set(found)
    assert not {"little", "flow_balance", "waiting_share"} & set(found)
    assert "normalisation" not in kinds("M/M/c/c", ["T_k"], detail="full")


def test_each_level_of_detail_adds_to_the_one_before():
    results, main, full = (set(kinds("M/M/c/K", detail=detail)) for detail in ("results", "main", "full"))
    assert results == {"queue", "summary"}
    assert results < main < full
    assert {"jump_chain", "tail_sum", "one_server", "unlimited_room"} <= full - main


def test_a_ratio_of_one_is_a_case_only_where_a_formula_breaks():
    assert [model for model in ("M/M/1", "M/M/1/2", "M/M/1/K", "M/M/c/c") if "unit_ratio" in kinds(model)] == [
        "M/M/1/K"
    ]


@pytest.mark.parametrize(
    "model", ["birth-death", "M/M/1", "M/M/c/K", "M/M/c/c", "M/M/c/c/N", "M/M/1+M", "M/G/1", "M/G/inf"]
)
def test_whatever_is_cited_is_shown(model):
    for measure in solver_for(load_model(model)).offered():
        if "95" not in measure:
            text = symqueue.derive(model, measures=measure.replace("i,j", "0,2"), detail="full").render("markdown")
            assert "an earlier result" not in text, measure


def test_the_users_letters_are_kept_and_ours_give_way():
    text = symqueue.derive("M/M/a/n", measures="p_n").render("article")
    assert r"b = \frac{\lambda}{\mu}" in text.replace("&", "").replace("  ", " ")
    assert r"\frac{b^k}{k!}" in text


def test_one_setting_changes_the_whole_document():
    text = symqueue.derive("M/M/c", notation="pi,E[N],E[R],rho=lambda/mu", detail="full").render("markdown")
    assert [old for old in ("p_0", "p_n", "L_q", "W_q", "{a^") if old in text] == []
    assert all(new in text for new in (r"\pi_0", "E[N_q]", "E[R]", r"\rho^n"))
