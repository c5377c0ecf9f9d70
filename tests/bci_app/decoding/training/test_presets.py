from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from acquisition.errors import UserError
from bci_app.config.settings import load_recipe, load_settings
from bci_app.config.toml import preset_names
from bci_app.decoding.dataset import collect
from bci_app.decoding.folds import split
from bci_app.decoding.metrics import auc
from bci_app.decoding.model import model_from_bytes
from bci_app.decoding.online.evaluation import evaluate
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.stages.chain import run_stages
from bci_app.decoding.training.recipe import Recipe, fit
from bci_app.decoding.training.train import train

PRESETS = preset_names("decoders")
EVERY_STAGE = {
    "method": "xdawn",
    "delays": 1,
    "notch_hz": 8,
    "selection": "anova",
    "features": "both",
    "samples": 20,
}


def recipe(**keys):
    return load_settings(flags={"decoder": keys}).decoder


def only(recording, selections):
    events = (event for event in recording.events if getattr(event, "selection", None) in (None, *selections))
    return replace(recording, events=tuple(events))


@pytest.fixture(scope="module")
def halves(calibration):
    numbers = sorted(calibration.cues)
    return only(calibration, numbers[:5]), only(calibration, numbers[5:])


@pytest.fixture(scope="module")
def trained(halves):
    return cache(lambda chosen: train(halves[:1], chosen))


@pytest.mark.parametrize("keys", [*({"method": name} for name in PRESETS), EVERY_STAGE], ids=str)
def test_a_saved_model_spells_new_letters_with_calibrated_scores(halves, trained, keys):
    test, model = halves[1], trained(recipe(**keys))
    result = evaluate(test, model_from_bytes(model.to_bytes(), "it"), StoppingRule(repetitions=8))
    assert [decision.item for decision in result.decisions] == list(test.cues.values())
    data = collect([test], model.header.epoch)
    # From the second selection on, the decoder has followed the day's scale and delay.
    fixed, first = model.score(data.epochs), data.selections == data.selections[0]
    np.testing.assert_allclose(result.scores[first], fixed[first], atol=1e-8)
    assert np.corrcoef(result.scores, fixed)[0, 1] > 0.9
    # A log-likelihood ratio's variance equals the gap between its classes, and zero lies halfway.
    target, other = result.scores[data.labels], result.scores[~data.labels]
    gap = target.mean() - other.mean()
    assert 0.6 < gap / other.var() < 1.6
    assert abs(target.mean() + other.mean()) < 0.5 * gap


@pytest.mark.parametrize("name", PRESETS)
def test_shuffled_labels_fall_to_chance(calibration, name):
    data = collect([calibration], load_recipe(name).spec)
    (training, test), areas = split(data, 2)[0], []
    for seed in range(3):
        data = replace(data, labels=np.random.default_rng(seed).permutation(data.labels))
        stages, _ = fit(load_recipe(name), data.take(training))
        areas.append(auc(run_stages(stages, data.epochs[test]), data.labels[test]))
    # The mean's standard error is about 0.02.
    assert np.mean(areas) == pytest.approx(0.5, abs=0.07)


def test_the_gaussian_svm_leaks_into_its_neighbours_as_a_linear_one_does(trained):
    curved, flat = (
        trained(recipe(method="pca", classifier=each)).header.response.overlap
        for each in ("gaussian-svm", "svm")
    )
    assert (curved[0], curved[-1]) == (1, 0)
    np.testing.assert_allclose(curved, flat, atol=0.15)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"delays": 2}, "delays need a spatial stage"),
        ({"method": "icar", "selection": "anova"}, "one component"),
        ({"features": "derivative"}, "another classifier"),
        ({"samples": 10}, "another classifier"),
        ({"method": "pca", "notch_hz": 10}, "bins_per_second above 20"),
        ({"method": "pca", "window_ms": [900, 1200]}, "two bins"),
        ({"window_ms": [500, 200]}, "start < stop"),
    ],
)
def test_a_senseless_combination_is_refused(keys, message):
    with pytest.raises(UserError, match=message):
        recipe(**keys)


def test_a_conflict_with_a_default_is_refused_too(calibration):
    with pytest.raises(UserError, match="delays need"):
        train([calibration], Recipe(delays=2))
