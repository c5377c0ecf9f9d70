"""EEG as it travels past the readers and sources: microvolts, seconds, (channels, samples)."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class StreamInfo:
    """`others` names the device's channels that are left out because they are not EEG.

    Samples keep the sign that the device gave them. If they are `inverted`, that is minus the scalp's voltage.
    None means that nothing says.
    """

    name: str
    channels: tuple[str, ...]
    rate: float
    simulated: bool = False
    others: tuple[str, ...] = ()
    inverted: bool | None = None

    def opposes(self, inverted: bool | None) -> bool:
        """Whether its sign is known to be the other one. Where either is unknown, they are taken to agree."""
        return None not in (self.inverted, inverted) and self.inverted != inverted


@dataclass(frozen=True, eq=False)
class Chunk:
    """One or more samples.

    `data` is float32 (channels, samples), which a recording stores without loss; NaN marks a missing value.
    `times` is float64 (samples,) on the run's clock. It rises strictly, across chunks too, by about one
    sample period; a step of more than `GAP_PERIODS` periods means that samples were lost there.
    """

    data: np.ndarray
    times: np.ndarray


GAP_PERIODS = 1.5


def hold_missing(data: np.ndarray, previous: np.ndarray) -> np.ndarray:
    """Replace NaN and infinity, which would poison a filter for good, by the channel's last value.

    `data` is (channels, samples), and `previous` (channels, 1).
    """
    if np.isfinite(data).all():
        return data
    data = np.hstack([previous, data])
    source = np.maximum.accumulate(np.where(np.isfinite(data), np.arange(data.shape[1]), 0), axis=1)
    return np.take_along_axis(data, source, axis=1)[:, 1:]
