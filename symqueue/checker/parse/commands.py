"""LaTeX commands that only style or place a formula, by what is to be done with them."""

import re


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


IGNORED = _commands(
    "nonumber notag displaystyle textstyle scriptstyle limits nolimits ! relax rm bf it sf cal tt qed qedhere "
    "allowbreak hline small large Large footnotesize normalsize checkmark blacksquare square pause mathstrut strut "
    "protect xspace negthinspace boldmath middle DOTSB DOTSI bigm Bigm"
) | {"`", "✓", "$", "$$", "\\$", "€", "£", "\\euro", "\\pounds"}
DROPPED_WITH_OPTION = _commands("displaybreak pagebreak linebreak")
DROPPED = _commands("label tag phantom hphantom vphantom color vspace eqref ref cref footnote mspace noalign rlap")
UNWRAPPED = _commands(
    "boxed fbox Aboxed mathbf mathbb mathsf mathcal mathscr mathfrak mathit mathtt boldsymbol bm pmb mathnormal "
    "mathop mathrel mathbin mathord ensuremath underline smash mathclap mathllap mathrlap lefteqn "
    "num mathbbm mathds Bbb vec shoveleft shoveright substack mbf mbb mcal bs"
)
CANCELS = _commands("cancel bcancel xcancel")
BOLD = _commands("mathbf boldsymbol bm pmb vec bf mbf bs")
SECOND_ARGUMENT = _commands("textcolor colorbox overset stackrel underset cancelto class style")
OVERLAYS = _commands("onslide only uncover visible alert action structure")
TEXTS = _commands("text textrm textit textbf textsf texttt textnormal textup mbox hbox emph si unit")
UPRIGHT = _commands("mathrm operatorname")
ARROWS = {"\\xrightarrow": "⇒", "\\xRightarrow": "⇒", "\\xLeftrightarrow": "⇒", "\\xlongequal": "="}
PLAIN_TEX = {"\\eqalign": "aligned", "\\eqalignno": "aligned", "\\displaylines": "gathered", "\\cases": "cases"}
PLAIN_TEX |= {"\\pmatrix": "matrix"}
# What the usual macros of probability stand for, in a chapter that is read without the file that defines them.
USUAL_OPERATORS = dict.fromkeys(_commands("P PP prob"), "\\Pr") | dict.fromkeys(_commands("E EE Ex expect"), "E")
USUAL_OPERATORS |= {"\\V": "\\Var"}
USUAL_MACROS = dict.fromkeys(_commands("1 ind indic"), "\\indicator") | dict.fromkeys(_commands("d dd dif diff"), "d")
USUAL_MACROS |= {"\\given": "|", "\\e": "e"}
USUAL_SETS = {"\\N": "N", "\\NN": "N", "\\Z": "Z", "\\ZZ": "Z", "\\R": "R", "\\RR": "R"}
OPENS_EXAMPLE = re.compile(
    r"\\(exercise|exercice|exercicio|example|problema?|question|aufgabe|beispiel|ejemplo|ejercicio|esempio|esercizio)",
    re.IGNORECASE,
)
# Environments that only break a formula into rows.
ROWS = frozenset({"aligned", "split", "gathered", "alignedat", "align", "alignat", "gather", "equation", "eqnarray"})
ROWS |= {"multline", "multlined", "array"}
