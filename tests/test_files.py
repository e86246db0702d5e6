import os

import pytest

from symqueue import limits
from symqueue.errors import InputError
from symqueue.files import read_text, read_toml, write_atomically


def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch):
    path = tmp_path / "notes.tex"
    path.write_text("earlier")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, "later")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("notes.tex", "earlier")]


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    model, link = tmp_path / "model.toml", tmp_path / "out.tex"
    model.write_text("birth = 1")
    link.symlink_to(model)
    with pytest.raises(InputError):
        write_atomically(link, "text", [model])
    assert model.read_text() == "birth = 1"


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"format = 2\n", "format"),
        (b"birth = lambda\n", "quotes"),
        (b"a = " + b"[" * 5000, "nest"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "not a text file"),
        (b"#" * (limits.MODEL_FILE_BYTES + 1), "limit"),
    ],
    ids=["later format", "bare word", "deep", "picture", "huge"],
)
def test_bad_files_are_named(data, says, tmp_path):
    (tmp_path / "bad.toml").write_bytes(data)
    with pytest.raises(InputError, match=f"bad.toml.*{says}"):
        read_toml(tmp_path / "bad.toml")


def test_a_stray_byte_in_utf8_is_refused_and_not_read_as_windows_1252(tmp_path):
    (tmp_path / "notes.md").write_bytes("λ = 2\n".encode() + b"caf\xe9\n")
    with pytest.raises(InputError, match=r"mixes.*line 2"):
        read_text(tmp_path / "notes.md")
