"""`LslSource` on scripted streams and a virtual clock, so that minutes take a moment and repeat exactly."""

import time
from collections import deque
from types import SimpleNamespace

import numpy as np

from acquisition.sources.channel_choice import Channel
from acquisition.sources.lsl import liblsl
from acquisition.sources.lsl import source as lsl
from acquisition.sources.lsl.search import Listing
from tests.support.listener import Listener
from tests.support.lsl_sender import LABELS

UNIX = 1.7e9


class Script:
    """`stream` is as from `stamps.bursts`, and `markers` holds (text, stamp, arrival).

    The source connects at `start`, and gets only what is sent from then on.
    """

    def __init__(self, monkeypatch, stream, *, start=1000.0, markers=None, labels=LABELS, rate=250.0):
        self.now = self._awake = start
        self._labels, self._rate = labels, rate
        self._taken = {}
        self._eeg, self._markers = deque(), deque(markers or ())
        self.send(stream)
        monkeypatch.setattr(time, "perf_counter", lambda: self.now)
        monkeypatch.setattr(time, "time", lambda: self.now + UNIX)
        for module in ("source", "markers"):
            monkeypatch.setattr(f"acquisition.sources.lsl.{module}.unix_time", time.time)
        monkeypatch.setattr(time, "sleep", self.idle)
        monkeypatch.setattr(liblsl, "load", lambda network: None)
        monkeypatch.setattr(lsl, "Inlet", self._inlet)
        search = SimpleNamespace(
            find_eeg=lambda *_: self._listing(False),
            find_markers=lambda *_: self._listing(True),
            listings=list,
        )
        search.close = lambda: None
        monkeypatch.setattr(lsl, "StreamSearch", lambda _: search)
        self._successors, self._inlets = [], []
        self.source = lsl.LslSource("Test", markers=None if markers is None else "")
        self.heard = Listener(self.source)

    def send(self, stream):
        for indices, true, stamps, arrival in stream:
            if arrival > self.now:
                self._eeg.append((indices, stamps, arrival))
                self._taken.update(zip(indices.tolist(), true.tolist(), strict=True))

    def idle(self, seconds):
        """The source is not read, but liblsl goes on receiving."""
        self.now += seconds

    def freeze(self, seconds):
        """The whole process stands still, and what was sent meanwhile then comes bit by bit."""
        self.now = self._awake = self.now + seconds

    def read(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self.heard.messages += self.source.read(0.05)

    def end_session(self):
        self.heard.messages += self.source.flush()

    def restart_sender(self, stream):
        """Returns as soon as the source has connected again."""
        self._eeg.clear()
        self._inlets[0].closed, self._successors = True, [self._listing(False)]
        while self._successors:
            self.read(0.001)
        self.send(stream)

    @property
    def true_times(self):
        return np.array([self._taken[index] for index in self.heard.indices.tolist()])

    @property
    def errors(self):
        return self.heard.times - self.true_times

    def _listing(self, text):
        return Listing("Test", "EEG", "test", "uid", "here", 0.0, len(self._labels), self._rate, text, None)

    def _inlet(self, _, listing):
        self._successors = []
        inlet = SimpleNamespace(
            listing=listing,
            channels=tuple(Channel(label, "EEG", "uV") for label in self._labels),
            subscribed=self.now,
            pull=self._pull_markers if listing.text else self._pull_eeg,
            successors=lambda _: self._successors,
            offset=lambda: 0.0,
            **dict.fromkeys(("subscribe", "close"), lambda: None),
            **dict.fromkeys(("closed", "published", "simulated", "integers"), False),
        )
        self._inlets.append(inlet)
        return inlet

    def _pull_eeg(self, timeout):
        due = self._eeg[0][2] if self._eeg else np.inf
        self.now = max(self.now, min(due, self.now + timeout)) + 1e-4
        most = 1 if self.now - self._awake < 0.01 else 200 if self.now - self._awake < 0.05 else 2000
        indices, stamps = [], []
        while self._eeg and self._eeg[0][2] <= self.now and len(stamps) < most:
            burst = self._eeg.popleft()
            indices += burst[0].tolist()
            stamps += burst[1].tolist()
        data = 20 * np.sin(np.outer(np.arange(len(self._labels)), indices))
        data[0] = indices
        return data, np.array(stamps)

    def _pull_markers(self, _):
        due = []
        while self._markers and self._markers[0][2] <= self.now and self.now - self._awake > 0.005:
            due.append(self._markers.popleft())
        return [[text.encode() for text, _, _ in due]], np.array([stamp for _, stamp, _ in due])
