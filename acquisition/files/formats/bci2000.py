"""BCI2000 data files, with the speller's matrix and text from their header."""

import math
import re
from collections import Counter
from pathlib import Path

import numpy as np

from acquisition.channels import microvolts_per_unit
from acquisition.errors import UserError
from acquisition.events import Event
from acquisition.files.eeg_signals import Signal, check_rate, pick_eeg, scale_to_microvolts
from acquisition.files.formats.bci2000_header import Bci2000Header, read_header
from acquisition.files.formats.stimulus_codes import STATES, Matrix, coded_events
from acquisition.files.markers import trigger_markers
from acquisition.recording import Recording
from acquisition.signal import StreamInfo

_COPY_MODE = "2"
# The parameter that lists the speller's cells, and its column for what a cell shows. What it enters follows.
_DEFINITIONS = {"TargetDefinitions": 0, "TargetDefinitionMatrix": 1}


def read_bci2000(path: Path) -> Recording:
    try:
        return _read(path, read_header(path))
    except ValueError as error:
        raise UserError(
            f"{path} has a damaged BCI2000 header ({error}). Copy the recording again."
        ) from error


def _read(path: Path, header: Bci2000Header) -> Recording:
    rate, unit = _quantity(header.value("SamplingRate"), "SamplingRate")
    rate *= {"": 1, "hz": 1, "khz": 1000}.get(unit.casefold(), math.nan)
    check_rate(path, rate)
    sample = np.dtype(
        [("eeg", header.sample_type, (header.channels,)), ("states", "u1", (header.state_bytes,))]
    )
    count, rest = divmod(path.stat().st_size - header.length, sample.itemsize)
    if not count:
        raise UserError(f"{path} holds no samples. Choose another recording.")
    warnings = [f"{path} was cut short. Its {count / rate:g} s of whole samples were read."] * bool(rest)
    samples = np.fromfile(path, sample, count, offset=header.length)

    labels = header.values("ChannelNames") + [""] * header.channels
    channels = pick_eeg(path, [Signal(label) for label in labels[: header.channels]])
    gains, offsets = (_per_channel(header, name) for name in ("SourceChGain", "SourceChOffset"))
    data = np.empty((len(channels), count), np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        for row, place in enumerate(channels):
            offset = offsets[place][0] if offsets else 0.0
            gain, unit = gains[place] if gains else (1.0, "")
            if (scale := microvolts_per_unit(unit or "uV")) is None:
                raise ValueError(f"SourceChGain is in {unit!r}, which is no voltage")
            data[row] = (samples["eeg"][:, place].astype(float) - offset) * gain * scale
    warnings += scale_to_microvolts(path, data, ["uV" if gains else ""] * len(channels))

    states = {
        name: _state(samples["states"], *header.states[name]) for name in STATES if name in header.states
    }
    times = np.arange(count) / rate
    info = StreamInfo(path.stem, tuple(channels.values()), rate)
    if "StimulusCode" not in states:
        return Recording(path, info, data, times, warnings=tuple(warnings))
    events: tuple[Event, ...]
    try:
        copied = header.value("InterpretMode") == _COPY_MODE or header.value("OnlineMode") == "0"
        events = coded_events(states, rate, _matrix(header), header.value("TextToSpell") * copied)
    except ValueError as error:
        warnings.append(f"{path}: what lit up is unknown, since {error}. An events table can say.")
        events = coded_events(states, rate, None)
    return Recording(
        path, info, data, times, events, tuple(warnings), trigger_markers(states["StimulusCode"], times)
    )


def _quantity(text: str, name: str) -> tuple[float, str]:
    """A number and the unit that may follow it, as in `256Hz` or `0.1muV`."""
    found = re.fullmatch(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)([^\W\d]*)", text)
    if not found or not math.isfinite(float(found[1])):
        raise ValueError(f"{name} is {text[:40]!r}, which is not a number")
    return float(found[1]), found[2]


def _per_channel(header: Bci2000Header, name: str) -> list[tuple[float, str]]:
    values = header.values(name)[: header.channels]
    if 0 < len(values) < header.channels:
        raise ValueError(f"{name} has {len(values)} values for {header.channels} channels")
    return [_quantity(value, name) for value in values]


def _state(vectors: np.ndarray, first: int, bits: int) -> np.ndarray:
    """A state's value in each sample. Its bits run from the lowest of one byte into the next."""
    if not 0 < bits <= 32 or first + bits > 8 * vectors.shape[1]:
        raise ValueError("a state lies outside the state vector")
    value = np.zeros(len(vectors), np.int64)
    for place, byte in enumerate(range(first // 8, (first + bits + 7) // 8)):
        value |= vectors[:, byte].astype(np.int64) << 8 * place
    return (value >> first % 8) & ((1 << bits) - 1)


def _matrix(header: Bci2000Header) -> Matrix | None:
    name = next((name for name in _DEFINITIONS if name in header.parameters), None)
    if not name:
        return None
    cells = [row[_DEFINITIONS[name] :] for row in header.matrix(name)]
    rows, columns = (int(_quantity(header.value(n), n)[0]) for n in ("NumMatrixRows", "NumMatrixColumns"))
    if min(rows, columns) < 1 or rows * columns != len(cells):
        raise ValueError(f"its {len(cells)} cells do not fill {rows} rows of {columns}")
    items, seen = [], Counter[str]()
    for cell in cells:
        shown, entered, *_ = [*cell, "", ""]
        item = re.sub(r"\s", "_", entered if len(entered) == 1 else shown or entered) or "blank"
        seen[item] += 1
        items.append(item if seen[item] == 1 else f"{item}#{seen[item]}")
    return Matrix(tuple(items), columns)
