"""The labels and weights that scikit-learn hands to a classifier."""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from bci_app.api.epoch_arrays import EpochsError

MOST_REPEATS = 10  # on average


def read_labels(y: ArrayLike | None, count: int) -> np.ndarray:
    if y is None:
        raise EpochsError("P300Classifier requires y to be passed, but the target y is None.")
    try:
        labels = column_or_1d(y, warn=True)
        classes = len(np.unique(labels))
        if classes != 2 or np.any(labels != labels):
            check_classification_targets(labels)
    except (TypeError, ValueError) as error:
        raise EpochsError(f"y must have a label for each epoch. {error}") from error
    if len(labels) != count:
        raise EpochsError(f"y must have a label for each of {count} epochs, but is {labels.shape}.")
    if classes != 2:
        raise EpochsError(
            "Only binary classification is supported: y must hold two labels, target and non-target, "
            f"but it holds {classes} class{'' if classes == 1 else 'es'}."
        )
    return labels


def read_weights(sample_weight: ArrayLike | None, count: int) -> np.ndarray:
    weights = np.asarray(1.0 if sample_weight is None else sample_weight, float)
    if weights.shape not in ((), (count,)) or not np.all(np.isfinite(weights) & (weights >= 0)):
        raise EpochsError(f"sample_weight must have a weight of 0 or more for each of {count} epochs.")
    return np.broadcast_to(weights, count)


def repeats(weights: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """(epochs,): how often to take each. The stages know no weights.

    Unless they are small whole numbers, each class is resampled to its own size, evenly and with nothing random.
    """
    if np.array_equal(weights, weights.round()) and weights.mean() <= MOST_REPEATS:
        return weights.astype(int)
    counts = np.zeros(len(weights), int)
    for label in np.unique(labels):
        own = (labels == label) & (weights > 0)
        so_far = np.cumsum(weights[own] / weights[own].mean()).round()
        counts[own] = np.diff(so_far, prepend=0)
    return counts
