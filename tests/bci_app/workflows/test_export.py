import csv
from dataclasses import replace

import mne
import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Cue, Decision, Flash
from acquisition.files.read import read_recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.training.train import train
from bci_app.workflows.export import export_recording
from tests.support.runs import bci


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
    assert warnings == ["704 lost samples were filled in."]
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
