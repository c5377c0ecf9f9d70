"""What a decoder is made of, and how each part is fitted."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from bci_app.decoding.classifiers import bayesian_lda, linear_svm
from bci_app.decoding.component import Extractor, Window, candidate_windows, extract
from bci_app.decoding.dataset import Dataset
from bci_app.decoding.epochs import EpochSpec
from bci_app.decoding.guard import fit_guard
from bci_app.decoding.matched import fit_matched, response_filters
from bci_app.decoding.metrics import auc
from bci_app.decoding.spatial import Reference
from bci_app.decoding.stages import Linear, Spatial, Stage, run_stages

CLASSIFIERS = {"blda": bayesian_lda, "svm": linear_svm}
# A causal high-pass follows a positive wave with a negative echo, which must not win on a tie.
NEGATIVE_MARGIN = 0.01


class Recipe(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    method: str = "matched"
    band_hz: tuple[float, float] = (1.0, 20.0)
    epoch_ms: tuple[float, float] = (0, 900)
    mouse_epoch_ms: float = Field(default=600, ge=300, le=2000)
    bins_per_second: float = Field(default=40, ge=10, le=250)
    spatial: Literal["response"] | Extractor = "response"
    components: int = Field(default=8, ge=1, le=32)
    reference: Reference = "ene-ld"
    classifier: Literal["matched", "blda", "svm"] = "matched"

    @model_validator(mode="after")
    def _check_ranges(self) -> "Recipe":
        if not 0 < self.band_hz[0] < self.band_hz[1]:
            raise ValueError("band_hz must be [low, high], with 0 < low < high")
        if not -1000 <= self.epoch_ms[0] <= 0 or not 300 <= self.epoch_ms[1] <= 2000:
            raise ValueError("epoch_ms must start between -1000 and 0, and stop between 300 and 2000")
        return self

    def for_paradigm(self, paradigm: str) -> "Recipe":
        """The mouse is a control loop, and each moment that it waits for an epoch is dead time."""
        if paradigm != "mouse":
            return self
        return self.model_copy(update={"epoch_ms": (self.epoch_ms[0], self.mouse_epoch_ms)})

    @property
    def spec(self) -> EpochSpec:
        start, stop = (ms / 1000 for ms in self.epoch_ms)
        return EpochSpec(self.band_hz, start, stop, round((stop - start) * self.bins_per_second))


def fit(recipe: Recipe, data: Dataset) -> tuple[list[Stage], Window]:
    """The trained stages, and the window in which the response was found."""
    guard = fit_guard(data.epochs)
    data = replace(data, epochs=guard.apply(data.epochs))
    windows = candidate_windows(data)
    if recipe.spatial == "response":
        spatial = Spatial(response_filters(data, guard.whitener, recipe.components))
        return [guard, spatial, _classifier(recipe, spatial, data)], windows[0]
    fits: list[list[Stage]] = []
    for window in windows:
        spatial = extract(data, window, recipe.spatial, recipe.reference)
        fits.append([spatial, _classifier(recipe, spatial, data)])
    positive, negative = (auc(run_stages(stages, data.epochs), data.labels) for stages in fits)
    best = int(negative > positive + NEGATIVE_MARGIN)
    return [guard, *fits[best]], windows[best]


def _classifier(recipe: Recipe, spatial: Spatial, data: Dataset) -> Stage:
    features = spatial.apply(data.epochs)
    if recipe.classifier == "matched":
        return fit_matched(features, data.labels, data.spec.times)
    weights, bias = CLASSIFIERS[recipe.classifier](features.reshape(len(features), -1), data.labels)
    return Linear(weights.reshape(features.shape[1:]), np.array(bias))
