"""Reading files as people save them."""

import codecs
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from symqueue import limits
from symqueue.errors import InputError, quoted, unknown

FORMAT = 1

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\u200b\ufeff\x1a", ""))
_STRAIGHT_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def read_text(path: str | Path, limit: int = limits.FILE_BYTES) -> str:
    """A file's text, with plain spaces and line ends, whatever its encoding."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the spelling and the folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}).") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit:,} bytes. Split the file.")
    return decode(data, str(path))


def decode(data: bytes, place: str) -> str:
    """Text from bytes in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            # Read as Windows-1252, the Greek letters of a damaged UTF-8 file would become other letters unnoticed.
            if encoding == "utf-8" and re.search("[α-ω−≤≥]|[a-z][à-ÿ][a-z]", data.decode(errors="ignore")):
                line = data.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{place}: mixes UTF-8 with another encoding, at line {line}. Save it as UTF-8."
                ) from None
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").translate(_SPACES)
    raise InputError(f"{place}: not a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # UTF-16 with no mark shows itself by the zero bytes of its ASCII characters.
    if data[1::2].count(0) > len(data) // 4:
        return ("utf-16-le",)
    if data[::2].count(0) > len(data) // 4:
        return ("utf-16-be",)
    return ("utf-8", "cp1252")


def read_toml(path: str | Path) -> dict[str, Any]:
    """A TOML file's table, with its format version checked and removed."""
    return parse_toml(read_text(path, limits.MODEL_FILE_BYTES), str(path))


def parse_toml(text: str, place: str) -> dict[str, Any]:
    """As `read_toml`, from text. Keys at the top are put in lower case."""
    try:
        try:
            table = tomllib.loads(text, parse_float=_as_typed)
        except tomllib.TOMLDecodeError:
            # Word processors curl the quotes; inside a valid file curly quotes are the author's text.
            table = tomllib.loads(text.translate(_STRAIGHT_QUOTES), parse_float=_as_typed)
    except RecursionError:
        raise InputError(f"{place}: nested past the limit. Flatten the lists and tables.") from None
    except ValueError as error:
        raise InputError(f"{place}: not valid TOML: {error}.{_toml_hint(text, str(error))}") from None
    table = lower_keys(table, place)
    version = table.pop("format", FORMAT)
    if version != FORMAT or isinstance(version, bool):
        raise InputError(f"{place}: format = {quoted(version)} is not known; this symqueue reads format = {FORMAT}.")
    return table


def _as_typed(number: str) -> float | str:
    """A float if one surely holds the number, and otherwise its text, which is read exactly."""
    is_short = re.fullmatch(r"[-+]?(inf|nan|[\d.]{1,13}([eE][-+]?\d{1,2})?)", number)
    return float(number) if is_short else number.replace("_", "")


def _toml_hint(text: str, message: str) -> str:
    at = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(at[1]) - 1] if at else ""
    if "\\" in line:
        return " Put text with a backslash in single quotes."
    if not line.isascii() and '"' not in line.partition("=")[0] and not line.partition("=")[0].isascii():
        return ' Put a Greek or accented key in quotes, as in "λ" = 2.'
    return ' Put expressions and text in quotes, as in rate = "2*mu".' if "=" in line else ""


def lower_keys(table: dict[str, Any], place: str) -> dict[str, Any]:
    """The table with its keys in lower case."""
    lowered = {key.lower(): value for key, value in table.items()}
    if len(lowered) < len(table):
        twice = next(key for key in table if key != key.lower() and sum(k.lower() == key.lower() for k in table) > 1)
        raise InputError(f"{place}: the key {quoted(twice)} is given twice, in different case. Remove one.")
    return lowered


def known_keys(table: Any, keys: Iterable[str], place: str) -> dict[str, Any]:
    """The table in lower case, refused if it has a key that nothing would read."""
    allowed = list(keys)
    if not isinstance(table, dict):
        raise InputError(f"{place}: {quoted(table)} should be a table with the keys {', '.join(allowed)}.")
    lowered = lower_keys(table, place)
    for key in lowered:
        if key not in allowed:
            raise unknown("key", key, allowed, place)
    return lowered
