"""Finds the response's peak among the channels, and how well it is known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acquisition.channels import electrode
from bci_app.erp.epochs import FINE, P300, SPEC, TO_FINE, Window
from bci_app.erp.filters import Filtered

BEHIND_THE_EAR = {"tp9", "tp10", "m1", "m2", "a1", "a2"}
CAUTION = 1.5  # standard errors taken off each peak, so that a noisy channel doesn't win by chance

_DRAWS = np.random.default_rng(0).standard_normal((SPEC.bins, 400))


@dataclass(frozen=True)
class Peak:
    """In seconds and µV. The errors are standard errors, as shares of the values."""

    row: int
    latency: float
    amplitude: float
    latency_error: float
    amplitude_error: float


def fine_errors(doubt: np.ndarray) -> np.ndarray:
    """The standard error at each time of `FINE`, from (..., bins, bins)."""
    return np.sqrt(np.maximum(np.einsum("...fb,fb->...f", TO_FINE @ doubt, TO_FINE), 0))


def find_peak(filtered: Filtered, channels: Sequence[str], window: Window, row: int | None = None) -> Peak:
    """The largest peak in the window, on channel `row` or on any.

    A P300 is positive, so a trough must be twice as large to count. Behind the ear, against a reference on
    the forehead as with a Muse, it is turned over: there, and in any other window, both signs count alike.
    """
    inside = np.flatnonzero((window[0] <= FINE) & (window[1] >= FINE))
    waves = filtered.wave @ TO_FINE.T
    errors = np.sqrt(np.maximum(np.einsum("cbb->cb", filtered.doubt) @ TO_FINE[inside].T, 0))
    either = np.array([window != P300 or electrode(name) in BEHIND_THE_EAR for name in channels])
    here, signs = waves[:, inside], np.sign(waves[:, inside])
    merit = np.abs(here) * np.where((here > 0) | either[:, None], 1, 0.5)
    merit *= 1 - CAUTION * errors / np.maximum(np.abs(here), 1e-9)
    # The flank of a wave outside the window is no peak, and counts only if there is nothing else.
    before, after = waves[:, inside - 1], waves[:, np.minimum(inside + 1, len(FINE) - 1)]
    merit -= 2 * np.ptp(merit) * ((signs * (here - before) < 0) | (signs * (here - after) < 0))
    row = int(merit.max(axis=1).argmax()) if row is None else row
    at = inside[merit[row].argmax()]

    latency, amplitude = FINE[at], waves[row, at]
    sizes, directions = np.linalg.eigh(filtered.doubt[row])
    root = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
    draws = np.sign(amplitude) * (waves[row, :, None] + TO_FINE @ root @ _DRAWS)
    tops = np.zeros(draws.shape, bool)
    tops[1:-1] = (draws[1:-1] >= draws[:-2]) & (draws[1:-1] >= draws[2:])
    latencies = FINE[inside][np.where(tops, draws, draws - np.ptp(draws))[inside].argmax(axis=0)]
    # Two thirds of a normal's draws lie within one standard error; the grid's step adds its own.
    spread = np.hypot(np.quantile(np.abs(latencies - latency), 0.683), (FINE[1] - FINE[0]) / 12**0.5)
    error = fine_errors(filtered.doubt[row])[at] / max(abs(amplitude), 1e-9)
    return Peak(row, float(latency), float(amplitude), float(spread / latency), float(error))
