"""Recordings in text: plain CSV, of which muse-lsl's is one kind, and the dumps of boards."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquisition.channels import microvolts_per_unit
from acquisition.errors import UserError
from acquisition.files.assembly import assemble, from_zero
from acquisition.files.eeg_signals import Signal
from acquisition.files.formats.board_dumps import is_brainflow, is_openbci, read_brainflow, read_openbci
from acquisition.files.formats.stimulus_codes import STATES
from acquisition.files.markers import is_muse, trigger_markers
from acquisition.files.signal_roles import Role, holds_codes, role_by_name
from acquisition.files.text.row_times import check_times, clock_seconds, from_time_column, usual_step
from acquisition.files.text.sheet import Sheet, read_sheet
from acquisition.files.text.table import is_unknown, keyword
from acquisition.recording import Marker, Recording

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
_JOINED_CODES = re.compile(r"\d+([:;|]\d+)+")


def read_csv(path: Path, rate: float | None = None) -> Recording:
    sheet = read_sheet(path)
    if is_openbci(sheet.title):
        return read_openbci(sheet, rate)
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
    columns = {
        at: row for at, row in zip(places + counted, values, strict=True) if at not in words or at == clock
    }
    for at in sorted(words.keys() - {*marked, clock}):
        sheet.warnings.append(f"{sheet.path}: {sheet.name(at)} holds text, so it was read as markers.")
    eeg = [at for at in columns if at != clock and role_by_name(signals[at]) is Role.EEG]
    unit = None
    if clock is not None:
        stamps = clock_seconds(sheet, words[clock]) if dated else columns.pop(clock)
        unit = "seconds" if dated else _time_unit(signals[clock])
        words.pop(clock, None)
        check_times(sheet, stamps)
    elif rising := [at for at in eeg if _rises(columns[at]) and not (rate and usual_step(columns[at]) == 1)]:
        # Of a count of the samples and their times, the times say more.
        clock = min(rising, key=lambda at: usual_step(columns[at]) == 1)
        sheet.warnings.append(f"{sheet.path}: {sheet.name(clock)} only rises, so it was read as the time.")
        stamps = columns.pop(clock)
        eeg.remove(clock)
    elif rate := rate or _stated_rate(sheet):
        stamps = np.zeros(values.shape[1])
    else:
        raise UserError(
            f"{sheet.path} has no time column. Give its samples a second with --rate, as in --rate 250."
        )

    muse = is_muse([signals[at].label.removeprefix("RAW_") for at in eeg if not np.isnan(columns[at]).all()])
    marks = {at: _marks(sheet, at, cells, held=not muse) for at, cells in words.items()}
    # A row without EEG is a lost sample, unless it is there for its marker alone.
    blank = np.all([np.isnan(columns[at]) for at in eeg], axis=0) if eeg else np.zeros(len(stamps), bool)
    extra = np.isnan(stamps)
    extra[[row for found in marks.values() for row, _ in found]] = True
    kept = ~(blank & extra) | blank.all()
    rows = np.maximum(0, np.cumsum(kept) - 1)
    seconds, rate = from_time_column(sheet, stamps[kept], unit, rate)
    shown = [at for at, signal in enumerate(signals) if at in columns or signal.label]
    usual_unit = "uV" if muse else ""
    described = []
    for at in shown:
        if at in columns:
            described.append(replace(signals[at], unit=signals[at].unit or usual_unit))
        else:
            described.append(Signal(signals[at].label, "other"))
    nothing = np.zeros(kept.sum())
    recording = assemble(
        sheet.path,
        described,
        lambda place: columns[shown[place]][kept] if shown[place] in columns else nothing,
        rate,
        sheet.warnings,
        stamps=seconds,
        noted={
            signals[at].label or sheet.name(at): [
                Marker(int(rows[row]) / rate, text) for row, text in marks[at]
            ]
            for at in marks
        },
    )
    return from_zero(recording, stamps[kept])


def _roles(sheet: Sheet, signals: list[Signal]) -> tuple[int | None, list[int], list[int]]:
    """By their names: the column of the times, those that are read as numbers, and those of markers."""
    timed = []
    places = []
    marked = []
    for at, (signal, cell) in enumerate(zip(signals, sheet.typical, strict=True)):
        name = keyword(signal.label)
        role = role_by_name(signal)
        if name and _TIME.fullmatch(name):
            timed.append(at)
        elif (role is Role.TRIGGER or _LABELS.fullmatch(name)) and signal.label not in STATES:
            marked.append(at)
        elif (role is Role.OTHER and signal.label not in STATES) or _BOOKKEEPING.fullmatch(name):
            continue
        elif not signal.label and (not cell or (at == 0 and any(sheet.header))):
            continue  # pandas numbers the rows in a column without a name
        else:
            places.append(at)
    # Seconds say more than a time of day.
    return min(timed, key=lambda at: ":" in sheet.typical[at], default=None), places, marked


def _stated_rate(sheet: Sheet) -> float | None:
    found = re.search(
        r"(?i)sampl(?:e|ing)[ _]?(?:rate|frequency)\W{1,4}(?:eeg_)?([1-9]\d{1,4}(\.\d+)?)(?!\d| ?k)",
        sheet.title,
    )
    return float(found[1]) if found else None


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
    return (
        len(values) >= 20
        and not holds_codes(values)
        and bool(np.all(values[1:] >= values[:-1]) and values[-1] > values[len(values) // 2] > values[0])
    )


def _marks(sheet: Sheet, place: int, cells: list[str], held: bool) -> list[tuple[int, str]]:
    """Each marker's row and text. OpenViBE joins the codes of one sample with colons."""
    texts = {cell: _marker_text(cell) for cell in set(cells)}
    marks = [texts[cell] for cell in cells]
    if held and all(text.isdecimal() and len(text) < 10 for text in texts.values() if text):
        codes = np.array([int(text or 0) for text in marks])
        source = f"{sheet.path}: {sheet.name(place)}"
        found = trigger_markers(codes, np.arange(len(codes)), True, sheet.warnings, source)
        return [(int(marker.time), marker.text) for marker in found]
    return [
        (row, part)
        for row, text in enumerate(marks)
        if text and not (held and row and marks[row - 1] == text)
        for part in (re.split("[:;|]", text) if _JOINED_CODES.fullmatch(text) else [text])
    ]


def _marker_text(cell: str) -> str:
    """Blank for no marker, and `2` for `2.0`."""
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return "" if is_unknown(cell) else cell
    return f"{number:.12g}" if number and np.isfinite(number) else ""
