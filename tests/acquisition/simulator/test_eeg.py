from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt, welch

from acquisition.simulator.eeg import SimulatedEeg
from acquisition.simulator.participants import PARTICIPANTS
from acquisition.simulator.scalp import CHANNELS, pattern

RATE = 256
AVERAGE = PARTICIPANTS["average"]
ATTENTIVE = replace(AVERAGE, lapses=0)
FZ, CZ, P3, PZ, P4, PO7, OZ, PO8 = range(8)


def record(person, seconds, flashes=(), channels=8):
    eeg = SimulatedEeg(person, CHANNELS[:channels], RATE, seed=0)
    for flash in flashes:
        eeg.flash(*flash)
    return eeg.take(seconds * RATE).astype(float)


def evoked(person, seconds, flashes):
    """The responses alone: flashes leave the noise of a seed as it is."""
    return record(person, seconds, flashes) - record(person, seconds)


def trials(person, attended, count=300):
    """(channels, trials, samples) for a flash every second."""
    return evoked(person, count, [(second, attended) for second in range(count)]).reshape(8, count, RATE)


def band(data, low, high):
    return sosfilt(butter(2, (low, high), "bandpass", fs=RATE, output="sos"), data)


def test_every_flash_evokes_n100_and_p200_and_a_watched_one_adds_p300():
    ignored, watched = (trials(ATTENTIVE, attended).mean(axis=1) for attended in (False, True))
    assert ignored[PO8].argmin() / RATE == pytest.approx(AVERAGE.n100.latency, abs=0.01)
    assert ignored[CZ].argmax() / RATE == pytest.approx(AVERAGE.p200.latency, abs=0.01)
    assert np.abs(ignored[:, round(0.33 * RATE) :]).max() < 0.01
    assert watched[PO8].min() < 1.5 * ignored[PO8].min()
    channel, peak = np.unravel_index(watched.argmax(), watched.shape)
    assert channel == PZ
    assert peak / RATE == pytest.approx(AVERAGE.p300.latency, abs=0.01)


def test_the_p300_varies_in_latency_and_size():
    single = trials(ATTENTIVE, True)[PZ]
    assert single.argmax(axis=1).std() / RATE == pytest.approx(AVERAGE.p300.jitter, rel=0.2)
    assert single.max(axis=1).mean() == pytest.approx(AVERAGE.p300.attended, rel=0.1)
    assert 0.2 < single.max(axis=1).std() / AVERAGE.p300.attended < 0.4


def test_overlapping_responses_add_up():
    def gain(*labels):
        return evoked(ATTENTIVE, 3, zip((1.0, 1.1), labels, strict=True))

    first = gain(True, False) - gain(False, False)
    assert first.max() > 2
    np.testing.assert_allclose(gain(True, True) - gain(False, True), first, atol=1e-4)


def test_flashes_100_ms_apart_evoke_a_steady_response_at_10_hz():
    hz, power = welch(record(AVERAGE, 200, [(n / 10, False) for n in range(2000)])[PO8], RATE, nperseg=10240)
    at_ten = power[np.abs(hz - 10).argmin()]
    assert at_ten > 3 * np.median(power[np.abs(hz - 10) < 0.3])


def test_in_a_lapse_of_some_seconds_targets_evoke_nothing_extra():
    extra = trials(AVERAGE, True, 900) - trials(AVERAGE, False, 900)
    missed = ~extra.any(axis=(0, 2))
    lapses = np.count_nonzero(np.diff(missed.astype(int)) == 1)
    assert 0.02 < missed.mean() < 0.1
    assert 2 <= missed.sum() / lapses <= 5


def test_the_background_has_the_size_spread_and_spectrum_of_real_eeg():
    data = record(AVERAGE, 300)
    passed = band(data, 0.5, 16)
    assert ((passed.std(axis=1) > 5) & (passed.std(axis=1) < 11)).all()
    assert 0.6 < np.linalg.eigvalsh(np.cov(passed))[-1] / passed.var(axis=1).sum() < 0.85
    _, power = welch(data, RATE, nperseg=RATE)
    assert -1.6 < np.log10(power[CZ, 20] / power[CZ, 2]) < -0.9
    assert power[OZ, 10] > 3 * max(power[OZ, 7], power[FZ, 10])
    assert (power[:, 50] > 10 * power[:, 45]).all()


def test_alpha_waxes_and_wanes():
    alpha = record(AVERAGE, 200)[OZ] - record(replace(AVERAGE, alpha=0), 200)[OZ]
    quiet, loud = np.percentile(alpha.reshape(100, -1).std(axis=1), (10, 90))
    assert loud > 2 * quiet


def test_blinks_are_frontal_and_come_at_their_rate():
    blinks = record(AVERAGE, 600, channels=9) - record(replace(AVERAGE, blinks=0), 600, channels=9)
    fp1 = blinks[CHANNELS.index("Fp1")]
    assert np.count_nonzero(np.diff((fp1 > 25).astype(int)) == 1) / 10 == pytest.approx(12, rel=0.3)
    assert fp1.max() > 1.5 * blinks[FZ].max() > 10 * blinks[OZ].max()


def test_walking_is_the_average_person_plus_motion():
    walking = PARTICIPANTS["walking"]
    np.testing.assert_allclose(trials(walking, True, 20), trials(AVERAGE, True, 20), atol=1e-4)
    motion = record(walking, 100) - record(AVERAGE, 100)
    hz, power = welch(motion, RATE, nperseg=2048)
    assert hz[power.mean(axis=0).argmax()] == pytest.approx(walking.cadence, abs=0.15)
    assert motion.std() > 5


@pytest.mark.parametrize("channels", [8, 64])
def test_no_spatial_filter_makes_the_p300_clean(channels):
    good = PARTICIPANTS["good"]
    peak = good.p300.attended * pattern(CHANNELS[:channels], good.p300.sites, good.p300.spread)
    noise = np.cov(band(record(good, 200, channels=channels), 0.5, 16))
    best_peak_to_noise = np.sqrt(peak @ np.linalg.solve(noise, peak))
    assert best_peak_to_noise < 4
