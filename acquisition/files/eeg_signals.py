"""From the signals that a file holds to named EEG channels in microvolts."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acquisition.channels import is_eeg, microvolts_per_unit, name_channels
from acquisition.errors import UserError

MAX_CHANNELS = 4096
MIN_RATE, MAX_RATE = 1e-3, 1e6
MAX_HEADER_BYTES = 1 << 24
# For a compressed array, whose size on disk sets no limit.
MAX_VALUES = 1 << 28
# The typical swing of a channel, in microvolts. EEG has some tens, and with heavy drift some thousands.
PLAUSIBLE_SWING = (0.1, 2e5)


@dataclass(frozen=True)
class Signal:
    """A signal as its file describes it."""

    label: str
    kind: str = ""
    unit: str = ""


def check_rate(path: Path, rate: float) -> None:
    if not MIN_RATE <= rate <= MAX_RATE:
        raise UserError(
            f"{path} claims a sampling rate of {rate:g} Hz, and the limit is {MAX_RATE:.0f}. "
            "It is probably damaged: copy it again."
        )


def pick_eeg(path: Path, signals: Sequence[Signal]) -> dict[int, str]:
    """The place and the channel name of each signal that is EEG."""
    names = name_channels(signal.label for signal in signals)
    places = [place for place, signal in enumerate(signals) if is_eeg(signal.label, signal.kind)]
    # Beside signals in volts, one in degrees or per cent is something else, whatever it is called.
    if any(microvolts_per_unit(signals[place].unit) for place in places):
        places = [
            place for place in places if microvolts_per_unit(signals[place].unit) or not signals[place].unit
        ]
    if not places:
        raise UserError(
            f"{path} holds no EEG channel; its signals are {', '.join(names) or 'none'}. "
            "Choose a recording of EEG."
        )
    return {place: names[place] for place in places}


def scale_to_microvolts(path: Path, data: np.ndarray, units: Sequence[str]) -> tuple[str, ...]:
    """Scale float32 (channels, samples) in place. Returns a warning where the values belie their unit."""
    warnings = []
    for unit in dict.fromkeys(units):
        rows = [row for row, own in enumerate(units) if own == unit]
        stated = microvolts_per_unit(unit)
        scale = stated or 1.0
        swing = _typical_swing(data, rows)
        low, high = PLAUSIBLE_SWING
        said = f"{path} gives its EEG {f'the unit {unit!r}' if unit else 'no unit'}"
        if swing and not low <= swing * scale <= high:
            guesses = (("microvolts", 1.0), ("millivolts", 1e3), ("volts", 1e6))
            name, scale = next(
                (guess for guess in guesses if 10 * low <= swing * guess[1] <= high), ("", scale)
            )
            outcome = f"so they were read as {name}" if name else "which fits no unit of EEG"
            warnings.append(
                f"{said}, but the values swing by about {swing:.2g}, {outcome}. "
                "Check the unit in the program that wrote the file."
            )
        elif stated is None:
            warnings.append(f"{said}, so it was read as microvolts. Amplitudes may be off by a factor.")
        with np.errstate(over="ignore", invalid="ignore"):
            for row in rows:
                data[row] *= scale
                data[row, np.isinf(data[row])] = np.nan
    return tuple(warnings)


def _typical_swing(data: np.ndarray, rows: list[int]) -> float:
    """The median absolute deviation of the median channel, flat ones aside; 0 if all are flat."""
    swings = []
    for row in rows:
        values = data[row, :: max(1, data.shape[1] // 5000)]
        values = values[np.isfinite(values)].astype(float)
        if values.size and (swing := np.median(np.abs(values - np.median(values)))):
            swings.append(swing)
    return float(np.median(swings)) if swings else 0.0
