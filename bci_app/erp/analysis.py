"""All that `bci erp` works out from recordings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acquisition.channels import match_channels
from acquisition.errors import UserError
from acquisition.recording import Recording
from bci_app.decoding.dataset import collect, cut_epochs, require_flashes
from bci_app.erp import clusters
from bci_app.erp.combiners import FEWEST
from bci_app.erp.epochs import P300, SPEC, Trials, Window, restore
from bci_app.erp.estimate import Estimate, Method, estimate
from bci_app.erp.permutation import has_response
from bci_app.erp.single_trials import Extractor, SingleTrials, single_trials


@dataclass(frozen=True, eq=False)
class Group:
    """One cluster of epochs: how many it has, the share of targets among them, and their `average`.

    Number 0 holds the epochs left over. `target_share` is None without labels. `average` is (bins,) in µV.
    """

    number: int
    size: int
    target_share: float | None
    average: np.ndarray


@dataclass(frozen=True, eq=False)
class Clustering:
    """The epochs of one channel, grouped by their `features` within `window` (seconds).

    `members` is each epoch's group, and None where the epoch was damaged.
    """

    channel: str
    window: Window
    features: clusters.Features
    members: list[int | None]
    groups: list[Group]
    target_share: float | None
    match: clusters.Match | None


@dataclass(frozen=True, eq=False)
class Analysis:
    """The trials of some recordings, and all that was asked about them.

    `p300` is None only if clusters were asked of recordings without labels. `component` and `singles` are
    for `method.window`, if that is not the P300's.
    """

    method: Method
    channels: tuple[str, ...]
    trials: Trials
    p300: Estimate | None
    component: Estimate | None = None
    singles: SingleTrials | None = None
    clustering: Clustering | None = None


def analyse(
    recordings: Sequence[Recording],
    method: Method,
    extractor: Extractor | None = None,
    features: clusters.Features | None = None,
) -> Analysis:
    """Estimates the P300 from the labelled flashes of all the recordings, on the channels of the first.

    An `extractor` asks for single trials too, and `features` for clusters.
    """
    for recording in recordings:
        require_flashes(recording)
    recordings = [each.with_sign(inverted=False) for each in recordings]
    data = collect(recordings, SPEC)
    channels = data.channels
    method = replace(method, channel=_named(method.channel, channels))
    trials = Trials.of(data.epochs.reshape(-1, len(channels), SPEC.bins), data.labels)
    p300 = estimate(trials, channels, has_response(trials, P300), replace(method, window=P300))
    if p300 is None and not features:
        raise UserError(
            f"An ERP needs at least {FEWEST} targets and {FEWEST} non-targets with usable EEG, and there are "
            f"{data.labels.sum()} and {(~data.labels).sum()}. Label the flashes with --events, or with "
            "--target-marker and --nontarget-marker. --cluster needs no labels."
        )
    component = None
    singles = None
    if p300 and method.window != P300:
        component = estimate(trials, channels, has_response(trials, method.window), method)
    if p300 and extractor:
        found = component or p300
        channel = found.channel if found.response else method.channel
        singles = single_trials(data, method.window, extractor, channel)
    clustering = _cluster(recordings, channels, method, features) if features else None
    return Analysis(method, channels, trials, p300, component, singles, clustering)


def _named(channel: str | None, channels: tuple[str, ...]) -> str | None:
    if channel is None:
        return None
    try:
        return channels[match_channels([channel], channels)[0]]
    except UserError:
        raise UserError(
            f"'{channel}' is not one channel of this EEG. Choose from {', '.join(channels)}."
        ) from None


def _cluster(
    recordings: Sequence[Recording], channels: tuple[str, ...], method: Method, features: clusters.Features
) -> Clustering:
    missing = np.full((len(channels), SPEC.bins), np.nan)
    cut = (epoch for each in recordings for epoch in cut_epochs(each, each.flashes, SPEC, channels))
    epochs = restore(np.array([missing if epoch is None else epoch for epoch in cut]))
    row = _row_to_group(epochs, channels, method.channel)
    usable = np.isfinite(epochs[:, row, 0])
    waves = epochs[usable, row]
    window = clusters.WINDOW if method.window == P300 else method.window
    numbers = clusters.group(waves, window, features)

    labels = [flash.target for each in recordings for flash in each.flashes]
    targets = np.array(labels, float)[usable]  # 1, 0, or NaN for a flash without a label
    known = ~np.isnan(targets)

    def share(among: np.ndarray) -> float | None:
        return float(targets[among].mean()) if among.any() else None

    groups = [
        Group(number, int(inside.sum()), share(inside & known), waves[inside].mean(axis=0))
        for number in (*range(1, clusters.GROUPS + 1), 0)
        if (inside := numbers == number).any()
    ]
    each_number = iter(numbers.tolist())
    members = [next(each_number) if kept else None for kept in usable]
    found = clusters.match(numbers[known], targets[known] == 1)
    return Clustering(channels[row], window, features, members, groups, share(known), found)


def _row_to_group(epochs: np.ndarray, channels: tuple[str, ...], channel: str | None) -> int:
    """The row of `channel`, or else the usual one. It must be alive in enough of (trials, channels, bins)."""
    usable = np.isfinite(epochs[:, :, 0])
    if usable.any():
        row = channels.index(channel) if channel else clusters.usual_row(channels, epochs)
        if usable[:, row].sum() >= clusters.SMALLEST:
            return row
    raise UserError("Too few flashes have usable EEG to group. Choose another --channel or recording.")
