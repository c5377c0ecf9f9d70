from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.read import find_recordings, read_recording
from bci_app.config.settings import load_recipe, load_settings
from bci_app.decoding.dataset import collect
from bci_app.decoding.folds import split
from bci_app.decoding.model import Figures
from bci_app.decoding.online.evaluation import evaluate, overall_auc
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.training.train import train
from bci_app.decoding.training.verdict import judge


def relabelled(recording, labels):
    labels = iter(labels)
    events = [replace(e, target=next(labels)) if isinstance(e, Flash) else e for e in recording.events]
    return replace(recording, events=tuple(events))


@pytest.mark.parametrize(
    "choice",
    [
        {"method": "ld"},
        {"method": "cld"},
        {"classifier": "svm"},
        {"reference": "pulse"},
        {"reference": "binary"},
    ],
)
def test_each_method_learns_the_simulated_response(calibration, choice):
    header = train(
        [calibration], load_settings(flags={"decoder": {"method": "icar"} | choice}).decoder
    ).header
    assert header.figures.auc > 0.82
    assert judge(header).grade == "good"


def test_a_negative_response_is_learnt_as_well(calibration):
    upright, inverted = (
        train([replace(calibration, data=s * calibration.data)], load_recipe("icar")) for s in (1, -1)
    )
    assert inverted.header.figures.auc == pytest.approx(upright.header.figures.auc, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_labels_find_no_response(calibration, seed):
    labels = np.random.default_rng(seed).permutation([flash.target for flash in calibration.flashes])
    verdict = judge(train([relabelled(calibration, labels)], load_settings().decoder).header)
    assert verdict.grade == "none"
    assert "electrodes" in verdict.advice


@pytest.mark.parametrize("coded", [True, False])
def test_no_training_epoch_shares_a_sample_with_a_held_out_one(calibration, coded):
    data = collect([calibration], load_recipe("ld").spec)
    folds = split(data if coded else replace(data, selections=np.full(len(data.labels), -1)))
    assert (np.sum([held_out for _, held_out in folds], axis=0) == 1).all()
    for training, held_out in folds:
        assert np.abs(data.onsets[training, None] - data.onsets[held_out]).min() > 0.79
        assert not (coded and set(data.selections[training]) & set(data.selections[held_out]))


def test_labels_never_reach_a_score(calibration, model):
    blind = relabelled(calibration, [None] * len(calibration.flashes))
    seen, unseen = (evaluate(recording, model, StoppingRule()) for recording in (calibration, blind))
    np.testing.assert_array_equal(seen.scores, unseen.scores)
    assert overall_auc([unseen]) is None


def test_a_model_works_at_another_rate_with_channels_in_another_order_and_case(calibration, model):
    data = resample_poly(calibration.data, 125, 64, axis=1, padtype="line")[::-1]
    info = replace(
        calibration.info, rate=500, channels=tuple(c.upper() for c in calibration.info.channels[::-1])
    )
    other = replace(
        calibration, info=info, data=data, times=calibration.times[0] + np.arange(data.shape[1]) / 500
    )
    scores = [evaluate(recording, model, StoppingRule()).scores for recording in (calibration, other)]
    assert np.corrcoef(scores)[0, 1] > 0.99


def test_a_source_without_the_models_channels_is_refused(calibration, model):
    info = replace(calibration.info, channels=("Fp1", *calibration.info.channels[1:]))
    with pytest.raises(UserError, match="Fz"):
        evaluate(replace(calibration, info=info), model, StoppingRule())


@pytest.mark.parametrize(("targets", "message"), [(0, "marked as a target"), (5, "Only 5 target")])
def test_too_few_targets_are_explained(calibration, targets, message):
    with pytest.raises(UserError, match=message):
        train([relabelled(calibration, np.arange(len(calibration.flashes)) < targets)], load_recipe("ld"))


@pytest.mark.parametrize("method", ["icar", "ld"])
def test_real_eeg_trained_on_cat_and_dog(shared, method):
    a, b = (
        [read_recording(p) for p in find_recordings([shared / "recordings/wadsworth" / half])]
        for half in "ab"
    )
    model = train(a, load_recipe(method))
    results = [evaluate(recording, model, StoppingRule(repetitions=15)) for recording in b]
    spelt = [decision.item for result in results for decision in result.decisions]
    assert overall_auc(results) >= 0.84
    assert sum(got == wanted for got, wanted in zip(spelt, "HATHATHAMPIE", strict=True)) >= 11


def test_a_recording_given_twice_would_leak_into_its_own_test(calibration):
    with pytest.raises(UserError, match="same EEG"):
        train([calibration, calibration], load_recipe("ld"))


@pytest.mark.parametrize(
    ("auc", "targets", "says"),
    [(0.58, 100, "ran out of time"), (0.55, 16, "too short to tell"), (0.51, 100, "No response")],
)
def test_a_calibration_without_a_clear_response_says_what_happened(model, auc, targets, says):
    figures = Figures(auc=auc, flashes=6 * targets, targets=targets, folds=5, response=False)
    verdict = judge(model.header.model_copy(update={"figures": figures}))
    assert verdict.grade == "none" and says in verdict.summary
