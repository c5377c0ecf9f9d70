"""What a decoder is made of, and how each part is fitted."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Literal, cast, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from acquisition.design import Design
from acquisition.errors import UserError
from bci_app.decoding.dataset import Dataset
from bci_app.decoding.epochs import EpochSpec
from bci_app.decoding.metrics import auc
from bci_app.decoding.stages.chain import Linear, Spatial, Stage, run_stages
from bci_app.decoding.stages.classifiers import (
    bayesian_lda,
    gaussian_svm,
    linear_svm,
    shrinkage_lda,
    svm_ensemble,
)
from bci_app.decoding.stages.component import Extractor, Window, candidate_windows, extract
from bci_app.decoding.stages.estimator import Estimator, build, is_estimator
from bci_app.decoding.stages.features import (
    Features,
    delays,
    eye_regression,
    most_different,
    notch,
    time_features,
)
from bci_app.decoding.stages.guard import Guard, fit_guard
from bci_app.decoding.stages.matched import fit_matched, response_filters
from bci_app.decoding.stages.selection import Ranking, select
from bci_app.decoding.stages.separation import SEPARATIONS, Separation
from bci_app.decoding.stages.spatial import Reference

LINEAR: dict[str, Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, float]]] = {
    "lda": shrinkage_lda,
    "blda": bayesian_lda,
    "svm": linear_svm,
    "svm-ensemble": svm_ensemble,
}
# A causal high-pass follows a positive wave with a negative echo, which must not win on a tie.
NEGATIVE_MARGIN = 0.01
LEARNING_CLASSIFIER = "matched"
_NOT_FOR_ESTIMATORS = {"delays", "spatial", "components", "selection", "features", "window_ms", "samples"}


class Recipe(BaseModel):
    """The keys of `[decoder]`, in the order of their stages. Bands are in Hz, and times in ms after the flash."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    method: str = "matched"
    band_hz: tuple[float, float] = (1.0, 20.0)
    epoch_ms: tuple[float, float] = (0, 900)
    mouse_epoch_ms: float = Field(default=600, ge=300, le=2000)
    bins_per_second: float = Field(default=40, ge=10, le=250)
    regress_eyes: bool = False
    notch_hz: float | None = Field(default=None, gt=0)
    delays: int = Field(default=0, ge=0, le=15)
    spatial: Literal["response", "none", Extractor, Separation] = "response"
    components: int = Field(default=8, ge=1, le=64)
    reference: Reference = "ene-ld"
    selection: Literal["none", Ranking] = "none"
    features: Features = "amplitudes"
    window_ms: tuple[float, float] | None = None
    samples: int | None = Field(default=None, ge=1)
    classifier: Literal["matched", "lda", "blda", "svm", "svm-ensemble", "gaussian-svm", "estimator"] = (
        "matched"
    )

    @model_validator(mode="after")
    def _check_ranges(self) -> "Recipe":
        if not 0 < self.band_hz[0] < self.band_hz[1]:
            raise ValueError("band_hz must be [low, high], with 0 < low < high")
        if not -1000 <= self.epoch_ms[0] <= 0 or not 300 <= self.epoch_ms[1] <= 2000:
            raise ValueError("epoch_ms must start between -1000 and 0, and stop between 300 and 2000")
        if self.window_ms and self.window_ms[0] >= self.window_ms[1]:
            raise ValueError("window_ms must be [start, stop], with start < stop")
        # A settings file is checked before its preset fills in the keys that it leaves out.
        for key, conflict in self._conflicts():
            if key in self.model_fields_set:
                raise ValueError(conflict)
        return self

    @property
    def can_learn(self) -> bool:
        """Whether its model can go on learning in use, which only the matched filter does."""
        return self.classifier == LEARNING_CLASSIFIER

    def check(self) -> None:
        """Raises unless the keys make sense together, those left at their defaults included."""
        if is_estimator(self.method) != (self.classifier == "estimator"):
            raise UserError(
                "Give your own classifier as the method, in the form module:factory, and no other."
            )
        if is_estimator(self.method) and (unused := self.model_fields_set & _NOT_FOR_ESTIMATORS):
            raise UserError(f"{self.method} gets whole epochs, so leave out {', '.join(sorted(unused))}.")
        for _, conflict in self._conflicts():
            raise UserError(f"The decoder '{self.method}' can't be built: {conflict}.")

    def check_code(self) -> None:
        """Imports and builds a researcher's own estimator, so that a mistake shows before anybody calibrates."""
        if is_estimator(self.method):
            build(self.method)

    def _conflicts(self) -> Iterator[tuple[str, str]]:
        """The key that rules out an option, and why."""
        if self.delays and self.spatial not in SEPARATIONS:
            yield "spatial", f"delays need a spatial stage that can mix them: {', '.join(SEPARATIONS)}"
        if self.selection != "none" and self.spatial in get_args(Extractor):
            yield "spatial", f"spatial = '{self.spatial}' gives one component, so leave out selection"
        if self.classifier == "matched" and (self.features != "amplitudes" or self.samples):
            yield (
                "classifier",
                (
                    "the matched filter needs an unbroken wave, so choose another classifier for derivatives or samples"
                ),
            )
        if self.notch_hz and 2 * self.notch_hz >= self.bins_per_second:
            yield "bins_per_second", f"notch_hz needs bins_per_second above {2 * self.notch_hz:g}"
        if self.window_ms and self.within.sum() < 2:
            yield "epoch_ms", "window_ms must cover at least two bins of the epoch"

    def for_design(self, design: Design) -> "Recipe":
        """The mouse is a control loop, and each moment that it waits for an epoch is dead time."""
        if not design.steers:
            return self
        return self.model_copy(update={"epoch_ms": (self.epoch_ms[0], self.mouse_epoch_ms)})

    @property
    def spec(self) -> EpochSpec:
        """How its epochs are filtered, cut and binned, in Hz and seconds."""
        start, stop = (ms / 1000 for ms in self.epoch_ms)
        return EpochSpec(self.band_hz, start, stop, round((stop - start) * self.bins_per_second))

    @property
    def within(self) -> np.ndarray:
        """(bins,) of bool: whether the classifier sees each bin."""
        start, stop = self.window_ms or (-np.inf, np.inf)
        return (1000 * self.spec.times >= start) & (1000 * self.spec.times <= stop)


def fit(recipe: Recipe, data: Dataset) -> tuple[list[Stage], Window | None]:
    """The trained stages and, for a method that extracts one component, the window that it was found in."""
    recipe.check()
    guard = fit_guard(data.epochs)
    front: list[Stage] = []
    data = _through(guard, data, front)
    if recipe.regress_eyes:
        data = _through(eye_regression(data), data, front)
    if recipe.notch_hz:
        data = _through(notch(data.spec.times, recipe.notch_hz), data, front)
    if recipe.classifier == "estimator":
        epochs = data.epochs.astype(np.float32)
        return [*front, Estimator(np.array(recipe.method), epochs, data.labels, named=True)], None
    if recipe.spatial not in get_args(Extractor):
        if recipe.delays:
            data = _through(delays(recipe.delays, data.spec.bins), data, front)
        filters = partial(_filters, recipe, guard)
        chosen = (
            filters(data)
            if recipe.selection == "none"
            else select(data, filters, recipe.selection, recipe.within)
        )
        return [*front, *_classify(recipe, Spatial(chosen), data)], None
    windows = candidate_windows(data)
    extractor = cast(Extractor, recipe.spatial)
    fits = [_classify(recipe, extract(data, window, extractor, recipe.reference), data) for window in windows]
    positive, negative = (auc(run_stages(stages, data.epochs), data.labels) for stages in fits)
    best = 1 if negative > positive + NEGATIVE_MARGIN else 0
    return [*front, *fits[best]], windows[best]


def _through(stage: Stage, data: Dataset, chain: list[Stage]) -> Dataset:
    """Adds the stage to the chain, and gives the data as the next one will see it."""
    chain.append(stage)
    return replace(data, epochs=stage.apply(data.epochs))


def _filters(recipe: Recipe, guard: Guard, data: Dataset) -> np.ndarray:
    if recipe.spatial == "response":
        return response_filters(data, guard.whitener, recipe.components)
    if recipe.spatial == "none":
        return np.diag(1 / guard.spread)
    return SEPARATIONS[recipe.spatial](data, recipe.components)


def _classify(recipe: Recipe, spatial: Spatial, data: Dataset) -> list[Stage]:
    """The chain from the spatial stage to the score."""
    chain: list[Stage] = []
    data = _through(spatial, data, chain)
    if recipe.features != "amplitudes" or recipe.window_ms:
        data = _through(time_features(data.epochs, recipe.features, recipe.within), data, chain)
    if recipe.samples:
        data = _through(most_different(data.epochs, data.labels, recipe.samples), data, chain)
    if recipe.classifier == "matched":
        return [*chain, fit_matched(data.epochs, data.labels, data.spec.times[recipe.within])]
    features = data.epochs.reshape(len(data.epochs), -1)
    if recipe.classifier == "gaussian-svm":
        return [*chain, gaussian_svm(features, data.labels)]
    weights, bias = LINEAR[recipe.classifier](features, data.labels)
    return [*chain, Linear(weights.reshape(data.epochs.shape[1:]), np.array(bias))]
