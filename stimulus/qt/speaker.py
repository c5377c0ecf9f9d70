"""Plays a stream of sounds through the system's sound device."""

import sys
from time import perf_counter

import numpy as np
from PyQt6.QtCore import QCoreApplication, QLibraryInfo, QThread
from PyQt6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices

from stimulus.stream import RATE, Sounds, SoundStream, StreamClock

CHANNELS, FRAME_BYTES = 2, 4
AHEAD = 0.25  # seconds of sound that are handed over in advance


class SoundError(Exception):
    """The message is for the user."""


def played(sink: QAudioSink) -> float:
    """Seconds of the stream that have been played."""
    seconds = sink.processedUSecs() / 1e6
    if sys.platform == "win32" and tuple(QLibraryInfo.version().segments()) <= (6, 9, 0):
        # These count what was written, so what still waits in the buffer comes off.
        seconds -= (sink.bufferSize() - sink.bytesFree()) / FRAME_BYTES / RATE
    return seconds


class Speaker:
    """Call `onset` every few milliseconds: that keeps the stream fed. Times are in real time only."""

    def __init__(self, sounds: Sounds) -> None:
        self._application: QCoreApplication = QCoreApplication.instance() or QCoreApplication([])
        shape = QAudioFormat()
        shape.setSampleRate(RATE)
        shape.setChannelCount(CHANNELS)
        shape.setSampleFormat(QAudioFormat.SampleFormat.Int16)
        device = QMediaDevices.defaultAudioOutput()
        if device.isNull():
            raise SoundError("There is no sound device.")
        self._sink = QAudioSink(device, shape)
        self._sink.setBufferSize(round(AHEAD * RATE) * FRAME_BYTES)
        self._stream, self._clock = SoundStream(sounds), StreamClock()
        self._place: float | None = None
        if not (output := self._sink.start()):
            raise SoundError(f"The sound device {device.description()} can't be opened.")
        self._output = output

    def queue(self, name: str, gap: float, now: float) -> None:
        self._place = self._stream.schedule(name, gap)

    def onset(self, now: float) -> float | None:
        """When the queued sound began, once it has."""
        thread: QThread | None = QThread.currentThread()
        if thread and not thread.loopLevel():
            QCoreApplication.processEvents()
        if self._sink.state().name == "StoppedState":
            raise SoundError("The sound device has stopped.")
        position = played(self._sink)
        # Read after the position, unlike `now`: a hold-up between the two must never make a report look fresh.
        time = self._clock.time_of(self._place or 0.0, position, perf_counter())
        samples = self._stream.render(self._sink.bytesFree() // FRAME_BYTES)
        self._output.write(np.round(32767 * samples.T).astype(np.int16).tobytes())
        if self._place is None or position < self._place:
            return None
        self._place = None
        return time

    def close(self) -> None:
        self._sink.reset()
