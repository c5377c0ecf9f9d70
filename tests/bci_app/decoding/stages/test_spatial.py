import numpy as np
import pytest
from scipy.stats import kurtosis

from bci_app.decoding.dataset import Dataset
from bci_app.decoding.metrics import auc, expected_accuracy
from bci_app.decoding.stages.classifiers import bayesian_lda, linear_svm
from bci_app.decoding.stages.component import continuous, extract
from bci_app.decoding.stages.spatial import discriminant, ica_r, reference_signal, scalp_pattern
from bci_app.decoding.stages.window import a2km
from bci_app.decoding.training.recipe import Recipe


@pytest.fixture
def mixture():
    """A train of bumps among seven other sources, one of them far less Gaussian than the bumps."""
    random = np.random.default_rng(0)
    phase = np.arange(20_000) % 200
    source = np.repeat(random.uniform(0.2, 1, 100), 200) * np.exp(-(((phase - 90) / 25) ** 2))
    others = np.vstack([random.normal(size=(6, 20_000)), random.laplace(size=20_000) ** 3 / 25])
    mixing = np.eye(8) + 0.3 * random.normal(size=(8, 8))
    return mixing @ np.vstack([source / source.std(), others]), source, abs(phase - 90) < 20, mixing[:, 0]


def likeness(a, b):
    return np.corrcoef(a, b)[0, 1]


@pytest.mark.parametrize("kind", ["ene-ld", "binary", "pulse"])
def test_ica_r_recovers_the_source_and_its_pattern(mixture, kind):
    signal, source, inside, pattern = mixture
    weights = ica_r(signal, reference_signal(signal, inside, kind, 0), 0)
    assert likeness(weights @ signal, source) > 0.99
    assert likeness(scalp_pattern(signal, weights), pattern) > 0.99


def test_negentropy_corrects_a_misleading_reference(mixture):
    signal, source, inside, _ = mixture
    signal = np.vstack([signal, np.random.default_rng(1).normal(size=len(source))])
    reference = inside + 0.15 * signal[-1]
    fitted, regressed = (ica_r(signal, reference, 0, slack) @ signal for slack in (0.05, 1e-6))
    assert likeness(fitted, source) > likeness(regressed, source) + 0.01


def test_ica_r_beats_least_squares_by_default_and_stays_close_to_the_reference(mixture):
    signal, source, inside, _ = mixture
    signal = np.vstack([signal, np.random.default_rng(1).normal(size=len(source))])
    reference = inside + 0.15 * signal[-1]
    fitted = ica_r(signal, reference, shrinkage=0) @ signal
    regressed = np.linalg.lstsq(signal.T - signal.mean(axis=1), reference)[0] @ signal
    assert likeness(fitted, source) > likeness(regressed, source) + 0.02
    assert likeness(fitted, reference) > 0.99 * likeness(regressed, reference)


@pytest.mark.parametrize("kind", ["ene-ld", "binary", "pulse"])
def test_the_icar_method_finds_a_less_gaussian_component_than_least_squares(kind):
    """The response is sparse, and shows in a noisy source too, which least squares takes in."""
    random, spec = np.random.default_rng(0), Recipe(epoch_ms=(0, 800)).spec
    labels = np.arange(600) % 6 == 0
    sources = random.normal(size=(600, 4, spec.bins)) * [[0.1], [1], [1], [1]]
    sources[labels, :2] += [[1], [3]] * np.exp(-0.5 * ((spec.times - 0.35) / 0.06) ** 2) / 2
    epochs = (np.eye(4) + 0.3 * random.normal(size=(4, 4))) @ sources
    data = Dataset(spec, tuple("ABCD"), epochs, labels, np.arange(600.0), np.arange(600) // 60)
    signal, _ = continuous(data)
    inside = np.outer(labels, (spec.times > 0.25) & (spec.times <= 0.45)).ravel()
    regressed = ica_r(signal, reference_signal(signal, inside, kind), slack=1e-9) @ signal
    fitted = extract(data, (0.25, 0.45), "icar", kind).apply(epochs).ravel()
    assert kurtosis(fitted) > 1.01 * kurtosis(regressed)


def test_the_filters_survive_an_average_reference_and_flat_and_bridged_channels(mixture):
    signal, source, inside, _ = mixture
    signal = np.vstack([signal, signal[:1], np.zeros((1, signal.shape[1]))])
    signal = np.vstack([signal - signal.mean(axis=0), np.zeros((1, signal.shape[1]))])
    assert likeness(discriminant(signal, inside, 0)[0] @ signal, source) > 0.99
    assert likeness(ica_r(signal, reference_signal(signal, inside, "ene-ld"), 0) @ signal, source) > 0.99


def test_a2km_keeps_the_stretch_around_the_main_positive_wave():
    times = np.arange(80) / 100

    def wave(peak, width):
        return np.exp(-(((times - peak) / width) ** 2))

    start, stop = a2km(
        np.outer([1, 0.7], 5 * wave(0.4, 0.08) + 3.5 * wave(0.1, 0.02) - 9 * wave(0.65, 0.04)), times
    )
    assert 0.28 < start < 0.36 < 0.44 < stop < 0.52


@pytest.mark.parametrize("classifier", [bayesian_lda, linear_svm])
def test_the_classifiers_find_the_feature_that_differs(classifier):
    labels = np.arange(1200) % 6 == 0
    features = np.random.default_rng(0).normal(size=(1200, 10)) + 50
    features[labels, 3] += 2
    weights, _ = classifier(features, labels)
    assert weights[3] > 0.95 * np.linalg.norm(weights)


def test_auc_counts_ties_as_half():
    assert auc(np.array([1, 2, 2, 3.0]), np.array([False, False, True, True])) == 0.875


def test_the_expected_accuracy_matches_a_draw():
    scores = np.random.default_rng(0).normal(size=(20_000, 2, 6, 3))
    scores[:, :, 0] += 1
    drawn = (scores.sum(axis=3).argmax(axis=2) == 0).all(axis=1).mean()
    assert expected_accuracy(0.7602, 3) == pytest.approx(drawn, abs=0.01)
