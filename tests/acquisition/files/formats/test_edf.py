import edfio
import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from acquisition.signal import StreamInfo
from tests.acquisition.files.samples import write_edf


@pytest.fixture(params=["edf", "bdf"])
def path(request, tmp_path):
    return tmp_path / f"séance 1.{request.param}"


def patch(path, at, field):
    content = path.read_bytes()
    path.write_bytes(content[:at] + field + content[at + len(field) :])


def test_eeg_comes_in_microvolts_and_the_rest_is_left_out(path):
    signals = [("Fz", "uV", 1), ("Status", "", 1), ("Cz", "mV", 1e-3), ("Belt", "%", 1), ("Pz", "V", 1e-6)]
    wave = write_edf(path, signals, annotations=[edfio.EdfAnnotation(1, None, "go")])
    recording = read_recording(path)
    assert (recording.info, recording.warnings) == (StreamInfo("séance 1", ("Fz", "Cz", "Pz"), 100), ())
    assert recording.data.dtype == np.float32
    np.testing.assert_allclose(recording.data, [wave] * 3, atol=0.01)
    assert np.array_equal(recording.times, np.arange(2000) / 100)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_the_micro_sign_is_understood(path, encoding):
    write_edf(path)
    path.write_bytes(path.read_bytes().replace(b"uV      ", "µV".encode(encoding).ljust(8)))
    assert not read_recording(path).warnings


@pytest.mark.parametrize(
    ("unit", "scale", "taken"),
    [
        ("uV", 1e-6, "volts"),
        ("", 1e-6, "volts"),
        ("uV", 1e-3, "millivolts"),
        ("V", 1, "microvolts"),
        ("", 1, "microvolts"),
    ],
)
def test_a_wrong_or_missing_unit_is_noticed(path, unit, scale, taken):
    wave = write_edf(path, [("Fz", unit, scale)])
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data[0], wave, atol=0.01)
    assert f"read as {taken}" in recording.warnings[0]


def test_a_cut_off_file_gives_its_whole_records(path):
    write_edf(path, seconds=3, rate=10)
    content = path.read_bytes()
    record = (len(content) - 768) // 3
    for size in range(8, len(content), 7):
        path.write_bytes(content[:size])
        if size < 768 + record:
            with pytest.raises(UserError, match="cut off"):
                read_recording(path)
        else:
            recording = read_recording(path)
            assert len(recording.times) == (size - 768) // record * 10
            assert "cut off" in recording.warnings[0]


@pytest.mark.parametrize(
    ("at", "field", "channels", "warning"),
    [
        (184, b"256", 2, "its own length"),
        (236, b"x", 2, "closed properly"),
        (244, b"0", 2, "no duration"),
        (244, b"1,0\0\0", 2, ""),
        (168, b"99.99.99", 2, ""),
        (464, b"-500,0", 2, ""),
        (464, b"500 ", 1, "left out Fz"),
        (464, b"x", 1, "left out Fz"),
    ],
)
def test_one_bad_field_costs_at_most_its_channel(path, at, field, channels, warning):
    wave = write_edf(path)
    patch(path, at, field)
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data, [wave] * channels, atol=0.01)
    assert warning in "".join(recording.warnings) and bool(warning) == bool(recording.warnings)


def test_a_bad_annotation_costs_only_itself(path):
    write_edf(
        path, annotations=[edfio.EdfAnnotation(at, None, text) for at, text in ((1.5, "a"), (2.5, "b"))]
    )
    path.write_bytes(path.read_bytes().replace(b"+1.5", b"+x.5").replace(b"\x14b", b"\x14\xe9"))
    recording = read_recording(path)
    assert [(marker.time, marker.text) for marker in recording.markers] == [(2.5, "é")]
    assert "1 damaged annotations" in recording.warnings[0]


@pytest.mark.parametrize("count", [b"-1", b"0 ", b"7 "])
def test_a_file_that_was_never_closed_is_read_with_a_warning(path, count):
    write_edf(path)
    patch(path, 236, count)
    path.write_bytes(path.read_bytes()[:-5])
    recording = read_recording(path)
    assert len(recording.times) == 1900
    assert "closed properly" in recording.warnings[0]


@pytest.mark.parametrize(
    ("at", "field"),
    [
        (244, b"nan"),
        (252, b"9999"),
        (252, b"x"),
        (688, b"-1 "),
    ],
)
def test_a_damaged_header_is_refused(path, at, field):
    write_edf(path)
    patch(path, at, field)
    with pytest.raises(UserError, match="damaged"):
        read_recording(path)


def test_a_paused_recording_is_not_read_as_one_stretch(path):
    write_edf(path, annotations=[])
    patch(path, 196, b"D")
    assert len(read_recording(path).times) == 2000
    path.write_bytes(path.read_bytes().replace(b"+19\x14", b"+49\x14"))
    recording = read_recording(path)
    np.testing.assert_allclose(recording.times, np.r_[:1900, 4900:5000] / 100)
    assert "paused for 30 s" in recording.warnings[0]


def test_channels_at_another_rate_are_left_out_by_name(tmp_path):
    signals = [
        edfio.EdfSignal(30 * np.sin(np.arange(rate)), rate, label=label, physical_dimension="uV")
        for label, rate in (("Slow", 10), ("Fz", 100), ("Cz", 100))
    ]
    edfio.Edf(signals).write(tmp_path / "run.edf")
    recording = read_recording(tmp_path / "run.edf")
    assert recording.info.channels == ("Fz", "Cz")
    assert "left out Slow" in recording.warnings[0]


def test_a_file_without_eeg_lists_its_signals(path):
    write_edf(path, [("ECG", "uV", 1), ("Status", "", 1)])
    with pytest.raises(UserError, match="its signals are ECG, Status"):
        read_recording(path)


@pytest.mark.parametrize(
    ("name", "shape", "rate"), [("test.edf", (136, 3072), 512), ("test.bdf", (69, 2048), 2048)]
)
def test_real_files(shared, name, shape, rate):
    recording = read_recording(shared / "formats" / name)
    assert (recording.data.shape, recording.info.rate, recording.warnings) == (shape, rate, ())
    assert "Status" not in recording.info.channels
