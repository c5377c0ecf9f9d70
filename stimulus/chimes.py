"""The sounds of a selection and of a call, as `(samples,)` from -1 to 1."""

import numpy as np
from numpy.typing import NDArray

CLICK_HZ = 520
# Two notes, low enough for old ears and high enough for a laptop's small speakers.
BELL_HZ = (1320, 1050)


def click(rate: int) -> NDArray[np.float64]:
    return 0.25 * _strike(rate, CLICK_HZ, 0.06)


def bell(rate: int) -> NDArray[np.float64]:
    """One ding-dong and the pause after it, in which speech can be heard."""
    notes = [_strike(rate, pitch, 0.5) for pitch in BELL_HZ]
    return np.concatenate([*notes, np.zeros(round(0.6 * rate))])


def _strike(rate: int, pitch: float, seconds: float) -> NDArray[np.float64]:
    time = np.arange(round(seconds * rate)) / rate
    envelope = np.minimum(time / 0.004, 1) * np.cos(np.pi / 2 * time / seconds)
    wave = envelope * (np.sin(2 * np.pi * pitch * time) + 0.3 * np.sin(4 * np.pi * pitch * time))
    return np.asarray(wave / np.abs(wave).max())
