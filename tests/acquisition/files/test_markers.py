import edfio
import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.read import read_recording
from bci_app.decoding.dataset import require_flashes
from tests.acquisition.files.samples import foreign_stream, write_edf


def annotated(folder, *texts):
    notes = [edfio.EdfAnnotation(at, None, text) for at, text in enumerate(texts, 1)]
    write_edf(folder / "run.edf", annotations=notes)
    return folder / "run.edf"


def test_several_markers_may_stand_for_one_kind_in_any_case(tmp_path):
    path = annotated(tmp_path, "Odd", "low", "rest", "2.0")
    recording = read_recording(path, targets=["odd"], nontargets=["low", "2"])
    assert recording.flashes == [Flash(1, target=True), Flash(2, target=False), Flash(4, target=False)]
    assert (len(recording.markers), recording.warnings) == (4, ())


def test_markers_that_say_what_they_are_need_no_options(tmp_path):
    recording = read_recording(annotated(tmp_path, "Non-Target", "start", "Target"))
    assert recording.flashes == [Flash(1, target=False), Flash(3, target=True)]


def test_the_only_other_marker_is_taken_for_the_nontarget(tmp_path):
    recording = read_recording(annotated(tmp_path, "a", "b"), targets=["b"])
    assert [flash.target for flash in recording.flashes] == [False, True]
    assert "'a', was taken for the non-target" in recording.warnings[0]


def test_messages_list_the_markers_that_there_are(tmp_path):
    path = annotated(tmp_path, "a", "b", "b")
    with pytest.raises(UserError, match=r"no marker 'c'.*'b' \(2\), 'a' \(1\)"):
        read_recording(path, targets=["c"])
    with pytest.raises(UserError, match=r"no flashes.*--target-marker.*'b' \(2\)"):
        require_flashes(read_recording(path))
    with pytest.raises(UserError, match="both target and non-target"):
        read_recording(path, targets=["a"], nontargets=["A"])


def test_an_events_table_outranks_markers(tmp_path):
    (tmp_path / "run_events.tsv").write_text("onset\n7\n")
    recording = read_recording(annotated(tmp_path, "a", "b"), targets=["a"], nontargets=["b"])
    assert recording.flashes == [Flash(7)]
    assert "are not used" in recording.warnings[0]


@pytest.mark.parametrize("limit", [None, 262144, 8388607])
def test_status_gives_its_codes_whether_scaled_or_bare(tmp_path, limit):
    codes = np.zeros(200, np.int32)
    codes[50:55], codes[55:60], codes[150] = 32, 64, 32
    status = edfio.BdfSignal(codes.astype(float), 100, label="Status")
    if limit:
        status = edfio.BdfSignal.from_digital(
            codes - (1 << 20), 100, label="Status", physical_range=(-limit, limit)
        )
    edfio.Bdf([edfio.BdfSignal(np.sin(np.arange(200)), 100, label="Cz"), status]).write(tmp_path / "run.bdf")
    markers = read_recording(tmp_path / "run.bdf").markers
    assert [(marker.time, marker.text) for marker in markers] == [(0.5, "32"), (0.55, "64"), (1.5, "32")]


def test_xdf_markers_come_from_text_numbers_and_trigger_channels(tmp_path):
    values = np.random.default_rng(0).normal(0, 20, (300, 2))
    values[:, 1] = 9 * (np.arange(300) == 200)
    (tmp_path / "run.xdf").write_bytes(
        b"XDF:"
        + foreign_stream(1, "EEG", 50 + np.arange(300) / 100, values, channels=[("Cz", "uV"), ("TRG", "")])
        + foreign_stream(2, "Markers", [10.5], ["go"], rate=0, offset=40)
        + foreign_stream(3, "Markers", [51.0], np.array([[0.0]]), rate=0)
    )
    markers = read_recording(tmp_path / "run.xdf").markers
    assert [(round(m.time, 6), m.text) for m in markers] == [(50.5, "go"), (51, "0"), (52, "9")]
