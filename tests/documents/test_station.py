"""The picture of a queue that opens a full derivation."""

import re

import pytest

import symqueue


def full(model):
    return symqueue.derive(model, measures="p_0", detail="full")


@pytest.mark.parametrize(
    ("model", "servers", "places", "labels"),
    [
        ("M/M/1", 1, 4, {"queue", "server"}),
        ("M/M/2/5", 2, 3, {"3 places", "2 servers", "lost if full"}),
        ("M/M/c/K+M", 3, 4, {"K − c places", "c servers", "lost if full", "give up, θ each"}),
        ("M/M/4/4", 4, 0, {"4 servers", "lost if full"}),
        ("M/M/1/2/2", 1, 1, {"(2 − n)λ", "one place", "server"}),
        ("M/M/inf", 2, 0, {"a server for everyone"}),
    ],
)
def test_it_shows_the_servers_the_places_and_the_ways_out(model, servers, places, labels):
    document = full(model)
    (picture,) = (part for part in str(document).split("\n\n") if "───→" in part)
    assert (picture.count("(μ)"), picture.count("□")) == (servers, places)
    assert {cell for cell in re.split(r"\s{2,}", picture) if re.search("[a-z]", cell)} == labels
    markdown = document.render("markdown")
    assert (markdown.count(r"\bigcirc"), markdown.count(r"\square")) == (servers, places)
    assert document.render().count("circle (1.0em)") == document.render("html").count('r="1.0"') == servers


def test_it_is_for_kendall_queues_in_full_detail_alone():
    assert "───→" not in str(symqueue.derive("M/M/1", measures="p_0"))
    assert "───→" not in str(full({"birth": "lambda/(n + 1)", "death": "mu"}))


@pytest.mark.tex
@pytest.mark.parametrize("format", ["article", "beamer"])
def test_it_is_typeset(pdflatex, format):
    typeset = pdflatex(full("M/M/c/K+M").render(format))
    assert not typeset.overfull
    assert "lost if full" in typeset.text
