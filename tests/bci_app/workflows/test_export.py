import csv
import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Cue, Decision, Flash, Study
from acquisition.files.read import read_recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.training.train import train
from bci_app.workflows.bids import Entry
from bci_app.workflows.export import export_recording
from tests.support.runs import BCI, bci


@pytest.mark.parametrize("name", ["é 1.bdf", "é 1.vhdr"])
def test_mne_opens_it_and_training_gives_the_same_auc(calibration, model, tmp_path, name):
    bci("export", calibration.path, "-o", tmp_path / name)
    raw = mne.io.read_raw(tmp_path / name, verbose="error")
    assert (tuple(raw.ch_names), raw.info["sfreq"]) == (calibration.info.channels, 256)
    np.testing.assert_allclose(1e6 * raw.get_data(stop=len(calibration.times)), calibration.data, atol=0.001)
    assert bci("train", tmp_path / name, "-o", tmp_path / "m.npz")["auc"] == pytest.approx(
        model.header.figures.auc, abs=1e-4
    )
    with pytest.raises(UserError, match="already exists"):
        bci("export", calibration.path, "-o", tmp_path / name)


def test_flashes_stay_aligned_after_gaps_and_nan(calibration, tmp_path):
    kept, data = np.r_[:5000, 5004:9000, 9700 : len(calibration.times)], calibration.data.copy()
    data[2, 15_000:15_500] = np.nan
    gapped = replace(calibration, data=data[:, kept], times=calibration.times[kept])
    _, warnings = export_recording(gapped, [], tmp_path / "a.bdf", None, None)
    areas = [
        train([each], load_recipe("matched")).header.figures.auc
        for each in (gapped, read_recording(tmp_path / "a.bdf"))
    ]
    assert warnings == ["704 lost samples were filled in, and marked as bad."]
    assert areas[0] == pytest.approx(areas[1], abs=0.005)


def test_bids_runs_add_up_and_read_back(calibration, tmp_path):
    for _ in range(2):
        files = bci("export", calibration.path, "--bids", "--subject", "ada", "-o", tmp_path / "set")["files"]
    eeg = tmp_path / "set/sub-ada/eeg/sub-ada_task-calibration_run-2_eeg.bdf"
    assert str(eeg) in files
    assert (tmp_path / "set/dataset_description.json").exists()
    assert list(read_recording(eeg).cues.values()) == list("BROWN_FOX")


def test_no_typed_text_acts_as_a_formula(calibration, tmp_path):
    names = {"B": "=", "A": "+", "R": "<phrase:@SUM(1) now>"}

    def renamed(event):
        if isinstance(event, Flash):
            return replace(event, items=tuple(names.get(item, item) for item in event.items))
        return replace(event, item=names.get(event.item, event.item)) if isinstance(event, Cue) else event

    recording = replace(calibration, events=tuple(map(renamed, calibration.events)))
    decisions = [Decision(9, number, item, 12, 0.99) for number, item in enumerate("=1+1")]
    export_recording(recording, decisions, tmp_path / "a.bdf", None, None)
    for name, delimiter in (("a_selections.csv", ","), ("a_events.tsv", "\t")):
        with (tmp_path / name).open(encoding="utf-8") as file:
            rows = list(csv.reader(file, delimiter=delimiter))
        assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
    assert (tmp_path / "a_selections.csv").read_text().endswith("'=1+1\n")
    assert read_recording(tmp_path / "a.bdf").cues[0] == "="


@pytest.mark.parametrize("name", ["a.bdf", "a.vhdr"])
def test_gaps_missing_values_and_dead_channels_are_marked_and_read_back(calibration, tmp_path, name):
    kept, data = np.r_[:2560, 3072:7680], calibration.data.copy()
    data[1] = 7
    data[2, 5120:5376] = np.nan
    damaged = replace(calibration, data=data[:, kept], times=calibration.times[kept])
    _, warnings = export_recording(damaged, [], tmp_path / name, None, None)
    notes = mne.io.read_raw(tmp_path / name, verbose="error").annotations
    bad = [
        (note["onset"], note["duration"]) for note in notes if note["description"].lower().startswith("bad")
    ]
    assert bad == [(10, 2), (20, 1)] and calibration.info.channels[1] in warnings[1]
    assert np.isnan(read_recording(tmp_path / name).data).sum(axis=1)[:4].tolist() == [512, 7680, 768, 512]


@pytest.mark.parametrize("rate", [256.41, 499.7, 127.9, 0.75 * 333])
def test_a_bdf_at_an_odd_rate_is_padded_by_a_second_at_most(calibration, tmp_path, rate):
    count = round(8 * rate)
    info = replace(calibration.info, rate=rate)
    short = replace(calibration, info=info, data=calibration.data[:, :count], times=np.arange(count) / rate)
    export_recording(short, [], tmp_path / "a.bdf", None, None)
    raw = mne.io.read_raw(tmp_path / "a.bdf", verbose="error")
    assert 0 <= raw.n_times - count <= rate and raw.info["sfreq"] == pytest.approx(rate, rel=1e-7)


def test_selections_and_events_are_timed_by_one_clock(calibration, tmp_path):
    """The device's clock is slow by a little, which adds up."""
    events = [replace(event, time=1.004 * event.time) for event in calibration.events]
    slow = replace(calibration, times=1.004 * calibration.times, events=tuple(events))
    export_recording(slow, [Decision(slow.flashes[-1].time, 8, "X", 96, 1.0)], tmp_path / "a.bdf", None, None)
    onset = (tmp_path / "a_events.tsv").read_text().splitlines()[-1].split("\t")[0]
    time = (tmp_path / "a_selections.csv").read_text().splitlines()[-1].split(",")[1]
    assert float(time) == pytest.approx(float(onset), abs=0.001)


@pytest.mark.only_on("linux")
def test_a_studys_export_carries_its_condition_and_passes_the_bids_validator(calibration, tmp_path):
    start = replace(calibration.start, study=Study("Mine", "Ann", "Fast flashes", 2))
    recording = replace(calibration, events=(start, *calibration.events[1:]))
    for form, session in (("bdf", "1"), ("brainvision", "2")):
        entry = Entry("ann", session, "copy", ("Lab A", "Lab B"), 56)
        assert export_recording(recording, [Decision(9, 0, "B", 12, 1.0)], tmp_path, form, entry)[1] == []
    base = tmp_path / "sub-ann/ses-2/eeg/sub-ann_ses-2_task-copy_run-1"
    sidecar = json.loads(Path(f"{base}_eeg.json").read_text())
    assert (sidecar["Condition"], sidecar["Simulated"]) == ("Fast flashes", True)
    assert Path(f"{base}_events.tsv").read_text().endswith("\tFast flashes\n")
    assert read_recording(Path(f"{base}_eeg.vhdr")).cues == calibration.cues
    command = [Path(BCI).with_name("bids-validator-deno"), tmp_path, "--json", "--max-rows", "-1"]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"}
    )
    assert json.loads(done.stdout)["issues"]["issues"] == []
