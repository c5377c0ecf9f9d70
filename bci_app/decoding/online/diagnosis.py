"""Why a model may be finding no response: failed electrodes, or a response that is not the one it expects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, ndtri

from bci_app.decoding.model import Model
from bci_app.decoding.stages.chain import run_stages
from bci_app.decoding.stages.estimator import EstimatorError

FURTHEST = 0.25  # seconds early or late
NOTABLE_LAG = 0.045  # seconds
CLEARER = 1.5  # standard errors by which another lag must beat the usual one
LOUD = 3.0  # times the median channel, each relative to its usual amplitude
FEWEST = 12  # flashes with an item, and without
SPANS = (120, 240, 480)  # the latest flashes that are looked at, since the person may only just have begun
PATTERNS = 8  # over the scalp, in which a response of unknown shape is looked for
TIMES = 8  # stretches of the epoch, in which it is looked for
SAMPLE = 16  # epochs that suffice to judge the electrodes


@dataclass(frozen=True)
class Finding:
    """`strength` is the clearest response in standard errors, at the best item and lag, so noise alone gives 2
    or 3. It comes `lag` seconds late, which is 0 unless the difference is clear. If it is `unfamiliar`, the model
    misses it at every lag, perhaps since it is `upside_down`. `failed` names electrodes."""

    strength: float = 0.0
    lag: float = 0.0
    failed: tuple[str, ...] = ()
    unfamiliar: bool = False
    upside_down: bool = False


def diagnose(model: Model, epochs: Sequence[np.ndarray], lit: Sequence[Sequence[str]]) -> Finding:
    """`epochs` are each (channels, bins) in µV, and `lit` has the candidates that each one's flash lit up."""
    if len(epochs) < SPANS[0]:
        return Finding()
    clean = model.guard.apply(np.array(epochs))
    try:
        lags, scores = _scores_by_lag(model, clean)
    except EstimatorError:
        return Finding()  # The decoder tells of that.
    by_lag = np.zeros(len(lags))
    any_shape = 0.0
    turned_over = 0.0
    for span in {min(span, len(epochs)) for span in SPANS}:
        contrasts = item_contrasts(lit[-span:])
        if len(contrasts):
            by_item = scores[:, -span:] @ contrasts.T
            by_lag = np.maximum(by_lag, by_item.max(axis=1))
            # Among few items, a response to one is also a lack of response to the others.
            if by_item.max() < -by_item.min():
                turned_over = max(turned_over, -by_item[lags == 0].min())
            any_shape = max(any_shape, turned_over, _strength_of_any_shape(clean[-span:], contrasts))
    best = int(by_lag.argmax())
    failed = _failed(model, epochs[-SPANS[0] :])
    if any_shape > by_lag[best] + CLEARER:
        return Finding(any_shape, 0.0, failed, unfamiliar=True, upside_down=turned_over > by_lag[best])
    moved = by_lag[best] - by_lag[np.abs(lags) < NOTABLE_LAG].max() >= CLEARER
    return Finding(max(float(by_lag[best]), any_shape), float(lags[best]) if moved else 0.0, failed)


def item_contrasts(lit: Sequence[Sequence[str]], fewest: int = FEWEST) -> np.ndarray:
    """(items, flashes), each of mean 0 and length 1: the flashes that lit the item against those that did not."""
    items = sorted({item for group in lit for item in group})
    member = np.array([[item in group for group in lit] for item in items], float).reshape(-1, len(lit))
    member = member[np.minimum(member.sum(axis=1), (1 - member).sum(axis=1)) >= fewest]
    contrasts = member - member.mean(axis=1, keepdims=True)
    return contrasts / np.linalg.norm(contrasts, axis=1, keepdims=True)


def _strength_of_any_shape(epochs: np.ndarray, contrasts: np.ndarray) -> float:
    """How well the epochs foretell the best item's flashes, by Hotelling's test. No model is needed."""
    centred = epochs - epochs.mean(axis=0)
    patterns = np.linalg.eigh(np.einsum("fcb,fdb->cd", centred, centred))[1][:, -PATTERNS:]
    stretches = np.array_split(patterns.T @ centred, TIMES, axis=2)
    basis = _basis(np.hstack([stretch.mean(axis=2) for stretch in stretches if stretch.size]))
    # Every flash gets the same weight, or one artefact would single out the item that it fell on.
    basis = _basis(basis / (np.linalg.norm(basis, axis=1, keepdims=True) + 1e-12))
    flashes, features = basis.shape
    explained = float(np.sum((contrasts @ basis) ** 2, axis=1).max())
    chance = betainc((flashes - features - 1) / 2, features / 2, max(1 - explained, 0))
    return float(-ndtri(np.clip(chance, 1e-30, 0.5))) if features else 0.0


def _basis(features: np.ndarray) -> np.ndarray:
    """(flashes, features), orthonormal, for what varies in them. A mended channel adds nothing of its own."""
    basis, sizes, _ = np.linalg.svd(features - features.mean(axis=0), full_matrices=False)
    return basis[:, sizes > 1e-4 * sizes[0]]


def _failed(model: Model, epochs: Sequence[np.ndarray]) -> tuple[str, ...]:
    loudness = np.array([model.guard.loudness(epoch) for epoch in epochs[:: max(len(epochs) // SAMPLE, 1)]])
    usual = np.median(np.nan_to_num(loudness, nan=np.inf), axis=0)
    bad = np.isinf(usual) | (usual > LOUD * np.median(usual))
    return tuple(name for name, is_bad in zip(model.header.channels, bad, strict=True) if is_bad)


def _scores_by_lag(model: Model, clean: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lags in seconds, and (lags, flashes) of standard scores with the epochs moved back by each."""
    spec = model.header.epoch
    after_guard = model.stages[1:]
    step = (spec.stop - spec.start) / spec.bins
    reach = 0 if model.estimator else round(FURTHEST / step)
    padded = np.pad(clean - clean.mean(axis=0), ((0, 0), (0, 0), (reach, reach)))
    scores = np.array(
        [run_stages(after_guard, padded[..., at : at + spec.bins]) for at in range(2 * reach + 1)]
    )
    scores -= scores.mean(axis=1, keepdims=True)
    # Clipped, or one artefact would single out the item that it fell on.
    standard = np.clip(scores / (scores.std(axis=1, keepdims=True) + 1e-12), -3, 3)
    return step * np.arange(-reach, reach + 1), standard
