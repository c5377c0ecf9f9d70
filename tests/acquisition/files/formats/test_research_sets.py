"""bigP3BCI, BNCI Horizon, EEGLAB and BciPy, on files written after their descriptions."""

import struct

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from acquisition.errors import UserError
from acquisition.events import Trial
from acquisition.files.read import find_recordings, read_recording


def noise(*shape):
    return np.random.default_rng(0).normal(0, 20, shape).astype(np.float32)


def flashing(wanted, groups=12):
    """The code and the target state of 512 samples for each selection, given its target codes."""
    code, target = np.zeros((2, len(wanted), 512))
    for row, codes in enumerate(wanted):
        for flash in range(36):
            span = slice(64 + 8 * flash, 68 + 8 * flash)
            code[row, span], target[row, span] = flash % groups + 1, flash % groups + 1 in codes
    return code.ravel(), target.ravel()


@pytest.mark.parametrize("left_out", ["", "StimulusType", "CurrentTarget"])
def test_bigp3bci_gives_cells_and_targets(tmp_path, left_out):
    code, target = flashing([(1, 4), (2, 5)], 5)
    states = {"StimulusBegin": code > 0, "StimulusType": target, "StimulusCode": code}
    states |= {"CurrentTarget": np.repeat([2, 6], 512), "PhaseInSequence": 1 + (np.arange(1024) % 512 > 60)}
    for place, name in reversed(list(enumerate(["A", "B", "C", "D", "9", "Sp"]))):
        row, column = place // 3 + 1, place % 3 + 1
        states[f"{name}_{row}_{column}"] = np.isin(code, (row, 2 + column))
    states.pop(left_out, None)
    signals = [edfio.EdfSignal(noise(1024).astype(float), 256, label="EEG_Cz", physical_dimension="uV")]
    signals += [edfio.EdfSignal(values.astype(float), 256, label=name) for name, values in states.items()]
    edfio.Edf(signals).write(tmp_path / "run.edf")
    recording = read_recording(tmp_path / "run.edf")
    assert recording.info.channels == ("EEG_Cz",) and recording.cues == {0: "B", 1: "_"}
    assert recording.events[0] == Trial(recording.events[0].time, 0, tuple("ABCD9_"), 5, 3)
    first, second, *rest = recording.flashes
    assert (first.time, first.items, first.target, second.target) == (0.25, tuple("ABC"), True, False)
    assert len(rest) == 70


def santa_lucia(wanted, **more):
    code, target = flashing(wanted)
    run = {"X": noise(len(code), 2), "y": (code > 0) + target, "y_stim": code, "trial": [65, 577]}
    names = {"channels": ["Fz", "Cz"], "classes": ["NonTarget", "Target"]}
    return run | {name: np.array(texts, object) for name, texts in names.items()} | more


@pytest.mark.parametrize("compress", [True, False])
def test_bnci_2014_008_is_one_run(tmp_path, compress):
    savemat(tmp_path / "A01.mat", {"data": santa_lucia([(1, 8), (6, 12)])}, do_compression=compress)
    recording = read_recording(tmp_path / "A01.mat")
    assert (recording.info.channels, recording.info.rate) == (("Fz", "Cz"), 256)
    assert np.array_equal(recording.data, noise(1024, 2).T) and recording.cues == {0: "B", 1: "_"}
    assert (recording.flashes[0].time, recording.flashes[0].items) == (0.25, tuple("ABCDEF"))


def test_bnci_2014_009_joins_its_runs(tmp_path):
    runs = [santa_lucia([(row, 7), (row, 8)], fs=128) for row in (1, 2)]
    savemat(tmp_path / "A01S.mat", {"data": np.array(runs, object)})
    recording = read_recording(tmp_path / "A01S.mat")
    assert "".join(recording.cues.values()) == "ABGH" and recording.flashes[72].time == (1024 + 64) / 128


@pytest.mark.parametrize(("groups", "wanted"), [(12, [(2, 7), (1, 8)]), (36, [(2,), (7,)])])
def test_bnci_2015_003_flashes_lines_or_cells(tmp_path, groups, wanted):
    run = np.vstack([np.arange(1024) / 256, noise(8, 1024), *flashing(wanted, groups)])
    savemat(tmp_path / "s7.mat", {"s7": {"train": run, "test": run}})
    recording = read_recording(tmp_path / "s7.mat")
    assert "".join(recording.cues.values()) == "BGBG" and len(recording.flashes) == 144
    assert np.array_equal(recording.data[:, 1024:], noise(8, 1024))


def test_bnci_with_a_label_for_each_flash(tmp_path):
    run = {"X": noise(500, 2), "fs": 100, "trial": [11, 31, 51], "y": [2, 1, 2]}
    savemat(tmp_path / "a.mat", {"data": run | {"classes": np.array(["Target", "NonTarget"], object)}})
    flashes = read_recording(tmp_path / "a.mat").flashes
    assert [(flash.time, flash.target) for flash in flashes] == [(0.1, False), (0.3, True), (0.5, False)]


def write_set(path, fdt=False, nested=True, **changes):
    eeg = noise(3, 400)
    fields = {"data": "old name.fdt" if fdt else eeg, "srate": 100.0, "nbchan": 3, "pnts": 400, "trials": 1}
    fields["chanlocs"] = np.array([("Cz",), ("Pz",), ("VEOG",)], [("labels", object)])
    fields["event"] = np.array([(7.0, 101.0), (8.0, 151.5)], [("type", object), ("latency", object)])
    savemat(path, {"EEG": fields | changes} if nested else fields | changes)
    if fdt:
        eeg.T.tofile(path.with_suffix(".fdt"))
    return path


@pytest.mark.parametrize("nested", [True, False])
@pytest.mark.parametrize("fdt", [True, False])
def test_eeglab_agrees_with_mne(tmp_path, fdt, nested):
    path = write_set(tmp_path / "run.set", fdt, nested)
    recording = read_recording(path, targets=["7"], nontargets=["8"])
    raw = mne.io.read_raw_eeglab(path, verbose="error")
    assert np.allclose(recording.data, raw.get_data()[:2] * 1e6) and recording.info.channels == ("Cz", "Pz")
    assert [flash.time for flash in recording.flashes] == pytest.approx(raw.annotations.onset)
    assert find_recordings([tmp_path]) == [path]


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"trials": 4}, "4 epochs"), ({"nbchan": 10**9}, "limit"), ({"data": "gone.fdt"}, "gone.fdt.*missing")],
)
def test_eeglab_refusals_name_their_cause(tmp_path, changes, message):
    with pytest.raises(UserError, match=message):
        read_recording(write_set(tmp_path / "run.set", **changes))


@pytest.mark.parametrize(
    ("honest", "false", "message"),
    [((5, 8, 1, 3), (5, 8, 2**15, 2**15), "does not hold"), ((7, 4800), (200, 4800), "unknown type")],
)
def test_false_claims_never_reach_scipy(tmp_path, honest, false, message):
    path = write_set(tmp_path / "run.set")
    path.write_bytes(path.read_bytes().replace(*(struct.pack(f"<{len(n)}I", *n) for n in (honest, false))))
    with pytest.raises(UserError, match=message):
        read_recording(path)


@pytest.mark.parametrize("old", [True, False])
def test_bcipy_flashes_are_moved_to_the_clock_of_the_eeg(tmp_path, old):
    rows = ["daq_type,DSI", "sample_rate,100.0", "timestamp,Cz,Pz,X1,TRG" + ",lsl_timestamp" * (not old)]
    for at, (cz, pz, spare) in enumerate(noise(600, 3)):
        rows.append(f"{at + 1},{cz},{pz},{spare},0" + f",{50 + at / 100}" * (not old))
    for name in ("raw_data.csv", "eyetracker_data_tobii.csv"):
        (tmp_path / name).write_text("\n".join(rows) + "\n")
    prompt = "first_pres_target" if old else "prompt"
    clock = "calibration_trigger calib 50.5\noffset offset_correction 0.5"
    (tmp_path / "triggers.txt").write_text(
        (clock if old else "starting_offset_EYETRACKER offset -3\nstarting_offset offset -50")
        + f"\nB {prompt} 51\n+ fixation 51.5\nA nontarget 52\nB target 52.25\nbroken\n"
        + f"Z {prompt} 53\n+ fixation 53.5\n< nontarget 54\nA nontarget 99\n"
    )
    (path,) = find_recordings([tmp_path])
    recording = read_recording(path)
    assert recording.info.channels == ("Cz", "Pz") and recording.cues == {0: "B", 1: "Z"}
    flashes = [(flash.time, *flash.items, flash.target) for flash in recording.flashes]
    assert flashes == [(2, "A", False), (2.25, "B", True), (4, "<", False)]
    assert "line 7" in recording.warnings[0] and "beyond the end" in recording.warnings[1]
    with pytest.raises(UserError, match=r"Name raw_data\.csv"):
        read_recording(tmp_path / "triggers.txt")
