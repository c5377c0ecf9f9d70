"""From a file's signals to a recording: the path that the readers share."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquisition.events import Event
from acquisition.files.counters import counted_times, follow_counter, follow_stamps
from acquisition.files.eeg_signals import Signal, pick_eeg, scale_to_microvolts
from acquisition.files.formats.stimulus_codes import STATES, coded_events
from acquisition.files.markers import join_sources, trigger_markers
from acquisition.files.signal_roles import (
    Role,
    counts_up,
    holds_codes,
    is_electrode,
    is_stray,
    role_by_name,
    with_known_layout,
)
from acquisition.files.stamps import even_times, mend_stamps
from acquisition.recording import FileClock, Marker, Recording
from acquisition.signal import StreamInfo

_MOST_SPARE_CODES = 16  # a spare input with more values carries a measurement
_SPARE_SECONDS = 0.05  # and so does one that takes a new value as often as this


def assemble(
    path: Path,
    signals: Sequence[Signal],
    values: Callable[[int], np.ndarray],
    rate: float,
    warnings: Sequence[str] = (),
    *,
    stamps: np.ndarray | None = None,
    steady: bool = False,
    held: bool = True,
    noted: Mapping[str, Sequence[Marker]] | None = None,
) -> Recording:
    """The EEG in microvolts with each sample in its place in time, and the markers of all other signals.

    `values` gives (rows,) for a signal's place, in its own unit. `stamps` (rows,) are in seconds, and `steady`
    is as for `counted_times`. `held` is as for `trigger_markers`. `noted` has the markers that the reader
    found itself, by their source, and timed as the row's number over the rate.
    """
    said = list(warnings)
    signals = with_known_layout(signals, values(max(0, len(signals) - 2)) if signals else np.zeros(0))
    names = [signal.label or f"column {place + 1}" for place, signal in enumerate(signals)]
    roles = _roles(path, signals, names, values, said)
    channels = pick_eeg(
        path,
        [s if role is Role.EEG else replace(s, kind="other") for s, role in zip(signals, roles, strict=True)],
    )
    if not any(signal.label for signal in signals):
        channels = {place: f"EEG{number}" for number, place in enumerate(channels, 1)}
    data = np.empty((len(channels), len(values(next(iter(channels))))), np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        for row, place in enumerate(channels):
            data[row] = values(place)
    said += scale_to_microvolts(path, data, [signals[at].unit for at in channels], list(channels.values()))

    counters = [
        _as_written(signals[place], values(place)) for place, role in enumerate(roles) if role is Role.COUNTER
    ]
    rows, row_times = _place_rows(path, data, counters, stamps, rate, steady, said)
    times = row_times[rows]
    even = np.array_equal(row_times, np.arange(len(row_times)) / rate)
    sources = {
        name: found if even else _retimed(found, row_times, rate) for name, found in (noted or {}).items()
    }
    for place, role in enumerate(roles):
        if role not in (Role.TRIGGER, Role.LINE, Role.SPARE):
            continue
        codes = _as_written(signals[place], values(place))[rows]
        name = names[place]
        if role is Role.TRIGGER:
            whole = codes.round() if holds_codes(codes) else codes
            sources[name] = [
                *sources.get(name, ()),
                *trigger_markers(whole, times, held, said, f"{path}: {name}"),
            ]
        elif role is Role.SPARE:
            found = _spare_markers(codes, times)
            if found is not None:
                sources[f"{name} {place}"] = _prefixed(name, found)
        elif holds_codes(codes):
            sources[f"{name} {place}"] = _prefixed(name, trigger_markers(codes.round(), times))
        elif np.ptp(np.nan_to_num(codes)):
            said.append(f"{path}: {name} may mark events, but holds no codes, and is left out.")
    markers = join_sources(path, sources, said)

    states = {
        name: np.nan_to_num(values(names.index(name))[rows]).round().astype(np.int64)
        for name in STATES
        if name in names
    }
    if "StimulusBegin" in states and not np.any(states.get("StimulusCode", 0)):
        states["StimulusCode"] = states["StimulusBegin"]
    flashes = coded_events(states, rate, None) if "StimulusCode" in states else ()
    info = StreamInfo(path.stem, tuple(channels.values()), rate)
    data = np.ascontiguousarray(data[:, rows])
    return with_sample_events(Recording(path, info, data, times, (), tuple(said), markers), flashes)


def _spare_markers(values: np.ndarray, times: np.ndarray) -> tuple[Marker, ...] | None:
    """The markers on a spare input, or None if it carries a measurement."""
    if not holds_codes(values, _MOST_SPARE_CODES):
        return None
    found = trigger_markers(values.round(), times)
    if len(found) > 2 and np.quantile(np.diff([marker.time for marker in found]), 0.25) < _SPARE_SECONDS:
        return None
    return found


def _prefixed(name: str, markers: Sequence[Marker]) -> list[Marker]:
    return [Marker(marker.time, f"{name}/{marker.text}") for marker in markers]


def with_sample_events(recording: Recording, events: Sequence[Event]) -> Recording:
    """The recording with `events`, which are timed as a sample's number over the rate, on its own clock."""
    rate = recording.info.rate
    last = len(recording.times) - 1
    late = recording.times - np.arange(last + 1) / rate
    moved = []
    for event in events:
        sample = min(last, max(0, round(event.time * rate)))
        moved.append(replace(event, time=event.time + float(late[sample])))
    return replace(recording, events=tuple(moved))


def from_zero(recording: Recording, stamps: np.ndarray | None = None) -> Recording:
    """The recording with its first sample at 0 s. `stamps` (rows,) are the file's own, in any unit."""
    origin = float(recording.times[0])
    return replace(
        recording,
        file_clock=None if stamps is None else _file_clock(stamps, recording.times - origin),
        times=recording.times - origin,
        events=tuple(replace(event, time=event.time - origin) for event in recording.events),
        markers=tuple(Marker(marker.time - origin, marker.text) for marker in recording.markers),
    )


def _file_clock(stamps: np.ndarray, times: np.ndarray) -> FileClock | None:
    """The line that fits the stamps, which may jitter. With rows left out, only their ends can be paired."""
    if len(stamps) != len(times):
        stamps = stamps[[0, -1]]
        times = times[[0, -1]]
    known = np.abs(stamps) < 1e20
    if known.sum() < 2 or not np.ptp(times[known]):
        return None
    first = stamps[known][0]
    slope, intercept = np.polyfit(times[known], stamps[known] - first, 1)
    return FileClock(float(first + intercept), float(slope)) if slope > 0 else None


def _roles(
    path: Path,
    signals: Sequence[Signal],
    names: list[str],
    values: Callable[[int], np.ndarray],
    said: list[str],
) -> list[Role]:
    """Where the name is not an electrode's, the values have the last word."""
    roles = list(map(role_by_name, signals))
    has_states = "StimulusBegin" in names
    for place, signal in enumerate(signals):
        if roles[place] is not Role.EEG:
            continue
        if has_states and re.fullmatch(r"(?!EEG_).*_\d+_\d+", signal.label):
            roles[place] = Role.OTHER  # BCI2000's state for a cell, as in A_1_1
            continue
        column = values(place)
        if np.isnan(column).all():
            roles[place] = Role.OTHER
            outcome = "has no values, so it is left out"
        elif is_electrode(signal.label):
            continue
        elif holds_codes(column := _as_written(signal, column)):
            # A column of labels among the EEG would give the answer away to the decoder.
            roles[place] = Role.TRIGGER
            outcome = "holds codes, so it was read as markers"
        elif counts_up(column):
            roles[place] = Role.COUNTER
            outcome = "only rises, as a count does, so it is no EEG channel"
        elif np.mean(np.isnan(column)) > 0.8:
            roles[place] = Role.TRIGGER
            outcome = "is mostly empty, so it was read as markers"
        elif is_stray(signal, column):
            roles[place] = Role.OTHER
            outcome = "hardly changes, so it is left out"
        else:
            continue
        said.append(f"{path}: {names[place]} {outcome}.")
    return roles


def _as_written(signal: Signal, values: np.ndarray) -> np.ndarray:
    """A file that gives every signal the unit µV reaches us in volts through MNE, counts and codes too."""
    if signal.unit == "V" and not np.any(np.abs(values) >= 1):
        return values * 1e6
    return values


def _place_rows(
    path: Path,
    data: np.ndarray,
    counters: list[np.ndarray],
    stamps: np.ndarray | None,
    rate: float,
    steady: bool,
    said: list[str],
) -> tuple[np.ndarray | slice, np.ndarray]:
    """The rows that hold the samples, in their order, and the time of every row."""
    size = data.shape[1]
    if stamps is None and not counters and not steady:
        return slice(None), np.arange(size) / rate
    content = np.nansum(data[:8], axis=0, dtype=float)
    counts = [count for counter in counters if (count := follow_counter(counter, content))]
    # A program's own numbering of the rows may stand beside the device's, and never skips.
    count = next((each for each in counts if np.any(each.places != np.arange(size))), None)
    if stamps is not None:
        stamps = mend_stamps(path, stamps, said)
        if not counts:
            count = follow_stamps(stamps, content, rate)
    if steady and counts:
        count = count or counts[0]
    if count:
        rows, times, doubts = counted_times(path, count, stamps, rate, steady and bool(counts))
        said += doubts
        return (slice(None) if np.array_equal(rows, np.arange(size)) else rows), times
    if stamps is not None:
        times, faults = even_times(path, stamps, rate)
        said += faults
        return slice(None), times
    if not counts:
        said.append(f"{path} has no usable counter or times, so lost samples can't be seen.")
    return slice(None), np.arange(size) / rate


def _retimed(markers: Sequence[Marker], row_times: np.ndarray, rate: float) -> list[Marker]:
    """Each marker goes with its row. One in a row that came twice comes once."""
    moved: dict[Marker, None] = {}
    for marker in markers:
        row = min(max(0, round(marker.time * rate)), len(row_times) - 1)
        moved[Marker(float(row_times[row] + (marker.time - row / rate)), marker.text)] = None
    return list(moved)
