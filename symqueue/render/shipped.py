"""The templates that come with symqueue."""

from pathlib import Path

from symqueue.errors import InputError, unknown
from symqueue.saving import save_file

FIXED = "check/"  # the templates that no command lets a user replace
_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds them inside the package, a checkout beside it.
SHIPPED = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


def template_names() -> list[str]:
    """The name of each, such as steps/balance.j2."""
    return sorted(path.relative_to(SHIPPED).as_posix() for path in SHIPPED.rglob("*") if path.is_file())


def replaceable_names() -> list[str]:
    """Those of which a user's copy takes effect."""
    return [name for name in template_names() if not name.startswith(FIXED)]


def copy_templates(folder: Path, wanted: list[str]) -> dict[str, bool]:
    """Copy the wanted files and folders, or all. Says of each whether it was copied: one already there is kept."""
    names = template_names()
    if folder.as_posix() in names:
        raise InputError(
            f"{folder} is a template. Name the folder to copy it to first: symqueue templates mine {folder}"
        )
    chosen = [] if wanted else replaceable_names()
    for word in wanted:
        found = [name for name in names if name == word or name.startswith(f"{word.rstrip('/')}/")]
        if not found:
            raise unknown("template", word, sorted({name.partition("/")[0] for name in names}))
        chosen += found
    copied = {name: not (folder / name).exists() for name in chosen}
    for name in filter(copied.get, copied):
        save_file(folder / name, (SHIPPED / name).read_bytes())
    return copied
