"""Telling the user which of their templates and phrases would have no effect."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path

from symqueue.errors import InputError, warn
from symqueue.files import read_toml
from symqueue.render.shipped import FIXED, SHIPPED, template_names

_NEAR_MISS = 0.94
# Elsewhere in the folder a file may be a logo or a class, for TeX to find.
_MEANT_AS_TEMPLATES = ("*.j2", "*/*.j2", "steps/*", "parts/*", "words/*")


def check_overrides(folder: Path) -> None:
    """Refuse a folder that would override nothing, or has a misplaced template. Warn of whatever else goes unused."""
    _refuse_mistakes(folder)
    files = _own_files(folder)
    # A file or a phrase with a name of its own is of use if the user's other templates ask for it.
    own_text = "\n".join(path.read_bytes().decode(errors="ignore").replace("\0", "") for path in files.values())
    for message in (*_unused_files(files, own_text), *_unused_phrases(folder, own_text)):
        warn(message)


def _refuse_mistakes(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder of templates. `symqueue templates {folder}` makes one.")
    names = template_names()
    for path in folder.iterdir():
        if homes := [name for name in names if name.endswith(f"/{path.name}")]:
            raise InputError(f"{path}: a template is looked for in its own subfolder. Move it to {folder / homes[0]}.")
    for own in (path.relative_to(folder).as_posix() for path in folder.glob("*/*.j2")):
        # A file with a name of its own may be included by the others, so only a near miss is refused.
        if own not in names and (close := get_close_matches(own, names, n=1, cutoff=_NEAR_MISS)):
            raise InputError(f"{folder / own}: overrides nothing. Did you mean {close[0]}?")
    if not any((folder / name).is_file() for name in names) and not any(folder.glob("words/*.toml")):
        raise InputError(f"{folder}: holds no template with one of our names. `symqueue templates` lists them.")


def _own_files(folder: Path) -> dict[str, Path]:
    """The user's templates and words by name, without plain copies of ours."""
    paths = sorted({path for pattern in _MEANT_AS_TEMPLATES for path in folder.glob(pattern)})
    named = {path.relative_to(folder).as_posix(): path for path in paths if path.is_file() and path.name[0] != "."}
    return {name: path for name, path in named.items() if not _is_copy(path, SHIPPED / name)}


def _is_copy(path: Path, ours: Path) -> bool:
    return ours.is_file() and path.read_bytes().splitlines() == ours.read_bytes().splitlines()


def _unused_files(files: dict[str, Path], own_text: str) -> Iterator[str]:
    names = template_names()
    for name, path in files.items():
        is_words = name.startswith("words/") and name.endswith(".toml")
        if name.startswith(FIXED):
            yield f"{path} is not used: the report of `symqueue check` takes no templates."
        elif name not in names and not is_words and not _is_asked_for(name, own_text):
            yield f"{path} is not used: we have no template of that name.{_hint(name, names)}"


def _unused_phrases(folder: Path, own_text: str) -> Iterator[str]:
    ours: dict[str, set[str]] = {}
    for _, table, key in _phrases(SHIPPED):
        ours.setdefault(table, set()).add(key)
    known = [f"[{table}] {key}" for table, keys in ours.items() for key in keys]
    for path, table, key in _phrases(folder):
        is_ours = key in ours.get(table, ())
        if not is_ours and not _is_asked_for(key if table in ours else table, own_text):
            phrase = f"[{table}] {key}"
            yield f"{path}: {phrase} is not used: we have no phrase of that name.{_hint(phrase, known)}"


def _phrases(folder: Path) -> Iterator[tuple[Path, str, str]]:
    for path in sorted(folder.glob("words/*.toml")):
        for name, table in read_toml(path).items():
            if isinstance(table, dict):
                yield from ((path, name, key) for key in table)


def _is_asked_for(name: str, text: str) -> bool:
    """Whether template code has the name as a string or an attribute."""
    code = " ".join(re.findall(r"<[<%].*?[>%]>", text, re.DOTALL))
    return bool(re.search(rf"""["'.]{re.escape(name)}(?!\w)""", code))


def _hint(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, known, n=1, cutoff=0.8)
    return f" Did you mean {close[0]}?" if close else ""
