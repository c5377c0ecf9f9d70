"""Other programs' markers, and the flashes that they stand for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquisition.channels import is_eeg
from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.text.table import keyword
from acquisition.recording import Marker, Recording

# The lines of a trigger port settle within this time.
_EDGE_SECONDS = 0.001


def trigger_markers(
    values: np.ndarray,
    times: np.ndarray,
    held: bool = True,
    warnings: list[str] | None = None,
    source: str = "",
) -> tuple[Marker, ...]:
    """A marker wherever a trigger channel takes a value other than 0.

    Unless values are `held` while the stimulus lasts, each sample that has one is a marker.
    `values` and `times` (seconds) are (samples,). `source` names the channel in `warnings`.
    """
    values = np.nan_to_num(values, posinf=0, neginf=0)
    starts = values != 0
    if held and len(values) > 1:
        values, edges = _settled(values, float(np.median(np.diff(times[:1000]))))
        if edges and warnings is not None:
            warnings.append(f"{source} was caught between two codes {edges} times, which gives no marker.")
        starts = (values != 0) & np.r_[True, values[1:] != values[:-1]]
    return tuple(Marker(float(times[at]), f"{values[at]:.12g}") for at in np.flatnonzero(starts))


def _settled(values: np.ndarray, period: float) -> tuple[np.ndarray, int]:
    """The values with each that was sampled on its way to the next replaced by that, and how many were."""
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    codes = values[starts]
    lengths = np.diff(starts, append=len(values))
    if len(codes) < 3 or not period > 0:
        return values, 0
    before = codes[:-2]
    own = codes[1:-1]
    after = codes[2:]
    was, bits, will = (part.clip(-(2**53), 2**53).astype(np.int64) for part in (before, own, after))
    between = (own > before) == (own < after)
    no_stray_bit = bits & ~(was | will) == 0
    no_lost_bit = was & will & ~bits == 0
    on_the_way = between | (no_stray_bit & no_lost_bit)
    lasting = np.where(codes != 0, lengths, 0)
    brief = lengths[1:-1] <= max(1, round(_EDGE_SECONDS / period))
    beside_a_code = np.maximum(lasting[:-2], lasting[2:]) > 2 * lengths[1:-1]
    edges = np.flatnonzero(brief & beside_a_code & on_the_way & (own != 0) & (before != after)) + 1
    for at in edges[::-1]:
        codes[at] = codes[at + 1]
    return np.repeat(codes, lengths), len(edges)


def join_sources(
    path: Path, sources: Mapping[str, Sequence[Marker]], warnings: list[str]
) -> tuple[Marker, ...]:
    """The markers of all channels or streams. Where two use one code for different events, it gets a prefix."""
    texts = {name: {marker.text for marker in markers} for name, markers in sources.items()}
    owners: dict[str, set[float]] = {}
    joined = {}
    # The source with the most codes keeps them as they are.
    for name in sorted(sources, key=lambda name: -len(texts[name])):
        times: dict[str, set[float]] = {}
        for marker in sources[name]:
            times.setdefault(marker.text, set()).add(round(marker.time, 3))
        clashes = {
            text for text, own in times.items() if owners.setdefault(text, own) != own and _is_code(text)
        }
        if clashes:
            warnings.append(
                f"{path}: {name} shares codes with other markers, so its own are named as in '{name}/{min(clashes)}'."
            )
        joined[name] = [
            replace(m, text=f"{name}/{m.text}") if m.text in clashes else m for m in sources[name]
        ]
    return tuple(marker for name in sources for marker in joined[name])


def _is_code(text: str) -> bool:
    return text.lstrip("-").isdecimal()


def label_markers(
    recording: Recording, targets: Sequence[str], nontargets: Sequence[str], warnings: list[str]
) -> dict[str, bool]:
    """Whether each marker that stands for a flash is a target."""
    labels = dict.fromkeys(find_markers(recording, targets), True)
    for text in find_markers(recording, nontargets):
        if labels.setdefault(text, False):
            raise UserError(f"The marker {text!r} is given as both target and non-target. Choose one.")
    rest = [text for text in recording.marker_counts if text not in labels]
    if not nontargets and len(rest) == 1:
        labels[rest[0]] = False
        warnings.append(
            f"{recording.path}: its only other marker, {rest[0]!r}, was taken for the non-target."
        )
    if len(set(labels.values())) < 2:
        warnings.append(
            f"{recording.path}: only one kind of flash is marked. Training needs both --target-marker and "
            f"--nontarget-marker; the markers are {recording.list_markers()}."
        )
    return labels


def with_markers(recording: Recording, targets: Sequence[str], nontargets: Sequence[str]) -> Recording:
    """The recording with a flash at each of the named markers, in place of its own events."""
    warnings = list(recording.warnings)
    labels = label_markers(recording, targets, nontargets, warnings)
    marked = sorted((marker for marker in recording.markers if marker.text in labels), key=lambda m: m.time)
    first, last = recording.times[[0, -1]] if recording.times.size else (np.inf, -np.inf)
    # A trigger channel and the annotations may both tell of the same flash.
    flashes = [Flash(m.time, target=labels[m.text]) for m in dict.fromkeys(marked) if first <= m.time <= last]
    if not flashes and (mismatch := recording.clock_mismatch([marker.time for marker in marked])):
        raise UserError(mismatch)
    if outside := len(set(marked)) - len(flashes):
        warnings.append(
            f"{recording.path}: {outside} of {len(marked)} marked flashes lie before the start or beyond "
            "the end of the EEG, and are left out."
        )
    if clashes := len(flashes) - len({flash.time for flash in flashes}):
        warnings.append(f"{recording.path}: {clashes} marked flashes come at the same time as another.")
    return replace(recording, events=tuple(flashes), warnings=tuple(warnings))


def with_usual_markers(recording: Recording) -> Recording:
    """The recording with its flashes, if its markers say what they are or follow a known convention."""
    counts = recording.marker_counts
    words = {text: keyword(text.rpartition("/")[2]) for text in counts}
    targets = [text for text, word in words.items() if word == "target"]
    nontargets = [text for text, word in words.items() if word == "nontarget"]
    if recording.clock_mismatch():
        return recording
    if targets and nontargets:
        return with_markers(recording, targets, nontargets)
    # The same two markers serve other experiments, but only an oddball makes the second rare.
    if is_muse(recording.info.channels) and counts.keys() == {"1", "2"} and 1.5 * counts["2"] < counts["1"]:
        return with_markers(recording, ["2"], ["1"]).warned(
            f"{recording.path}: marker 2 was taken for the target and 1 for the non-target, as in muse-lsl's "
            "oddball. If that is wrong, give --target-marker and --nontarget-marker."
        )
    if counts.keys() == {"1", "-1"} and 1.5 * counts["1"] < counts["-1"]:
        return with_markers(recording, ["1"], ["-1"]).warned(
            f"{recording.path}: marker 1 was taken for the target and -1 for the non-target, as in g.tec's "
            "files. If that is wrong, give --target-marker and --nontarget-marker."
        )
    return recording


def is_muse(labels: Sequence[str]) -> bool:
    return {"tp9", "af7", "af8", "tp10"} == {label.casefold() for label in labels if is_eeg(label)}


def find_markers(recording: Recording, names: Sequence[str]) -> list[str]:
    """The markers that the names stand for. The closest spelling wins."""
    texts = list(recording.marker_counts)
    found = []
    for name in names:
        for spelling in (str, _plain, _without_type):
            if matches := [text for text in texts if spelling(text) == spelling(name)]:
                break
        # A marker of several fields, such as `2,1041.5`, is also known by each of them.
        if not matches:
            parts = [text for text in texts if _plain(name) in map(_plain, re.split("[,:;|]", text))]
            if parts:
                found += parts
                continue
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
