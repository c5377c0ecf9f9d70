"""A whole recording in memory."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from acquisition.events import Cue, Event, Flash, Start
from acquisition.signal import Chunk, StreamInfo


@dataclass(frozen=True)
class Marker:
    """Another program's marker, annotation or trigger value, timed on the clock of the samples."""

    time: float
    text: str


@dataclass(frozen=True)
class FileClock:
    """The file's own time column read `first` at the first sample, and rose by `per_second`."""

    first: float
    per_second: float = 1.0


@dataclass(frozen=True, eq=False)
class Recording:
    """`data` and `times` are as in a `Chunk`. `events` are in the order in which they happened.

    `warnings` are what the reader wants the user to know, such as that the file was cut short.
    A reader that has counted the `times` anew from 0 gives the `file_clock`.
    """

    path: Path
    info: StreamInfo
    data: np.ndarray
    times: np.ndarray
    events: tuple[Event, ...] = ()
    warnings: tuple[str, ...] = ()
    markers: tuple[Marker, ...] = ()
    file_clock: FileClock | None = None

    @property
    def flashes(self) -> list[Flash]:
        return [event for event in self.events if isinstance(event, Flash)]

    @property
    def cues(self) -> dict[int, str]:
        """The wanted item of each selection for which it is known."""
        return {event.selection: event.item for event in self.events if isinstance(event, Cue)}

    @property
    def start(self) -> Start | None:
        """The opening event; only this application's own recordings have one."""
        return next((event for event in self.events if isinstance(event, Start)), None)

    @property
    def marker_counts(self) -> dict[str, int]:
        """How often each marker comes, the commonest first."""
        return dict(Counter(marker.text for marker in self.markers).most_common())

    def list_markers(self, most: int = 12) -> str:
        """The commonest markers with their counts, for a message."""
        counts = list(self.marker_counts.items())
        listed = ", ".join(f"{text[:60]!r} ({count})" for text, count in counts[:most])
        if len(counts) > most:
            return f"{listed} and {len(counts) - most} more, which `bci info` lists"
        return listed

    def clock_mismatch(self, times: Sequence[float] | None = None) -> str:
        """What to tell the user if all the `times`, or else all markers and flashes, lie far from the EEG."""
        if times is None:
            times = [marker.time for marker in self.markers] + [flash.time for flash in self.flashes]
        if not (times and self.times.size):
            return ""
        first, last = self.times[[0, -1]]
        apart = min(max(first - time, time - last) for time in times)
        if not apart > max(60.0, last - first):
            return ""
        return (
            f"{self.path}: its markers lie {apart:.0f} s from its EEG, so the two were stamped on different "
            "clocks. Give the flashes in an events table, or record again with both on LSL's clock."
        )

    def with_sign(self, inverted: bool | None) -> Self:
        """Turned over, if its sign is known to be the other one. False asks for the scalp's."""
        if not self.info.opposes(inverted):
            return self
        return replace(self, info=replace(self.info, inverted=inverted), data=-self.data)

    def warned(self, warning: str) -> Self:
        return replace(self, warnings=(*self.warnings, warning))

    def chunks(self, samples: int = 4096) -> Iterator[Chunk]:
        for start in range(0, len(self.times), samples):
            yield Chunk(self.data[:, start : start + samples], self.times[start : start + samples])
