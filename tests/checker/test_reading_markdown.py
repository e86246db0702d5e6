"""Markdown and its dialects, notebooks, code fences and tables."""

import json
import random

import pytest

from tests.checker.reading import claims, formulas, outline, parsed, saved

ONE_CLAIM = {
    "github": "We have $`a = b`$ and $`c`$.",
    "role": "See {eq}`x`: {math}`a = b`.",
    "directive": "```{math}\n:label: x\na = b\n```",
    "colon directive": ":::{math}\na = b\n:::",
    "nested": "````{exercise}\n:label: x\n```{code-cell} python\nx = '$1 = 2$'\n```\n$a = b$\n````",
    "raw block": "```{=latex}\n\\[ a = b \\]\n```",
    "quarto label": "$$ a = b $$ {#eq-x}",
    "bookdown label": "\\begin{equation}\na = b (\\#eq:x)\n\\end{equation}",
    "mdbook": "\\\\[\n\\\\begin{aligned} a &= b \\\\\\\\ \\\\end{aligned}\n\\\\]",
    "fence in a list": "1. ```python\n   x = '$1 = 2$'\n   ```\n\n$a = b$",
    "open fence": "```python\nimport x\n\nSo $a = b$.",
    "chunk": "```{r}\nx$y = 1\n```\n$a = b$",
    "quotation": "> $$\n> a\n> =\n> b\n> $$",
    "sign as an underline": "$$\na\n=\nb\n$$",
    "comment": "<!--\n# Old\n$1 = 2$\n-->\n$a = b$",
    "html": '<script>x = "$1 = 2$"</script><p class="x">\\(a = b\\)</p>',
    "prices": "It is $5 or $10, and $a = b$.",
}


@pytest.mark.parametrize("text", ONE_CLAIM.values(), ids=ONE_CLAIM)
def test_dialects(tmp_path, text):
    path = saved(tmp_path, "notes.md", text)
    assert claims(path) == ["a = b"]
    [sign] = formulas(path)[0].chains[0].signs
    assert text[sign.start] == "="
    assert not [line for line in outline(path) if line.startswith("heading") and "Example" not in line]


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("$$\na = b\n- c\n+ d\n$$", ["a = b - c + d"]),
        (r"$x = E[S](1-\rho)$", [r"x = E[S](1 - \rho)"]),
        ("$$ L = `r x$y` + 2 $$ and $W$ = `r w`", ["L = ?", "W = ?"]),
        ("So L<sub>q</sub> = ρ<sup>2</sup>/2 holds.", [r"L_q = \frac{\rho^2}{2}"]),
        ("- Lq = 0.8/0.2", [r"L_q = \frac{0.8}{0.2}"]),
        (r"$a &lt; b$", ["a < b"]),
    ],
)
def test_markup_is_not_mathematics(tmp_path, text, read):
    assert claims(saved(tmp_path, "notes.Rmd", text)) == read


def test_outline(tmp_path):
    text = (
        "---\ntitle: Queues\nauthor: A\n---\nOne\n---\n\n- a\n  1. b\n\n<h3 id='x'>Two</h3>\n\n##Three {#x}\n\n"
        "::: {#exr-one}\nFind it.\n:::\n\n```{solution} one\nSo.\n```\n\n::: {.theorem}\n:::\n"
    )
    assert outline(saved(tmp_path, "notes.qmd", text)) == [
        *("heading1 Queues", "heading2 One", "paragraph1", "paragraph2", "heading3 Two", "heading2 Three"),
        *("begin exercise", "heading7 Example", "end exercise", "begin solution", "end solution"),
        *("begin theorem", "end theorem"),
    ]


def test_each_cell_of_a_notebook_is_read_by_itself(tmp_path):
    sources = ["```\nimport x", "$$ 1", "<!-- open", "$$ a = b $$"]
    cells = [{"cell_type": "markdown", "source": source} for source in sources]
    cells += [{"cell_type": "code", "source": ["%%latex\n", "\\[ c = d \\] % $1 = 2$"]}]
    cells += [{"cell_type": "code", "source": ["'$1 = 2$'"]}]
    assert claims(saved(tmp_path, "lab.ipynb", json.dumps({"cells": cells}))) == ["a = b", "c = d"]


def test_a_plain_fence_of_formulas(tmp_path):
    path = saved(tmp_path, "notes.md", "```text\nM/M/1\nW = 1/(μ-λ)\n  = 0.5\n```")
    assert claims(path) == [r"W = \frac{1}{\mu - \lambda} = 0.5"]
    [formula] = formulas(path)
    assert formula.is_implied
    assert [sign.source.locate(sign.start) for sign in formula.chains[0].signs] == [(3, 3), (4, 3)]
    assert outline(path) == []


@pytest.mark.parametrize(
    "code",
    ["n = n + 1", "rho = lam/mu;", "rho <- 1\nL = rho/2", ">>> L = a/b", "L = 4.02\nW = 0.51", "mean_wait = a/b"],
)
def test_programs_and_their_output_make_no_claims(tmp_path, code):
    assert claims(saved(tmp_path, "notes.md", f"```\n{code}\n```")) == []


def table(*rows):
    lines = [f"| {row} |" for row in rows]
    return "\n".join([lines[0], "|---" * (rows[0].count("|") + 1) + "|", *lines[1:]])


@pytest.mark.parametrize(
    ("rows", "read"),
    [
        (["Measure | Formula", r"Mean wait $W$ | $L/\lambda$"], [r"W = \frac{L}{\lambda}"]),
        (["Measure | M/M/1 | M/D/1", "$L$ | $2x$ | $3x$"], ["L = 2 x", "L = 3 x"]),
        (["Model | $L$", "M/M/1 | $2x$", "M/D/1 | $3x$"], ["L = 2 x", "L = 3 x"]),
        (["ρ | 0.2 | 0.5", "L | 0,25 | 1,000"], [r"L = 0.25; for \rho = 0.2", r"L = 1.000; for \rho = 0.5"]),
        (
            ["$c$ | $W$ (min)", "1 | 4", "2 | 3"],
            [r"W = 4\text{ min}; for c = 1", r"W = 3\text{ min}; for c = 2"],
        ),
        (["Name | Value", r"$\mu$ | 2", "$U$ | 50%"], [r"\mu = 2", r"U = 50\%"]),
        (["Name | Value", "$L$ | $1/2 = 0.5$"], [r"L = \frac{1}{2} = 0.5"]),
        (["Name | Value", "Lq | ~0.98"], ["L_q ≈ 0.98"]),
        (["Name | Theory | Simulation", "$L$ | 4 | 4.1"], ["L = 4"]),
        (["Name | Formula", "$P(A|B)$ | $|x|$"], [r"P(A \mid B) = |x|"]),
        (["Symbol | Meaning | Unit", r"$\mu$ | service rate | $1/s$"], []),
        (["Ours | Theirs", "$L$ | $N$"], []),
        (["Name | Before | After", "$L$ | 4 | 2"], []),
        (["Servers | ρ | L", "1 | 0.5 | 1", "2 | 0.4 | 0.95"], []),
        (["From | $a$ | $b$", "$a$ | 0 | 1", "$b$ | 1 | 0"], []),
        (["Station | Rate (μ)", "P1 | 3", "P2 | 4"], []),
    ],
)
def test_tables(tmp_path, rows, read):
    path = saved(tmp_path, "notes.md", table(*rows))
    assert claims(path) == read
    assert all(formula.is_implied for formula in formulas(path))


def test_a_claim_of_a_latex_table_stands_at_its_cell(tmp_path):
    text = "\\begin{tabular}{cc}\\hline\n$\\rho$ & $L$ \\\\ \\hline\n.5 & 1 \\\\\n0.8 & 4 \\\\ \\hline\n\\end{tabular}"
    path = saved(tmp_path, "notes.tex", text)
    assert claims(path) == [r"L = 1; for \rho = 0.5", r"L = 4; for \rho = 0.8"]
    signs = [formula.chains[0].signs[0] for formula in formulas(path)]
    assert [sign.source.locate(sign.start) for sign in signs] == [(3, 6), (4, 7)]


@pytest.mark.parametrize("seed", range(4))
def test_garbled_markdown_is_still_read(tmp_path, seed):
    dice = random.Random(seed)
    samples = [*ONE_CLAIM.values(), table("ρ | 0.2 | 0.5", "$L$ | $1 = 1$ | 2"), "# A\n- b\n\n```\nL = a/b\n```"]
    pieces = [*"\n\n\n\t\r\f |$`>#-={}\\", "```", ":::", "<h2>", "<sub>", "$$", "\\begin{", "\\text{", "\\input "]
    for _ in range(150):
        text = "\n".join(dice.sample(samples, 3))
        for _ in range(4):
            at = dice.randrange(len(text))
            text = text[:at] + dice.choice(pieces) + text[at + dice.randrange(3) :]
        path = saved(tmp_path, "notes.md", text)
        claims(path)
        assert not [one for one in parsed(path).passages if min(one.text or " ") < "\t"], text
