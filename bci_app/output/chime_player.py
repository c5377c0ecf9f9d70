"""The process behind `Chimes`. It ends when its input does, and on any trouble with the device.

It writes one line: empty if it can play, or else why not. It reads lines of `click VOLUME` and `bell VOLUME`.
"""

import faulthandler
import queue
import signal
import sys
import threading
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from stimulus import chimes

RATE, CHANNELS, FRAME_BYTES = 48_000, 2, 4
AHEAD = 0.25  # seconds of sound that are handed over in advance
STUCK = 5.0  # seconds without progress
STARTING = 20.0


class Mixer:
    def __init__(self) -> None:
        self._bell, self._click = chimes.bell(RATE), chimes.click(RATE)
        self._bell_volume, self._place = 0.0, 0
        self._clicking = self._click[:0]
        self._left = 0

    @property
    def sounding(self) -> bool:
        return self._left > 0

    def obey(self, line: str) -> None:
        sound, volume = line.split()
        if sound == "click":
            self._clicking = float(volume) * self._click
        else:
            self._bell_volume, self._place = float(volume), 0
        self._left = RATE

    def render(self, count: int) -> NDArray[np.float64]:
        """The next `count` samples. A second of silence follows the last sound, to push it through the buffers."""
        samples = self._bell_volume * self._bell.take(self._place + np.arange(count), mode="wrap")
        self._place = (self._place + count) % len(self._bell)
        now, self._clicking = self._clicking[:count], self._clicking[count:]
        samples[: len(now)] += now
        self._left = RATE if self._bell_volume else self._left - count
        return np.clip(samples, -1, 1)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # This watchdog ends the process even in the middle of a call into a sound server that has frozen.
    faulthandler.dump_traceback_later(STARTING, exit=True)
    try:
        from PyQt6.QtCore import QCoreApplication
        from PyQt6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices
    except ImportError:
        print("Qt lacks a library for sound. `bci doctor` says how to install it.")
        return
    application = QCoreApplication([])
    if QMediaDevices.defaultAudioOutput().isNull():
        print("There is no sound device. Connect a loudspeaker.")
        return
    print(flush=True)
    shape = QAudioFormat()
    shape.setSampleRate(RATE)
    shape.setChannelCount(CHANNELS)
    shape.setSampleFormat(QAudioFormat.SampleFormat.Int16)
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_read, args=(lines,), daemon=True).start()
    mixer = Mixer()

    def listen(seconds: float) -> None:
        with suppress(queue.Empty):
            mixer.obey(lines.get(timeout=seconds) or sys.exit())
        application.processEvents()

    while True:
        faulthandler.dump_traceback_later(STUCK, exit=True)
        listen(0.5)
        if not mixer.sounding:
            continue
        device = QMediaDevices.defaultAudioOutput()
        sink = QAudioSink(device, shape)
        sink.setBufferSize(round(AHEAD * RATE) * FRAME_BYTES)
        if device.isNull() or not (output := sink.start()):
            return
        while mixer.sounding and device == QMediaDevices.defaultAudioOutput():
            if sink.state().name == "StoppedState":
                return
            if count := sink.bytesFree() // FRAME_BYTES:
                faulthandler.dump_traceback_later(STUCK, exit=True)
                output.write(np.repeat((32767 * mixer.render(count)).astype(np.int16), CHANNELS).tobytes())
            listen(0.02)
        sink.reset()


def _read(lines: queue.SimpleQueue[str]) -> None:
    # Unbuffered, since Python can't shut down while a thread waits inside `sys.stdin`.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as orders:
        for line in orders:
            lines.put(line.decode())
    lines.put("")


if __name__ == "__main__":
    main()
