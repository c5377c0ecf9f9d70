"""PCA projection and the Kalman step (Alfahad 2018, chapter 5).

They act once, on the combined trials. For a projection that equals filtering each trial first. For the Kalman
step it is the fusion of all trials with the prior, which would otherwise be counted once for every trial.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bci_app.erp.combiners import Average
from bci_app.erp.epochs import TIMES
from bci_app.erp.model import Model, whiteners

Filter = Literal["none", "pca", "pca-all", "kalman", "kalman-all"]

KEPT = 0.999  # of the model's power, by a PCA basis
SIZE_SPREAD = 0.3  # of a wave's amplitude, on all channels at once
MISFITS = np.geomspace(0.08, 1.3, 9)  # how far the truth may be from the model, against its largest wave


def _smooth_waves() -> np.ndarray:
    """(bins, components) of any smooth wave. Overlapping responses leave a little before the stimulus too."""
    lags = TIMES - TIMES[:, None]
    reach = np.interp(TIMES, [0, 0.1], [0.25, 1])
    kernel = (np.exp(-0.5 * (lags / 0.035) ** 2) + np.exp(-0.5 * (lags / 0.12) ** 2)) / 2
    sizes, components = np.linalg.eigh(reach[:, None] * kernel * reach)
    return components[:, -22:] * np.sqrt(sizes[-22:])


_SMOOTH = _smooth_waves()


@dataclass(frozen=True, eq=False)
class Filtered:
    """`wave` is (channels, bins); `doubt` is the mean square of its error, (channels, bins, bins)."""

    wave: np.ndarray
    doubt: np.ndarray


def apply_filter(average: Average, model: Model, kind: Filter) -> Filtered:
    if kind == "none":
        return Filtered(average.wave, average.noise)
    posterior = _kalman(average, model)
    if kind == "kalman":
        return posterior
    wave = {"pca": _project, "pca-all": _project_all, "kalman-all": _kalman_all}[kind](average, model)
    # These can't leave the model, so their error includes how far they are from an estimate that can.
    miss = wave - posterior.wave
    return Filtered(wave, posterior.doubt + miss[:, :, None] * miss[:, None])


def _kalman(average: Average, model: Model) -> Filtered:
    """The posterior on each channel, given the model's variations and any smooth misfit.

    The misfit's size is averaged over by its likelihood, so a response unlike the model overrules it.
    The amplitudes were fitted to this same average, so the prior leaves them all but free.
    """
    sizes = np.hypot(model.amplitudes, model.errors)
    spread = _scaled(sizes, 4 * model.shapes, model.variations)
    noise = average.noise
    inverse = np.linalg.inv(noise + spread.swapaxes(1, 2) @ spread)
    powers, turn = np.linalg.eigh(_SMOOTH.T @ inverse @ _SMOOTH)
    directions = inverse @ _SMOOTH @ turn
    seen = average.wave[:, None] @ directions

    misfits = (sizes.max(axis=1)[:, None, None] * MISFITS[:, None]) ** 2
    gains = misfits / (1 + misfits * powers[:, None])
    evidence = (gains * seen**2 - np.log1p(misfits * powers[:, None])).sum(axis=2, keepdims=True) / 2
    shares = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    shares /= shares.sum(axis=1, keepdims=True)

    paths = (noise @ directions).swapaxes(1, 2)
    gain = noise @ inverse
    waves = average.wave[:, None] - average.wave[:, None] @ gain.swapaxes(1, 2) + (gains * seen) @ paths
    wave = (shares * waves).sum(axis=1)
    scatter = waves - wave[:, None]
    doubt = noise - gain @ noise + paths.swapaxes(1, 2) @ ((shares * gains).sum(axis=1)[..., None] * paths)
    return Filtered(wave, doubt + scatter.swapaxes(1, 2) @ (shares * scatter))


def _project(average: Average, model: Model) -> np.ndarray:
    spreads = _scaled(np.hypot(model.amplitudes, model.errors), model.shapes, model.variations)
    return np.array([_onto(spread, wave) for spread, wave in zip(spreads, average.wave, strict=True)])


def _project_all(average: Average, model: Model) -> np.ndarray:
    spread = _scaled(model.amplitudes, model.shapes, model.variations).swapaxes(0, 1)
    return _onto(spread.reshape(len(spread), -1), average.wave.ravel()).reshape(average.wave.shape)


def _kalman_all(average: Average, model: Model) -> np.ndarray:
    """One state for all channels: each wave keeps its scalp pattern, so clean channels mend noisy ones."""
    across, along = whiteners(average)
    spread = _scaled(model.amplitudes, SIZE_SPREAD * model.shapes, model.variations).swapaxes(0, 1)
    expected = model.amplitudes @ model.shapes
    white = (across @ spread @ along.T).reshape(len(spread), -1)
    surprise = (across @ (average.wave - expected) @ along.T).ravel()
    state = np.linalg.solve(white @ white.T + np.eye(len(white)), white @ surprise)
    return expected + np.tensordot(state, spread, 1)


def _scaled(amplitudes: np.ndarray, shapes: np.ndarray, variations: np.ndarray) -> np.ndarray:
    """Each wave's shape and variations at each channel's amplitude: (channels, directions, bins)."""
    directions = np.concatenate([shapes[:, None], variations], axis=1)
    return (amplitudes[:, :, None, None] * directions).reshape(len(amplitudes), -1, len(TIMES))


def _onto(spread: np.ndarray, wave: np.ndarray) -> np.ndarray:
    _, sizes, components = np.linalg.svd(spread, full_matrices=False)
    basis = components[: np.searchsorted(np.cumsum(sizes**2), KEPT * (sizes**2).sum()) + 1]
    return basis.T @ (basis @ wave)
