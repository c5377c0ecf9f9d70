"""A source that lays a real person's recorded responses over their own background EEG, at any flash timing."""

from functools import cache

import numpy as np
from scipy import sparse
from scipy.signal import butter, sosfiltfilt

from acquisition.clock import Clock
from acquisition.signal import StreamInfo
from acquisition.simulator.source import SimulatedSource
from benchmarks.common import half

LENGTH = 0.8  # seconds of response


@cache
def separate(case: str, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The response to any flash and what a target adds, (2, channels, samples), and the EEG without them.

    The overlapping responses are told apart by regression. All that varies from trial to trial stays in
    the background.
    """
    designs, signals = [], []
    for run in half(case, name):
        rate, flashes = run.info.rate, run.flashes
        lags = np.arange(round(LENGTH * rate))
        onsets = np.array([round(flash.time * rate) for flash in flashes])
        targets = onsets[[bool(flash.target) for flash in flashes]]
        rows = np.concatenate([onsets[:, None] + lags, targets[:, None] + lags]).ravel()
        columns = np.concatenate([np.tile(lags, len(onsets)), np.tile(lags + len(lags), len(targets))])
        design = sparse.csr_array(
            (np.ones(len(rows)), (rows, columns)), shape=(len(run.times), 2 * len(lags))
        )
        span = slice(onsets[0], onsets[-1] + len(lags))
        signals.append(sosfiltfilt(butter(2, 0.5, "highpass", fs=rate, output="sos"), run.data[:, span]))
        designs.append(design[span])
    design, signal = sparse.vstack(designs), np.hstack(signals)
    gram = (design.T @ design).toarray()
    responses = np.linalg.solve(gram + 0.02 * gram[-1, -1] * np.eye(len(gram)), design.T @ signal.T)
    return responses.reshape(2, -1, len(signal)).swapaxes(1, 2), signal - (design @ responses).T


class _Overlay:
    """The background plays round and round."""

    def __init__(self, responses: np.ndarray, background: np.ndarray, rate: float) -> None:
        self._responses, self._background, self._rate = responses, background, rate
        self._ahead = np.zeros((len(background), 4 * responses.shape[2]))
        self.taken = 0

    def flash(self, time: float, attended: bool) -> None:
        start = max(round(time * self._rate) - self.taken, 0)
        self._ahead[:, start : start + self._responses.shape[2]] += self._responses[: 1 + attended].sum(
            axis=0
        )

    def take(self, count: int) -> np.ndarray:
        data = self._background.take(np.arange(self.taken, self.taken + count), axis=1, mode="wrap")
        data += self._ahead[:, :count]
        self._ahead = np.pad(self._ahead[:, count:], ((0, 0), (0, count)))
        self.taken += count
        return data.astype(np.float32)


class RealResponses(SimulatedSource):
    def __init__(self, clock: Clock, case: str, name: str) -> None:
        super().__init__(clock)
        info = half(case, name)[0].info
        self.info = StreamInfo(case, info.channels, info.rate, simulated=True)
        self._eeg = _Overlay(*separate(case, name), info.rate)
