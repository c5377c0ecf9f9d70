"""Runs a source in the acquisition thread and keeps all that it delivers."""

import numpy as np

from acquisition.clock import WallClock
from acquisition.events import Notice
from acquisition.signal import GAP_PERIODS, Chunk
from acquisition.thread import AcquisitionThread
from benchmarks.people.sound import wait_until


def wait_for_end(thread):
    """Until an acquisition thread has ended by itself."""
    wait_until(lambda: not thread._thread.is_alive())


class Listener:
    def __init__(self, source, clock=None):
        self.source = source
        self.messages = []
        self.thread = AcquisitionThread(source, clock or WallClock(), self.messages.append)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.thread.stop()
        self.source.close()
        if self.thread.error:
            raise self.thread.error
        if self.of(Chunk):
            assert (np.diff(self.times) > 0).all()
            assert self.data.dtype == np.float32
            assert self.data.shape == (len(self.source.info.channels), len(self.times))

    def of(self, kind):
        return [message for message in self.messages if isinstance(message, kind)]

    def notices(self, kind):
        return [notice.message for notice in self.of(Notice) if notice.kind == kind]

    def warnings(self, about):
        return [message for message in self.notices("warning") if about in message]

    @property
    def samples(self):
        return sum(len(chunk.times) for chunk in self.of(Chunk))

    @property
    def data(self):
        return np.hstack([chunk.data for chunk in self.of(Chunk)])

    @property
    def times(self):
        return np.hstack([chunk.times for chunk in self.of(Chunk)])

    @property
    def indices(self):
        """Of a stream that carries each sample's index in its first channel."""
        return self.data[0].round().astype(int)

    @property
    def gaps(self):
        """The index of each sample that follows a gap in the times."""
        return self.indices[1:][np.diff(self.times) * self.source.info.rate > GAP_PERIODS].tolist()

    def errors(self, taken):
        """Each sample's time, less when it was really taken."""
        return self.times - np.array(taken)[self.indices]

    def wait_for_samples(self, count):
        """That many more."""
        goal = self.samples + count
        self.wait_until(lambda: self.samples >= goal)

    def wait_until(self, condition):
        return wait_until(lambda: self.thread.error or condition())


def spread(errors):
    """The 99th percentile of timing errors, apart from a constant delay."""
    return np.quantile(np.abs(errors - np.median(errors)), 0.99)
