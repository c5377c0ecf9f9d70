"""The rhythm of the flashes, and the pauses between selections."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from acquisition.recording import Recording

PAUSE_INTERVALS = 4  # without selections, a gap of more than so many usual intervals is a pause


@dataclass(frozen=True, eq=False)
class Rhythm:
    """In seconds. `intervals` run from flash to flash within selections.

    `pause` is the mean time that a selection takes beyond its flashes, rests included; None if none was seen.
    `late` is how late each flash came, which only this application's recordings know.
    """

    intervals: np.ndarray
    pause: float | None
    late: np.ndarray
    flashes: int

    @property
    def interval(self) -> float:
        return float(self.intervals.mean())


def rhythm(recordings: Sequence[Recording]) -> Rhythm:
    pairs = [pair for recording in recordings for pair in pairwise(recording.flashes)]
    gaps = np.array([second.time - first.time for first, second in pairs])
    between = np.array([first.selection != second.selection for first, second in pairs])
    if between.all() or not between.any():
        between = gaps > PAUSE_INTERVALS * np.median(gaps)
    intervals = gaps[~between]
    return Rhythm(
        intervals,
        max(float(gaps[between].mean() - intervals.mean()), 0.0) if between.any() else None,
        np.array([flash.late for recording in recordings if recording.start for flash in recording.flashes]),
        len(pairs) + len(recordings),
    )
