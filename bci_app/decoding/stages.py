"""The trained steps that take epochs to scores. A model is a chain of them, and each is only arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from bci_app.decoding.guard import Guard
from bci_app.decoding.matched import Matched


@dataclass(frozen=True, eq=False)
class Spatial:
    """Mixes channels into components. `filters` is (components, channels)."""

    filters: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        return self.filters @ epochs


@dataclass(frozen=True, eq=False)
class Linear:
    """A linear classifier; `weights` has the shape of one epoch."""

    weights: np.ndarray
    bias: np.ndarray

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        return epochs.reshape(len(epochs), -1) @ self.weights.ravel() + self.bias


Stage = Guard | Spatial | Linear | Matched
STAGES: dict[str, type[Stage]] = {kind.__name__: kind for kind in get_args(Stage)}


def run_stages(stages: Sequence[Stage], epochs: np.ndarray) -> np.ndarray:
    """(flashes, channels, bins) to whatever the last stage gives: for a whole chain, a score a flash."""
    for stage in stages:
        epochs = stage.apply(epochs)
    return epochs
