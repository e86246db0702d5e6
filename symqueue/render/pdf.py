"""Running the user's TeX, in a scratch folder and without shell escape."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from symqueue import limits
from symqueue.errors import InputError
from symqueue.render import processes

_OPTIONS = ("-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")
_PATH_SYNTAX = frozenset(",;{}$" + os.pathsep)  # of TEXINPUTS, which has no way to quote them
_INSTALL = (
    "Install TeX Live, MiKTeX or Tectonic; on Debian or Ubuntu: "
    "apt install texlive-latex-recommended texlive-pictures texlive-fonts-recommended latexmk"
)
_INSTALL_UNICODE = "Its text needs a Unicode engine: install xelatex (on Debian or Ubuntu, texlive-xetex) or Tectonic"


class TypesettingError(InputError):
    """TeX is missing, or stopped."""


def typeset(latex: str, search: Path | None = None) -> bytes:
    """The PDF of a whole document. Files that the user's own templates load are looked for in `search`."""
    command, runs = _command(unicode=bool(re.match(r"% !TeX program = (xe|lua)latex", latex)))
    try:
        with tempfile.TemporaryDirectory(prefix="symqueue-", ignore_cleanup_errors=True) as name:
            scratch = Path(name).resolve()
            environment = os.environ | {"max_print_line": "1000"}
            if search:
                environment |= _offer(search.resolve(), command[0], scratch)
            (scratch / "document.tex").write_text(latex, encoding="utf-8")
            for _ in range(runs):
                status, log = processes.run([*command, "document.tex"], scratch, environment, limits.TEX_SECONDS)
                if status or not (scratch / "document.pdf").exists():
                    raise TypesettingError(_cause(command[0], log))
            return _stamped((scratch / "document.pdf").read_bytes(), latex)
    except subprocess.TimeoutExpired:
        raise TypesettingError(f"{command[0]} ran past the limit of {limits.TEX_SECONDS} seconds") from None
    except OSError as error:
        raise TypesettingError(f"{command[0]} could not be run ({error.strerror or error})") from None


def is_typeset_from(pdf: bytes, latex: str) -> bool:
    """Whether `typeset` made the PDF from this source. Its bytes cannot tell: they change with the date."""
    return _stamp(latex) in pdf[-400:]


def _offer(folder: Path, program: str, scratch: Path) -> dict[str, str]:
    """Let the program find the folder's files. Returns the environment variables that this takes."""
    if program != "tectonic" and _PATH_SYNTAX.isdisjoint(str(folder)):
        return {"TEXINPUTS": f"{folder}{os.pathsep}{os.environ.get('TEXINPUTS', '')}"}

    def unwanted(parent: str, names: list[str]) -> list[str]:
        return [name for name in names if _is_in_the_way(Path(parent, name), scratch)]

    # Tectonic has no search path when it is untrusted. Links would let TeX write to the user's files.
    shutil.copytree(folder, scratch, ignore=unwanted, copy_function=shutil.copyfile, dirs_exist_ok=True)
    scratch.chmod(0o700)  # it was given the folder's permissions
    return {}


def _is_in_the_way(path: Path, scratch: Path) -> bool:
    """Hidden files, broken links, what would pass for the result of this run, and the scratch folder itself."""
    is_result = path.name in ("document.pdf", "document.aux", "document.fdb_latexmk")
    return path.name.startswith(".") or not path.exists() or is_result or path == scratch


def _stamp(latex: str) -> bytes:
    return f"%symqueue {hashlib.sha256(latex.encode()).hexdigest()}\n".encode()


def _stamped(pdf: bytes, latex: str) -> bytes:
    """The PDF with a comment just before its last pointer, where it moves nothing that is pointed to."""
    body, keyword, end = pdf.rpartition(b"startxref")
    return body + _stamp(latex) + keyword + end


def _command(unicode: bool) -> tuple[list[str], int]:
    """The best program that is installed, and how often to run it so that references settle."""
    for engine in ("xelatex", "lualatex") if unicode else ("pdflatex",):
        if shutil.which(engine):
            # latexmk is a Perl script, which MiKTeX installs without Perl.
            if shutil.which("latexmk") and shutil.which("perl"):
                return ["latexmk", "-norc", "-pdf" if engine == "pdflatex" else f"-{engine}", *_OPTIONS], 1
            return [engine, *_OPTIONS], 2
    if shutil.which("tectonic"):
        return ["tectonic", "--untrusted"], 1
    raise TypesettingError(_INSTALL_UNICODE if unicode else f"No TeX was found. {_INSTALL}")


def _cause(program: str, log: str) -> str:
    if missing := re.search(r"Missing character: There is no (\S+)", log):
        return (
            f"No font that was found has the character {missing[1]}. Install one that has, such as Noto Serif, "
            "or name your own in the template latex/fonts.j2, or write .html"
        )
    if missing := re.search(r"File `(\S+\.(?:sty|cls))' not found", log):
        return f"Your TeX lacks {missing[1]}. {_INSTALL}"
    errors = re.findall(r"^(?:!|error:) ?(.*(?:\n(?:.*\n){0,8}?l\.\d+.*)?)", log, re.MULTILINE)
    lines = errors[0].splitlines() if errors else [log.strip()[-200:]]
    return f"{program} stopped: {' '.join(dict.fromkeys([lines[0], lines[-1]])).rstrip('.')}"
