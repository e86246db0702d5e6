import pytest

from symqueue import limits
from symqueue.errors import InputError
from symqueue.files import read_text, read_toml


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
