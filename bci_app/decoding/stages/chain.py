"""The trained steps that take epochs to scores. A model is a chain of them, and each is only arrays.

Each `apply` takes (flashes, channels or components, bins). A classifier gives (flashes,).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from bci_app.decoding.stages.estimator import Estimator
from bci_app.decoding.stages.guard import Guard
from bci_app.decoding.stages.matched import Matched


@dataclass(frozen=True, eq=False)
class Spatial:
    """Mixes channels into components. `filters` is (components, channels)."""

    filters: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, channels, bins) to (flashes, components, bins)."""
        return self.filters @ epochs


@dataclass(frozen=True, eq=False)
class Delays:
    """Adds delayed copies of every channel. `taps` (copies, bins) names the bin that each copy reads."""

    taps: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, channels, bins) to (flashes, channels × copies, bins), a channel's copies side by side."""
        return epochs[:, :, self.taps].reshape(len(epochs), -1, epochs.shape[2])


@dataclass(frozen=True, eq=False)
class Temporal:
    """The same linear map along time for every component. `weights` is (bins, features)."""

    weights: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, components, bins) to (flashes, components, features)."""
        return epochs @ self.weights


@dataclass(frozen=True, eq=False)
class Samples:
    """Keeps some samples of each component. `kept` is (components, samples)."""

    kept: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, components, bins) to (flashes, components, samples)."""
        return np.take_along_axis(epochs, self.kept[None], axis=2)


@dataclass(frozen=True, eq=False)
class Linear:
    """A linear classifier; `weights` has the shape of one epoch."""

    weights: np.ndarray
    bias: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, components, features) to (flashes,): the score w · x + bias of each flattened epoch x."""
        return epochs.reshape(len(epochs), -1) @ self.weights.ravel() + self.bias


@dataclass(frozen=True, eq=False)
class Gaussian:
    """A Gaussian-kernel classifier. `vectors` (support vectors, features) have a weight each."""

    vectors: np.ndarray
    weights: np.ndarray
    gamma: np.ndarray
    bias: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, components, features) to (flashes,): Σᵢ wᵢ exp(−gamma |x − vᵢ|²) + bias, over the vectors."""
        distances = squared_distances(epochs.reshape(len(epochs), -1), self.vectors)
        return np.exp(-self.gamma * distances) @ self.weights + self.bias


def squared_distances(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    """|a − b|² = |a|² + |b|² − 2 a · b for every pair: (n, features) and (m, features) to (n, m)."""
    lengths = np.einsum("ij,ij->i", rows, rows)
    other_lengths = np.einsum("ij,ij->i", others, others)
    return lengths[:, None] + other_lengths - 2 * rows @ others.T


Stage = Guard | Spatial | Delays | Temporal | Samples | Linear | Gaussian | Matched | Estimator
STAGES: dict[str, type[Stage]] = {kind.__name__: kind for kind in get_args(Stage)}


def run_stages(stages: Sequence[Stage], epochs: np.ndarray) -> np.ndarray:
    """(flashes, channels, bins) to whatever the last stage gives: for a whole chain, a score a flash."""
    for stage in stages:
        epochs = stage.apply(epochs)
    return epochs
