"""What a file says of itself: bad channels and spans, its sign, its own clock, its size."""

import json

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from acquisition.channels import match_channels
from acquisition.errors import UserError
from acquisition.files.read import find_recordings, read_recording
from tests.acquisition.files.formats.test_research_sets import noise, santa_lucia

NAMES = ["Fz", "Cz", "Pz"]
RATE = 250


def missing(recording):
    """For each channel, the first and last second that is missing."""
    return [
        tuple(recording.times[np.isnan(row)][[0, -1]].round(1)) if np.isnan(row).any() else None
        for row in recording.data
    ]


def raw(kind="eeg"):
    return mne.io.RawArray(noise(3, 10 * RATE) * 1e-6, mne.create_info(NAMES, RATE, kind), verbose="error")


def write_csv(path, stamps, header="TimeStamp"):
    np.savetxt(
        path, np.c_[stamps, noise(len(stamps), 3)], "%.4f", ",", header=f"{header},Fz,Cz,Pz", comments=""
    )
    return path


def test_a_fif_files_bad_channel_and_spans_are_missing(tmp_path):
    marked = raw().set_annotations(
        mne.Annotations([2, 5], [1, 1], ["BAD_blink", "task"], ch_names=[["Cz"], []])
    )
    marked.info["bads"] = ["Fz"]
    marked.save(tmp_path / "run_raw.fif", verbose="error")
    recording = read_recording(tmp_path / "run_raw.fif")
    assert missing(recording) == [(0, 10), (2, 3), None]
    assert "1.0 s are marked as bad" in recording.warnings[0] and "not used: Fz" in recording.warnings[1]


def test_an_edf_files_bad_annotations_and_the_tables_beside_it(tmp_path):
    signals = [
        edfio.EdfSignal(row.astype(float), RATE, label=n)
        for n, row in zip(NAMES, noise(3, 2500), strict=True)
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(2, 1, "BAD_jump@@Cz")]).write(tmp_path / "a_eeg.edf")
    (tmp_path / "a_channels.tsv").write_text("name\tstatus\nFz\tbad\nCz\tgood\nEOG\tbad\n")
    assert missing(read_recording(tmp_path / "a_eeg.edf")) == [(0, 10), (2, 3), None]
    (tmp_path / "a_events.tsv").write_text(
        "onset\tduration\ttrial_type\n6\t2\tBAD_move\n1\t1\tbad\n1\t0\ttarget\n"
    )
    assert missing(read_recording(tmp_path / "a_eeg.edf")) == [(0, 10), (2, 8), (6, 8)]


def test_an_eeglab_datasets_bad_event_and_numbered_boundary(tmp_path):
    events = [(-99, 251.0, 0.0), ("BAD_", 501.0, 250.0)]
    fields = {"data": noise(3, 2500), "srate": RATE, "nbchan": 3}
    fields["event"] = np.array(events, [("type", object), ("latency", object), ("duration", object)])
    savemat(tmp_path / "run.set", fields, appendmat=False)
    recording = read_recording(tmp_path / "run.set")
    assert missing(recording) == [(2, 3)] * 3 and "1 boundaries" in recording.warnings[0]


def test_channels_that_nobody_gave_a_type_are_eeg(tmp_path):
    raw("misc").save(tmp_path / "run_raw.fif", verbose="error")
    recording = read_recording(tmp_path / "run_raw.fif")
    assert recording.data == pytest.approx(noise(3, 2500), abs=1e-3) and "misc" in recording.warnings[0]


def test_older_names_are_the_same_electrodes():
    assert match_channels(["T7", "t4", "P7", "P8"], ["EEG T6-REF", "T5", "T8", "T3"]) == [3, 2, 1, 0]
    assert match_channels(["T3", "T7"], ["T7", "T3"]) == [1, 0]


@pytest.mark.parametrize(
    ("first", "per_second", "column"), [(5000.25, 1, "TimeStamp"), (1.7e12, 1000, "time")]
)
@pytest.mark.parametrize("from_start", [False, True])
def test_markers_in_a_second_table_on_the_samples_clock(tmp_path, first, per_second, column, from_start):
    stamps = first + per_second * np.arange(2500) / RATE
    eeg = write_csv(tmp_path / "run_ExG.csv", stamps, column)
    times = np.arange(250, 2000, 100) / RATE if from_start else stamps[250:2000:100]
    rows = "".join(f"{time:.4f},sw_{int(number % 6 == 0)}\n" for number, time in enumerate(times))
    (tmp_path / "marks.csv").write_text(f"{column},Code\n{rows}")
    flashes = read_recording(eeg, tmp_path / "marks.csv", None, ["sw_1"], ["sw_0"]).flashes
    assert [flash.time for flash in flashes] == pytest.approx(np.arange(1, 8, 0.4), abs=1e-3)
    assert sum(flash.target for flash in flashes) == 3


@pytest.mark.parametrize("first_marker", [12, 900])
def test_a_column_of_markers_may_begin_late_and_have_no_name(tmp_path, first_marker):
    lines = write_csv(tmp_path / "run.csv", np.arange(2500) / RATE).read_text().splitlines()
    late = [f"{line},{2 * (row % 100 == 0)}" for row, line in enumerate(lines[1 + first_marker :])]
    (tmp_path / "run.csv").write_text("\n".join([*lines[: 1 + first_marker], *late, ""]))
    recording = read_recording(tmp_path / "run.csv")
    assert recording.data.shape == (3, 2500) and np.isfinite(recording.data).all()
    assert (recording.markers[0].time, recording.markers[0].text) == (pytest.approx(first_marker / RATE), "2")


@pytest.mark.parametrize(("board", "inverted"), [("BoardCytonSerial", True), ("BoardGanglionBLE", None)])
def test_a_cytons_file_says_that_it_is_inverted_and_keeps_its_values(tmp_path, board, inverted):
    header = f"%OpenBCI Raw EXG Data\n%Number of channels = 4\n%Sample Rate = 250 Hz\n%Board = OpenBCI_GUI${board}\n"
    header += ", ".join(["Sample Index", *(f"EXG Channel {n}" for n in range(4))])
    np.savetxt(
        tmp_path / "a.txt",
        np.c_[np.arange(500) % 256, noise(500, 4)],
        "%.3f",
        ", ",
        header=header,
        comments="",
    )
    recording = read_recording(tmp_path / "a.txt")
    assert recording.info.inverted is inverted and recording.data == pytest.approx(noise(500, 4).T, abs=1e-3)
    assert recording.with_sign(False).data == pytest.approx((-1 if inverted else 1) * recording.data)


@pytest.mark.only_on("linux")  # where a sparse file takes no room
def test_a_huge_file_is_refused_unread(tmp_path):
    savemat(tmp_path / "run.set", {"data": "run.fdt", "srate": RATE, "nbchan": 3}, appendmat=False)
    (tmp_path / "run.edf").write_text("0" + 300 * " ")
    for name in ("run.fdt", "run.edf"):
        with (tmp_path / name).open("ab") as file:
            file.truncate(6 << 30)
    for name in ("run.set", "run.edf"):
        with pytest.raises(UserError, match=r"too large: 6\.0 GB"):
            read_recording(tmp_path / name)


@pytest.mark.parametrize("turned", [False, True])
def test_three_plain_variables_in_any_case_and_either_way_round(tmp_path, turned):
    codes = np.zeros(2500)
    codes[100:2400:100] = np.where(np.arange(23) % 6, -1, 1)
    savemat(
        tmp_path / "run.mat", {"Fs": 200, "y": noise(3, 2500) if turned else noise(2500, 3), "trig": codes}
    )
    recording = read_recording(tmp_path / "run.mat")
    assert (recording.info.rate, recording.info.channels) == (200, ("EEG1", "EEG2", "EEG3"))
    assert (len(recording.flashes), sum(flash.target for flash in recording.flashes)) == (23, 4)


def test_bnci_2014_009_is_divided_by_ten_and_a_rate_may_have_a_capital(tmp_path):
    names = np.array("Fz Cz Pz Oz P3 P4 PO7 PO8 F3 F4 FCz C3 C4 CP3 CPz CP4".split(), object)  # noqa: SIM905
    savemat(
        tmp_path / "a.mat",
        {"data": santa_lucia([(1, 8), (6, 12)], X=noise(1024, 16), channels=names, Fs=250)},
    )
    recording = read_recording(tmp_path / "a.mat")
    assert recording.info.rate == 250 and recording.data == pytest.approx(noise(1024, 16).T / 10)


def test_a_bcipy_session_heeds_its_list_of_devices(tmp_path):
    samples = write_csv(tmp_path / "raw_data.csv", np.arange(2500) / RATE, "lsl_timestamp").read_text()
    for name, rate in (("raw_data.csv", RATE), ("markers_data_switch.csv", 0)):
        (tmp_path / name).write_text(f"daq_type,Amp\nsample_rate,{rate}\n{samples}")
    (tmp_path / "triggers.txt").write_text("starting_offset offset -40\n+ fixation 40.5\nA target 41\n")
    device = {"name": "Amp", "static_offset": 0.1, "excluded_from_analysis": ["Pz"]}
    (tmp_path / "devices.json").write_text(json.dumps([{"name": "Other", "static_offset": 9}, device]))
    (path,) = find_recordings([tmp_path])
    recording = read_recording(path)
    assert recording.flashes[0].time == pytest.approx(1.1) and missing(recording) == [None, None, (0, 10)]
    (tmp_path / "devices.json").write_text("[{")
    assert "no static offset" in read_recording(path).warnings[-1]
