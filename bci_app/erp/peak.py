"""Finds the response's peak among the channels, and how well it is known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acquisition.channels import electrode
from bci_app.erp.combiners import Average
from bci_app.erp.epochs import FINE, P300, SPEC, TO_FINE, Window
from bci_app.erp.filters import SMOOTH, Filtered

BEHIND_THE_EAR = {"tp9", "tp10", "m1", "m2", "a1", "a2"}
TROUGH = 0.4  # what a negative wave counts for, where a positive one is expected
CAUTION = 1.5  # standard errors taken off each peak, so that a noisy channel doesn't win by chance
LIKELY_SIZE = 3.0  # standard errors; sets how much the search smooths

_DRAWS = np.random.default_rng(0).standard_normal((SPEC.bins, 400))  # fixed, so that an estimate repeats


@dataclass(frozen=True)
class Place:
    """Where a peak roughly is: its row in the average, its time in seconds, and its sign."""

    row: int
    time: float
    sign: int


@dataclass(frozen=True)
class Peak:
    """A peak's `latency` in seconds and `amplitude` in µV. The errors are standard errors, as shares of those."""

    latency: float
    amplitude: float
    latency_error: float
    amplitude_error: float


def locate(average: Average, channels: Sequence[str], window: Window, row: int | None = None) -> Place:
    """The largest peak in the window, on channel `row` or on any, assuming only that the response is smooth.

    A P300 is positive, so a trough must be far larger to count. Behind the ear, against a reference on the
    forehead as with a Muse, it is turned over: there, and in any other window, both signs count alike.
    """
    smoother = smoother_for(average)
    waves = average.wave @ smoother.T
    smoothed_variance = (smoother @ average.temporal * smoother).sum(axis=1)
    errors = np.sqrt(np.outer(average.spatial.diagonal(), smoothed_variance))
    either_sign = np.array([window != P300 or electrode(name) in BEHIND_THE_EAR for name in channels])
    merit = np.abs(waves) - CAUTION * errors
    troughs = (waves < 0) & (merit > 0) & ~either_sign[:, None]
    merit[troughs] *= TROUGH
    merit = _peaks_first(merit, np.abs(waves), window)
    if row is None:
        row = int(merit.max(axis=1).argmax())
    at = merit[row].argmax()
    return Place(row, float(FINE[at]), -1 if waves[row, at] < 0 else 1)


def looks_upside_down(waves: np.ndarray, times: np.ndarray, channels: Sequence[str]) -> bool:
    """Whether, in the mean of (channels, times), a trough outweighs every peak at the time of the P300."""
    rows = [row for row, name in enumerate(channels) if electrode(name) not in BEHIND_THE_EAR]
    if 2 * len(rows) <= len(channels):
        return False  # As on a Muse, where either sign is to be expected.
    inside = waves[rows].mean(axis=0)[(P300[0] <= times) & (P300[1] >= times)]
    return bool(-inside.min() > inside.max())


def measure(filtered: Filtered, sign: int, window: Window) -> Peak:
    """The highest peak in `window` (seconds), or with a `sign` of -1 the deepest trough.

    The latency's error is the scatter of the peaks of waves drawn from the posterior.
    """
    sizes, directions = np.linalg.eigh(filtered.doubt)
    draws = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T @ _DRAWS
    waves = sign * np.vstack([filtered.wave, filtered.wave + draws.T]) @ TO_FINE.T
    at, *others = _peaks_first(waves, waves, window).argmax(axis=1)
    # Two thirds of a normal's draws lie within one standard error; the grid's step adds its own.
    scatter = np.quantile(np.abs(FINE[others] - FINE[at]), 0.683)
    rounding = (FINE[1] - FINE[0]) / 12**0.5
    spread = np.hypot(scatter, rounding)
    error = fine_errors(filtered.doubt)[at] / max(abs(waves[0, at]), 1e-9)
    return Peak(float(FINE[at]), float(sign * waves[0, at]), float(spread / FINE[at]), float(error))


def fine_errors(doubt: np.ndarray) -> np.ndarray:
    """The standard error at each time of `FINE`. In µV, from (bins, bins) in µV²."""
    variances = (TO_FINE @ doubt * TO_FINE).sum(axis=1)
    return np.sqrt(np.maximum(variances, 0))


def smoother_for(average: Average) -> np.ndarray:
    """(times of `FINE`, bins)."""
    prior = LIKELY_SIZE**2 * SMOOTH
    return TO_FINE @ np.linalg.solve(prior + average.temporal, prior).T


def _peaks_first(merit: np.ndarray, waves: np.ndarray, window: Window) -> np.ndarray:
    """The flank of a wave outside the window is no peak, and counts only if there is nothing else."""
    tops = np.zeros(waves.shape, bool)
    tops[:, 1:-1] = (waves[:, 1:-1] >= waves[:, :-2]) & (waves[:, 1:-1] >= waves[:, 2:])
    inside = (window[0] <= FINE) & (window[1] >= FINE)
    flanks_last = np.where(tops, merit, merit - np.ptp(merit))
    return np.where(inside, flanks_last, -np.inf)
