import codecs

import pytest

from acquisition.errors import UserError
from acquisition.files.text import encoding as text
from acquisition.files.text.encoding import read_text

TEXT = 'name = "Zoé"\n\nitems = "Ä € µ"\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *((b"", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8-sig"),
    ],
)
def test_unicode_with_any_line_ends_gives_the_same_text(tmp_path, mark, encoding, line_end):
    (tmp_path / "a").write_bytes(mark + TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "a") == (TEXT, ())


@pytest.mark.only_on("linux", "darwin")  # on Windows the code page is the system's
def test_a_windows_code_page_is_read_and_the_guess_admitted(tmp_path):
    (tmp_path / "a").write_bytes(TEXT.encode("cp1252"))
    assert read_text(tmp_path / "a")[0] == TEXT
    (warning,) = read_text(tmp_path / "a")[1]
    assert "line 1" in warning and "'é'" in warning


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.encode()[:-3], "line 3: a character is cut short"),
        (TEXT.encode("utf-16")[:-3], "line 3: a character is cut short"),
        (TEXT.encode() + "é\n".encode("cp1252"), "line 4"),
        (b"PK\x03\x04\x14\0\0\0\x08\0", "not a text file"),
    ],
)
def test_what_can_not_be_decoded_is_refused(tmp_path, content, message):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(UserError, match=message):
        read_text(tmp_path / "a")


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_TEXT_BYTES", 5)
    (tmp_path / "big").write_text("123456")
    for name, message in {"none": "does not exist", ".": "a folder", "big": "limit"}.items():
        with pytest.raises(UserError, match=message):
            read_text(tmp_path / name)
