"""Recordings in text: plain CSV, of which muse-lsl's is one kind, and the dumps of boards."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from acquisition.channels import is_eeg, is_trigger, microvolts_per_unit
from acquisition.errors import UserError
from acquisition.files.eeg_signals import Signal, pick_eeg, scale_to_microvolts
from acquisition.files.formats.board_dumps import is_brainflow, is_openbci, read_brainflow, read_openbci
from acquisition.files.markers import is_muse, trigger_markers
from acquisition.files.text.row_times import clock_seconds, from_time_column, usual_step
from acquisition.files.text.sheet import Sheet, is_value, read_sheet
from acquisition.files.text.table import is_unknown, keyword
from acquisition.recording import Marker, Recording
from acquisition.signal import StreamInfo

_TIME_UNITS = {
    "seconds": "s|secs?|seconds?",
    "milliseconds": "ms|msecs?|millis|milliseconds?",
    "microseconds": "[uμ]s|usecs?|microseconds?",
    "nanoseconds": "ns|nanoseconds?",
}
_TIME = re.compile(
    rf"(t|(?:lsl|unix|date|elapsed)?time(?:stamps?|s)??|)(?:in)?({'|'.join(_TIME_UNITS.values())}|\d+hz|)"
)
_LABELS = re.compile(r"labels?|class|y|(is)?target|trialtype|condition|(stimulus|flash)?code|flash(ing)?")
_BOOKKEEPING = re.compile(r"unnamed\d*|notused|epoch|trial|run|session|subject|selection|id")
_MOST_CODES = 64


def read_csv(path: Path, rate: float | None = None) -> Recording:
    sheet = read_sheet(path)
    if is_openbci(sheet.title):
        return read_openbci(sheet)
    if is_brainflow(sheet):
        return read_brainflow(sheet, rate)
    if "onset" in map(keyword, sheet.header):
        raise UserError(f"{path} is an events table. Name the EEG file, and give this one with --events.")
    return read_plain(sheet, rate)


def read_plain(sheet: Sheet, rate: float | None) -> Recording:
    signals = [_signal(*cells) for cells in zip(sheet.header, sheet.notes, strict=True)]
    clock, places, marked = _roles(sheet, signals)
    dated = [clock] if clock is not None and ":" in sheet.typical[clock] else []
    counted = [clock] if clock is not None and not dated else []
    values, words = sheet.read(places + counted, marked + dated)
    columns = dict(zip(places + counted, values, strict=True))
    rising = {at: columns.pop(at) for at in places if _rises(columns[at])}
    unit = None
    if dated:
        stamps, unit = clock_seconds(sheet, words.pop()), "seconds"
    elif clock is not None:
        stamps, unit = columns.pop(clock), _time_unit(signals[clock])
    elif rising:
        # Of a count of the samples and their times, the times say more.
        clock = min(rising, key=lambda at: usual_step(rising[at]) == 1)
        sheet.warnings.append(f"{sheet.path}: {sheet.name(clock)} only rises, so it was read as the time.")
        stamps = rising.pop(clock)
    elif rate:
        stamps = np.zeros(values.shape[1])
    else:
        raise UserError(
            f"{sheet.path} has no time column. Give its samples a second with --rate, as in --rate 250."
        )
    sheet.warnings += [f"{sheet.path}: {sheet.name(at)} only rises, so it is left out." for at in rising]
    times, rate = from_time_column(sheet, stamps, unit, rate)

    muse = is_muse([signal.label for signal in signals])
    markers = [marker for cells in words for marker in _markers(cells, times, held=not muse)]
    # A column of labels among the EEG would give the answer away to the decoder.
    for at in [at for at, column in columns.items() if _holds_codes(column)]:
        sheet.warnings.append(f"{sheet.path}: {sheet.name(at)} holds codes, so it was read as markers.")
        markers += trigger_markers(columns.pop(at), times)
    for at in [at for at, column in columns.items() if np.isnan(column).all()]:
        sheet.warnings.append(f"{sheet.path}: {sheet.name(at)} has no values, so it is left out.")
        del columns[at]
    if not columns:
        raise UserError(
            f"{sheet.path} holds no EEG channel; its columns are "
            f"{', '.join(map(sheet.name, range(len(signals))))}. Choose a recording of EEG."
        )
    kept = list(columns)
    channels = {kept[at]: name for at, name in pick_eeg(sheet.path, [signals[at] for at in kept]).items()}
    with np.errstate(over="ignore"):
        data = np.array([columns[at] for at in channels], np.float32)
    units = [signals[at].unit or "uV" * muse for at in channels]
    warnings = (*sheet.warnings, *scale_to_microvolts(sheet.path, data, units))
    info = StreamInfo(sheet.path.stem, tuple(channels.values()), rate)
    return Recording(sheet.path, info, data, times, warnings=warnings, markers=tuple(markers))


def _roles(sheet: Sheet, signals: list[Signal]) -> tuple[int | None, list[int], list[int]]:
    """By their names: the column of the times, those that may be EEG, and those of markers."""
    timed, places, marked = [], [], []
    for at, (signal, cell) in enumerate(zip(signals, sheet.typical, strict=True)):
        name = keyword(signal.label)
        if name and _TIME.fullmatch(name):
            timed.append(at)
        elif is_trigger(name) or _LABELS.fullmatch(name):
            marked.append(at)
        elif not is_eeg(signal.label) or _BOOKKEEPING.fullmatch(name):
            continue
        elif not signal.label and (not cell or (at == 0 and any(sheet.header))):
            continue  # pandas numbers the rows in a column without a name
        elif is_unknown(cell) or (is_value(cell) and ":" not in cell):
            places.append(at)
        else:
            sheet.warnings.append(f"{sheet.path}: {sheet.name(at)} holds text, so it was read as markers.")
            marked.append(at)
    # Seconds say more than a time of day.
    return min(timed, key=lambda at: ":" in sheet.typical[at], default=None), places, marked


def _signal(name: str, note: str) -> Signal:
    """The unit may follow the name, as in `Cz (mV)` or `Cz_uV`, or stand on a line of its own."""
    name = unicodedata.normalize("NFKC", name)
    if found := re.fullmatch(r"(.+)[(\[]([^()\[\]]*)[)\]]", name):
        if microvolts_per_unit(found[2]) or _TIME.fullmatch(keyword(found[1])):
            return Signal(found[1].strip(), unit=found[2])
    elif (found := re.fullmatch(r"(.+)[ _/](\D+)", name)) and microvolts_per_unit(found[2]):
        return Signal(found[1].strip(), unit=found[2])
    return Signal(name, unit=note)


def _time_unit(signal: Signal) -> str | None:
    found = _TIME.fullmatch(keyword(signal.label))
    # The `s` of `times` or `timestamps` is a plural.
    word = keyword(signal.unit) or (found[2] if found and found[2] != "s" else "")
    return next((unit for unit, words in _TIME_UNITS.items() if re.fullmatch(words, word)), None)


def _rises(values: np.ndarray) -> bool:
    return len(values) >= 20 and bool(
        np.all(values[1:] >= values[:-1]) and values[-1] > values[len(values) // 2] > values[0]
    )


def _holds_codes(values: np.ndarray) -> bool:
    """A few whole numbers from 0 up, which mostly stay as they are from one sample to the next."""
    if not np.all((values >= 0) & (values < 1 << 16) & (values == np.rint(values))):
        return False
    changes = int(np.count_nonzero(np.diff(values)))
    return 0 < changes < len(values) / 5 and len(np.unique(values)) <= _MOST_CODES


def _markers(cells: list[str], times: np.ndarray, held: bool) -> list[Marker]:
    texts = {cell: _marker_text(cell) for cell in set(cells)}
    marks = [texts[cell] for cell in cells]
    return [
        Marker(float(times[row]), text)
        for row, text in enumerate(marks)
        if text and not (held and row and marks[row - 1] == text)
    ]


def _marker_text(cell: str) -> str:
    """Blank for no marker, and `2` for `2.0`."""
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return "" if is_unknown(cell) else cell
    return f"{number:.12g}" if number and np.isfinite(number) else ""
