"""Other programs' markers, and the flashes that they stand for."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from acquisition.channels import is_eeg
from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.text.table import keyword
from acquisition.recording import Marker, Recording


def trigger_markers(values: np.ndarray, times: np.ndarray, held: bool = True) -> tuple[Marker, ...]:
    """A marker wherever a trigger channel takes a value other than 0.

    Unless values are `held` while the stimulus lasts, each sample that has one is a marker.
    `values` and `times` (seconds) are (samples,).
    """
    values = np.nan_to_num(values, posinf=0, neginf=0)
    starts = values != 0
    if held:
        starts[1:] &= values[1:] != values[:-1]
    return tuple(Marker(float(times[at]), f"{values[at]:.12g}") for at in np.flatnonzero(starts))


def with_markers(recording: Recording, targets: Sequence[str], nontargets: Sequence[str]) -> Recording:
    """The recording with a flash at each of the named markers, in place of its own events."""
    labels = dict.fromkeys(_find(recording, targets), True)
    for text in _find(recording, nontargets):
        if labels.setdefault(text, False):
            raise UserError(f"The marker {text!r} is given as both target and non-target. Choose one.")
    warnings = list(recording.warnings)
    rest = [text for text in recording.marker_counts if text not in labels]
    if not nontargets and len(rest) == 1:
        labels[rest[0]] = False
        warnings.append(
            f"{recording.path}: its only other marker, {rest[0]!r}, was taken for the non-target."
        )
    marked = sorted((marker for marker in recording.markers if marker.text in labels), key=lambda m: m.time)
    first, last = recording.times[[0, -1]] if recording.times.size else (np.inf, -np.inf)
    # A trigger channel and the annotations may both tell of the same flash.
    flashes = [Flash(m.time, target=labels[m.text]) for m in dict.fromkeys(marked) if first <= m.time <= last]
    if outside := len(set(marked)) - len(flashes):
        warnings.append(
            f"{recording.path}: {outside} of {len(marked)} marked flashes lie before the start or beyond "
            "the end of the EEG, and are left out."
        )
    if len(set(labels.values())) < 2:
        warnings.append(
            f"{recording.path}: only one kind of flash is marked. Training needs both --target-marker and "
            f"--nontarget-marker; the markers are {recording.list_markers()}."
        )
    if clashes := len(flashes) - len({flash.time for flash in flashes}):
        warnings.append(f"{recording.path}: {clashes} marked flashes come at the same time as another.")
    return replace(recording, events=tuple(flashes), warnings=tuple(warnings))


def with_usual_markers(recording: Recording) -> Recording:
    """The recording with its flashes, if its markers say what they are or follow a known convention."""
    counts = recording.marker_counts
    targets, nontargets = (
        [text for text in counts if keyword(text.rpartition("/")[2]) == word]
        for word in ("target", "nontarget")
    )
    if targets and nontargets:
        return with_markers(recording, targets, nontargets)
    # The same two markers serve other experiments, but only an oddball makes the second rare.
    if is_muse(recording.info.channels) and counts.keys() == {"1", "2"} and 1.5 * counts["2"] < counts["1"]:
        return with_markers(recording, ["2"], ["1"]).warned(
            f"{recording.path}: marker 2 was taken for the target and 1 for the non-target, as in muse-lsl's "
            "oddball. If that is wrong, give --target-marker and --nontarget-marker."
        )
    return recording


def is_muse(labels: Sequence[str]) -> bool:
    return {"tp9", "af7", "af8", "tp10"} == {label.casefold() for label in labels if is_eeg(label)}


def _find(recording: Recording, names: Sequence[str]) -> list[str]:
    """The markers that the names stand for. The closest spelling wins."""
    texts, found = list(recording.marker_counts), []
    for name in names:
        for spelling in (str, _plain, _without_type):
            if matches := [text for text in texts if spelling(text) == spelling(name)]:
                break
        if not texts:
            raise UserError(
                f"{recording.path} has no markers, so none is {name!r}. Give the flashes in an events table."
            )
        if not matches or len({_plain(text) for text in matches}) > 1:
            raise UserError(
                f"{recording.path} has {'more than one' if matches else 'no'} marker {name!r}. "
                f"Choose from: {recording.list_markers()}."
            )
        found += matches
    return found


def _plain(text: str) -> str:
    """Without case or spaces, and with `2.0` as `2`."""
    return re.sub(r"^(-?\d+)\.0*$", r"\1", "".join(text.split()).casefold())


def _without_type(text: str) -> str:
    """BrainVision's `Stimulus/S  2` is also `S2`, and `2`."""
    return re.sub(r"^s(?=\d+$)", "", _plain(text.rpartition("/")[2]))
