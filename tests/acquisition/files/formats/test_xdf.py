import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.errors import UserError
from acquisition.events import Flash, Start, encode
from acquisition.files.read import read_recording
from acquisition.files.xdf_format import BOUNDARY_SIGNATURE
from bci_app.decoding.dataset import require_flashes
from tests.acquisition.files.samples import EVENTS, INFO, eeg, foreign_stream, record

STAMPS = 50 + np.arange(300) / 100
VALUES = np.random.default_rng(0).normal(0, 20, (300, 3))


def foreign(folder, *streams):
    path = folder / "foreign.xdf"
    path.write_bytes(b"XDF:" + b"".join(streams))
    return path


@given(size=st.integers(1, 300))
def test_our_own_comes_back_bit_for_bit(tmp_path_factory, size):
    chunk = eeg(600)
    chunk.data[0, :4] = np.nan, -0.0, np.inf, 1e-42
    chunk.times[300:] += 0.5
    recording = read_recording(record(tmp_path_factory.mktemp("own") / "run.xdf", chunk, size=size))
    assert (recording.info, recording.events, recording.warnings) == (INFO, EVENTS, ())
    assert recording.data.tobytes() == chunk.data.tobytes()
    assert recording.times.tobytes() == chunk.times.tobytes()


def test_cut_at_any_byte_it_gives_what_came_before_and_a_warning(tmp_path):
    chunk = eeg(20)
    content = record(tmp_path / "whole.xdf", chunk, EVENTS[1:4]).read_bytes()
    headers = content.index(BOUNDARY_SIGNATURE) - 4
    path, kept = tmp_path / "cut.xdf", (0, 0)
    for size in range(headers, len(content)):
        path.write_bytes(content[:size])
        recording = read_recording(path)
        samples, events = len(recording.times), len(recording.events)
        assert samples >= kept[0] and events >= kept[1]
        kept = samples, events
        assert np.array_equal(recording.data, chunk.data[:, :samples])
        assert np.array_equal(recording.times, chunk.times[:samples])
        assert recording.events == EVENTS[1 : 1 + events]
        assert "cut short" in recording.warnings[0]
    assert kept == (20, 3)


@pytest.mark.parametrize("size", [4, 30, 300])
def test_cut_within_its_headers_it_is_refused(tmp_path, size):
    path = record(tmp_path / "run.xdf", eeg(20))
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(UserError, match="cut off"):
        read_recording(path)


@pytest.mark.parametrize(("stop", "warning", "last"), [(9000, "damaged in one", True), (None, "cut", False)])
def test_zeros_left_by_a_power_cut_are_not_taken_for_samples(tmp_path, stop, warning, last):
    chunk = eeg(1000)
    path = record(tmp_path / "run.xdf", chunk)
    content = np.frombuffer(path.read_bytes(), np.uint8).copy()
    content[8192:stop] = 0
    content.tofile(path)
    recording = read_recording(path)
    kept = np.isin(chunk.times, recording.times)
    assert np.array_equal(recording.data, chunk.data[:, kept])
    assert kept[:200].all() and not kept.all() and kept[-1] == last
    assert warning in recording.warnings[0]


@pytest.mark.parametrize("stamp", [0, 1e300, np.nan])
def test_a_bad_stamp_costs_only_its_sample(tmp_path, stamp):
    chunk = eeg(50)
    chunk.times[24] = stamp
    recording = read_recording(record(tmp_path / "run.xdf", chunk))
    assert np.array_equal(recording.data, np.delete(chunk.data, 24, axis=1))
    assert "1 of its samples" in recording.warnings[0]


def test_a_newer_format_is_refused_even_if_its_start_has_changed(tmp_path):
    with pytest.raises(UserError, match=r"format 99.*Update"):
        read_recording(record(tmp_path / "run.xdf", eeg(5), [Start(0.0, task={"new": 1}, format=99)]))


def test_an_event_that_can_not_be_read_is_reported(tmp_path):
    path = record(tmp_path / "run.xdf", eeg(5))
    path.write_bytes(path.read_bytes().replace(b'"flash"', b'"fl#sh"'))
    assert "1 of its events" in read_recording(path).warnings[0]


def test_another_recorder_s_streams_are_put_on_one_clock(tmp_path):
    channels = [("Cz", "volts"), ("AccX", "g"), ("", "volts")]
    flash = Flash(51.0, ("A",))
    path = foreign(
        tmp_path,
        foreign_stream(7, "Markers", [11.0, 12.0], [encode(flash), "other"], rate=0, offset=40),
        foreign_stream(8, "Gaze", STAMPS, VALUES),
        foreign_stream(9, "EEG", STAMPS + 5, VALUES * 1e-6, channels=channels, offset=-5),
    )
    recording = read_recording(path)
    assert (recording.info.name, recording.info.channels) == ("stream 9", ("Cz", "EEG3"))
    assert (recording.events, recording.warnings, recording.info.simulated) == ((flash,), (), False)
    np.testing.assert_allclose(recording.data, VALUES.T[[0, 2]], rtol=1e-6)
    np.testing.assert_allclose(recording.times, STAMPS)


def test_of_two_eeg_streams_the_larger_is_read_and_the_other_named(tmp_path):
    streams = foreign_stream(1, "EEG", STAMPS, VALUES[:, :1]), foreign_stream(2, "eeg", STAMPS, VALUES)
    recording = read_recording(foreign(tmp_path, *streams))
    assert recording.info.name == "stream 2"
    assert "Left out: 'stream 1'" in recording.warnings[0]


@pytest.mark.parametrize(
    ("honest", "huge", "message"),
    [
        (
            b"<channel_count>3</channel_count><channel_format>double64</channel_format><desc><channels></channels>",
            b"<channel_count>9999999999</channel_count><channel_format>double64</channel_format><desc>",
            "limit",
        ),
        (struct.pack("<BI", 4, 300), struct.pack("<BI", 4, 2**32 - 1), "damaged"),
    ],
    ids=["channels", "samples"],
)
def test_huge_claims_are_refused(tmp_path, honest, huge, message):
    stream = foreign_stream(1, "EEG", STAMPS, VALUES).replace(honest, huge.ljust(len(honest)))
    with pytest.raises(UserError, match=message):
        read_recording(foreign(tmp_path, stream))


@pytest.mark.parametrize(
    ("name", "shape", "rate"),
    [("unity_markers", (16, 19072), 256), ("minimal", (3, 9), 10), ("clock_resets", (8, 27815), 100)],
)
def test_real_files(shared, caplog, name, shape, rate):
    recording = read_recording(shared / "formats" / f"{name}.xdf")
    assert (recording.data.shape, recording.data.dtype, recording.info.rate) == (shape, np.float32, rate)
    assert np.all(np.diff(recording.times) > 0)
    assert not recording.events and not caplog.records
    assert not any("cut short" in warning for warning in recording.warnings)


def test_a_real_file_without_eeg_lists_its_streams(shared):
    with pytest.raises(UserError, match="no stream of type EEG") as refusal:
        read_recording(shared / "formats" / "empty_streams.xdf")
    assert str(refusal.value).count("(type ") == 4


@pytest.mark.parametrize("rate", [0, 5, 10000])
@pytest.mark.parametrize("fields", [1, 2])
def test_each_sample_of_a_marker_stream_is_a_marker_whatever_rate_it_claims(tmp_path, rate, fields):
    codes = np.c_[[1, 1, 1, 2, 1], 100 + np.arange(5)][:, :fields]
    markers = foreign_stream(2, "Markers", STAMPS[20:120:20], codes, rate)
    path = foreign(tmp_path, foreign_stream(1, "EEG", STAMPS, VALUES), markers)
    flashes = read_recording(path, targets=["2"], nontargets=["1"]).flashes
    assert [flash.target for flash in flashes] == [False, False, False, True, False]


def test_markers_on_another_clock_are_named_as_the_cause(tmp_path):
    markers = foreign_stream(2, "Markers", [51.0, 52.0], ["target", "nontarget"], 0)
    path = foreign(tmp_path, foreign_stream(1, "EEG", STAMPS + 1.7e9, VALUES), markers)
    with pytest.raises(UserError, match="different clocks"):
        require_flashes(read_recording(path))
    with pytest.raises(UserError, match="different clocks"):
        read_recording(path, targets=["target"])


@pytest.mark.parametrize("kind", ["Data", "EEG"])
def test_a_unicorn_s_unlabelled_stream_gives_its_eight_electrodes(tmp_path, kind):
    values = np.random.default_rng(0).normal(0, 20, (300, 17))
    values[:, 15] = np.arange(300)
    recording = read_recording(foreign(tmp_path, foreign_stream(1, kind, np.arange(300) / 250, values, 250)))
    np.testing.assert_allclose(recording.data, values.T[:8], rtol=1e-6)
