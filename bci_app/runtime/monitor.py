"""Keeps what the operator view shows: recent EEG, the two averages, and the current evidence."""

from collections import deque

import numpy as np
from scipy.signal import butter, sosfilt

from acquisition.events import Decision, Event, Steer, Trial
from acquisition.signal import Chunk, StreamInfo
from acquisition.sources.base import Message
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.labels import Labels

SECONDS = 6.0
SHOWN_RATE = 100.0  # Hz
MOST_PENDING = 2000  # flashes that wait for a decision to label them


class Traces:
    """A sink that keeps the last few seconds, filtered and thinned for the eye. `latest` is for any thread."""

    def __init__(self, info: StreamInfo) -> None:
        self._step = max(int(info.rate / SHOWN_RATE), 1)
        self.rate = info.rate / self._step
        band = (min(1.0, info.rate / 10), min(30.0, 0.4 * info.rate))
        self._sos = butter(4, band, "bandpass", fs=info.rate, output="sos")
        self._state = np.zeros((len(self._sos), len(info.channels), 2))
        self._offset: np.ndarray | None = None
        self._pending: list[np.ndarray] = []
        self._enough = info.rate / 20
        self._skip = 0
        self.latest = np.zeros((len(info.channels), round(SECONDS * self.rate)))

    def write(self, message: Message) -> None:
        if not isinstance(message, Chunk):
            return
        self._pending.append(message.data)
        if sum(part.shape[1] for part in self._pending) < self._enough:
            return
        data = np.hstack(self._pending)
        self._pending = []
        if self._offset is None:
            self._offset = np.nan_to_num(data[:, :1])
        centred = np.nan_to_num(data - self._offset, posinf=0, neginf=0)
        filtered, self._state = sosfilt(self._sos, centred, zi=self._state)
        thinned = filtered[:, self._skip :: self._step]
        self._skip = (self._skip - data.shape[1]) % self._step
        self.latest = np.hstack([self.latest, thinned])[:, thinned.shape[1] :]

    def close(self) -> None:
        """Nothing is held open."""


class LiveAverages:
    """A listener. Flashes are sorted by the cue or, where there is none, by what was then selected."""

    def __init__(self, channels: int, bins: int) -> None:
        self.trial: Trial | None = None
        self.posterior: np.ndarray | None = None
        self.counts = np.zeros(2, int)
        self._sums = np.zeros((2, channels, bins))
        self._labels = Labels()
        self._trials: deque[Trial] = deque(maxlen=16)
        self._directions: Trial | None = None  # stands for a move of the pointer
        self._undecided: deque[Scored] = deque(maxlen=MOST_PENDING)

    @property
    def averages(self) -> np.ndarray:
        """(2, channels, bins): the non-target average, then the target one."""
        return self._sums / np.maximum(self.counts, 1)[:, None, None]

    def __call__(self, news: Event | Scored) -> None:
        if isinstance(news, Trial):
            self._trials.append(news)
        elif isinstance(news, Steer):
            self._directions = Trial(news.time, -1, news.items, len(news.items), circular=True)
        elif pair := self._labels.pair(news):
            self._scored(*pair)
        elif isinstance(news, Decision):
            for scored in self._undecided:
                if news.accepted and scored.flash.selection == news.selection:
                    self._add(scored, news.item in scored.flash.items)
            self._undecided.clear()

    def _scored(self, scored: Scored, label: bool | None) -> None:
        if scored.posterior is not None:
            trials = (each for each in self._trials if each.selection == scored.flash.selection)
            self.trial = self._directions if scored.aim else next(trials, None)
            self.posterior = scored.posterior
        if label is None:
            self._undecided.append(scored)
        else:
            self._add(scored, label)

    def _add(self, scored: Scored, target: bool) -> None:
        if scored.epoch is not None:
            row = 1 if target else 0
            self._sums[row] += np.nan_to_num(scored.epoch)
            self.counts[row] += 1
