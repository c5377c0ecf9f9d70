"""From calibration recordings to a cross-validated model, with nothing to adjust."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from acquisition.design import Design, design_of
from acquisition.errors import UserError
from acquisition.recording import Recording
from bci_app.decoding.dataset import Dataset, collect, require_flashes
from bci_app.decoding.folds import Folds, halve, split
from bci_app.decoding.metrics import auc
from bci_app.decoding.model import Figures, Header, Model
from bci_app.decoding.online.evidence import Response
from bci_app.decoding.stages.chain import Stage, run_stages
from bci_app.decoding.stages.estimator import Estimator
from bci_app.decoding.stages.guard import drop_bad_channels
from bci_app.decoding.training.borrowing import can_lend, fit_borrowing
from bci_app.decoding.training.recipe import Recipe, fit
from bci_app.decoding.training.word_scores import word_scores

Progress = Callable[[float], None]

FEWEST_OF_EACH = 15  # target flashes, and as many others
WEAKEST = 0.05  # the d′ credited to a decoder that found nothing: its scores keep their order but say little
# Standard errors by which the AUC must beat chance. The folds are not independent, so under shuffled labels
# the AUC strays about a quarter further than that error says.
RESPONSE_Z = 3.5
STEERABLE = 0.77  # the AUC from which the mouse reaches its goals
# Below this AUC letters come so slowly that cued ones teach faster, and soon make up for the time that they take.
WEAK = 0.76
FLASHES_IF_WEAK = 1000
BACKGROUNDS = 24  # epochs on which an estimator is shown a response that is early or late
WORTHWHILE = 0.015  # a gain in AUC


@dataclass(frozen=True, eq=False)
class Training:
    """A model, the `data` that it learnt from, and each flash's score from the fold that held it out."""

    model: Model
    data: Dataset
    folds: Folds
    held_out: np.ndarray


def train(recordings: Sequence[Recording], recipe: Recipe, progress: Progress = lambda share: None) -> Model:
    """The model of `run_training` alone. `progress` is told the share that is done, from 0 to 1."""
    return run_training(recordings, recipe, progress).model


def run_training(
    recordings: Sequence[Recording],
    recipe: Recipe,
    progress: Progress = lambda share: None,
    lender: Model | None = None,
) -> Training:
    """The `lender` is the person's model for another paradigm. It is drawn on only if held-out flashes gain by that."""
    _check_labels(recordings)
    _check_distinct(recordings)
    recipe = recipe.for_design(_design(recordings[0]))
    data = collect(recordings, recipe.spec)
    _check_enough(data)
    data, left_out = drop_bad_channels(data)
    folds = split(data)
    held_out = _held_out(recipe, data, folds, progress)
    stages, window = fit(recipe, data)
    if lender and recipe.can_learn and can_lend(lender, data):
        helped = np.zeros_like(held_out)
        for training, testing in folds:
            helped[testing] = run_stages(fit_borrowing(lender, data.take(training)), data.epochs[testing])
        if auc(helped, data.labels) > auc(held_out, data.labels):
            stages = fit_borrowing(lender, data)
            window = None
            held_out = helped
    slope, offset, separation = _likelihood_scale(held_out, data.labels)
    first = recordings[0]
    durations = [flash.duration for flash in first.flashes if flash.duration]
    header = Header(
        method=recipe.method,
        recipe=recipe.model_dump(mode="json"),
        channels=data.channels,
        rate=first.info.rate,
        epoch=recipe.spec,
        paradigm=_paradigm(first),
        design=first.start.design if first.start else None,
        interval=float(np.median(np.diff(data.onsets))),
        flash_duration=float(np.median(durations)) if durations else None,
        display_delay=first.start.display_delay if first.start else None,
        window=window,
        simulated=any(recording.info.simulated for recording in recordings),
        slope=slope,
        offset=offset,
        response=Response(separation, _overlap(stages, data), 1 / recipe.bins_per_second),
        gain=_cautious_gain(separation, data.labels),
        left_out=left_out,
        inverted=first.info.inverted,
        words=word_scores(recordings, data, slope * held_out + offset) if _design(first).spoken else None,
        figures=_figures(held_out, data, len(folds)),
    )
    progress(1.0)
    return Training(Model(header, tuple(stages)), data, folds, held_out)


def fit_scaled(recipe: Recipe, data: Dataset) -> tuple[list[Stage], float, float]:
    """For epochs cut elsewhere: the stages, and the slope and offset from their output to a log-likelihood ratio."""
    _check_enough(data)
    slope, offset, _ = _likelihood_scale(
        _held_out(recipe, data, split(data), lambda share: None), data.labels
    )
    return fit(recipe, data)[0], slope, offset


def has_enough(
    recordings: Sequence[Recording], recipe: Recipe, progress: Progress = lambda share: None
) -> bool:
    """Whether a response has been found, and more data would no longer sharpen it.

    The AUC nears its limit about as 1/n does, so what the second half of the data has added is also what
    all further data could. Both sizes are scored on the same held-out flashes.
    """
    recipe = recipe.for_design(_design(recordings[0]))
    data = collect(recordings, recipe.spec)
    _check_enough(data)
    data, _ = drop_bad_channels(data)
    folds = split(data)
    whole = _figures(_held_out(recipe, data, folds, progress), data, len(folds))
    partial = [auc(_held_out(recipe, data, half, progress), data.labels) for half in halve(folds)]
    return whole.response and whole.auc - float(np.mean(partial)) < WORTHWHILE


def can_start(
    recordings: Sequence[Recording], recipe: Recipe, progress: Progress = lambda share: None
) -> bool:
    """Whether two or more cued letters show a response, so that typing can begin and teach the rest.

    A weak response gets a longer calibration.
    """
    recipe = recipe.for_design(_design(recordings[0]))
    data = collect(recordings, recipe.spec)
    if len(np.unique(data.selections)) < 2 or min(data.labels.sum(), (~data.labels).sum()) < FEWEST_OF_EACH:
        return False
    data, _ = drop_bad_channels(data)
    folds = split(data)
    figures = _figures(_held_out(recipe, data, folds, progress), data, len(folds))
    design = _design(recordings[0])
    if not figures.response:
        return False
    if design.steers:
        # The mouse learns only from clicks, so with a model too weak to reach one it would never improve.
        return figures.auc >= STEERABLE
    return figures.auc >= WEAK or figures.flashes >= FLASHES_IF_WEAK


def _held_out(recipe: Recipe, data: Dataset, folds: Folds, progress: Progress) -> np.ndarray:
    scores = np.zeros(len(data.labels))
    for number, (training, testing) in enumerate(folds):
        progress((number + 1) / (len(folds) + 2))
        _check_enough(part := data.take(training), least=2)
        scores[testing] = run_stages(fit(recipe, part)[0], data.epochs[testing])
    return scores


def _check_labels(recordings: Sequence[Recording]) -> None:
    for recording in recordings:
        require_flashes(recording)
    if not any(flash.target for recording in recordings for flash in recording.flashes):
        raise UserError(
            f"No flash in {', '.join(str(recording.path) for recording in recordings)} is marked as a target, "
            "so there is nothing to learn from. Train on a run from `bci calibrate`, or fill in trial_type "
            "in the events table."
        )


def _check_distinct(recordings: Sequence[Recording]) -> None:
    for first, second in combinations(recordings, 2):
        if np.array_equal(first.data, second.data, equal_nan=True):
            raise UserError(
                f"{first.path} and {second.path} hold the same EEG, which would make the model look better "
                "than it is. Give it once."
            )


def _check_enough(data: Dataset, least: int = FEWEST_OF_EACH) -> None:
    targets = int(data.labels.sum())
    others = int((~data.labels).sum())
    if min(targets, others) < least:
        raise UserError(
            f"Only {targets} target and {others} non-target flashes have whole, live EEG to train on, and "
            f"at least {FEWEST_OF_EACH} of each are needed, spread over the run. Calibrate for longer."
        )


def _likelihood_scale(scores: np.ndarray, labels: np.ndarray) -> tuple[float, float, float]:
    """The line from a score to its log-likelihood ratio, for two normal classes of equal spread, and d′²."""
    target = scores[labels].mean()
    other = scores[~labels].mean()
    spread = np.where(labels, scores - target, scores - other).std() or 1.0
    slope = max((target - other) / spread, WEAKEST) / spread
    return float(slope), float(-slope * (target + other) / 2), float((slope * spread) ** 2)


def _cautious_gain(separation: float, labels: np.ndarray) -> float:
    """One standard error below the response that was found, which few letters tend to overstate."""
    relative_error = float(np.sqrt((1 / labels.sum() + 1 / (~labels).sum()) / separation))
    return max(1 - relative_error, 0.5)


def _overlap(stages: Sequence[Stage], data: Dataset) -> tuple[float, ...]:
    """How the score answers a response that is 0, 1, 2, ... bins early or late, relative to one on time."""
    guard, *rest = stages
    data = replace(data, epochs=guard.apply(data.epochs))
    quiet = data.epochs[~data.labels].mean(axis=0)
    bins = data.spec.bins
    padded = np.pad(data.difference(), ((0, 0), (bins, bins)))
    responses = np.array([padded[:, s : s + bins] for s in range(2 * bins + 1)])
    # An estimator need not be linear, and may not cope with an average, which has next to no noise.
    backgrounds = data.epochs[~data.labels][:BACKGROUNDS] if isinstance(rest[-1], Estimator) else [quiet]
    scores = np.mean([run_stages(rest, each + responses) for each in backgrounds], axis=0)
    answer = scores[bins:] + scores[bins::-1] - 2 * scores[0]
    return tuple(np.clip(answer / (answer[0] or 1.0), -1, 1).round(4).tolist())


def _figures(scores: np.ndarray, data: Dataset, folds: int) -> Figures:
    area = auc(scores, data.labels)
    targets = int(data.labels.sum())
    flashes = len(data.labels)
    figures = Figures(auc=area, flashes=flashes, targets=targets, folds=folds, response=False)
    return figures.model_copy(update={"response": bool(area > 0.5 + RESPONSE_Z * figures.chance_error)})


def _paradigm(recording: Recording) -> str:
    if recording.start:
        return recording.start.paradigm
    return "speller" if any(flash.items for flash in recording.flashes) else "unknown"


def _design(recording: Recording) -> Design:
    if recording.start:
        return design_of(recording.start)
    return Design(spells=any(flash.items for flash in recording.flashes))
