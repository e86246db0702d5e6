"""LaTeX commands that only style or place a formula, by what is to be done with them."""


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


IGNORED = _commands(
    "nonumber notag displaystyle textstyle scriptstyle limits nolimits ! relax rm bf it sf cal tt qed qedhere "
    "allowbreak hline small large Large footnotesize normalsize checkmark blacksquare square pause mathstrut strut "
    "protect xspace negthinspace boldmath middle"
) | {"`", "✓", "$", "$$", "\\$", "€", "£", "\\euro", "\\pounds"}
DROPPED_WITH_OPTION = _commands("displaybreak pagebreak linebreak")
DROPPED = _commands("label tag phantom hphantom vphantom color vspace eqref ref cref footnote mspace noalign rlap")
UNWRAPPED = _commands(
    "boxed fbox Aboxed mathbf mathbb mathsf mathcal mathscr mathfrak mathit mathtt boldsymbol bm pmb mathnormal "
    "mathop mathrel mathbin mathord ensuremath underline smash mathclap mathllap mathrlap lefteqn cancel bcancel "
    "xcancel num mathbbm mathds Bbb vec shoveleft shoveright substack"
)
BOLD = _commands("mathbf boldsymbol bm pmb vec bf")
SECOND_ARGUMENT = _commands("textcolor colorbox overset stackrel underset cancelto class style")
OVERLAYS = _commands("onslide only uncover visible alert action structure")
TEXTS = _commands("text textrm textit textbf textsf texttt textnormal textup mbox hbox emph si unit")
UPRIGHT = _commands("mathrm operatorname")
ARROWS = {"\\xrightarrow": "⇒", "\\xRightarrow": "⇒", "\\xLeftrightarrow": "⇒", "\\xlongequal": "="}
PLAIN_TEX = {"\\eqalign": "aligned", "\\eqalignno": "aligned", "\\displaylines": "gathered", "\\cases": "cases"}
PLAIN_TEX |= {"\\pmatrix": "matrix"}
# Environments that only break a formula into rows.
ROWS = frozenset({"aligned", "split", "gathered", "alignedat", "align", "alignat", "gather", "equation", "eqnarray"})
ROWS |= {"multline", "multlined", "array"}
