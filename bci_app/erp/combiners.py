"""Combines trials into the targets' average less the non-targets' (Alfahad 2018, chapter 6)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bci_app.erp.epochs import SPEC, TIMES, Trials, gaussians, restore

Combiner = Literal["mean", "weighted", "iterated", "bayes"]

FEWEST = 6  # trials of each kind
PASSES = {"mean": 0, "weighted": 1, "iterated": 3, "bayes": 3}
# A trial's noise power is itself a noisy figure. Trusting low ones would add noise to clean EEG.
FLOOR = 1.5  # times the median power
TINY = 1e-6  # µV²
OWN_AFTER = 200  # trials, at which a measured covariance counts as much as the one that it is shrunk to

_NEARBY = gaussians(TIMES, np.full(SPEC.bins, 0.1))
_NEARBY = (_NEARBY / _NEARBY.sum(axis=0)).astype(np.float32)
_USUAL = restore(restore(np.exp(-np.abs(TIMES - TIMES[:, None]) / 0.15)).T)
_USUAL = _USUAL / _USUAL.diagonal().mean() + 0.01 * np.eye(SPEC.bins)


@dataclass(frozen=True, eq=False)
class Average:
    """`wave` is (channels, bins) in µV, on the channels `rows` that had enough trials.

    `noise` is the covariance of its error on each channel, (channels, bins, bins). For work across channels
    that is taken as the product of `spatial`, in µV², and `temporal`, whose mean variance is 1.
    """

    rows: np.ndarray
    wave: np.ndarray
    noise: np.ndarray
    spatial: np.ndarray
    temporal: np.ndarray


def combine(trials: Trials, combiner: Combiner) -> Average | None:
    """None until some channel has enough trials of both kinds."""
    kinds = np.array([trials.labels, ~trials.labels], np.float32)
    counts = trials.alive @ kinds.T
    rows = np.flatnonzero(counts.min(axis=1) >= FEWEST)
    if not len(rows):
        return None
    data = trials.data if len(rows) == len(counts) else trials.data[rows]
    alive, counts = trials.alive[rows], counts[rows]

    weights, means = _weigh(data, alive, kinds, PASSES[combiner])
    residuals = kinds.T @ means
    np.subtract(data, residuals, out=residuals)
    if combiner == "bayes":
        # Fusing normal estimates adds their precisions. Here each moment of a trial has its own, so a blink
        # costs only the stretch that it covers.
        power = residuals**2 @ _NEARBY
        usual = np.array([np.median(each[live], axis=0) for each, live in zip(power, alive, strict=True)])
        weights = alive[..., None] / np.maximum(power, 2 * FLOOR * usual[:, None] + TINY)
        means = kinds @ (weights * data) / (kinds @ weights)
        residuals = data - kinds.T @ means

    # The error comes from the scatter of the weighted trials, so it holds even where the weights are wrong.
    scale = counts[..., None] / (kinds @ weights) / np.sqrt(2 * (counts[..., None] - 1))
    residuals *= weights * (kinds.T @ (scale * np.sqrt((1 / counts).sum(axis=1))[:, None, None]))
    return Average(rows, (means[:, 0] - means[:, 1]).astype(float), *_covariances(residuals, counts))


def _weigh(
    data: np.ndarray, alive: np.ndarray, kinds: np.ndarray, passes: int
) -> tuple[np.ndarray, np.ndarray]:
    """Inverse noise powers (channels, trials, 1), and the two means (channels, 2, bins).

    A trial's noise is what the last pass's mean leaves of it.
    """

    def means_by(weights: np.ndarray) -> np.ndarray:
        shares = weights[:, None] * kinds
        return shares @ data / shares.sum(axis=2, keepdims=True)

    weights = alive.astype(np.float32)
    means, energy = means_by(weights), np.einsum("ctb,ctb->ct", data, data)
    middle = np.arange(len(data)), alive.sum(axis=1) // 2
    for _ in range(passes):
        overlap = ((means**2).sum(axis=2, keepdims=True) - 2 * means @ data.swapaxes(1, 2)) * kinds
        power = np.where(alive, np.maximum(energy + overlap.sum(axis=1), TINY), np.inf)
        weights = 1 / np.maximum(power, FLOOR * np.sort(power, axis=1)[middle][:, None])
        means = means_by(weights)
    return weights[..., None], means


def _covariances(errors: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Few trials can't give a covariance of every pair of bins, so each channel borrows from the others."""
    own = (errors.swapaxes(1, 2) @ errors).astype(float)
    variance = np.einsum("cbb->c", own)[:, None, None] / SPEC.bins + TINY
    seen = 4 / (1 / counts).sum(axis=1)[:, None, None]
    temporal = ((seen * own / variance).sum(axis=0) + OWN_AFTER * _USUAL) / (seen.sum() + OWN_AFTER)
    temporal += 1e-4 * np.eye(SPEC.bins)
    noise = (seen * own + OWN_AFTER * variance * temporal) / (seen + OWN_AFTER)
    flat = errors.reshape(len(errors), -1)
    return noise, (flat @ flat.T).astype(float) / SPEC.bins + TINY * np.eye(len(flat)), temporal
