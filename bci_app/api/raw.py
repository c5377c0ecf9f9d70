"""Between a recording and MNE's Raw."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import mne

from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.export import even_out
from acquisition.files.formats.through_mne import recording_of_raw, spans_of
from acquisition.files.marked_bad import without_bad_spans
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
    notes += [(span.start, span.seconds, span.text, span.channels) for span in even.spans]
    raw.info["bads"] = even.dead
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
    without_bad_spans(
        recording, spans_of(raw, raw.annotations)
    )  # The caller marked them, and needs no warning.
    if targets or nontargets:
        return with_markers(recording, targets, nontargets)
    recording = with_usual_markers(recording)
    unknown = [Flash(marker.time) for marker in recording.markers if marker.text == KINDS[None]]
    # Beside labelled flashes, another program's "flash" may tell of the same ones again.
    known = {flash.time for flash in recording.flashes}
    flashes = [*recording.flashes, *(flash for flash in unknown if flash.time not in known)]
    return replace(recording, events=tuple(sorted(flashes, key=lambda flash: flash.time)))
