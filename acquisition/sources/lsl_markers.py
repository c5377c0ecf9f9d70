"""The events that another program sends on an LSL marker stream."""

import time
from collections import deque
from collections.abc import Callable

from acquisition import events
from acquisition.sources.lsl_inlet import Inlet
from acquisition.sources.timebase import Timebase

# A marker that is on no known clock waits this long for the EEG to show which clock it is.
_PLACING_SECONDS = 2.0
_PLAINLY_NOW = 0.05


class MarkerReader:
    def __init__(self, inlet: Inlet, warn: Callable[[str, str], None]) -> None:
        self.inlet = inlet
        self._warn = warn
        self._waiting: deque[tuple[str, float, float]] = deque()

    def read(self, timebase: Timebase, shift: float) -> list[events.Event]:
        """`shift` is added to a publisher's stamps, which are otherwise taken as they are."""
        values, stamps = self.inlet.pull(0.0)
        now = time.perf_counter()
        for value, stamp in zip(values[0], stamps.tolist(), strict=True):
            self._waiting.append((value.decode(errors="replace"), stamp, now))
        unix = now - time.time() - self.inlet.offset()
        read = []
        while self._waiting:
            text, stamp, came = self._waiting[0]
            if self.inlet.published:
                moment = stamp + shift
            elif timebase.settled or abs(came - stamp) < _PLAINLY_NOW or now - came > _PLACING_SECONDS:
                moment = timebase.place(stamp, came, unix)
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
