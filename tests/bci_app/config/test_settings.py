import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.errors import UserError
from acquisition.files.text.table_writer import write_table
from bci_app.config.profiles import Profile, data_folder
from bci_app.config.settings import load_settings


def settings_file(folder, text, name="s.toml", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[speller]\nflsh_ms = 80", r"no setting 'speller.flsh_ms'. Did you mean 'flash_ms'"),
        ("[speler]\nflash_ms = 80", "Did you mean 'speller'"),
        ("flash_ms = 80", "Did you mean 'speller.flash_ms'"),
        ("[stopping]\nconfidence = 95", "stopping.confidence can't be 95: it should be less than 1"),
        ("[speller]\nflash_ms = nan", "flash_ms can't be nan"),
        ("[decoder]\nmethod = 'icr'", "Did you mean 'icar'"),
        ("[decoder]\nband_hz = [9, 2]", "0 < low < high"),
        ("speller = 3", "speller can't be 3"),
        ("[speller\n", "line 1"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, text, message):
    with pytest.raises(UserError, match=message):
        load_settings([settings_file(tmp_path, text)])


def test_flags_outrank_later_files_which_outrank_earlier_ones(tmp_path):
    own = settings_file(
        tmp_path, "[speller]\nflash_ms = 80\ngap_ms = 20\n[stopping]\nrepetitions = 4", "a.toml"
    )
    config = settings_file(tmp_path, "[speller]\ngap_ms = 30", encoding="utf-16")
    settings = load_settings(
        [own, None, config], {"stopping": {"confidence": 0.9}, "speller": {"gap_ms": None}}
    )
    assert (settings.speller.flash_ms, settings.speller.gap_ms) == (80, 30)
    assert (settings.stopping.confidence, settings.stopping.repetitions) == (0.9, None)


@given(
    st.text(min_size=1, max_size=12).filter(str.strip)
    | st.sampled_from(["..", "../x", "/etc", "NUL", "a\\b"])
)
def test_any_name_stays_one_folder_among_the_users(name):
    folder = Profile(name).folder
    assert folder.resolve().parent == (data_folder() / "users").resolve()
    assert folder.name.upper() != "NUL"


def test_a_table_keeps_text_from_acting_as_a_formula_and_replaces_only_its_like(tmp_path):
    for _ in range(2):
        write_table(tmp_path / "t.tsv", ["a", "b"], [["=1+1", -2.5]])
    assert (tmp_path / "t.tsv").read_text() == "a\tb\n'=1+1\t-2.5\n"
    with pytest.raises(UserError, match="left alone"):
        write_table(tmp_path / "t.tsv", ["other"], [])
