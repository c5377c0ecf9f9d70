"""Cross-validates several methods on the same flashes and folds, on all cores."""

import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from joblib import Parallel, delayed

from acquisition.channels import match_channels
from acquisition.design import design_of
from acquisition.errors import UserError
from acquisition.recording import Recording
from bci_app.decoding.dataset import Dataset, collect
from bci_app.decoding.epochs import EpochSpec
from bci_app.decoding.folds import split
from bci_app.decoding.metrics import auc, expected_accuracy
from bci_app.decoding.model import Model
from bci_app.decoding.stages.chain import run_stages
from bci_app.decoding.stages.selection import best_channels
from bci_app.decoding.training.recipe import Recipe, fit
from bci_app.decoding.training.train import Progress, run_training, train

BLOCK = 48  # flashes that are resampled together, since neighbours share samples
RESAMPLES = 500  # of the block bootstrap


@dataclass(frozen=True, eq=False)
class Entry:
    """`interval` is the AUC's 95% one. `tied`: the gap to the best method is within its own 95% interval.

    `scores` is (flashes,), held out.
    """

    recipe: Recipe
    scores: np.ndarray
    seconds: float
    auc: float
    interval: tuple[float, float]
    tied: bool

    def row(self) -> dict[str, object]:
        """For a table or JSON. `expected_right_at_5` is the share of letters right after five repetitions."""
        return {
            "method": self.recipe.method,
            "auc": round(self.auc, 4),
            "auc_low": round(self.interval[0], 4),
            "auc_high": round(self.interval[1], 4),
            "tied_with_best": self.tied,
            "expected_right_at_5": round(expected_accuracy(self.auc, 5), 3),
            "seconds": round(self.seconds, 1),
        }


@dataclass(frozen=True, eq=False)
class Comparison:
    """`entries` are ranked. `model` is the first one's, trained on everything, on its header's channels.

    `labels` is (flashes,) of bool.
    """

    entries: list[Entry]
    failures: dict[str, str]
    labels: np.ndarray
    model: Model


def compare(
    recordings: Sequence[Recording], recipes: Sequence[Recipe], channels: int | None, progress: Progress
) -> Comparison:
    """With `channels`, each fold keeps that many, chosen on its own training flashes."""
    # This checks the recordings, and leaves out their bad channels, just as training does.
    base = run_training(recordings, Recipe())
    names = base.data.channels
    failures = {}
    if channels and channels > len(names):
        raise UserError(
            f"There are only {len(names)} usable channels, so {channels} can't be kept. Ask for fewer."
        )
    usable = _keep(recordings, names)
    by_spec: dict[EpochSpec, Dataset] = {}
    recipes = [recipe.for_design(design_of(base.model.header)) for recipe in recipes]
    for recipe in recipes:
        try:
            by_spec[recipe.spec] = by_spec.get(recipe.spec) or collect(usable, recipe.spec)
        except UserError as error:
            failures[recipe.method] = str(error)
    common = sorted(set(base.data.onsets).intersection(*(data.onsets for data in by_spec.values())))
    parts = [data.take(np.isin(data.onsets, common)) for data in (base.data, *by_spec.values())]
    shared = parts[0]
    by_spec = dict(zip(by_spec, parts[1:], strict=True))
    folds = split(max(parts, key=lambda data: data.spec.stop - data.spec.start))
    kept = [
        best_channels(shared.take(training), channels) if channels else range(len(names))
        for training, _ in folds
    ]
    jobs = [
        (number, fold)
        for number, recipe in enumerate(recipes)
        if recipe.spec in by_spec
        for fold in range(len(folds))
    ]
    # joblib's processes fail where the temporary folder's path isn't ASCII, as is common on Windows.
    backend = "threading" if sys.platform == "win32" else "loky"
    # A researcher's estimator runs here, a fold at a time. A worker may not find its module, nor a thread be safe.
    own = any(recipe.classifier == "estimator" for recipe in recipes)
    results = Parallel(n_jobs=1 if own else -1, backend=backend, return_as="generator")(
        delayed(_score_fold)(recipes[n], by_spec[recipes[n].spec], *folds[fold], sorted(kept[fold]))
        for n, fold in jobs
    )
    scores = np.zeros((len(recipes), len(common)))
    seconds = np.zeros(len(recipes))
    for done, ((number, fold), (result, taken)) in enumerate(zip(jobs, results, strict=True), 1):
        progress(done / (len(jobs) + 1))
        seconds[number] += taken
        if isinstance(result, str):
            failures[recipes[number].method] = result
        else:
            scores[number, folds[fold][1]] = result
    good = [number for number, recipe in enumerate(recipes) if recipe.method not in failures]
    if not good:
        raise UserError(
            "Every method failed. " + " ".join(f"{name}: {cause}" for name, cause in failures.items())
        )
    entries = _rank([recipes[number] for number in good], scores[good], seconds[good], shared.labels)
    if channels:
        recordings = _keep(recordings, [names[row] for row in sorted(best_channels(shared, channels))])
    model = _with_auc(train(recordings, entries[0].recipe), entries[0].auc)
    progress(1.0)
    return Comparison(entries, failures, shared.labels, model)


def _score_fold(
    recipe: Recipe, data: Dataset, training: np.ndarray, testing: np.ndarray, rows: list[int]
) -> tuple[np.ndarray | str, float]:
    """The held-out scores or, so that one method can't sink the rest, what went wrong; and the seconds taken."""
    began = time.perf_counter()
    data = replace(data, channels=tuple(data.channels[row] for row in rows), epochs=data.epochs[:, rows])
    try:
        scores = run_stages(fit(recipe, data.take(training))[0], data.epochs[testing])
    except Exception as error:
        return str(error) if isinstance(error, UserError) else f"It failed with {error!r}.", 0.0
    return scores if np.isfinite(scores).all() else "Its scores are not numbers.", time.perf_counter() - began


def _rank(recipes: list[Recipe], scores: np.ndarray, seconds: np.ndarray, labels: np.ndarray) -> list[Entry]:
    """Every method is scored on the same resamples, so that their gaps can be judged too."""
    random = np.random.default_rng(0)
    blocks = np.array_split(np.arange(len(labels)), max(len(labels) // BLOCK, 5))
    draws = (
        np.concatenate([blocks[n] for n in random.integers(len(blocks), size=len(blocks))])
        for _ in range(RESAMPLES)
    )
    with_both_classes = (draw for draw in draws if labels[draw].any() and not labels[draw].all())
    resampled = np.array([[auc(own[draw], labels[draw]) for own in scores] for draw in with_both_classes])
    areas = np.array([auc(own, labels) for own in scores])
    low, high = np.percentile(resampled, [2.5, 97.5], axis=0)
    gaps_to_best = resampled[:, [areas.argmax()]] - resampled
    tied = np.percentile(gaps_to_best, 2.5, axis=0) <= 0
    return [
        Entry(
            recipes[n],
            scores[n],
            float(seconds[n]),
            float(areas[n]),
            (float(low[n]), float(high[n])),
            bool(tied[n]),
        )
        for n in np.argsort(-areas, kind="stable")
    ]


def _keep(recordings: Sequence[Recording], channels: Sequence[str]) -> list[Recording]:
    return [
        replace(
            each,
            info=replace(each.info, channels=tuple(channels)),
            data=each.data[match_channels(channels, each.info.channels)],
        )
        for each in recordings
    ]


def _with_auc(model: Model, area: float) -> Model:
    """The model's own cross-validation knows nothing of the choice of channels, and would flatter it."""
    figures = model.header.figures.model_copy(update={"auc": area})
    return replace(model, header=model.header.model_copy(update={"figures": figures}))
