"""The oddball's tones, laid out to the sample in one continuous stream."""

from collections import deque
from random import Random

import numpy as np

COMMON_HZ, RARE_HZ = 600.0, 1200.0
LENGTH = 0.064  # seconds
EDGE = 0.008  # seconds of raised cosine at each end; a hard edge clicks
POSITION_WINDOW = 0.5  # seconds


def oddball_order(count: int, rare_share: float, random: Random) -> list[bool]:
    """True for rare. The order is wholly random, which is what a permutation test assumes."""
    rare = round(count * rare_share)
    return random.sample([True] * rare + [False] * (count - rare), count)


class ToneStream:
    def __init__(self, rate: int, volume: float) -> None:
        self.rate, self.rendered = rate, 0
        times = np.arange(round(LENGTH * rate)) / rate
        envelope = np.sin(np.pi / 2 * np.minimum(np.minimum(times, LENGTH - times) / EDGE, 1)) ** 2
        self._tones = [
            volume * envelope * np.sin(2 * np.pi * hertz * times) for hertz in (COMMON_HZ, RARE_HZ)
        ]
        self._scheduled: deque[tuple[int, bool]] = deque(maxlen=2)

    def schedule(self, rare: bool, gap: float) -> float:
        """`gap` seconds after the last tone began or, if that is past, from now. Gives its place in seconds."""
        last = self._scheduled[-1][0] if self._scheduled else self.rendered
        start = last + round(gap * self.rate)
        if start < self.rendered:
            start = self.rendered + round(gap * self.rate)
        self._scheduled.append((start, rare))
        return start / self.rate

    def render(self, count: int) -> np.ndarray:
        """The next samples, between -1 and 1."""
        samples = np.zeros(count)
        for start, rare in self._scheduled:
            tone, offset = self._tones[rare], start - self.rendered
            part = tone[max(-offset, 0) : max(count - offset, 0)]
            samples[max(offset, 0) :][: len(part)] = part
        self.rendered += count
        return samples


class StreamClock:
    """Relates the stream's position, which a sound system reports in steps, to the run's clock."""

    def __init__(self) -> None:
        self._offsets: deque[tuple[float, float]] = deque()

    def time_of(self, place: float, position: float, now: float) -> float:
        """A report is stale by up to one step, so the freshest of the recent ones counts."""
        self._offsets.append((now, now - position))
        while self._offsets[0][0] < now - POSITION_WINDOW:
            self._offsets.popleft()
        return place + min(offset for _, offset in self._offsets)
