"""An OpenBCI Cyton, with or without its Daisy, on a pseudo-terminal, for the real BrainFlow driver."""

import contextlib
import os
import select
import threading
import time
from pathlib import Path

import numpy as np

MICROVOLTS_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
_PACKET_RATE = 250.0


def numbered(index, channels):
    """Microvolts that look like EEG, but for the first channel, which holds the sample's index."""
    values = np.random.default_rng(index).normal(0, 20, channels)
    values[0] = index
    return values


class Cyton:
    """`port` is a link that outlasts unplugging, as /dev/ttyUSB0 does.

    `signal(index, channels)` gives a sample's microvolts, and `taken[index]` is when it was taken.
    Samples whose index is in `lose` are never sent, and those in `double` are sent twice.
    """

    def __init__(self, port, *, daisy=False, burst=0.016, speed=1.0, signal=numbered, lose=(), double=()):
        self.port = str(port)
        self.on = True
        self.muted = False
        self.streaming = False
        self.taken = []
        self._packets = 2 if daisy else 1
        self._period = self._packets / _PACKET_RATE / speed
        self._burst, self._signal, self._lose, self._double = burst, signal, set(lose), set(double)
        self._thread = None
        self.plug_in()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug_in(self):
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        Path(self.port).symlink_to(os.ttyname(self._slave))
        self._unplugged = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._thread is not None:
            self._unplugged.set()
            self._thread.join()
            self._thread, self.streaming = None, False
            Path(self.port).unlink()
            os.close(self._master)
            os.close(self._slave)

    def _run(self):
        sent = time.perf_counter()
        while not self._unplugged.is_set():
            wait = min(max(sent + self._burst - time.perf_counter(), 0), 0.02)
            if select.select([self._master], [], [], wait)[0]:
                for command in os.read(self._master, 64).decode(errors="replace"):
                    self._obey(command)
            if (now := time.perf_counter()) >= sent + self._burst:
                sent = now
                if self.streaming:
                    self._send_until(now)

    def _obey(self, command):
        if not self.on:
            # The dongle answers for a board that it can't reach.
            self._write(b"Failure: Communications timeout - Device failed to poll Host$$$")
        elif command == "v":
            self.streaming = False
            self._write(b"OpenBCI V3 8-16 channel\nFirmware: v3.1.2\n$$$")
        elif command == "d":
            self._write(b"updating channel settings to default$$$")
        elif command == "b":
            self.streaming, self._number, self._due = True, 0, time.perf_counter()
        elif command == "s":
            self.streaming = False

    def _send_until(self, now):
        out = b""
        while self._due <= now:
            index = len(self.taken)
            self.taken.append(self._due)
            self._due += self._period
            counts = np.round(self._signal(index, 8 * self._packets) / MICROVOLTS_PER_COUNT)
            counts = np.clip(counts, -(2**23), 2**23 - 1).astype(int).tolist()
            # With a Daisy, its eight channels come in the even packet and the board's in the odd one after.
            sample = b"".join(self._packet(counts[8 * half :][:8]) for half in reversed(range(self._packets)))
            out += sample * (0 if index in self._lose else 2 if index in self._double else 1)
        if self.on and not self.muted:
            self._write(out)

    def _packet(self, counts):
        number, self._number = self._number, (self._number + 1) % 256
        values = b"".join(count.to_bytes(3, "big", signed=True) for count in counts)
        return bytes([0xA0, number]) + values + bytes(6) + b"\xc0"

    def _write(self, data):
        deadline = time.perf_counter() + 1
        while data and time.perf_counter() < deadline:
            select.select([], [self._master], [], 0.05)
            with contextlib.suppress(BlockingIOError):
                data = data[os.write(self._master, data) :]
