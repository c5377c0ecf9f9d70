"""The response itself: its averages, its scalp pattern, and its single trials (Lee 2014, chapters 4 to 6)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.stats import mannwhitneyu, norm

from acquisition.recording import Recording
from bci_app.decoding.dataset import Dataset, collect
from bci_app.decoding.epochs import EpochSpec
from bci_app.decoding.folds import split
from bci_app.decoding.model import Header
from bci_app.decoding.stages.component import Extractor, Window, continuous, extract
from bci_app.decoding.stages.guard import fit_guard
from bci_app.decoding.stages.spatial import Reference, scalp_pattern
from bci_app.decoding.stages.window import a2km
from bci_app.decoding.training.train import RESPONSE_Z

# A decoder's band is chosen for its scores, and may leave little of the P300's shape. This one keeps it.
VIEW = EpochSpec((0.5, 10.0), -0.1, 0.8, 54)
SEARCH = (0.2, 0.6)  # seconds; a wave elsewhere is no P300
REACH = 0.1  # seconds either side of the window in which a trial's peak is sought
LATENCY_STEP = 0.002  # seconds


@dataclass(frozen=True, eq=False)
class Averages:
    """`target` and `other` are (channels, bins). `pattern` is the component's mean in the window. All in µV.

    `r_squared` (channels, bins) is the share of the variance that the label explains, with the difference's sign.
    """

    channels: tuple[str, ...]
    target: np.ndarray
    other: np.ndarray
    pattern: np.ndarray
    r_squared: np.ndarray


@dataclass(frozen=True, eq=False)
class ComponentTrials:
    """The held-out component, (flashes, bins), in standard deviations of the non-target trials."""

    extractor: str
    target: np.ndarray
    other: np.ndarray

    def ratio(self, window: Window) -> float:
        """The power of single targets in the window over that of single non-targets, in dB."""
        target = (self.target[:, _within(window)] ** 2).mean()
        other = (self.other[:, _within(window)] ** 2).mean()
        return float(10 * np.log10(target / other))

    @property
    def ratio_of_averages(self) -> float:
        """Lee's TNTR: the variance of the average target over that of the average non-target, in dB."""
        return float(10 * np.log10(self.target.mean(axis=0).var() / self.other.mean(axis=0).var()))


@dataclass(frozen=True, eq=False)
class FoundWave:
    """A wave that showed in held-out trials, with a latency for each target. In seconds."""

    negative: bool
    window: Window
    latencies: np.ndarray

    @property
    def quartiles(self) -> list[float]:
        return np.quantile(self.latencies, [0.25, 0.5, 0.75]).tolist()


def describe(
    recordings: Sequence[Recording], header: Header
) -> tuple[Averages, ComponentTrials, FoundWave | None]:
    """The averages, the component in each trial, and its wave if that holds up in held-out trials."""
    data = _view(recordings, header.channels)
    sign = None
    if header.figures.response:
        # With some reference sites the response is negative.
        sign = next((sign for sign in (1, -1) if _holds_up(data, sign)), None)
    window = _window(data, sign or 1)
    extractor: Extractor = "icar" if header.recipe["spatial"] == "icar" else "ld"
    reference = header.recipe["reference"]
    labels = data.labels
    signal = np.zeros((len(labels), VIEW.bins))
    for fitting, testing in split(data):
        signal[testing] = _component(data.take(fitting), data.epochs[testing], window, extractor, reference)
    weights = extract(data, window, extractor, reference).filters[0]
    size = (weights @ data.difference())[_within(window)].mean()
    pattern = size * scalp_pattern(continuous(data)[0], weights)
    target, other = (data.epochs[own].mean(axis=0) for own in (labels, ~labels))
    return (
        Averages(data.channels, target, other, pattern, signed_r_squared(data)),
        ComponentTrials("ICA-R" if extractor == "icar" else "ENE-LD", signal[labels], signal[~labels]),
        FoundWave(sign < 0, window, peak_times(signal[labels], window)) if sign else None,
    )


def signed_r_squared(data: Dataset) -> np.ndarray:
    """(channels, bins), from the point-biserial correlation of each bin with the label."""
    share = data.labels.mean()
    r = data.difference() * np.sqrt(share * (1 - share)) / (data.epochs.std(axis=0) + 1e-12)
    return r * np.abs(r)


def peak_times(trials: np.ndarray, window: Window) -> np.ndarray:
    """When each of (trials, bins) is highest, in or near the window."""
    fine = np.arange(window[0] - REACH, window[1] + REACH, LATENCY_STEP)
    return fine[CubicSpline(VIEW.times, trials, axis=1)(fine).argmax(axis=1)]


def _view(recordings: Sequence[Recording], channels: tuple[str, ...]) -> Dataset:
    data = collect([each.with_sign(inverted=False) for each in recordings], VIEW)
    epochs = data.epochs[:, [data.channels.index(name) for name in channels]]
    # The guard, which mends channels and damps artefacts, knows no labels.
    return replace(data, channels=channels, epochs=fit_guard(epochs).apply(epochs))


def _holds_up(data: Dataset, sign: int) -> bool:
    """Whether the wave tells held-out targets from the rest, when even its window comes from the other folds."""
    sizes = np.zeros(len(data.labels))
    for fitting, testing in split(data):
        part = data.take(fitting)
        window = _window(part, sign)
        sizes[testing] = _component(part, data.epochs[testing], window, "ld")[:, _within(window)].mean(axis=1)
    test = mannwhitneyu(sizes[data.labels], sizes[~data.labels], alternative="greater")
    return bool(test.pvalue < norm.sf(RESPONSE_Z))


def _component(
    fitting: Dataset,
    epochs: np.ndarray,
    window: Window,
    extractor: Extractor,
    reference: Reference = "ene-ld",
) -> np.ndarray:
    spatial = extract(fitting, window, extractor, reference)
    quiet = spatial.apply(fitting.epochs)[~fitting.labels]
    return (spatial.apply(epochs)[:, 0] - quiet.mean()) / (quiet.std() or 1.0)


def _window(data: Dataset, sign: int) -> Window:
    return a2km(sign * data.difference()[:, _within(SEARCH)], VIEW.times[_within(SEARCH)])


def _within(window: Window) -> np.ndarray:
    return (VIEW.times > window[0]) & (VIEW.times < window[1])
