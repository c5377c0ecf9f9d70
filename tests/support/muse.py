"""A Muse behind muse-lsl: the headset's packets, the radio, and that program's way of stamping."""

import time

import numpy as np
import pylsl

from tests.support.cyton import numbered
from tests.support.lsl_sender import Sender

LABELS = ("TP9", "AF7", "AF8", "TP10", "Right AUX")
RATE = 256.0
PACKET = 12


def packets(seconds, loss=0.001, seed=0, start=1000.0, interval=0.015):
    """Yields (indices, true times, stamps, arrival). The radio sends only once in each `interval`.

    muse-lsl fits a line through its first arrival, of arrival against sample index, by recursive least
    squares that never forget. At a loss it adds the rise of the packet number, and one more, to the index.
    """
    rng = np.random.default_rng(seed)
    true_rate = RATE * (1 + rng.uniform(-1e-4, 1e-4))
    slope, gain, counted, before, origin, arrival = 1 / RATE, 1e-4, 0, -1, None, 0.0
    for number in range(round(seconds * RATE / PACKET)):
        if number and rng.random() < loss:
            continue
        indices = number * PACKET + np.arange(PACKET)
        taken = start + indices / true_rate
        slot = np.ceil(taken[-1] / interval) + rng.geometric(0.85) - 1
        arrival = max(arrival, slot * interval + rng.exponential(0.001))
        origin = arrival if origin is None else origin
        if number - before > 1:
            counted += PACKET * (number - before + 1)
        counted, before = counted + PACKET, number
        newest = counted - 1
        weight = gain * newest**2
        gain *= (1 - 2 * weight) / (1 - weight)
        slope += gain * newest * (arrival - origin - slope * newest)
        yield indices, taken, origin + slope * np.arange(counted - PACKET, counted), arrival


class MuseSender(Sender):
    """Sends `packets` over LSL in real time, as a muse-lsl that has been running for `running` seconds."""

    def __init__(self, running, seed):
        self._packets = [
            packet for packet in packets(running + 90, seed=seed, start=0.0) if packet[3] > running
        ]
        self._running = running
        super().__init__(labels=LABELS, rate=RATE)

    def _run(self):
        zero = time.perf_counter() - self._running
        to_lsl = pylsl.local_clock() - time.perf_counter()
        for _, taken, stamps, arrival in self._packets:
            samples = [numbered(len(self.taken) + place, len(LABELS)) for place in range(PACKET)]
            if self._closing.wait(max(zero + arrival - time.perf_counter(), 0.0)):
                return
            self.taken += (zero + taken).tolist()
            self._outlet.push_chunk(np.array(samples), (zero + to_lsl + stamps).tolist())
