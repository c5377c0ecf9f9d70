import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.read import find_recordings, read_recording
from tests.acquisition.files import foreign
from tests.acquisition.files.samples import eeg, foreign_stream, record, write_edf

TABLE = 'onset\ttrial_type\tselection\titems\ttarget\n0.5\ttarget\t0\tA "\tA\n0.75\tnontarget\t0\tB C\tA\n'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("run.xdf", None, "does not exist"),
        ("run.bdf", b"", "is empty"),
        ("run.edf", b"<html>Not found</html>", "is a web page"),
        ("run.edf", b"Not found", "not an XDF, EDF, BDF"),
        ("run_raw.fif.gz", b"\x1f\x8b\x08", "is compressed"),
        ("run.bdf", b"version https://git-lfs.github.com/spec/v1", "not downloaded"),
        ("run.xdf", bytes(500), "nothing but zeros"),
        ("run.txt", b"00,FFDEAD,00BEEF,000001,800000\n" * 9, "hexadecimal"),
        ("run_events.tsv", TABLE.encode(), "is an events table"),
    ],
)
def test_what_is_no_recording_is_refused_by_name(tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(UserError, match=f"{name} .*{message}"):
        read_recording(tmp_path / name)


def test_the_content_outranks_the_suffix(tmp_path):
    wave = write_edf(tmp_path / "run.bdf")
    recording = read_recording((tmp_path / "run.bdf").rename(tmp_path / "run.edf"))
    np.testing.assert_allclose(recording.data[0], wave, atol=0.01)


@pytest.mark.parametrize(
    ("name", "table"), [("a.1", "a.1_events"), ("sub-1_eeg", "sub-1_events"), ("b_eeg", "b_eeg_events")]
)
def test_the_table_beside_a_recording_is_found_unless_another_is_named(tmp_path, name, table):
    path = tmp_path / f"{name}.edf"
    write_edf(path)
    (tmp_path / f"{table}.tsv").write_text("onset\n1\n")
    (tmp_path / "other.tsv").write_text("onset\n2\n")
    assert read_recording(path).events == (Flash(1),)
    assert read_recording(path, tmp_path / "other.tsv").events == (Flash(2),)
    with pytest.raises(UserError, match=r"none\.tsv does not exist"):
        read_recording(path, tmp_path / "none.tsv")


def test_folders_expand_in_place_to_their_sorted_recordings(tmp_path):
    for name in ("b.BDF", "a.xdf", "a_events.tsv", "._a.xdf", "sub/c.edf", ".trash/d.edf", "none/e.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    found = find_recordings([tmp_path / "z.dat", tmp_path])
    assert found == [tmp_path / name for name in ("z.dat", "a.xdf", "b.BDF", "sub/c.edf")]
    with pytest.raises(UserError, match="holds no XDF"):
        find_recordings([tmp_path / "none"])


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    chunk = eeg(60)
    record(folder / "own.xdf", chunk)
    (folder / "foreign.xdf").write_bytes(
        b"XDF:"
        + foreign_stream(1, "EEG", chunk.times[:9], chunk.data.T[:9], 50, [("Cz", "uV")] * 3)
        + foreign_stream(2, "Markers", [1000.0], ['{"type":"flash"}'], 0)
    )
    for name in ("plain.edf", "plain.bdf"):
        write_edf(folder / name, seconds=2, rate=10, annotations=[])
    (folder / "table.tsv").write_text(TABLE)
    foreign.write_bci2000(folder / "run.dat", foreign.speller_states(2, 3, [1]), foreign.MATRIX_2_BY_3)
    foreign.write_epochs(folder / "run.mat", compress=False)
    (folder / "plain.csv").write_text(foreign.csv_text(rows=25))
    (folder / "brainflow.csv").write_text(foreign.board_text(range(8)))
    (folder / "openbci.txt").write_text(foreign.board_text(range(4), openbci=True))
    return folder


EDITS = st.tuples(
    st.floats(0, 1),
    st.binary(min_size=1, max_size=4) | st.text('09-.,e "\t\n<', min_size=1, max_size=8).map(str.encode),
)


@pytest.mark.parametrize(
    "name",
    [
        "own.xdf",
        "foreign.xdf",
        "plain.edf",
        "plain.bdf",
        "table.tsv",
        "run.dat",
        "run.mat",
        "plain.csv",
        "brainflow.csv",
        "openbci.txt",
    ],
)
@settings(max_examples=100)
@given(edits=st.lists(EDITS, min_size=1, max_size=4))
def test_a_damaged_file_gives_a_sound_recording_or_a_message(originals, tmp_path, name, edits):
    content = bytearray((originals / name).read_bytes())
    for place, new in edits:
        at = int(place * len(content))
        content[at : at + len(new)] = new
    path = tmp_path / name
    path.write_bytes(content)
    try:
        recording = (
            read_recording(originals / "plain.edf", path) if name == "table.tsv" else read_recording(path)
        )
    except UserError as error:
        assert name in str(error)
    else:
        assert recording.data.shape == (len(recording.info.channels), len(recording.times))
        assert recording.data.dtype == np.float32
        assert np.all(recording.times[1:] > recording.times[:-1])
