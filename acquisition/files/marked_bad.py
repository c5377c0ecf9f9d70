"""Channels and stretches that a file marks as bad. They count as missing, so that nothing is learnt from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from acquisition.channels import electrode
from acquisition.files.text.table import read_table
from acquisition.recording import Recording

# In formats whose notes have no channel, MNE writes it after this.
ON_CHANNEL = "@@"
NOT_RECORDED = "BAD_ACQ_SKIP"  # MNE's mark for padding, which needs no warning


@dataclass(frozen=True)
class Span:
    """A note on the EEG from `start`, on the clock of the samples. Without `channels` it is about all of them."""

    start: float
    seconds: float
    text: str
    channels: tuple[str, ...] = ()


def without_bad_spans(recording: Recording, notes: Iterable[Span]) -> Recording:
    """Blanks the EEG in place under each note that begins with "bad", which is MNE's rule."""
    spans = [note for note in notes if note.text.lower().startswith("bad") and note.seconds > 0]
    blanked = np.zeros(len(recording.times), bool)
    for span in spans:
        names = span.channels or span.text.split(ON_CHANNEL)[1:] or recording.info.channels
        edges = np.array([span.start, span.start + span.seconds]) - 0.5 / recording.info.rate
        start, stop = np.searchsorted(recording.times, edges)
        rows = _rows(recording, names)
        recording.data[rows, start:stop] = np.nan
        blanked[start:stop] |= bool(rows) and span.text != NOT_RECORDED
    if not blanked.any():
        return recording
    seconds = blanked.sum() / recording.info.rate
    return recording.warned(f"{recording.path}: {seconds:.1f} s are marked as bad, and count as missing.")


def without_bad_channels(recording: Recording, names: Sequence[str]) -> Recording:
    """Blanks them in place. They keep their rows, so that a model which has them can do without."""
    if not (rows := _rows(recording, names)):
        return recording
    recording.data[rows] = np.nan
    listed = ", ".join(recording.info.channels[row] for row in rows)
    return recording.warned(f"{recording.path}: marked as bad, and so not used: {listed}.")


def with_channels_table(recording: Recording) -> Recording:
    """Heeds the column `status` of the BIDS table beside it, if there is one."""
    path = channels_table(recording.path)
    if not path.is_file():
        return recording
    table = read_table(path, "name", ("status",))
    rows = zip(table.cells("name"), table.cells("status"), strict=True)
    recording = replace(recording, warnings=(*recording.warnings, *table.warnings))
    return without_bad_channels(recording, [name for name, status in rows if status.casefold() == "bad"])


def channels_table(recording: Path) -> Path:
    return recording.with_name(f"{recording.stem.removesuffix('_eeg')}_channels.tsv")


def _rows(recording: Recording, names: Sequence[str]) -> list[int]:
    wanted = set(map(electrode, names))
    return [row for row, name in enumerate(recording.info.channels) if electrode(name) in wanted]
