"""The rules that all readers share, in each format that has a signal for every column."""

import edfio
import mne
import numpy as np
import pybv
import pytest

from acquisition.files.counters import follow_counter
from acquisition.files.markers import trigger_markers
from acquisition.files.read import read_recording
from tests.acquisition.files.samples import foreign_stream

RATE = 250
CZ = np.random.default_rng(0).integers(-40, 40, 1200).astype(float)
ALL = np.arange(1000)


@pytest.fixture(params=["csv", "bdf", "xdf", "vhdr", "fif"])
def read(request, tmp_path):
    """Writes the named signals, all as microvolts, and reads them back."""
    path = tmp_path / f"run_raw.{request.param}"

    def read(**signals):
        names, values = list(signals), np.array([*signals.values()], float)
        if request.param == "csv":
            np.savetxt(path, values.T, "%g", ",", header=",".join(f"{name} (uV)" for name in names))
        elif request.param == "bdf":
            limits = {"physical_range": (-(2**23), 2**23 - 1), "physical_dimension": "uV"}
            made = [
                edfio.BdfSignal(row, RATE, label=name, **limits)
                for name, row in zip(names, values, strict=True)
            ]
            edfio.Bdf(made).write(path)
        elif request.param == "xdf":
            stream = foreign_stream(1, "EEG", ALL / RATE, values.T, RATE, [(name, "uV") for name in names])
            path.write_bytes(b"XDF:" + stream)
        elif request.param == "vhdr":
            pybv.write_brainvision(
                data=values * 1e-6, sfreq=RATE, ch_names=names, fname_base=path.stem, folder_out=tmp_path
            )
        else:
            with mne.use_log_level("error"):
                mne.io.RawArray(values * 1e-6, mne.create_info(names, RATE, "eeg")).save(path)
        return read_recording(path, rate=RATE)

    return read


@pytest.mark.parametrize(
    ("sent", "warning"),
    [
        (np.r_[:400, 450:1050], "50 samples were lost"),
        (np.r_[:250, 260:1010], "10 samples were lost"),
        (np.r_[:400, 390:990], "10 samples repeat"),
        (np.r_[:400, 404:408, 400:404, 408:1000], "out of order"),
    ],
    ids=["lost", "lost at a turn", "twice", "late"],
)
@pytest.mark.parametrize(("name", "turn"), [("Counter", 10**6), ("Z", 256)])
def test_a_counter_puts_each_sample_in_its_place(read, sent, warning, name, turn):
    recording = read(Cz=CZ[sent], Trigger=5 * (sent == 700), **{name: sent % turn})
    kept = np.unique(sent)
    np.testing.assert_allclose(recording.data, [CZ[kept]], atol=1e-3)
    np.testing.assert_allclose(recording.times, kept / RATE, atol=1e-6)
    assert [(round(marker.time, 6), marker.text) for marker in recording.markers] == [(2.8, "5")]
    assert warning in recording.warnings[-1]


@pytest.mark.parametrize("turn", [128, 201, 256, 10**6])
@pytest.mark.parametrize("damaged", [0, 77, 9999, np.nan])
def test_a_damaged_count_invents_no_loss(turn, damaged):
    counts = ALL % turn * 1.0
    counts[500] = damaged
    assert np.array_equal(follow_counter(counts, ALL).places, ALL)


def test_a_counter_that_starts_again_invents_no_loss():
    count = follow_counter(np.r_[5000:5600, :400], ALL)
    assert np.array_equal(count.places, ALL) and count.restarts == 1


def test_what_is_no_eeg_is_left_out_but_a_dead_electrode_stays(read):
    noise = CZ[:1000]
    recording = read(Cz=noise, Pz=0 * noise, Theta_Cz=noise, CQ_Cz=noise, Answer=ALL // 300, Aux=ALL == 9)
    assert recording.info.channels == ("Cz", "Pz")
    assert recording.marker_counts == {"1": 1, "2": 1, "3": 1, "Aux/1": 1}
    assert "Answer holds codes" in recording.warnings[0]


def test_a_count_of_packets_is_no_eeg(read):
    assert read(Cz=CZ[:1000], Z=ALL // 2 % 100).info.channels == ("Cz",)


def test_an_impossible_amplitude_is_named(read):
    assert "amplitude of Pz is too large" in read(Cz=CZ[:1000], Fz=CZ[:1000], Pz=CZ[:1000] * 1000).warnings[0]


def test_two_channels_with_one_code_stay_apart(read):
    recording = read(Cz=CZ[:1000], Trigger=(ALL == 9) + 2 * (ALL == 99), Event=ALL == 500)
    assert recording.marker_counts == {"1": 1, "2": 1, "Event/1": 1}


@pytest.mark.parametrize(
    ("values", "markers"),
    [
        ("0013333000", [(2, "3")]),
        ("0033332000", [(2, "3")]),
        ("0111322220", [(1, "1"), (4, "2")]),
        ("0120010300", [(1, "1"), (2, "2"), (5, "1"), (7, "3")]),
        ("0444544440", [(1, "4"), (4, "5"), (5, "4")]),
    ],
)
def test_a_trigger_caught_on_its_edge_gives_no_marker_of_its_own(values, markers):
    found = trigger_markers(np.array([*map(int, values)]), np.arange(10))
    assert [(marker.time, marker.text) for marker in found] == markers
