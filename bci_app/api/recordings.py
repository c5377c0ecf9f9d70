"""Recordings, from files and from MNE."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, Union

from acquisition.errors import UserError
from acquisition.files import read
from acquisition.recording import Recording

if TYPE_CHECKING:
    import mne

FilePath: TypeAlias = str | PathLike[str]
MarkerNames: TypeAlias = str | int | Iterable[str | int]
AnyRecording: TypeAlias = Union["EegRecording", FilePath, "mne.io.BaseRaw"]


class EegRecording:
    """EEG with its flashes. Public: `channels`, `sfreq` and `to_mne()`."""

    def __init__(self, recording: Recording) -> None:
        if not len(recording.times):
            raise UserError(f"{recording.path} ends before its first sample. Choose another recording.")
        for warning in recording.warnings:
            warnings.warn(warning, stacklevel=3)
        self._recording = recording

    @property
    def channels(self) -> tuple[str, ...]:
        """The names of the EEG channels."""
        return self._recording.info.channels

    @property
    def sfreq(self) -> float:
        """Samples a second."""
        return self._recording.info.rate

    def to_mne(self) -> "mne.io.RawArray":
        """A copy as a Raw: (channels, samples) in volts, free of NaN.

        Each flash within the EEG is annotated `target`, `nontarget` or, if unlabelled, `flash`. Which items
        lit up is not carried over. Lost samples are filled in under `BAD_gap` (ten minutes at most), and
        missing values under `BAD_missing`. A channel that is mostly missing or flat is in `info["bads"]`.
        The values keep their stored sign, with a warning where that is not the scalp's.
        """
        from acquisition.files.export import INVERTED
        from bci_app.api.raw import to_raw

        if self._recording.info.inverted:
            warnings.warn(INVERTED, stacklevel=2)
        return to_raw(self._recording)

    def __repr__(self) -> str:
        name = self._recording.path.name
        flashes = len(self._recording.flashes)
        return f"<{name}: {len(self.channels)} channels at {self.sfreq:g} Hz, {flashes} flashes>"


def read_recording(
    path: FilePath,
    *,
    events: FilePath | None = None,
    sfreq: float | None = None,
    target: MarkerNames = (),
    nontarget: MarkerNames = (),
) -> EegRecording:
    """Read a file in any format that `bci` reads. The result has `channels`, `sfreq` (Hz) and `to_mne()`.

    The flashes come from the table `events`, else the table beside the file, else the markers named by
    `target` and `nontarget`, else the file's own convention. `sfreq` is for files that state no rate.

    >>> raw = bci_app.read_recording("calibration.xdf").to_mne()  # (channels, samples) in volts
    >>> sorted({str(text) for text in raw.annotations.description})
    ['nontarget', 'target']
    """
    table = None if events is None else Path(events)
    return EegRecording(read.read_recording(Path(path), table, sfreq, _names(target), _names(nontarget)))


def from_mne(raw: "mne.io.BaseRaw", *, target: MarkerNames = (), nontarget: MarkerNames = ()) -> EegRecording:
    """A recording, as from `read_recording`, of a Raw's EEG: (channels, samples) in volts, best unfiltered.

    Channels that are bad or not EEG are left out, and spans annotated `BAD...` count as missing. `target` and
    `nontarget` name annotations or trigger values. Without them, the annotations `target` and `nontarget`
    are used, in any case, and `flash` for unlabelled ones. The Raw is left as it is.

    >>> raw = bci_app.read_recording("calibration.xdf").to_mne()
    >>> raw.info["bads"] = ["Cz"]
    >>> "Cz" in bci_app.from_mne(raw, target="target", nontarget="nontarget").channels
    False
    """
    from bci_app.api.raw import from_raw

    return EegRecording(from_raw(raw, _names(target), _names(nontarget)))


def unwrap_recording(source: AnyRecording) -> Recording:
    """The application's own recording, from whatever the public functions take. It must hold flashes."""
    if not isinstance(source, EegRecording):
        source = read_recording(source) if isinstance(source, str | PathLike) else from_mne(source)
    recording = source._recording
    if not recording.flashes:
        markers = f" Its markers are {recording.list_markers()}." if recording.markers else ""
        raise UserError(
            f"{recording.path} holds no flashes. Name its markers with target= and nontarget= in "
            f"read_recording or from_mne, or give read_recording an events table.{markers}"
        )
    return recording


def _names(markers: MarkerNames) -> list[str]:
    if isinstance(markers, str) or not isinstance(markers, Iterable):
        return [str(markers)]
    return [str(name) for name in markers]
