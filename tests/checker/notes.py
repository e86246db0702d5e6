"""Short ways to put a formula before the checker."""

import symqueue

LETTERS = {"proved": "+", "tested": "+", "wrong": "x", "definition": "d", "unchecked": "?"}


def marks(notes, model=None):
    """One character for each link: + right, x wrong, d definition, ? unchecked."""
    claims = symqueue.check(notes, model=model).claims
    assert not [claim.reason for claim in claims if "symqueue failed" in (claim.reason or "")]
    return "".join(LETTERS[claim.verdict] for claim in claims)


def display(formula, model=None):
    """The marks of one LaTeX display."""
    return marks(f"\\section{{Notes}}\n\\[ {formula} \\]\n", model)


def only_claim(formula, model=None):
    [claim] = symqueue.check(f"\\section{{Notes}}\n\\[ {formula} \\]\n", model=model).claims
    return claim


def table(text):
    """Rows of `marks | model | formula`."""
    rows = (line.split("|", 2) for line in text.strip().splitlines())
    return [(formula.strip(), model.strip() or None, expected.strip()) for expected, model, formula in rows]


def fine_marks(notes, **options):
    """The same, with s for a suspect and e for a wrong link that follows from an earlier slip."""
    claims = symqueue.check(notes, **options).claims
    assert "fault" not in [claim.code for claim in claims]
    return "".join("s" if claim.suspect else "e" if claim.follows_from else LETTERS[claim.verdict] for claim in claims)
