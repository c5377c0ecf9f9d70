from dataclasses import replace

import mne
import numpy as np
import pytest

import bci_app
from bci_app.api.recordings import EegRecording
from tests.support.runs import bci


def test_python_and_the_command_agree(calibration, spelling, model_file):
    result = bci_app.evaluate(spelling.path, bci_app.train([calibration.path]))
    told = bci("evaluate", spelling.path, "--model", model_file)
    assert result.auc == pytest.approx(told["auc"])
    assert [(s.item, s.target, s.flashes) for s in result.selections] == [
        (s["item"], s["target"], s["flashes"]) for s in told["selections"]
    ]


def test_gaps_and_missing_values_are_marked_and_move_no_flash(spelling):
    kept = np.r_[:1000, 1500 : len(spelling.times)]
    data, rate = spelling.data[:, kept], spelling.info.rate
    data[0], data[1, 2000:2100] = np.nan, np.nan
    raw = EegRecording(replace(spelling, data=data, times=spelling.times[kept])).to_mne()
    assert np.isfinite(raw.get_data()).all() and raw.info["bads"] == [raw.ch_names[0]]
    np.testing.assert_allclose(raw.get_data()[2, kept], data[2] * 1e-6, rtol=1e-6)
    spans = {
        n["description"]: (round(n["onset"] * rate), round(n["duration"] * rate)) for n in raw.annotations
    }
    assert (spans["BAD_gap"], spans["BAD_missing"]) == ((1000, 500), (2500, 100))
    targets = [flash.time - spelling.times[0] for flash in spelling.flashes if flash.target]
    assert raw.annotations.onset[raw.annotations.description == "target"] == pytest.approx(targets, abs=2e-3)
    back = bci_app.from_mne(raw)._recording.data
    assert np.isnan(back).sum(axis=1).tolist() == [600] + [500] * (len(back) - 1)


@pytest.mark.parametrize("date", [None, 1e9])
def test_a_cropped_raw_scores_as_the_file_does(spelling, model_file, date):
    raw = bci_app.read_recording(spelling.path).to_mne().set_meas_date(date).crop(5)
    other = mne.io.RawArray(np.ones((1, raw.n_times)), mne.create_info(["x"], raw.info["sfreq"], "eog"))
    raw.add_channels([other], force_update_info=True)
    assert bci_app.from_mne(raw).channels == spelling.info.channels
    cropped, whole = (bci_app.evaluate(each, model_file) for each in (raw, spelling.path))
    # Their scale follows what came before, which differs.
    assert np.corrcoef(cropped.scores[-100:], whole.scores[-100:])[0, 1] > 0.995


def test_unlabelled_flashes_are_scored_and_unknown_names_are_listed(spelling, model_file):
    raw = bci_app.read_recording(spelling.path).to_mne()
    raw.annotations.rename({"target": "flash", "nontarget": "flash"})
    result = bci_app.evaluate(raw, model_file)
    assert result.auc is None and len(result.scores) == len(spelling.flashes)
    raw.annotations.rename({"flash": "beep"})
    with pytest.raises(bci_app.UserError, match=r"target=.*'beep'"):
        bci_app.train(raw)


def test_bad_arguments_are_named(spelling, model_file):
    for call, cause in (
        (lambda: bci_app.train([]), "no recording"),
        (lambda: bci_app.train(spelling.path, method="mached"), "matched"),
        (lambda: bci_app.evaluate(3, model_file), "not int"),
        (lambda: bci_app.evaluate(spelling.path, model_file, confidence=95), "confidence"),
        (lambda: bci_app.load_model(model_file).save(spelling.path), "left alone"),
    ):
        with pytest.raises(bci_app.UserError, match=cause):
            call()
