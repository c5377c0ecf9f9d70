"""Why a model may be finding no response: failed electrodes, or a response at another time than it expects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_app.decoding.model import Model
from bci_app.decoding.stages.chain import run_stages

FURTHEST = 0.25  # seconds early or late
NOTABLE_LAG = 0.045  # seconds
CLEARER = 1.5  # standard errors by which another lag must beat the usual one
LOUD = 3.0  # times the median channel, each relative to its usual amplitude
FEWEST = 8  # flashes with an item, and without
SAMPLE = 16  # epochs that suffice to judge the electrodes


@dataclass(frozen=True)
class Finding:
    """`strength` is the clearest response in standard errors, at the best item and lag, so noise alone gives 2
    or 3. It comes `lag` seconds late, which is 0 unless the difference is clear. `failed` names electrodes."""

    strength: float = 0.0
    lag: float = 0.0
    failed: tuple[str, ...] = ()


def diagnose(model: Model, epochs: Sequence[np.ndarray], lit: Sequence[Sequence[str]]) -> Finding:
    """`epochs` are each (channels, bins) in µV, and `lit` has the candidates that each one's flash lit up."""
    if len(epochs) < 2 * FEWEST:
        return Finding()
    failed = _failed(model, epochs)
    items = sorted({item for group in lit for item in group})
    member = np.array([[item in group for group in lit] for item in items], float).reshape(-1, len(lit))
    member = member[np.minimum(member.sum(axis=1), (1 - member).sum(axis=1)) >= FEWEST]
    if not len(member):
        return Finding(failed=failed)
    contrast = member - member.mean(axis=1, keepdims=True)
    lags, scores = _scores_by_lag(model, np.array(epochs))
    strength = (scores @ contrast.T / np.linalg.norm(contrast, axis=1)).max(axis=1)
    best = int(strength.argmax())
    moved = strength[best] - strength[np.abs(lags) < NOTABLE_LAG].max() >= CLEARER
    return Finding(float(strength[best]), float(lags[best]) if moved else 0.0, failed)


def _failed(model: Model, epochs: Sequence[np.ndarray]) -> tuple[str, ...]:
    loudness = np.array([model.guard.loudness(epoch) for epoch in epochs[:: max(len(epochs) // SAMPLE, 1)]])
    usual = np.median(np.nan_to_num(loudness, nan=np.inf), axis=0)
    bad = np.isinf(usual) | (usual > LOUD * np.median(usual))
    return tuple(name for name, is_bad in zip(model.header.channels, bad, strict=True) if is_bad)


def _scores_by_lag(model: Model, epochs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lags in seconds, and (lags, flashes) of standard scores with the epochs moved back by each."""
    spec, (guard, *rest) = model.header.epoch, model.stages
    step = (spec.stop - spec.start) / spec.bins
    reach = round(FURTHEST / step)
    clean = guard.apply(epochs)
    padded = np.pad(clean - clean.mean(axis=0), ((0, 0), (0, 0), (reach, reach)))
    scores = np.array([run_stages(rest, padded[..., at : at + spec.bins]) for at in range(2 * reach + 1)])
    scores -= scores.mean(axis=1, keepdims=True)
    # Clipped, or one artefact would single out the item that it fell on.
    standard = np.clip(scores / (scores.std(axis=1, keepdims=True) + 1e-12), -3, 3)
    return step * np.arange(-reach, reach + 1), standard
