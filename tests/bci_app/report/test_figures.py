from dataclasses import replace

import numpy as np
import pytest

from acquisition.events import Flash
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import run_training
from bci_app.report.accuracy import CuedSelection, accuracy_curve, bits_per_selection
from bci_app.report.response import VIEW, describe, peak_times
from bci_app.report.scalp import places
from bci_app.report.timing import rhythm


@pytest.mark.parametrize(
    ("accuracy", "items", "bits"),
    [(1, 8, 3), (0.9, 2, 0.531), (0.95, 36, 4.627), (1 / 36, 36, 0), (0, 36, 0)],
)
def test_bits_follow_wolpaw(accuracy, items, bits):
    assert bits_per_selection(accuracy, items) == pytest.approx(bits, abs=1e-3)


def test_attempts_share_no_repetition_and_a_tie_is_no_win():
    selection = CuedSelection("A", ("A", "B"), 2, np.array([[2, 0], [0, 1], [1, 1], [0, 3], [9, 0]]))
    assert selection.attempts(1) == [True, False, False, False, True]
    assert selection.attempts(2) == [True, False]


@pytest.mark.parametrize("coded", [True, False])
def test_pauses_are_told_from_intervals(calibration, coded):
    flashes = [Flash(5 * n + 0.2 * k, selection=n if coded else None) for n in range(3) for k in range(10)]
    found = rhythm([replace(calibration, events=tuple(flashes))] * 2)
    assert (found.interval, found.pause, found.flashes) == pytest.approx((0.2, 3, 60))


def test_accuracy_comes_from_the_held_out_scores_of_every_recording(calibration):
    recordings = [calibration, replace(calibration, data=calibration.data + 1, times=calibration.times)]
    training, timing = run_training(recordings, Recipe(bins_per_second=10)), rhythm(recordings)
    truth = training.data.labels.astype(float)
    right, wrong = (
        accuracy_curve(recordings, replace(training, held_out=s), timing) for s in (truth, -truth)
    )
    assert "".join(each.best for each in right.selections) == "BROWN_FOX" * 2
    assert {point.accuracy for point in right.points} == {1} and {point.bits for point in wrong.points} == {0}
    assert timing.pause > 1
    assert right.points[0].bits == pytest.approx(60 * np.log2(36) / (12 * timing.interval + timing.pause))


def test_peaks_are_timed_between_the_bins():
    peaks = np.array([0.283, 0.35, 0.441])
    trials = np.exp(-(((VIEW.times - peaks[:, None]) / 0.06) ** 2))
    assert peak_times(trials, (0.3, 0.4)) == pytest.approx(peaks, abs=0.003)


def test_a_filter_cannot_conjure_a_wave_out_of_noise(calibration, model):
    names = tuple(f"E{number}" for number in range(32))
    noise = np.random.default_rng(1).normal(0, 10, (32, len(calibration.times)))
    recording = replace(calibration, data=noise, info=replace(calibration.info, channels=names))
    _, trials, wave = describe([recording], model.header.model_copy(update={"channels": names}))
    assert wave is None
    assert trials.ratio((0.2, 0.6)) == pytest.approx(0, abs=0.5)


def test_a_map_needs_most_channels_placed():
    assert list(places(["Fz", "Cz", "ECG", "Pz", "Oz"])) == [0, 1, 3, 4]
    assert not places(["Cz", "Pz"]) and not places([f"EEG{number}" for number in range(8)])
