import pytest

from acquisition.errors import UserError
from bci_app.config.toml import read_toml


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("method = \u201cld\u201d", "typographic quotes"),
        ("confidence = 0,95", "decimal comma"),
        ("confidence\xa0= 0.95", "no-break"),
        ("low = −1", "minus sign"),
        (r'file = "C:\Users\me"', "backslash"),
        ("enabled = True", "small letters"),
        ("method = ld", "needs quotes"),
    ],
)
def test_a_slip_of_typing_is_named_with_its_line(tmp_path, line, cause):
    (tmp_path / "my.toml").write_text(f"# Zoë’s\n[table]\n{line}\n", "utf-16")
    with pytest.raises(UserError, match=f"my.toml, line 3 .*{cause}"):
        read_toml(tmp_path / "my.toml")


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a = " + "1" * 5000, "#" * (1 << 21)], ids=range(3))
def test_an_outsize_file_is_refused(tmp_path, text):
    (tmp_path / "my.toml").write_text(text)
    with pytest.raises(UserError, match=r"my\.toml"):
        read_toml(tmp_path / "my.toml")
