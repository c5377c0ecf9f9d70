"""Strictly rising sample times from the stamps that a file holds."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from acquisition.errors import UserError
from acquisition.signal import GAP_PERIODS

# Longer than the bursts in which a serial or Bluetooth link delivers samples.
WINDOW_SECONDS = 1.0
RATE_TOLERANCE = 0.02


def even_times(path: Path, stamps: np.ndarray, rate: float) -> tuple[np.ndarray, tuple[str, ...]]:
    """Strictly rising times, on one straight line for each stretch between gaps, and any warnings.

    A single line through a gap would move the EEG on both sides away from its flashes.
    """
    if not np.all(np.abs(stamps) < 1e11):
        raise UserError(f"{path} has damaged time stamps. Copy or export the recording again.")
    period = 1 / rate
    setbacks = np.flatnonzero(np.diff(stamps) < -WINDOW_SECONDS) + 1
    edges = sorted({0, *setbacks.tolist(), *_gaps(stamps, period), len(stamps)})
    times = np.empty(len(stamps))
    for start, stop in pairwise(edges):
        line = _fit_line(stamps[start:stop], period)
        times[start:stop] = line + (max(0, times[start - 1] + period - line[0]) if start else 0)
    steps = np.diff(times)
    if not np.all(steps > 0):
        raise UserError(f"{path} has damaged time stamps. Copy or export the recording again.")

    warnings = []
    step = float(np.median(steps)) if steps.size else period
    if setbacks.size:
        warnings.append(
            f"{path}: the clock jumps back after {times[setbacks[0] - 1] - times[0]:.1f} s. "
            "Events from there on may not line up with the EEG."
        )
    if (gaps := steps[steps > GAP_PERIODS * step]).size:
        warnings.append(
            f"{path} lacks {gaps.sum() - gaps.size * step:.2f} s of EEG, in {gaps.size} "
            f"{'gap' if gaps.size == 1 else 'gaps'}. Flashes there can't be judged."
        )
    if abs(step * rate - 1) > RATE_TOLERANCE:
        warnings.append(
            f"{path} states {rate:g} Hz, but its time stamps show {1 / step:.1f} Hz. "
            "Check the rate in the program that sent the EEG."
        )
    return times, tuple(warnings)


def in_order(stamps: np.ndarray) -> np.ndarray:
    """Which stamps to keep so that they rise strictly, whether the bad ones are too early or too late."""
    sound = np.isfinite(stamps)
    kept = stamps[sound]
    after_all_earlier = kept > np.maximum.accumulate(np.r_[-np.inf, kept])[:-1]
    before_all_later = kept < np.minimum.accumulate(np.r_[kept, np.inf][::-1])[::-1][1:]
    sound[sound] = max(after_all_earlier, before_all_later, key=np.count_nonzero)
    return sound


def _gaps(stamps: np.ndarray, period: float) -> list[int]:
    """The first sample after each loss. Late samples catch up again; after a loss, all stay late."""
    waits = np.flatnonzero(np.diff(stamps) > GAP_PERIODS * period) + 1
    if not waits.size:
        return []
    from scipy.ndimage import minimum_filter1d

    window = min(len(stamps), max(2, round(WINDOW_SECONDS / period)))
    delay = stamps - stamps[0] - np.arange(len(stamps)) * period
    ahead = minimum_filter1d(delay, window, mode="nearest", origin=-(window // 2))
    behind = minimum_filter1d(delay, window, mode="nearest", origin=(window - 1) // 2)
    rises = ahead[1:] - behind[:-1]
    # Jitter and a slightly wrong rate move the least delay too. Only a rise well beyond theirs is a loss.
    usual = np.quantile(np.abs(rises), 0.25)
    threshold = max((GAP_PERIODS - 1) * period, min(12 * usual, WINDOW_SECONDS / 4))
    gaps = [0]
    for sample in waits[rises[waits - 1] > threshold].tolist():
        # The last window, in which nothing can catch up, counts only if the wait is beyond all jitter.
        unproven = sample > len(stamps) - window and rises[sample - 1] < 2 * np.ptp(
            delay[: min(window, sample)]
        )
        if not unproven and ahead[sample] - delay[max(gaps[-1], sample - window) : sample].min() > threshold:
            gaps.append(sample)
    return gaps[1:]


def _fit_line(stamps: np.ndarray, period: float) -> np.ndarray:
    index = np.arange(len(stamps)) - (len(stamps) - 1) / 2
    offsets = stamps - stamps[0]
    # A short stretch says less about the rate than the header does.
    if len(stamps) > 2 and offsets[-1] > 5 * WINDOW_SECONDS and (slope := index @ offsets) > 0:
        period = slope / (index @ index)
    return stamps[0] + offsets.mean() + index * period
