"""The templates that come with symqueue."""

from difflib import get_close_matches
from pathlib import Path

from symqueue.errors import InputError, unknown
from symqueue.files import write_atomically

_NEAR_MISS = 0.94
_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds them inside the package, a checkout beside it.
SHIPPED = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


def template_names() -> list[str]:
    """The name of each, such as steps/balance.j2."""
    return sorted(path.relative_to(SHIPPED).as_posix() for path in SHIPPED.rglob("*") if path.is_file())


def copy_templates(folder: Path, wanted: list[str]) -> dict[str, bool]:
    """Copy the wanted files and folders, or all. Says of each whether it was copied: one already there is kept."""
    names = template_names()
    if folder.as_posix() in names:
        raise InputError(
            f"{folder} is a template. Name the folder to copy it to first: symqueue templates mine {folder}"
        )
    chosen = [] if wanted else names
    for word in wanted:
        found = [name for name in names if name == word or name.startswith(f"{word.rstrip('/')}/")]
        if not found:
            raise unknown("template", word, sorted({name.partition("/")[0] for name in names}))
        chosen += found
    copied = {name: not (folder / name).exists() for name in chosen}
    for name in filter(copied.get, copied):
        write_atomically(folder / name, (SHIPPED / name).read_bytes())
    return copied


def check_overrides(folder: Path) -> None:
    """Refuse a folder that would override nothing, and a template that was put in the wrong place."""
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
