"""The rate and the sample times of a text recording, from its time column or its packet counter."""

import math
from datetime import UTC, datetime

import numpy as np

from acquisition.errors import UserError
from acquisition.files.eeg_signals import check_rate
from acquisition.files.stamps import even_times
from acquisition.files.text.sheet import Sheet

UNITS = {"seconds": 1.0, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
# Narrower than the factor of 1000 between units, so that at most one fits.
PLAUSIBLE_RATES = (16, 10_000)
RATE_MISMATCH = 0.1
COUNTER_WRAP = 256

_USUAL_RATES = (100, 125, 128, 160, 200, 220, 240, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)
_DAY = 86400


def clock_seconds(sheet: Sheet, cells: list[str]) -> np.ndarray:
    """Seconds from ISO dates with times, or from times of day. Gives (rows,)."""
    seconds, dated = np.empty(len(cells)), "-" in cells[0][:5]
    for row, cell in enumerate(cells):
        try:
            moment = datetime.fromisoformat(cell if dated else f"2000-01-01 {cell}")
            seconds[row] = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        except (ValueError, OverflowError):
            raise sheet.error(
                row, f"the time is {cell[:40]!r}. Give it in seconds, or as in 2024-05-31 13:45:00.004."
            ) from None
    return seconds if dated else np.unwrap(seconds, period=_DAY)


def usual_step(stamps: np.ndarray) -> float:
    """The time from sample to sample, over spans long enough to even out rounding and bursts.

    `stamps` is (samples,), in any unit.
    """
    span = max(1, min(len(stamps) // 4, 512))
    return float(np.median(stamps[span:] - stamps[:-span])) / span if len(stamps) > 1 else 0.0


def from_time_column(
    sheet: Sheet, stamps: np.ndarray, unit: str | None, rate: float | None
) -> tuple[np.ndarray, float]:
    """Times from 0, and the rate. A `unit` that the file doesn't state is worked out from the steps.

    Gives (samples,) in seconds.
    """
    if (unknown := np.flatnonzero(~(np.abs(stamps) < 1e20))).size:
        raise sheet.error(unknown[0], "the sample has no usable time. Fill it in, or delete the line.")
    step = usual_step(stamps)
    if not step > 0:
        if rate and not np.ptp(stamps):
            return np.arange(len(stamps)) / rate, rate
        raise sheet.error(
            0, "the times don't rise. Give them with all their decimals, or delete the column and add --rate."
        )
    if not unit and step == 1 and stamps[0] < 1e11:
        if not rate:
            raise sheet.error(
                0,
                "the times rise by 1, so they may count samples or milliseconds. Give the rate with --rate.",
            )
        scale = 1 / rate
    else:
        scale = UNITS[_unit(sheet, step, unit, rate)]
    stamps = (stamps - stamps[0]) * scale
    if not rate:
        # Gaps lengthen the first estimate; the fitted times are free of them.
        rough = even_times(sheet.path, stamps, _nominal(1 / (step * scale)))[0]
        rate = _nominal(1 / float(np.median(np.diff(rough))))
    check_rate(sheet.path, rate)
    times, warnings = even_times(sheet.path, stamps, rate)
    sheet.warnings += warnings
    return times - times[0], rate


def from_counter(sheet: Sheet, counter: np.ndarray, stamps: np.ndarray | None, rate: float) -> np.ndarray:
    """Times from 0, with a gap wherever the packet counter skips. `stamps` are seconds of arrival.

    All are (samples,).
    """
    stamps = stamps if stamps is not None and np.all(np.abs(stamps) < 1e11) and np.ptp(stamps) else None
    steps = _counted_steps(counter)
    if steps is None:
        if stamps is None:
            sheet.warnings.append(
                f"{sheet.path} has no usable counter or times, so lost samples can't be seen."
            )
            return np.arange(len(counter)) / rate
        times, warnings = even_times(sheet.path, stamps - stamps[0], rate)
        sheet.warnings += warnings
        return times - times[0]
    periods, cycle = steps
    if stamps is not None:
        # The counter can't show whole turns of itself. After those, samples stay late for good.
        delay = (stamps - stamps[0]) * rate - np.cumsum(periods)
        for at in np.flatnonzero(np.diff(delay) > cycle / 2) + 1:
            rise = delay[at : at + 4 * cycle].min() - delay[max(0, at - cycle) : at].min()
            periods[at] += cycle * max(0, round(rise / cycle))
    if lost := int(periods.sum()) - len(periods):
        gaps = np.flatnonzero(periods > 1)
        sheet.warnings.append(
            sheet.about(
                gaps[0],
                f"{lost} samples were lost, in {len(gaps)} {'gap' if len(gaps) == 1 else 'gaps'} from here "
                "on. Flashes there can't be judged.",
            )
        )
    return (np.cumsum(periods) - 1) / rate


def _counted_steps(counter: np.ndarray) -> tuple[np.ndarray, int] | None:
    """Each sample's periods since the one before, and the samples in a turn; None unless it counts like a Cyton."""
    if not np.all((counter >= 0) & (counter < COUNTER_WRAP)):
        return None
    rises = np.diff(counter.astype(np.int64))
    # A Ganglion turns over by 200.
    if counter.max() <= 200 and np.any(rises < 0):
        return None
    rises = np.mod(rises, COUNTER_WRAP)
    for stride in (1, 2):
        if np.sum(rises == stride) >= 0.8 * len(rises):
            return np.r_[1, np.maximum(1, -(-rises // stride))], COUNTER_WRAP // stride
    return None


def _unit(sheet: Sheet, step: float, stated: str | None, rate: float | None) -> str:
    low, high = (rate * (1 - RATE_MISMATCH), rate * (1 + RATE_MISMATCH)) if rate else PLAUSIBLE_RATES
    for unit in [stated] if stated else UNITS:
        if low <= 1 / step / UNITS[unit] <= high:
            if unit not in (stated, "seconds"):
                sheet.warnings.append(
                    f"{sheet.path}: the times rise by {step:.4g} a sample, so they were read as {unit}."
                )
            return unit
    said = f"{sheet.path}: the times rise by {step:.4g} {stated or 'units'} a sample, which"
    if rate:
        raise UserError(f"{said} does not fit --rate {rate:g}. Leave out --rate, or correct the times.")
    raise UserError(f"{said} is no usual rate of EEG. Check their unit; if it is right, confirm with --rate.")


def _nominal(rate: float) -> float:
    """The rate that the device was set to. Its clock may be off by a little."""
    for usual in _USUAL_RATES:
        if math.isclose(rate, usual, rel_tol=0.003):
            return float(usual)
    return round(rate, 2)
