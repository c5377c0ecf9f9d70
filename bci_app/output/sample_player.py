"""Plays a natural voice and recorded messages, in the voice's process."""

import wave
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from PyQt6.QtMultimedia import QMediaDevices
from scipy.signal import resample_poly

from bci_app.output.natural_voice import NaturalVoice
from bci_app.output.spoken_text import pieces
from stimulus.qt.sink import AHEAD, Sink

KEPT = 500  # pieces of speech, about 100 MB at most
TAIL = 2 * AHEAD  # seconds of silence that push the last word out of the buffers
BREATH = 0.15  # seconds between two pieces


@dataclass(frozen=True)
class Sound:
    samples: np.ndarray
    rate: int

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate


class Rendering:
    """One thread renders, so that another can keep the device fed."""

    def __init__(self, model: str, speed: float) -> None:
        self._voice = NaturalVoice(Path(model), speed)
        self._render = lru_cache(KEPT)(self._voice.render)
        self._thread = ThreadPoolExecutor(1)
        self._to_prepare: deque[str] = deque()
        # This shows that it works, and the first time is the slowest.
        self._latest = self._thread.submit(self._render, "1")
        self._latest.result()

    @property
    def preparing(self) -> bool:
        return bool(self._to_prepare)

    def prepare(self, phrases: list[str]) -> None:
        """One piece at a time, so that a sentence never waits behind more than that."""
        self._to_prepare += [piece for phrase in phrases for piece in pieces(phrase)]
        if self._to_prepare and self._latest.done():
            self._latest = self._thread.submit(self._render, self._to_prepare.popleft())

    def sounds(self, text: str, wait: Callable[[], None]) -> Iterator[Sound]:
        coming: list[Future[np.ndarray]] = [
            self._thread.submit(self._render, piece) for piece in pieces(text)
        ]
        for each in coming:
            while not each.done():
                wait()
            yield Sound(each.result(), self._voice.rate)


def read_recording(path: str) -> Sound | None:
    """As the import has written it. None if it has been damaged since, and then a voice says the words."""
    try:
        with wave.open(path) as file:
            if (file.getnchannels(), file.getsampwidth()) != (1, 2) or not file.getframerate():
                return None
            samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
            return Sound(samples / 32768, file.getframerate()) if len(samples) else None
    except (OSError, EOFError, ValueError, wave.Error):
        return None


def play(sounds: Iterable[Sound], volume: float, wait: Callable[[], None]) -> None:
    """Returns once they have been heard. Raises `SoundError`."""
    with closing(Sink(QMediaDevices.defaultAudioOutput())) as sink:
        for sound in sounds:
            if sound.seconds:
                _feed(sink, volume * resample_poly(sound.samples, sink.rate, sound.rate), wait)
                _feed(sink, np.zeros(round(BREATH * sink.rate)), wait)
        _feed(sink, np.zeros(round(TAIL * sink.rate)), wait)


def _feed(sink: Sink, samples: np.ndarray, wait: Callable[[], None]) -> None:
    while len(samples):
        count = sink.room()
        sink.write(np.tile(np.clip(samples[:count], -1, 1), (2, 1)))
        samples = samples[count:]
        wait()
