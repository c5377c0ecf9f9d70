"""EDF and BDF files, with or without the + extension."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from acquisition.errors import UserError
from acquisition.files.assembly import assemble, with_sample_events
from acquisition.files.eeg_signals import MAX_RATE, Signal, pick_eeg
from acquisition.files.formats.bigp3bci import is_bigp3bci, speller_events, with_kinds
from acquisition.files.formats.edf_records import Records, header_text, read_records
from acquisition.files.marked_bad import without_bad_spans
from acquisition.files.markers import trigger_markers
from acquisition.files.signal_roles import Role, role_by_name
from acquisition.recording import Marker, Recording

# The higher bits tell of the amplifier's own state.
_BIOSEMI_TRIGGER_BITS = 0xFFFF


def read_edf(path: Path) -> Recording:
    try:
        return _read(path)
    except (ValueError, ArithmeticError, IndexError) as error:
        raise UserError(
            f"{path} has a damaged EDF/BDF header ({error}). Copy or export the recording again."
        ) from error


def _read(path: Path) -> Recording:
    warnings: list[str] = []
    records = read_records(path, warnings)
    read = edfio.read_bdf if records.content.startswith(b"\xff") else edfio.read_edf
    file = read(records.content, header_encoding="latin-1")
    signals = [signal for signal in file.signals if signal.samples_per_data_record]
    described = [
        Signal(_text(s.label), _text(s.transducer_type), _text(s.physical_dimension)) for s in signals
    ]
    is_speller = is_bigp3bci(described) and len({s.sampling_frequency for s in signals}) == 1
    if is_speller:
        described = with_kinds(described)
    rates = Counter(signals[place].sampling_frequency for place in pick_eeg(path, described))
    rate = float(max(rates, key=lambda rate: (rates[rate], rate)))
    if not 0 < rate <= MAX_RATE:
        raise ValueError(f"a sampling rate of {rate:g} Hz")

    origin = 0.0 if math.isnan(records.starts[0]) else records.starts[0]
    noted: dict[str, list[Marker]] = {}
    roles = list(map(role_by_name, described))
    kept = []
    left_out = dict[str, list[str]]()
    for place, (signal, role) in enumerate(zip(signals, roles, strict=True)):
        name = described[place].label
        if signal.sampling_frequency == rate and (role is Role.TRIGGER or _has_range(signal)):
            kept.append(place)
            noted[name] = []  # so that its markers come before the annotations
        elif role is Role.TRIGGER:
            codes = _codes(signal)
            noted[name] = list(trigger_markers(codes, np.arange(len(codes)) / signal.sampling_frequency))
        elif role in (Role.EEG, Role.LINE):
            same = signal.sampling_frequency == rate
            cause = "with no usable range" if same else f"not sampled at {rate:g} Hz like the other channels"
            left_out.setdefault(cause, []).append(name)
    if not any(roles[place] is Role.EEG for place in kept) and left_out:
        raise ValueError("no EEG channel has a usable range")
    warnings += [f"{path}: left out {', '.join(names)}, {cause}." for cause, names in left_out.items()]

    def values(at: int) -> np.ndarray:
        return _codes(signals[kept[at]]) if roles[kept[at]] is Role.TRIGGER else signals[kept[at]].data

    pauses = _pauses(records, origin, rate) if file.reserved[3:5] == "+D" else None
    spans = [replace(note, start=round(note.start - origin, 12)) for note in records.annotations]
    notes = [Marker(span.start, span.text) for span in spans]
    noted["annotations"] = notes if pauses is None else []
    recording = assemble(path, [described[place] for place in kept], values, rate, warnings, noted=noted)
    if is_speller:
        recording = with_sample_events(
            recording, speller_events(described, lambda at: signals[at].data, rate)
        )
    if pauses is not None:
        recording = _resumed(recording, pauses, records.seconds, notes)
    return without_bad_spans(recording, spans)


def _has_range(signal: edfio.EdfSignal | edfio.BdfSignal) -> bool:
    """For a range that is empty or unreadable, edfio would hand over bare counts."""
    try:
        gain = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    except (ValueError, ZeroDivisionError):
        return False
    return 1e-20 < abs(gain) < 1e20


def _pauses(records: Records, origin: float, rate: float) -> np.ndarray | None:
    """How long the recording has been paused by each record, (records,) in seconds; None if never."""
    late = np.array(records.starts) - origin - np.arange(len(records.starts)) * records.seconds
    late = np.maximum.accumulate(np.nan_to_num(late).clip(0))
    return late if late[-1] > 0.5 / rate else None


def _resumed(recording: Recording, pauses: np.ndarray, seconds: float, notes: Sequence[Marker]) -> Recording:
    """Each record at its own time. The annotations are on that clock already."""

    def moved(time: Any) -> Any:
        return time + pauses[np.clip(np.floor(time / seconds + 1e-9).astype(int), 0, len(pauses) - 1)]

    return replace(
        recording,
        times=moved(recording.times),
        events=tuple(replace(event, time=float(moved(event.time))) for event in recording.events),
        markers=(*(Marker(float(moved(marker.time)), marker.text) for marker in recording.markers), *notes),
    ).warned(f"{recording.path} was paused for {pauses[-1]:g} s in all. Flashes at a pause can't be judged.")


def _codes(signal: edfio.EdfSignal | edfio.BdfSignal) -> np.ndarray:
    """Some programs scale their codes like any signal; others store them bare, whatever the range says."""
    codes = signal.digital.astype(np.int64)
    if _has_range(signal):
        gain = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
        scaled = signal.physical_min + (codes - signal.digital_min) * gain
        # Scaled codes come back to within a step of a whole number, in a range that suits codes.
        whole = np.all(np.abs(scaled - scaled.round()) <= 0.6 * abs(gain))
        if whole and max(abs(signal.physical_min), abs(signal.physical_max)) <= _BIOSEMI_TRIGGER_BITS:
            codes = scaled.round().astype(np.int64)
    if isinstance(signal, edfio.BdfSignal) and _text(signal.label).casefold() == "status":
        codes &= _BIOSEMI_TRIGGER_BITS
    return codes


def _text(field: str) -> str:
    return header_text(field.encode("latin-1"))
