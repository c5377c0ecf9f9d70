"""The decoder's stages as a scikit-learn classifier."""

import math
import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from bci_app.api.epoch_arrays import CutEpochs, EpochsError, as_value_errors, read_epochs
from bci_app.api.epoch_labels import read_labels, read_weights, repeats
from bci_app.config.settings import load_recipe
from bci_app.decoding.dataset import RUN_SPACING, Dataset
from bci_app.decoding.epochs import EpochSpec, bin_means
from bci_app.decoding.folds import FOLDS
from bci_app.decoding.stages.chain import run_stages
from bci_app.decoding.stages.guard import drop_bad_channels
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import fit_scaled

NEEDED = (0.2, 0.4)  # seconds after the flash that every epoch must cover
OTHER_UNIT = 100.0  # times larger or smaller than in fit
USUAL_MICROVOLTS = 10.0  # the stages' floors against division by zero are set for EEG of about this size


class P300Classifier(ClassifierMixin, BaseEstimator):
    """Tells target epochs from the rest, with the stages of the decoder preset `method`.

    X is (epochs, channels, times), sampled at `sfreq` Hz from `tmin` seconds after the flash, in any one unit.
    Or it is MNE Epochs, which bring their own rate and start, and whose good EEG channels are used.
    It filters nothing: band-pass the EEG first (1 to 20 Hz suits), and cut 0 to 0.9 s with no baseline.

    y has any two labels, and the rarer is taken for the target. As scikit-learn has it, a positive
    `decision_function` speaks for `classes_[1]`, whichever that is. The public fitted attributes are
    `classes_` and `n_features_in_`, which counts the channels. Its errors are `UserError`s and `ValueError`s too.

    >>> from sklearn.model_selection import cross_val_score
    >>> classifier = bci_app.P300Classifier(sfreq=sfreq, tmin=0.0)
    >>> bool(cross_val_score(classifier, X, y, cv=3, scoring="roc_auc").mean() > 0.7)
    True
    """

    def __init__(self, sfreq: float | None = None, tmin: float = 0.0, method: str = "matched") -> None:
        self.sfreq = sfreq
        self.tmin = tmin
        self.method = method

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = True
        tags.classifier_tags.multi_class = False
        return tags

    @as_value_errors()
    def fit(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """y is (epochs,), with at least 15 of each label. Within a label, keep the epochs in their order.

        Whole numbers in `sample_weight` (epochs,) repeat an epoch so often. Other weights are met as nearly as
        repeating and leaving out epochs allows. The odds of the two labels follow the weights exactly.
        """
        epochs = read_epochs(X, self.sfreq, self.tmin)
        labels = read_labels(y, len(epochs.data))
        weights = read_weights(sample_weight, len(labels))
        classes, counts = np.unique(labels, return_counts=True)
        target = 1 if counts[1] <= counts[0] else 0
        totals = [weights[labels == each].sum() for each in classes]
        if not all(totals):
            raise EpochsError("All the weights of one class are zero. Both classes need some.")
        drawn = np.repeat(np.arange(len(labels)), repeats(weights, labels))
        labels = labels[drawn]
        recipe = _shortened(load_recipe(self.method), epochs.times)
        binned = _binned(epochs, recipe.spec)[drawn]
        sizes = binned.std(axis=2)
        if not (alive := np.isfinite(sizes)).any():
            raise EpochsError("Every channel of X is flat or missing.")
        scale = USUAL_MICROVOLTS / np.median(sizes[alive])
        names = epochs.names or tuple(str(row) for row in range(binned.shape[1]))
        # When the flashes came is unknown. Copies of an epoch overlap, so that no fold has them on both sides.
        onsets = RUN_SPACING * drawn
        is_target = labels == classes[target]
        data = Dataset(recipe.spec, names, scale * binned, is_target, onsets, _blocks(is_target))
        data, _ = drop_bad_channels(data.take(alive.any(axis=1)))
        self._stages, self._slope, self._offset = fit_scaled(recipe, data)
        self._spec = recipe.spec
        self._scale = scale
        self._names = epochs.names
        self.n_features_in_ = len(names)
        self._rows = [names.index(name) for name in data.channels]
        self._sign = 1 if target == 1 else -1
        self._prior = math.log(totals[1] / totals[0])
        self.classes_ = classes
        return self

    @as_value_errors()
    def decision_function(self, X: Any) -> np.ndarray:
        """(epochs,): the log odds of `classes_[1]`, given how common it was in training.

        An epoch in which most channels are flat or NaN gets the odds of the training set.
        """
        check_is_fitted(self)
        epochs = read_epochs(X, self.sfreq, self.tmin, self._names)
        if epochs.data.shape[1] != self.n_features_in_:
            raise EpochsError(f"X has {epochs.data.shape[1]} channels, but had {self.n_features_in_} in fit.")
        binned = _in_fitted_unit(self._scale * _binned(epochs, self._spec)[:, self._rows])
        ratios = self._slope * run_stages(self._stages, binned) + self._offset
        ratios[np.isnan(binned[:, :, 0]).mean(axis=1) > 0.5] = 0
        return self._sign * ratios + self._prior

    def predict_proba(self, X: Any) -> np.ndarray:
        """(epochs, 2): the probability of each of `classes_`."""
        return expit(np.outer(self.decision_function(X), [-1, 1]))

    def predict(self, X: Any) -> np.ndarray:
        """(epochs,): the likelier label."""
        second = self.decision_function(X) > 0
        return self.classes_[second.astype(int)]


def _blocks(labels: np.ndarray) -> np.ndarray:
    """(epochs,): the fold of each. Every fold gets a block of either class, however the classes are ordered."""
    blocks = np.zeros(len(labels), int)
    for own in (labels, ~labels):
        blocks[own] = np.arange(own.sum()) * FOLDS // own.sum()
    return blocks


def _in_fitted_unit(binned: np.ndarray) -> np.ndarray:
    """Units are powers of a thousand apart, which no day's EEG differs by."""
    sizes = binned.std(axis=2)
    sizes = sizes[sizes > 0]
    ratio = np.median(sizes) / USUAL_MICROVOLTS if sizes.size else 1.0
    if 1 / OTHER_UNIT < ratio < OTHER_UNIT:
        return binned
    factor = 1000.0 ** round(math.log(ratio, 1000))
    warnings.warn(f"X is {factor:g} times its size in fit, so it was taken for another unit.", stacklevel=4)
    return binned / factor


def _shortened(recipe: Recipe, times: np.ndarray) -> Recipe:
    """The recipe, with its epoch cut down to the whole bins that `times` cover."""
    _check_cover(times, *NEEDED)
    edges = recipe.spec.edges
    slack = (times[1] - times[0]) / 2
    edges = edges[(edges >= times[0] - slack) & (edges <= times[-1] + slack)]
    return recipe.model_copy(update={"epoch_ms": (1000 * edges[0], 1000 * edges[-1])})


def _check_cover(times: np.ndarray, start: float, stop: float) -> None:
    slack = times[1] - times[0] if len(times) > 1 else 0
    if not (times[0] - slack <= start and stop <= times[-1] + slack):
        raise EpochsError(
            f"The epochs run from {times[0]:g} to {times[-1]:g} s after the flash, but must cover {start:g} to "
            f"{stop:g} s. Check sfreq and tmin (in seconds), and that X is (epochs, channels, times)."
        )


def _binned(epochs: CutEpochs, spec: EpochSpec) -> np.ndarray:
    """(epochs, channels, bins). As in live use, a channel that is flat or has missing values is NaN throughout."""
    _check_cover(epochs.times, spec.start, spec.stop)
    with np.errstate(invalid="ignore"):
        binned = bin_means(epochs.data, epochs.times, spec.edges)
        binned[~np.isfinite(binned).all(axis=2) | (np.ptp(epochs.data, axis=2) == 0)] = np.nan
    return binned
