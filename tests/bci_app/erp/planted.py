"""EEG with a known response in it."""

from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from acquisition.events import Flash
from acquisition.recording import Recording
from acquisition.signal import StreamInfo
from bci_app.decoding.dataset import collect
from bci_app.erp.epochs import SPEC, Trials

CHANNELS = ("Fz", "Cz", "Pz", "Oz")
GAINS = np.array([0.2, 0.6, 1.0, 0.3])
RATE = 125


def bump(times, latency, width):
    return np.exp(-0.5 * ((times - latency) / width) ** 2)


def recording(amplitude=8.0, latency=0.38, width=0.05, *, noise=4.0, count=200, channels=CHANNELS, seed=0):
    """`latency` may have a value for each target. Every stimulus also evokes a wave of its own at 100 ms."""
    random = np.random.default_rng(seed)
    times = np.arange((count + 6) * RATE) / RATE
    data = noise * lfilter([0.44], [1, -0.9], random.standard_normal((len(channels), len(times))))
    onsets, labels = (
        4 + np.arange(count) + random.uniform(0, 0.1, count),
        random.permutation(count) < count // 4,
    )
    waves = [(onset + 0.1, 0.02, -3.0) for onset in onsets]
    waves += [(peak, width, amplitude) for peak in onsets[labels] + latency]
    for peak, spread, size in waves:
        near = slice(round((peak - 0.5) * RATE), round((peak + 0.5) * RATE))
        data[:, near] += size * np.outer(GAINS, bump(times[near], peak, spread))
    flashes = tuple(Flash(float(t), target=bool(y)) for t, y in zip(onsets, labels, strict=True))
    return Recording(Path("planted.csv"), StreamInfo("planted", channels, RATE), data, times, flashes)


def dataset(*args, **options):
    return collect([recording(*args, **options)], SPEC)


def trials(*args, **options):
    data = dataset(*args, **options)
    return Trials.of(data.epochs, data.labels)
