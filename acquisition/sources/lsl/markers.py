"""The events that another program sends on an LSL marker stream."""

import time
from collections import deque
from collections.abc import Callable

from acquisition import events
from acquisition.clock import unix_time
from acquisition.sources.lsl.backlog import ABSENCE
from acquisition.sources.lsl.inlet import Inlet
from acquisition.sources.lsl.marker_clock import MarkerClock
from acquisition.sources.lsl.timebase import Timebase

# A marker that is on no known clock waits this long for the EEG to show which clock it is.
_PLACING_SECONDS = 3.0
_PLAINLY_NOW = 0.05  # seconds
# What was sent while this whole process stood still is not yet there at the first look.
_CLEARING_SECONDS = 0.5


class MarkerReader:
    def __init__(self, inlet: Inlet, warn: Callable[[str, str], None]) -> None:
        self.inlet = inlet
        self._warn = warn
        self._waiting: deque[tuple[str, float, float, float]] = deque()
        self._clock = MarkerClock(self._warn_of_clock)
        self._looked = time.perf_counter()
        self._left = self._looked
        self._cleared = 0.0

    def read(self, timebase: Timebase, shift: float) -> list[events.Event]:
        """`shift` is added to a publisher's stamps, which are otherwise taken as they are."""
        values, stamps = self.inlet.pull(0.0)
        now = time.perf_counter()
        if now - self._looked > ABSENCE:
            if self._looked > self._cleared:
                self._left = self._looked
            self._cleared = now + _CLEARING_SECONDS
        self._looked = now
        since = self._left if now < self._cleared else now
        for value, stamp in zip(values[0], stamps.tolist(), strict=True):
            self._waiting.append((value.decode(errors="replace"), stamp, since, now))
        unix = now - unix_time() - self.inlet.offset()
        read = []
        while self._waiting:
            text, stamp, since, came = self._waiting[0]
            if self.inlet.published:
                moment = stamp + shift
            elif timebase.settled or abs(came - stamp) < _PLAINLY_NOW or now - came > _PLACING_SECONDS:
                moment = self._clock.place(stamp, since, came, unix, timebase)
            else:
                break
            self._waiting.popleft()
            if (event := events.decode(moment, text)) is not None:
                read.append(event)
            else:
                self._warn(
                    "markers",
                    f"The marker stream {self.inlet.listing.name!r} sends markers that are not bci-app's, "
                    f"such as {text[:40]!r}. They are ignored.",
                )
        return read

    def _warn_of_clock(self, topic: str, what: str) -> None:
        self._warn(topic, f"The marker stream {self.inlet.listing.name!r} {what}")
