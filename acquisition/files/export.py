"""Writes a recording for other programs: BDF or BrainVision, and an events table."""

import csv
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.marked_bad import NOT_RECORDED, ON_CHANNEL, Span
from acquisition.files.text.table_writer import write_table
from acquisition.recording import Recording
from acquisition.signal import hold_missing

LONGEST_FILL = 600.0  # seconds; a longer gap is shortened to this
LONGEST_LINE = 0.05  # seconds; a longer gap is filled with a constant, which marks it as dead
RATE_TOLERANCE = 0.005
INVERTED = (
    "The values are minus the scalp's voltage, as the device gave them, so the P300 is upside down. "
    "Multiply by -1 before you plot it."
)
FLAT = 0.95  # the share of its samples in which a dead channel holds still


@dataclass(frozen=True, eq=False)
class Even:
    """These formats have no stamps, so gaps are filled. `data` is (channels, samples) in µV.

    `places` has the column of each recorded sample, which was stamped with `times`. The `spans` mark what was filled
    in, and are timed from the first sample. `dead` names the channels that are mostly missing, or flat.
    """

    data: np.ndarray
    rate: float
    channels: tuple[str, ...]
    flashes: list[Flash]
    times: np.ndarray
    places: np.ndarray
    spans: list[Span]
    dead: list[str]

    @property
    def filled(self) -> int:
        return self.data.shape[1] - len(self.times)

    @property
    def onsets(self) -> np.ndarray:
        """Of the flashes."""
        return self.seconds_at([flash.time for flash in self.flashes])

    def seconds_at(self, times: Sequence[float]) -> np.ndarray:
        """From the recording's clock to seconds from the first sample."""
        beyond = np.subtract(times, np.clip(times, self.times[0], self.times[-1]))
        return np.interp(times, self.times, self.places) / self.rate + beyond


def even_out(recording: Recording) -> Even:
    """The EEG at one steady rate, with the flashes that lie within it."""
    times = recording.times
    rate = recording.info.rate
    period = float(np.median(np.diff(times))) if len(times) > 1 else 1 / rate
    if abs(period * rate - 1) > RATE_TOLERANCE:
        rate = round(1 / period, 1)
    steps = np.clip(np.round(np.diff(times) / period), 1, LONGEST_FILL * rate).astype(int)
    places = np.append(0, steps.cumsum())
    data = hold_missing(recording.data, np.zeros((len(recording.data), 1), np.float32))
    data = np.repeat(data, np.append(steps, 1), axis=1)
    for gap in np.flatnonzero((steps > 1) & (steps <= LONGEST_LINE * rate)):
        start, stop = places[gap : gap + 2]
        data[:, start:stop] = np.linspace(data[:, start], data[:, stop], stop - start, endpoint=False, axis=1)
    flashes = [flash for flash in recording.flashes if times[0] <= flash.time <= times[-1]]
    return Even(
        data, rate, recording.info.channels, flashes, times, places, *_faults(recording, places, rate)
    )


def _faults(recording: Recording, places: np.ndarray, rate: float) -> tuple[list[Span], list[str]]:
    def spans_of(marked: np.ndarray, text: str, channels: tuple[str, ...] = ()) -> list[Span]:
        edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2) / rate
        return [Span(start, stop - start, text, channels) for start, stop in edges.tolist()]

    filled = np.ones(places[-1] + 1, bool)
    filled[places] = False
    spans = spans_of(filled, "BAD_gap")
    dead = []
    for name, row in zip(recording.info.channels, recording.data, strict=True):
        missing = np.zeros_like(filled)
        missing[places] = ~np.isfinite(row)
        # MNE drops every epoch that a bad span touches, which for a dead channel would be all.
        if 2 * missing.sum() > len(row) or np.sum(row[1:] == row[:-1]) > FLAT * len(row):
            dead.append(name)
        else:
            spans += spans_of(missing, "BAD_missing", (name,))
    return spans, dead


def write_bdf(path: Path, eeg: Even) -> float:
    """Gives the seconds written. The last data record is padded with the last sample, and MNE's mark for that."""
    import edfio

    if unfit := [
        name for name in eeg.channels if len(name) > 16 or not (name.isascii() and name.isprintable())
    ]:
        raise UserError(f"BDF can't hold the channel name {unfit[0]!r}. Add --format brainvision.")
    samples, seconds = _record_length(eeg.rate)
    count = eeg.data.shape[1]
    padding = -count % samples
    data = np.pad(eeg.data, ((0, 0), (0, padding)), "edge")
    if np.abs(data).max() >= 1e6:
        raise UserError("BDF can't hold values of a volt or more. Add --format brainvision.")
    signals = [
        edfio.BdfSignal(
            row.astype(float),
            samples / seconds,
            label=name,
            physical_dimension="uV",
            physical_range=(math.floor(row.min()) - 1, math.ceil(row.max()) + 1),
        )
        for name, row in zip(eeg.channels, data, strict=True)
    ]
    spans = [*eeg.spans, Span(count / eeg.rate, padding / eeg.rate, NOT_RECORDED)] if padding else eeg.spans
    notes = [
        edfio.EdfAnnotation(span.start, span.seconds, ON_CHANNEL.join([span.text, *span.channels]))
        for span in spans
    ]
    edfio.Bdf(signals, data_record_duration=seconds, annotations=notes or None).write(path)
    return data.shape[1] / eeg.rate


def _record_length(rate: float) -> tuple[int, float]:
    """The samples and seconds of a record of about a second. The header has eight characters for the seconds."""
    fitting = [(count, round(count / rate, 6)) for count in range(math.ceil(rate), math.floor(rate / 2), -1)]
    return min(fitting, key=lambda record: abs(record[0] / record[1] - rate))


def write_brainvision(path: Path, eeg: Even) -> float:
    """With the .eeg and .vmrk beside it. Stimulus 1 is a non-target, 2 a target and 3 unknown. Gives the seconds."""
    from pybv import write_brainvision as write

    codes = [{False: 1, True: 2, None: 3}[flash.target] for flash in eeg.flashes]
    write(
        data=eeg.data.astype(float) * 1e-6,
        sfreq=eeg.rate,
        ch_names=list(eeg.channels),
        fname_base=path.stem,
        folder_out=path.parent,
        events=np.column_stack([np.round(eeg.onsets * eeg.rate), codes]).astype(int) if codes else None,
        resolution=1,
    )
    # pybv has no markers of this type. Samples and channels count from 1, and channel 0 is all.
    with path.with_suffix(".vmrk").open("a", encoding="utf-8") as file:
        for number, span in enumerate(eeg.spans, len(codes) + 1):
            channel = eeg.channels.index(span.channels[0]) + 1 if span.channels else 0
            place = f"{round(span.start * eeg.rate) + 1},{round(span.seconds * eeg.rate)},{channel}"
            file.write(f"Mk{number}=Bad Interval,{span.text},{place}\n")
    return eeg.data.shape[1] / eeg.rate


def write_channels(path: Path, eeg: Even) -> None:
    rows = ((name, "EEG", "uV", "bad" if name in eeg.dead else "good") for name in eeg.channels)
    write_table(path, ("name", "type", "units", "status"), rows)


def write_events(path: Path, eeg: Even, cues: dict[int, str], condition: str | None = None) -> None:
    coded = all(flash.selection is not None and flash.items for flash in eeg.flashes)
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        header = ["onset", "duration", "trial_type"]
        if coded:
            header += ["selection", "items", "target"]
        if condition:
            header.append("condition")
        table.writerow(header)
        for flash, onset in zip(eeg.flashes, eeg.onsets, strict=True):
            row = [
                f"{onset:.6f}",
                flash.duration or "n/a",
                {True: "target", False: "nontarget", None: "n/a"}[flash.target],
            ]
            if coded and flash.selection is not None:
                row += [flash.selection, _cell(*flash.items), _cell(cues.get(flash.selection, "n/a"))]
            if condition:
                row.append(_cell(*condition.split()))
            table.writerow(row)


def _cell(*items: str) -> str:
    """A space in front keeps a spreadsheet from running it, and readers of the table pass over it."""
    text = " ".join(re.sub(r"\s", "_", item) for item in items)
    return f" {text}" if text.startswith(tuple("=+-@")) else text
