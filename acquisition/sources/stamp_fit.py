"""The line of time against sample index that runs along the lower edge of a stream's stamps.

A stamp is the time of sampling plus a delay that can be long but never negative, so the least delayed
sample of each quarter second (an anchor) says the most. Anchors between two steps form a segment: the
period comes from all segments, the offset from the last alone.
"""

import numpy as np

_BLOCK_SECONDS = 0.25
_PERIOD_ANCHORS = 480
_OFFSET_ANCHORS = 120
# Not the very lowest anchor, which may be one stamp that is plainly wrong.
_EDGE_QUANTILE = 0.1
_STEP_DOWN_ANCHORS = 3
_STEP_UP_ANCHORS = 10


class StampFit:
    def __init__(self, index: np.ndarray, stamps: np.ndarray, nominal: float, counted: bool) -> None:
        """Starts from about a second of stamps. `counted`: the index already knows of every lost sample."""
        self._counted = counted
        steps = np.diff(stamps) / np.diff(index)
        typical = float(np.median(steps)) if steps.size else nominal
        multiples = steps / max(typical, 1e-9)
        # Stamps that tick like a clock show the loss of even one sample; in a burst, one is within the noise.
        self.regular = typical > nominal / 4 and bool(np.all(np.abs(multiples - multiples.round()) < 0.02))
        self._grain = 1.25 if np.any(steps < nominal / 2) and not self.regular else 0.5
        self.period = typical if self.regular else nominal
        self._origin = (float(index[0]), float(stamps[0]))
        self._jitter = 0.0
        self._anchors = np.empty((0, 3))  # index, stamp, segment
        self._segment = 0
        self._candidate: tuple[float, float] | None = None
        self._block_end = -np.inf
        if not self.regular:
            self._guess_period(index, stamps)
        self._origin = (float(index[0]), float(stamps[0] + self._first_offset(index, stamps)))

    def at(self, index: np.ndarray | float) -> np.ndarray:
        return self._origin[1] + (np.asarray(index) - self._origin[0]) * self.period

    @property
    def seconds(self) -> float:
        """How long a stretch the period was measured over."""
        return float(self._anchors[-1, 1] - self._anchors[0, 1]) if len(self._anchors) else 0.0

    @property
    def tolerance(self) -> float:
        """How far from the line the least delayed sample of a burst may be when nothing is wrong."""
        unproven = 0.0 if self.regular else 0.4 / max(len(self._anchors), 3) ** 2
        return self._grain * self.period + 4 * self._jitter + unproven

    def learn(self, index: np.ndarray, stamps: np.ndarray) -> None:
        if self._collect(index, stamps):
            self._split_at_step()
            self._fit_period()
            self._fit_offset()

    def skip(self, seconds: float) -> None:
        """Samples were lost for that long: what follows is a new segment."""
        self._close_block()
        self._segment += 1
        self._origin = (self._origin[0], self._origin[1] + seconds)

    def _guess_period(self, index: np.ndarray, stamps: np.ndarray) -> None:
        self._collect(index, stamps)
        self._close_block()
        steps = np.diff(self._anchors, axis=0)
        if len(steps) >= 2:
            self.period = float(
                np.clip(np.median(steps[:, 1] / steps[:, 0]), self.period / 4, self.period * 4)
            )
        # `learn` sees these samples again, once the gaps among them are known.
        self._anchors = self._anchors[:0]

    def _first_offset(self, index: np.ndarray, stamps: np.ndarray) -> float:
        return float((stamps - self.at(index)).min())

    def _collect(self, index: np.ndarray, stamps: np.ndarray) -> bool:
        """Keeps the least delayed sample of each block. True if a block was completed."""
        late = stamps - self.at(index)
        newest = np.maximum.accumulate(stamps)
        start, completed = 0, False
        while start < len(stamps):
            if newest[start] >= self._block_end:
                completed |= self._close_block()
                self._block_end = newest[start] + _BLOCK_SECONDS
            end = int(np.searchsorted(newest, self._block_end))
            best = start + int(late[start:end].argmin())
            if self._candidate is None or late[best] <= self._candidate[1] - self.at(self._candidate[0]):
                self._candidate = (index[best], stamps[best])
            start = end
        return completed

    def _close_block(self) -> bool:
        candidate, self._candidate, self._block_end = self._candidate, None, -np.inf
        if candidate is not None:
            self._anchors = np.vstack([self._anchors[1 - _PERIOD_ANCHORS :], (*candidate, self._segment)])
        return candidate is not None

    def _current(self) -> np.ndarray:
        """How late the recent anchors of the last segment are."""
        recent = self._anchors[-_OFFSET_ANCHORS:]
        recent = recent[recent[:, 2] == self._segment]
        return recent[:, 1] - self.at(recent[:, 0])

    def _split_at_step(self) -> None:
        """A step too small to have been taken for a gap would otherwise bend the line for minutes."""
        late = self._current()
        down, up = _STEP_DOWN_ANCHORS, _STEP_UP_ANCHORS
        if len(late) > down and late[-down:].max() < -self.tolerance:
            moved = down
        elif not self._counted and len(late) > up and late[-up:].min() > 0.7 * self.period + 2 * self._jitter:
            moved = up
        else:
            return
        self._segment += 1
        self._anchors[-moved:, 2] = self._segment

    def _fit_period(self) -> None:
        """The weighted median of slopes between anchors a third of a segment apart."""
        segments = self._anchors[:, 2]
        size = np.searchsorted(segments, segments, "right") - np.searchsorted(segments, segments)
        first = np.arange(len(segments))
        second = first + np.maximum(size // 3, 1)
        paired = second < np.searchsorted(segments, segments, "right")
        spans = self._anchors[second[paired]] - self._anchors[first[paired]]
        if len(spans) < 3:
            return
        slopes = spans[:, 1] / spans[:, 0]
        self.period = float(np.quantile(slopes, 0.5, weights=spans[:, 0] ** 2, method="inverted_cdf"))

    def _fit_offset(self) -> None:
        newest = float(self._anchors[-1, 0])
        self._origin = (newest, float(self.at(newest)))
        late = np.sort(self._current())
        self._origin = (newest, self._origin[1] + float(late[int(_EDGE_QUANTILE * len(late))]))
        steps = np.diff(self._anchors[-_OFFSET_ANCHORS:], axis=0)
        steps = steps[steps[:, 2] == 0]
        if len(steps):
            self._jitter = float(np.median(np.abs(steps[:, 1] - steps[:, 0] * self.period)))
