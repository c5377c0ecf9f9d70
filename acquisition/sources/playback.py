"""A recording as a source: it gives out samples and events as the clock passes them."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from acquisition.channels import match_channels
from acquisition.clock import Clock, VirtualClock, WallClock, make_clock
from acquisition.errors import UserError
from acquisition.events import Arrival, Cue, Decision, End, Event, Flash, Start, Stop, Text, Trial
from acquisition.recording import Recording
from acquisition.signal import Chunk
from acquisition.sources.base import Message

BETWEEN_RECORDINGS = 1.2  # seconds: long enough to count as a break, too short to look like a lost device
IDLE = 0.005  # seconds
MOST_AT_ONCE = 512  # samples in a chunk, after a leap in time


@dataclass
class Playhead:
    """How a recording that runs from `first` to `last` is being played. It outlasts a session.

    A decoder can't go back. So seeking an earlier time ends the session, and leaves that time in `begins_at`.
    """

    first: float
    last: float
    speed: float
    paused: bool = False
    begins_at: float | None = None

    @property
    def length(self) -> float:
        return self.last - self.first

    def new_clock(self) -> WallClock | VirtualClock:
        start = self.first if self.begins_at is None else self.begins_at
        self.begins_at = None
        return make_clock(0.0 if self.paused else self.speed, start)

    def seek(self, clock: WallClock, moment: float) -> None:
        if moment >= clock.now():
            clock.advance_to(min(moment, self.last))
        else:
            self.begins_at = max(moment, self.first)


class PlaybackSource:
    """Samples come `chunk` at a time if that is given, else as they fall due.

    What the recorded run concluded (its decisions, arrivals, start and stop) is left out: the new run makes its own.
    """

    def __init__(
        self, recording: Recording, clock: Clock, chunk: int | None = None, playhead: Playhead | None = None
    ) -> None:
        self.playhead = playhead
        self.info = recording.info
        self._recording = recording
        self._clock = clock
        self._chunk = chunk
        self._events = deque(_replayed(recording))
        self._position = 0
        self._stopped = False

    def read(self, timeout: float) -> list[Message]:
        if timeout:
            time.sleep(min(timeout, IDLE))
        now = self._clock.now()
        if self.playhead and self.playhead.begins_at is not None:
            return [Stop(now)]
        times = self._recording.times
        messages: list[Message] = []
        while self._events and (self._events[0].time <= now or now >= times[-1]):
            messages.append(self._events.popleft())
        due = int(np.searchsorted(times, now, "right"))
        while self._position < due:
            if self._chunk:
                stop = min(self._position + self._chunk, len(times))
            else:
                stop = min(self._position + MOST_AT_ONCE, due)
            if stop > due:
                break
            messages.append(
                Chunk(self._recording.data[:, self._position : stop], times[self._position : stop])
            )
            self._position = stop
        if self._position == len(times) and not self._stopped:
            self._stopped = True
            messages.append(Stop(float(times[-1])))
        return messages

    def close(self) -> None:
        """There is no device to release."""


def join(recordings: Sequence[Recording], start: float | None = None) -> Recording:
    """The recordings one after another from `start`, with their selections numbered on."""
    first = recordings[0]
    if len(recordings) == 1 and start is None:
        return first
    start = float(first.times[0]) if start is None else start
    data = []
    times = []
    events: list[Event] = [first.start] if first.start else []
    numbers: dict[tuple[int, int], int] = {}
    for run, recording in enumerate(recordings):
        if recording.info.rate != first.info.rate:
            raise UserError(
                f"{recording.path} is sampled at {recording.info.rate:g} Hz and {first.path} at "
                f"{first.info.rate:g} Hz. Play them one at a time."
            )
        shift = start - recording.times[0]
        rows = match_channels(first.info.channels, recording.info.channels)
        data.append(recording.with_sign(first.info.inverted).data[rows])
        times.append(recording.times + shift)
        opening = next((event for event in recording.events if isinstance(event, Trial)), None)
        for event in _replayed(recording):
            if run and opening and event is opening:
                event = replace(opening, new_run=True)
            event = replace(event, time=float(event.time + shift))
            if isinstance(event, Trial | Cue | Flash | End | Text) and event.selection is not None:
                event = replace(event, selection=numbers.setdefault((run, event.selection), len(numbers)))
            events.append(event)
        start = float(times[-1][-1]) + BETWEEN_RECORDINGS
    return replace(first, data=np.hstack(data), times=np.concatenate(times), events=tuple(events))


def _replayed(recording: Recording) -> Iterator[Event]:
    return (event for event in recording.events if not isinstance(event, Start | Decision | Arrival | Stop))
