"""Pauses the task while most electrodes give nothing that the model can use, and says why."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from acquisition.events import Notice
from acquisition.signal import Chunk
from bci_app.decoding.epochs import Epocher
from bci_app.decoding.model import Model

DROWNED = (
    5.0  # times a channel's amplitude in calibration; real EEG that still decodes stays at 4 for seconds
)
LOOKS, BAD_LOOKS, GOOD_LOOKS = 8, 7, 3  # one a second: a cough or a turn in bed is over sooner
NOISE = (
    "The electrodes pick up far more noise than in calibration. Check the ear clips (reference and ground), "
    "add gel, and move chargers and cables away."
)
DEAD = (
    "Most electrodes give no signal. Check that the headset is on, with its ear clips (reference and ground)."
)


class NoiseWatch:
    """It cuts epochs of its own, since nothing flashes during the pause."""

    def __init__(self, epocher: Epocher) -> None:
        self._epocher = epocher
        self._next = -np.inf
        self._faults: deque[str] = deque(maxlen=LOOKS)
        self._reported = False

    def note(self, chunk: Chunk, model: Model) -> Iterator[Notice]:
        """Call it once the epocher has the chunk."""
        if self._next < chunk.times[0] - 2 * self._epocher.spec.stop:
            self._next = float(chunk.times[0])
        while self._epocher.ready(self._next):
            epoch, time = self._epocher.cut(self._next), self._next + self._epocher.spec.stop
            self._next += 1.0
            if epoch is not None:
                self._faults.append(_fault(model.guard.loudness(epoch)))
                yield from self._judge(time)

    def _judge(self, time: float) -> Iterator[Notice]:
        faults = [fault for fault in self._faults if fault]
        if not self._reported and len(faults) >= BAD_LOOKS:
            self._reported = True
            yield Notice(time, "lost", faults[-1], "noise")
        elif self._reported and not any(list(self._faults)[-GOOD_LOOKS:]):
            self._reported = False
            self._faults.clear()
            yield Notice(time, "restored", "The EEG is usable again.", "noise")


def _fault(loudness: np.ndarray) -> str:
    dead, drowned = np.isnan(loudness).sum(), (loudness > DROWNED).sum()
    return "" if 2 * (dead + drowned) <= len(loudness) else DEAD if dead > drowned else NOISE
