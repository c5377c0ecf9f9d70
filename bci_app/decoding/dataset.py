"""The labelled epochs of one or more recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from acquisition.channels import match_channels
from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.recording import Recording
from acquisition.signal import Chunk
from bci_app.decoding.epochs import Epocher, EpochSpec

RUN_SPACING = 60.0  # seconds put between recordings, so that none of their epochs seem to overlap


@dataclass(frozen=True, eq=False)
class Dataset:
    """`epochs` is (flashes, channels, bins) in µV; the rest has a value a flash.

    `onsets` (seconds) and `selections` run on through the recordings. A flash outside any selection has -1.
    """

    spec: EpochSpec
    channels: tuple[str, ...]
    epochs: np.ndarray
    labels: np.ndarray
    onsets: np.ndarray
    selections: np.ndarray

    def take(self, flashes: np.ndarray) -> Self:
        """The same data on some of its flashes. `flashes` is a (flashes,) mask, or indices."""
        return replace(
            self,
            epochs=self.epochs[flashes],
            labels=self.labels[flashes],
            onsets=self.onsets[flashes],
            selections=self.selections[flashes],
        )

    def difference(self) -> np.ndarray:
        """The average target less the average non-target, as (channels, bins) in µV."""
        targets = self.labels.sum()
        others = (~self.labels).sum()
        weights = np.where(self.labels, 1 / targets, -1 / others)
        return np.tensordot(weights, self.epochs, 1)


def require_flashes(recording: Recording) -> None:
    """Raises a `UserError` unless the recording has flashes, on the same clock as its EEG."""
    if mismatch := recording.clock_mismatch():
        raise UserError(mismatch)
    if recording.flashes:
        return
    message = (
        f"{recording.path} holds no flashes. Put its events table beside it as "
        f"{recording.path.stem}_events.tsv, or name it with --events."
    )
    if recording.markers:
        message += (
            " Or say which of its markers are flashes, with --target-marker and --nontarget-marker: "
            f"{recording.list_markers()}."
        )
    raise UserError(message)


def running_onsets(recordings: Sequence[Recording]) -> Iterator[dict[float, float]]:
    """For each recording, from a flash's time to its onset in a `Dataset` of them all, in seconds."""
    elapsed = 0.0
    for recording in recordings:
        yield {flash.time: elapsed + flash.time - recording.times[0] for flash in recording.flashes}
        elapsed += float(np.ptp(recording.times)) + RUN_SPACING


def collect(recordings: Sequence[Recording], spec: EpochSpec) -> Dataset:
    """The undamaged epochs of all labelled flashes, on the channels of the first recording, and with its sign."""
    channels = recordings[0].info.channels
    epochs = []
    labels = []
    onsets = []
    selections = []
    numbers: dict[tuple[int, int], int] = {}  # from a recording and its selection to a number among all
    for run, (recording, onset) in enumerate(zip(recordings, running_onsets(recordings), strict=True)):
        recording = recording.with_sign(recordings[0].info.inverted)
        flashes = [flash for flash in recording.flashes if flash.target is not None]
        for flash, epoch in zip(flashes, cut_epochs(recording, flashes, spec, channels), strict=True):
            if epoch is None or np.isnan(epoch[:, 0]).all():
                continue
            epochs.append(epoch)
            labels.append(flash.target)
            onsets.append(onset[flash.time])
            if flash.selection is None:
                selections.append(-1)
            else:
                selections.append(numbers.setdefault((run, flash.selection), len(numbers)))
    return Dataset(
        spec,
        channels,
        np.array(epochs),
        np.array(labels, bool),
        np.array(onsets),
        np.array(selections, int),
    )


def cut_epochs(
    recording: Recording, flashes: Sequence[Flash], spec: EpochSpec, channels: Sequence[str]
) -> list[np.ndarray | None]:
    """For each flash, (channels, bins) in µV as `Epocher.cut` gives it."""
    try:
        rows = match_channels(channels, recording.info.channels)
    except UserError as error:
        raise UserError(f"{recording.path}: {error}") from None
    epocher = Epocher(spec, recording.info.rate, len(rows))
    epochs = []
    chunks = recording.chunks()
    for flash in flashes:
        while not epocher.ready(flash.time) and (chunk := next(chunks, None)):
            epocher.forget(flash.time)
            epocher.push(Chunk(chunk.data[rows], chunk.times))
        epochs.append(epocher.cut(flash.time))
    return epochs
