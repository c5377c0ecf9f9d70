"""A researcher's own scikit-learn estimator, as the last stage of a model.

A fitted estimator could only be saved as a pickle. So a model holds its name and its training epochs, and it is
fitted again on opening, once the user has given that name too.
"""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import logit

from acquisition.errors import UserError

SUREST = 1e-6  # how near a probability may come to 0 or 1


class EstimatorError(UserError):
    """The estimator's own code has failed."""


@dataclass(frozen=True, eq=False)
class Estimator:
    """`name` is the text `module:factory`. `epochs` is (flashes, channels, bins) in µV, and `labels` (flashes,).

    Unless the user has `named` it, nothing is imported.
    """

    name: np.ndarray
    epochs: np.ndarray
    labels: np.ndarray
    named: bool = field(default=False, metadata={"saved": False})

    def apply(self, epochs: np.ndarray) -> np.ndarray:
        """(flashes, channels, bins) in µV to (flashes,), which are higher for targets."""
        fitted = self.fitted
        with _blaming(str(self.name)):
            scores = _scores(fitted, np.array(epochs, float))
            if scores.shape != (len(epochs),) or not np.isfinite(scores).all():
                raise ValueError("it must give one finite score for each epoch")
        return scores

    @cached_property
    def fitted(self) -> Any:
        name = str(self.name)
        if not self.named:
            raise UserError(
                f"This model runs the code {name}, which is imported only if you name it. "
                f"If you trust it, add --method {name}"
            )
        estimator = build(name)
        with _blaming(name), redirect_stdout(sys.stderr):
            estimator.fit(self.epochs.astype(float), self.labels.astype(int))
        return estimator

    def __getstate__(self) -> dict[str, Any]:
        """Another process fits it for itself, since not every estimator can be pickled."""
        return {key: value for key, value in vars(self).items() if key != "fitted"}


def is_estimator(method: str) -> bool:
    """Whether the method is given as `module:factory`, and not as a preset or a file."""
    return bool(re.fullmatch(r"\w+(\.\w+)*:\w+", method))


def build(name: str) -> Any:
    """A new estimator. It is seeded, or a replay would decide otherwise than the live run."""
    factory = _factory(name)
    with _blaming(name), redirect_stdout(sys.stderr):
        estimator = factory()
        if not hasattr(estimator, "fit"):
            raise TypeError(f"it gave a {type(estimator).__name__}, which has no fit method")
        parameters = estimator.get_params() if hasattr(estimator, "get_params") else {}
        unseeded = [
            key for key, value in parameters.items() if key.endswith("random_state") and value is None
        ]
        if unseeded:
            estimator.set_params(**dict.fromkeys(unseeded, 0))
    return estimator


def _factory(name: str) -> Callable[[], Any]:
    module, _, factory = name.partition(":")
    # Last, so that no file there can stand in for an installed package.
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        with redirect_stdout(sys.stderr):
            return getattr(import_module(module), factory)
    except Exception as error:
        raise EstimatorError(
            f"The classifier {name} can't be imported: {_described(error)}. Check the name, and that the "
            "module is installed or lies in the current folder."
        ) from error


def _scores(estimator: Any, epochs: np.ndarray) -> np.ndarray:
    if hasattr(estimator, "decision_function"):
        scores = np.asarray(estimator.decision_function(epochs), float)
    elif hasattr(estimator, "predict_proba"):
        scores = logit(np.clip(estimator.predict_proba(epochs), SUREST, 1 - SUREST))
    else:
        scores = np.asarray(estimator.predict(epochs), float)
    if scores.shape == (len(epochs), 2):
        return scores[:, 1] - scores[:, 0]
    return scores.ravel()


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise EstimatorError(f"The classifier {name} failed: {_described(error)}.") from error


def _described(error: Exception) -> str:
    words = " ".join(str(error).split())[:200].rstrip(".")
    return f"{type(error).__name__}: {words}" if words else type(error).__name__
