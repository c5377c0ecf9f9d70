"""From the signals that a file holds to named EEG channels in microvolts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acquisition.channels import is_eeg, microvolts_per_unit, name_channels
from acquisition.errors import UserError

MAX_CHANNELS = 4096
MIN_RATE = 1e-3  # Hz
MAX_RATE = 1e6  # Hz
MAX_HEADER_BYTES = 1 << 24
MAX_FILE_BYTES = 1 << 32
# For a compressed array, whose size on disk sets no limit.
MAX_VALUES = 1 << 28
# The typical swing of a channel, in microvolts. EEG has some tens, and with heavy drift some thousands.
PLAUSIBLE_SWING = (0.1, 2e5)
LARGEST_STEP = 500.0  # µV, typically from sample to sample. Drift adds nothing to it.
LARGEST_LONE_STEP = 2000.0  # µV, for one loose electrode, which may pick up more from the mains

# What programs work out from the EEG, or note about the run, and store beside it.
_DERIVED = re.compile(
    r"""
      (?<![a-z])(
        (low|high|mid)?(delta|theta|alpha|beta|gamma)[lh]?|pow|power|psd|fft|attention|meditation|mellow
      | concentration|hsi|horseshoe|headband(on)?|contact|eq|imp|valid|dt|blink|(poor)?signal_?(quality|level)
      )(?![a-z])
    | ^(current_?target|selected(target|row|column|stimulus)|(source|stimulus)time|running|recording|flashing
       |fakefeedback|displayresults|feedback|targetcode|resultcode|state)$
    """,
    re.VERBOSE,
)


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


def check_size(path: Path) -> None:
    """A recording is read whole, and that takes a few times its size in memory."""
    if (size := path.stat().st_size) > MAX_FILE_BYTES:
        raise UserError(
            f"{path} is too large: {size / 2**30:.1f} GB, and the limit is {MAX_FILE_BYTES >> 30} GB. "
            "Resample it, or save it in parts."
        )


def may_be_eeg(signal: Signal) -> bool:
    return is_eeg(signal.label, signal.kind) and not _DERIVED.search(signal.label.casefold())


def pick_eeg(path: Path, signals: Sequence[Signal]) -> dict[int, str]:
    """The place and the channel name of each signal that is EEG."""
    names = name_channels(signal.label for signal in signals)
    places = [place for place, signal in enumerate(signals) if may_be_eeg(signal)]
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


def scale_to_microvolts(
    path: Path, data: np.ndarray, units: Sequence[str], names: Sequence[str] = ()
) -> tuple[str, ...]:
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
            if guess := _unit_that_fits(swing):
                name, scale = guess
                outcome = f"so they were read as {name}"
            else:
                outcome = "which fits no unit of EEG"
            warnings.append(
                f"{said}, but the values swing by about {swing:.2g}, {outcome}. "
                "Check the unit in the program that wrote the file."
            )
        elif (
            unit
            and scale == 1e3
            and np.median([_typical_step(data[row]) for row in rows]) * scale > LARGEST_STEP
        ):
            scale = 1.0
            warnings.append(f"{said}, but no EEG is so large, so it was read as microvolts. Check the unit.")
        elif stated is None:
            warnings.append(f"{said}, so it was read as microvolts. Amplitudes may be off by a factor.")
        with np.errstate(over="ignore", invalid="ignore"):
            for row in rows:
                data[row] *= scale
                data[row, np.isinf(data[row])] = np.nan
    steps = list(map(_typical_step, data))
    limit = LARGEST_STEP if steps and np.median(steps) > LARGEST_STEP else LARGEST_LONE_STEP
    if huge := [row for row, step in enumerate(steps) if step > limit]:
        listed = ", ".join(names[row] if names else f"channel {row + 1}" for row in huge[:8])
        if len(huge) > 8:
            listed += " and more"
        warnings.append(
            f"{path}: the amplitude of {listed} is too large for EEG. "
            "Check the unit and the gain in the program that wrote the file, and the electrodes."
        )
    return tuple(warnings)


def _unit_that_fits(swing: float) -> tuple[str, float] | None:
    """The first unit in which this swing would be EEG, and its size in microvolts."""
    low, high = PLAUSIBLE_SWING
    for name, scale in (("microvolts", 1.0), ("millivolts", 1e3), ("volts", 1e6)):
        if 10 * low <= swing * scale <= high:
            return name, scale
    return None


def _typical_step(values: np.ndarray) -> float:
    skip = max(1, len(values) // 2000)
    with np.errstate(invalid="ignore"):
        steps = np.abs(values[1::skip].astype(float) - values[:-1:skip])
    steps = steps[np.isfinite(steps)]
    return float(np.median(steps)) if steps.size else 0.0


def _typical_swing(data: np.ndarray, rows: list[int]) -> float:
    """The median absolute deviation of the median channel, flat ones aside; 0 if all are flat."""
    swings = []
    for row in rows:
        values = data[row, :: max(1, data.shape[1] // 5000)]
        values = values[np.isfinite(values)].astype(float)
        if values.size and (swing := np.median(np.abs(values - np.median(values)))):
            swings.append(swing)
    return float(np.median(swings)) if swings else 0.0
