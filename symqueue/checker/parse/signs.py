"""The many spellings of each sign, and the one that the parser knows."""

import unicodedata

from symqueue.notation.letters import GREEK


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SPELLINGS = {
    "≤": r"\le \leq \leqslant \leqq ⩽ ≦",
    "≥": r"\ge \geq \geqslant \geqq ⩾ ≧",
    "≠": r"\ne \neq",
    "<": r"\lt",
    ">": r"\gt",
    "≈": r"\approx \simeq \cong \approxeq \doteq \thickapprox \fallingdotseq \risingdotseq ≃ ≅ ≐ ≒ ≓",
    "≔": r"\coloneqq \coloneq \triangleq \equiv \defeq \eqdef ≡ ≜ ≝",
    "≕": r"\eqqcolon",
    "∈": r"\in",
    "∉": r"\notin",
    "→": r"\to \rightarrow \longrightarrow \uparrow \downarrow \nearrow \searrow ⟶",
    "⇒": r"\implies \Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow \therefore \leadsto"
    r" \leftrightarrow \Leftarrow \impliedby \because ⟹ ⇔ ⟺ ∴",
    "*": r"\cdot \times \ast \bullet \cdotp × · ⋅ ∗ ∙",
    "/": r"\div \slash ÷ ⁄ ∕",
    "-": "− – — ‐ ‑",
    "…": r"\dots \ldots \cdots \dotsb \dotsc \dotsm \dotso \vdots \ddots \hdots ⋯ ⋮",
    "\\infty": "∞",
    "\\sum": "∑",
    "\\prod": "∏",
    "\\int": "∫",
    "\\sqrt": "√",
    "\\partial": "∂",
    "\\forall": "∀",
    "\\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
    "\\binom": r"\dbinom \tbinom",
    "\\bar": r"\overline \widebar",
    "\\hat": r"\widehat",
    "\\tilde": r"\widetilde",
    "\\quad": r"\qquad \hfill",
    "\\,": "\\; \\: \\> ~ \\thinspace \\enspace \\medspace \\thickspace \\space",
    "\\\\": r"\cr \newline",
    "\\{": r"\lbrace",
    "\\}": r"\rbrace",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "\\langle": "⟨",
    "\\rangle": "⟩",
    "|": r"\vert",
    ",": "、",
    ".": "。",
    "%": r"\%",
    "_": r"\_",
    ":": r"\colon",
    "'": "\\prime ′ ’",
    "\\rho": r"\varrho ϱ",
    "\\theta": r"\vartheta ϑ",
    "\\phi": r"\varphi ϕ",
    "\\epsilon": r"\varepsilon ϵ",
    "\\mu": r"\upmu µ",
    "\\Delta": "∆",
    "\\ell": "ℓ",
}
_CANONICAL = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_CANONICAL |= {letter: f"\\{name}" for name, letter in GREEK.items()} | {"\\ ": "\\,", "\\\n": "\\,", '"': "''"}

EQUALITIES = frozenset("=≈≔≕")
INEQUALITIES = frozenset("<≤>≥≠")
SIGNS = EQUALITIES | INEQUALITIES | {"∈"}
RATIO = "∶"  # the colon of a : b : c
OPERATORS = frozenset("+-*/")
MIRRORED = str.maketrans("<≤>≥", ">≥<≤")
OPENERS = frozenset({"(", "[", "{", "\\{", "\\langle", "\\lvert", "\\lfloor", "\\lceil", "\\begin"})
CLOSERS = frozenset({")", "]", "}", "\\}", "\\rangle", "\\rvert", "\\rfloor", "\\rceil", "\\end"})
FUNCTIONS = frozenset({"exp", "ln", "log", "min", "max", "sqrt", "abs", "floor", "ceil", "factorial", "binomial"})
LATEX = {"≤": "\\le", "≥": "\\ge", "≠": "\\ne", "≈": "\\approx", "≔": ":=", "≕": "=:", "∈": "\\in", "→": "\\to"}
LATEX |= {"∉": "\\notin", RATIO: ":", "\\hyper": "F", "\\blank": "\\square"}
LATEX |= {"*": "\\cdot", "…": "\\dots", "%": "\\%", "\\indicator": "\\mathbf{1}", "\\integers": "\\mathbb{N}"}
LATEX |= {
    f"\\{name}": f"\\operatorname{{{name}}}"
    for name in ("Var", "var", "Prob", "abs", "floor", "ceil", "factorial", "binomial")
}

# Words that bring in a condition, and words that bring in a definition.
FOR = word_set(
    "for if when whenever provided given assuming per se quando con para si cuando pour lorsque quand für fuer falls "
    "wenn voor als dla gdy для при если 当 若 如果 对"
)
WHERE = word_set("where with dove donde onde siendo où avec wobei mit waarbij gdzie где 其中 式中 ただし ここで 여기서")
AND = word_set("and e y et und en i и 且 和")


def canonical(text: str) -> str:
    """The parser's spelling of a command or character. Bold, italic and full-width characters become plain ones."""
    if len(text) == 1 and ord(text) > 0x2100 and (text.isalpha() or text.isdigit() or "！" <= text <= "～"):
        text = _CANONICAL.get(text) or unicodedata.normalize("NFKC", text)
    return _CANONICAL.get(text, text)


def is_letter(text: str) -> bool:
    return (len(text) == 1 and text.isalpha()) or (text[:1] == "\\" and text[1:] in (*GREEK, "ell", "partial"))


def depth_change(text: str) -> int:
    return (text in OPENERS) - (text in CLOSERS)
