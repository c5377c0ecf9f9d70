import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Trial
from acquisition.files.read import read_recording
from tests.acquisition.files.foreign import MATRIX_2_BY_3, speller_states, write_bci2000

STATES = speller_states(2, 3, [3, 2])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "séance 1.dat"


@pytest.mark.parametrize("sample_type", [None, "int16", "int32", "float32"])
def test_each_version_and_sample_type_gives_microvolts_and_the_header_s_matrix(path, sample_type):
    eeg = write_bci2000(path, STATES, MATRIX_2_BY_3, sample_type)
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data, eeg, atol=1e-4)
    assert (recording.info.channels, recording.info.rate, recording.warnings) == (("Cz", "P z"), 100, ())
    assert recording.events[0] == Trial(0.1, 0, ("A", "B", "%", "_", "É", "BS"), 5, 3)
    assert recording.cues == {0: "_", 1: "%"}
    assert [(f.time, f.items, f.target) for f in recording.flashes[1:4]] == [
        (0.25, ("_", "É", "BS"), True),
        (0.3, ("A", "_"), True),
        (0.35, ("B", "É"), False),
    ]


@pytest.mark.parametrize(("mode", "cues", "labels"), [(2, {0: "B", 1: "_"}, {True, False}), (1, {}, {None})])
def test_without_labels_the_text_counts_only_in_copy_mode(path, mode, cues, labels):
    parameters = (*MATRIX_2_BY_3, "string TextToSpell= B%20", f"int InterpretMode= {mode}")
    write_bci2000(path, {"StimulusCode": STATES["StimulusCode"]}, parameters)
    recording = read_recording(path)
    assert (recording.cues, {flash.target for flash in recording.flashes}) == (cues, labels)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("intlist NumMatrixRows= 1 999999999", "do not fill"),
        ("matrix TargetDefinitions= 2 1 { matrix 1 1 A } { matrix 1 1 B }", "several menus"),
        ("matrix TargetDefinitions= 999999999 999999999 A", "fewer values"),
    ],
)
def test_an_unusable_matrix_costs_only_the_items(path, change, cause):
    write_bci2000(path, STATES, (*MATRIX_2_BY_3, change))
    recording = read_recording(path)
    assert cause in recording.warnings[0]
    assert (len(recording.flashes), sum(flash.target for flash in recording.flashes)) == (20, 8)


def test_a_cut_off_file_gives_its_whole_samples_and_a_warning(path):
    eeg = write_bci2000(path, STATES)
    path.write_bytes(path.read_bytes()[:-3])
    recording = read_recording(path)
    assert len(recording.times) == eeg.shape[1] - 1
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize(
    ("honest", "false", "message"),
    [
        (b"SourceCh= 2", b"SourceCh= 99999999999", "limit is 4096"),
        (b"HeaderLen= ", b"HeaderLen= 99999999999 ", "limit"),
        (b"HeaderLen= ", b"HeaderLen= 999999 ", "ends within"),
        (b"StatevectorLen= 4", b"StatevectorLen= 1", "outside the state vector"),
        (b"V= 1.1", b"V= 3.0", "version 3.0"),
        (b"int32", b"int64", "type int64"),
        (b"100Hz", b"0.0Hz", "rate of 0"),
        (b"0.1muV 0.0002mV", b"0.1muA 0.0002mA", "no voltage"),
    ],
)
def test_a_false_header_is_refused(path, honest, false, message):
    write_bci2000(path, STATES, sample_type="int32")
    path.write_bytes(path.read_bytes().replace(honest, false))
    with pytest.raises(UserError, match=message):
        read_recording(path)


@pytest.mark.parametrize("labels", ["{ Display Enter Size }", "{Display Enter Size}", "3"])
def test_version_1_codes_its_columns_first(path, labels):
    matrix = f"matrix TargetDefinitionMatrix= 6 {labels} " + " ".join(f"{c} {c} 1" for c in "ABCDEF")
    write_bci2000(path, speller_states(2, 3, [3, 2], columns_first=True), (matrix, *MATRIX_2_BY_3[1:]))
    assert read_recording(path).cues == {0: "D", 1: "C"}


def test_a_bad_gain_costs_only_its_channel(path):
    eeg = write_bci2000(path, STATES)
    path.write_bytes(path.read_bytes().replace(b"0.1muV", b"auto  "))
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data, eeg[1:], atol=1e-4)
    assert "left out Cz" in recording.warnings[0]
