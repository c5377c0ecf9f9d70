"""Each stage, on constructed data whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

from acquisition.errors import UserError
from bci_app.decoding.dataset import Dataset
from bci_app.decoding.metrics import auc
from bci_app.decoding.stages.chain import run_stages
from bci_app.decoding.stages.classifiers import gaussian_svm, shrinkage_lda, svm_ensemble
from bci_app.decoding.stages.features import delays, eye_regression, most_different, notch, time_features
from bci_app.decoding.stages.selection import RANKINGS, best_channels, select
from bci_app.decoding.stages.separation import SEPARATIONS, ica, mnf, pca, xdawn
from bci_app.decoding.training.recipe import Recipe, fit

SPEC = Recipe(epoch_ms=(0, 800)).spec
WAVE = np.exp(-0.5 * ((SPEC.times - 0.35) / 0.06) ** 2)
LABELS = np.arange(600) % 4 == 0
RESPONSE = LABELS[:, None] * WAVE
EVERY_BIN = np.ones(SPEC.bins, bool)
MIXING = np.array([[1, 0.6, 0.3], [0.5, 1, -0.4], [-0.2, 0.7, 1]])


def noise(channels, seed=0):
    return np.random.default_rng(seed).normal(size=(len(LABELS), channels, SPEC.bins))


def dataset(epochs, names=None):
    names = names or tuple(f"E{number}" for number in range(epochs.shape[1]))
    return Dataset(
        SPEC, names, epochs, LABELS, np.arange(len(LABELS), dtype=float), np.arange(len(LABELS)) // 60
    )


def likeness(first, second):
    return abs(np.corrcoef(first.ravel(), second.ravel())[0, 1])


def test_pca_gives_the_loudest_direction_first():
    direction = np.array([2, -1, 2]) / 3
    first = pca(dataset(noise(3) + 5 * direction[:, None] * noise(1, seed=1)), 1)[0]
    assert abs(first @ direction) > 0.999 * np.linalg.norm(first)


def test_ica_unmixes_spiky_sources():
    sources = noise(3) ** 3
    found = ica(dataset(MIXING @ sources), 3) @ MIXING @ sources
    for source in range(3):
        assert max(likeness(found[:, each], sources[:, source]) for each in range(3)) > 0.98


def test_mnf_gives_the_smooth_source_first_though_it_is_faint():
    sources = 3 * noise(3)
    sources[:, 1] = noise(1, seed=1)[:, 0, :1] * np.sin(2 * np.pi * 2 * SPEC.times)
    assert likeness(mnf(dataset(MIXING @ sources), 1) @ MIXING @ sources, sources[:, 1]) > 0.99


def test_xdawn_gives_the_source_that_responds_first():
    sources = noise(3) * [[3], [3], [1]]
    sources[:, 2] += 2 * RESPONSE
    assert likeness(xdawn(dataset(MIXING @ sources), 1) @ MIXING @ sources, sources[:, 2]) > 0.98


@pytest.mark.parametrize("name", SEPARATIONS)
def test_separation_drops_the_direction_that_an_average_reference_empties(name):
    epochs = noise(4)
    epochs -= epochs.mean(axis=1, keepdims=True)
    found = SEPARATIONS[name](dataset(epochs), 8) @ epochs
    np.testing.assert_allclose(found.std(axis=(0, 2)), np.ones(3), atol=0.15)


def test_delays_look_back_and_never_ahead():
    found = delays(2, 4).apply(np.array([[[1.0, 2, 3, 4]]]))
    np.testing.assert_array_equal(found, [[[1, 2, 3, 4], [1, 1, 2, 3], [1, 1, 1, 2]]])


def test_delays_cancel_noise_that_reaches_another_channel_earlier():
    def made(seed):
        loud = 10 * noise(1, seed)[:, 0]
        return dataset(np.stack([loud, np.roll(loud, 1, axis=1) + 3 * RESPONSE], axis=1) + noise(2, seed + 1))

    def area(count):
        stages, _ = fit(
            Recipe(epoch_ms=(0, 800), spatial="xdawn", components=1, delays=count, classifier="lda"), made(0)
        )
        return auc(run_stages(stages, made(2).epochs), LABELS)

    assert area(0) < 0.75 < 0.9 < area(1)


@pytest.mark.parametrize("ranking", RANKINGS)
def test_selection_keeps_the_channels_that_respond_and_few_others(ranking):
    epochs = noise(12)
    epochs[:, [3, 7]] += 0.8 * RESPONSE[:, None]
    kept = select(dataset(epochs), lambda data: np.eye(12), ranking, EVERY_BIN).argmax(axis=1)
    assert set(kept[:2]) == {3, 7}
    assert len(kept) <= 4


def test_the_best_channels_include_one_that_only_cancels_noise_and_no_dead_one():
    epochs = noise(6)
    epochs[:, [1, 4]] += 3 * noise(1, seed=1)
    epochs[:, 1] += 2 * RESPONSE
    epochs[:, 0] = epochs[::7, 2] = np.nan
    assert best_channels(dataset(epochs), 2) == [1, 4]
    assert best_channels(dataset(epochs), 6)[-1] == 0


def test_the_derivative_is_the_central_difference_within_the_window():
    squares, within = np.arange(6.0)[None, None] ** 2, np.arange(6) >= 2
    slopes = time_features(squares, "derivative", within).apply(squares)
    np.testing.assert_array_equal(slopes.ravel(), [4, 6, 8, 9])
    amplitudes, scaled = time_features(squares, "both", within).apply(squares).reshape(2, 4)
    np.testing.assert_array_equal(amplitudes, [4, 9, 16, 25])
    np.testing.assert_allclose(scaled, slopes.ravel() * amplitudes.std() / slopes.std())


def test_samples_are_chosen_by_medians_which_an_outlier_does_not_move():
    epochs = noise(2)
    epochs[LABELS, 0, 5:7] += 1
    epochs[LABELS, 1, 20:22] -= 1
    epochs[0, :, 12] = 1e4
    kept = most_different(epochs, LABELS, 2).apply(epochs)
    np.testing.assert_array_equal(kept, np.stack([epochs[:, 0, 5:7], epochs[:, 1, 20:22]], axis=1))


def test_the_notch_takes_off_a_steady_response_of_any_phase_and_spares_the_wave():
    steady = 5 * np.sin(2 * np.pi * 10 * SPEC.times + np.arange(6)[:, None, None])
    assert np.abs(notch(SPEC.times, 10).apply(WAVE + steady) - WAVE).max() < 0.01


def test_eye_regression_takes_off_blinks_and_spares_the_response():
    brain, eyes = noise(3), 30 * noise(1, seed=1)
    brain[:, 2] += 3 * RESPONSE
    data = dataset(brain + np.array([[1], [0.4], [0.2]]) * eyes, ("EEG FP1-REF", "Fz", "Pz"))
    cleaned = eye_regression(data).apply(data.epochs)[:, 2]
    # The brain signal in the eye channels leaves a likeness of 0.03.
    assert likeness(cleaned, eyes) < 0.05
    assert likeness(cleaned, brain[:, 2]) > 0.9


@pytest.mark.parametrize(
    ("names", "message"), [(("Fz", "Pz"), "none among Fz, Pz"), (("Fp1",), "Every channel")]
)
def test_eye_regression_needs_channels_above_the_eyes_and_elsewhere(names, message):
    with pytest.raises(UserError, match=message):
        fit(Recipe(epoch_ms=(0, 800), regress_eyes=True), dataset(noise(len(names)), names))


@pytest.mark.parametrize("classifier", [shrinkage_lda, svm_ensemble])
def test_a_linear_classifier_subtracts_shared_noise(classifier):
    features = noise(3)[:, :, 0] + np.array([3, 3, 0]) * noise(1, seed=1)[:, 0, :1]
    features[LABELS, 0] += 3
    weights, _ = classifier(features, LABELS)
    assert weights @ [10, -9, 0] > 0.97 * np.linalg.norm(weights) * np.hypot(10, 9)


def test_the_gaussian_svm_finds_a_class_that_no_plane_divides():
    training, test = (noise(4, seed)[:, :, 0] * np.where(LABELS, 3, 1)[:, None] for seed in (0, 1))
    assert auc(gaussian_svm(training, LABELS).apply(test), LABELS) > 0.93
    assert auc(test @ shrinkage_lda(training, LABELS)[0], LABELS) < 0.6


@pytest.mark.parametrize("classifier", ["matched", "lda"])
def test_nothing_outside_the_window_is_learnt(classifier):
    training, test = (dataset(noise(2, seed) + RESPONSE[:, None]) for seed in (0, 1))
    areas = [
        auc(
            run_stages(
                fit(Recipe(epoch_ms=(0, 800), window_ms=window, classifier=classifier), training)[0],
                test.epochs,
            ),
            LABELS,
        )
        for window in ((250, 450), (600, 800))
    ]
    assert areas[0] > 0.9 > 0.6 > areas[1]


@pytest.mark.parametrize("ranking", RANKINGS)
@pytest.mark.parametrize("classifier", ["svm-ensemble", "gaussian-svm"])
def test_two_targets_on_one_channel_still_give_scores(ranking, classifier):
    data = replace(dataset(noise(1)), labels=np.isin(np.arange(600), [3, 9])).take(np.arange(40))
    stages, _ = fit(Recipe(epoch_ms=(0, 800), spatial="ica", selection=ranking, classifier=classifier), data)
    assert np.isfinite(run_stages(stages, data.epochs)).all()
