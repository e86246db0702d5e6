"""Finding and running templates: the user's own first, then ours."""

import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from symqueue import limits
from symqueue.errors import InputError, quoted
from symqueue.files import read_text, read_toml
from symqueue.render.overrides import check_overrides
from symqueue.render.shipped import SHIPPED


class Templates:
    """Our templates and words, under those of the same name in the user's folder."""

    def __init__(self, folder: Path | None = None) -> None:
        if folder is not None:
            check_overrides(folder)
        self.folders = (SHIPPED,) if folder is None else (folder, SHIPPED)
        self.own_folder = folder
        self._environments: dict[Any, jinja2.Environment] = {}

    def own_files(self) -> list[Path]:
        """The user's files, which no output may overwrite."""
        folder = self.own_folder
        return [*folder.glob("*/*.j2"), *folder.glob("words/*.toml")] if folder else []

    @cached_property
    def words(self) -> dict[str, dict[str, str]]:
        """The tables of words/*.toml, merged key by key."""
        merged: dict[str, dict[str, str]] = {}
        for path in (path for folder in self.folders[::-1] for path in sorted(folder.glob("words/*.toml"))):
            for name, table in read_toml(path).items():
                if not isinstance(table, dict) or not all(isinstance(phrase, str) for phrase in table.values()):
                    raise InputError(f"{path}: {quoted(name)} should be a table of phrases in quotes.")
                merged.setdefault(name, {}).update(table)
        return merged

    def environment(self, finalize: Callable[..., Any] | None = None, **filters: Any) -> jinja2.Environment:
        """The Jinja environment whose values are printed by `finalize`; without one, as they are."""
        if finalize not in self._environments:
            environment = self._environments[finalize] = ImmutableSandboxedEnvironment(
                block_start_string="<%",
                block_end_string="%>",
                variable_start_string="<<",
                variable_end_string=">>",
                comment_start_string="<#",
                comment_end_string="#>",
                trim_blocks=True,
                lstrip_blocks=True,
                undefined=jinja2.StrictUndefined,
                autoescape=finalize is not None,
                finalize=finalize,
                loader=jinja2.FunctionLoader(self._source),
                auto_reload=False,
                optimized=False,
            )
            environment.filters.update(filters)
        return self._environments[finalize]

    def layout(self, name: str, facts: Mapping[str, Any]) -> str:
        """The text of a layout template, whose facts are already written in its format."""
        with explained(name):
            return self.environment().get_template(name).render(facts, words=self.words)

    def _source(self, name: str) -> tuple[str, str, None] | None:
        parts = jinja2.loaders.split_template_path(name)
        for path in (folder.joinpath(*parts) for folder in self.folders):
            if path.is_file():
                return read_text(path, limits.MODEL_FILE_BYTES), str(path), None
        return None


@cache
def shipped_templates() -> Templates:
    """Our templates alone, compiled once."""
    return Templates()


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Report what goes wrong in a template as bad input, at its file and line."""
    try:
        yield
    except InputError:
        raise
    except jinja2.TemplateNotFound as error:
        raise InputError(f"{name}: there is no template {quoted(error.name)}. Check the name.") from error
    except (
        jinja2.TemplateError,
        ArithmeticError,
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        RecursionError,
    ) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
        place = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else name
        cause = str(getattr(error, "message", None) or error).rstrip(".")
        raise InputError(f"{place}: {cause}. Correct the template, or remove your copy to use ours.") from error
