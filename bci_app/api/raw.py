"""Between a recording and MNE's Raw."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np

from acquisition.channels import name_channels
from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.export import even_out
from acquisition.files.formats.through_mne import recording_of_raw
from acquisition.files.markers import with_markers, with_usual_markers
from acquisition.recording import Recording

KINDS = {True: "target", False: "nontarget", None: "flash"}


def to_raw(recording: Recording) -> mne.io.RawArray:
    even = even_out(recording)
    raw = mne.io.RawArray(
        even.data.astype(float) * 1e-6,
        mne.create_info(list(even.channels), even.rate, "eeg"),
        verbose="error",
    )
    notes: list[tuple[float, float, str, tuple[str, ...]]] = [
        (onset, flash.duration or 0.0, KINDS[flash.target], ())
        for flash, onset in zip(even.flashes, even.onsets, strict=True)
    ]

    def mark(samples: np.ndarray, text: str, channels: tuple[str, ...] = ()) -> None:
        edges = np.flatnonzero(np.diff(samples, prepend=False, append=False)).reshape(-1, 2) / even.rate
        notes.extend((start, stop - start, text, channels) for start, stop in edges)

    filled = np.ones(raw.n_times, bool)
    filled[even.places] = False
    mark(filled, "BAD_gap")
    for name, row in zip(even.channels, recording.data, strict=True):
        missing = np.zeros(raw.n_times, bool)
        missing[even.places] = ~np.isfinite(row)
        # MNE drops every epoch that a BAD annotation touches, which for a dead channel would be all.
        if 2 * missing.sum() > len(row):
            raw.info["bads"].append(name)
        else:
            mark(missing, "BAD_missing", (name,))
    if notes:
        onsets, durations, texts, channels = zip(*notes, strict=True)
        raw.set_annotations(mne.Annotations(onsets, durations, texts, ch_names=channels), emit_warning=False)
    return raw


def from_raw(raw: mne.io.BaseRaw, targets: Sequence[str], nontargets: Sequence[str]) -> Recording:
    if not isinstance(raw, mne.io.BaseRaw):
        raise UserError(f"A recording, a path or an MNE Raw is needed, not {type(raw).__name__}.")
    path = Path(raw.filenames[0] or "Raw")
    with mne.use_log_level("error"):
        recording = recording_of_raw(path, raw, raw.annotations, exclude=raw.info["bads"])
    _blank_bad_spans(recording, raw)
    if targets or nontargets:
        return with_markers(recording, targets, nontargets)
    recording = with_usual_markers(recording)
    unknown = [Flash(marker.time) for marker in recording.markers if marker.text == KINDS[None]]
    # Beside labelled flashes, another program's "flash" may tell of the same ones again.
    known = {flash.time for flash in recording.flashes}
    flashes = [*recording.flashes, *(flash for flash in unknown if flash.time not in known)]
    return replace(recording, events=tuple(sorted(flashes, key=lambda flash: flash.time)))


def _blank_bad_spans(recording: Recording, raw: mne.io.BaseRaw) -> None:
    names = dict(zip(raw.ch_names, name_channels(raw.ch_names), strict=True))
    for note in raw.annotations:
        if note["description"].lower().startswith("bad"):
            seconds = note["onset"] - raw.first_time + np.array([0, note["duration"]])
            start, stop = np.round(seconds * recording.info.rate).astype(int).clip(0)
            own = [names[name] for name in note.get("ch_names") or names]
            recording.data[np.isin(recording.info.channels, own), start:stop] = np.nan
