"""The one clock on which a run's samples and flashes are stamped."""

import ctypes
import math
import sys
import time
from typing import Protocol

WINDOWS_TICKS = 10**7  # in a second
WINDOWS_TICKS_TO_1970 = 11_644_473_600 * WINDOWS_TICKS


def unix_time() -> float:
    """As `time.time()`, which on Windows goes in steps of 15.6 ms before Python 3.13."""
    if sys.platform == "win32":
        ticks = ctypes.c_uint64()
        ctypes.windll.kernel32.GetSystemTimePreciseAsFileTime(ctypes.byref(ticks))
        return (ticks.value - WINDOWS_TICKS_TO_1970) / WINDOWS_TICKS
    return time.time()


class Clock(Protocol):
    def now(self) -> float: ...


class WallClock:
    """Real time, or a multiple of it. Untouched, it reads `time.perf_counter()`, which never steps."""

    def __init__(self, speed: float = 1.0, start: float | None = None) -> None:
        wall = time.perf_counter()
        # One tuple, so that another thread never reads half of a change of speed.
        self._anchor = (wall, wall if start is None else start, speed)

    def now(self) -> float:
        wall, reading, speed = self._anchor
        return reading + (time.perf_counter() - wall) * speed

    @property
    def speed(self) -> float:
        """Clock seconds for each real second; 0 holds the clock still."""
        return self._anchor[2]

    @speed.setter
    def speed(self, speed: float) -> None:
        self._anchor = (time.perf_counter(), self.now(), speed)

    def advance_to(self, moment: float) -> None:
        self._anchor = (time.perf_counter(), max(self.now(), moment), self.speed)


class VirtualClock:
    """Moves only when told, so a closed loop runs as fast as it can be computed, and repeats exactly."""

    def __init__(self, start: float = 0.0) -> None:
        self._now = start

    def now(self) -> float:
        return self._now

    def advance_to(self, moment: float) -> None:
        self._now = max(self._now, moment)


def make_clock(speed: float, start: float | None = None) -> WallClock | VirtualClock:
    return VirtualClock(start or 0.0) if math.isinf(speed) else WallClock(speed, start)
