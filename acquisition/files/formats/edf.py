"""EDF and BDF files, with or without the + extension."""

import math
from collections import Counter
from contextlib import suppress
from pathlib import Path

import edfio
import numpy as np

from acquisition.channels import is_trigger
from acquisition.errors import UserError
from acquisition.files.eeg_signals import MAX_CHANNELS, MAX_RATE, Signal, pick_eeg, scale_to_microvolts
from acquisition.files.formats.bigp3bci import is_bigp3bci, speller_events, with_kinds
from acquisition.files.markers import trigger_markers
from acquisition.files.text.encoding import read_bytes
from acquisition.recording import Marker, Recording
from acquisition.signal import StreamInfo

_BLOCK = 256
_HEADER_BYTES, _RECORDS, _SECONDS, _SIGNALS = (
    slice(184, 192),
    slice(236, 244),
    slice(244, 252),
    slice(252, 256),
)
# So many bytes of each signal's header come before its samples per record.
_BEFORE_SAMPLES = 216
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
    content, warnings = _whole_records(path)
    read = edfio.read_bdf if content.startswith(b"\xff") else edfio.read_edf
    file = read(content, header_encoding="latin-1")
    if file.reserved[3:5] == "+D" and not file.is_continuous:
        raise UserError(
            f"{path} was paused and resumed (it is {file.reserved[:5]}), so its events can't be placed. "
            "Export each stretch as a file of its own."
        )
    signals = file.signals
    described = [
        Signal(_text(s.label), _text(s.transducer_type), _text(s.physical_dimension)) for s in signals
    ]
    is_speller = is_bigp3bci(described) and len({s.sampling_frequency for s in signals}) == 1
    channels = pick_eeg(path, with_kinds(described) if is_speller else described)
    rates = Counter(signals[place].sampling_frequency for place in channels)
    rate = max(rates, key=lambda rate: (rates[rate], rate))
    if not 0 < rate <= MAX_RATE:
        raise ValueError(f"a sampling rate of {rate:g} Hz")
    if others := [place for place in channels if signals[place].sampling_frequency != rate]:
        names = ", ".join(channels.pop(place) for place in others)
        warnings += (f"{path}: left out {names}, not sampled at {rate:g} Hz like the other channels.",)

    samples = file.num_data_records * signals[next(iter(channels))].samples_per_data_record
    data = np.empty((len(channels), samples), np.float32)
    for row, (place, name) in enumerate(channels.items()):
        signal = signals[place]
        # For a range that is empty or unreadable, edfio would hand over bare counts.
        gain = (signal.physical_max - signal.physical_min) / (
            signal.digital_max - signal.digital_min or math.nan
        )
        if not 1e-20 < abs(gain) < 1e20:
            raise ValueError(f"channel {name} has no usable range")
        data[row] = signal.data
    warnings += scale_to_microvolts(path, data, [described[place].unit for place in channels])
    info = StreamInfo(path.stem, tuple(channels.values()), float(rate))
    markers = [
        marker for signal in signals if is_trigger(_text(signal.label)) for marker in _triggers(signal)
    ]
    try:
        markers += [Marker(note.onset, note.text) for note in file.annotations]
    except (ValueError, IndexError):
        warnings += (f"{path} has damaged annotations, which are left out.",)
    events = speller_events(described, lambda place: signals[place].data, rate) if is_speller else ()
    return Recording(path, info, data, np.arange(samples) / rate, events, warnings, tuple(markers))


def _triggers(signal: edfio.EdfSignal | edfio.BdfSignal) -> tuple[Marker, ...]:
    """Some programs scale their codes like any signal; others store them bare, whatever the range says."""
    codes = signal.digital.astype(np.int64)
    span = signal.digital_max - signal.digital_min
    with np.errstate(all="ignore"):
        gain = np.divide(signal.physical_max - signal.physical_min, span)
        scaled = signal.physical_min + (codes - signal.digital_min) * gain
        # Scaled codes come back to within a step of a whole number, in a range that suits codes.
        whole = np.all(np.abs(scaled - scaled.round()) <= 0.6 * abs(gain))
        if whole and max(abs(signal.physical_min), abs(signal.physical_max)) <= _BIOSEMI_TRIGGER_BITS:
            codes = scaled.round().astype(np.int64)
    if isinstance(signal, edfio.BdfSignal) and _text(signal.label).casefold() == "status":
        codes &= _BIOSEMI_TRIGGER_BITS
    return trigger_markers(codes, np.arange(len(codes)) / signal.sampling_frequency)


def _whole_records(path: Path) -> tuple[bytes, tuple[str, ...]]:
    """The file's bytes, once its size agrees with its header; edfio itself would read on regardless."""
    size = path.stat().st_size
    header = read_bytes(path, _BLOCK * (MAX_CHANNELS + 1))
    signals = int(header[_SIGNALS]) if size >= _BLOCK else 1
    if not 0 < signals <= MAX_CHANNELS:
        raise ValueError(f"{signals} signals; the limit is {MAX_CHANNELS}")
    start = _BLOCK * (signals + 1)
    if size < start:
        raise UserError(f"{path} is cut off within its header. Copy or export the recording again.")
    if int(header[_HEADER_BYTES]) != start:
        raise ValueError(f"its length does not fit {signals} signals")
    first = _BLOCK + _BEFORE_SAMPLES * signals
    counts = [int(header[at : at + 8]) for at in range(first, first + 8 * signals, 8)]
    promised, seconds = int(header[_RECORDS]), float(header[_SECONDS])
    if min(counts) <= 0 or not seconds > 0:
        raise ValueError("its records hold no samples")
    record = sum(counts) * (3 if header.startswith(b"\xff") else 2)
    records, rest = divmod(size - start, record)
    if records < promised:
        raise UserError(
            f"{path} is cut off: it holds {records * seconds:g} s of the {promised * seconds:g} s that its "
            "header promises. Copy or export the recording again."
        )
    if not records:
        raise UserError(f"{path} holds no samples. Choose another recording.")
    content = read_bytes(path, start + records * record)
    if records == promised and not rest:
        return content, ()
    # A recorder fills in the count when it closes the file; till then it is -1 or out of date.
    content = content[: _RECORDS.start] + b"%-8d" % records + content[_RECORDS.stop :]
    return content, (
        f"{path} is not as long as its header says, so it may not have been closed properly. "
        f"Its {records * seconds:g} s of whole records were read.",
    )


def _text(field: str) -> str:
    """Headers should be ASCII, but `µV` turns up in Latin-1 and in UTF-8."""
    with suppress(UnicodeDecodeError):
        field = field.encode("latin-1").decode()
    return field.strip("\0 ")
