"""The bytes of an EDF or BDF file, with the blemishes mended that edfio would refuse. Raises ValueError."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.eeg_signals import MAX_CHANNELS
from acquisition.files.marked_bad import Span
from acquisition.files.text.encoding import read_bytes

_BLOCK = 256
_HEADER_BYTES = slice(184, 192)
_RECORDS = slice(236, 244)
_SECONDS = slice(244, 252)
_SIGNALS = slice(252, 256)
_BEFORE_LIMITS = 104  # bytes of each signal's header that come before its four limits
_BEFORE_SAMPLES = 216  # bytes of each signal's header that come before its samples per record
_NOTE = re.compile(rb"([+-]\d{1,12}(?:[.,]\d*)?)(?:\x15([^\x14]*))?\x14(.*)", re.DOTALL)


@dataclass(frozen=True)
class Records:
    """`content` is a sound file. `starts` has each record's time in seconds, NaN if it states none."""

    content: bytes
    seconds: float
    starts: list[float]
    annotations: list[Span]


def read_records(path: Path, warnings: list[str]) -> Records:
    size = path.stat().st_size
    header = bytearray(read_bytes(path, _BLOCK * (MAX_CHANNELS + 1)))
    signals = _number(header[_SIGNALS]) if size >= _BLOCK else 1
    if not 0 < signals <= MAX_CHANNELS:
        raise ValueError(
            f"it claims {header_text(bytes(header[_SIGNALS]))!r} signals; the limit is {MAX_CHANNELS}"
        )
    signals = int(signals)
    start = _BLOCK * (signals + 1)
    if size < start:
        raise UserError(f"{path} is cut off within its header. Copy or export the recording again.")
    del header[start:]
    first = _BLOCK + _BEFORE_SAMPLES * signals
    stated = [_number(header[at : at + 8]) for at in range(first, first + 8 * signals, 8)]
    if not all(0 <= count < 1e8 for count in stated) or not any(stated):
        raise ValueError("a signal's number of samples in a record is unreadable")
    if _number(header[_HEADER_BYTES]) != start:
        warnings.append(
            f"{path}: the header misstates its own length, which was worked out from its signals."
        )
    if not (seconds := _number(header[_SECONDS])):
        warnings.append(f"{path} gives its records no duration. They were taken to last 1 s: check the rate.")
        seconds = 1.0
    if not 0 < seconds < 1e8:
        raise ValueError("the duration of a record is unreadable")
    sizes = [int(count) * (3 if header.startswith(b"\xff") else 2) for count in stated]
    record = sum(sizes)
    promised = _number(header[_RECORDS])
    records, rest = divmod(size - start, record)
    if not records:
        raise UserError(f"{path} is cut off before its first whole record. Copy or export it again.")
    read = f"Its {records * seconds:g} s of whole records were read."
    if records < promised:
        warnings.append(f"{path} is cut off: its header promises {promised * seconds:g} s. {read}")
    elif records != promised or rest:
        # A recorder fills in the count when it closes the file; till then it is -1 or out of date.
        warnings.append(
            f"{path} is not as long as its header says, so it may not have been closed properly. {read}"
        )

    limits = range(_BLOCK + _BEFORE_LIMITS * signals, _BLOCK + (_BEFORE_LIMITS + 32) * signals, 8)
    for at in (_SECONDS.start, *limits):
        header[at : at + 8] = _tidy(header[at : at + 8]).ljust(8)
    whole = {_HEADER_BYTES.start: start, _RECORDS.start: records}
    whole |= {first + 8 * place: int(count) for place, count in enumerate(stated)}
    for at in limits[2 * signals :]:
        limit = _number(header[at : at + 8])
        whole[at] = int(limit) if abs(limit) < 1e7 else 0
    for at, value in whole.items():
        header[at : at + 8] = b"%-8d" % value
    header[_SIGNALS] = b"%-4d" % signals
    if not _number(header[_SECONDS]):
        header[_SECONDS] = b"1       "
    if not header.startswith(b"\xff"):
        header[:8] = b"0       "
    content = b"".join([header, memoryview(read_bytes(path, start + records * record))[start:]])

    starts = [math.nan] * records
    annotations = []
    damaged = 0
    at = start
    for place, length in enumerate(sizes):
        if header[_BLOCK + 16 * place :][1:15] == b"DF Annotations":
            for number in range(records):
                offset = at + number * record
                for note in filter(None, content[offset : offset + length].split(b"\0")):
                    if not (found := _NOTE.fullmatch(note)):
                        damaged += 1
                        continue
                    onset = _number(found[1])
                    texts = found[3].split(b"\x14")
                    if not texts[0] and math.isnan(starts[number]):
                        starts[number] = onset
                    lasts = _number(found[2] or b"0")
                    annotations += [Span(onset, lasts, header_text(text, "")) for text in texts if text]
        at += length
    if damaged:
        warnings.append(f"{path} has {damaged} damaged annotations, which are left out.")
    return Records(content, seconds, starts, sorted(annotations, key=lambda note: (note.start, note.text)))


def header_text(field: bytes, padding: str = "\0 ") -> str:
    """Headers should be ASCII and annotations UTF-8, but `µV` and accents turn up in Latin-1 as well."""
    with suppress(UnicodeDecodeError):
        return field.decode().strip(padding)
    return field.decode("latin-1").strip(padding)


def _tidy(field: bytes | bytearray) -> bytes:
    return bytes(field).partition(b"\0")[0].replace(b",", b".").strip()


def _number(field: bytes | bytearray) -> float:
    try:
        return float(_tidy(field))
    except ValueError:
        return math.nan
