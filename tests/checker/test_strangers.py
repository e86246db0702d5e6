"""Files from strangers: nothing is run, nothing outside the folder is read, and nothing hangs."""

import os
import random
import re

import pytest

import symqueue
from symqueue import limits
from tests.checker import test_files, test_formulas
from tests.checker.notes import marks, only_claim, table


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "secret.tex").write_text("$1 + 1 = 3$")
    (tmp_path / "secret.sty").write_text("$1 + 1 = 3$")
    (tmp_path / "secret.toml").write_text('birth = "lambda"\ndeath = "mu"')
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@pytest.mark.parametrize("name", ["../secret", "{outside}/secret.tex", "link", "sub/../../secret", "notes", "|ls"])
def test_input_stays_in_the_folder_and_does_not_loop(folder, name):
    (folder / "link.tex").symlink_to(folder.parent / "secret.tex")
    name = name.format(outside=folder.parent)
    (folder / "notes.tex").write_text(f"\\usepackage{{../secret}}\\input{{{name}}}\n$2 + 2 = 4$")
    first, second = symqueue.check(folder / "notes.tex").claims
    assert (first.verdict, second.verdict) == ("unchecked", "proved")
    assert "was not read" in first.reason


def test_two_files_that_read_each_other(folder):
    (folder / "a.tex").write_text("$1 = 1$ \\input{b}")
    (folder / "b.tex").write_text("$2 = 2$ \\input a ")
    assert marks(folder / "a.tex") == "++?"


def test_a_pipe_is_not_waited_for(folder):
    os.mkfifo(folder / "pipe.tex")
    (folder / "notes.tex").write_text("\\input{pipe}")
    assert marks(folder) == "?"


def test_inputs_that_multiply_are_refused(folder):
    for level in range(12):
        (folder / f"f{level}.tex").write_text(f"\\input{{f{level + 1}}}" * 3)
    with pytest.raises(symqueue.InputError, match="limit"):
        symqueue.check(folder / "f0.tex")


def test_a_model_directive_stays_in_the_folder(folder):
    (folder / "notes.tex").write_text("% symqueue: model ../secret.toml\n$L = 1$")
    with pytest.raises(symqueue.InputError, match=r"notes\.tex:1.*folder"):
        symqueue.check(folder / "notes.tex")


def test_a_folder_does_not_follow_links_out_of_it(folder):
    (folder / "link.tex").symlink_to(folder.parent / "secret.tex")
    (folder / "own.tex").write_text("$1 = 1$")
    assert marks(folder) == "+"


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("\\def\\a{\\a}\\a", "limit"),
        ("\\def\\a{\\a\\a}$\\a = 1$", "limit"),
        ("\\def\\a#1{\\a{#1#1}}\\a x", "limit"),
        ("% symqueue: modle M/M/1", "Did you mean model"),
        ("% symqueue: model M/X/1", "not supported"),
        ("% symqueue: name = = 1", "name Q = L_q"),
        ("x" * (limits.FILE_BYTES + 1), "limit"),
        ("\0\1\2 binary", "not a text file"),
    ],
    ids=range(8),
)
def test_refusals(tmp_path, text, says):
    (tmp_path / "notes.tex").write_text(text)
    with pytest.raises(symqueue.InputError, match=says):
        symqueue.check(tmp_path / "notes.tex")


@pytest.mark.parametrize(
    "side",
    [
        "(" * 300 + "1" + ")" * 300,
        "\\boxed{" * 3000 + "1" + "}" * 3000,
        "1/" * 500 + "1",
        "9^{9^{9^9}}",
        "((99!)!)!",
        "9" * 5000,
        "1e99999",
        "\\sum_{n=0}^{10^9} n",
        "p_{1000000000}",
        "exec('import os')",
    ],
    ids=range(10),
)
def test_a_formula_past_a_limit_is_unchecked(side):
    assert only_claim(f"L_q = {side}", "M/M/1").verdict == "unchecked"


def test_huge_powers_and_factorials_are_still_judged():
    assert marks(r"$2^{10^9} = 2$ $(10^9)! = 3$ $1^{10^{30}} = 1$") == "xx+"


def test_one_bad_file_does_not_stop_a_batch(tmp_path):
    for name, data in [
        ("a.tex", b"$1 = 2$"),
        ("b.tex", b"\\def\\a{\\a}\\a"),
        ("c.ipynb", b"{"),
        ("d.md", b"\0\0\1"),
        ("e.txt", b"2 = 2"),
    ]:
        (tmp_path / name).write_bytes(data)
    report = symqueue.check(tmp_path, jobs=2)
    assert [bool(file.error) for file in report.files] == [False, True, True, True, False]
    assert [claim.verdict for claim in report.claims] == ["wrong", "proved"]


SIGNS = r"""{ } ( ) [ ] ^ _ & \\ $ $$ = < , . ! | ' / - 0 1 n c d e E P % # \{ \} \left \right \frac \sum \int \lim
\text \begin{cases} \end{cases} \dots \infty \to \in \rho \bar \sqrt \over \def \min \binom \quad \prod
for ² ₁ ≈ \text{h} o(h) (t) M/M/c ** \begin{align} ٣"""
PIECES = [*SIGNS.split(), "\n", "\n\n", " "]


def garbled(text, dice):
    for _ in range(dice.randint(1, 4)):
        at = dice.randrange(len(text) + 1)
        text = text[:at] + dice.choice(["", *PIECES]) + text[at + dice.choice((0, 0, 1, 2, 6)) :]
    return text


@pytest.mark.parametrize("seed", range(int(os.environ.get("FUZZ_SEEDS", 4))))
def test_garbled_notes_give_verdicts_or_a_refusal(tmp_path, seed):
    dice = random.Random(seed)
    tables = (test_formulas.TYPING, test_formulas.DOTS, test_formulas.CALCULUS, test_formulas.NUMBERS)
    rows = [row for text in tables for row in table(text)]
    samples = [(dice.choice(["tex", "md"]), f"$${formula}$$", model) for formula, model, _ in dice.sample(rows, 30)]
    samples += [("txt", line, "M/M/c") for line in dice.sample(test_files.TEXT.splitlines(), 6)]
    samples += [("tex", test_files.LATEX, None), ("md", test_files.MARKDOWN, None)]
    samples += [("tex", "$" + "".join(dice.choices(PIECES, k=12)) + "$", "M/M/1") for _ in range(20)]
    for suffix, text, model in samples:
        path = tmp_path / f"notes.{suffix}"
        path.write_text(text := garbled(text, dice), encoding="utf-8")
        try:
            report = symqueue.check(path, model=model)
        except symqueue.InputError as error:
            assert str(path) in str(error) and "failed" not in str(error), text
            continue
        assert all(claim.reason for claim in report.claims if claim.verdict == "unchecked"), text
        assert all(claim.counterexample for claim in report.wrong), text
        assert "failed" not in str(report) and report._repr_html_()


ATOMS = r"0 1 2 0.5 n k c K x t L W_q p_0 p_n p_{n+1} P_B e o(h) E[S^2] p_n(t) T_k \rho \mu \infty"
SHAPES = r"""A+B A-B (A)(B) \frac{A}{B} (A)^{B} (A)! e^{A} \ln(A) \sqrt{A} \min(A,B) \binom{A}{B} |A| p_{A} \lambda_{A}
\sum_{n=0}^{\infty}(A) \sum_{k=A}^{B}(C) \sum_{k=n}^{\infty}(A) \prod_{k=1}^{n}(A) \int_{A}^{B}(C)dx
\int_0^\infty(A)dt \frac{d}{dx}(A) \frac{d}{d\rho}(A) \frac{d}{dt}(A) \lim_{x\to{A}}(B) \lim_{n\to\infty}(A)
\lim_{K\to\infty}(A) E[A] V[N+A] P(N>A) P(W>A) F_W(A) \lfloor{A}\rfloor \begin{cases}A&n<B\\C&\text{else}\end{cases}
A\text{h} E_{A}(B) o(A)"""


def nonsense(dice, depth):
    if not depth:
        return dice.choice(ATOMS.split()) + " "
    return re.sub("[ABC]", lambda _: nonsense(dice, dice.randrange(depth)), dice.choice(SHAPES.split()))


@pytest.mark.parametrize("seed", range(int(os.environ.get("FUZZ_SEEDS", 4))))
def test_no_formula_differs_from_itself_or_equals_one_more(seed):
    dice = random.Random(seed)
    for _ in range(12):
        side, model = nonsense(dice, 3), dice.choice([None, "M/M/1", "M/M/c/K", "M/M/inf", "M/G/1", "birth-death"])
        same, more = (marks(f"\\[ 2({side}) = ({side}) + ({side}){extra} \\]", model) for extra in ("", "+ 1"))
        assert "x" not in same, (side, model)
        assert "+" not in more or "o(" in side, (side, model)
