from dataclasses import replace

import pytest

from acquisition.events import Cue, Flash
from acquisition.files.read import find_recordings, read_recording
from acquisition.files.xdf_writer import XdfWriter
from bci_app.config.devices import load_preset
from bci_app.config.settings import load_recipe
from bci_app.config.toml import preset_names
from bci_app.decoding.online.evaluation import evaluate, overall_auc
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.training.train import train
from bci_app.erp.analysis import analyse
from bci_app.erp.estimate import Method
from tests.support.runs import bci


def wired(recording, inverted, says):
    data = -recording.data if inverted else recording.data
    return replace(recording, data=data, info=replace(recording.info, inverted=says))


def unlabelled(recording):
    events = [replace(e, target=None) if isinstance(e, Flash) else e for e in recording.events]
    return replace(recording, events=tuple(e for e in events if not isinstance(e, Cue)))


def saved(recording, path):
    writer = XdfWriter(path, recording.info)
    for message in (*recording.events, *recording.chunks()):
        writer.write(message)
    writer.close()
    return path


def turned_over(model):
    return replace(model, header=model.header.model_copy(update={"slope": -model.header.slope}))


def test_every_preset_states_its_sign():
    signs = {name: load_preset(name).inverted for name in preset_names("devices")}
    assert None not in signs.values()
    assert {name for name, inverted in signs.items() if inverted} == {"cyton", "daisy"}


@pytest.mark.parametrize(
    ("calibrated", "used"),
    [
        ((True, True), (False, False)),  # on other pins, and the settings say so
        ((True, None), (True, True)),  # a model from before signs were stated
        ((True, True), (True, None)),  # a recording from then
    ],
)
def test_a_model_follows_stated_signs_and_leaves_unknown_ones_alone(calibration, calibrated, used):
    model = train([wired(calibration, *calibrated)], load_recipe("matched"))
    result = evaluate(wired(calibration, *used), model, StoppingRule())
    assert overall_auc([result]) > 0.9 and result.warnings == []


@pytest.mark.parametrize("strip", [unlabelled, lambda recording: recording])
def test_a_response_that_is_upside_down_is_named_with_labels_or_without(calibration, model, strip):
    assert evaluate(strip(calibration), model, StoppingRule()).warnings == []
    (warning,) = evaluate(strip(wired(calibration, True, None)), model, StoppingRule()).warnings
    assert "upside down" in warning


def test_a_live_exercise_names_it_too(model, tmp_path):
    turned_over(model).save(tmp_path / "m.npz")
    found = bci(
        *("spell", "--source", "sim", "--participant", "good", "--speed", "max", "--headless"),
        *("--model", tmp_path / "m.npz", "--text", "HELLO", "--seconds", 90),
    )
    assert any("upside down" in warning for warning in found["warnings"])


def test_the_p300_of_an_inverted_recording_is_the_same_wave(calibration, tmp_path):
    upright = bci("erp", calibration.path)
    stated = bci("erp", saved(wired(calibration, True, True), tmp_path / "stated.xdf"))
    assert stated["p300"] == upright["p300"] and "turned over" in stated["warnings"][0]
    unstated = saved(wired(calibration, True, None), tmp_path / "unstated.xdf")
    assert (upright["sign_in_doubt"], bci("erp", unstated)["sign_in_doubt"]) == (False, True)
    assert bci("erp", unstated, "--inverted")["p300"] == upright["p300"]


def test_a_real_persons_sign_is_doubted_only_once_it_is_turned(shared):
    recordings = [read_recording(path) for path in find_recordings([shared / "recordings/wadsworth/a"])]
    for inverted in (False, True):
        found = analyse([wired(each, inverted, None) for each in recordings], Method()).p300
        assert found.sign_in_doubt == inverted
